"""Says when a chat's briefing falls due. What it holds comes from the view of the chat's places."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from bot.rules.changes import GRAVITY_OF_ROUTINE, BriefingDue, Change, Verb
from bot.rules.positions import position_due
from bot.rules.rule import Rule
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import Memos, NoticeMemo, Subject, Topic
from bot.subscriptions.settings.table import BRIEFING
from bot.subscriptions.subscription import Interests

BRIEFING_STAYS_DUE = timedelta(hours=3)  # a restart or an outage within this time delays it; a longer one skips it

_BRIEFING = Subject(Topic.BRIEFING)


def _changes(scope: Scope, _: Situation, heard: Memos[NoticeMemo], now: datetime) -> Iterator[Change]:
    due = max((at for at in briefing_times(scope.interests, now) if at <= now), default=None)
    told = heard.get(_BRIEFING)
    if due and scope.interests.watches and now - due < BRIEFING_STAYS_DUE and (told is None or told.at < due):
        yield Change(Verb.ISSUED, _BRIEFING, BriefingDue(), NoticeMemo(due), GRAVITY_OF_ROUTINE)
    elif told and not scope.interests.settings[BRIEFING]:
        yield Change.forgotten(_BRIEFING)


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


RULE = Rule(Topic.BRIEFING, NoticeMemo, _changes)
