"""Where places lie against one cyclone's circles. This is only geometry: nothing here knows what a chat was told."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import partial, wraps
from itertools import pairwise
from typing import Concatenate, ParamSpec, TypeVar, cast

from bot.rules.cyclones.news import Offset, Passage, PassageMemo, Sighting, Zone
from bot.rules.scope import PLAN, Place
from bot.rules.situation import Situation
from bot.sea.geography.areas import AREAS
from bot.sea.geography.position import Position
from bot.sea.geography.shapes import Shape, gale_area, reach_of, storm_area, storm_warning_area
from bot.sea.measures import Compass
from bot.sea.systems import Cyclone, Fix
from bot.slicing import pausable

P = ParamSpec("P")
T = TypeVar("T")
_Method = Callable[Concatenate["Track", Place, P], T]

_NEVER = datetime.max.replace(tzinfo=UTC)


def _kept_for_a_route(method: _Method[P, T]) -> _Method[P, T]:
    """Keeps a method's answers for a route while the cyclone is the same, since an office asks again for each ship."""

    @wraps(method)
    def kept(track: "Track", place: Place, /, *arguments: P.args, **named: P.kwargs) -> T:
        if place.course is None:
            return method(track, place, *arguments, **named)
        cyclone, answers = place.course.worked_out.get(track.series, (None, {}))
        if cyclone is not track.cyclone:
            answers = {}
            place.course.worked_out[track.series] = track.cyclone, answers
        key = method, *arguments, *named.items()
        if key not in answers:
            answers[key] = method(track, place, *arguments, **named)
        return cast(T, answers[key])

    return kept


@dataclass(frozen=True)
class Track:
    cyclone: Cyclone
    series: str
    situation: Situation

    @_kept_for_a_route
    def concerns(self, place: Place, miles: float, margin: float) -> bool:
        """Whether the track comes within `miles` of a place, or one of its zones covers it. `margin` widens both."""
        if place.code == PLAN:
            return any(self.holds(place, zone, margin) for zone in Zone)
        return self.situation.touches(
            place, (self.series, miles, margin), partial(reach_of, self.cyclone, miles, margin)
        )

    @_kept_for_a_route
    def holds(self, place: Place, zone: Zone, margin: float) -> bool:
        """Whether a zone, widened by `margin` NM, covers a place. For a plan, the ship must be there at that time."""
        key, draw = (self.series, zone, margin), partial(self._zone, zone, margin)
        touches = self.situation.touches(place, key, draw)
        if not touches or place.course is None or place.code != PLAN:
            return touches

        if zone is Zone.STORM_WARNING:
            track = (self.cyclone.present[-1], *self.cyclone.forecast)
            return any(self._sweeps(place, *fixes, margin=margin) for fixes in (track[:1], *pairwise(track)))
        shape = self.situation.shape(key, draw)
        return any(place.course.meets(shape, fix.time, fix.time) for fix in self.cyclone.present)

    @_kept_for_a_route
    def passage(self, place: Place, held: PassageMemo | None, margin: float) -> Passage:
        """Works out when the storm-warning area passes over a place.

        `held` is what the chat was told. The circle and the band that it names count as `margin` NM wider, so that a
        ship on their edge does not flap.
        """
        forecast = self.cyclone.forecast
        circle, band = (held.inside, held.by if held.by != held.inside else None) if held else (None, None)
        covering = [fix for fix in forecast if self._sweeps(place, fix, margin=margin if fix.time == circle else 0)]
        missing = forecast[: forecast.index(covering[0])] if covering else forecast
        between = None
        for first, second in pairwise((self.cyclone.present[-1], *missing)):
            wider = margin if second.time == band else 0
            if not self._sweeps(place, first) and self._sweeps(place, first, second, margin=wider):
                between = first.time, second.time
                break
        if not covering:
            return Passage(between=between)
        return Passage(covering[0], missing[-1].time if missing else None, between, covering[-1].time)

    def sightings(self, winds: Mapping[Place, Zone | None], passages: Mapping[Place, Passage]) -> tuple[Sighting, ...]:
        """Returns the cyclone as seen from each place, the soonest to be hit first and then the nearest.

        The nearest forecast position is worked out for every ship and port, but only for the nearest of the areas.
        """
        seen = {}
        for place, zone in pausable(winds.items()):
            offset = self._offset(place, self.cyclone.analysis)
            seen[place] = Sighting(place.shown, offset, zone, passages.get(place, Passage()))
        # A regional area is preferred to a named sea, whose bounds are wide and rough.
        areas = [place for place in seen if place.is_area]
        nearest_area = min(areas, key=lambda one: (AREAS[one.code].is_sea, seen[one].now.miles), default=None)
        for place in pausable(seen):
            if self.cyclone.forecast and (not place.is_area or place == nearest_area):
                seen[place] = replace(seen[place], nearest=self._nearest_forecast(place))
            if place.course and place.code == PLAN and (inside := seen[place].passage.inside):
                seen[place] = replace(seen[place], planned_at=place.course.where_at(inside.time))
        return tuple(sorted(seen.values(), key=_urgency))

    def _sweeps(self, place: Place, *fixes: Fix, margin: float = 0) -> bool:
        """Whether the storm circles of these fixes, or the band between them, cover the place."""
        key = self.series, margin, *(fix.time for fix in fixes)
        draw = partial(storm_warning_area, fixes, margin)
        if place.course and place.code == PLAN:
            return place.course.meets(self.situation.shape(key, draw), fixes[0].time, fixes[-1].time)
        return self.situation.touches(place, key, draw)

    @_kept_for_a_route
    def _nearest_forecast(self, place: Place) -> tuple[Offset, Fix]:
        fix = min(self.cyclone.forecast, key=lambda one: self._origin(place, one).miles_to(one.centre))
        return self._offset(place, fix), fix

    def _offset(self, place: Place, fix: Fix) -> Offset:
        origin, centre = self._origin(place, fix), fix.centre
        return Offset(Compass.nearest(origin.bearing_to(centre)), origin.miles_to(centre))

    def _origin(self, place: Place, fix: Fix) -> Position:
        if place.course:
            return place.course.seen_from(fix.centre, fix.time)
        return place.position or self.situation.atlas.nearest(place.code, fix.centre)

    def _zone(self, zone: Zone, margin: float) -> Shape:
        if zone is Zone.STORM_WARNING:
            return storm_warning_area(self.cyclone.track, margin)
        return storm_area(self.cyclone, margin) if zone is Zone.STORM else gale_area(self.cyclone, margin)


def _urgency(sighting: Sighting) -> tuple[bool, datetime, float]:
    if sighting.zone is Zone.STORM:
        return False, _NEVER, sighting.now.miles
    return True, sighting.passage.by or _NEVER, sighting.now.miles
