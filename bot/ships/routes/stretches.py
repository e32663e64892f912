"""The waters that a route passes through, each with the miles at which it enters and leaves them.

The line is tried at every mile. A stretch runs from the last try outside to the first try outside again, so it is up
to a mile too long at each end, and never too short. Only a corner that the line cuts in under a mile can be missed.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from math import inf
from typing import NamedTuple

import numpy as np
import shapely

from bot.sea.geography.areas import REGIONAL_AREAS, SEAS
from bot.sea.geography.atlas import OPEN_SEA, Atlas
from bot.sea.geography.gazetteer import COASTS, IN_SEVERAL_AREAS
from bot.sea.geography.position import Position
from bot.sea.geography.shapes import JMA_WATERS, Shape, disc
from bot.ships.routes.plane import Flags
from bot.ships.routes.route import Route, Span, merged

_POINTS_PER_LOOKUP = 10  # Outside every outline the atlas is asked, which is slow, about one point in so many.
_MOST_SPANS = 30  # in any one area


class Stretch(NamedTuple):
    code: str
    enters: float
    leaves: float


@dataclass(frozen=True)
class Stretches:
    """Each kind is in the order of entering. Stretches may overlap, and waters that are entered twice come twice."""

    areas: tuple[Stretch, ...]  # the regional sea areas
    open_sea: tuple[Span, ...]  # where it may be beyond those, and so has the high-seas warnings
    seas: tuple[Stretch, ...]  # the named seas, within `open_sea` only
    coasts: tuple[Stretch, ...]  # the tsunami coasts that lie on those areas
    unwatched: tuple[Span, ...]  # outside JMA's waters

    @property
    def waters(self) -> tuple[Stretch, ...]:
        """The areas and the named seas together."""
        return _in_order((*self.areas, *self.seas))


def codes_of(stretches: Iterable[Stretch], start: float = 0, end: float = inf) -> tuple[str, ...]:
    """Those that are met between two miles, once each."""
    return tuple(dict.fromkeys(one.code for one in stretches if one.enters <= end and one.leaves >= start))


@lru_cache(maxsize=4096)
def stretches_of(route: Route, atlas: Atlas) -> Stretches:
    """With rough bounds in the atlas, it has every area that the route may be in, and the open sea throughout.

    The answer is cached. Call it from the thread that the rules run in, since the atlas's shapes are prepared.
    """
    points = _Points(route)
    inside = _regional_waters(points, atlas)
    open_sea = inside.pop(OPEN_SEA)
    if open_sea.any():
        inside |= {code: points.within(atlas.shape(code)) & open_sea for code in SEAS}
    waters = {code: spans for code, flags in inside.items() if (spans := points.spans(flags))}
    for mile, waypoint in route.with_miles():
        for code in waypoint.port.areas if waypoint.port else ():
            waters[code] = merged((*waters.get(code, ()), Span(mile, mile)))
    coasts = {
        code: merged(span for area in coast.areas for span in waters.get(area, ()))
        for code, coast in COASTS.items()
        if not waters.keys().isdisjoint(coast.areas)
    }
    return Stretches(
        areas=_stretches({code: spans for code, spans in waters.items() if code not in SEAS}),
        open_sea=points.spans(open_sea),
        seas=_stretches({code: spans for code, spans in waters.items() if code in SEAS}),
        coasts=_stretches(coasts),
        unwatched=points.unwatched(),
    )


def unwatched_parts(route: Route) -> tuple[Span, ...]:
    """Where a route is outside JMA's waters. It needs no atlas, so any thread may call it."""
    return _Points(route).unwatched()


def parts_of(route: Route) -> Iterator[tuple[tuple[bool, bool], Span]]:
    """Cuts a route where its look on a map changes. Each part comes with whether it is assumed, and unwatched."""
    unwatched = unwatched_parts(route)
    cuts = sorted({0, route.miles, *(mile for span in (*route.assumed, *unwatched) for mile in span)})
    for start, end in pairwise(cuts):
        is_assumed, is_unwatched = (
            any(one.enters <= start and end <= one.leaves for one in spans) for spans in (route.assumed, unwatched)
        )
        yield (is_assumed, is_unwatched), Span(start, end)


@lru_cache(maxsize=4096)
def shape_of(route: Route, start: float = 0, end: float = inf) -> Shape:
    """The line between two miles, to compare with the shapes of warnings and cyclones."""
    pieces = pieces_of(route, start, end)
    return shapely.MultiLineString([[(at.east, at.lat) for at in piece] for piece in pieces])


