"""The English text edition of the high-seas bulletin (WWJP27), as a SafetyNET receiver prints it."""

import re
from collections.abc import Iterable

from bot.catalogue.text import text
from bot.errors import BulletinError
from bot.jma.parsers.grammar.document import tidy
from bot.jma.parsers.grammar.places import gazetteer
from bot.jma.parsers.grammar.scanner import Grammar
from bot.jma.parsers.grammar.terms import forecast_circle, motion, system
from bot.sea.geography.areas import AREAS
from bot.sea.geography.position import Position
from bot.sea.high_seas import Printout
from bot.sea.measures import Compass, Measure, Unit
from bot.sea.outlook import Icing
from bot.sea.systems import CycloneName
from bot.sea.warnings import Kind
from bot.sea.words import Name, Phrase, phrase

Match = re.Match[str]

_SPELT = {"N": "NORTH", "E": "EAST", "S": "SOUTH", "W": "WEST"}
_SIDES = {point.value: point for point in Compass} | {"".join(map(_SPELT.__getitem__, p)): p for p in Compass}
_PLACES = {name.en.upper(): name for name in (*gazetteer().values(), *(area.name for area in AREAS.values()))} | {
    "YEALOW SEA": AREAS["9030"].name,  # so spelt in JMA's own example
    "SEA OF JAPAN": AREAS["9010"].name,
    "SEA FAR OFF EAST OF JAPAN": AREAS["9090"].name,
    "OGASAWARA": AREAS["9330"].name,
}
_NATURES = {
    "LOW PRESSURE AREA": "low_pressure_area",
    "ANOTHER LOW": "another_low",
    "LOW": "low",
    "HIGH": "high",
    "TROPICAL DEPRESSION": "depression",
    "SEVERE TROPICAL STORM": "severe_tropical_storm",
    "TROPICAL STORM": "tropical_storm",
    "TYPHOON": "typhoon",
    "EXTRATROPICAL LOW": "extratropical_low",
}
_FIXED = {
    "POSITION GOOD": "position_good",
    "POSITION FAIR": "position_fair",
    "POSITION POOR": "position_poor",
    "WARNING IS UPDATED EVERY 6 HOURS": "six_hourly",
    "EXTENDED OUTLOOK": "extended_outlook",
    "BECOMING EXTRATROPICAL LOW": "becoming_extratropical",
    "SEE TROPICAL CYCLONE WARNING": "see_cyclone_warning",
}
_HEADINGS = {"SUMMARY": "summary", "24 HOUR FORECAST": "forecast", "JAPAN METEOROLOGICAL AGENCY": "end"}
_SWELLS = {"": "with_swell", "MODERATE ": "with_moderate_swell", "HEAVY ": "with_heavy_swell"}


def _any(words: Iterable[str]) -> str:
    return "(?:" + "|".join(map(re.escape, sorted(words, key=len, reverse=True))) + r")\b"


