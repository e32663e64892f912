"""Which ships report to which office."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from bot.subscriptions.choices import Choices
from bot.subscriptions.offices import as_office, is_shared, ships_in
from bot.subscriptions.subscription import Chat, Ship, Subscription


class Fleets:
    """The directory's record of ships and offices. It edits `chats`, so that an office watches its ships' waters."""

    def __init__(self, chats: dict[str, Chat]) -> None:
        self._chats = chats
        self._ships: dict[str, tuple[Ship, ...]] = {}  # By the ships' own chats.
        self._shared: set[str] = set()  # The chats that several ships share.
        self._offices: dict[str, Chat] = {}  # Each as it would be without its ships.
        self.chats_by_name: dict[str, str] = {}

    def use(self, entries: Iterable[Subscription]) -> None:
        self.chats_by_name = {entry.name: entry.address.key for entry in entries}

    def __contains__(self, key: str) -> bool:
        return key in self._ships or key in self._offices

    def offices_of(self, key: str) -> list[str]:
        """The chats that a ship reports to."""
        names = (ship.reporting.office for ship in self._ships.get(key, ()))
        return [self.chats_by_name[name] for name in names if name in self.chats_by_name]

    def with_current_office(self, invited: Choices, in_its_offices_chat: Sequence[Subscription]) -> Choices:
        """An invited ship's choices, with the name and the chat that its office has now.

        The name counts first, so an office that moves to another chat takes its ships along. If the file no longer has
        that name, the office is whatever the file now calls the chat.
        """
        if invited.office in self.chats_by_name:
            chat = self.chats_by_name[invited.office]
            return invited if chat == invited.office_chat else replace(invited, office_chat=chat)
        renamed = min(in_its_offices_chat, key=lambda entry: entry.reporting is not None, default=None)
        return replace(invited, office=renamed.name) if renamed else invited

    def remove(self, key: str) -> None:
        self._ships.pop(key, None)
        self._shared.discard(key)
        self._offices.pop(key, None)

    def add(self, chat: Chat) -> None:
        """Notes the ships in a chat that has just been built. Call `gather` next, to give them to their offices."""
        known = tuple(one for one in chat.interests.reporting if one.office in self.chats_by_name)
        if known != chat.interests.reporting:  # It was invited to an office that the file has since lost.
            chat = self._chats[chat.key] = replace(chat, interests=replace(chat.interests, reporting=known))
        if known:
            self._ships[chat.key] = tuple(ships_in(chat))
            if is_shared(chat):
                self._shared.add(chat.key)

    def gather(self) -> None:
        """Gives each office its ships."""
        fleets: dict[str, list[Ship]] = {key: [] for key in self._offices}
        for ships in self._ships.values():
            for ship in ships:
                fleets.setdefault(self.chats_by_name[ship.reporting.office], []).append(ship)
        for key, fleet in fleets.items():
            self._chats[key] = as_office(self._offices.setdefault(key, self._chats[key]), fleet)

    def named_in(self, chat: Chat) -> tuple[tuple[str, str], ...]:
        """The name and the identity of each ship that this chat's messages call by name."""
        key = chat.address.fallback_of or chat.key
        own = self._ships[key] if key in self._shared else ()
        return tuple((ship.name, self._identity(ship)) for ship in (*chat.interests.ships, *own))

    def _identity(self, ship: Ship) -> str:
        """What stays the same when a ship is renamed: its chat, and in a shared chat its MMSI or its waters."""
        if ship.chat not in self._shared:
            return ship.chat
        if mmsi := next((watch.mmsi for watch in ship.watches if watch.mmsi), None):
            return f"{ship.chat} {mmsi}"
        waters = (f"{one.position or ''} {' '.join(sorted((*one.areas, *one.ports)))}" for one in ship.watches)
        return " ".join((ship.chat, *waters))
