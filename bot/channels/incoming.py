"""A command from a chat, in the same form for every platform, and the listener that a channel hands it to."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Protocol

from bot.catalogue.text import Words
from bot.channels.channel import SendError
from bot.channels.driver import Driver
from bot.messages.message import Message
from bot.names import harmless
from bot.sea.geography.position import Position
from bot.subscriptions.address import Address
from bot.subscriptions.subscription import Language
from bot.subscriptions.typed import plain

PLAIN_WORDS = "..."  # It stands in for the command when a message has none. No real command can be this.


@dataclass(frozen=True)
class Attachment:
    """A file that came with a command, and has not been downloaded."""

    size: int  # in bytes, as the platform gives it; 0 if it does not
    read: Callable[[int], Awaitable[bytes]]  # Downloads at most the given number of bytes. It raises SendError.
    may_be_unrelated: bool = False  # It was posted in a group, and only its contents can show whether it is a route.


@dataclass(frozen=True)
class Request:
    address: Address
    words: str  # the command and what follows it, with no slash
    title: str = ""  # the chat's own name
    language: Language | None = None  # the sender's, as the platform reports it
    slash: str = "/"  # what is typed before a command
    location: Position | None = None
    sent_at: datetime | None = None
    live: bool = False  # It is the move of a live location, so nobody is waiting for an answer.
    sender: str = ""  # the name of whoever typed or pressed
    private: bool = False  # a chat with one person
    pressed: bool = False  # a button, not typed
    redelivered: bool = False  # The platform has sent it again, so later commands may have come before it.
    attachment: Attachment | None = None

    def __post_init__(self) -> None:
        """Removes control characters from the sender's own text, since it may be shown to others."""
        for name in ("words", "title", "sender"):
            object.__setattr__(self, name, harmless(getattr(self, name)))

    @property
    def command(self) -> str:
        return next(iter(plain(self.words).lower().split()), "help")

    @property
    def argument(self) -> str:
        return self.whole_argument[:200]

    @property
    def whole_argument(self) -> str:
        """The argument at any length. /voyage needs it, since a list of stops that is cut short is another voyage."""
        return " ".join(self.words.split()[1:])


# Waits until a confirmation is saved. The platform must not be told that the command arrived before it returns.
UntilSaved = Callable[[], Awaitable[None]]


# Shows the start of a message to whoever pressed a button. The second argument is added if the message is cut short.
Popup = Callable[[Message, str], None]


class AnswerNow(Protocol):
    def __call__(self, message: Message, *, private: bool, replacing: bool) -> list[Message]:
        """Answers in the platform's response to the command, and returns the parts that did not fit there."""


async def _everyone_is_an_admin() -> bool:
    return True


@dataclass(frozen=True)
class Incoming:
    """A command, with what only its platform can say about it."""

    request: Request
    sender_is_admin: Callable[[], Awaitable[bool]] = _everyone_is_an_admin  # A platform that has admins must set it.
    also_known_as: tuple[Address, ...] = ()  # how the file may name this chat instead
    # The message whose button was pressed, if it is a menu. An answer may replace a menu, but never an alert.
    menu: str | None = None
    live_pin: str | None = None  # the message that holds a live location
    answer_now: AnswerNow | None = None  # It is set if the platform can take the answer in its response to the command.
    popup: Popup | None = None  # for a button on Telegram
    popup_only: bool = False  # an answer must not be posted, since it would go to all of a channel's subscribers
    topic_unknown: bool = False  # the button is so old that Telegram no longer says which topic it is in


class Listener(Protocol):
    """What a channel tells of each command, and of how its listening goes. `chat/router.py` implements it."""

    async def heard(self, incoming: Incoming) -> UntilSaved | None: ...

    def moved(self, address: Address, target: str) -> None:
        """The chat has a new id."""

    def reachable(self, address: Address) -> None:
        """The bot's membership of the chat has changed, so a message that waits is worth trying now."""

    def shut_out(self, address: Address, cause: Words | None) -> None:
        """The chat has blocked or removed the bot. With no cause, it has let the bot back in."""

    def bounced(self, address: Address, reason: str) -> None:
        """A message that had been accepted for this chat has come back."""

    def tokens_asked(self, address: Address) -> Sequence[str]:
        """Returns the tokens of the requests to confirm that have reached this chat, or may have."""

    def tell(self, address: Address, message: Message) -> None:
        """Answers something that could not be passed on as a command."""

    def listening(self, platform: Driver, problem: SendError | None, username: str | None = None) -> None:
        """Commands are being received, or `problem` says why not. `username` is the bot's own."""