_N = r"[0-9]{1,4}(?:\.[0-9])?"
_AT = rf"{_N}[NS] {_N}[EW]"
_SIDE, _PLACE, _NATURE = _any(_SIDES), _any(_PLACES), _any(_NATURES)
_WINDWARD = _SIDE.removesuffix(r"\b") + "ERLY"
_KNOTS = rf"(?P<wind>{_N}(?: TO {_N})?) (?:KNOTS?|KT)"
_SEAS = rf"{_PLACE}(?:,? (?:AND )?{_PLACE}){{0,40}}"
_WATERS = rf"OVER (?:WATERS BOUNDED BY (?P<corners>(?:{_AT} ?){{3,100}})|(?P<seas>{_SEAS}))"
_REACH = (
    rf"(?P<far>{_N}) MILES(?: OF (?:LOW|CENTER))?(?: (?P<side>{_SIDE}) SEMICIRCLE AND (?P<other>{_N}) MILES ELSEWHERE)?"
    r"(?!(?: OF \w+)? \w+ SEMICIRCLE)"  # a garbled pair of semicircles must not be read as one radius
)
_HOURS = rf"(?: ?(?P<span>FOR|WITHIN) NEXT (?P<hours>{_N}) HOURS)?"
_CLASSED = rf"{_NATURE}(?: [0-9]{{4}} (?!HPA\b)[A-Z][A-Z-]{{1,20}}\b(?: \([0-9]{{4}}\))?)?"  # perhaps with a name
_FORMERLY = r"(?:FORMER(?:LY)? |(?:UPGRADED|DOWNGRADED|TRANSFORMED|DEVELOPED|WEAKENED) FROM |EX[- ])"
_NOW = r"(?:(?:HAS )?(?:BEEN )?(?:UPGRADED|DOWNGRADED|TRANSFORMED|WEAKENED) (?:IN)?TO|HAS BECOME|NOW)"
_PRESSURE = r"(?P<pressure>[0-9]{3,4}) HPA[.,]? "
_WHEREABOUTS = (
    rf"(?P<how>AT|NEAR) (?P<at>{_AT})(?: (?P<place>{_PLACE}))?"
    rf"(?:(?: MOVING)? (?P<to>{_SIDE}) (?:(?P<speed>{_N}) (?:KNOTS|KT)|(?P<slowly>SLOWLY))"
    r"| (?P<still>ALMOST STATIONARY))?"
)
_NAVTEX = re.compile(r"\bNAVTEX\b|\bZCZC ?[A-Z]{2}[0-9]{2}\b")
_HIGH_SEAS_HEADER = re.compile(r"WWJP ?(?:2[0-9]|90)")
# Any one of these is enough to recognise the text, since radio noise may have garbled the others.
_SIGNS_OF_IT = re.compile(r"WWJP|RJTD|\bHPA\b|WARNING(?: ?\.|\s*$)", re.MULTILINE)

_grammar: Grammar[None] = Grammar()


def looks_like_printout(words: str) -> bool:
    return not words.lstrip().startswith("<") and bool(re.search(r"WWJP ?[0-9]{2}|WARNING\b|ZCZC", words.upper()))


def read_printout(words: str) -> Printout:
    """Reads the text edition, and refuses other broadcasts such as NAVTEX.

    Those use the same words in another layout, so reading them here would separate their warnings from their waters.
    """
    if not _HIGH_SEAS_HEADER.search(words.upper()):
        if _NAVTEX.search(words.upper()):
            raise BulletinError(text("bulletin.navtex"))
        if not _SIGNS_OF_IT.search(words.upper()):
            raise BulletinError(text("bulletin.unknown_format"))
    return Printout(_grammar.statements(tidy(words).upper(), None))


def _positions(words: str) -> tuple[Position, ...]:
    return tuple(
        Position.at(float(lat) * (1 if north == "N" else -1), float(lon) * (1 if east == "E" else -1))
        for lat, north, lon, east in re.findall(rf"({_N})([NS]) ({_N})([EW])", words)
    )


def _measure(words: str, unit: Unit) -> Measure:
    return Measure.of(*((float(figure), unit) for figure in re.findall(_N, words)))


def _time(digits: str) -> Phrase:
    return phrase("printout.time", day=int(digits[:2]), hour=digits[2:4], minute=digits[4:])


def _seas(words: str) -> tuple[Name, ...]:
    return tuple(_PLACES[name] for name in re.findall(_PLACE, words))


def _waters(found: Match) -> Phrase:
    if found["corners"]:
        return phrase("high_seas.polygon", corners=_positions(found["corners"]))
    return phrase("place.all", places=_seas(found["seas"]))


def _reach(found: Match) -> tuple[Phrase, ...]:
    far = _measure(found["far"], Unit.MILES)
    if not found["side"]:
        return (phrase("radius.all_round", length=far),)
    elsewhere = phrase("radius.elsewhere", length=_measure(found["other"], Unit.MILES))
    return phrase("radius.side", length=far, side=_SIDES[found["side"]]), elsewhere


def _expected(said: Phrase, found: Match) -> Phrase:
    if found["hours"]:
        key = "printout.for_hours" if found["span"] == "FOR" else "printout.within_hours"
        return phrase(key, what=said, hours=float(found["hours"]))
    return phrase("printout.expected", what=said) if found["expected"] else said


def _named(classed: str) -> Phrase:
    nature = phrase(f"term.{_NATURES[re.findall(_NATURE, classed)[0]]}")
    if named := re.search(r"([0-9]{4}) ([A-Z-]+)", classed):
        return phrase("system.named", what=nature, name=CycloneName(named[1], latin=named[2]))
    return nature


