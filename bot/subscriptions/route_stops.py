"""The ports, straits and positions of a route, as someone typed them."""

from collections.abc import Sequence

from bot.catalogue.text import text
from bot.errors import InputError, RouteError
from bot.names import harmless
from bot.sea.geography.gazetteer import FOREIGN_PORTS
from bot.ships.routes.route import MOST_STOPS, Waypoint
from bot.subscriptions.coordinates import OutsideError, read_position
from bot.subscriptions.places import (
    AmbiguousError,
    foreign_port_called,
    places_called,
    places_like,
    port_called,
    unique_name,
)

_MOST_WORDS = 8  # in one stop: 35 27 30 N 139 39 10 E


def read_stop(words: str) -> Waypoint:
    """Reads a port in Japan or abroad, a bay, a strait, or any position. Raises RouteError or AmbiguousError."""
    if stop := _stop(words):
        return stop
    typed = harmless(words)[:60]
    if near := places_like(words, most=1, also=FOREIGN_PORTS.values()):
        raise RouteError(text("route_refused.misspelt_stop", words=typed, guess=unique_name(near[0])))
    raise RouteError(text("route_refused.unknown_stop", words=typed))


def read_stops(words: Sequence[str]) -> list[Waypoint]:
    """Reads stops from a command's words, where a stop such as "Hong Kong" or "29.5N 130E" may take several.

    Each stop takes as few words as it can. "Kure Hiroshima" is thus two ports, though it also names Kure by its
    prefecture, and "Tokyo Bay" is one place only because "Bay" is none.
    """
    if len(words) > MOST_STOPS * _MOST_WORDS:
        raise RouteError(text("route_refused.too_many_stops", most=MOST_STOPS))
    readings: dict[int, list[Waypoint]] = {0: []}  # For each N, the most stops that the first N words can be read as.
    for start in range(len(words)):
        for end in range(start + 1, min(start + _MOST_WORDS, len(words)) + 1) if start in readings else ():
            stop = _stop_unless_ambiguous(" ".join(words[start:end]))
            if stop and len(readings[start]) >= len(readings.get(end, ())):
                readings[end] = [*readings[start], stop]
    stops = readings.get(len(words))
    if stops is None:
        stuck = max(readings)
        return [*readings[stuck], *map(read_stop, words[stuck:])]  # This raises, and names the word at fault.
    if len(stops) == 1 and len(words) == 2 and len(places_called(words[0])) > 1:
        return list(map(read_stop, words))  # "Miyanoura Kagoshima" is a voyage from a port that two islands have.
    return stops


def _stop_unless_ambiguous(words: str) -> Waypoint | None:
    try:
        return _stop(words)
    except AmbiguousError:
        return None


def _stop(words: str) -> Waypoint | None:
    if any(character.isdigit() for character in words):
        try:
            return Waypoint(read_position(words))
        except OutsideError as outside:
            return Waypoint(outside.position)
        except InputError:
            return None
    place = port_called(words) or foreign_port_called(words) or next(iter(places_called(words)), None)
    return Waypoint(place.position, place=place.id) if place else None
