"""Whether a warning is news to a chat, measured against what that chat was last told."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise

from bot.rules.changes import GRAVITY_OF_ENDING, Change, Reason, Verb, WarningNews
from bot.rules.told import Gist, Subject, WarningMemo
from bot.sea.areas import SeaArea
from bot.sea.bulletin import Action, Issue
from bot.sea.measures import Unit
from bot.sea.outlook import Element, Step, Trend
from bot.sea.warnings import CLASS_BEGINS_KT, WIND_LADDER, Kind, Part
from bot.sea.words import digest

WIND_UP_KT = 5
WIND_DOWN_KT = 10
SHIFT_DEGREES = 90
ONSET_EARLIER = timedelta(hours=3)
EASING_LATER = timedelta(hours=6)
SWELL_METRES = 1


@dataclass(frozen=True)
class Standing:
    """A warning in force for one place."""

    memo: WarningMemo
    news: WarningNews
    issue: Issue


def judge(
    subject: Subject,
    place: SeaArea | str,
    told: WarningMemo | None,
    now: Standing | None,
    *,
    wanted: frozenset[Kind] | None,
    lifted_by: Issue | None,
    all_updates: bool,
) -> Change | None:
    """`wanted` is None when the chat no longer watches the place. `lifted_by` is the last word on it."""

    def ended(verb: Verb, reason: Reason | None, issue: Issue | None) -> Change:
        assert told is not None
        return Change(verb, subject, WarningNews(told.hazard), None, GRAVITY_OF_ENDING, reason, place, issue)

    def in_force(verb: Verb, reason: Reason | None = None) -> Change:
        assert now is not None
        news = replace(now.news, was=told.hazard) if told and told.hazard != now.memo.hazard else now.news
        memo = now.memo if subscribed else replace(now.memo, below=True)
        return Change(verb, subject, news, memo, now.memo.hazard.kind.gravity, reason, place, now.issue)

    subscribed = now is not None and _wants(wanted, now.memo.hazard.kind)
    if told is None:
        return in_force(Verb.ISSUED) if subscribed else None
    following = _wants(wanted, Kind.TYPHOON if told.below else told.hazard.kind)
    if not following and not subscribed:
        return ended(Verb.UNWATCHED, Reason.LEFT, now.issue if now else lifted_by)
    if now is None:
        if lifted_by is None or lifted_by.sent <= told.sent:
            return None  # only a newer bulletin lifts
        return ended(Verb.LIFTED, Reason.WITHDRAWN if lifted_by.action is Action.CANCELLATION else None, lifted_by)
    rise = now.memo.hazard.kind.gravity - told.hazard.kind.gravity
    if rise > 0:
        return in_force(Verb.RAISED)
    if told.below and not subscribed:
        return None
    if rise < 0:
        return in_force(Verb.LOWERED)
    if reason := next(_revisions(told, now, all_updates), None):
        return in_force(Verb.REVISED, reason)
    # The chat has since asked for this class. Noting that takes no message.
    return replace(in_force(Verb.REVISED), news=None, memo=replace(told, below=False)) if told.below else None


def _wants(wanted: frozenset[Kind] | None, kind: Kind) -> bool:
    return wanted is not None and (kind in wanted or kind is Kind.OTHER)


def _revisions(told: WarningMemo, now: Standing, all_updates: bool) -> Iterator[Reason]:
    new, corrected = now.memo, now.issue.action is Action.CORRECTION
    if new.issued == told.issued and new.edition != told.edition and not corrected:
        return  # the same issue in another edition
    if corrected and new.sent > told.sent and new.digest != told.digest:
        yield Reason.CORRECTED
    if [(gist.sub_area, gist.kind) for gist in told.gists] != [(gist.sub_area, gist.kind) for gist in new.gists]:
        yield Reason.SUB_AREAS
    for old_gist, new_gist in zip(told.gists, new.gists, strict=False):
        yield from _differences(old_gist, new_gist, new.issued)
    if new.systems > told.systems:
        yield Reason.ANOTHER_SYSTEM
    if new.unknown - told.unknown:
        yield Reason.WORDING
    if all_updates and new.sent > told.sent:
        yield Reason.ROUTINE


def _differences(old: Gist, new: Gist, issued: datetime) -> Iterator[Reason]:
    rise = new.peak - old.peak
    if new.kind in WIND_LADDER and rise >= WIND_UP_KT:
        yield Reason.STRONGER
    if new.kind is Kind.ICING and rise:
        yield Reason.ICING
    if new.kind is Kind.SWELL and abs(rise) >= SWELL_METRES:
        yield Reason.SWELL
    onset = issued if new.begun else new.onset
    if not old.begun and (onset and old.onset - onset >= ONSET_EARLIER if old.onset else new.begun):
        yield Reason.EARLIER
    if any(direction.angle_to(old.directions) >= SHIFT_DEGREES for direction in new.directions):
        yield Reason.SHIFT
    has_eased = old.eases_to is not None and new.peak <= old.eases_to
    postponed = old.eases_by and new.eases_by and new.eases_by - old.eases_by >= EASING_LATER
    if old.eases and not has_eased and (postponed or not new.eases):
        yield Reason.LASTS_LONGER
    if new.kind in WIND_LADDER and rise <= -WIND_DOWN_KT:
        yield Reason.WEAKER


def gist_of(part: Part) -> Gist:
    steps, element = part.outlook.steps, part.outlook.element
    figures = [_figure(step, element) for step in steps]
    peak = max(figures, default=0)
    # The class follows the peak, so a gale warning can start at 25 kt: it begins when its class is reached.
    begins_at = min(CLASS_BEGINS_KT.get(part.kind, 0), peak)
    onset = next((step for step, figure in zip(steps, figures, strict=True) if figure and figure >= begins_at), None)
    easing, eases_to = None, None
    for (_, before), (step, figure) in pairwise(zip(steps, figures, strict=True)):
        if step.trend is Trend.EASING or 0 < figure < before:
            easing, eases_to = step, figure or None
        elif figure > before:
            easing = None
    return Gist(
        sub_area=digest(part.outlook.sub_area) if part.outlook.sub_area else 0,
        kind=part.kind,
        peak=peak,
        directions=frozenset(direction for step in steps for direction in step.directions),
        begun=onset is None or onset.when is None,
        onset=onset.deadline if onset else None,
        eases=easing is not None,
        eases_by=easing.deadline if easing else None,
        eases_to=eases_to if easing else None,
    )


def _figure(step: Step, element: Element) -> float:
    """Larger is worse; 0 where the step has no figure."""
    if step.icing:
        return step.icing.grade
    if step.measure is None:
        return 0
    if element is Element.WIND:
        return step.measure.knots
    return step.measure.to(Unit.METRES).high if element is Element.SWELL else 1
