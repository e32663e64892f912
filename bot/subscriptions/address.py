"""Where a chat's messages go: a platform, and a target on it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256

from bot.catalogue.text import Text

FALLBACK_OF = " for "  # In a fallback's key, this comes between its own address and the key of the chat it serves.


@dataclass(frozen=True)
class Key:
    """One of a platform's keys in the subscriptions file."""

    name: str
    read: Callable[[str], str]  # It returns the value in its usual spelling, or raises InputError.
    schema: Mapping[str, object]  # Its entry in the JSON schema.
    if_empty: Text | None = None  # The complaint when it has no value, if the usual one would not help.
    if_misplaced: Text | None = None  # The complaint when it is given to a chat on another platform.
    if_absent: Text | None = None  # The complaint when a chat on its platform lacks it. Without one, it is optional.
    stand_in: str | None = None  # If its value is as secret as the target, what `export` writes in its place.


class Platform:
    """A way to reach chats, such as Telegram. Each folder in `channels` has a subclass, with one instance.

    Code outside those folders never asks which platform a chat is on. It asks for one of the traits below, whose
    defaults describe a platform that only sends text.
    """

    key: Key  # The key that gives the target. Its name is the platform's name, in the file and in the state.
    other_keys: tuple[Key, ...] = ()  # Their values become the address's `options`.
    has_no_target = False  # Its key is a switch, as in `console: true`, and the subscription's name is the target.
    target_is_secret = False  # The target is then never stored, logged or exported.

    takes_charts = False
    charts_by_default = False
    takes_mentions = False
    # Its messages are slow, and are only known to have been accepted. They carry their charts and have no buttons, and
    # the only commands are to confirm and to give a position.
    by_mail = False

    hears_commands = False  # Without this, a crew cannot confirm an alert.
    slash = "/"  # What is typed before a command.
    takes_words_after_slash = False  # Plain words may follow the slash in place of a command.
    shares_locations = False  # A reader can send a position from the phone's map.
    how_to_send_a_route = "voyage.how_without_files"  # The catalogue's key for what is said of route files there.
    replies_to_files = True  # A command can be sent as a reply to a file.
    most_listed_buttons = 60

    admits_every_chat = False  # Only the operator's own people can reach the bot there, so `join` does not apply.
    takes_invitations = False  # Chats that are not in the file come from here, when `join` lets them.
    must_be_added_to_chats = False  # The bot hears commands from a chat that it cannot yet post alerts in.
    has_names_and_ids = False  # The file may know a chat by its name while its commands give only its id.

    @cached_property
    def name(self) -> str:
        return self.key.name

    def __repr__(self) -> str:
        return self.name

    def address(self, target: str, options: Mapping[str, str]) -> "Address":
        """Returns the address that the file means by these values of the platform's keys."""
        return Address(self, target, options=tuple(options.items()))

    def stored_address(self, rest: str) -> "Address | None":
        """Returns the address whose key is "NAME:rest". A secret target was never stored, so it gives None."""
        return None if self.target_is_secret else Address(self, rest)

    def follows_new_id(self, address: "Address") -> bool:
        """Whether to send to the id that the platform last gave for this chat, in place of its target."""
        return False

    def is_telex(self, address: "Address") -> bool:
        """Whether only ASCII text reaches this address, which then gets English and no charts."""
        return False

    def described(self, address: "Address") -> str:
        """The destination as `check` names it, such as "Slack #port-ops"."""
        raise NotImplementedError

    def notes(self, address: "Address") -> Iterable[str]:
        """Any further lines that `check` should print about the destination."""
        return ()

    def exported(self, address: "Address") -> dict[str, object]:
        """The keys that `export` writes for the destination."""
        if self.target_is_secret:
            stand_ins = {key.name: key.stand_in for key in self.other_keys if key.stand_in}
            url = f"https://copy-the-url-from-your-file.invalid/{address.key.partition(':')[2]}"
            return {self.name: url, **dict(address.options), **stand_ins}
        return {self.name: True if self.has_no_target else address.target, **dict(address.options)}


@dataclass(frozen=True)
class Address:
    platform: Platform
    target: str = field(repr=False)  # It may be a secret, as a webhook's URL is.
    topic: int | None = None  # A part of a group that counts as a chat of its own.
    options: tuple[tuple[str, str], ...] = field(default=(), repr=False)  # They are no part of the key.
    fallback_of: str = ""  # The key of the chat whose alerts come here. Each such chat makes this another address.

    @cached_property
    def key(self) -> str:
        """Names the chat in the state and the logs. A change to its form would lose what every chat was told."""
        target = sha256(self.target.encode()).hexdigest()[:16] if self.platform.target_is_secret else self.target
        own = f"{self.platform}:{target}" + (f"/{self.topic}" if self.topic else "")
        return own + FALLBACK_OF + self.fallback_of if self.fallback_of else own
