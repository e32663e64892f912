"""Tells a chat that a stored record of it was lost, and then everything that is in force.

Without the record, the bot cannot know what the chat believes. A warning that it was told of may have ended since, and
no lifting would follow. The engine notes these subjects as owed, and each is forgotten once it has been delivered.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from bot.rules.changes import GRAVITY_OF_NOTICE, GRAVITY_OF_ROUTINE, BriefingDue, Change, News, Verb
from bot.rules.rule import Rule
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import Memos, NoticeMemo, Subject, Topic

LOST_RECORD = Subject(Topic.RECAP, tag="record")
LOST_SETTINGS = Subject(Topic.RECAP, tag="settings")
IN_FORCE = Subject(Topic.RECAP, tag="in force")


@dataclass(frozen=True)
class LostRecord(News):
    settings: bool  # The lost record held the settings that the chat had chosen for itself.
    watches_nothing: bool


def _recap(scope: Scope, situation: Situation, owed: Memos[NoticeMemo], now: datetime) -> Iterator[Change]:
    """Sends whatever the engine has noted as owed. Each change has no memo, so its delivery clears the note."""
    watches = scope.interests.watches
    for subject in owed:
        if subject == IN_FORCE:
            yield Change(Verb.ISSUED, subject, BriefingDue() if watches else None, None, GRAVITY_OF_ROUTINE)
        else:
            news = LostRecord(settings=LOST_SETTINGS in owed, watches_nothing=not watches)
            yield Change(Verb.ISSUED, subject, news, None, GRAVITY_OF_NOTICE)


RULE = Rule(Topic.RECAP, NoticeMemo, _recap)
