"""Tells an office when a ship's position becomes unknown, and when it is known again."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from datetime import datetime

from bot.rules.changes import GRAVITY_OF_ENDING, GRAVITY_OF_NOTICE, Change, News, PositionFault, Verb
from bot.rules.position_requests import is_a_request
from bot.rules.positions import is_by_an_edge, may_yet_be_heard, unknown_positions
from bot.rules.rule import Rule
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import Memos, NoticeMemo, Subject, Topic
from bot.sea.geography.position import Position
from bot.slicing import pausable
from bot.subscriptions.subscription import Ship


@dataclass(frozen=True)
class PositionNews(News):
    """Tells an office that a ship's position cannot be relied on, or, if `fault` is None, that it can be again."""

    ship: str
    fault: PositionFault | None
    position: Position | None
    reported_at: datetime | None

    what = "position"

    def likeness(self, change: Change) -> Hashable:
        return "position", change.verb


def _changes(scope: Scope, situation: Situation, told: Memos[NoticeMemo], now: datetime) -> Iterator[Change]:
    """Tells the office once when a ship becomes unknown, even if the fault then changes, and once when it is over."""
    ships = {_subject(ship): ship for ship in scope.interests.ships if ship.watches}
    for subject, ship in pausable(ships.items()):
        fault = next((one.fault for one in unknown_positions(ship.watches, now)), None)
        news = PositionNews(ship.name, fault, ship.position, ship.position_at)
        if fault and subject not in told and not any(may_yet_be_heard(one, situation, now) for one in ship.watches):
            yield Change(Verb.ISSUED, subject, news, NoticeMemo(now), GRAVITY_OF_NOTICE)
        elif subject in told and not fault and not any(is_by_an_edge(watch.lingering) for watch in ship.watches):
            yield Change(Verb.LIFTED, subject, news, None, GRAVITY_OF_ENDING)
    for subject in told.keys() - ships.keys():
        if not is_a_request(subject):  # Another rule tells the office that this ship is no longer followed.
            yield Change.forgotten(subject)


def _subject(ship: Ship) -> Subject:
    return Subject(Topic.POSITION, ship.name)


RULE = Rule(Topic.POSITION, NoticeMemo, _changes)
