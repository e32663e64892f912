"""News of JMA's forecast passing a chat's own limits."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from math import inf, log2

from bot.rules.changes import GRAVITY_OF_ENDING, GRAVITY_OF_LIMIT, Change, LimitNews, Reason, Unknown, Verb
from bot.rules.checksums import stored_text
from bot.rules.rule import Rule
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import LimitMemo, Memos, Subject, Topic
from bot.sea.bulletin import Issued, Product
from bot.sea.forecasts import AreaForecast
from bot.sea.geography.areas import AREAS
from bot.sea.measures import Unit, convert
from bot.sea.outlook import Bound, Element, Step, steps_by_sub_area
from bot.subscriptions.settings.table import BRIEFING
from bot.subscriptions.subscription import Limit

_BASE_UNITS = {Element.WIND: Unit.KNOTS, Element.WAVES: Unit.METRES, Element.VISIBILITY: Unit.MILES}
_WORSE_BY = {Element.WIND: 5, Element.WAVES: 1}  # visibility is materially worse when it halves
_WHOLE_AREA = ""


def changes(scope: Scope, situation: Situation, heard: Memos[LimitMemo], _: datetime) -> Iterator[Change]:
    strictest = strictest_limits(scope)
    for subject, limit in strictest.items():
        said = situation.picture.forecast_for(subject.place)
        if said and (change := _judge_on_its_days(scope, subject, limit, said, heard.get(subject))):
            yield change
    for subject in heard.keys() - strictest.keys():
        news = LimitNews(heard[subject].limit)
        yield Change(Verb.UNWATCHED, subject, news, None, GRAVITY_OF_ENDING, Reason.LEFT, AREAS[subject.place])


def strictest_limits(scope: Scope) -> dict[Subject, Limit]:
    """Where a chat has several limits for one element in one area, only the strictest is followed."""
    return {
        Subject(Topic.LIMIT, code, limit.element): limit
        for code, limits in scope.limits.items()
        for limit in sorted(limits, key=strictness)
    }


def strictness(limit: Limit) -> float:
    """Returns a number that is higher for a stricter limit: minus its knots or metres, or its NM of visibility."""
    value = convert(limit.value, limit.unit, _BASE_UNITS[limit.element])
    return value if limit.element is Element.VISIBILITY else -value


def _judge_on_its_days(
    scope: Scope, subject: Subject, limit: Limit, said: Issued[AreaForecast], told: LimitMemo | None
) -> Change | None:
    """Judges only the days on which a ship plans to be in the area, if it has a timetable, and otherwise every day.

    The forecast is said to be back within the limit only when all of it is. A plan that slips across midnight and
    back is then told once.
    """
    times = scope.routes.times.get(subject.place) if scope.routes else None
    if times is None:
        return _judge(subject, limit, said, told)
    periods = tuple(one for one in said.what.periods if one.overlaps(times))
    change = _judge(subject, limit, replace(said, what=replace(said.what, periods=periods)), told)
    if change and not change.eases:
        return change
    on_every_day = _judge(subject, limit, said, told)
    return on_every_day if on_every_day and on_every_day.eases else None


def _judge(subject: Subject, limit: Limit, said: Issued[AreaForecast], told: LimitMemo | None) -> Change | None:
    periods = tuple(
        replace(period, outlooks=tuple(outlook for outlook in period.outlooks if outlook.element is limit.element))
        for period in said.what.periods
    )
    outlooks = [outlook for period in periods for outlook in period.outlooks]
    stated = {
        sub_area: [one for step in steps for one in (step, step.locally) if one]
        for sub_area, steps in steps_by_sub_area(outlooks).items()
    }
    # A forecast that we could not read may pass the limit, so the chat is sent it. A forecast with no figure at all, as
    # under sea ice, shows nothing either way, so nothing changes.
    unread = {outlook.sub_area for outlook in outlooks if not outlook.steps}
    if not unread and not any(step.measure for steps in stated.values() for step in steps):
        return None
    passing = {
        sub_area: _worst(limit.element, steps)
        for sub_area, steps in stated.items()
        if sub_area in unread or any(passes(step, limit) for step in steps)
    }
    news, place = LimitNews(limit, periods, tuple(passing)), AREAS[subject.place]
    if not passing:
        return Change(Verb.LIFTED, subject, news, None, GRAVITY_OF_ENDING, None, place, said.issue) if told else None
    worst = {stored_text(sub_area): figure for sub_area, figure in passing.items()}
    if told and (baselines := _baselines(limit.element, told, worst)):
        noted = replace(told, sub_areas=baselines)
        return None if noted == told else Change.noted(subject, noted)
    memo = LimitMemo(limit, said.issue.sent, tuple(worst.items()))
    return Change(Verb.RAISED if told else Verb.ISSUED, subject, news, memo, GRAVITY_OF_LIMIT, None, place, said.issue)


def _baselines(element: Element, told: LimitMemo, worst: Mapping[str, float]) -> tuple[tuple[str, float], ...] | None:
    """The figures to measure each sub-area's next rise from, or None if this forecast is worse and must be told.

    That is the figure last told, until the forecast falls two steps below it. If waves of 6 m were told and then
    2.5 m is forecast, the crew sees the sea go down, so a return to 6 m is news. A figure of 0 is a forecast
    that could not be read.
    """
    known = dict(told.sub_areas)
    found = []
    for name, figure in worst.items():
        before = known.get(name, known.get(_WHOLE_AREA))
        if before is None or (figure and _steps_worse(element, figure, before) >= 1):
            return None
        has_eased = figure and _steps_worse(element, figure, before) <= -2
        found.append((name, figure if has_eased else before))
    return tuple(found)


def _steps_worse(element: Element, figure: float, before: float) -> float:
    """Returns how many steps worse a figure is. A step is 5 kt of wind, 1 m of waves, or half the visibility."""
    if not before:
        return inf
    return log2(before / figure) if element is Element.VISIBILITY else (figure - before) / _WORSE_BY[element]


def _worst(element: Element, steps: Iterable[Step]) -> float:
    """The worst figure of these steps, in knots, metres or NM. It is 0 if they give none."""
    amounts = [step.measure.to(_BASE_UNITS[element]) for step in steps if step.measure]
    if element is Element.VISIBILITY:
        return min((amount.low for amount in amounts), default=0)
    return max((amount.high for amount in amounts), default=0)


def worst_of(element: Element, steps: Iterable[Step]) -> Step | None:
    """The step with the most wind, the highest waves or the least visibility. Each must have a figure."""
    pick = min if element is Element.VISIBILITY else max
    return pick(steps, key=lambda step: _worst(element, [step]), default=None)


def passes(step: Step, limit: Limit) -> bool:
    if step.measure is None:
        return False
    figure = step.measure.to(limit.unit)
    if limit.element is Element.VISIBILITY:
        return figure.low < limit.value or step.bound is Bound.OR_LESS  # "or less" could be any lower figure
    return figure.high > limit.value or step.bound is Bound.OR_MORE


def _uses_its_forecast(unknown: Unknown, scope: Scope, situation: Situation) -> bool:
    has_briefings = scope.interests.settings[BRIEFING]
    return any(scope.limits[code] or has_briefings for code in unknown.areas if code in scope.limits)


RULE = Rule(Topic.LIMIT, LimitMemo, changes, {Product.REGIONAL_FORECAST: _uses_its_forecast})
