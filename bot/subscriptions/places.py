"""Finding a port, a bay or a strait from what someone typed. A name that a sea area has keeps that meaning."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher
from functools import cache
from unicodedata import normalize

from bot.catalogue.text import Words, text
from bot.errors import InputError
from bot.sea.geography.gazetteer import FOREIGN_PORTS, PORTS, WATERS, Port, Waters
from bot.sea.geography.position import Position
from bot.subscriptions.coordinates import not_a_position, read_position
from bot.subscriptions.lookup import UnknownNameError, area_codes, areas_like, folded

_ACCENT = re.compile("[\u0300-\u036f]")
_BEFORE_OR_AFTER = re.compile("^portof|(漁港|港|ぎょこう|こう|port|harbou?r|ko)$")


class AmbiguousError(InputError):
    """A name that several places have."""

    def __init__(self, words: str, choices: list[Waters]) -> None:
        listed = ", ".join(f"{unique_name(place)} ({place.name.ja})" for place in choices)
        super().__init__(text("typed.several_places", words=words[:60], places=listed))
        self.choices = choices


def unique_name(place: Waters) -> str:
    """Returns a short name that no other place has: its English name, with its prefecture if need be."""
    if not isinstance(place, Port) or places_called(place.name.en) == [place]:
        return place.name.en
    return f"{place.name.en} {place.prefecture.en}"


def _key(words: str) -> str:
    """Returns a name in the form that is looked up. Accents are dropped, so Kōbe matches Kobe."""
    return folded(_ACCENT.sub("", normalize("NFD", words)))


def _spellings(place: Waters) -> set[str]:
    names = {_key(words) for words in (place.name.ja, place.name.reading, place.name.en, *place.aliases)}
    if not isinstance(place, Port):
        return names
    names |= {re.sub("(漁港|港|ぎょこう|こう)$", "", name) for name in names}
    prefectures = {_key(words) for words in (place.prefecture.ja, place.prefecture.ja[:-1], place.prefecture.en)}
    placed = {pair for name in names for where in prefectures for pair in (where + name, name + where)}
    return (names | placed | {_key(place.locode)}) - {""}


@cache
def _places_by_word() -> dict[str, list[Waters]]:
    found: dict[str, list[Waters]] = {}
    for place in (*WATERS.values(), *PORTS.values()):
        for word in _spellings(place):
            found.setdefault(word, []).append(place)
    return found


def places_called(words: str) -> list[Waters]:
    """Returns the places with this name. If a bay has it, a port that is named after the bay is left out."""
    bays = [place for place in _places_by_word().get(_key(words), []) if not isinstance(place, Port)]
    return bays or ports_called(words)


def ports_called(words: str) -> list[Waters]:
    index, typed = _places_by_word(), _key(words)
    bare = _BEFORE_OR_AFTER.sub("", typed)
    found = index.get(typed, [])
    if not found or typed.endswith(("港", "こう")):  # Without its 港, the name may be another port's too.
        found = [*found, *index.get(bare, [])]
    return [place for place in dict.fromkeys(found) if isinstance(place, Port)]


def place_called(words: str) -> Waters | None:
    """Returns the one place with this name, or None if there is none or a sea area has it. Raises AmbiguousError."""
    found = [] if area_codes(words) else places_called(words)
    if len(found) > 1:
        raise AmbiguousError(words, found)
    return found[0] if found else None


def port_called(words: str) -> Port | None:
    found = ports_called(words)
    if len(found) > 1:
        raise AmbiguousError(words, found)
    return PORTS[found[0].id] if found else None


def foreign_port_called(words: str) -> Waters | None:
    typed = _key(words)
    spellings = {typed, _BEFORE_OR_AFTER.sub("", typed)}
    return next((port for port in FOREIGN_PORTS.values() if not spellings.isdisjoint(_plain_spellings(port))), None)


def places_containing(words: str) -> list[Waters]:
    wanted = _key(words)
    everywhere = (*WATERS.values(), *PORTS.values())
    return [place for place in everywhere if wanted and any(wanted in word for word in _plain_spellings(place))]


def places_like(words: str, most: int = 4, also: Iterable[Waters] = ()) -> list[Waters]:
    """Returns the places with a name like this one, the likeliest first."""
    matcher = SequenceMatcher(None, b=_key(words)[:60])
    scores: dict[Waters, float] = {}
    for place in (*PORTS.values(), *WATERS.values(), *also):
        for word in _plain_spellings(place):
            matcher.set_seq1(word)
            if matcher.quick_ratio() >= 0.5 and (score := matcher.ratio()) >= (0.7 if word.isascii() else 0.5):
                scores[place] = max(score, scores.get(place, 0))
    return sorted(scores, key=lambda place: -scores[place])[:most]


@cache
def _plain_spellings(place: Waters) -> tuple[str, ...]:
    names = (place.name.ja, place.name.ja.removesuffix("港"), place.name.reading, place.name.en, *place.aliases)
    return tuple(map(_key, names))


def read_place(words: str) -> Position:
    """Reads a position, or the name of a port or a bay, and returns where it is."""
    if any(character.isdigit() for character in words):
        return read_position(words)
    if place := place_called(words):
        return place.position
    raise UnknownNameError(words, _no_such_place)


def near_misses(words: str, most: int = 4) -> list[str]:
    """Describes the areas and then the places with a name like this one, up to `most` of each."""
    areas = [f"{area.name.ja} ({area.name.en}, {area.code})" for area in areas_like(words, most)]
    return areas + [described(place) for place in places_like(words, most)]


def _no_such_place(words: str) -> Words:
    if near := places_like(words, most=1):
        return text("typed.unknown_place", words=words[:60], near=described(near[0]))
    return not_a_position(words)


def described(place: Waters) -> str:
    return f"{place.name.ja} ({unique_name(place)})"
