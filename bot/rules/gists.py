"""The terms of a warning that matter, and how far they must change to be news."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from bot.rules.changes import Reason
from bot.rules.told import Gist
from bot.sea.measures import Compass, Unit
from bot.sea.outlook import Element, Step, Trend
from bot.sea.warnings import CLASS_BEGINS_KT, WIND_LADDER, Kind, Part
from bot.sea.words import digest

WIND_UP_KT = 5
WIND_DOWN_KT = 10
SHIFT_DEGREES = 90
ONSET_EARLIER = timedelta(hours=3)
EASING_LATER = timedelta(hours=6)
SWELL_METRES = 1


def differences(old: Gist, new: Gist, issued: datetime) -> Iterator[Reason]:
    rise = new.peak - old.peak if new.peak else 0  # no figure is not a low figure
    windy = new.kind in WIND_LADDER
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
    if windy and rise <= -WIND_DOWN_KT:
        yield Reason.WEAKER


def _shifted(old: frozenset[Compass], new: frozenset[Compass]) -> bool:
    return any(direction.angle_to(old) >= SHIFT_DEGREES for direction in new)


def _earlier(old: Gist, new: Gist, issued: datetime) -> bool:
    if old.begun or old.onset is None:  # told "later", so only its arrival can be news
        return new.begun and not old.begun
    onset = issued if new.begun else new.onset
    return onset is not None and old.onset - onset >= ONSET_EARLIER


def _lasts_longer(old: Gist, new: Gist, issued: datetime) -> bool:
    if not old.eases or (old.eases_to is not None and new.peak <= old.eases_to):
        return False
    postponed = old.eases_by is not None and (new.eases_by or issued) - old.eases_by >= EASING_LATER
    eases_less = old.ends_at > 0 and new.ends_at - old.ends_at >= WIND_UP_KT
    return not new.eases or postponed or eases_less


def gist_of(part: Part) -> Gist:
    steps = part.outlook.steps
    figures = [_figure(step, part.outlook.element) for step in steps]
    peak = max(figures, default=0)
    # The class follows the peak, so a gale warning can start at 25 kt: it begins when its class is reached.
    begins_at = min(CLASS_BEGINS_KT.get(part.kind, peak), peak)
    onset = next((step for step, figure in zip(steps, figures, strict=True) if figure and figure >= begins_at), None)
    easing = _easing(steps, figures)
    # A step that names no direction keeps the one before.
    blowing: list[tuple[Compass, ...]] = []
    for step in steps:
        blowing.append(step.directions or (blowing[-1] if blowing else ()))
    return Gist(
        sub_area=digest(part.outlook.sub_area) if part.outlook.sub_area else 0,
        kind=part.kind,
        peak=peak,
        starts_at=figures[0] if figures else 0,
        directions=frozenset(side for step in steps for side in step.directions),
        peak_directions=frozenset(
            side for sides, n in zip(blowing, figures, strict=True) if n == peak for side in sides
        ),
        begun=onset is None or onset.when is None,
        onset=onset.deadline if onset else None,
        eases=easing is not None,
        eases_by=None if easing is None else steps[easing].deadline,
        eases_to=None if easing is None else figures[easing] or None,
        ends_at=figures[-1] if figures else 0,
    )


def _easing(steps: Sequence[Step], figures: Sequence[float]) -> int | None:
    """The place of the first step after the peak that promises less."""
    peak = max(figures, default=0)
    last_at_peak = max((place for place, figure in enumerate(figures) if figure == peak), default=0)
    later = range(last_at_peak + 1, len(steps))
    return next((place for place in later if figures[place] or steps[place].trend is Trend.EASING), None)


def _figure(step: Step, element: Element) -> float:
    """Larger is worse; 0 where the step has no figure."""
    if step.icing:
        return step.icing.grade
    if step.measure is None:
        return 0
    if element is Element.WIND:
        return step.measure.knots
    return step.measure.to(Unit.METRES).high if element is Element.SWELL else 1
