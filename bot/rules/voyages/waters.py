"""Resolves a chat's voyages into the areas, coasts, ports and lines that the ordinary rules judge."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from bot.rules.changes import GRAVITY_OF_NOTICE, Change, OnPlan, Reason, RouteGap, UnwatchedRoute, Verb
from bot.rules.scope import PLAN, ROUTE, Place, Scope
from bot.rules.told import Topic
from bot.rules.voyages.course import Course
from bot.sea.geography.atlas import Atlas
from bot.sea.geography.gazetteer import PORTS
from bot.ships.routes.route import Span, merged
from bot.ships.routes.stretches import Stretch, Stretches, codes_of, stretches_of
from bot.ships.voyages import PORT_MILES, Sailing
from bot.subscriptions.settings.table import LIMITS, TYPHOONS, WARNINGS
from bot.subscriptions.subscription import Watch

_BY_PLACE = (Topic.WARNING, Topic.HIGH_SEAS, Topic.LIMIT, Topic.TSUNAMI, Topic.COASTAL)


@dataclass
class RouteWaters:
    """What a scope owes to its routes. A place is an area's or a coast's code, a port's id, or a route's key."""

    ahead: set[str] = field(default_factory=set)  # watched only for a ship that is not there yet
    astern: set[str] = field(default_factory=set)  # passed, and no longer watched
    arrived_at: set[str] = field(default_factory=set)  # at the end of a voyage that is over
    plans: dict[str, list[OnPlan]] = field(default_factory=dict)  # whose route has each place; none for an office
    # When ships will be in each area that is watched only for their timetables. Limits are for those days' forecasts.
    times: dict[str, list[tuple[datetime, datetime]]] = field(default_factory=dict)
    unwatched: list[UnwatchedRoute] = field(default_factory=list)
    fault: Exception | None = None  # `events` raises it, so that it is told as any rule's fault is.

    @property
    def awaits_a_line(self) -> bool:
        return any(one.gap is RouteGap.AWAITS_LINE for one in self.unwatched)

    def marked(self, change: Change) -> Change:
        """The same change, saying whether its place is ahead or has been passed."""
        place = change.subject.place
        if change.subject.topic not in _BY_PLACE:
            return change
        if change.verb is Verb.UNWATCHED and change.reason is Reason.LEFT:
            if place in self.arrived_at and change.subject.topic is Topic.TSUNAMI:  # This goes before "Arrived".
                return replace(change, reason=Reason.ARRIVED, gravity=GRAVITY_OF_NOTICE + 1)
            if place in self.astern or place in self.arrived_at:
                return replace(change, ahead=False, reason=Reason.PASSED if place in self.astern else Reason.ARRIVED)
            return change
        if place in self.ahead or place in self.plans:
            return replace(change, ahead=change.ahead or place in self.ahead, plans=tuple(self.plans.get(place, ())))
        return change


def add_voyages(scope: Scope, atlas: Atlas) -> RouteWaters:
    """Adds the chat's voyages to a scope that has all its other waters."""
    routes, present, at_all_times = RouteWaters(), _places_in(scope), set(scope.limits)
    watches = scope.interests.watches
    with_a_route = {watch.label for watch in watches if watch.sailing}
    placed = {watch.label for watch in watches if watch.position or watch.areas or watch.ports or watch.sailing}
    for watch in (*watches, *scope.interests.ended):
        try:
            if watch.sailing:
                _add_voyage(scope, routes, watch, watch.sailing, atlas, present, at_all_times)
            if watch.berth:
                there = _add_berth(scope, watch, watch.berth, atlas, has_another_route=watch.label in with_a_route)
                present |= there
                at_all_times |= there
                if watch.label not in placed:  # It may have sailed again without a word, so it is never shown as clear.
                    routes.unwatched.append(UnwatchedRoute(watch.label, RouteGap.ENDED))
        except Exception as error:  # The chat's other waters, and other ships' voyages, must still be watched.
            routes.fault = error
            routes.unwatched.append(UnwatchedRoute(watch.label, RouteGap.FAULT))
    watched = _places_in(scope)
    routes.ahead = watched - present
    routes.astern -= watched
    routes.arrived_at -= watched
    routes.times = {code: times for code, times in routes.times.items() if code not in at_all_times}
    return routes