@_grammar.rule(r"(WWJP[0-9]{2}) RJTD ([0-9]{6})", leads=True)
def _header(found: Match, _: None) -> Phrase:
    return phrase("printout.header", code=found[1], time=_time(found[2]))


@_grammar.rule(r"WA?RI?NING (AND SUMMARY|VALID) ([0-9]{6})")
def _times(found: Match, _: None) -> Phrase:
    return phrase("printout.valid" if found[1] == "VALID" else "printout.analysed", time=_time(found[2]))


@_grammar.rule(_any(_FIXED))
def _fixed(found: Match, _: None) -> Phrase:
    return phrase(f"term.{_FIXED[found[0]]}")


@_grammar.rule(_any(_HEADINGS), leads=True)
def _heading(found: Match, _: None) -> Phrase:
    return phrase(f"printout.{_HEADINGS[found[0]]}")


@_grammar.rule(r"\b(?:(GALE|STORM|TYPHOON) )?WARNING\b", leads=True)
def _warning(found: Match, _: None) -> Phrase:
    return phrase("printout.warning", kind=Kind(found[1].lower())) if found[1] else phrase("printout.plain_warning")


@_grammar.rule(
    # The system's former class may come before its present class, after it, or after the pressure.
    rf"\b(?:{_FORMERLY}(?P<was_first>{_CLASSED}),? (?:{_NOW} )?|(?P<changed>{_CLASSED}),? {_NOW} )?"
    rf"(?:(?P<quality>DEVELOPING|DEVELOPED) )?(?P<what>{_CLASSED})[.,]? "
    rf"(?:\(?{_FORMERLY}(?P<was_second>{_CLASSED})\)?[.,]? )?{_PRESSURE}"
    rf"(?:\(?{_FORMERLY}(?P<was_last>{_CLASSED})\)?[.,]? )?{_WHEREABOUTS}"
)
def _system(found: Match, _: None) -> Phrase:
    what = _named(found["what"])
    if found["quality"]:
        what = phrase("system.qualified", qualities=(phrase(f"term.{found['quality'].lower()}"),), what=what)
    for was in filter(None, found.group("was_first", "changed", "was_second", "was_last")):
        what = phrase("printout.was", what=what, was=_named(was))
    return _located(what, found)


@_grammar.rule(rf"\b{_FORMERLY}(?P<was>{_CLASSED})[.,]? {_PRESSURE}{_WHEREABOUTS}")
def _former_system(found: Match, _: None) -> Phrase:
    return _located(phrase("printout.former", what=_named(found["was"])), found)


def _located(what: Phrase, found: Match) -> Phrase:
    where: object = _positions(found["at"])[0]
    if found["how"] == "NEAR":
        where = phrase("place.about", at=where)
    if found["place"]:
        where = phrase("place.with_landmark", at=where, landmark=_PLACES[found["place"]])
    speed = _measure(found["speed"], Unit.KNOTS) if found["speed"] else None
    manner = "ゆっくり" if found["slowly"] else "ほとんど停滞" if found["still"] else ""
    return system(what, found["pressure"], where, motion(_SIDES.get(found["to"]), speed, manner))


@_grammar.rule(rf"\b{_FORMERLY}({_CLASSED})")
def _former(found: Match, _: None) -> Phrase:
    """Reads a former class that the rules above did not match, so that it is never taken for the present class."""
    return phrase("printout.former", what=_named(found[1]))


@_grammar.rule(rf"BECOMING ({_CLASSED})")
def _becoming(found: Match, _: None) -> Phrase:
    return phrase("printout.becoming", what=_named(found[1]))


@_grammar.rule(rf"(OCCLUDED|WARM|COLD|STATIONARY) FRONT FROM ({_AT} TO (?:{_AT} ?){{1,100}})")
def _front(found: Match, _: None) -> Phrase:
    return phrase("system.front", what=phrase(f"term.{found[1].lower()}_front"), line=_positions(found[2]))


@_grammar.rule(rf"(?P<expected>EXPECTED )?WINDS {_KNOTS} WITHIN {_REACH}{_HOURS}")
def _winds_round_a_low(found: Match, _: None) -> Phrase:
    wind = _measure(found["wind"], Unit.KNOTS)
    return _expected(phrase("system.winds_within", wind=wind, reach=_reach(found)), found)


