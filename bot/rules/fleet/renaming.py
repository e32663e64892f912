"""Carries over what a chat was told of a ship when that ship is renamed.

An office's memos are filed under its ships' names. Left as they were, they would tell the office that one ship had gone
and another had come, with all its warnings again.
"""

from collections.abc import Mapping, Sequence
from typing import cast

from bot.rules.fleet.rows import row_subject, warning_of
from bot.rules.rewriting import rewritten
from bot.rules.scope import PLAN, ROUTE, Place
from bot.rules.told import Beliefs, Subject, Topic
from bot.sea.geography.atlas import OPEN_SEA

Named = Sequence[tuple[str, str]]  # Each ship's name, and an identity that a renaming does not change.


def new_names(before: Named, after: Named) -> dict[str, str]:
    """The new name of each renamed ship, by its old name."""
    unchanged = set(before) & set(after)
    newcomers: dict[str, list[str]] = {}
    for name, identity in after:
        if (name, identity) not in unchanged:
            newcomers.setdefault(identity, []).append(name)
    names = {
        name: newcomers[identity].pop(0)
        for name, identity in before
        if (name, identity) not in unchanged and newcomers.get(identity)
    }
    # If a ship takes the name of one that has left, the memos of the two would be mixed, so it counts as a new ship.
    while taken := ({name for name, _ in before} - names.keys()) & set(names.values()):
        names = {old: new for old, new in names.items() if new not in taken}
    return names


class Renaming:
    """Rewrites subjects and memos from ships' old names to their new ones."""

    def __init__(self, names: Mapping[str, str]) -> None:
        self._names = names
        self._places = {
            Place(code, label=old).key: Place(code, label=new).key
            for old, new in names.items()
            for code in (OPEN_SEA, ROUTE, PLAN)
        }

    def ship(self, name: str) -> str:
        return self._names.get(name, name)

    def subject(self, subject: Subject) -> Subject:
        if subject.topic is Topic.FLEET:
            return row_subject(self.ship(subject.place), self.subject(warning_of(subject)))
        if subject.topic in (Topic.CREW, Topic.WAYS, Topic.POSITION, Topic.VOYAGE):
            return subject._replace(place=self.ship(subject.place))
        if subject.topic is Topic.SHIP_LIMIT:
            element, _, ship = subject.tag.partition("|")
            return subject._replace(tag=f"{element}|{self.ship(ship)}")
        return subject._replace(place=self._places.get(subject.place, subject.place))

    def beliefs(self, beliefs: Beliefs) -> Beliefs:
        """Renames the subjects and the places' keys inside memos, such as the ships that a cyclone concerned."""
        return cast(Beliefs, rewritten(beliefs, self._value))

    def _value(self, value: object) -> object:
        if isinstance(value, Subject):
            return self.subject(value)
        return self._places.get(value, value) if isinstance(value, str) else value
