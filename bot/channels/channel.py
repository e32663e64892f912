"""What every channel does, and how it fails."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from functools import cache
from typing import Protocol

from bot.catalogue.text import Words, redacted, text
from bot.errors import UmiwatchError
from bot.messages.message import Message
from bot.subscriptions.address import Address
from bot.subscriptions.subscription import Language


class Extra(StrEnum):
    """What a message can go without if the platform refuses it."""

    MARKUP = "markup"
    THREAD = "thread"
    TOPIC = "topic"
    EDIT = "edit"  # Without this, an edit is sent as a new message.


@dataclass(frozen=True)
class Identity:
    """What every try of one alert has in common, even across a restart, so that the receiver can drop a repeat."""

    id: str  # 32 hexadecimal digits
    first_tried: datetime


@dataclass(frozen=True)
class SendOptions:
    silent: bool = False
    follows: str | None = None  # The `thread` of the receipt for the message that this one replies to.
    broadcast: bool = False
    mention: str | None = None
    replaces: str | None = None  # A receipt's `message`. That message is edited in place, which makes no sound.
    edit_only: bool = False  # If that edit is refused, give up instead of sending a new message.
    without: frozenset[Extra] = frozenset()
    identity: Identity | None = None  # Only an alert has one, and only on a platform that `marks_retries`.
    charts: tuple[bytes, ...] = ()  # These are PNGs to attach, on a platform that is `by_mail`.
    language: Language = Language.JA  # The chat's language, for any words that the channel adds itself.
    changes_json: str = "[]"  # What an alert tells, as the JSON output lists it.
    essential: bool = False  # It must go even if the platform's allowance of messages is nearly spent.
    urgent: bool = False  # It is a tsunami alert, which must leave before any other request is answered.

    @property
    def edits(self) -> str | None:
        """The message to edit in place, or None if a new message is to be sent."""
        return None if Extra.EDIT in self.without else self.replaces


@dataclass(frozen=True)
class Receipt:
    thread: str | None = None  # What a later message should reply to.
    target: str | None = None  # The platform's own id for the chat.
    message: str | None = None  # What a later message may replace. None where messages cannot be edited.
    dated: datetime | None = field(default=None, compare=False)  # By the platform's clock, which dates commands too.
    has_charts: bool = False  # Its charts went with it, so none need follow.


@dataclass(eq=False)
class SendError(UmiwatchError):
    """A send failed. With none of the flags set, the message did not arrive, and may get through later."""

    problem: Words
    maybe_delivered: bool = False
    repeat_is_dropped: bool = False  # If it did arrive, the receiver will drop the next try, so that need not wait.
    server_error: bool = False  # An HTTP 5xx. Now and then the message has been delivered all the same.
    lasting: bool = False  # It will fail again until someone mends something.
    bad_token: bool = False  # The failure is lasting, and stops every chat on the platform.
    wait: float | None = None  # The seconds that the server asked us to wait.
    drop: Extra | None = None  # The message may get through without this.
    moved_to: str | None = None  # The chat's new id.

    def __post_init__(self) -> None:
        super().__init__(redacted(self.problem, 300))


@contextmanager
def editing(options: SendOptions) -> Iterator[None]:
    """Marks an edit that is refused for good, for whatever reason, to be tried again as a new message."""
    try:
        yield
    except SendError as error:
        if error.lasting and not error.bad_token:
            error.drop = None if options.edit_only else Extra.EDIT
        raise


@dataclass(frozen=True)
class RateLimits:
    """A platform's rate limits."""

    per_second: float | None = None  # Over all chats together.
    at_once: int = 128  # The most sends in flight. A tsunami alert leaves even if that many are hanging.
    seconds_per_chat: float = 0
    per_minute_in_a_group: int | None = None
    group_prefixes: tuple[str, ...] = ()  # A target that starts with one of these is a group.


class Channel(Protocol):
    """Sends messages on one platform. Its methods raise only SendError."""

    limits: RateLimits = RateLimits()

    async def send(self, address: Address, message: Message, options: SendOptions) -> Receipt: ...

    async def send_chart(self, address: Address, png: bytes, caption: str, after: Receipt) -> None:
        """Sends a chart below the message that `after` names. Only a platform that `takes_charts` overrides this."""
        raise SendError(text("channels.no_charts"), lasting=True)


class OnFirstUse(Channel):
    """Stands in for a channel that needs no variable, so that it is not loaded unless the file comes to name it."""

    def __init__(self, make: Callable[[], Channel]) -> None:
        self._channel = cache(make)

    async def send(self, address: Address, message: Message, options: SendOptions) -> Receipt:
        return await self._channel().send(address, message, options)


class Unconfigured(Channel):
    """Stands in for a platform whose token is missing, so that its chats are reported rather than skipped."""

    def __init__(self, variable: str) -> None:
        self._problem = text("channels.unset", variable=variable)

    async def send(self, address: Address, message: Message, options: SendOptions) -> Receipt:
        raise SendError(self._problem, lasting=True, bad_token=True)

    async def send_chart(self, address: Address, png: bytes, caption: str, after: Receipt) -> None:
        raise SendError(self._problem, lasting=True, bad_token=True)
