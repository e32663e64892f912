"""The part of a channel that uses the network, and how it is loaded."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Coroutine, Mapping, Sequence
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any, Protocol, TypeVar

import aiohttp

from bot.catalogue.text import Words
from bot.channels.channel import Channel
from bot.channels.driver import Driver
from bot.channels.incoming import Listener
from bot.channels.registry import PLATFORMS
from bot.environment import Environment
from bot.findings import Report
from bot.subscriptions.address import Address
from bot.subscriptions.subscription import Chat

T = TypeVar("T")
Listen = Callable[[], Coroutine[Any, Any, None]]


class ChannelState(Protocol):
    """What a channel may look up and keep in the bot's state. Only a running bot saves anything."""

    def chat_at(self, address: Address) -> Chat | None: ...

    def chats_at(self, address: Address) -> list[Chat]:
        """Returns the chat at this address, if there is one, and then each fallback that sends to the address."""

    def fact(self, name: str, kind: type[T]) -> T | None:
        """Returns a record that the channel saved. `name` must start with the channel's name."""

    def save_fact(self, name: str, value: object) -> None:
        """Saves a record in the next commit, along with whatever the commands heard so far have changed."""

    def report_quota(self, platform: Driver, warning: Words | None) -> None:
        """Tells the operator that the platform's allowance of messages is running out, or with None that it is not."""


class NoState(ChannelState):
    """An empty state that saves nothing, for `doctor` and other users of a channel that are not the running bot."""

    def chat_at(self, address: Address) -> None:
        return None

    def chats_at(self, address: Address) -> list[Chat]:
        return []

    def fact(self, name: str, kind: type[T]) -> None:
        return None

    def save_fact(self, name: str, value: object) -> None:
        return None

    def report_quota(self, platform: Driver, warning: Words | None) -> None:
        return None


_NO_STATE = NoState()


@dataclass(frozen=True)
class Checkup:
    """What `doctor` gives a channel to examine."""

    report: Report
    chats: Sequence[Chat]  # Those on this platform.
    destination: Callable[[Address], Address]  # Where a chat's messages go now, since a chat may have moved.
    is_in_the_file: Callable[[Chat], bool]
    others_may_join: bool


@dataclass
class Connector(ABC):
    """Builds a channel's sender, listener and checks. Each channel's `connecting.py` has a subclass."""

    environment: Environment
    session: aiohttp.ClientSession
    name_of: Callable[[Address], str]  # Returns the name of the chat at an address.
    state: ChannelState

    @abstractmethod
    def channel(self) -> Channel:
        """Returns the sender. Making it must not wait for the network."""

    async def keep_up(self) -> None:  # noqa: B027
        """Does any background work, such as reading an allowance. It runs for as long as this process leads."""

    def listening(self, listener: Listener, menu: Sequence[str]) -> Listen | None:
        """Returns a function that listens for commands until it is cancelled. `menu` has the commands' names."""
        return None

    async def receive(self, body: bytes, headers: Mapping[str, str], listener: Listener) -> int:
        """Takes a POST to the driver's `route`, and returns the HTTP status. It must check who sent it."""
        return 404

    def chart_named(self, name: str) -> bytes | None:
        """Returns the PNG to serve at ROUTE/NAME, for a platform that fetches a chart instead of taking an upload."""
        return None

    @abstractmethod
    async def examine(self, checkup: Checkup) -> None:
        """The channel's part of `doctor`. It must send nothing to a chat, and take nothing from a running bot."""


def connect(
    platform: Driver,
    environment: Environment,
    session: aiohttp.ClientSession,
    name_of: Callable[[Address], str] = str,
    state: ChannelState = _NO_STATE,
) -> Connector:
    """Makes a platform's connector. The channel's libraries are imported here, and no sooner."""
    connector: type[Connector] = resolve_name(platform.connector)
    return connector(environment, session, name_of, state)


def connect_configured(
    environment: Environment,
    session: aiohttp.ClientSession,
    name_of: Callable[[Address], str] = str,
    state: ChannelState = _NO_STATE,
) -> dict[Driver, Connector]:
    """Makes a connector for each platform whose variables are set, except those that connect on first use."""
    configured = (one for one in PLATFORMS if not one.unset(environment) and not one.connects_on_first_use)
    return {one: connect(one, environment, session, name_of, state) for one in configured}
