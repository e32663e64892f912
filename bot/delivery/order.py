"""Which chat's alert goes first, when a rate limit cannot serve them all at once."""

from math import inf

from bot.engine.planned import PlannedMessage
from bot.rules.fleet.news import ConfirmationNews
from bot.rules.tsunami.news import LEAST_ALERT_GRAVITY, TsunamiMemo


def gravity_in_line(planned: PlannedMessage) -> int:
    """Returns the gravity by which a message is queued.

    A reminder to confirm a tsunami alert is ranked down, so that it goes after every chat's tsunami alert itself.
    """
    if planned.changes and all(isinstance(change.news, ConfirmationNews) for change in planned.changes):
        return min(planned.gravity, LEAST_ALERT_GRAVITY - 1)
    return planned.gravity


def needed_by(planned: PlannedMessage) -> float:
    """When the tsunami reaches the first of the message's coasts of the gravest class. It orders equal gravities."""
    if planned.gravity < LEAST_ALERT_GRAVITY:
        return inf
    gravest = (change.memo for change in planned.changes if change.gravity == planned.gravity)
    return min((memo.arrives_at for memo in gravest if isinstance(memo, TsunamiMemo)), default=-inf)
