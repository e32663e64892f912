"""台風の暴風域に入る確率 (VPTA50 to 55): for one cyclone, 375 areas' chances by day and for every three hours."""

import re
from collections.abc import Mapping, Sequence

from bot.catalogue.text import text
from bot.errors import BulletinError
from bot.jma.parsers.grammar.deadlines import Calendar
from bot.jma.parsers.grammar.document import Node, attribute, duration, instant, required, text_at, tidy
from bot.jma.parsers.grammar.fixes import cyclone_name
from bot.sea.probabilities import AreaProbability, Span, StormProbabilities

_AREA_FIELDS = ("Code", "Name", "Prefecture")
_PERCENT = re.compile("100|[0-9]{1,2}")
_MOST_AREAS = 1000
_MOST_TIMES = 100


def shrink(item: Node) -> None:
    """Replaces an Item's elements by a few attributes of its own, since the whole tree takes ten times the file's size.

    `figures` becomes, for example, "1=0,2=15": each value after its refID. An Item with no Area is left alone.
    """
    area = item.find("{*}Area")
    if area is None:
        return
    fields = {name: area.findtext(f"{{*}}{name}") or "" for name in _AREA_FIELDS}
    figures = ",".join(f"{one.get('refID', '')}={one.text or ''}" for one in item.iter("{*}FiftyKtWindProbability"))
    item.clear()
    item.attrib.update({**fields, "figures": figures})


def read(report: Node, _: Calendar) -> StormProbabilities:
    """Reads the chances. An area that lacks any figure is left out, so that it is unknown and not taken for 0%."""
    for item in report.findall("Body//Item"):
        shrink(item)  # The reader has usually done so already.
    series = required(report, "Body/MeteorologicalInfos/TimeSeriesInfo")
    days = {_span(info).end: info for info in report.iterfind("Body/MeteorologicalInfos/MeteorologicalInfo[Duration]")}
    spans = {attribute(one, "timeId"): _span(one) for one in series.iterfind("TimeDefines/TimeDefine")}
    if not days or not spans or max(len(days), len(spans)) > _MOST_TIMES:
        raise BulletinError(text("bulletin.no_probability_times", most=_MOST_TIMES))
    until, time_ids = sorted(days), sorted(spans, key=lambda time_id: spans[time_id].start)
    by_day = [_items_by_code(days[end]) for end in until]
    areas = []
    for code, item in _items_by_code(series).items():
        totals = _percents([_figures(day[code]).get("", "") if code in day else "" for day in by_day], code)
        figures = _figures(item)
        periods = _percents([figures.get(time_id, "") for time_id in time_ids], code)
        if totals and periods:
            areas.append(AreaProbability(code, attribute(item, "Name"), attribute(item, "Prefecture"), totals, periods))
    if not areas or len(areas) > _MOST_AREAS:
        raise BulletinError(text("bulletin.no_probabilities", most=_MOST_AREAS))
    return StormProbabilities(
        name=cyclone_name(report.find("Body//TyphoonNamePart")),
        base=instant(report, "Head/TargetDateTime"),
        totals_until=tuple(until),
        periods=tuple(spans[time_id] for time_id in time_ids),
        areas=tuple(areas),
    )


def _span(node: Node) -> Span:
    """JMA's XML gives a period by its start, though its website labels the same period by its end."""
    start = instant(node, "DateTime")
    return Span(start, start + duration(text_at(required(node, "Duration"))))


def _items_by_code(parent: Node) -> Mapping[str, Node]:
    return {code: item for item in parent.iterfind("Item") if (code := attribute(item, "Code"))}


def _figures(item: Node) -> Mapping[str, str]:
    """Returns the values of a shrunk Item by their refID, which is empty for a total."""
    pairs = (one.partition("=") for one in tidy(item.get("figures")).split(","))
    return {time_id.strip(): value.strip() for time_id, _, value in pairs}


def _percents(values: Sequence[str], code: str) -> bytes | None:
    """Returns the values with one byte for each, or None if any is missing."""
    for value in values:
        if value and not _PERCENT.fullmatch(value):
            raise BulletinError(text("bulletin.not_a_percentage", words=value[:20], code=code[:20]))
    return bytes(map(int, values)) if all(values) else None
