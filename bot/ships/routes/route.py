"""A route, and the arithmetic along it. A "mile" is a place on a route: so many nautical miles from its start."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import atan2, ceil, cos, floor, inf, radians, sin
from typing import NamedTuple

from bot.catalogue.text import text
from bot.errors import RouteError
from bot.sea.geography.gazetteer import FOREIGN_PORTS, PORTS, WATERS, Port
from bot.sea.geography.position import EARTH_RADIUS_NM, Position
from bot.sea.words import Name
from bot.ships.routes.legs import Leg, rhumb_miles

LARGEST_FILE = 5_000_000  # bytes, packed or unpacked
MOST_WAYPOINTS = 10_000
MOST_STOPS = 100  # in a typed list, where each may need a search for a line by sea
LONGEST_MILES = 43_200  # twice round the earth; the work on a route grows with its length

# The coastline has no fairways or breakwaters, so an assumed line sets its course straight from the quay. Ferries
# publish distances that are about this much longer at each end, even where there is only open water between.
_HARBOUR_MILES = 1
_STEP_MILES = 50  # Over so short a way, a rhumb line and a great circle are within a few cables of each other.
_AS_NEAR_MILES = 1


@dataclass(frozen=True)
class Waypoint:
    """`great_circle` and `assumed` describe the leg that arrives here, so they mean nothing on the first."""

    position: Position
    name: str = ""  # as the user's file has it
    place: str = ""  # the id of the port, foreign port, bay or strait that it stands for
    great_circle: bool = False
    assumed: bool = False

    @property
    def port(self) -> Port | None:
        """Only a port in Japan, since only those have tsunami coasts and coastal warnings."""
        return PORTS.get(self.place)

    @property
    def called(self) -> Name | str:
        """The gazetteer's name for it, else the file's, else nothing."""
        known = self.port or FOREIGN_PORTS.get(self.place) or WATERS.get(self.place)
        return known.name if known else self.name


class Span(NamedTuple):
    """A part of a route, by the miles at which it begins and ends."""

    enters: float
    leaves: float


class Progress(NamedTuple):
    mile: float  # of the nearest point of the route
    off: float  # miles from that point


@dataclass(frozen=True)
class Route:
    """Two or more waypoints. Making one that is no usable line raises RouteError."""

    waypoints: tuple[Waypoint, ...]
    name: str = ""  # as the user's file has it

    def __post_init__(self) -> None:
        if len(self.waypoints) > MOST_WAYPOINTS:
            raise RouteError(text("route_refused.too_many_waypoints", most=f"{MOST_WAYPOINTS:,}"))
        if len(self.waypoints) < 2 or not self.miles:
            raise RouteError(text("route_refused.goes_nowhere"))
        if self.miles > LONGEST_MILES:
            raise RouteError(text("route_refused.too_long"))

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """Kept, because a route is a key of caches and may have thousands of waypoints."""
        return hash(self.waypoints)

    @cached_property
    def legs(self) -> tuple[Leg, ...]:
        legs: list[Leg] = []
        for before, waypoint in pairwise(self.waypoints):
            start, end = before.position, waypoint.position
            miles = start.miles_to(end) if waypoint.great_circle else rhumb_miles(start, end)
            if waypoint.assumed:
                miles += _HARBOUR_MILES * sum(
                    one.place in PORTS or one.place in FOREIGN_PORTS for one in (before, waypoint)
                )
            first_mile = legs[-1].last_mile if legs else 0.0
            legs.append(Leg(start, end, waypoint.great_circle, waypoint.assumed, first_mile, miles))
        return tuple(legs)

    @property
    def miles(self) -> float:
        return self.legs[-1].last_mile

    @cached_property
    def assumed(self) -> tuple[Span, ...]:
        """The parts that the bot found by itself. A route that has any must be called assumed wherever it is shown."""
        return merged(Span(leg.first_mile, leg.last_mile) for leg in self.legs if leg.assumed)

    @cached_property
    def ports(self) -> tuple[tuple[float, str], ...]:
        """The mile and id of each Japanese port on it."""
        return tuple((mile, waypoint.place) for mile, waypoint in self.with_miles() if waypoint.port)

    def with_miles(self) -> Iterator[tuple[float, Waypoint]]:
        return zip((0.0, *(leg.last_mile for leg in self.legs)), self.waypoints, strict=True)

    def position_at(self, mile: float) -> Position:
        """A mile before the start gives the start, and one past the end gives the end."""
        return self.legs[self._leg_at(mile)].position_at(mile)

    def line(self, start: float = 0, end: float = inf) -> list[tuple[float, Position]]:
        """The miles and positions of points from one mile to another, near enough to be joined by straight lines."""
        start = min(max(start, 0.0), self.miles)
        end = min(max(end, start), self.miles)
        points = [(start, self.position_at(start))]
        for leg in self.legs[self._leg_at(start) : self._leg_at(end) + 1]:
            last = min(leg.last_mile, end)
            steps = range(floor(points[-1][0] / _STEP_MILES) + 1, ceil(last / _STEP_MILES))
            points += [(mile, leg.position_at(mile)) for mile in (*(step * _STEP_MILES for step in steps), last)]
        return points

    def progress_of(self, position: Position, start: float = 0, end: float = inf) -> Progress:
        """How far along the route a position is, and how far off it. Only the part between two miles is looked at.

        A route may pass the same place twice, as a round trip does. The earlier pass is taken unless the later is
        clearly nearer, so give the mile that the ship had already reached as `start`.
        """
        pieces = list(pairwise(self.line(start, end)))
        nearest = [_nearest_on(*piece, position) for piece in pieces]
        near_enough = min(one.off for one in nearest) + _AS_NEAR_MILES
        number = next(number for number, one in enumerate(nearest) if one.off <= near_enough)
        while number + 1 < len(pieces) and nearest[number].mile == pieces[number][1][0]:
            number += 1  # The position is past the end of this piece.
        return nearest[number]

    def _leg_at(self, mile: float) -> int:
        return min(bisect_left(self.legs, mile, key=lambda leg: leg.last_mile), len(self.legs) - 1)


def merged(spans: Iterable[Span]) -> tuple[Span, ...]:
    """In order, with those that touch or overlap made one."""
    whole: list[Span] = []
    for span in sorted(spans):
        if whole and span.enters <= whole[-1].leaves:
            whole[-1] = Span(whole[-1].enters, max(whole[-1].leaves, span.leaves))
        else:
            whole.append(span)
    return tuple(whole)


def _nearest_on(first: tuple[float, Position], last: tuple[float, Position], position: Position) -> Progress:
    (first_mile, start), (last_mile, end) = first, last
    course, arc = start.bearing_to(end), start.miles_to(position) / EARTH_RADIUS_NM
    abeam = EARTH_RADIUS_NM * atan2(sin(arc) * cos(radians(start.bearing_to(position) - course)), cos(arc))
    length = start.miles_to(end)  # In a harbour, that is less than the piece counts for.
    if abeam >= length:
        return Progress(last_mile, end.miles_to(position))
    share = max(abeam, 0) / length if length else 0
    return Progress(
        first_mile + share * (last_mile - first_mile), start.moved(course, share * length).miles_to(position)
    )