def pieces_of(route: Route, start: float = 0, end: float = inf) -> list[list[Position]]:
    """The line between two miles, broken where it crosses Greenwich, since shapes and charts have their seam there."""
    line = [position for _, position in route.line(start, end)]
    pieces = [line[:1]]
    for before, position in pairwise(line):
        if abs(position.east - before.east) > 180:
            pieces.append([])
        pieces[-1].append(position)
    return [piece if len(piece) > 1 else piece * 2 for piece in pieces]


class _Points:
    """The points at which a route is tried: each whole mile, and each waypoint."""

    def __init__(self, route: Route) -> None:
        miles, lats, easts = np.array([(mile, at.lat, at.east) for mile, at in route.line()]).T
        self._miles = np.union1d(np.arange(route.miles), miles)
        self._lats = np.interp(self._miles, miles, lats)
        self._easts = np.interp(self._miles, miles, np.unwrap(easts, period=360)) % 360
        self._bounds = (self._easts.min(), self._lats.min(), self._easts.max(), self._lats.max())

    def none(self) -> Flags:
        return np.zeros(len(self._miles), np.bool_)

    def position(self, number: int) -> Position:
        return Position.at(float(self._lats[number]), float(self._easts[number]))

    def within(self, shape: Shape) -> Flags:
        if (inside := self._within_bounds_of(shape)).any():
            inside[inside] = shapely.intersects_xy(shape, self._easts[inside], self._lats[inside])
        return inside

    def unwatched(self) -> tuple[Span, ...]:
        return self.spans(~self._within_bounds_of(JMA_WATERS))

    def _within_bounds_of(self, shape: Shape) -> Flags:
        west, south, east, north = shapely.bounds(shape).tolist()
        if west > self._bounds[2] or south > self._bounds[3] or east < self._bounds[0] or north < self._bounds[1]:
            return self.none()
        inside: Flags = (west <= self._easts) & (self._easts <= east) & (south <= self._lats) & (self._lats <= north)
        return inside

    def spans(self, flags: Flags) -> tuple[Span, ...]:
        last = len(flags) - 1
        return _fewer(
            merged(
                Span(float(self._miles[max(first - 1, 0)]), float(self._miles[min(after, last)]))
                for first, after in _runs(flags)
            )
        )


def _fewer(spans: tuple[Span, ...]) -> tuple[Span, ...]:
    """Closes the smallest gaps. A track that wanders on an edge has thousands, and each costs time in every alert."""
    if len(spans) <= _MOST_SPANS:
        return spans
    gaps = sorted(
        (Span(one.leaves, next_one.enters) for one, next_one in pairwise(spans)),
        key=lambda gap: gap.leaves - gap.enters,
    )
    return merged((*spans, *gaps[: len(spans) - _MOST_SPANS]))


def _regional_waters(points: _Points, atlas: Atlas) -> dict[str, Flags]:
    """Which points are in each regional area, and which are in the open sea."""
    inside: dict[str, Flags] = defaultdict(points.none)
    outlined = points.none()
    for code in REGIONAL_AREAS:
        if (flags := points.within(atlas.shape(code))).any():
            inside[code] = flags
            outlined |= flags
    for place in IN_SEVERAL_AREAS:
        if (flags := points.within(disc(place.position, place.reach))).any():
            for code in place.areas:
                inside[code] |= flags
    inside[OPEN_SEA] |= not atlas.exact
    # The other points are in a harbour, close under a coast or on the high seas, and the atlas knows which.
    for first, after in _runs(~outlined):
        tried = [*range(first, after - 1, _POINTS_PER_LOOKUP), after - 1]
        for number in tried:
            near = slice(max(number - _POINTS_PER_LOOKUP + 1, first), min(number + _POINTS_PER_LOOKUP, after))
            for code in atlas.locate(points.position(number)):
                inside[code][near] = True
    return inside


def _runs(flags: Flags) -> list[list[int]]:
    """For each run of true flags, the number of its first and of the one after its last."""
    if not flags.any():
        return []
    runs: list[list[int]] = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2).tolist()
    return runs


def _stretches(spans: Mapping[str, Iterable[Span]]) -> tuple[Stretch, ...]:
    return _in_order(Stretch(code, *span) for code, its in spans.items() for span in its)


def _in_order(stretches: Iterable[Stretch]) -> tuple[Stretch, ...]:
    return tuple(sorted(stretches, key=lambda one: (one.enters, one.leaves, one.code)))
