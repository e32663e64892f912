"""A voyage as the user planned it, and where that plan puts the ship at a given time.

A `Voyage` is the plan, and `Progress` is what the ship's last reported position made of it. From those two and the
time, `sailing_of` gives a `Sailing`, which is all that the rules read. Only the ship is ever moved, never the weather.
"""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, time, timedelta
from functools import cached_property, lru_cache
from itertools import pairwise
from zlib import crc32
from zoneinfo import ZoneInfo

from bot.sea.geography.position import Position
from bot.ships.progress import Deviation, Progress
from bot.ships.routes.route import Route, Span, merged

LOOKS_AHEAD = timedelta(hours=24)
STEP = timedelta(minutes=10)  # how often a ship is moved along its plan
OFF_ROUTE_MILES = 20  # twice this on an assumed route, which is only the bot's guess at the ship's track
LATE_BY = timedelta(hours=3)  # or a tenth of the time since it left, if that is more
PORT_MILES = 20  # This near a port along the route, the ship is at it.
FROM_CHAT = "chat"  # begins the key of a voyage that was set in a chat

_HOUR = timedelta(hours=1)
_ASTERN_MILES = 5  # Waters are watched until they are this far astern, so that a ship on their edge is told once.
_ARRIVED_MILES = 3
_BERTHED_MILES = 10  # A large port's berths and anchorages lie this far from its position in the gazetteer.
_REPORT_HOLDS = timedelta(hours=3)  # For this long, nothing ahead of a reported position is taken to be astern.
_KEPT_WHEN_ASTRAY = timedelta(hours=24)  # after it could have arrived, in case it has not
_FASTEST_OVER_PLAN = 1.5
_LONGEST_DETOUR = 6  # By sea, Niigata to Tokyo is over five times as far as it is straight.


@dataclass(frozen=True)
class Voyage:
    """With neither `depart` nor `every_day` it is a standing watch on the route. Either of them needs `knots`."""

    route: Route
    depart: datetime | None = None
    knots: float = 0
    every_day: time | None = None
    timezone: str = "UTC"  # of `every_day`
    from_chat: bool = False
    # Until its line by sea has been found, `route` holds only the stops that the file lists.
    awaits_line: bool = False
    has_no_line: bool = False  # The search has failed, so it awaits one until the file is mended.

    def __post_init__(self) -> None:
        if (self.depart or self.every_day is not None) and not self.knots > 0:
            raise ValueError("a departure needs a speed")
        if self.depart and self.depart.tzinfo is None:
            raise ValueError("a departure needs a time zone")

    def departure(self, now: datetime) -> datetime | None:
        """When it leaves or left. If it sails every day, that is its latest departure."""
        if self.every_day is None:
            return self.depart
        zone = ZoneInfo(self.timezone)
        today = datetime.combine(now.astimezone(zone).date(), self.every_day, zone)
        return (today if today <= now else today - timedelta(days=1)).astimezone(UTC)

    @property
    def straight_parts(self) -> tuple[Span, ...]:
        """While it awaits its line: the legs to or from a position, which are the user's own unless they cross land."""
        legs = pairwise(self.route.with_miles())
        return merged(Span(first, last) for (first, start), (last, end) in legs if not (start.place and end.place))

    def key(self, departs: datetime | None = None) -> str:
        """Tells it from the ship's other voyages. With no departure, it stays the same when only the times change."""
        times = f" {departs.timestamp():.0f} {self.knots:g}" if departs else ""
        return f"{FROM_CHAT if self.from_chat else 'file'} {_checksum(self.route):08x}{times}"


@dataclass(frozen=True)
class Timetable:
    """The ship is at this mile at this time, and keeps this speed."""

    route: Route
    mile: float
    time: datetime
    knots: float

    def mile_at(self, when: datetime) -> float:
        """It is negative before the ship leaves, and beyond the route's end after it arrives."""
        return self.mile + self.knots * ((when - self.time) / _HOUR)

    def time_at(self, mile: float) -> datetime:
        return self.time + _HOUR * ((mile - self.mile) / self.knots)

    def position_at(self, when: datetime) -> Position:
        return self.route.position_at(self.mile_at(when))

    @cached_property
    def arrives(self) -> datetime:
        return self.time_at(self.route.miles)