def _add_voyage(
    scope: Scope,
    routes: RouteWaters,
    watch: Watch,
    sailing: Sailing,
    atlas: Atlas,
    present: set[str],
    at_all_times: set[str],
) -> None:
    """It adds to `present` the places that the ship is at, and to `at_all_times` the areas that it has no times for."""
    stretches = stretches_of(sailing.route, atlas)
    routes.astern.update(_astern(watch, sailing, stretches))
    if sailing.has_ended:
        routes.arrived_at.update(_from_here_on(sailing, stretches), (Place(ROUTE, label=watch.label).key,))
        return
    met = [*_add_ports(scope, watch, sailing)]
    if sailing.watched:
        parts = _known_parts(sailing, sailing.watched)
        met += _add_waters(scope, watch, sailing, stretches, parts)
        for part in parts:
            at_all_times |= _note_times(routes, sailing, stretches, part)
    _add_cyclones(scope, watch, sailing, stretches)
    present.update(place for place, reaches in met if reaches is None)
    if not scope.interests.ships:
        _note_plans(routes, watch, sailing, met)
    routes.unwatched += (UnwatchedRoute(watch.label, gap) for gap in _gaps(sailing, stretches))


def _add_berth(scope: Scope, watch: Watch, sailing: Sailing, atlas: Atlas, *, has_another_route: bool) -> set[str]:
    """Adds the waters where a voyage has ended, and returns them.

    On the high seas that point goes by the name of the ship's route, so it is left out if another route has the name.
    """
    stretches, end = stretches_of(sailing.route, atlas), Span(sailing.route.miles, sailing.route.miles)
    if has_another_route:
        stretches = replace(stretches, open_sea=())
    met = [*_add_ports(scope, watch, sailing), *_add_waters(scope, watch, sailing, stretches, (end,))]
    if port := sailing.route.waypoints[-1].port:
        scope.add_place(Place.of_port(port), watch)
    elif not has_another_route:
        _add_cyclones(scope, watch, sailing, stretches)
    return {place for place, _ in met}


def _places_in(scope: Scope) -> set[str]:
    return {*scope.limits, *scope.coasts, *scope.ports}


# Each place that a route brings, with the mile at which the ship reaches it, or None if the ship is there.
_Met = Iterator[tuple[str, float | None]]


def _add_ports(scope: Scope, watch: Watch, sailing: Sailing) -> _Met:
    """A port brings its tsunami and coastal warnings. Its sea area waits until the ship is within a day of it."""
    ship_at = 0 if sailing.mile is None and sailing.voyage.depart else sailing.mile
    for mile, port in sailing.ports:
        scope.add_ashore(PORTS[port], watch)
        is_there = ship_at is not None and mile - PORT_MILES <= ship_at
        yield from ((place, None if is_there else mile) for place in (port, *PORTS[port].coasts))


def _known_parts(sailing: Sailing, span: Span) -> tuple[Span, ...]:
    """The parts of a span where the ship's track is known. That is all of it, unless the voyage awaits its line."""
    voyage = sailing.voyage
    if not voyage.awaits_line:
        return (span,)
    # With no line to come, the waters of its stops are all that can stand for the rest.
    stops = (Span(mile, mile) for mile, _ in voyage.route.with_miles() if voyage.has_no_line)
    return _overlaps(merged((*voyage.straight_parts, *stops)), (span,))


def _overlaps(some: Iterable[Span], others: Sequence[Span]) -> tuple[Span, ...]:
    both = (Span(max(one.enters, other.enters), min(one.leaves, other.leaves)) for one in some for other in others)
    return tuple(part for part in both if part.enters <= part.leaves)


