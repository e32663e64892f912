"""The terms of a warning in one sub-area, and how far they must change to be news."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta

from bot.rules.changes import Reason
from bot.rules.checksums import stored_text
from bot.rules.told import SubAreaMemo
from bot.sea.measures import Compass, Unit
from bot.sea.outlook import Element, Step, Trend
from bot.sea.warnings import CLASS_BEGINS_KT, WIND_LADDER, Kind, SubAreaWarning, wind_class

WIND_UP_KT = 5
WIND_DOWN_KT = 10
SHIFT_DEGREES = 90
ONSET_EARLIER = timedelta(hours=3)
WIND_SOONER_KT = 15
EASING_LATER = timedelta(hours=3)
REISSUED_EVERY = timedelta(hours=6)
SWELL_METRES = 1

_AS_GOOD_AS_REACHED = timedelta(hours=1)  # JMA issues at 35 minutes past, so a figure for the coming hour counts as now

Course = tuple[tuple[datetime, float], ...]


def differences(old: SubAreaMemo, new: SubAreaMemo, issued: datetime) -> Iterator[Reason]:
    """Yields each reason why the new terms of a sub-area are news against those that the chat was told."""
    rise = new.peak - old.peak if new.peak else 0  # a missing figure must not count as a fall
    windy = new.kind in WIND_LADDER or bool(new.course)  # an unknown class may give winds too
    if windy and rise >= WIND_UP_KT:
        yield Reason.STRONGER
    if new.kind is Kind.ICING and (rise or old.starts_at < new.starts_at < new.peak):
        yield Reason.ICING
    if new.kind is Kind.SWELL and abs(rise) >= SWELL_METRES:
        yield Reason.SWELL
    if new.peak and _earlier(old, new, issued):
        yield Reason.EARLIER
    if _shifted(old.directions, new.directions) or (rise >= 0 and _shifted(old.peak_directions, new.peak_directions)):
        yield Reason.SHIFT
    if new.peak and _lasts_longer(old, new, issued):
        yield Reason.LASTS_LONGER
    if windy and old.course and _sooner(old.course, new.course, issued):
        yield Reason.SOONER
    if windy and rise <= -WIND_DOWN_KT:
        yield Reason.WEAKER


def _shifted(old: frozenset[Compass], new: frozenset[Compass]) -> bool:
    return any(direction.angle_to(old) >= SHIFT_DEGREES for direction in new)


def _earlier(old: SubAreaMemo, new: SubAreaMemo, issued: datetime) -> bool:
    if old.begun or old.onset is None:  # with no time to compare, only the weather's arrival can be news
        return new.begun and not old.begun
    onset = issued if new.begun else new.onset
    return onset is not None and old.onset - onset >= ONSET_EARLIER


def _sooner(old: Course, new: Course, issued: datetime) -> bool:
    """Whether much more wind, or a higher class of it, comes before the chat was told to expect it."""
    for time, knots in new:
        # A time in the future is only rough, so it gets the same leeway as the onset of a class does.
        leeway = _AS_GOOD_AS_REACHED if time <= issued else ONSET_EARLIER
        told = _most_between(old, time, time + leeway)
        if told and knots - told >= WIND_SOONER_KT:
            return True
        reached = wind_class(knots)
        if reached in Kind.GALE.and_worse and _most_between(old, time, time + ONSET_EARLIER) < CLASS_BEGINS_KT[reached]:
            return True
    return False


def _most_between(course: Course, start: datetime, end: datetime) -> float:
    """The strongest wind that a course gives between two times, or 0 if it gives no figure for then."""
    at_start = [knots for time, knots in course if time <= start][-1:]
    return max([*at_start, *(knots for time, knots in course if start < time <= end)], default=0)


def course_of(steps: Iterable[Step], issued: datetime) -> Course:
    """The wind in knots, each figure with the time from which it holds. A step timed only as "later" is left out."""
    timed = (
        (max(step.deadline or issued, issued), step.measure.knots)
        for step in steps
        if step.measure and (step.when is None or step.deadline)
    )
    return tuple(sorted(timed, key=lambda point: point[0]))


def strongest(courses: Sequence[Course]) -> Course:
    """Merges several courses into one that has the strongest wind of any of them at each of their times."""
    times = sorted({time for course in courses for time, _ in course})
    return tuple((time, max(_most_between(course, time, time) for course in courses)) for time in times)


def _lasts_longer(old: SubAreaMemo, new: SubAreaMemo, issued: datetime) -> bool:
    if not old.eases or (old.eases_to is not None and new.peak <= old.eases_to):
        return False
    eases_less = old.ends_at > 0 and new.ends_at - old.ends_at >= WIND_UP_KT
    return not new.eases or eases_less or _put_back(old, new, issued)


def _put_back(old: SubAreaMemo, new: SubAreaMemo, issued: datetime) -> bool:
    """Whether a promised easing is now later in a way that the chat must hear of.

    That is so at once if JMA's own hours grow, as when "within 12 hours" is reissued as "within 24 hours".
    """
    if old.eases_by is None or (new.eases_by and new.eases_by - old.eases_by < EASING_LATER):
        return False
    if old.eases_within and new.eases_within and new.eases_within - old.eases_within >= EASING_LATER:
        return True
    # The same "within 12 hours" only ends later because it was issued later. That is told at the last issue before
    # the time that the chat was given.
    return issued + REISSUED_EVERY > old.eases_by


def sub_area_memo(part: SubAreaWarning, issued: datetime) -> SubAreaMemo:
    steps = part.outlook.steps
    figures = [_figure(step, part.outlook.element) for step in steps]
    peak = max(figures, default=0)
    # A warning is named for its peak, so a gale warning can start at 25 kt. Its onset is when the wind reaches the
    # class.
    begins_at = min(CLASS_BEGINS_KT.get(part.kind, peak), peak)
    onset = next((step for step, figure in zip(steps, figures, strict=True) if figure and figure >= begins_at), None)
    easing = _easing(steps, figures)
    eases_by = None if easing is None else steps[easing].deadline
    # A step that names no direction keeps the one before.
    blowing: list[tuple[Compass, ...]] = []
    for step in steps:
        blowing.append(step.directions or (blowing[-1] if blowing else ()))
    at_peak = (sides for sides, figure in zip(blowing, figures, strict=True) if figure == peak)
    return SubAreaMemo(
        name=stored_text(part.outlook.sub_area),
        kind=part.kind,
        peak=peak,
        starts_at=figures[0] if figures else 0,
        directions=frozenset(side for step in steps for side in step.directions),
        peak_directions=frozenset(side for sides in at_peak for side in sides),
        begun=onset is None or onset.when is None,
        onset=onset.deadline if onset else None,
        eases=easing is not None,
        eases_by=eases_by,
        eases_to=None if easing is None else figures[easing] or None,
        ends_at=figures[-1] if figures else 0,
        course=course_of(steps, issued) if part.outlook.element is Element.WIND else (),
        eases_within=eases_by - issued if eases_by else None,
    )


def _easing(steps: Sequence[Step], figures: Sequence[float]) -> int | None:
    """Returns the index of the first step after the peak that promises less, or None if there is no such step."""
    peak = max(figures, default=0)
    last_at_peak = max((place for place, figure in enumerate(figures) if figure == peak), default=0)
    later = range(last_at_peak + 1, len(steps))
    return next((place for place in later if figures[place] or steps[place].trend is Trend.EASING), None)


def _figure(step: Step, element: Element) -> float:
    """Returns a step's figure for comparing, where larger is worse. It is 0 if the step has no figure."""
    if step.icing:
        return step.icing.grade
    if step.measure is None:
        return 0
    if element is Element.WIND:
        return step.measure.knots
    return step.measure.to(Unit.METRES).high if element is Element.SWELL else 1