@_grammar.rule(rf"RADIUS OF OVER {_KNOTS} WINDS {_REACH}")
def _wind_radius(found: Match, _: None) -> Phrase:
    wind = phrase("bound.or_more", value=_measure(found["wind"], Unit.KNOTS))
    return phrase("system.winds_within", wind=wind, reach=_reach(found))


@_grammar.rule(
    rf"(?:(?P<pressure>[0-9]{{3,4}}) HPA,? )?(?P<expected>EXPECTED )?MAX WINDS {_KNOTS}(?P<near> NEAR CENTER)?{_HOURS}"
)
def _max_wind(found: Match, _: None) -> Phrase:
    said = phrase("system.wind", wind=_measure(found["wind"], Unit.KNOTS))
    if found["near"]:
        said = phrase("system.placed", what=said, place=phrase("term.near_centre"))
    if found["pressure"]:
        said = phrase("clauses", of=(_measure(found["pressure"], Unit.HECTOPASCALS), said))
    return _expected(said, found)


@_grammar.rule(
    rf"(?P<expected>EXPECTED )?(?P<from>{_WINDWARD}(?: (?:TO|OR) {_WINDWARD})? )?WINDS {_KNOTS}"
    rf"(?P<later> EXPECTED(?! WINDS))?{_HOURS}"
)
def _winds(found: Match, _: None) -> Phrase:
    wind = _measure(found["wind"], Unit.KNOTS)
    sides = tuple(_SIDES[side.removesuffix("ERLY")] for side in re.findall(_WINDWARD, found["from"] or ""))
    said = phrase("printout.winds_from", sides=sides, wind=wind) if sides else phrase("printout.winds", wind=wind)
    return phrase("printout.expected", what=said) if found["later"] and not found["hours"] else _expected(said, found)


@_grammar.rule(rf"(?:PREVAILING |(?P<expected>EXPECTED ))?{_WATERS}{_HOURS}")
def _over(found: Match, _: None) -> Phrase:
    return _expected(phrase("printout.over", waters=_waters(found)), found)


@_grammar.rule(
    rf"FORECAST POSITION FOR (?P<time>[0-9]{{6}}) ?UTC AT (?P<at>{_AT}) "
    rf"WITH (?:UNCERTAINTY OF )?(?P<far>{_N}) MILES RADIUS"
    r"(?: OF (?P<chance>[0-9]{2}) PERCENT PROBABILITY CIRCLE)?"
)
def _forecast_position(found: Match, _: None) -> Phrase:
    radius = _measure(found["far"], Unit.MILES)
    return forecast_circle(_time(found["time"]), _positions(found["at"])[0], radius, found["chance"])


@_grammar.rule(rf"DENSE FOG (?P<seen>OBSERVED|EXPECTED) LOCALLY {_WATERS}")
def _fog(found: Match, _: None) -> Phrase:
    fog = phrase("term.dense_fog" if found["seen"] == "OBSERVED" else "term.dense_fog_expected")
    return phrase("labelled", label=_waters(found), what=fog)


@_grammar.rule(rf"(?P<grade>LIGHT|MODERATE|SEVERE) ICE ACCRETION {_WATERS}")
def _icing(found: Match, _: None) -> Phrase:
    return phrase("labelled", label=_waters(found), what=Icing(found["grade"].lower()))


@_grammar.rule(
    rf"(?P<seas>{_SEAS})\.? WIND (?:(?P<from>{_SIDE}(?: OR {_SIDE})?)|VARIABLE) {_KNOTS}\.? "
    rf"SEAS (?P<waves>{_N}(?: TO {_N})?) M\b(?P<swell> WITH (?P<height>MODERATE |HEAVY )?SWELL)?"
)
def _sea_forecast(found: Match, _: None) -> Phrase:
    sides = tuple(_SIDES[side] for side in found["from"].split(" OR ")) if found["from"] else (phrase("term.variable"),)
    said = [
        phrase("printout.winds_from", sides=sides, wind=_measure(found["wind"], Unit.KNOTS)),
        phrase("printout.waves", height=_measure(found["waves"], Unit.METRES)),
    ]
    if found["swell"]:
        said.append(phrase(f"term.{_SWELLS[found['height'] or '']}"))
    return phrase("labelled", label=_seas(found["seas"]), what=tuple(said))
