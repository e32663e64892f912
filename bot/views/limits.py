"""How JMA's forecast for the coming day stands against a chat's own limits."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from bot.rules.changes import Where
from bot.rules.limits import passes, strictest_limits, worst_of
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.sea.forecasts import Period
from bot.sea.geography.areas import AREAS
from bot.sea.outlook import Step
from bot.subscriptions.subscription import Limit

_DAY = timedelta(hours=24)


@dataclass(frozen=True)
class PeriodCheck:
    end: datetime
    worst: Step | None  # JMA's worst figure in the period, in any part of the area. None if it gives none.
    is_passed: bool | None  # None: unknown, since JMA gives no figure or the bot could not read all of them.


@dataclass(frozen=True)
class LimitCheck:
    place: Where
    limit: Limit
    issued: datetime
    # JMA's periods that cover some of the next 24 hours or, on a voyage, some of the ship's time in the area.
    periods: tuple[PeriodCheck, ...]


def limit_checks(scope: Scope, situation: Situation, now: datetime) -> Iterator[LimitCheck]:
    """Yields how the forecast stands against each of the chat's limits.

    A limit whose area has no forecast for the coming day is left out. `PlaceView` names such places separately.
    """
    for subject, limit in strictest_limits(scope).items():
        if said := situation.picture.forecast_for(subject.place):
            times = scope.routes.times.get(subject.place) if scope.routes else None
            ahead = (one for one in said.what.periods if one.end > now)
            wanted = (one for one in ahead if (one.overlaps(times) if times else one.start < now + _DAY))
            if periods := tuple(_check(limit, period) for period in wanted):
                yield LimitCheck(scope.called(AREAS[subject.place]), limit, said.issue.issued, periods)


def _check(limit: Limit, period: Period) -> PeriodCheck:
    outlooks = [outlook for outlook in period.outlooks if outlook.element is limit.element]
    stated = (one for outlook in outlooks for step in outlook.steps for one in (step, step.locally))
    steps = [step for step in stated if step and step.measure]
    if passing := [step for step in steps if passes(step, limit)]:
        return PeriodCheck(period.end, worst_of(limit.element, passing), True)
    is_known = bool(steps) and all(outlook.steps for outlook in outlooks)
    return PeriodCheck(period.end, worst_of(limit.element, steps), False if is_known else None)
