"""気象警報・注意報 in the scheme of May 2026: storm surge, wind, waves, and the other advisories."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta

from bot.catalogue.text import text
from bot.errors import BulletinError
from bot.jma.parsers.grammar.deadlines import Calendar
from bot.jma.parsers.grammar.document import Node, all_text, attribute, instant, required, text_at
from bot.jma.parsers.grammar.terms import COMPASS, measure
from bot.jma.parsers.grammar.town_parts import LAND, town_part
from bot.sea.coastal import (
    CoastalClass,
    CoastalWarning,
    CoastalWarnings,
    Figure,
    Phenomenon,
    Quantity,
    Spell,
    TownWarnings,
    is_recoded,
    same_town,
)
from bot.sea.geography.gazetteer import TOWNS
from bot.sea.measures import Unit
from bot.sea.words import Name, Phrase, phrase, verbatim

_ADVISORY, _WARNING, _URGENT, _EMERGENCY = CoastalClass
_KINDS = {
    "19": (Phenomenon.SURGE, _ADVISORY),
    "08": (Phenomenon.SURGE, _WARNING),
    "48": (Phenomenon.SURGE, _URGENT),
    "38": (Phenomenon.SURGE, _EMERGENCY),
    "15": (Phenomenon.WIND, _ADVISORY),
    "05": (Phenomenon.WIND, _WARNING),
    "35": (Phenomenon.WIND, _EMERGENCY),
    "13": (Phenomenon.WIND, _ADVISORY),  # these three with snow
    "02": (Phenomenon.WIND, _WARNING),
    "32": (Phenomenon.WIND, _EMERGENCY),
    "16": (Phenomenon.WAVES, _ADVISORY),
    "07": (Phenomenon.WAVES, _WARNING),
    "37": (Phenomenon.WAVES, _EMERGENCY),
    "20": (Phenomenon.FOG, _ADVISORY),
    "25": (Phenomenon.ICING, _ADVISORY),
}
# These are advisories for the land, and are left out: thunder, thaw, dry air, avalanche, cold, frost and wet snow.
OF_THE_LAND = ("14", "17", "21", "22", "23", "24", "26")
NOT_IN_FORCE = ("解除", "発表警報・注意報はなし")
# Maps a Property's type and an element's name to the quantity that it gives, and the kind of unit that it must be in.
_QUANTITIES = {
    ("風", "WindSpeed"): (Quantity.WIND, Unit.METRES_A_SECOND),
    ("波", "WaveHeight"): (Quantity.WAVES, Unit.METRES),
    ("濃霧", "Visibility"): (Quantity.VISIBILITY, Unit.METRES),
    ("高潮基準超過", "TidalLevel"): (Quantity.TIDE, Unit.METRES),
    ("高潮基準超過", "WaveHeight"): (Quantity.RUN_UP, Unit.METRES),
    ("高潮ピーク", "TidalLevel"): (Quantity.PEAK_TIDE, Unit.METRES),
    ("高潮ピーク", "WaveHeight"): (Quantity.PEAK_RUN_UP, Unit.METRES),
}
# What JMA adds to a warning, by the phrasebook's name for it.
_NOTES = {
    "うねり": "swell",
    "突風": "gusts",
    "竜巻": "tornadoes",
    "ひょう": "hail",
    "副振動": "seiche",
    "氾濫発生": "flooding",
}
# The class that an unknown warning's name suggests. Any other is taken as a warning.
_CLASS_BY_ENDING = {"注意報": _ADVISORY, "危険警報": _URGENT, "特別警報": _EMERGENCY}


def read(report: Node, _: Calendar) -> CoastalWarnings:
    return CoastalWarnings(tuple(map(_town, town_items(report))))


def town_items(report: Node) -> list[Node]:
    items = report.findall("Body/Warning[@type='気象警報・注意報（市町村等）']/Item")
    if not items:  # a bulletin that lists no town must not be read as an all-clear
        raise BulletinError(text("bulletin.no_town"))
    return items


def its_area(report: Node) -> tuple[str, ...]:
    """Returns the code of the area that a bulletin is for, which is also the code that ends its file's name.

    One office may issue the bulletins of several areas, so the area is worked out from the towns that are listed.
    """
    areas = [(text_at(area, "Code"), text_at(area, "Name")) for area in report.iter("Area")]
    by_code = (town for code, _ in areas for town in TOWNS if len(code) == len(town) and same_town(town, code))
    by_name = (town for code, name in areas for town in TOWNS if is_recoded(town, code, name))
    if town := next(by_code, None) or next(by_name, None):
        return (TOWNS[town].office,)
    first = areas[0][0] if areas else ""
    # A code's first two digits are its prefecture's, and most prefectures are one area.
    offices = {town.office for code, town in TOWNS.items() if code[:2] == first[:2] and len(code) == len(first)}
    return tuple(offices) if len(offices) == 1 else tuple(filter(None, [first]))


def _town(item: Node) -> TownWarnings:
    area, kinds = required(item, "Area"), item.findall("Kind")
    if not kinds:
        raise BulletinError(text("bulletin.town_without_kind", line=item.sourceline))
    in_force = (kind for kind in kinds if text_at(kind, "Status") not in NOT_IN_FORCE)
    warnings = tuple(warning_in(kind) for kind in in_force if text_at(kind, "Code") not in (*OF_THE_LAND, "00"))
    return TownWarnings(text_at(area, "Code"), text_at(area, "Name"), warnings)


def warning_in(kind: Node) -> CoastalWarning:
    code, name = text_at(kind, "Code"), text_at(kind, "Name")
    if not code and not name:
        raise BulletinError(text("bulletin.unnamed_warning", line=kind.sourceline))
    suggested = next((level for ending, level in _CLASS_BY_ENDING.items() if name.endswith(ending)), _WARNING)
    phenomenon, level = _KINDS.get(code, (Phenomenon.OTHER, suggested))
    figures: list[Figure] = []
    spells: list[Spell] = []
    notes = map(text_at, (*kind.findall("Condition"), *kind.findall("Addition/Note")))
    remarks = [_note(words) for words in notes if words]
    for prop in kind.findall("Property"):
        try:
            spells += _spells(prop)
            found = list(_figures(prop))
        except BulletinError:
            found = []
        if not found and not text_at(prop, "Type").endswith("危険度"):
            remarks.append(verbatim(all_text(prop)))
        figures += [figure for figure in found if figure.where != LAND] or found
    called = phrase(f"coastal_name.{code}") if code in _KINDS else verbatim(name or code)
    return CoastalWarning(phenomenon, level, called, tuple(figures), tuple(spells), tuple(remarks))


def _note(words: str) -> Phrase:
    return phrase(f"coastal_note.{_NOTES[words]}") if words in _NOTES else verbatim(words)


def _where(holder: Node) -> Name | None:
    words = text_at(holder, "AreaName")
    return town_part(words) if words else None


def _figures(prop: Node) -> Iterator[Figure]:
    directions = {_where(holder): text_at(holder, "WindDirection") for holder in prop.findall(".//WindDirection/..")}
    for (kind, tag), (quantity, unit) in _QUANTITIES.items():
        if kind != text_at(prop, "Type"):
            continue
        for holder in prop.findall(f".//{tag}/.."):
            if value := measure(holder.findall(tag), unit):
                where, or_less = _where(holder), attribute(holder.find(tag), "condition") == "以下"
                time = instant(holder, "Time") if text_at(holder, "Time") else None
                yield Figure(quantity, where, value, or_less, COMPASS.get(directions.get(where, "")), time)


def _spells(prop: Node) -> Iterator[Spell]:
    for holder in prop.findall("CriteriaPeriod//CriteriaClass/.."):
        words, start, end = text_at(holder, "CriteriaClass/Name"), instant(holder, "Time"), None
        with suppress(ValueError):
            end = start + timedelta(hours=int(text_at(holder, "Duration").removeprefix("PT").removesuffix("H")))
        level = re.fullmatch("警戒レベル([1-5])相当", words)
        said = phrase("coastal.alert_level", level=level[1]) if level else verbatim(words)
        if _where(holder) != LAND:
            yield Spell(said, _where(holder), start, end)
