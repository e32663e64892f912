"""Compares what concerns a chat with what the chat was last told, and returns the difference."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Any

from bot.rules import briefings, faults, position_requests, recap, trouble_notices, unknowns
from bot.rules.changes import Change, Reason, Verb
from bot.rules.content import CONTENT_RULES
from bot.rules.fleet import confirmations, crew_notices, office_notice, positions, rows, ways
from bot.rules.rule import Heard, Rule
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import Memos, NoticeMemo, Subject, Told, Topic
from bot.sea.bulletin import Product


def _voyage_events(scope: Scope, situation: Situation, told: Memos[NoticeMemo], now: datetime) -> Iterable[Change]:
    """Runs the rule for a voyage's own events, which is imported only once a chat has a route."""
    if not scope.routes and not told:
        return ()
    from bot.rules.voyages import events

    return events.changes(scope, situation, told, now)


def _is_dropped_while_ahead(change: Change, heard: Heard) -> bool:
    """Whether it ends something that was told as ahead, because the route has been changed or removed."""
    if change.verb is not Verb.UNWATCHED or change.reason is not Reason.LEFT:
        return False
    return getattr(heard[change.subject.topic].get(change.subject), "ahead", False)


def _entering(scope: Scope, situation: Situation, heard: Heard, changes: list[Change], now: datetime) -> list[Change]:
    """Marks the endings of what was told as ahead, and tells again whatever of it the ship has now entered."""
    changes = [replace(one, ahead=True) if _is_dropped_while_ahead(one, heard) else one for one in changes]
    if not scope.routes:
        return changes
    from bot.rules.voyages.entering import with_entering

    return with_entering(scope, situation, heard, changes, now)


RULES = (
    *CONTENT_RULES,
    Rule(Topic.VOYAGE, NoticeMemo, _voyage_events, follow_up=_entering),
    unknowns.RULE,
    trouble_notices.RULE,
    position_requests.RULE,
    briefings.RULE,
    recap.RULE,
    office_notice.RULE,
    confirmations.RULE,
    crew_notices.RULE,
    ways.RULE,
    ways.FALLBACK_RULE,
    positions.RULE,
    rows.RULE,
    faults.RULE,
)

Filter = Callable[[Change], bool]

_WHOLE_STATEMENTS = (Product.REGIONAL_WARNINGS, Product.REGIONAL_FORECAST, Product.HIGH_SEAS)


def decide(scope: Scope, situation: Situation, told: Told, now: datetime, only: Filter | None = None) -> list[Change]:
    """Returns what to tell a chat, gravest first. With `only`, that is just the changes which pass it.

    If a send's outcome is unknown, the chat may believe either of several things. The rules are then run against each,
    and news against any of them counts.
    """
    found: dict[Subject, Change] = {}
    for place in range(max(map(len, told.values()), default=1)):
        heard: dict[Topic, dict[Subject, Any]] = defaultdict(dict)
        for subject, beliefs in told.items():
            if memo := beliefs[min(place, len(beliefs) - 1)]:
                heard[subject.topic][subject] = memo
        for change in _changes(scope, situation, heard, now, only):
            if change.subject not in found or found[change.subject].news is None:
                found[change.subject] = change
    return sorted(found.values(), key=_gravest_first)


def _premature(change: Change, situation: Situation) -> bool:
    """Whether a lifting or a lowering must wait for a newer bulletin that we have not read, which may reverse it."""
    issue = change.issue
    if change.verb not in (Verb.LOWERED, Verb.LIFTED) or issue is None or issue.product not in _WHOLE_STATEMENTS:
        return False
    place = None if issue.product is Product.HIGH_SEAS else change.subject.place
    return situation.awaits(issue.product, issue.sent, place)


def _gravest_first(change: Change) -> tuple[object, ...]:
    return -change.gravity, -(change.news.weight if change.news else 0), change.subject


def _changes(scope: Scope, situation: Situation, heard: Heard, now: datetime, only: Filter | None) -> list[Change]:
    found: list[Change] = []
    for rule in RULES:
        found += faults.contained(rule, partial(rule.changes, scope, situation, heard[rule.topic], now), now)
    changes = scope.in_its_names(change for change in filter(only, found) if not _premature(change, situation))
    for rule in RULES:
        if rule.follow_up:
            follow_up = partial(rule.follow_up, scope, situation, heard, changes, now)
            changes = faults.contained(rule, follow_up, now, keeping=changes)
    if only:  # The follow-ups saw only what passed, but may have added other subjects.
        changes = list(filter(only, changes))
    if scope.routes and scope.routes.awaits_a_line:
        # Until its line is found, nothing that the chat was told of its route may be ended or forgotten.
        changes = [change for change in changes if change.news and not change.eases]
    return list(faults.with_faults_told_once(changes, heard[Topic.FAULT]))
