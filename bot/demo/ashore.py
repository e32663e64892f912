"""Writes invented tsunami and coastal bulletins in JMA's format. Each bulletin says that it is invented."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime

from bot.demo.invented import Invented, jst, report
from bot.jma.parsers.grammar.document import JST
from bot.sea.geography.gazetteer import COASTS, PORTS, TOWNS

_TSUNAMI_KINDS = {
    "大津波警報": "52",
    "津波警報": "51",
    "津波注意報": "62",
    "津波予報（若干の海面変動）": "72",
    "津波なし": "00",
}
_COASTAL_KINDS = {
    "レベル２高潮注意報": "19",
    "レベル３高潮警報": "08",
    "レベル４高潮危険警報": "48",
    "強風注意報": "15",
    "暴風警報": "05",
    "暴風雪警報": "02",
    "暴風特別警報": "35",
    "波浪注意報": "16",
    "波浪警報": "07",
    "濃霧注意報": "20",
    "着氷注意報": "25",
    "雷注意報": "14",
}
_COASTAL_PRODUCTS = {"高潮": 57, "暴風": 58, "波浪": 59, "その他注意報": 61}


@dataclass(frozen=True)
class OnCoast:
    """What an invented tsunami bulletin says about one coast."""

    code: str
    kind: str
    height: float | str | None = None  # metres, or a word such as 巨大
    arrival: datetime | str | None = None  # a time, or a condition such as 津波到達中と推測
    observed: float | None = None
    estimated: float | str | None = None  # from the offshore gauges


def _coast(code: str) -> str:
    return f"<Area><Name>{COASTS[code].name.ja if code in COASTS else '架空沿岸'}</Name><Code>{code}</Code></Area>"


def _height(height: float | str) -> str:
    words, value = (height, "NaN") if isinstance(height, str) else (f"{height:g}ｍ", f"{height:g}")
    return f'<eb:TsunamiHeight type="津波の高さ" unit="m" description="{words}">{value}</eb:TsunamiHeight>'


def _forecast(one: OnCoast) -> str:
    kind = f"<Name>{one.kind}</Name><Code>{_TSUNAMI_KINDS.get(one.kind, '99')}</Code>"
    said = f"{_coast(one.code)}<Category><Kind>{kind}</Kind><LastKind>{kind}</LastKind></Category>"
    if isinstance(one.arrival, datetime):
        said += f"<FirstHeight><ArrivalTime>{jst(one.arrival)}</ArrivalTime></FirstHeight>"
    elif one.arrival:
        said += f"<FirstHeight><Condition>{one.arrival}</Condition></FirstHeight>"
    if one.height:
        said += f"<MaxHeight>{_height(one.height)}</MaxHeight>"
    return f"<Item>{said}</Item>"


def _earthquake(time: datetime) -> str:
    return f"""<Earthquake><OriginTime>{jst(time)}</OriginTime><ArrivalTime>{jst(time)}</ArrivalTime>
