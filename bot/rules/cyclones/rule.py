"""News of tropical cyclones."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property, lru_cache

from bot.rules.changes import GRAVITY_OF_ENDING, Change, OnPlan, Reason, Unknown, Verb, Where
from bot.rules.checksums import checksum
from bot.rules.cyclones.news import CycloneMemo, CycloneNews, Development, DevelopmentKind, Passage, PassageMemo, Zone
from bot.rules.cyclones.track import Track
from bot.rules.rule import Rule
from bot.rules.scope import PLAN, ROUTE, Place, Scope, shown_as
from bot.rules.situation import Situation
from bot.rules.told import Memos, Subject, Topic
from bot.sea.bulletin import Action, Issue, Product
from bot.sea.systems import CycloneName
from bot.sea.warnings import Kind
from bot.subscriptions.settings.table import UPDATES

SOONER_BY = timedelta(hours=6)
WINDIER_BY_KT = 10
LESSER_NEWS_AFTER = timedelta(hours=6)
TURNED_AWAY_AFTER = timedelta(hours=12)
DAILY_AFTER = timedelta(hours=20, minutes=15)  # this is the seventh of JMA's 3-hourly forecasts, even one sent early

# Leaving takes this much more distance than entering, so a place on an edge does not flap.
_ZONE_MARGIN_NM = 10
_CONCERN_MARGIN_NM = 60

_GRAVITY = {Zone.GALE: Kind.GALE.gravity + 1, Zone.STORM_WARNING: Kind.STORM.gravity, Zone.STORM: Kind.TYPHOON.gravity}
_PRESENT_FIRST = (Zone.STORM, Zone.GALE, Zone.STORM_WARNING)
_WORSE = {
    DevelopmentKind.ENTERED,
    DevelopmentKind.COVERED,
    DevelopmentKind.SOONER,
    DevelopmentKind.STRONGER,
    DevelopmentKind.WINDIER,
}
_AT_ONCE = {  # the first that applies gives a change its verb
    DevelopmentKind.ENTERED: (Verb.RAISED, Reason.ZONE),
    DevelopmentKind.STRONGER: (Verb.RAISED, Reason.STRONGER),
    DevelopmentKind.COVERED: (Verb.REVISED, Reason.SOONER),
    DevelopmentKind.SOONER: (Verb.REVISED, Reason.SOONER),
    DevelopmentKind.CORRECTED: (Verb.REVISED, Reason.CORRECTED),
    DevelopmentKind.NAMED: (Verb.REVISED, None),
}

_checksum_of = lru_cache(maxsize=16)(checksum)  # A cyclone's takes milliseconds, and any bulletin asks for it again.


def changes(scope: Scope, situation: Situation, heard: Memos[CycloneMemo], now: datetime) -> Iterator[Change]:
    cyclones = situation.picture.cyclones
    for series in dict.fromkeys((*(cyclones if scope.typhoons else ()), *(subject.tag for subject in heard))):
        subject = Subject(Topic.CYCLONE, tag=series)
        told, said = heard.get(subject), cyclones.get(series)
        if said and not said.what.ending and scope.typhoons:
            track = Track(said.what, series, situation)
            if change := Approach(track, said.issue, scope, told).news(subject, now):
                yield change
        elif told:
            issue = situation.picture.newest_in(series)
            verb, reason = Verb.LIFTED, None if said else Reason.WITHDRAWN
            if not scope.typhoons or issue is None:
                verb, reason = Verb.UNWATCHED, Reason.LEFT if issue else Reason.UNKNOWN
            news = CycloneNews(said.what.name, said.what) if said and verb is Verb.LIFTED else CycloneNews(told.name)
            news = replace(news, followed_for=tuple(map(shown_as, told.places)))
            yield Change(verb, subject, news, None, GRAVITY_OF_ENDING, reason, issue=issue, ahead=_was_ahead(told))


@dataclass
class Approach:
    """One live cyclone, from one chat's point of view."""

    track: Track
    issue: Issue
    scope: Scope
    told: CycloneMemo | None

    def news(self, subject: Subject, now: datetime) -> Change | None:
        told, cyclone = self.told, self.track.cyclone
        if not self._concerned:
            # If this same bulletin concerned the chat before, the chat has moved away, and it is told at once.
            # Otherwise the forecast track has moved. It may swing back, so the chat is told only after a wait.
            if told and (told.sent == self.issue.sent or self._waited(told, TURNED_AWAY_AFTER)):
                sightings = self.track.sightings(dict.fromkeys(self.scope.typhoons), {})
                news = CycloneNews(cyclone.name, cyclone, sightings, followed_for=tuple(map(shown_as, told.places)))
                reason = Reason.PASSED if _is_astern(told, now) else Reason.AWAY
                change = Change(Verb.UNWATCHED, subject, news, None, GRAVITY_OF_ENDING, reason, issue=self.issue)
                return replace(change, ahead=reason is Reason.AWAY and _was_ahead(told))
            return None
        developments = tuple(self._developments(told)) if told else ()
        verdict = self._verdict(developments)
        if verdict is None:
            if told and told.sent != self.issue.sent:
                return Change.noted(subject, replace(told, sent=self.issue.sent))
            return None
        sightings = self.track.sightings({place: self._wind_at(place) for place in self._concerned}, self._passages)
        spared = tuple(place.shown for place in self.scope.typhoons if place.position and place not in self._concerned)
        news = CycloneNews(cyclone.name, cyclone, sightings, developments, spared)
        gravity = max((_GRAVITY[zone] for zone in Zone if self._inside[zone]), default=Kind.ICING.gravity + 1)
        hushed = told is not None and _WORSE.isdisjoint(one.kind for one in developments)
        change = Change(verdict[0], subject, news, self.memo(now), gravity, verdict[1], issue=self.issue, hushed=hushed)
        plans = tuple(OnPlan(place.label, place.course.sailing) for place in self._concerned if place.course)
        if not plans:
            return change
        is_in_its_winds = any(place.code != ROUTE for zone in (Zone.GALE, Zone.STORM) for place in self._inside[zone])
        return replace(change, ahead=not is_in_its_winds, plans=() if self.scope.interests.ships else plans)

    def _verdict(self, developments: Sequence[Development]) -> tuple[Verb, Reason | None] | None:
        """Returns the verb and the reason of the message that is due, or None if no message is."""
        told, kinds = self.told, {one.kind for one in developments}
        if told is None:
            return Verb.ISSUED, None
        for kind, verdict in _AT_ONCE.items():
            if kind in kinds:
                return verdict
        if self._waited(told, DAILY_AFTER):
            return Verb.REVISED, None
        if self._waited(told, LESSER_NEWS_AFTER) and told.knots and any(map(self._is_lesser_news, developments)):
            return Verb.REVISED, None
        if self.scope.interests.settings[UPDATES] and self.track.cyclone.analysis.time > told.analysed:
            return Verb.REVISED, Reason.ROUTINE
        return None

    def _is_lesser_news(self, development: Development) -> bool:
        """Whether a development is worth a message after LESSER_NEWS_AFTER, without waiting for the daily update.

        Leaving the storm-warning area is not, because that is only a forecast and may well swing back.
        """
        if development.kind is DevelopmentKind.LEFT:
            return development.zone is not Zone.STORM_WARNING
        return development.kind is DevelopmentKind.WINDIER and any(self._inside.values())

    def _developments(self, told: CycloneMemo) -> Iterator[Development]:
        """Yields what has changed since the chat was last told, in the order of `DevelopmentKind`."""
        cyclone = self.track.cyclone
        analysis = cyclone.analysis
        for zone in _PRESENT_FIRST:
            if entered := [place for place in self._inside[zone] if not _was_told_in(zone, place, told)]:
                yield Development(DevelopmentKind.ENTERED, self._soonest_first(entered), zone)
                break
        moved = self._moved_times(told)
        yield from (moved[kind] for kind in (DevelopmentKind.COVERED, DevelopmentKind.SOONER) if kind in moved)
        if told.name == CycloneName() != cyclone.name:
            yield Development(DevelopmentKind.NAMED)
        if analysis.rank > told.rank:
            yield Development(DevelopmentKind.STRONGER)
        corrects_it = self.issue.action is Action.CORRECTION and analysis.time == told.analysed
        if corrects_it and self._checksum() != told.checksum:
            yield Development(DevelopmentKind.CORRECTED)
        if analysis.rank <= told.rank and told.knots and self._knots() >= told.knots + WINDIER_BY_KT:
            yield Development(DevelopmentKind.WINDIER)
        gone, timed = told.zones - self._zones(), {one.place for one in told.passages}
        for zone in _PRESENT_FIRST:
            places = (one for one in self.scope.typhoons if zone is not Zone.STORM_WARNING or one.key in timed)
            if left := [place for place in places if _mark(zone, place) in gone]:
                yield Development(DevelopmentKind.LEFT, tuple(place.shown for place in left), zone)
                break
        if analysis.rank < told.rank:
            yield Development(DevelopmentKind.WEAKER)
        if DevelopmentKind.LATER in moved:
            yield moved[DevelopmentKind.LATER]

    def _moved_times(self, told: CycloneMemo) -> dict[DevelopmentKind, Development]:
        """Finds the places whose time for storm winds has moved, and returns the soonest for each kind of move."""
        found: dict[DevelopmentKind, Development] = {}
        known = {one.place: one for one in told.passages}
        # Every forecast moves the band across some of a chat's areas. So an area that is newly covered is compared with
        # the soonest time told for any area, and is news only if it is clearly sooner.
        areas = (known[place.key] for place in self.scope.typhoons if place.is_area and place.key in known)
        soonest_area = min(areas, key=lambda one: one.by, default=None)
        for place in sorted(self._passage_memos, key=lambda one: self._passage_memos[one].by):
            if place in self._inside[Zone.STORM] or _mark(Zone.STORM_WARNING, place) not in told.zones:
                continue
            before = known.get(place.key, soonest_area if place.is_area else None)
            kind, time = _moved(before, self._passage_memos[place], self._passages[place].after)
            if kind and time and (kind is not DevelopmentKind.LATER or place.key in known):
                found.setdefault(kind, Development(kind, (place.shown,), time=time))
        return found

    def memo(self, now: datetime) -> CycloneMemo:
        cyclone = self.track.cyclone
        return CycloneMemo(
            name=cyclone.name,
            zones=self._zones(),
            rank=cyclone.analysis.rank,
            told_at=now,
            sent=self.issue.sent,
            analysed=cyclone.analysis.time,
            checksum=self._checksum(),
            passages=tuple(self._passage_memos.values()),
            knots=self._knots(),
            places=tuple(place.key for place in self._concerned),
            forecast=self._forecast(),
        )

    @cached_property
    def _concerned(self) -> Collection[Place]:
        """The places that the cyclone concerns. A dict keeps them in order, and is quick for an office's thousand."""
        margin, places = _CONCERN_MARGIN_NM if self.told else 0, self.scope.typhoons
        return dict.fromkeys(place for place, miles in places.items() if self.track.concerns(place, miles, margin))

    @cached_property
    def _inside(self) -> dict[Zone, Collection[Place]]:
        """The places that are in each zone. One that was told as in a zone must be a margin outside it to leave."""

        def holds(zone: Zone, place: Place) -> bool:
            known = self.told and _mark(zone, place) in self.told.zones
            return self.track.holds(place, zone, _ZONE_MARGIN_NM if known else 0)

        return {zone: dict.fromkeys(place for place in self._concerned if holds(zone, place)) for zone in Zone}

    @cached_property
    def _passages(self) -> dict[Place, Passage]:
        """How the storm-warning area passes over each place that is in it.

        Until JMA's next forecast, a ship must move a margin beyond a circle that it was told of to leave it, so that
        its times do not flap.
        """
        told = self.told
        held = {one.place: one for one in told.passages} if told and told.forecast == self._forecast() else {}
        places = self._inside[Zone.STORM_WARNING]
        return {place: self.track.passage(place, held.get(place.key), _ZONE_MARGIN_NM) for place in places}

    @cached_property
    def _passage_memos(self) -> dict[Place, PassageMemo]:
        analysed, memos = self.track.cyclone.analysis.time, {}
        for place, passage in self._passages.items():
            if place in self._inside[Zone.STORM]:  # nothing can be sooner than now
                memos[place] = PassageMemo(place.key, analysed, analysed)
            elif passage.by:
                memos[place] = PassageMemo(place.key, passage.by, passage.inside.time if passage.inside else None)
        return memos

    def _zones(self) -> frozenset[tuple[str, str]]:
        return frozenset(_mark(zone, place) for zone, places in self._inside.items() for place in places)

    def _wind_at(self, place: Place) -> Zone | None:
        return next((zone for zone in (Zone.STORM, Zone.GALE) if place in self._inside[zone]), None)

    def _soonest_first(self, places: Sequence[Place]) -> tuple[Where, ...]:
        return tuple(one.place for one in self.track.sightings(dict.fromkeys(places), self._passages))

    def _waited(self, told: CycloneMemo, wait: timedelta) -> bool:
        """Whether there is a newer analysis, and `wait` has passed since the chat was told.

        The wait is measured to the bulletin's time and not to the clock, so that a restart sends no update.
        """
        fresh = self.track.cyclone.analysis.time > told.analysed and self.issue.action is not Action.CORRECTION
        return fresh and self.issue.sent - told.told_at >= wait

    def _knots(self) -> float:
        wind = self.track.cyclone.analysis.wind
        return wind.knots if wind else 0

    def _checksum(self) -> int:
        return self.track.situation.once((self.issue.series, "checksum"), lambda: _checksum_of(self.track.cyclone))

    def _forecast(self) -> int:
        """Identifies the forecast by a checksum of its last circle, since the first ones drop out as time passes."""
        last = self.track.cyclone.forecast[-1:]
        return self.track.situation.once((self.issue.series, "forecast"), lambda: checksum(last))


