"""Cuts a cyclone's news down to what an office of many ships needs: which ships are newly in danger.

With 40 ships, nearly every bulletin moves JMA's circles across one of them. Each crew is told of its own change by the
ordinary rule. The office hears at once only of ships that are in danger now or within 48 hours. Changes further ahead
are gathered into one message that makes no sound.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from bot.rules.changes import Change, Reason, Verb, Where
from bot.rules.cyclones import rule as cyclones
from bot.rules.cyclones.news import CycloneMemo, CycloneNews, Development, DevelopmentKind, Sighting, Zone
from bot.rules.fleet.confirmations import CYCLONE_WITHIN
from bot.rules.fleet.ships import FEW_SHIPS
from bot.rules.rule import Heard
from bot.rules.scope import ROUTE, Place, Scope
from bot.rules.situation import Situation
from bot.rules.told import Subject, Topic
from bot.sea.words import phrase

GATHERED_FOR = timedelta(hours=12)

_OF_THE_CYCLONE_ITSELF = (DevelopmentKind.NAMED, DevelopmentKind.STRONGER, DevelopmentKind.CORRECTED)


@dataclass(frozen=True)
class FleetSummary:
    """How an office's ships lie in a cyclone. Each ship is counted only in the gravest zone that it is in."""

    counts: tuple[tuple[Zone, int], ...]
    nearest: Sighting | None  # None if the cyclone concerns only the office's own places.
    # The ships newly in the storm area, and those newly in the gale area.
    entered: tuple[tuple[Zone, tuple[Where, ...]], ...]
    # Ships that storm winds may reach within 48 hours, where that is new or clearly sooner than was told.
    threatened: tuple[Where, ...]
    first_by: datetime | None  # The first of JMA's times at which its storm-warning area covers one of those.
    developments: tuple[Development, ...]  # What has happened to the cyclone itself, such as a rise in its class.


@dataclass(frozen=True, kw_only=True)
class FleetCycloneNews(CycloneNews):
    """A cyclone's news for an office of many ships, which are summed up in `fleet`.

    Its `sightings` and `developments` are of the office's own ports and areas alone, and may be empty.
    """

    fleet: FleetSummary

    weight = 1  # It comes before a notice of ships that have not confirmed, which is as grave.


def for_many_ships(
    scope: Scope, situation: Situation, heard: Heard, changes: list[Change], now: datetime
) -> list[Change]:
    """Returns the changes with each cyclone's news summed up, if the office has more than a few ships."""
    if len(scope.interests.ships) <= FEW_SHIPS or all(one.subject.topic is not Topic.CYCLONE for one in changes):
        return changes
    names = {ship.name for ship in scope.interests.ships}
    ships = {place: place.label for place in scope.typhoons if not place.is_area and place.label in names}
    if len(set(ships.values())) <= FEW_SHIPS:
        return changes
    own = replace(scope, typhoons={place: miles for place, miles in scope.typhoons.items() if place not in ships})
    found = []
    for change in changes:
        told = heard[Topic.CYCLONE].get(change.subject)
        is_due = change.news is not None
        if told and not is_due and change.memo:
            # A bulletin that moves no time may still bring one within 48 hours, which the ordinary rule does not
            # count as news. So that rule is asked what it would say if its daily update were due.
            overdue = replace(told, told_at=told.told_at - cyclones.DAILY_AFTER)
            change = _of(change.subject, scope, situation, overdue, now) or change
        if isinstance(change.news, CycloneNews) and not change.eases:
            own_news = _of(change.subject, own, situation, told, now) if told else None
            own_state = _of(change.subject, own, situation, None, now)
            change = _summarised(change, told, ships, own_news, own_state, is_due=is_due)
        found.append(change)
    return found


def _of(subject: Subject, scope: Scope, situation: Situation, told: CycloneMemo | None, now: datetime) -> Change | None:
    """What the ordinary rule would say of one live cyclone, unless that is nothing or an ending."""
    found = cyclones.changes(scope, situation, {subject: told} if told else {}, now)
    return next((one for one in found if one.subject == subject and one.news and not one.eases), None)