@dataclass(frozen=True)
class Sailing:
    """A voyage at one moment."""

    voyage: Voyage
    # The part of the route whose warnings are the ship's. It is None until a day before it leaves. After its arrival it
    # is the route's last point, and None again once the ship has left there.
    watched: Span | None
    departs: datetime | None = None
    timetable: Timetable | None = None  # from its last reported position, or else from its departure
    mile: float | None = None  # where the plan puts it; None unless it is under way, or lies at its destination
    deviation: Deviation | None = None
    has_ended: bool = False

    @property
    def route(self) -> Route:
        return self.voyage.route

    @property
    def position(self) -> Position | None:
        """Where the plan puts it, unless it is known to be off its route."""
        if self.mile is None or self.deviation is Deviation.OFF_ROUTE:
            return None
        return self.route.position_at(self.mile)

    @property
    def trusted_timetable(self) -> Timetable | None:
        """The timetable, if it can be relied on to say which weather the ship will not meet.

        One that is late or off its route may be anywhere on the rest of it, and one that sails every day is always
        somewhere on it. Like a standing watch, those are told of whatever lies along the line.
        """
        return None if self.deviation or self.has_ended or self.voyage.every_day is not None else self.timetable

    @property
    def astern(self) -> float:
        """The mile up to which the route has been passed."""
        if self.has_ended:
            return self.route.miles
        return self.watched.enters if self.watched else 0

    @property
    def ports(self) -> tuple[tuple[float, str], ...]:
        """The mile and id of each Japanese port that it is leaving or is bound for, however far ahead that is."""
        reach = 0 if self.has_ended else PORT_MILES
        return tuple((mile, port) for mile, port in self.route.ports if mile + reach >= self.astern)


def sailing_of(voyage: Voyage, progress: Progress | None, now: datetime) -> Sailing:
    route, departs = voyage.route, voyage.departure(now)
    if departs is None or voyage.has_no_line:
        return Sailing(voyage, Span(0, route.miles))
    if voyage.awaits_line:
        return _without_its_line(voyage, departs, now)
    if progress and progress.sailing != voyage.key(departs):
        progress = None
    timetable = _timetable(voyage, departs, progress)
    is_over = _is_over(timetable, progress, now)
    deviation = progress.deviation if progress and not is_over else None
    mile = None
    if departs <= now and not is_over:
        mile = timetable.mile if deviation else min(max(timetable.mile_at(now), timetable.mile), route.miles)
    sailing = Sailing(voyage, None, departs, timetable, mile, deviation)
    if voyage.every_day is not None:  # Some day's sailing will be on each part of the route within 24 hours.
        return replace(sailing, watched=Span(0, route.miles))
    if is_over:
        return _arrived(sailing, has_left=bool(progress and progress.has_left))
    horizon = max(_horizon(timetable, now), progress.horizon if progress else -1)
    if horizon < 0:
        return sailing
    passed = progress.mile if progress and now - progress.time < _REPORT_HOLDS else mile or 0
    return replace(sailing, watched=Span(max(passed - _ASTERN_MILES, 0), min(horizon, route.miles)))


def _arrived(sailing: Sailing, *, has_left: bool = False) -> Sailing:
    """A ship that has arrived is taken to lie at its destination, so it hears the warnings there to their end."""
    end = sailing.route.miles
    if has_left or not sailing.route.waypoints[-1].position.in_jma_waters:
        return replace(sailing, has_ended=True)
    return replace(sailing, watched=Span(end, end), mile=end, has_ended=True)


def _without_its_line(voyage: Voyage, departs: datetime, now: datetime) -> Sailing:
    """The voyage along straight lines between its stops, which may be far shorter than the way by sea.

    Unless those lines are all the user's own, nobody knows how far the ship has come, and so nothing is astern.
    """
    route, straight = voyage.route, sailing_of(replace(voyage, awaits_line=False), None, now)
    if voyage.straight_parts == (Span(0, route.miles),) and not straight.has_ended:
        return replace(straight, voyage=voyage)
    if not straight.has_ended:
        return Sailing(voyage, straight.watched and Span(0, straight.watched.leaves))
    is_surely_over = now > departs + _KEPT_WHEN_ASTRAY + _HOUR * (_LONGEST_DETOUR * route.miles / voyage.knots)
    return _arrived(Sailing(voyage, None, departs)) if is_surely_over else Sailing(voyage, Span(0, route.miles))


def next_move(sailing: Sailing, now: datetime) -> datetime | None:
    """When `sailing_of` is next to be asked. All ships move at the same times, so an office is planned once for all."""
    timetable, departs = sailing.timetable, sailing.departs
    if timetable is None or departs is None or sailing.has_ended:
        return None
    if sailing.watched is None:
        return max(departs - LOOKS_AHEAD - STEP, now + timedelta(seconds=1))
    if sailing.voyage.every_day is not None and sailing.mile is None:
        return sailing.voyage.departure(departs + timedelta(hours=26))  # A day may be 25 hours long.
    step = now + STEP - (now - datetime.fromtimestamp(0, UTC)) % STEP
    return min(when for when in (step, departs, timetable.arrives) if when > now)


