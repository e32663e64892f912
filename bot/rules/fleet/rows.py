"""Tells an office which of its ships are under each warning.

The warnings themselves come from the ordinary rules, since an office watches what its ships watch. This rule adds a
row for each ship, which the office's message lists under that warning's heading.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime

from bot.rules.changes import GRAVITY_OF_ENDING, Change, Reason, Verb, WarningNews
from bot.rules.cyclones import rule as cyclones
from bot.rules.fleet.confirmations import must_confirm
from bot.rules.fleet.cyclones import for_many_ships
from bot.rules.fleet.news import Crew, FleetMemo, FleetNews, RowState
from bot.rules.fleet.ships import WatchedPlace, crew_of, in_batches, places_of, scope_of
from bot.rules.rule import Heard, Rule
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.standing import still_in_force
from bot.rules.told import WARNING_TOPICS, Memos, Subject, Topic
from bot.sea.geography.areas import SeaArea
from bot.sea.warnings import Kind
from bot.sea.words import phrase
from bot.subscriptions.settings.table import WARNINGS
from bot.subscriptions.subscription import Ship


@dataclass(frozen=True)
class _OfficeWarnings:
    """The warnings over all of an office's waters, as the office will know them after this message."""

    spoken: Mapping[Subject, Change]  # what this message tells, endings included
    standing: Mapping[Subject, Change]  # what is in force
    at_place: Mapping[WatchedPlace, list[Subject]]  # what is in force, and what the office has yet to hear the end of
    eased_at: Mapping[WatchedPlace, list[Change]]  # what this message lowers or ends

    @classmethod
    def of(
        cls, scope: Scope, situation: Situation, heard: Heard, changes: list[Change], now: datetime
    ) -> "_OfficeWarnings":
        spoken = {one.subject: one for one in changes if one.news and one.subject.topic in WARNING_TOPICS}
        believed = {subject: (memo,) for topic in WARNING_TOPICS for subject, memo in heard[topic].items()}
        in_force = still_in_force(scope, situation, believed, now)
        latest = {one.subject: one for one in in_force if one.subject in believed} | spoken
        standing = {subject: one for subject, one in latest.items() if one.verb not in (Verb.LIFTED, Verb.UNWATCHED)}
        at_place: dict[WatchedPlace, list[Subject]] = {}
        for subject in (*standing, *(one for one in believed if one not in latest)):
            at_place.setdefault((subject.topic, subject.place), []).append(subject)
        eased_at: dict[WatchedPlace, list[Change]] = {}
        for subject, change in spoken.items():
            if change.eases:
                eased_at.setdefault((subject.topic, subject.place), []).append(change)
        return cls(spoken, standing, at_place, eased_at)


def _with_ships(scope: Scope, situation: Situation, heard: Heard, changes: list[Change], now: datetime) -> list[Change]:
    if not scope.interests.ships and not heard[Topic.FLEET]:
        return changes
    changes = for_many_ships(scope, situation, heard, changes, now)
    warnings = _OfficeWarnings.of(scope, situation, heard, changes, now)
    told: dict[str, dict[Subject, FleetMemo]] = {}
    for subject, memo in sorted(heard[Topic.FLEET].items()):
        told.setdefault(subject.place, {})[warning_of(subject)] = memo
    cyclone_told = any(about.topic is Topic.CYCLONE for about in warnings.standing.keys() & warnings.spoken.keys())
    rows: list[Change] = []
    for ship in scope.interests.ships:
        if not ship.watches:
            continue
        own, crew = scope_of(ship.watches, situation.atlas), crew_of(ship, scope.crews, situation.atlas)
        rows += _rows_of(ship, crew, own, told.pop(ship.name, {}), warnings)
        if cyclone_told:
            rows += _cyclone_rows(ship, crew, cyclones.changes(own, situation, {}, now), warnings)
    # These ships are no longer followed. They may well be under their warnings still, and get a notice of their own.
    rows += (Change.forgotten(row_subject(name, about)) for name, its in told.items() for about in its)
    return [*changes, *in_batches(rows)]


def _rows_of(ship: Ship, crew: Crew, own: Scope, told: Memos[FleetMemo], warnings: _OfficeWarnings) -> list[Change]:
    """Returns one ship's rows. A ship is never listed under good news while it has a graver warning of that kind."""
    places = list(places_of(own))
    here = (about for place in places for about in warnings.at_place.get(place, ()))
    staying = [about for about in here if about in told or _wants(ship, warnings.standing.get(about))]
    under = [_for_this_ship(warnings.standing[about], own) for about in staying if about in warnings.standing]
    rows = {one.subject: _row(ship, crew, one) for one in under if one.subject in warnings.spoken}
    rows |= {one.subject: _row(ship, crew, one) for one in under if _is_new_to_it(one, told.get(one.subject))}

    def lead_with(graver: Change) -> None:
        # This is not a new alert, so the ship's confirmation holds even if JMA has reissued the warning since.
        rows.setdefault(graver.subject, _still_under(_row(ship, crew, replace(graver, verb=Verb.REVISED))))

    for eased in (one for place in places for one in warnings.eased_at.get(place, ())):
        graver = _gravest_of_its_kind(eased.subject, under)
        if graver and graver.gravity > eased.gravity:
            lead_with(graver)
            if eased.subject in rows:  # it was lowered, and the ship is listed under the graver one instead
                rows[eased.subject] = replace(rows[eased.subject], news=None)
    for about, memo in told.items():
        if about in staying:
            continue
        other = _gravest_of_its_kind(about, under)
        is_passed = own.routes is not None and about.place in own.routes.astern
        # The office need not hear that a ship has gone from one warning into another as grave.
        is_no_better = other and other.gravity >= memo.gravity and (memo.ahead or not other.ahead)
        if other and (not is_passed if about in warnings.spoken else is_no_better):
            rows[about] = Change.forgotten(row_subject(ship.name, about))
            continue
        if other:
            lead_with(other)
        # A high-seas subject is the ship's position. If the warning is gone from there, the ship may only have sailed
        # out of it.
        has_ended = (about.topic, about.place) in places and about.topic is not Topic.HIGH_SEAS
        if is_passed and not (about in warnings.spoken and warnings.spoken[about].verb is Verb.LIFTED):
            state = RowState.PASSED
        else:
            state = RowState.ENDED if has_ended else RowState.LEFT
        rows[about] = _no_longer(ship, about, memo, state)
    return list(rows.values())


