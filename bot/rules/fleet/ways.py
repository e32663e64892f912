"""What is stored of a chat's fallback, and the notice that tells an office which ways to a ship were tried."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from datetime import datetime

from bot.rules.changes import GRAVITY_OF_NOTICE, Change, News, Verb
from bot.rules.fleet.news import FallbackMemo, Way, WayState
from bot.rules.rule import Rule
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import Memos, NoticeMemo, Subject, Topic
from bot.sea.warnings import Kind


@dataclass(frozen=True)
class WaysNews(News):
    ship: str
    ways: tuple[Way, ...]
    has_failed: bool  # The fallback could not be reached.

    def likeness(self, change: Change) -> Hashable:
        return Topic.WAYS, self.has_failed


def _changes(scope: Scope, situation: Situation, told: Memos[NoticeMemo], now: datetime) -> Iterator[Change]:
    """Each time a ship's fallback is called on, the office hears once that it worked, or that it did not."""
    in_use = set()
    for ship in scope.interests.ships:
        crew = scope.crews.get(ship.chat)
        if crew is None or crew.fallback is None or not crew.ways:
            continue
        subject, state = Subject(Topic.WAYS, ship.name), crew.ways[-1].state
        in_use.add(subject)
        has_failed = state is WayState.UNDELIVERED
        memo = NoticeMemo(crew.fallback.began or now, "failed" if has_failed else "sent")
        if state is not WayState.SENDING and crew.fallback.began and memo != told.get(subject):
            gravity = Kind.STORM.gravity if has_failed else GRAVITY_OF_NOTICE
            yield Change(Verb.ISSUED, subject, WaysNews(ship.name, crew.ways, has_failed), memo, gravity)
    for subject in told.keys() - in_use:
        yield Change.forgotten(subject)


RULE = Rule(Topic.WAYS, NoticeMemo, _changes)
FALLBACK_RULE = Rule(Topic.FALLBACK, FallbackMemo)  # engine/fallback writes this memo, and reads it.