<Hypocenter><Area><Name>釧路沖</Name><Code type="震央地名">191</Code><eb:Coordinate>+42.0+145.0-20000/</eb:Coordinate>
</Area></Hypocenter><eb:Magnitude type="Mj">7.9</eb:Magnitude></Earthquake>"""


def tsunami(
    time: datetime,
    *coasts: OnCoast,
    quake: datetime,
    later_quakes: Iterable[datetime] = (),
    event: str = "",
    information: bool = False,
    action: str = "発表",
    status: str = "通常",
) -> Invented:
    """Writes a tsunami warning, or with `information` the bulletin that repeats it and adds observations.

    Every observation is placed at the tide station of 釧路. If any coast has an estimate, the result is instead a
    bulletin of offshore observations, which holds only the estimates.
    """
    observations = "".join(
        f"<Item>{_coast(one.code)}<Station><Name>釧路</Name><Code>10001</Code><FirstHeight/>"
        f"<MaxHeight><DateTime>{jst(time)}</DateTime>{_height(one.observed)}</MaxHeight></Station></Item>"
        for one in coasts
        if one.observed
    )
    estimates = "".join(
        f"<Item>{_coast(one.code)}<FirstHeight/><MaxHeight>{_height(one.estimated)}</MaxHeight></Item>"
        for one in coasts
        if one.estimated
    )
    code, title = (51, "津波情報a") if information else (41, "津波警報・注意報・予報a")
    said = f"<Observation>{observations}</Observation>" if observations else ""
    if estimates:
        code, title, said = 52, "沖合の津波観測に関する情報", f"<Estimation>{estimates}</Estimation>"
    else:
        said += f"<Forecast>{''.join(map(_forecast, coasts))}</Forecast>"
    body = f"<Tsunami>{said}</Tsunami>{''.join(map(_earthquake, (quake, *later_quakes)))}"
    event = event or f"{quake.astimezone(JST):%Y%m%d%H%M%S}"
    xml = report(title, time, body if coasts else "", event=event, action=action, status=status, field="seismology1")
    return Invented(f"VTSE{code}_010000", time, xml)


def _part(tag: str, by_side: Mapping[str, str]) -> str:
    """Writes an element with a value for each side of a town. An empty name stands for the whole town."""
    said = (f"<Local><AreaName>{side}</AreaName>{xml}</Local>" if side else xml for side, xml in by_side.items())
    return f"<{tag}><Base>{''.join(said)}</Base></{tag}>"


def _figures(name: str, values: Mapping[str, float], direction: str, time: datetime | None) -> str:
    def part(tag: str, attributes: str, after: str = "") -> str:
        said = {side: f"<eb:{tag} {attributes}>{value:g}</eb:{tag}>{after}" for side, value in values.items()}
        return _part(f"{tag}Part", said)

    if "風" in name:
        side = f'<eb:WindDirection type="風向" unit="８方位漢字">{direction}</eb:WindDirection>'
        directions = _part("WindDirectionPart", dict.fromkeys(values, side))
        return f"<Type>風</Type>{directions}" + part("WindSpeed", 'type="最大風速" unit="m/s"')
    if "波浪" in name:
        return "<Type>波</Type>" + part("WaveHeight", 'type="波高" unit="m"')
    if "濃霧" in name:
        return "<Type>濃霧</Type>" + part("Visibility", 'type="視程" unit="m"')
    peak = f"<Time>{jst(time)}</Time>" if time else ""
    return "<Type>高潮ピーク</Type>" + part("TidalLevel", 'type="潮位" unit="m"', peak)


def in_town(
    name: str,
    value: float | Mapping[str, float] | None = None,
    *,
    direction: str = "北",
    time: datetime | None = None,
    danger: tuple[datetime, int] | None = None,
    note: str = "",
) -> str:
    """Writes the Kind element of one warning in a town.

    `value` is one figure, or a figure for each side of the town, in m/s of wind or metres of waves, tide or visibility.
    `time` is when the tide peaks. `danger` is the start and the length in hours of Alert Level 4 conditions.
    """
    properties = []
    if danger:
        level = "<CriteriaClass><Name>警戒レベル４相当</Name><Code>41</Code></CriteriaClass>"
        period = f"{level}<Time>{jst(danger[0])}</Time><Duration>PT{danger[1]}H</Duration>"
        properties.append("<Type>高潮危険度</Type>" + _part("CriteriaPeriod", {"": period}))
    if value:
        values = value if isinstance(value, Mapping) else {"海上" if "風" in name else "": value}
        properties.append(_figures(name, values, direction, time))
    kind = f"<Name>{name}</Name><Code>{_COASTAL_KINDS.get(name, '99')}</Code><Status>発表</Status>"
    addition = f"<Addition><Note>{note}</Note></Addition>" if note else ""
    return f"<Kind>{kind}{addition}{''.join(f'<Property>{one}</Property>' for one in properties)}</Kind>"


def _towns(towns: Mapping[str, Iterable[str]]) -> str:
    nothing = "<Kind><Status>発表警報・注意報はなし</Status></Kind>"
    items = "".join(
        f"<Item>{''.join(kinds) or nothing}<Area><Name>{TOWNS[code].name.ja}</Name><Code>{code}</Code></Area></Item>"
        for code, kinds in towns.items()
    )
    return f'<Warning type="気象警報・注意報（市町村等）">{items}</Warning>'


def coastal(
    time: datetime, product: str, towns: Mapping[str, Iterable[str]], *, action: str = "発表", status: str = "通常"
) -> Invented:
    """Writes a coastal bulletin. `product` is 高潮, 暴風, 波浪 or その他注意報.

    `towns` maps each town's code to its warnings from `in_town`. All the towns must belong to one office.
    """
    xml = report(f"気象警報・注意報（Ｒ０６）（{product}）", time, _towns(towns), action=action, status=status)
    return Invented(f"VPWW{_COASTAL_PRODUCTS[product]}_{TOWNS[next(iter(towns))].office}", time, xml)


def coastal_summary(
    time: datetime, towns: Mapping[str, Iterable[str]], *, issued: datetime | None = None, status: str = "通常"
) -> Invented:
    """Writes the national summary. `towns` have these warnings, as of `issued`, and every other port's town is calm."""
    stamp = f'<DateTime type="発表時刻">{jst(issued or time)}</DateTime>'

    def dated(kind: str) -> str:
        after = "<Property>" if "<Property>" in kind else "</Kind>"
        return kind.replace(after, stamp + after, 1)

    body = _towns({code: map(dated, towns.get(code, ())) for code in TOWNS})
    return Invented("VPWS50_010000", time, report("気象警報・注意報（Ｒ０６）（集約通報）", time, body, status=status))


def calm_in_port(time: datetime, port: str) -> Invented:
    """Writes a calm wind bulletin from a port's office. Until one comes, its coastal warnings are unknown."""
    office = TOWNS[PORTS[port].towns[0]].office
    return coastal(time, "暴風", {code: () for code, town in TOWNS.items() if town.office == office})
