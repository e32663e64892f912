"""Writes bulletins in JMA's format. They are valid against its schema, and each says that it is invented."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from xml.sax.saxutils import escape

from bot.jma.parsers.grammar.document import JST
from bot.sea.geography.areas import AREAS

NOTICE = "umiwatchが作成した架空の電文です。気象庁の発表ではありません。 Invented by umiwatch; not issued by JMA."

_NAMESPACE = "http://xml.kishou.go.jp/jmaxml1/"
_CODES = {
    "海上警報解除": "00",
    "海上着氷警報": "10",
    "海上濃霧警報": "11",
    "海上うねり警報": "12",
    "海上風警報": "20",
    "海上強風警報": "21",
    "海上暴風警報": "22",
    "海上台風警報": "23",
}
# JMA's own m/s for these speeds in knots. For any other speed, half the knots is used.
_METRES_A_SECOND = {25: 13, 35: 18, 45: 23, 55: 30, 65: 35, 75: 40, 85: 45, 95: 50}
# The office that issues each region's bulletins, and the code that ends their file names.
OFFICES = {
    "10": ("札幌管区気象台", "016000"),
    "11": ("函館地方気象台", "017000"),
    "20": ("仙台管区気象台", "040000"),
    "30": ("気象庁本庁", "130000"),
    "31": ("新潟地方気象台", "150000"),
    "32": ("名古屋地方気象台", "230000"),
    "40": ("神戸地方気象台", "280000"),
    "41": ("舞鶴海洋気象台", "260020"),
    "50": ("福岡管区気象台", "400000"),
    "51": ("長崎地方気象台", "420000"),
    "52": ("鹿児島地方気象台", "460100"),
    "60": ("沖縄気象台", "471000"),
}


@dataclass(frozen=True)
class Invented:
    stream: str  # such as VPCU51_016000
    time: datetime
    xml: bytes

    @property
    def name(self) -> str:
        return f"{self.time.astimezone(UTC):%Y%m%d%H%M%S}_0_{self.stream}.xml"


def jst(time: datetime) -> str:
    return time.astimezone(JST).isoformat(timespec="seconds")


def report(
    title: str,
    time: datetime,
    body: str,
    *,
    office: str = "気象庁本庁",
    event: str = "",
    action: str = "発表",
    status: str = "通常",
    valid_until: datetime | None = None,
    headline: str = "",
    field: str = "meteorology1",
) -> bytes:
    validity = f"<ValidDateTime>{jst(valid_until)}</ValidDateTime>" if valid_until else ""
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<Report xmlns="{_NAMESPACE}">
<Control><Title>{title}</Title><DateTime>{time.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}</DateTime><Status>{status}</Status>
<EditorialOffice>{office}</EditorialOffice><PublishingOffice>{office}</PublishingOffice></Control>
<Head xmlns="{_NAMESPACE}informationBasis1/"><Title>{title}</Title>
<ReportDateTime>{jst(time)}</ReportDateTime><TargetDateTime>{jst(time)}</TargetDateTime>{validity}
<EventID>{event}</EventID><InfoType>{action}</InfoType><Serial/><InfoKind>{title}</InfoKind>
<InfoKindVersion>1.0_1</InfoKindVersion><Headline><Text>{NOTICE}</Text>{headline}</Headline></Head>
<Body xmlns="{_NAMESPACE}body/{field}/" xmlns:eb="{_NAMESPACE}elementBasis1/">
{body}
</Body></Report>
""".encode()


def area(code: str) -> str:
    return f"<Area><Name>{AREAS[code].name.ja}</Name><Code>{code}</Code></Area>"


