"""Who the chats are: the file's subscriptions, joined with what chats chose for themselves."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from zlib import crc32

from bot.channels.registry import address_in
from bot.engine.fleet.fleets import Fleets
from bot.engine.tracked_ships import TrackedShips
from bot.engine.voyages import Voyages
from bot.rules.coastal.sources import sources_for
from bot.rules.fleet.renaming import new_names
from bot.sea import probabilities
from bot.sea.geography.position import Position
from bot.ships.positions import NO_POSITION, ReportedPosition, Tracked, newest
from bot.store.records import Contact, Invitation
from bot.store.store import Store
from bot.subscriptions.address import Address
from bot.subscriptions.choices import Choices, are_several_ships, chat_of, combined
from bot.subscriptions.fallbacks import fallback_entry
from bot.subscriptions.settings.table import COASTAL, TYPHOONS
from bot.subscriptions.subscription import Chat, Interests, Join, Subscription, Subscriptions

_MOST_LIVE_PINS = 8


class ChatDirectory:
    def __init__(self, store: Store, subscriptions: Subscriptions) -> None:
        self._store = store
        self.choices, self.positions = store.choices(), store.positions()
        self._contacts = store.contacts()
        self.tracked = TrackedShips(store)
        self.chats: dict[str, Chat] = {}
        self._dropped: dict[str, Chat] = {}
        self.fleets = Fleets(self.chats)
        self.voyages = Voyages(store)
        self._needed_on_demand: frozenset[str] | None = None
        self._entries: dict[str, list[Subscription]] = {}
        self._shared_by_all: object = None  # What any chat depends on besides its own entries.
        self.use(subscriptions)

    def use(self, subscriptions: Subscriptions) -> None:
        """Takes new subscriptions. A chat that they cannot affect is kept, with all that has been worked out for it."""
        self.subscriptions = subscriptions
        entries_before, self._entries = self._entries, {}
        for entry in subscriptions.entries:
            self._entries.setdefault(entry.address.key, []).append(entry)
        self.fallbacks: dict[str, str] = {}  # The key of each fallback, by the key of the chat that it serves.
        for key, entries in list(self._entries.items()):
            if second := fallback_entry(entries):
                self._entries[second.address.key], self.fallbacks[key] = [second], second.address.key
        self.fleets.use(subscriptions.entries)
        self.tracked.use(subscriptions.entries)
        self._store.invitations.note_office_chats(self.fleets.chats_by_name)
        self._follow_renames()
        shared_by_all = subscriptions.notify_operator, subscriptions.join, self.fleets.chats_by_name
        affects_all, self._shared_by_all = self.renames or shared_by_all != self._shared_by_all, shared_by_all
        for key in dict.fromkeys((*self.chats, *self._entries, *self.choices)):
            if affects_all or key not in self._entries or self._entries[key] != entries_before.get(key):
                self._rebuild(key)
        self.fleets.gather()

    @property
    def subscribed(self) -> int:
        """How many chats there are, not counting their fallbacks."""
        return len(self.chats) - len(self.fallbacks)

    @property
    def operator_chats(self) -> list[str]:
        name = self.subscriptions.notify_operator
        return [entry.address.key for entry in self.subscriptions.entries if entry.name == name]

    @property
    def needed_on_demand(self) -> frozenset[str]:
        """The on-demand bulletins that some port needs: its coastal series, and the cyclones' probabilities."""
        if self._needed_on_demand is None:
            watches = [watch for chat in self.chats.values() for watch in chat.interests.watches if watch.all_ports]
            ports = {(port, watch.settings[COASTAL]) for watch in watches for port in watch.all_ports}
            needed = {one for port, setting in ports for one in sources_for(port, setting)}
            if any(watch.ports and watch.settings[TYPHOONS] for watch in watches):  # A route's ports get no figures.
                needed.add(probabilities.SOURCE)
            self._needed_on_demand = frozenset(needed)
        return self._needed_on_demand

    def unused_invitations(self, now: datetime) -> list[Invitation]:
        return self._store.invitations.unused(now)

    def invited_to(self, key: str, invitations: Iterable[Invitation]) -> list[str]:
        """The ships that were invited to report to this chat, and have not joined."""
        names = {entry.name for entry in self.entries(key)}
        return [one.ship for one in invitations if one.ship and (one.office in names or one.office_chat == key)]

    def entries(self, key: str) -> list[Subscription]:
        return self._entries.get(key, [])

    def both_ways(self, key: str) -> tuple[str, ...]:
        """The keys of a chat and its fallback, given either. It is empty for a chat that is one of no such pair."""
        chat = self.chats.get(key)
        main = (chat and chat.address.fallback_of) or key
        return (main, self.fallbacks[main]) if main in self.fallbacks else ()

    def fallbacks_at(self, *addresses: Address) -> list[Chat]:
        """The fallbacks whose messages arrive at any of these addresses."""
        places = {(one.platform, one.target, one.topic) for one in addresses}
        return [
            chat
            for chat in map(self.chats.__getitem__, self.fallbacks.values())
            for target in {chat.address.target, self._contacts.get(chat.key, Contact("")).target}
            if (chat.address.platform, target, chat.address.topic) in places
        ]

    def chats_at(self, address: Address) -> list[Chat]:
        own = self.chats.get(address.key)
        return [*([own] if own else ()), *self.fallbacks_at(address)]

    def admits(self, address: Address) -> bool:
        if address.key in self._entries or address.platform.admits_every_chat:
            return True
        if self.subscriptions.join is Join.OPEN:  # An address that has been taken out of the file cannot stop its mail.
            return not address.platform.by_mail
        choices = self.choices.get(address.key)
        return self.subscriptions.join is Join.INVITE and choices is not None and choices.member

    def position(self, key: str) -> ReportedPosition:
        return self.positions.get(key, NO_POSITION)

    def choose(self, address: Address, choices: Choices | None, position: ReportedPosition) -> None:
        self._keep(address.key, choices)
        self._keep_position(address.key, position)
        in_a_fleet = address.key in self.fleets
        self._rebuild(address.key)
        if in_a_fleet or address.key in self.fleets:
            self.fleets.gather()

    def last_report(self, mmsi: int) -> ReportedPosition:
        """The newest position of a tracked ship, whether AIS gave it or its crew did."""
        keys = (entry.address.key for entry in self.tracked.entries[mmsi])
        sent = (self.position(key) for key in keys if not are_several_ships(self.entries(key)))
        return newest(self.tracked.positions.get(mmsi, NO_POSITION), *sent)

    def track(self, reports: Tracked) -> list[str]:
        """Keeps what AIS gave for these ships, and returns their chats.

        A fix takes the place of an older position that the crew sent, and ends the doubt left by an unreadable one.
        """
        moved: dict[str, None] = {}
        for mmsi, report in reports.items():
            for key in self.tracked.keep(mmsi, report):
                is_the_newest = report.position and newest(report, self.position(key)) is report
                if is_the_newest and not are_several_ships(self.entries(key)):
                    self._keep_position(key, NO_POSITION)
                moved[key] = None
        for key in moved:
            self._rebuild(key)
        self.fleets.gather()
        return list(moved)

    def move_ships(self, now: datetime) -> list[str]:
        """Moves ships along their plans, and returns the chats that changed. Routes are watched only after this."""
        before = {key: self.chats[key] for key in self.voyages.take_due(now)}
        for key in before:
            self._rebuild(key)
        if any(key in self.fleets for key in before):
            self.fleets.gather()
        return [key for key, chat in before.items() if self.chats[key] != chat]

    def known_as(self, *addresses: Address) -> Address:
        """Returns the address under which we know a chat: one of these, or the one it had before its id changed."""
        for address in addresses:
            if address.key in self.chats:
                return address
            for key, contact in self._contacts.items():
                old = self.chats.get(key) if contact.target == address.target else None
                is_its = old and (old.address.platform, old.address.topic) == (address.platform, address.topic)
                if old and is_its and not old.address.fallback_of:
                    return old.address
        return addresses[0]

    def topics_in(self, group: Address) -> set[int | None]:
        """Returns the topics of a group that are chats of ours. None stands for the group as a whole."""
        return {
            chat.address.topic
            for key, chat in self.chats.items()
            if chat.address.platform is group.platform
            and group.target in (chat.address.target, self._contacts.get(key, Contact("")).target)
        }

    def destination(self, address: Address) -> Address:
        """Returns the address to send to. It differs from the file's once a Telegram group has become a supergroup."""
        contact = self._contacts.get(address.key)
        if contact and contact.target and address.platform.follows_new_id(address):
            return replace(address, target=contact.target)
        return address

    def remember(self, chat: Chat, target: str | None = None) -> None:
        """Stores how to address the chat, in case the file drops it. `target` is the id that its platform gave."""
        known = self._contacts.get(chat.key) or Contact(chat.name)
        other_id = target if target != chat.address.target else None
        options = () if chat.address.platform.target_is_secret else chat.address.options
        contact = Contact(
            chat.name,
            chat.language,
            chat.interests.timezone,
            other_id or known.target,
            known.live_pins,
            known.ships,
            options,
        )
        self._save_contact(chat.key, contact)
        if other_id and chat.address.platform.has_names_and_ids:
            self._absorb(replace(chat.address, target=other_id).key, chat.key)

    def take_renamed_ships(self, chat: Chat) -> dict[str, str]:
        """Maps the old name of each of this chat's renamed ships to its new one. Each is returned only once."""
        known, ships = self._contacts.get(chat.key), self.fleets.named_in(chat)
        before = known.ships if known else ()
        if ships == before:
            return {}
        self.remember(chat)
        self._save_contact(chat.key, replace(self._contacts[chat.key], ships=ships))
        return new_names(before, ships)

    def pin_has_moved(self, key: str, pin: str, position: Position) -> bool:
        contact = self._contacts.get(key)
        return contact is None or (pin, _digest(position)) not in contact.live_pins

    def remember_pin(self, key: str, pin: str, position: Position) -> None:
        self.remember(self.chats[key])
        contact = self._contacts[key]
        pins = (*(one for one in contact.live_pins if one[0] != pin), (pin, _digest(position)))
        self._save_contact(key, replace(contact, live_pins=pins[-_MOST_LIVE_PINS:]))

    def departed(self, key: str) -> Chat | None:
        """Returns a chat that has left, with no interests, so that it can be told what is no longer watched.

        Returns None if we do not know how to reach it, or if it has only changed its id.
        """
        if dropped := self._dropped.get(key):
            chat = replace(dropped, interests=Interests(timezone=dropped.interests.timezone))
        elif (contact := self._contacts.get(key)) and (address := address_in(key)):
            address = replace(address, options=contact.options)
            chat = Chat(address, contact.name, Interests(timezone=contact.timezone), contact.language)
        else:
            return None
        contact = self._contacts.get(key)
        renamed = contact and contact.target and replace(chat.address, target=contact.target).key in self.chats
        return None if renamed else chat

    def former_chats(self) -> Iterable[str]:
        return (self._contacts.keys() | self._dropped.keys()) - self.chats.keys()

    def release(self, key: str) -> None:
        """Forgets how to reach a chat that has left, once nothing more is to be sent to it."""
        self._dropped.pop(key, None)
        if self._contacts.pop(key, None):
            self._store.save_contact(key, None)

    def _keep(self, key: str, choices: Choices | None) -> None:
        if choices and choices == self.choices.get(key):
            return  # Each position comes with the choices, which may hold a route of 10,000 waypoints.
        if choices:
            self.choices[key] = choices
        else:
            self.choices.pop(key, None)
        self._store.save_choices(key, choices)

    def _keep_position(self, key: str, position: ReportedPosition) -> None:
        if position != self.positions.pop(key, NO_POSITION):
            self._store.save_position(key, position)
        if position != NO_POSITION:
            self.positions[key] = position

    def _move_position(self, old: str, new: str) -> None:
        """Moves a chat's position to its new key. If it sent one under each key, the later is kept."""
        both = self.position(old), self.position(new)
        later = max(both, key=lambda one: (bool(one.position), bool(one.time), one.time, one.refused))
        self._keep_position(new, later)
        self._keep_position(old, NO_POSITION)

    def _save_contact(self, key: str, contact: Contact) -> None:
        if contact != self._contacts.get(key):
            self._contacts[key] = contact
            self._store.save_contact(key, contact)

    def _follow_renames(self) -> None:
        """When the file starts to name a chat by its new id, its choices, position and progress go with it."""
        # This maps each old key to its new one, until the planner has moved what the chat was told.
        self.renames: dict[str, str] = {}
        for key in self._contacts.keys() - self._entries.keys():
            address, target = address_in(key), self._contacts[key].target
            if address and target and (new := replace(address, target=target)).key in self._entries:
                self.renames[key] = new.key
                self._move_position(key, new.key)
                self.voyages.follow_new_id(key, new.key)
                if key in self.choices:
                    self._keep(new.key, self.choices.get(new.key, self.choices[key]))
                    self._keep(key, None)

    def _absorb(self, by_id: str, by_name: str) -> None:
        """Merges what a Slack channel chose under its id into the chat that the file knows by the channel's name."""
        if by_id in self._entries or by_id not in self.choices:
            return
        self._keep(by_name, combined(self.choices.get(by_name, Choices()), self.choices[by_id]))
        self._keep(by_id, None)
        self._move_position(by_id, by_name)
        self.voyages.follow_new_id(by_id, by_name)
        self.renames[by_id] = by_name
        self._rebuild(by_id)
        self._rebuild(by_name)
        self.fleets.gather()

    def _rebuild(self, key: str) -> None:
        """Works out one chat again from its entries, its choices and its position. `fleets.gather` must follow."""
        self._needed_on_demand = None
        self.fleets.remove(key)
        if (invited := self.choices.get(key)) and invited.office:
            current = self.fleets.with_current_office(invited, self.entries(invited.office_chat))
            if current is not invited:
                self._keep(key, current)
        entries = self.entries(key)
        address = entries[0].address if entries else address_in(key) if key in self.choices else None
        if address and self.admits(address):
            self.chats[key] = chat_of(
                address,
                entries,
                self.choices.get(key, Choices()),
                self.subscriptions.notify_operator,
                self.position(key),
                self.tracked.positions,
            )
            self.chats[key] = self.voyages.at_sea(self.chats[key])
            self._dropped.pop(key, None)
            self.fleets.add(self.chats[key])
        elif key in self.chats:
            self._dropped[key] = self.chats.pop(key)
            self.voyages.forget(key)


def _digest(position: Position) -> int:
    """Tells whether a live location has moved, without storing where it was. Only a ship's last position is kept."""
    return crc32(f"{position.lat} {position.lon}".encode())
