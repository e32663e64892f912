"""How a ship's watches become its office's."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from bot.slicing import pausable
from bot.subscriptions.settings.table import LIMITS, NEARBY
from bot.subscriptions.settings.values import Row
from bot.subscriptions.subscription import Chat, Ship, Subscription, Watch


def is_shared(chat: Chat) -> bool:
    """Whether the chat is for several ships or positions, so that its messages name the one they are about."""
    return len(chat.interests.reporting) > 1 or any(watch.label for watch in chat.interests.watches)


def ships_in(chat: Chat) -> Iterator[Ship]:
    """Yields the ships in a chat, usually one. Where several share a chat, each has the watch that bears its name."""
    interests = chat.interests
    named = is_shared(chat)
    for reporting in interests.reporting:
        own = (watch for watch in interests.watches if not named or watch.label == reporting.ship)
        watches = tuple(replace(_without(NEARBY, watch), label=reporting.ship) for watch in own)
        ended = (one for one in interests.ended if not named or one.label == reporting.ship)
        yield Ship(chat.key, reporting, watches, ended=_labelled(ended, reporting.ship))


def as_office(chat: Chat, ships: Sequence[Ship]) -> Chat:
    """Returns the chat with its ships' watches added, so that it is told what they are told, and each thing once.

    Their limits are left out, since a limit is one ship's own and has a rule that names the ship.
    """
    if not ships:
        return chat
    ships = list(pausable(_with_distinct_names(ships)))
    watches = (
        *chat.interests.watches,
        *(_without(LIMITS, watch) for ship in pausable(ships) for watch in ship.watches),
    )
    ended = (*chat.interests.ended, *(one for ship in ships for one in ship.ended))
    return replace(chat, interests=replace(chat.interests, watches=watches, ships=tuple(ships), ended=ended))


def _labelled(watches: Iterable[Watch], name: str) -> tuple[Watch, ...]:
    return tuple(replace(watch, label=name) for watch in watches)


def office_known_as(name: str, chat: str, entries: Sequence[Subscription]) -> Subscription | None:
    """Finds the office that once had this name and this chat. It may since have been renamed, or moved to another chat.

    If that is in doubt, as when two offices have swapped their names, it returns None. It is better for a board's
    link to stop working than to show another office's ships.
    """
    named = next((entry for entry in entries if entry.name == name), None)
    if named and named.address.key == chat:
        return named
    offices = {entry.reporting.office for entry in entries if entry.reporting}
    in_its_chat = [entry for entry in entries if entry.address.key == chat]
    if named:
        return None if any(entry.name in offices for entry in in_its_chat) else named
    return in_its_chat[0] if len(in_its_chat) == 1 else None


def _without(setting: Row[object], watch: Watch) -> Watch:
    return replace(watch, settings=watch.settings.with_value(setting, None)) if setting in watch.settings else watch


def _with_distinct_names(ships: Sequence[Ship]) -> Iterator[Ship]:
    """Numbers ships that have the same name, as "Aoba (2)", so that one's confirmation cannot pass for the other's."""
    seen: Counter[str] = Counter()
    for ship in sorted(ships, key=lambda one: (one.name, one.chat)):
        seen[ship.name] += 1
        if seen[ship.name] > 1:
            name = f"{ship.name} ({seen[ship.name]})"
            watches, ended = _labelled(ship.watches, name), _labelled(ship.ended, name)
            ship = replace(ship, reporting=replace(ship.reporting, ship=name), watches=watches, ended=ended)
        yield ship