def _for_this_ship(warning: Change, own: Scope) -> Change:
    """Returns the warning, marked as ahead or not for this one ship.

    An area may be ahead of one ship and over another. A route on the high seas is one ship's, so it is marked already.
    """
    if warning.subject.topic is Topic.HIGH_SEAS:
        return warning
    is_ahead = own.routes is not None and warning.subject.place in own.routes.ahead
    return warning if is_ahead == warning.ahead else replace(warning, ahead=is_ahead)


def _is_new_to_it(warning: Change, told: FleetMemo | None) -> bool:
    """Whether the office has yet to hear of this ship under this warning, or heard only that it lay ahead."""
    return told is None or (told.ahead and not warning.ahead)


def _cyclone_rows(ship: Ship, crew: Crew, own: Iterator[Change], warnings: _OfficeWarnings) -> Iterator[Change]:
    """Yields a row for each cyclone that this ship must confirm.

    Other ships need none, since the cyclone's own section already says where each ship is in it.
    """
    for cyclone in own:
        spoken = warnings.spoken.get(cyclone.subject)
        if spoken and must_confirm(cyclone, ship.reporting):
            row = _row(ship, crew, replace(cyclone, verb=spoken.verb, ahead=False))
            yield replace(row, memo=None, hushed=spoken.hushed, silent=spoken.silent)


def _gravest_of_its_kind(about: Subject, under: list[Change]) -> Change | None:
    alike = (one for one in under if one.subject != about and _kind_of(one.subject) == _kind_of(about))
    return max(alike, key=lambda one: one.gravity, default=None)


def _kind_of(about: Subject) -> tuple[Topic, str]:
    """Returns a key that warnings of one kind share, such as wind in a regional and in a high-seas bulletin."""
    return Topic.WARNING if about.topic is Topic.HIGH_SEAS else about.topic, about.tag


def _wants(ship: Ship, warning: Change | None) -> bool:
    if warning is None:
        return False
    if not isinstance(warning.news, WarningNews) or warning.news.hazard.kind is Kind.OTHER:
        return True
    return any(warning.news.hazard.kind in watch.settings[WARNINGS] for watch in ship.watches)


def row_subject(ship: str, about: Subject) -> Subject:
    """Returns the subject of the office's memo that this ship is under the warning `about`."""
    return Subject(Topic.FLEET, ship, "|".join(about))


def warning_of(row: Subject) -> Subject:
    """Returns the subject of the warning that a row is listed under. It undoes `row_subject`."""
    topic, _, rest = row.tag.partition("|")
    place, _, tag = rest.rpartition("|")
    return Subject(Topic(topic), place, tag)


def _row(ship: Ship, crew: Crew, warning: Change) -> Change:
    is_new = warning.verb in (Verb.ISSUED, Verb.RAISED)
    if not is_new:
        crew = replace(crew, behind=False)  # this message asks nothing new of the crew
    confirmed_at = crew.confirmed_at if crew.asked and crew.asked.covers(warning.subject, ship.name) else None
    if confirmed_at and is_new and warning.issue and confirmed_at < warning.issue.sent:
        confirmed_at = None  # that confirmation was of an earlier alert
    area = warning.place if isinstance(warning.place, SeaArea) and warning.subject.topic is not Topic.TSUNAMI else None
    area = area and SeaArea(area.code, area.name)
    called = (warning.news and warning.news.label) or phrase(f"grave.{warning.what}")
    asked = must_confirm(warning, ship.reporting)
    news = FleetNews(ship.name, ship.chat, warning.subject, called, area, asked, confirmed_at, ahead=warning.ahead)
    memo = FleetMemo(warning.what, warning.gravity, area, warning.ahead)
    reason = Reason.ROUTINE if warning.reason is Reason.ROUTINE else None
    subject = row_subject(ship.name, warning.subject)
    return Change(Verb.ISSUED, subject, news, memo, warning.gravity, reason, issue=warning.issue, hushed=warning.hushed)


def _still_under(row: Change) -> Change:
    """Turns a row into a reminder that goes beside good news. Nothing has got worse, so it pings nobody."""
    assert isinstance(row.news, FleetNews)
    return replace(row, verb=Verb.REVISED, news=replace(row.news, state=RowState.STILL_UNDER), issue=None, hushed=True)


def _no_longer(ship: Ship, about: Subject, told: FleetMemo, state: RowState) -> Change:
    called, is_ahead = phrase(f"grave.{told.what}"), told.ahead and state is RowState.LEFT
    news = FleetNews(ship.name, ship.chat, about, called, told.area, state=state, ahead=is_ahead)
    return Change(Verb.UNWATCHED, row_subject(ship.name, about), news, None, GRAVITY_OF_ENDING)


RULE = Rule(Topic.FLEET, FleetMemo, follow_up=_with_ships)
