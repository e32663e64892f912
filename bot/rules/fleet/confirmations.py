"""Asks a ship that has an office to confirm that it has read a grave alert, and reminds it until it does."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta

from bot.rules.changes import GRAVITY_OF_NOTICE, Change, Reason, Verb, WarningNews
from bot.rules.cyclones import rule as cyclones
from bot.rules.cyclones.news import CycloneMemo, CycloneNews, Zone
from bot.rules.fleet.news import CONFIRMATION, ConfirmationMemo, ConfirmationNews
from bot.rules.released.checksums import released_checksum
from bot.rules.rule import Heard, Rule
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.standing import still_in_force
from bot.rules.told import WARNING_TOPICS, Beliefs, Memo, Memos, Subject, Topic, WarningMemo
from bot.sea.warnings import Kind
from bot.subscriptions.subscription import Interests, Reporting

MOST_REMINDERS = 3
CYCLONE_WITHIN = timedelta(hours=48)
KEPT_WHEN_DROPPED = timedelta(minutes=10)


def must_confirm(alert: Change, reporting: Reporting) -> bool:
    return reporting.confirm is not None and _gravity_to_confirm(alert) >= reporting.confirm.gravity


def _gravity_to_confirm(alert: Change) -> int:
    """Returns the gravity to compare with the `confirm` setting, which names a wind class. 0 means never to confirm."""
    news = alert.news
    if alert.subject.topic not in WARNING_TOPICS:
        return 0
    if isinstance(news, WarningNews) and news.hazard.kind is Kind.ICING:
        return 0  # It is listed above a near gale, but it is not a stronger wind.
    if not isinstance(news, CycloneNews) or alert.eases or alert.issue is None:
        return alert.gravity
    zones = {one.zone for one in news.sightings}
    if Zone.STORM in zones:
        return Kind.TYPHOON.gravity
    if any(one.passage.by and one.passage.by - alert.issue.issued <= CYCLONE_WITHIN for one in news.sightings):
        return Kind.STORM.gravity
    return Kind.GALE.gravity if Zone.GALE in zones else 0


def next_reminder(interests: Interests, asked: ConfirmationMemo) -> datetime | None:
    asking = _asking(interests)
    if not asking or asked.confirmed_at or asked.reminders >= MOST_REMINDERS:
        return None
    return asked.told_at + min(reporting.within for reporting in asking)


def next_due(interests: Interests, asked: ConfirmationMemo) -> datetime | None:
    """Returns when this request next needs attention if nothing else happens: for a reminder, or to be forgotten."""
    return asked.dropped_at + KEPT_WHEN_DROPPED if asked.dropped_at else next_reminder(interests, asked)


def still_confirmed(before: Beliefs, after: Beliefs) -> Beliefs:
    """Returns `after` with the crew's confirmation kept.

    A reminder may be on its way when the crew confirms, and the memo that the reminder stores must not undo the
    confirmation.
    """
    given = before[0] if before else None
    if not isinstance(given, ConfirmationMemo) or given.confirmed_at is None:
        return after

    def kept(memo: Memo | None) -> Memo | None:
        if isinstance(memo, ConfirmationMemo) and memo.token == given.token:
            return replace(given, subjects=memo.subjects, dropped_at=memo.dropped_at)
        return memo

    return tuple(dict.fromkeys(map(kept, after)))


def _asking(interests: Interests) -> list[Reporting]:
    return [reporting for reporting in interests.reporting if reporting.confirm]


def _reminder(scope: Scope, situation: Situation, heard: Memos[ConfirmationMemo], now: datetime) -> Iterator[Change]:
    asked = heard.get(CONFIRMATION)
    due = asked and next_reminder(scope.interests, asked)
    if asked and due and now >= due:
        memo = replace(asked, told_at=now, reminders=asked.reminders + 1)
        news = ConfirmationNews(memo, _asking(scope.interests)[0].office)
        yield Change(Verb.REVISED, CONFIRMATION, news, memo, max(asked.gravity, Kind.STORM.gravity))


def _ask(scope: Scope, situation: Situation, heard: Heard, changes: list[Change], now: datetime) -> list[Change]:
    """Adds a request to confirm when a grave warning is issued or raised.

    The request is dropped once none of the warnings that it was about is grave any more.
    """
    asking, asked = _asking(scope.interests), heard[Topic.CONFIRMATION].get(CONFIRMATION)
    if not asking and not asked:
        return changes
    others = [change for change in changes if change.subject != CONFIRMATION]
    still_grave = _still_grave(asked, asking, heard, others) if asked else ()
    grave = [
        change
        for change in others
        if change.news
        and (change.verb in (Verb.ISSUED, Verb.RAISED) or (not change.eases and change.subject not in still_grave))
        and any(must_confirm(change, one) for one in asking)
    ]
    if asked and asked.confirmed_at and _is_kept_while_dropped(asked, scope.interests, grave, now):
        return [*others, *_noted(asked, replace(asked, dropped_at=asked.dropped_at or now))]
    if asked and grave and all(one.issue and (one.subject, one.issue.sent) in asked.excused for one in grave):
        return others
    if unasked := grave or _never_asked(scope, situation, heard, others, still_grave, now):
        waiting = asked and not asked.confirmed_at
        unconfirmed = _standing(scope, situation, set(still_grave), now) if waiting else []
        memo = _to_confirm(unasked, unconfirmed, asked, still_grave, now)
        if asked and asked.token == memo.token and asked.confirmed_at:  # This repeats an alert that did arrive.
            return [*others, *_noted(asked, replace(asked, subjects=memo.subjects))]
        news = ConfirmationNews(memo, asking[0].office, alone=not grave)
        gravity = memo.gravity if news.alone else GRAVITY_OF_NOTICE + 1
        return [*others, Change(Verb.ISSUED, CONFIRMATION, news, memo, gravity)]
    if asked and not still_grave:
        return [*others, Change.forgotten(CONFIRMATION)]
    if asked is None:
        return changes
    kept = replace(asked, subjects=still_grave, dropped_at=None)
    return [*others, *(list(_reminder(scope, situation, {CONFIRMATION: kept}, now)) or _noted(asked, kept))]


def _noted(asked: ConfirmationMemo, memo: ConfirmationMemo) -> list[Change]:
    """The change, if any, that updates the memo without a message."""
    return [] if memo == asked else [Change.noted(CONFIRMATION, memo)]


def _is_kept_while_dropped(asked: ConfirmationMemo, interests: Interests, grave: list[Change], now: datetime) -> bool:
    """Whether to keep a confirmation although its ship has left the file, or has only just come back.

    A half-saved file can drop a ship for a moment. When it returns, it is told its warnings again, and need not confirm
    those that it already had.
    """
    if asked.dropped_at and now - asked.dropped_at >= KEPT_WHEN_DROPPED:
        return False
    if not interests.reporting:
        return True
    told_again = all(one.subject in asked.subjects and one.gravity <= asked.gravity for one in grave)
    return asked.dropped_at is not None and bool(grave) and told_again


def _never_asked(
    scope: Scope,
    situation: Situation,
    heard: Heard,
    changes: list[Change],
    still_grave: tuple[Subject, ...],
    now: datetime,
) -> list[Change]:
    """Grave warnings that the ship was told without being asked to confirm them.

    It may have had no office then, or only part of the alert arrived, or a cyclone was still more than 48 hours off.
    """
    asking = _asking(scope.interests)
    if not asking:
        return []
    least = min(one.confirm.gravity for one in asking if one.confirm)
    settled = {*still_grave, *(change.subject for change in changes if change.eases)}
    candidates = {
        subject
        for topic in WARNING_TOPICS
        for subject, memo in heard[topic].items()
        if subject not in settled and _may_be_grave(memo, least)
    }
    return [one for one in _standing(scope, situation, candidates, now) if _gravity_to_confirm(one) >= least]


def _may_be_grave(memo: Memo, least: int) -> bool:
    """Whether a memo could be of a grave warning. This quick test spares most ships the search for what is in force."""
    if isinstance(memo, CycloneMemo):
        return bool(memo.zones)
    return not isinstance(memo, WarningMemo) or memo.hazard.kind.gravity >= least


def _standing(scope: Scope, situation: Situation, subjects: set[Subject], now: datetime) -> list[Change]:
    """Those of these warnings and cyclones that are known to stand now."""
    topics, found = {subject.topic for subject in subjects}, list[Change]()
    if Topic.CYCLONE in topics:
        found += cyclones.changes(scope, situation, {}, now)
    if topics - {Topic.CYCLONE}:
        found += still_in_force(scope, situation, {}, now)
    return [one for one in found if one.subject in subjects and one.reason is not Reason.UNKNOWN]


def _still_grave(
    asked: ConfirmationMemo, asking: list[Reporting], heard: Heard, changes: list[Change]
) -> tuple[Subject, ...]:
    """Returns the warnings of a request that the ship still has, less any lowered below what it must confirm."""
    eased = {one.subject for one in changes if one.eases and not any(must_confirm(one, its) for its in asking)}
    return tuple(one for one in asked.subjects if asking and one in heard[one.topic] and one not in eased)


def _to_confirm(
    new: list[Change],
    unconfirmed: list[Change],
    asked: ConfirmationMemo | None,
    still_grave: tuple[Subject, ...],
    now: datetime,
) -> ConfirmationMemo:
    """Returns one request for the new alerts and any earlier `unconfirmed` ones. It is named for the gravest."""
    gravest = max((*new, *unconfirmed), key=lambda change: change.gravity)
    memo = ConfirmationMemo(
        token=_token(new),
        subjects=tuple(dict.fromkeys((*still_grave, *(change.subject for change in new)))),
        what=gravest.what,
        gravity=gravest.gravity,
        issued=gravest.issue.issued if gravest.issue else now,
        told_at=now,
    )
    if asked is None or asked.confirmed_at or not still_grave:
        return memo
    gravest_before = min(asked.gravity, max((one.gravity for one in unconfirmed), default=0))
    # A cyclone is also "raised" when it strengthens or its gale area arrives, so there only the gravity counts.
    raised = any(one.verb is Verb.RAISED and one.subject.topic is not Topic.CYCLONE for one in new)
    is_graver = raised or any(one.gravity > gravest_before for one in new)
    return replace(memo, waiting_since=asked.waiting_since, is_graver=is_graver, graver_since=asked.graver_since)


def _token(alerts: list[Change]) -> str:
    """What identifies a request in its button. The same alerts always get the same token.

    It is worked out as the last release did. If that release sent an alert and never learnt whether it arrived, this
    one sends it again, and the button under either copy must confirm it.
    """
    identities = sorted((*one.subject, one.gravity, str(one.issue and one.issue.sent)) for one in alerts)
    return f"{released_checksum(identities):08x}"


RULE = Rule(Topic.CONFIRMATION, ConfirmationMemo, _reminder, follow_up=_ask)
