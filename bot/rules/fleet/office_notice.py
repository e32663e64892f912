"""Tells a crew once which offices see its position, and again when none does, since it may be counting on them."""

from collections.abc import Iterator
from datetime import datetime

from bot.rules.changes import GRAVITY_OF_ROUTINE, Change, Verb
from bot.rules.fleet.news import OfficeNews
from bot.rules.rule import Rule
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import Memos, NoticeMemo, Subject, Topic

_OFFICE = Subject(Topic.OFFICE)


def _changes(scope: Scope, _: Situation, heard: Memos[NoticeMemo], now: datetime) -> Iterator[Change]:
    offices, told = tuple(dict.fromkeys(one.office for one in scope.interests.reporting)), heard.get(_OFFICE)
    about = "\n".join(offices)
    if offices and (told is None or told.about != about):
        yield Change(Verb.ISSUED, _OFFICE, OfficeNews(offices), NoticeMemo(now, about), GRAVITY_OF_ROUTINE)
    elif told and not offices:
        news = OfficeNews(tuple(told.about.split("\n")), watches_nothing=not scope.interests.watches)
        yield Change(Verb.LIFTED, _OFFICE, news, None, GRAVITY_OF_ROUTINE)


RULE = Rule(Topic.OFFICE, NoticeMemo, _changes)
