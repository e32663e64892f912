"""The toy channel prints what it sends, and takes "NUMBER COMMAND" at its route."""

from collections.abc import Mapping

from bot.channels.pager import PAGER, TOKEN

from bot.channels.channel import Channel, Receipt, SendOptions
from bot.channels.connector import Checkup, Connector
from bot.channels.incoming import Incoming, Listener, Request
from bot.messages.message import Message
from bot.subscriptions.address import Address


class PagerChannel(Channel):
    async def send(self, address: Address, message: Message, options: SendOptions) -> Receipt:
        print(f"[{dict(address.options).get('pager_tone')}] {message.text}", flush=True)
        return Receipt()


class PagerConnector(Connector):
    def channel(self) -> Channel:
        return PagerChannel()

    async def receive(self, body: bytes, headers: Mapping[str, str], listener: Listener) -> int:
        if headers.get("Authorization") != self.environment[TOKEN]:
            return 401
        number, _, words = body.decode().partition(" ")
        await listener.heard(Incoming(Request(Address(PAGER, number), words)))
        return 200

    async def examine(self, checkup: Checkup) -> None:
        checkup.report.ok("pager.ready", count=len(checkup.chats))
