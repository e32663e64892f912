"""全般海上警報, routine (VPZU54, 52, 50) and 臨時 (VPZU53, 51)."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from bot.catalogue.text import text
from bot.errors import BulletinError
from bot.jma.parsers.grammar.deadlines import Calendar
from bot.jma.parsers.grammar.document import Node, all_text, attribute, instant, required, text_at
from bot.jma.parsers.grammar.fixes import cyclone_name, extent, fix, positions
from bot.jma.parsers.grammar.outlooks import becoming, step
from bot.jma.parsers.grammar.terms import ICING, hazard, sea_areas, term, terms
from bot.jma.parsers.regional_forecast import area_forecasts
from bot.sea.geography.areas import AREAS, SeaArea
from bot.sea.high_seas import HighSeas, HighSeasWarning, Winds
from bot.sea.outlook import Element
from bot.sea.systems import Fix, Front
from bot.sea.warnings import Hazard, Kind
from bot.sea.words import Name, verbatim

_ICING = re.compile(f"({'|'.join(ICING)})の?着氷(となる|の)(おそれ|恐れ)がある")
_MOST_WARNINGS = 200


def read(report: Node, calendar: Calendar) -> HighSeas:
    body = required(report, "Body")
    items = list(_items(body, "全般海上警報"))
    if len(items) > _MOST_WARNINGS:
        raise BulletinError(text("bulletin.too_many_warnings", most=_MOST_WARNINGS))
    warnings = tuple(warning for time, item in items for warning in _warnings(time, item, calendar))
    _check_against_headline(report, warnings)
    systems: list[Fix] = []
    fronts: list[Front] = []
    remarks = terms(text_at(body, "Notice"))
    for time, item in _items(body, "概況"):
        try:
            if (line := item.find("Area/Line")) is not None:
                fronts.append(Front(term(text_at(item, "Kind/Property/Type")), positions(line)))
            else:
                systems.append(fix(time, item.findall("Kind/Property")))
        except BulletinError:
            remarks += (verbatim(all_text(item)),)
    forecasts = area_forecasts(body.findall("MeteorologicalInfos[@type='全般海上予報']/MeteorologicalInfo"), calendar)
    return HighSeas(warnings, tuple(systems), tuple(fronts), forecasts, remarks)


def _items(body: Node, kind: str) -> Iterator[tuple[datetime, Node]]:
    for info in body.findall(f"MeteorologicalInfos[@type='{kind}']/MeteorologicalInfo"):
        for item in info.findall("Item"):
            yield instant(info, "DateTime"), item


def _check_against_headline(report: Node, warnings: tuple[HighSeasWarning, ...]) -> None:
    """Raises an error if the body lacks a warning that the headline names, which would otherwise read as lifted."""
    headline = [hazard(kind) for kind in report.findall("Head/Headline/Information/Item/Kind")]
    if not headline and not warnings:
        raise BulletinError(text("bulletin.no_warning"))
    if missing := set(filter(None, headline)) - {warning.hazard for warning in warnings}:
        raise BulletinError(text("bulletin.headline_differs", kind=min(one.kind for one in missing)))


def _warnings(time: datetime, item: Node, calendar: Calendar) -> list[HighSeasWarning]:
    named = hazard(required(item, "Kind"))
    if named is None:
        return []
    try:
        return _read_warning(named, time, item, replace(calendar, analysed=time))
    except BulletinError:  # we cannot tell where it applies, so every chat on the high seas is told
        nowhere = SeaArea("", Name(text_at(item, "Area/Name") or "?"))
        return [HighSeasWarning(named, sea=nowhere, remarks=(verbatim(all_text(item)),))]


def _read_warning(named: Hazard, time: datetime, item: Node, calendar: Calendar) -> list[HighSeasWarning]:
    """Reads one warning's Item. Without a track, it gives a warning for each polygon or sea that the Item names."""
    analysis: Fix | None = None
    analysed_as: set[str] = set()
    forecast: list[Fix] = []
    companions: list[Fix] = []
    winds: list[Winds] = []
    notes: list[str] = []
    for kind in item.findall("Kind"):
        props = kind.findall("Property")
        others = [prop for prop in props if text_at(prop, "Type").startswith("別の")]
        companions += [fix(time, [prop]) for prop in others]
        own = [prop for prop in props if prop not in others]
        if not any(prop.find("CenterPart") is not None for prop in own):
            winds += [one for prop in own for one in _winds(prop, calendar)]
            notes += [text_at(prop, "Text") for prop in own]
            continue
        stamp = kind.find("DateTime")
        its_time = time if stamp is None else instant(kind, "DateTime")
        one = fix(its_time, own, [text_at(kind, "Condition")], [text_at(kind, "Status")])
        types = {text_at(prop, "Type") for prop in own if prop.find("CenterPart") is not None}
        if "予報" not in attribute(stamp, "type"):
            analysis, analysed_as = one, types
        elif types == analysed_as and not one.qualities and kind.find(".//ClassPart") is None:
            forecast.append(replace(one, nature=None))  # its Type is 熱帯低気圧 even for a typhoon
        else:
            forecast.append(one)
    icing = next(filter(None, map(_ICING.fullmatch, notes)), None) if named.kind is Kind.ICING else None
    naming = item.find(".//TyphoonNamePart")
    warning = HighSeasWarning(
        hazard=named,
        name=None if naming is None else cyclone_name(naming),
        analysis=analysis,
        forecast=tuple(forecast),
        winds=tuple(winds),
        icing=ICING[icing[1]] if icing else None,
        fronts=tuple(
            Front(term(text_at(prop, "Type")), positions(line))
            for prop in item.iter("Property")
            for line in prop.findall("CoordinatePart/Line")
        ),
        companions=tuple(companions),
        remarks=terms(*(note for note in notes if not (icing and note == icing[0]))),
    )
    if warning.track:
        return [warning]
    return [placed for area in item.findall("Area") or [required(item, "Area")] for placed in _placed(warning, area)]


def _placed(warning: HighSeasWarning, area: Node) -> list[HighSeasWarning]:
    if outlines := [positions(node) for node in area.findall("Polygon")]:
        if min(map(len, outlines)) < 4:
            raise BulletinError(text("bulletin.too_few_corners"))
        return [replace(warning, polygon=corners) for corners in outlines]
    # Without a code, 日本海中部 means the named sea here, not the region.
    by_name = [sea for sea in AREAS.values() if sea.is_sea and sea.name.ja == text_at(area, "Name")]
    seas = by_name if by_name and not text_at(area, "Code") else sea_areas(area)
    return [replace(warning, sea=sea) for sea in seas]


def _winds(prop: Node, calendar: Calendar) -> Iterator[Winds]:
    reach = next((extent(part) for part in prop.findall("WarningAreaPart")), None)
    for part in prop.findall("WindPart"):
        if part.find("WindSpeed") is not None:
            yield Winds(step(list(part), Element.WIND), reach)
        for later in part.findall("Becoming"):
            yield Winds(becoming(later, Element.WIND, calendar), reach)
