"""Keeps a rule that raises an error from costing a chat more than that rule's own news."""

import logging
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime

from bot.rules.changes import GRAVITY_OF_ENDING, GRAVITY_OF_NOTICE, Change, News, Verb
from bot.rules.rule import Rule
from bot.rules.told import Memos, NoticeMemo, Subject, Topic
from bot.sea.bulletin import Product
from bot.slicing import pausable, pause_point

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Fault(News):
    """A rule has failed, so whatever it would have told is unknown."""

    products: tuple[Product, ...] = ()  # the products that the rule reads
    cause: str = field(default="", compare=False)  # for the operator


def contained(
    rule: Rule, work: Callable[[], Iterable[Change]], now: datetime, keeping: Iterable[Change] = ()
) -> list[Change]:
    """Runs a rule's work and returns its changes. If the rule raises an error, returns `keeping` and one `Fault`."""
    pause_point()
    try:
        return list(pausable(work()))
    except Exception as error:
        log.debug("The %s rule failed", rule.topic, exc_info=True)  # It may fail for every chat at every poll.
        news = Fault(tuple(rule.reads), f"{rule.topic} rule: {error!r}")
        subject = Subject(Topic.FAULT, tag=rule.topic)
        return [*keeping, Change(Verb.ISSUED, subject, news, NoticeMemo(now), GRAVITY_OF_NOTICE)]


def with_faults_told_once(changes: list[Change], told: Memos[NoticeMemo]) -> Iterator[Change]:
    """Lets a fault cause a message only the first time.

    After that it is added to messages that are sent anyway. When the rule works again, the chat is told so.
    """
    faults = {change.subject: change for change in changes if change.subject.topic is Topic.FAULT}
    others = [change for change in changes if change.subject not in faults]
    yield from others
    has_news = any(change.news for change in others)
    yield from (change for subject, change in faults.items() if has_news or subject not in told)
    for subject in told.keys() - faults.keys():
        yield Change(Verb.LIFTED, subject, Fault(), None, GRAVITY_OF_ENDING)


RULE = Rule(Topic.FAULT, NoticeMemo)
