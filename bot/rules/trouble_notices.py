"""Tells the operator's chat when one of the bot's troubles begins, changes or ends."""

from collections.abc import Iterator
from datetime import datetime

from bot.rules.changes import GRAVITY_OF_NOTICE, GRAVITY_OF_ROUTINE, Change, Verb
from bot.rules.rule import Rule
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import Memos, NoticeMemo, Subject, Topic
from bot.rules.troubles import Trouble, TroubleKind


def _changes(scope: Scope, situation: Situation, heard: Memos[NoticeMemo], _: datetime) -> Iterator[Change]:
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


RULE = Rule(Topic.TROUBLE, NoticeMemo, _changes)
