"""News that no bulletin brings: unknown data, a briefing falling due, and the bot's troubles."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from bot.rules.changes import (
    GRAVITY_OF_ENDING,
    GRAVITY_OF_NOTICE,
    GRAVITY_OF_ROUTINE,
    BriefingDue,
    Change,
    Unknown,
    UnknownCause,
    Verb,
)
from bot.rules.content import CONTENT_RULES
from bot.rules.positions import position_due
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import Memos, NoticeMemo, Subject, Topic
from bot.rules.troubles import Trouble, TroubleKind
from bot.sea.bulletin import Product
from bot.subscriptions.settings.table import BRIEFING
from bot.subscriptions.subscription import Interests

BRIEFING_STAYS_DUE = timedelta(hours=3)  # a restart or an outage within this time delays it; a longer one skips it

_BRIEFING = Subject(Topic.BRIEFING)
_UNKNOWN = Subject(Topic.UNKNOWN)


def widest_unknown(scope: Scope, situation: Situation) -> Unknown | None:
    """Of the lasting unknowns that concern a chat, the one that hides the most. Among equals it is the oldest."""
    concerning = (unknown for unknown in situation.lasting_unknowns if concerns(unknown, scope, situation))
    return min(concerning, key=lambda unknown: (-_breadth(unknown), unknown.since), default=None)


def _breadth(unknown: Unknown) -> int:
    """Returns how much an unknown hides: 2 if JMA is out of reach, 0 for only volcanoes or forecasts, and else 1."""
    if unknown.product is None and unknown.cause is UnknownCause.UNREACHABLE:
        return 2
    return 0 if unknown.product in (Product.VOLCANO, Product.REGIONAL_FORECAST) else 1


def concerns(unknown: Unknown, scope: Scope, situation: Situation) -> bool:
    """Whether this unknown could hide something that the chat would be told."""
    if unknown.product is None:
        return bool(scope.interests.watches)
    readers = (rule.reads[unknown.product] for rule in CONTENT_RULES if unknown.product in rule.reads)
    try:
        return any(reads_it(unknown, scope, situation) for reads_it in readers)
    except Exception:  # The failure is reported when the rule itself runs. Here, saying yes is the safe answer.
        return True


def unknown_notice(scope: Scope, situation: Situation, heard: Memos[NoticeMemo], now: datetime) -> Iterator[Change]:
    """Tells a chat that JMA's data is unknown, and when it is known again.

    One outage causes several unknowns in turn, so the chat hears again only when the breadth of what is unknown
    changes.
    """
    unknown, told = widest_unknown(scope, situation), heard.get(_UNKNOWN)
    if unknown and (told is None or told.breadth != _breadth(unknown)):
        memo = NoticeMemo(unknown.since, unknown.cause, _breadth(unknown))
        yield Change(Verb.ISSUED, _UNKNOWN, unknown, memo, GRAVITY_OF_NOTICE)
    elif told and not unknown:
        over = Unknown(told.at, UnknownCause(told.about)) if scope.interests.watches else None
        yield Change(Verb.LIFTED, _UNKNOWN, over, None, GRAVITY_OF_ENDING)


def troubles(scope: Scope, situation: Situation, heard: Memos[NoticeMemo], _: datetime) -> Iterator[Change]:
    """Tells the operator's chat when one of the bot's troubles begins, changes or ends."""
    listening = scope.interests.hears_troubles
    current = {Subject(Topic.TROUBLE, one.kind, one.about): one for one in situation.troubles if listening}
    for subject, trouble in current.items():
        if subject not in heard or heard[subject].about != trouble.detail:
            memo = NoticeMemo(trouble.since, trouble.detail)
            yield Change(Verb.ISSUED, subject, trouble, memo, GRAVITY_OF_NOTICE - 1)
    for subject in heard.keys() - current.keys():
        over = Trouble(TroubleKind(subject.place), subject.tag, "", heard[subject].at)
        news = over if listening and not over.kind.is_one_off else None
        yield Change(Verb.LIFTED, subject, news, None, GRAVITY_OF_ROUTINE)


def briefing(scope: Scope, _: Situation, heard: Memos[NoticeMemo], now: datetime) -> Iterator[Change]:
    due = max((at for at in briefing_times(scope.interests, now) if at <= now), default=None)
    told = heard.get(_BRIEFING)
    if due and scope.interests.watches and now - due < BRIEFING_STAYS_DUE and (told is None or told.at < due):
        yield Change(Verb.ISSUED, _BRIEFING, BriefingDue(), NoticeMemo(due), GRAVITY_OF_ROUTINE)
    elif told and not scope.interests.settings[BRIEFING]:
        yield Change(Verb.LIFTED, _BRIEFING, None, None, GRAVITY_OF_ROUTINE)


def briefing_times(interests: Interests, now: datetime) -> list[datetime]:
    """Returns the times of a chat's briefings yesterday, today and tomorrow, in order."""
    if not interests.settings[BRIEFING]:
        return []
    zone = ZoneInfo(interests.timezone)
    days = [now.astimezone(zone).date() + timedelta(days=shift) for shift in (-1, 0, 1)]
    return [datetime.combine(day, at, zone).astimezone(UTC) for day in days for at in interests.settings[BRIEFING]]


def next_due(interests: Interests, now: datetime) -> datetime | None:
    """Returns the next time at which a briefing falls due, or a position grows too old."""
    times = (*briefing_times(interests, now), *filter(None, map(position_due, interests.watches)))
    return min((at for at in times if at > now), default=None)
