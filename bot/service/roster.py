"""Who the chats are: the file's subscriptions, joined with what chats chose for themselves."""

from collections.abc import Iterable
from dataclasses import replace

from bot.rules.choices import Choices, chat_of
from bot.rules.subscription import Address, Chat, Interests, Join, Platform, Subscription, Subscriptions
from bot.store.records import Contact
from bot.store.store import Store


class Roster:
    def __init__(self, store: Store, subscriptions: Subscriptions) -> None:
        self._store = store
        self.choices = store.choices()
        self._contacts = store.contacts()
        self.chats: dict[str, Chat] = {}
        self._dropped: dict[str, Chat] = {}
        self.use(subscriptions)

    def use(self, subscriptions: Subscriptions) -> None:
        self.subscriptions = subscriptions
        self._entries: dict[str, list[Subscription]] = {}
        for entry in subscriptions.entries:
            self._entries.setdefault(entry.address.key, []).append(entry)
        self._follow_renames()
        for key in dict.fromkeys((*self.chats, *self._entries, *self.choices)):
            self._rebuild(key)

    @property
    def operator_chats(self) -> list[str]:
        name = self.subscriptions.notify_operator
        return [entry.address.key for entry in self.subscriptions.entries if entry.name == name]

    def entries(self, key: str) -> list[Subscription]:
        return self._entries.get(key, [])

    def admits(self, address: Address) -> bool:
        if address.key in self._entries or address.platform is Platform.SLACK or self.subscriptions.join is Join.OPEN:
            return True
        choices = self.choices.get(address.key)
        return self.subscriptions.join is Join.INVITE and choices is not None and choices.member

    def choose(self, address: Address, choices: Choices | None) -> None:
        if choices:
            self.choices[address.key] = choices
        else:
            self.choices.pop(address.key, None)
        self._store.save_choices(address.key, choices)
        self._rebuild(address.key)

    def known_as(self, *addresses: Address) -> Address:
        """The address under which we know a chat: one of these, or the one it had before it moved."""
        for address in addresses:
            if address.key in self.chats:
                return address
            for key, contact in self._contacts.items():
                old = self.chats.get(key) if contact.target == address.target else None
                if old and (old.address.platform, old.address.topic) == (address.platform, address.topic):
                    return old.address
        return addresses[0]

    def destination(self, address: Address) -> Address:
        """Where to send: a Telegram group gets a new id when it becomes a supergroup."""
        contact = self._contacts.get(address.key)
        if contact and contact.target and address.platform is Platform.TELEGRAM and not address.target.startswith("@"):
            return replace(address, target=contact.target)
        return address

    def remember(self, chat: Chat, target: str | None = None) -> None:
        known = self._contacts.get(chat.key)
        other_id = target if target != chat.address.target else None
        contact = Contact(
            chat.name, chat.language, chat.interests.timezone, other_id or (known and known.target) or None
        )
        if contact != known:
            self._contacts[chat.key] = contact
            self._store.save_contact(chat.key, contact)

    def departed(self, key: str) -> Chat | None:
        """A chat that has left the roster, with no interests, so that it can be told what is no longer watched."""
        if dropped := self._dropped.get(key):
            chat = replace(dropped, interests=Interests(timezone=dropped.interests.timezone))
        elif (contact := self._contacts.get(key)) and (address := Address.from_key(key)):
            chat = Chat(address, contact.name, Interests(timezone=contact.timezone), contact.language)
        else:
            return None
        contact = self._contacts.get(key)
        renamed = contact and contact.target and replace(chat.address, target=contact.target).key in self.chats
        return None if renamed else chat

    def former_chats(self) -> Iterable[str]:
        return (self._contacts.keys() | self._dropped.keys()) - self.chats.keys()

    def release(self, key: str) -> None:
        """Nothing more will be sent to this departed chat."""
        self._dropped.pop(key, None)
        if self._contacts.pop(key, None):
            self._store.save_contact(key, None)

    def _follow_renames(self) -> None:
        """When the file starts to name a chat by its new id, what the chat chose goes with it."""
        for key in (self.choices.keys() & self._contacts.keys()) - self._entries.keys():
            address, target = Address.from_key(key), self._contacts[key].target
            if address and target and (new := replace(address, target=target)).key in self._entries:
                self.choose(new, self.choices.get(new.key, self.choices[key]))
                self.choose(address, None)

    def _rebuild(self, key: str) -> None:
        entries = self.entries(key)
        address = entries[0].address if entries else Address.from_key(key) if key in self.choices else None
        if address and self.admits(address):
            self.chats[key] = chat_of(
                address, entries, self.choices.get(key, Choices()), self.subscriptions.notify_operator
            )
            self._dropped.pop(key, None)
        elif key in self.chats:
            self._dropped[key] = self.chats.pop(key)
