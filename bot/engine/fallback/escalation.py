"""Which of a chat's alerts have not got through, and whether it is time for its fallback to have them."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from bot.rules.changes import Change, Reason
from bot.rules.fleet.confirmations import must_confirm
from bot.rules.fleet.news import FallbackMemo, WayState
from bot.rules.fleet.rows import warning_of
from bot.rules.told import WARNING_TOPICS, Subject, Topic
from bot.sea.warnings import Kind
from bot.subscriptions.subscription import Interests

# A send that hangs is not known to have failed until its timeout, which is too long for a tsunami alert to wait.
TSUNAMI_WAITS = timedelta(seconds=5)

# An office must also hear that a ship is under a warning, is silent, or cannot be reached.
_ALERT_TOPICS = (*WARNING_TOPICS, Topic.FLEET, Topic.CREW, Topic.WAYS)


def is_grave(change: Change, interests: Interests) -> bool:
    """Whether it tells of something that sounds in quiet hours, or that this crew has to confirm."""
    if change.news is None or change.eases or change.subject.topic not in _ALERT_TOPICS:
        return False
    return change.gravity >= Kind.OTHER.gravity or any(must_confirm(change, one) for one in interests.reporting)


def grave_news(changes: Iterable[Change], interests: Interests) -> set[Subject]:
    """The subjects of the changes that are grave and are bad news. A ship's row counts as the warning above it."""
    return {
        warning_of(one.subject) if one.subject.topic is Topic.FLEET else one.subject
        for one in changes
        if is_grave(one, interests) and not one.hushed and one.reason is not Reason.ROUTINE
    }


@dataclass(frozen=True)
class Shortfall:
    """The alerts that have not got through by the main way."""

    undelivered: Collection[Subject] = ()
    unconfirmed: Collection[Subject] = ()
    bounced: Collection[Subject] = ()
    tsunami_failed: bool = False  # A try at a tsunami alert has just failed, or ended with no answer.

    def wait_for(self, subject: Subject, after: timedelta) -> timedelta:
        """Returns how long this alert waits for the main way. `after` is the chat's `fallback_after`."""
        if subject in self.bounced:  # Mail that has come back is not tried again for an hour.
            return timedelta(0)
        if subject.topic is Topic.TSUNAMI and subject in self.undelivered:
            return timedelta(0) if self.tsunami_failed else min(after, TSUNAMI_WAITS)
        return after

    @property
    def state(self) -> WayState:
        if self.undelivered or self.bounced:
            return WayState.UNDELIVERED
        return WayState.UNCONFIRMED if self.unconfirmed else WayState.SENT


def reviewed(
    memo: FallbackMemo, shortfall: Shortfall, after: timedelta, now: datetime
) -> tuple[FallbackMemo, datetime | None]:
    """Returns the memo with its waits brought up to date, and the time when the fallback is due, if that is to come.

    Each alert's wait runs from when it was first planned, through any raising and any late delivery. Once one is
    overdue the main way is known to be failing, so every alert that is waiting goes, until none is left.
    """
    before = dict(memo.waiting)
    subjects = sorted({*shortfall.undelivered, *shortfall.unconfirmed, *shortfall.bounced})
    waiting = tuple((subject, min(before.get(subject, now), now)) for subject in subjects)
    due = min((since + shortfall.wait_for(subject, after) for subject, since in waiting), default=None)
    goes_on = memo.cause is not None and not before.keys().isdisjoint(subjects)
    if due is None or (due > now and not goes_on):
        return replace(memo, waiting=waiting, cause=None), due
    if goes_on:
        return replace(memo, waiting=waiting), None
    return replace(memo, waiting=waiting, cause=shortfall.state, began=now), None