def _add_waters(scope: Scope, watch: Watch, sailing: Sailing, stretches: Stretches, watched: Sequence[Span]) -> _Met:
    for code in codes_of(_within(stretches.areas, *watched)):
        scope.add_area(code, watch)
    for code in codes_of(_within(stretches.seas, *watched)):
        scope.limits[code] = scope.limits.get(code, ()) + watch.settings[LIMITS]
    if open_sea := _overlaps(stretches.open_sea, watched):
        place = Place(ROUTE, label=watch.label, course=Course(sailing, stretches, open_sea))
        scope.high_seas[place] = watch.settings[WARNINGS]
    # A tsunami is over in hours, so of the coasts along a timetable's way, only those where the ship is now are its.
    coasts = _within(stretches.coasts, *watched)
    if sailing.trusted_timetable:
        coasts = [one for one in coasts if one.enters <= (sailing.mile or 0)]
    scope.add_coasts((one.code for one in coasts), watch)
    for one in (*_within(stretches.waters, *watched), *coasts):
        yield one.code, None if _is_in(one, sailing) else one.enters


def _within(stretches: Sequence[Stretch], *spans: Span) -> list[Stretch]:
    return [one for enters, leaves in spans for one in stretches if one.enters <= leaves and one.leaves >= enters]


def _is_in(stretch: Stretch, sailing: Sailing) -> bool:
    """Waters that are just astern, and still watched, count too. A ship that is off its route is in none of them."""
    if sailing.position is None or sailing.mile is None or stretch.enters > sailing.mile:
        return False
    return sailing.voyage.every_day is None or sailing.mile <= stretch.leaves


def _add_cyclones(scope: Scope, watch: Watch, sailing: Sailing, stretches: Stretches) -> None:
    timetable, miles = sailing.trusted_timetable, watch.settings[TYPHOONS]
    if miles and (parts := _known_parts(sailing, Span(0 if timetable else sailing.astern, sailing.route.miles))):
        course = Course(sailing, stretches, parts, timetable)
        scope.typhoons[Place(PLAN if timetable else ROUTE, label=watch.label, course=course)] = miles


def _note_times(routes: RouteWaters, sailing: Sailing, stretches: Stretches, watched: Span) -> set[str]:
    """Returns the areas that the ship may be in at any time."""
    timetable = sailing.trusted_timetable
    if timetable is None:
        return set(codes_of(stretches.waters, *watched))
    for code, enters, leaves in _within(stretches.waters, watched):
        routes.times.setdefault(code, []).append((timetable.time_at(enters), timetable.time_at(leaves)))
    return set()


def _note_plans(routes: RouteWaters, watch: Watch, sailing: Sailing, met: Iterable[tuple[str, float | None]]) -> None:
    timetable, first = sailing.trusted_timetable, dict[str, float | None]()
    for place, mile in (*met, (Place(ROUTE, label=watch.label).key, None)):
        known = first.get(place, mile)
        first[place] = None if mile is None or known is None else min(mile, known)
    for place, mile in first.items():
        reaches = timetable.time_at(mile) if timetable and mile is not None else None
        routes.plans.setdefault(place, []).append(OnPlan(watch.label, sailing, reaches))


def _astern(watch: Watch, sailing: Sailing, stretches: Stretches) -> Iterator[str]:
    """A ship that has arrived has not passed the waters, the coast or the port that it has arrived in."""
    if not sailing.astern:
        return
    if not sailing.has_ended:
        yield Place(ROUTE, label=watch.label).key
    ports = (one.port for mile, one in sailing.route.with_miles() if one.place and mile < sailing.astern)
    ashore = (place for port in ports if port for place in (port.id, *port.coasts))
    yield from {*codes_of((*stretches.waters, *stretches.coasts)), *ashore} - _from_here_on(sailing, stretches)


def _from_here_on(sailing: Sailing, stretches: Stretches) -> set[str]:
    last = sailing.route.waypoints[-1].port
    along = codes_of((*stretches.waters, *stretches.coasts), sailing.astern)
    return {*along, *((last.id, *last.coasts) if last else ())}


def _gaps(sailing: Sailing, stretches: Stretches) -> Iterator[RouteGap]:
    if sailing.voyage.awaits_line:
        yield RouteGap.NO_LINE if sailing.voyage.has_no_line else RouteGap.AWAITS_LINE
    elif any(part.leaves > sailing.astern for part in stretches.unwatched):
        yield RouteGap.OUTSIDE
    if sailing.watched is None:
        yield RouteGap.NOT_YET
