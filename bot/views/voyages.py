"""A voyage leg by leg, and against each of a cyclone's forecast points. It is imported only if a chat has a route."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from bot.rules.changes import Change, WarningNews
from bot.rules.cyclones.news import Offset
from bot.rules.scope import ROUTE, Place
from bot.rules.situation import Situation
from bot.rules.told import Topic
from bot.rules.voyages.course import Course
from bot.rules.warnings.high_seas import standing_over
from bot.sea.bulletin import Issued
from bot.sea.forecasts import AreaForecast, Period
from bot.sea.geography.areas import AREAS, SeaArea
from bot.sea.geography.shapes import point, storm_warning_area
from bot.sea.measures import Compass
from bot.sea.systems import Cyclone, Fix
from bot.sea.warnings import Hazard
from bot.sea.words import Phrase
from bot.ships.routes.route import Span, merged
from bot.ships.routes.stretches import Stretches, codes_of, stretches_of
from bot.ships.voyages import Sailing
from bot.subscriptions.subscription import Watch

_SAME_LEG_WITHIN_MILES = 30  # A route that leaves an area and is back this soon has one leg there, not two.


@dataclass(frozen=True)
class Leg:
    """A part of a route that is in one regional area, or on the high seas. Legs overlap where areas meet."""

    area: SeaArea | None  # None on the high seas
    seas: tuple[SeaArea, ...]  # There, the named seas that it crosses.
    times: tuple[datetime, datetime] | None  # by the plan, if its timetable can be trusted
    is_here: bool
    is_watched: bool  # A leg that is over 24 hours ahead is not, and `hazards` then says nothing of it.
    hazards: tuple[Hazard, ...]  # the gravest first
    forecasts: tuple[Issued[AreaForecast], ...]

    def periods_of(self, forecast: AreaForecast) -> tuple[Period, ...]:
        """JMA's periods in which the plan has the ship on this leg. Without times, that is all of them."""
        if self.times is None:
            return forecast.periods
        return tuple(one for one in forecast.periods if one.start <= self.times[1] and self.times[0] < one.end)


@dataclass(frozen=True)
class VoyageView:
    label: str  # empty for a chat's own
    sailing: Sailing
    legs: tuple[Leg, ...]  # those that are not astern, in the order of sailing
    unwatched: tuple[Span, ...]  # the parts outside JMA's waters that are not astern


@dataclass(frozen=True)
class Encounter:
    """One of JMA's positions for a cyclone, and where the ship is to be at that same time."""

    fix: Fix
    offset: Offset  # from the planned position or, if there is no timetable, from the nearest point of the route
    planned_at: Phrase | None  # None if there is no timetable
    is_covered: bool  # by JMA's storm area now, or by its storm-warning circle for a forecast
    is_under_way: bool  # False before the ship leaves and after it has arrived, when it is taken to be in port


@dataclass(frozen=True)
class Encounters:
    label: str
    sailing: Sailing
    each: tuple[Encounter, ...]  # the analysis, and then every forecast


def voyage_views(watches: Iterable[Watch], warnings: Sequence[Change], situation: Situation) -> Iterator[VoyageView]:
    """`warnings` are those in force in all of the chat's waters."""
    for watch in watches:
        if (sailing := watch.sailing) is None:
            continue
        if sailing.voyage.awaits_line:
            yield VoyageView(watch.label, sailing, (), ())
            continue
        stretches = stretches_of(sailing.route, situation.atlas)
        parts = (one for one in _parts(stretches) if one[1].leaves >= sailing.astern)
        legs = (_leg(code, span, sailing, stretches, warnings, situation) for code, span in parts)
        unwatched = tuple(part for part in stretches.unwatched if part.leaves > sailing.astern)
        yield VoyageView(watch.label, sailing, tuple(legs), unwatched)


def _parts(stretches: Stretches) -> list[tuple[str | None, Span]]:
    """Each area's code with a span in it. None stands for the high seas, as far as they are JMA's."""
    spans: dict[str | None, list[Span]] = {None: list(_without(stretches.open_sea, stretches.unwatched))}
    for one in stretches.areas:
        spans.setdefault(one.code, []).append(Span(one.enters, one.leaves))
    parts = []
    for code, its in spans.items():
        lengthened = merged(Span(enters, leaves + _SAME_LEG_WITHIN_MILES) for enters, leaves in its)
        parts += [(code, Span(enters, leaves - _SAME_LEG_WITHIN_MILES)) for enters, leaves in lengthened]
    return sorted(parts, key=lambda part: part[1])


def _without(spans: Iterable[Span], holes: Sequence[Span]) -> Iterator[Span]:
    for enters, leaves in spans:
        start = enters
        for hole in holes:
            if hole.enters < leaves and hole.leaves > start:
                if hole.enters > start:
                    yield Span(start, hole.enters)
                start = hole.leaves
        if start < leaves:
            yield Span(start, leaves)


def _leg(
    code: str | None,
    span: Span,
    sailing: Sailing,
    stretches: Stretches,
    warnings: Sequence[Change],
    situation: Situation,
) -> Leg:
    timetable, watched = sailing.trusted_timetable, sailing.watched
    if code is None and watched and watched.enters <= span.leaves and span.enters <= watched.leaves:
        part = Span(max(span.enters, watched.enters), min(span.leaves, watched.leaves))
        over = standing_over(Place(ROUTE, course=Course(sailing, stretches, (part,))), situation, {})
        hazards = [one.memo.hazard for one in over.values()]
    else:
        its = (one.news for one in warnings if one.subject.topic is Topic.WARNING and one.subject.place == code)
        hazards = [news.hazard for news in its if isinstance(news, WarningNews)]
    seas = () if code else codes_of(stretches.seas, *span)
    forecasts = filter(None, map(situation.picture.forecast_for, (code,) if code else seas))
    return Leg(
        area=AREAS[code] if code else None,
        seas=tuple(AREAS[sea] for sea in seas),
        times=(timetable.time_at(span.enters), timetable.time_at(span.leaves)) if timetable else None,
        is_here=sailing.position is not None and span.enters <= (sailing.mile or 0) <= span.leaves,
        is_watched=watched is not None and span.enters <= watched.leaves,
        hazards=tuple(sorted(hazards, key=lambda hazard: -hazard.kind.gravity)),
        forecasts=tuple(dict.fromkeys(forecasts)),
    )


def encounters(watches: Iterable[Watch], cyclone: Cyclone, situation: Situation) -> Iterator[Encounters]:
    """Moves each ship to JMA's times. The cyclone is only ever where JMA puts it."""
    for watch in watches:
        if (sailing := watch.sailing) and not sailing.voyage.awaits_line:
            stretches, rest = stretches_of(sailing.route, situation.atlas), Span(sailing.astern, sailing.route.miles)
            course = Course(sailing, stretches, (rest,), sailing.trusted_timetable)
            yield Encounters(
                watch.label, sailing, tuple(_encounter(course, fix) for fix in (cyclone.analysis, *cyclone.forecast))
            )


def _encounter(course: Course, fix: Fix) -> Encounter:
    origin, circle = course.seen_from(fix.centre, fix.time), storm_warning_area((fix,))
    offset = Offset(Compass.nearest(origin.bearing_to(fix.centre)), origin.miles_to(fix.centre))
    timetable, departs = course.timetable, course.sailing.departs
    if timetable is None or departs is None:
        return Encounter(fix, offset, None, circle.intersects(course.line), is_under_way=True)
    is_covered = circle.intersects(point(origin))
    return Encounter(fix, offset, course.where_at(fix.time), is_covered, departs <= fix.time <= timetable.arrives)