def speeds(knots: int, kind: str = "最大風速", more: str = "") -> str:
    figures = (("ノット", knots), ("m/s", _METRES_A_SECOND.get(knots, knots // 2)))
    return "".join(
        f'<eb:WindSpeed type="{kind}" unit="{unit}"{more}>{figure}</eb:WindSpeed>' for unit, figure in figures
    )


def step(values: str, by: datetime | str | None = None) -> str:
    if by is None:
        return f"<Base>{values}</Base>"
    when = by if isinstance(by, str) else f"{by.astimezone(JST):%d}日{by.astimezone(JST):%H}時までに"
    return f"<Becoming><TimeModifier>{when}</TimeModifier>{values}</Becoming>"


def wind(sides: str, speed: int | str, by: datetime | str | None = None) -> str:
    """Writes one step of wind. `speed` is in knots, or is a trend such as 次第に強まる."""
    directions = "".join(
        f'<eb:WindDirection type="風向" unit="８方位漢字">{one}</eb:WindDirection>' for one in sides.split()
    )
    figures = speeds(speed) if isinstance(speed, int) else f'<eb:WindSpeed type="風速" condition="{speed}"/>'
    return step(directions + figures, by)


def icing(grade: str, by: datetime | str | None = None) -> str:
    return step(f'<eb:Icing type="着氷の程度">{grade}</eb:Icing>', by)


def warning(name: str, code: str, *steps: str, sub_area: str = "", remark: str = "") -> str:
    """Writes one Item of a regional bulletin. Without steps it has only the name, as 海上警報解除 does."""
    element, part = {
        "海上着氷警報": ("着氷", "IcingPart"),
        "海上濃霧警報": ("濃霧", "VisibilityPart"),
        "海上うねり警報": ("うねり", "WaveHeightPart"),
    }.get(name, ("風", "WindPart"))
    inner = "".join(steps)
    if sub_area:
        inner = f"<AreaName>{sub_area}</AreaName>{inner}"
    if remark:
        inner += f"<Remark>{escape(remark)}</Remark>"
    terms = f"<Kind><Property><Type>{element}</Type><{part}><SubArea>{inner}</SubArea></{part}></Property></Kind>"
    kind = f"<Kind><Name>{escape(name)}</Name><Code>{_CODES.get(name, '99')}</Code></Kind>"
    return f"<Item>{kind}{terms if steps else ''}{area(code)}</Item>"


def regional(
    time: datetime,
    *warnings: str,
    office: str = "札幌管区気象台",
    suffix: str = "016000",
    synopsis: str = "",
    action: str = "発表",
    status: str = "通常",
) -> Invented:
    body = f'<Warning type="地方海上警報">{"".join(warnings)}</Warning>'
    if synopsis:
        body += f"""<MeteorologicalInfos type="気象要因"><MeteorologicalInfo><DateTime>{jst(time)}</DateTime>
<Item><Kind><Property><Type>概況</Type><SynopsisPart><eb:Synopsis type="気象要因">{escape(synopsis)}</eb:Synopsis>
</SynopsisPart></Property></Kind></Item></MeteorologicalInfo></MeteorologicalInfos>"""
    until = None if "海上警報解除" in body else time + timedelta(hours=21)
    xml = report("地方海上警報（Ｈ２８）", time, body, office=office, action=action, status=status, valid_until=until)
    return Invented(f"VPCU51_{suffix}", time, xml)


@dataclass(frozen=True)
class Stage:
    """A typhoon at one time. With `hours` 0 it is the analysis, and otherwise a forecast. Radii are in NM."""

    hours: int
    lat: float
    lon: float
    knots: int
    storm: int = 0
    gale: int = 0
    circle: int = 0


def _axes(miles: int, kind: str = "半径") -> str:
    figures = (("海里", miles), ("km", round(miles * 1.852, -1)))
    radii = "".join(f'<eb:Radius type="{kind}" unit="{unit}">{figure:g}</eb:Radius>' for unit, figure in figures)
    return (
        f'<eb:Axes><eb:Axis><eb:Direction type="方向" unit="８方位漢字" condition="全域"/>{radii}</eb:Axis></eb:Axes>'
    )


def _stage(time: datetime, stage: Stage, remark: str) -> str:
    at = f"{stage.lat:+.1f}{stage.lon:+.1f}/"
    centre = f'<eb:Coordinate type="中心位置（度）" condition="正確">{at}</eb:Coordinate>'
    naming = f"<Name>DEMO</Name><NameKana>デモ</NameKana><Number>9901</Number><Remark>{remark}</Remark>"
    props = [f"<Type>呼称</Type><TyphoonNamePart>{naming}</TyphoonNamePart>"]
    if stage.hours:
        base = f'<eb:BasePoint type="中心位置（度）">{at}</eb:BasePoint>'
        axes = _axes(stage.circle, "７０パーセント確率半径")
        centre = f'<ProbabilityCircle type="予報円">{base}{axes}</ProbabilityCircle>'
        props = []
    classes = ((64, "台風(TY)"), (48, "台風(STS)"), (34, "台風(TS)"), (0, "温帯低気圧(LOW)"))
    nature = next(name for knots, name in classes if stage.knots >= knots)
    zones = (("暴風警戒域" if stage.hours else "暴風域", 50, stage.storm), ("強風域", 30, stage.gale))
    or_more = ' condition="以上"'
    areas = "".join(
        f'<WarningAreaPart type="{kind}">{speeds(knots, "風速", or_more)}'
        f"<eb:Circle>{_axes(miles)}</eb:Circle></WarningAreaPart>"
        for kind, knots, miles in zones
        if miles
    )
    pressure = f'<eb:Pressure type="中心気圧" unit="hPa">{1000 - max(0, stage.knots - 35) // 5 * 5}</eb:Pressure>'
    props += [
        f'<Type>階級</Type><ClassPart><eb:TyphoonClass type="熱帯擾乱種類">{nature}</eb:TyphoonClass></ClassPart>',
        f"<Type>中心</Type><CenterPart>{centre}{pressure}</CenterPart>",
    ]
    if stage.knots:
        props.append(f"<Type>風</Type><WindPart>{speeds(stage.knots)}</WindPart>{areas}")
    role = f"予報　{stage.hours}時間後" if stage.hours else "実況"
    when = time.replace(minute=0, second=0) + timedelta(hours=stage.hours)
    kinds = "".join(f"<Kind><Property>{prop}</Property></Kind>" for prop in props)
    return (
        f'<MeteorologicalInfo><DateTime type="{role}">{jst(when)}</DateTime><Item>{kinds}</Item></MeteorologicalInfo>'
    )


def typhoon(
    time: datetime,
    stages: Sequence[Stage],
    *,
    event: str = "TC9901",
    slot: int = 60,
    remark: str = "",
    action: str = "発表",
) -> Invented:
    infos = "".join(_stage(time, one, remark) for one in stages)
    body = f'<MeteorologicalInfos type="台風情報">{infos}</MeteorologicalInfos>'
    xml = report("台風解析・予報情報（５日予報）（Ｈ３０）", time, body, event=event, action=action)
    return Invented(f"VPTW{slot}_010000", time, xml)


def forecast(
    time: datetime,
    *,
    knots: int = 20,
    waves: float | None = 2,
    miles: float = 5,
    code: str = "1030",
    action: str = "発表",
) -> Invented:
    """Writes a day's forecast for one area. `waves=None` is a sea covered by ice."""
    height = f'<eb:WaveHeight type="波高" unit="m">{waves}</eb:WaveHeight>'
    height = height if waves else '<eb:WaveHeight type="波高" unit="m" condition="予報なし"/>'
    sight = "".join(
        f'<eb:Visibility type="視程" unit="{u}">{n}</eb:Visibility>' for u, n in (("海里", miles), ("km", miles * 2))
    )
    parts = (
        ("風", "WindPart", wind("北", knots)),
        ("視程", "VisibilityPart", step(sight)),
        ("波", "WaveHeightPart", step(height)),
    )
    kinds = "".join(
        f"<Kind><Property><Type>{kind}</Type><{tag}><SubArea>{steps}</SubArea></{tag}></Property></Kind>"
        for kind, tag, steps in parts
    )
    body = f"""<MeteorologicalInfos type="地方海域の予報"><MeteorologicalInfo><DateTime>{time.isoformat()}</DateTime>
<Duration>PT24H</Duration><Item>{kinds}{area(code)}</Item></MeteorologicalInfo></MeteorologicalInfos>"""
    name, suffix = OFFICES[code[:2]]
    return Invented(f"VPCY51_{suffix}", time, report("地方海上予報（Ｈ２８）", time, body, office=name, action=action))


def high_seas(time: datetime, *items: str, code: int = 54) -> Invented:
    title = {54: "（定時）（Ｒ０８）", 52: "（定時）（Ｈ２９）", 53: "（臨時）（Ｈ２９）"}[code]
    infos = "".join(
        f'<MeteorologicalInfos type="全般海上警報"><MeteorologicalInfo><DateTime>{time.isoformat()}</DateTime>'
        f"<Item>{one}</Item></MeteorologicalInfo></MeteorologicalInfos>"
        for one in items
    )
    nothing = '<Information type="全般海上警報"><Item><Kind><Name>海上警報なし</Name></Kind></Item></Information>'
    xml = report(f"全般海上警報{title}", time, infos, headline="" if items else nothing)
    return Invented(f"VPZU{code}_010000", time, xml)


def feed(listed: Iterable[tuple[str, datetime]]) -> bytes:
    """Writes an Atom feed of these links, each with its time."""
    entries = "".join(
        f"<entry><title>invented</title><id>{escape(url)}</id><updated>{time.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}</updated>"
        f'<link type="application/xml" href="{escape(url)}"/></entry>\n'
        for url, time in listed
    )
    return (
        f'<feed xmlns="http://www.w3.org/2005/Atom"><title>{NOTICE}</title><id>invented</id>\n{entries}</feed>'.encode()
    )