def _summarised(
    change: Change,
    told: CycloneMemo | None,
    ships: Mapping[Place, str],
    own_news: Change | None,
    own: Change | None,
    *,
    is_due: bool,
) -> Change:
    """The change as the office gets it, or only a note if it can wait.

    `own_news` is what the office's own places would be told by themselves, and `own` is how they lie now. `is_due`
    says whether the ordinary rule found any news.
    """
    news, memo = change.news, change.memo
    assert isinstance(news, CycloneNews)
    assert isinstance(memo, CycloneMemo)
    summary = _summary(news, memo, told, ships)
    is_urgent = bool(summary.entered or summary.threatened)
    if told and not (is_urgent or summary.developments or own_news or change.reason is Reason.ROUTINE):
        if not is_due or memo.sent - told.told_at < GATHERED_FOR:
            # The memo keeps what was last told, so the next message has all that has changed since then. Only ships
            # that have left the winds are dropped from it, so that one which enters them again is named again.
            zones = frozenset(mark for mark in told.zones if mark in memo.zones or mark[0] == Zone.STORM_WARNING)
            noted = replace(told, sent=memo.sent, zones=zones)
            return Change.noted(change.subject, noted)
        change = replace(change, verb=Verb.REVISED, reason=None, hushed=True, silent=True)
    elif is_urgent:
        change = replace(change, hushed=False)
    elif told and (own_news is None or own_news.hushed):
        change = replace(change, hushed=all(one.kind is not DevelopmentKind.STRONGER for one in summary.developments))
    of_its_places = own_news or own
    source = of_its_places.news if of_its_places else CycloneNews(news.name)
    assert isinstance(source, CycloneNews)
    news = replace(news, sightings=source.sightings, developments=source.developments, spared=source.spared)
    return replace(change, news=FleetCycloneNews(**vars(news), fleet=summary))


def _summary(
    news: CycloneNews, memo: CycloneMemo, told: CycloneMemo | None, ships: Mapping[Place, str]
) -> FleetSummary:
    by_key = {place.key: place for place in ships}
    now, before = _gravest_zones(memo, by_key), _gravest_zones(told, by_key) if told else {}
    for key, place in by_key.items():  # A plan that follows its ship's own position into the winds is no news.
        is_in_the_winds = now.get(key) in (Zone.STORM, Zone.GALE)
        if place.course and is_in_the_winds and before.get(Place(label=place.label).key) is now[key]:
            before[key] = now[key]
    in_storm = _named(by_key[key] for key, zone in now.items() if zone is Zone.STORM and before.get(key) is not zone)
    were_in_winds = {key for key, zone in before.items() if zone is not Zone.STORM_WARNING}
    in_gale = _named(by_key[key] for key, zone in now.items() if zone is Zone.GALE and key not in were_in_winds)
    soon, told_soon = _within_48_hours(memo, by_key), _within_48_hours(told, by_key) if told else {}
    threatened = {
        key: by
        for key, by in sorted(soon.items(), key=lambda pair: pair[1])
        if now.get(key) is not Zone.STORM and (key not in told_soon or told_soon[key] - by >= cyclones.SOONER_BY)
    }
    # A ship may have both a position and a plan. `now` has the gravest zones first, so in reverse those are kept.
    counts = Counter({by_key[key].label: zone for key, zone in reversed(now.items())}.values())
    shown = {place.shown for place in ships}
    sightings = [one for one in news.sightings if one.place in shown]
    return FleetSummary(
        counts=tuple((zone, counts[zone]) for zone in (Zone.STORM, Zone.GALE, Zone.STORM_WARNING) if counts[zone]),
        nearest=min(sightings, key=lambda one: one.now.miles, default=None),
        entered=tuple((zone, its) for zone, its in ((Zone.STORM, in_storm), (Zone.GALE, in_gale)) if its),
        threatened=_named(by_key[key] for key in threatened),
        first_by=min(threatened.values(), default=None),
        developments=tuple(one for one in news.developments if one.kind in _OF_THE_CYCLONE_ITSELF),
    )


def _named(places: Iterable[Place]) -> tuple[Where, ...]:
    """Returns each ship's name once. A ship that is there only by its route or its plan is marked as on its route."""
    each = list(places)
    really = {place.label for place in each if place.position}
    named = (one.label if one.label in really else phrase("row_on_route.ship", ship=one.label) for one in each)
    return tuple(dict.fromkeys(named))


def _gravest_zones(memo: CycloneMemo, keys: Collection[str]) -> dict[str, Zone]:
    """Returns the gravest zone that each of these places is in.

    Wind that blows now counts before a forecast, so the gale area ranks above the storm-warning area.
    """
    found: dict[str, Zone] = {}
    for zone in (Zone.STORM, Zone.GALE, Zone.STORM_WARNING):
        for key in keys:
            is_a_route = key.startswith(f"{ROUTE}:")  # Wind somewhere on a ship's route does not put the ship in it.
            if (zone.value, key) in memo.zones and (zone is Zone.STORM_WARNING or not is_a_route):
                found.setdefault(key, zone)
    return found


def _within_48_hours(memo: CycloneMemo, keys: Collection[str]) -> dict[str, datetime]:
    """By when JMA's storm-warning area covers each of these places, for those that it covers within 48 hours."""
    soon = (one for one in memo.passages if one.by - memo.analysed <= CYCLONE_WITHIN)
    return {one.place: one.by for one in soon if one.place in keys}
