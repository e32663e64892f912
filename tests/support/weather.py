"""Short ways to invent bulletins."""

from datetime import UTC, datetime, timedelta

from bot.demo import invented
from bot.demo.invented import OFFICES, Invented, area, report, step, warning, wind
from bot.demo.invented import forecast as forecast
from bot.demo.invented import high_seas as high_seas
from bot.jma.parsers.grammar.document import JST
from bot.jma.reader import Arrival, read_bulletin

START = datetime(2027, 1, 5, 5, 35, tzinfo=JST)
NAMES = {"wind": "海上風警報", "gale": "海上強風警報", "storm": "海上暴風警報", "typhoon": "海上台風警報"}
KNOTS = {"wind": 30, "gale": 40, "storm": 50, "typhoon": 70}


def feed_of(bulletin):
    feeds = {"VPTW": "extra", "VPTA": "extra", "VPWW": "extra", "VPWS": "regular", "VTSE": "eqvol"}
    return feeds.get(bulletin.stream[:4], "other")


def at(hours):
    return START + timedelta(hours=hours)


def minutes_ago(minutes):
    """For the real process, which has the real clock."""
    return datetime.now(UTC).replace(microsecond=0) - timedelta(minutes=minutes)


def item(what, code="1030"):
    if what == "fog":
        figures = (("海里", 0.3), ("km", 0.5))
        poor = "".join(
            f'<eb:Visibility type="視程" unit="{unit}" condition="以下">{n}</eb:Visibility>' for unit, n in figures
        )
        return warning("海上濃霧警報", code, step(poor))
    if what == "icing":
        return warning("海上着氷警報", code, invented.icing("並"))
    return warning(NAMES[what], code, wind("北西", KNOTS[what]))


def swell(metres, code="1030"):
    return warning(
        "海上うねり警報", code, step(f'<eb:WaveHeight type="うねりの高さ" unit="m">{metres}</eb:WaveHeight>')
    )


def office(time, *items, code="1030", **more):
    """A regional bulletin of kinds in one area, or of ready-made items. With none, it lifts all."""
    name, suffix = OFFICES[code[:2]]
    written = [one if one.startswith("<") else item(one, code) for one in items]
    return invented.regional(
        time, *written or [warning("海上警報解除", code[:2] + "00")], office=name, suffix=suffix, **more
    )


def edited(bulletin, old, new, stream=None):
    assert old.encode() in bulletin.xml
    return Invented(stream or bulletin.stream, bulletin.time, bulletin.xml.replace(old.encode(), new.encode()))


def arrival(bulletin):
    return Arrival(bulletin.name, bulletin.xml, read_bulletin(bulletin.xml), misdated=False)


def low(what, lat, lon, miles=300, moving=None):
    """`moving` is a direction and knots."""
    motion = ""
    if moving:
        motion = f'<eb:Direction>{moving[0]}</eb:Direction><eb:Speed unit="ノット">{moving[1]}</eb:Speed>'
    return f"""<Kind><Name>{NAMES[what]}</Name><Property><Type>風</Type><WindPart>
<eb:WindSpeed type="最大風速" unit="ノット">{KNOTS[what]}</eb:WindSpeed></WindPart><WarningAreaPart type="強風域">
<eb:WindSpeed type="風速" unit="ノット" condition="以上">30</eb:WindSpeed><eb:Circle><eb:Axes><eb:Axis>
<eb:Radius type="半径" unit="海里">{miles}</eb:Radius></eb:Axis></eb:Axes></eb:Circle>
</WarningAreaPart></Property></Kind>
<Kind><Property><Type>低気圧</Type><CenterPart><eb:Coordinate type="中心位置（度）">{lat:+}{lon:+}/</eb:Coordinate>
{motion}</CenterPart></Property></Kind>"""


def over_sea(name, code, words):
    return f"<Kind><Name>{name}</Name><Property><Type>-</Type><Text>{words}</Text></Property></Kind>{area(code)}"


def cancellation(title, time, **more):
    return Invented("VPTW60_010000", time, report(title, time, "", action="取消", **more))


def volcano(time, name, number, code="5220"):
    body = f"""<VolcanoInfo><Item><Kind><Name>周辺海域警戒</Name></Kind>
<Areas codeType="火山名"><Area><Name>{name}</Name><Code>{number}</Code></Area></Areas></Item>
<Item><Kind><Name>海上警報（噴火警報）</Name></Kind><Areas codeType="地方海上予報区">{area(code)}</Areas></Item>
</VolcanoInfo>"""
    return Invented("VFSV60_010000", time, report("火山現象に関する海上警報・海上予報", time, body, event=number))
