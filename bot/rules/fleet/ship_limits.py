"""Tells an office when JMA's forecast passes one of its ships' limits, and whose limit that is."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime

from bot.rules import limits
from bot.rules.changes import Change, LimitNews, News, Unknown
from bot.rules.fleet.ships import scope_of
from bot.rules.rule import Rule
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import LimitMemo, Memos, Subject, Topic
from bot.sea.bulletin import Product
from bot.subscriptions.settings.table import LIMITS


@dataclass(frozen=True)
class ShipLimitNews(News):
    ship: str
    passed: LimitNews

    @property
    def what(self) -> str:
        return self.passed.what

    def likeness(self, change: Change) -> Hashable:
        """Ships with the same limit in the same area share a section."""
        return Topic.SHIP_LIMIT, change.place, self.passed.likeness(change)


def _changes(scope: Scope, situation: Situation, heard: Memos[LimitMemo], now: datetime) -> Iterator[Change]:
    """Runs the ordinary rule for limits on each ship, and files what it finds under subjects with the ship's name."""
    told: dict[str, dict[Subject, LimitMemo]] = {}
    for subject, memo in heard.items():
        told.setdefault(subject.tag.partition("|")[2], {})[_without_its_ship(subject)] = memo
    for ship in scope.interests.ships:
        if ship.name in told or any(watch.settings[LIMITS] for watch in ship.watches):
            own = scope_of(ship.watches, situation.atlas)
            for change in limits.changes(own, situation, told.pop(ship.name, {}), now):
                change = own.routes.marked(change) if own.routes else change
                news = ShipLimitNews(ship.name, change.news) if isinstance(change.news, LimitNews) else None
                yield replace(change, subject=subject_of_ship(change.subject, ship.name), news=news, plans=())
    for name, its in told.items():  # The office has its own notice of a ship that is no longer followed.
        yield from (Change.forgotten(subject_of_ship(subject, name)) for subject in its)


def subject_of_ship(subject: Subject, ship: str) -> Subject:
    return Subject(Topic.SHIP_LIMIT, subject.place, f"{subject.tag}|{ship}")


def _without_its_ship(subject: Subject) -> Subject:
    return Subject(Topic.LIMIT, subject.place, subject.tag.partition("|")[0])


def _a_ship_uses_it(unknown: Unknown, scope: Scope, situation: Situation) -> bool:
    ships = (scope_of(ship.watches, situation.atlas) for ship in scope.interests.ships)
    return any(own.limits.get(code) for own in ships for code in unknown.areas)


RULE = Rule(Topic.SHIP_LIMIT, LimitMemo, _changes, {Product.REGIONAL_FORECAST: _a_ship_uses_it})
