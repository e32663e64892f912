"""Reads an English message as a watch officer would. Tsunami and coastal sections are `shore_reading`'s."""

import re
from dataclasses import dataclass, field
from datetime import datetime

from bot.sea.geography.areas import AREAS, expand
from bot.sea.geography.gazetteer import PORTS
from tests.season.chats import HERE
from tests.season.truth import TSUNAMI, UNKNOWN
from tests.season.waters import HARBOURS, OKHOTSK, OUTLINES, Point

ROUTE = "route"  # the part of a ship's route that is outside every regional area
ENDING = "⚪"
UNWATCHED = "no longer watched"
REPLACED = " replaced by "
NOT_KNOWN_WHETHER = "not known whether"

_KIND_OF_WORDS = {
    **{kind: kind for kind in reversed(TSUNAMI)},
    "tsunami alert": TSUNAMI[0],
    "near gale warning": "wind",
    "gale warning": "gale",
    "storm warning": "storm",
    "typhoon warning": "typhoon",
    "fog warning": "fog",
    "ice accretion warning": "icing",
    "swell warning": "swell",
    "volcanic eruption warning": "volcano",
    UNKNOWN: UNKNOWN,
    "jma warning": UNKNOWN,
}
_KIND = re.compile("(?<!coastal )(?:" + "|".join(_KIND_OF_WORDS) + ")")
_LOWERED = re.compile(r"lowered to (near gale|gale|storm)\b")
_UNSURE = "⚠"
_CONFIRMING = "⏰☑"
_LEAD = re.compile("STILL (IN FORCE|STANDS)")
_OUT_OF_DATE = "may be out of date"
_KNOWN_AGAIN = "updates are arriving again"
_NO_WARNING = "JMA has no marine warning in force"
_NO_CYCLONE = "JMA is reporting on no tropical cyclone"
_HIGH_SEAS_ENDING = "high-seas"
_OWN_POSITION = "your position"
_CYCLONE = re.compile(r"\bTC[A-Z]{2}\b")
_IN_ZONE = re.compile(r"in its (gale area|storm area)|[Ii]ts (gale area|storm area) (?:now )?reaches")
_AND_MORE = re.compile(r" and \d+ more")  # A title with too many places leaves the rest to the lines below it.
_KNOTS = re.compile(r"max (?:wind )?(\d+) kt", re.IGNORECASE)
_TIME = re.compile(r"(\d+ [A-Z][a-z]{2} \d\d:\d\d) JST")
_CENTRE = re.compile(r"([\d.]+)°N ([\d.]+)°E")

_CODES = {*OUTLINES, *(f"{code[:2]}00" for code in OUTLINES), OKHOTSK}
_PLACES = {AREAS[code].name.en: expand(code) for code in _CODES} | {_OWN_POSITION: (HERE,), "your route": (ROUTE,)}
_PLACES |= {PORTS[port].name.en: PORTS[port].areas for port in HARBOURS}
_PLACE = re.compile("|".join(sorted(_PLACES, key=len, reverse=True)), re.IGNORECASE)
_PLACES_FOLDED = {name.lower(): codes for name, codes in _PLACES.items()}


@dataclass(frozen=True)
class Statement:
    kind: str
    place: str  # an area's code, HERE, or a cyclone's name
    ended: bool = False
    winds: tuple = ()  # (by when, knots), where None is the present
    centres: tuple = ()
    high_seas: bool = False  # it is plainly of that product
    left: bool = False  # it has ended only in that the ship has left it
    replaced: bool = False  # it has ended only in that another has taken its place


@dataclass
class Reading:
    statements: list = field(default_factory=list)
    unsure: bool = False  # somewhere in it, it owns to not knowing
    no_warning: bool = False
    no_cyclone: bool = False


def read(text, now, chat):
    text = without_names(text, chat)
    reading = Reading(unsure=_UNSURE in text, no_warning=_NO_WARNING in text, no_cyclone=_NO_CYCLONE in text)
    for section in sections_of(text):
        if is_of_a_warning(section):
            reading.statements += _statements(section, now)
    return reading


def sections_of(text):
    """Those that have a title, which begins with an icon. A footer has none."""
    return [section for section in text.split("\n\n") if section and not section[0].isalnum()]


def is_of_a_warning(section):
    """False for the other sections that may name one: a lead, and those of limits, nearby and confirmations."""
    return not (is_a_lead(section) or is_of_a_limit(section) or is_of_nearby(section) or section[0] in _CONFIRMING)


def is_a_lead(section):
    """The line above good news that says what still stands. It is a reminder, and no news itself."""
    return "\n" not in section and bool(_LEAD.search(section))


def is_of_a_limit(section):
    return "limit of" in section.partition("\n")[0] and not is_a_lead(section)


def is_of_nearby(section):
    return "nearby" in section.partition("\n")[0].lower()


def says_unknown(text):
    """True if it says that the bot may be out of date, False if it says that this is over, and else None."""
    if _OUT_OF_DATE in text:
        return True
    return False if _KNOWN_AGAIN in text else None


def without_names(text, chat, by=_OWN_POSITION):
    """A ship's name may hold a word such as "storm"."""
    for one in (chat, *chat.ships):
        text = text.replace(one.name, by)
    return text


def kinds_in(words):
    """The marine and tsunami warnings that they name, in order. "Storm warning lowered to gale" names a gale."""
    words = words.lower()
    if lowered := _LOWERED.search(words):
        words = f"{lowered[1]} warning"
    return [_KIND_OF_WORDS[found] for found in _KIND.findall(words)]


def cyclone_in(words):
    return found[0] if (found := _CYCLONE.search(words)) else None


def places_in(words):
    return list(dict.fromkeys(code for name in _PLACE.findall(words) for code in _PLACES_FOLDED[name.lower()]))


def _statements(section, now):
    title = section.partition("\n")[0]
    ended = title.startswith(ENDING) or REPLACED in title
    if cyclone := cyclone_in(title):
        zones = {"".join(found) for found in _IN_ZONE.findall(section)}
        kind = next((zone for zone in ("storm area", "gale area") if zone in zones), "cyclone")
        return [Statement(kind, cyclone, ended)]
    kind = next(iter(kinds_in(title)), None)
    if kind is None or NOT_KNOWN_WHETHER in title.lower():
        return []
    places = places_in(section if _AND_MORE.search(title) else title) or ([HERE] if "applies here" in title else [])
    if not places:
        raise ValueError(f"this title names no place that the season knows: {title}")
    winds = tuple((time_in(line, now), int(knots)) for line in section.splitlines() for knots in _KNOTS.findall(line))
    centres = tuple(Point(float(lat), float(east)) for lat, east in _CENTRE.findall(section))
    high_seas, left = _is_of_high_seas(section.lower()), UNWATCHED in title.lower()
    return [Statement(kind, place, ended, winds, centres, high_seas, left, REPLACED in title) for place in places]


def _is_of_high_seas(section):
    """The season's regional bulletins have no synopsis, so only a high-seas warning gives a position or a named sea."""
    return _HIGH_SEAS_ENDING in section or "°n" in section or AREAS[OKHOTSK].name.en.lower() in section


def time_in(line, now):
    return next(iter(times_in(line, now)), None)


def times_in(line, now):
    return [_nearest(written, now) for written in _TIME.findall(line)]


def _nearest(written, now):
    """A message gives no year."""
    years = (now.year - 1, now.year, now.year + 1)
    times = (datetime.strptime(f"{year} {written} +0900", "%Y %d %b %H:%M %z") for year in years)
    return min(times, key=lambda time: abs(time - now))