def _was_ahead(told: CycloneMemo) -> bool:
    """Whether the cyclone was last told for a route, with no ship or place of the chat's in its winds."""
    in_its_winds = {key.partition(":")[0] for zone, key in told.zones if zone != Zone.STORM_WARNING.value}
    return in_its_winds <= {ROUTE} and any(key.partition(":")[0] in (ROUTE, PLAN) for key in told.places)


def _is_astern(told: CycloneMemo, now: datetime) -> bool:
    """Whether the cyclone concerned only a ship's plan, at times that have gone by."""
    only_plans = all(key.partition(":")[0] == PLAN for key in told.places)
    return only_plans and bool(told.passages) and all(one.by <= now for one in told.passages)


def _was_told_in(zone: Zone, place: Place, told: CycloneMemo) -> bool:
    """Whether the chat was told that this place is in this zone.

    A ship's planned position counts as told if its reported position was told as in the same winds.
    """
    is_a_plan_in_the_winds = place.code == PLAN and zone is not Zone.STORM_WARNING
    if is_a_plan_in_the_winds and (zone.value, Place(label=place.label).key) in told.zones:
        return True
    return _mark(zone, place) in told.zones


def _mark(zone: Zone, place: Place) -> tuple[str, str]:
    """Returns the entry in `CycloneMemo.zones` for a place in a zone.

    For the storm-warning area, all of a chat's sea areas share one entry, because every forecast moves that area across
    some of them.
    """
    return zone.value, "areas" if zone is Zone.STORM_WARNING and place.is_area else place.key