def advanced(voyage: Voyage, before: Progress | None, position: Position, when: datetime) -> Progress | None:
    """The progress once the ship has reported this position. One from before it left makes none."""
    route, departs = voyage.route, voyage.departure(when)
    if departs is None or when < departs or voyage.awaits_line:
        return before
    known = before if before and before.sailing == voyage.key(departs) else None
    timetable = _timetable(voyage, departs, known)
    if known and (when, position) == (known.time, known.position):
        return before
    if _is_over(timetable, known, when):
        return _after_arrival(voyage, departs, known, position, when) or before
    mile, off = _place_on(route, position, timetable.mile_at(when))
    behind = when - _timetable(voyage, departs, None).time_at(mile)
    # It is back on its plan only at half the distance or the delay, so that a ship on the line does not flap.
    share = 0.5 if known and known.deviation else 1
    deviation = None
    if off > share * OFF_ROUTE_MILES * (2 if route.assumed else 1):
        deviation = Deviation.OFF_ROUTE
        # The nearest point may be far along the route, but the ship has passed no more than it has had time to.
        mile = min(mile, timetable.mile + _FASTEST_OVER_PLAN * max(timetable.mile_at(when) - timetable.mile, 0))
    elif behind > share * max(LATE_BY, (when - departs) / 10):
        deviation = Deviation.LATE
    # The horizon never comes back, or a warning 24 hours ahead would come and go with each change of speed.
    horizon = route.miles if deviation else max(_horizon(timetable, when), known.horizon if known else 0)
    arrived = mile > route.miles / 2 and _is_at_the_end(route, position, when, known)
    return Progress(voyage.key(departs), position, when, mile, horizon, deviation, arrived)


def _after_arrival(
    voyage: Voyage, departs: datetime, known: Progress | None, position: Position, when: datetime
) -> Progress | None:
    """The new progress, if a report from after the voyage's end shows that the ship is in or has left again.

    A ship that is due in by the clock and reports from far off may only be late, so it has left only if it had been
    seen there or the report is a day later.
    """
    if voyage.every_day is not None:
        return None
    route = voyage.route
    is_there = position.miles_to(route.waypoints[-1].position) <= PORT_MILES
    if known and known.arrived:
        return None if is_there else replace(known, has_left=True)
    if not is_there and when < _timetable(voyage, departs, known).arrives + _KEPT_WHEN_ASTRAY:
        return None
    return Progress(voyage.key(departs), position, when, route.miles, route.miles, arrived=True, has_left=not is_there)


def _is_at_the_end(route: Route, position: Position, when: datetime, before: Progress | None) -> bool:
    """Whether the ship is close to the route's end, or has stopped near it."""
    has_stopped = before is not None and before.position.miles_to(position) < (when - before.time) / _HOUR  # 1 kt
    reach = min(_BERTHED_MILES if has_stopped else _ARRIVED_MILES, route.miles / 4)
    return position.miles_to(route.waypoints[-1].position) <= reach


def _timetable(voyage: Voyage, departs: datetime, progress: Progress | None) -> Timetable:
    mile, when = (progress.mile, progress.time) if progress else (0, departs)
    return Timetable(voyage.route, mile, when, voyage.knots)


def _is_over(timetable: Timetable, progress: Progress | None, now: datetime) -> bool:
    if progress and progress.arrived:
        return True
    return now >= timetable.arrives + (_KEPT_WHEN_ASTRAY if progress and progress.deviation else timedelta(0))


def _horizon(timetable: Timetable, now: datetime) -> float:
    """The mile that the ship will have reached 24 hours after the last moment before its next move."""
    return timetable.mile_at(now + LOOKS_AHEAD + STEP)


def _place_on(route: Route, position: Position, expected: float) -> tuple[float, float]:
    """Its mile, and how far off the route it is. Where a route passes a place twice, it is the pass nearer the plan."""
    near = route.progress_of(position, expected - 10, expected + 10)
    if near.off <= 1:
        return near
    best = route.progress_of(position)
    passes = (route.progress_of(position, expected - reach, expected + reach) for reach in (20, 80, 320))
    return next((one for one in passes if one.off <= best.off + 1), best)


@lru_cache(maxsize=4096)
def _checksum(route: Route) -> int:
    return crc32(" ".join(str(waypoint.position) for waypoint in route.waypoints).encode())
