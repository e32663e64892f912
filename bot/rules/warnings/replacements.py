"""A warning that gives way to a class that the bot does not know is replaced, not lifted. So is the reverse.

An unknown class has a subject of its own, so by itself the old warning would seem to have ended. If JMA turned a storm
warning into a new and graver class, the chat would read "storm warning lifted".
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from bot.rules.changes import Change, Reason, Verb, WarningNews
from bot.rules.told import Memos, Subject, WarningMemo
from bot.rules.warnings.judgement import Standing
from bot.sea.outlook import Element
from bot.sea.warnings import WIND_LADDER, Kind

_KIND_OF = {
    Element.WIND: Kind.WIND,
    Element.VISIBILITY: Kind.FOG,
    Element.ICING: Kind.ICING,
    Element.SWELL: Kind.SWELL,
    Element.WAVES: Kind.SWELL,
}


def with_replacements(
    changes: Sequence[Change], current: Mapping[Subject, Standing], heard: Memos[WarningMemo]
) -> list[Change]:
    """The same changes, except that none calls a replaced warning lifted or lowered."""
    found = {change.subject: change for change in changes}
    for change in changes:
        if change.verb not in (Verb.LIFTED, Verb.LOWERED) or change.reason is not None:
            continue
        told = heard[change.subject]
        subject = next(_successors(change.subject, current, heard), None)
        if subject is None:
            continue
        successor = current[subject]
        if change.verb is Verb.LOWERED:  # a lesser class stands in another sub-area, or under another low
            found[change.subject] = replace(change, verb=Verb.REVISED, reason=Reason.STANDING)
        else:
            news = WarningNews(told.hazard, replaced_by=successor.memo.hazard)
            found[change.subject] = replace(change, verb=Verb.UNWATCHED, reason=Reason.REPLACED, news=news)
        gravity = successor.memo.hazard.kind.gravity
        if subject not in found and subject not in heard:  # it is below the chat's class, so it is followed to its end
            memo = replace(successor.memo, below=True)
            news, issue = successor.news, successor.issue
            found[subject] = Change(Verb.ISSUED, subject, news, memo, gravity, None, change.place, issue)
        elif subject in found and successor.memo.hazard.kind is Kind.OTHER:  # it may be as grave as what it replaces
            found[subject] = replace(found[subject], gravity=max(found[subject].gravity, told.hazard.kind.gravity))
    return list(found.values())


def _successors(old: Subject, current: Mapping[Subject, Standing], heard: Memos[WarningMemo]) -> Iterator[Subject]:
    """Yields the new warnings at the same place that could be replacing `old`. One that stood beside it cannot be."""
    told = heard[old]
    for subject, now in current.items():
        is_new = subject not in heard or heard[subject].sent > (told.seen or told.sent)
        if subject.place == old.place and subject != old and is_new and _could_replace(now, told):
            yield subject


def _could_replace(now: Standing, told: WarningMemo) -> bool:
    old, new = told.hazard.kind, now.memo.hazard.kind
    if old is Kind.OTHER:
        gave_wind = any(terms.course for terms in told.sub_areas)
        return new is Kind.OTHER or (new in WIND_LADDER and gave_wind)
    if new is not Kind.OTHER or old is Kind.VOLCANO:
        return False
    about = _phenomena(now)
    return old.phenomenon in about or not about  # with no figures to go by, it could be about anything


def _phenomena(now: Standing) -> set[Kind]:
    """What an unknown warning is about, going by the figures that come with it."""
    elements = {part.outlook.element for part in now.news.parts if part.outlook.steps}
    elements |= {Element.WIND for source in now.news.sources if source.peak_knots}
    elements |= {Element.ICING for source in now.news.sources if source.icing}
    return {_KIND_OF[element] for element in elements if element in _KIND_OF}