def _moved(
    before: PassageMemo | None, now: PassageMemo, after: datetime | None
) -> tuple[DevelopmentKind | None, datetime | None]:
    """How JMA's time for a place has moved, and to when. Storm winds may now begin between `after` and `now.by`."""
    if before is None:
        return DevelopmentKind.COVERED, now.by
    if before.by - now.by >= SOONER_BY:
        return DevelopmentKind.SOONER, now.by
    if now.inside and before.inside is None:
        return DevelopmentKind.COVERED, now.inside
    if now.inside and before.inside and before.inside - now.inside >= SOONER_BY:
        return DevelopmentKind.SOONER, now.inside
    # While the new window overlaps the old one, the winds may come just when the chat expects them.
    if after and after > before.by and now.by - before.by >= SOONER_BY:
        return DevelopmentKind.LATER, after
    return None, None


def _follows_it(unknown: Unknown, scope: Scope, situation: Situation) -> bool:
    """Whether a chat may be following the cyclone that is unknown.

    It allows the margin for leaving, since a chat within that margin may not yet have been told that it has left.
    """
    if not unknown.series:
        return bool(scope.typhoons)
    said = situation.picture.cyclones.get(unknown.series)
    if said is None or said.what.ending:
        return False
    track = Track(said.what, unknown.series, situation)
    return any(track.concerns(place, miles, _CONCERN_MARGIN_NM) for place, miles in scope.typhoons.items())


RULE = Rule(Topic.CYCLONE, CycloneMemo, changes, {Product.TYPHOON: _follows_it})
