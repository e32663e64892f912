"""Whether a warning is news to a chat, measured against what that chat was last told."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta

from bot.rules.changes import GRAVITY_OF_ENDING, Change, Reason, Verb, WarningNews, Where
from bot.rules.told import SubAreaMemo, Subject, WarningMemo
from bot.rules.warnings.sub_areas import differences
from bot.sea.bulletin import Action, Issue
from bot.sea.warnings import Kind

# JMA reissues a warning at least daily. If we have not seen one for longer than this, it is told as a new warning even
# if its words are the same.
_LONGEST_BREAK = timedelta(days=2)


@dataclass(frozen=True)
class Standing:
    """A warning in force for one place."""

    memo: WarningMemo
    news: WarningNews
    issue: Issue
    is_unknown: bool = False  # it may have been lifted unseen


def judge(
    subject: Subject,
    place: Where,
    told: WarningMemo | None,
    now: Standing | None,
    *,
    wanted: frozenset[Kind] | None,
    lifted_by: Issue | None,
    all_updates: bool,
) -> Change | None:
    """What to tell a chat of one warning, or to note without a message. None if there is neither.

    `wanted` is the kinds that the chat wants at this place, or None if it no longer watches the place. `lifted_by` is
    the newest bulletin about the place, which has lifted the warning if `now` is None.
    """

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
        return in_force(Verb.ISSUED) if now and subscribed and not now.is_unknown else None
    following = _wants(wanted, Kind.TYPHOON if told.below else told.hazard.kind)
    if not following and not subscribed:
        return ended(Verb.UNWATCHED, Reason.LEFT, now.issue if now else lifted_by)
    if now is None:
        if lifted_by is None or lifted_by.sent <= told.sent:
            return None  # only a newer bulletin can lift a warning
        return ended(Verb.LIFTED, Reason.WITHDRAWN if lifted_by.action is Action.CANCELLATION else None, lifted_by)
    if now.is_unknown:
        as_unknown = replace(ended(Verb.UNWATCHED, Reason.UNKNOWN, now.issue), memo=replace(told, is_unknown=True))
        return None if told.is_unknown else as_unknown
    if told.is_unknown or (told.seen and now.issue.sent - told.seen > _LONGEST_BREAK):
        return replace(in_force(Verb.ISSUED), news=now.news)

    rise = now.memo.hazard.kind.gravity - told.hazard.kind.gravity
    if rise > 0:
        return in_force(Verb.RAISED)
    if subscribed or not told.below:
        if rise < 0:
            return in_force(Verb.LOWERED, Reason.LEFT if told.whereabouts != now.memo.whereabouts else None)
        if reason := next(_revisions(told, now, wanted, all_updates), None):
            return in_force(Verb.REVISED, reason)
    # This is not news. The memo is still updated, because the next 訂正 is compared with this issue, and the ship's
    # next move with this position.
    noted = replace(told, below=not subscribed, whereabouts=now.memo.whereabouts, seen=now.memo.seen)
    if len(told.sub_areas) == len(now.memo.sub_areas):
        noted = replace(noted, sub_areas=tuple(map(_noted, told.sub_areas, now.memo.sub_areas)))
    if now.issue.action is not Action.CORRECTION:
        noted = replace(noted, checksum=now.memo.checksum, edition=now.memo.edition)
    return None if noted == told else replace(in_force(Verb.REVISED), news=None, memo=noted)


def _wants(wanted: frozenset[Kind] | None, kind: Kind) -> bool:
    return wanted is not None and (kind in wanted or kind is Kind.OTHER)


def _noted(told: SubAreaMemo, new: SubAreaMemo) -> SubAreaMemo:
    """Keeps the figures that the chat was told, but takes JMA's latest "within N hours", to see if the next grows."""
    return replace(told, eases_within=new.eases_within)


def _revisions(told: WarningMemo, now: Standing, wanted: frozenset[Kind] | None, all_updates: bool) -> Iterator[Reason]:
    """Yields each reason why a warning whose class has not changed is news, the most important first."""
    new, corrected = now.memo, now.issue.action is Action.CORRECTION
    if new.issued == told.issued and new.edition != told.edition and not corrected:
        return  # the same issue in another edition
    if corrected and new.sent > told.sent and new.edition == told.edition and new.checksum != told.checksum:
        yield Reason.CORRECTED
    if [(one.name, one.kind) for one in told.sub_areas] != [(one.name, one.kind) for one in new.sub_areas]:
        yield Reason.SUB_AREAS
    for old_terms, new_terms in zip(told.sub_areas, new.sub_areas, strict=False):
        for reason in differences(old_terms, new_terms, new.issued):
            # An older edition has one step fewer, so an easing that it lacks has not been withdrawn.
            if reason is not Reason.LASTS_LONGER or new.edition >= told.edition:
                yield reason
    known = {(low.centre, low.time): low.kind for low in told.lows}
    for low in new.lows:
        was = known.get((low.centre, low.time))
        if _wants(wanted, low.kind) and was is None:
            yield Reason.ANOTHER_SYSTEM
        elif _wants(wanted, low.kind) and was and low.kind.gravity > was.gravity:
            yield Reason.STRONGER
    if new.unknown_words - told.unknown_words:
        yield Reason.WORDING
    if all_updates and new.sent > told.sent:
        yield Reason.ROUTINE
