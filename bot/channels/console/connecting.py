"""Sending to the terminal."""

from collections.abc import Callable

from bot.catalogue.text import text
from bot.channels.channel import Channel, Receipt, SendError, SendOptions
from bot.channels.connector import Checkup, Connector
from bot.channels.console import print_message
from bot.messages.message import Message
from bot.subscriptions.address import Address


class ConsoleChannel(Channel):
    def __init__(self, name_of: Callable[[Address], str]) -> None:
        self._name_of = name_of

    async def send(self, address: Address, message: Message, options: SendOptions) -> Receipt:
        name = self._name_of(address)
        try:
            print_message(message, f"{name} (silent)" if options.silent else name)
        except OSError as error:
            raise SendError(text("console.unwritable", cause=str(error))) from error
        return Receipt()


class ConsoleConnector(Connector):
    def channel(self) -> Channel:
        return ConsoleChannel(self.name_of)

    async def examine(self, checkup: Checkup) -> None:
        """There is nothing to try: whoever reads the findings has a working terminal."""
