"""Sending a message as one mail to one address."""

import secrets
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import chain

from bot.channels.channel import Identity, RateLimits, Receipt, SendOptions
from bot.channels.connector import ChannelState
from bot.channels.mail.codes import DIVIDER, Codes
from bot.channels.mail.composing import Letter
from bot.channels.mail.smtp import MOST_CONNECTIONS, Relay
from bot.channels.mail.variables import Sender
from bot.messages.message import Message, Section
from bot.messages.phrasebook import phrasebook
from bot.subscriptions.address import Address
from bot.subscriptions.subscription import Chat


@dataclass
class MailChannel:
    relay: Relay
    sender: Sender
    state: ChannelState
    codes: Codes | None  # There are none if no mailbox is read.

    limits = RateLimits(at_once=MOST_CONNECTIONS - 1)  # One connection is left free for a tsunami alert.

    async def send(self, address: Address, message: Message, options: SendOptions) -> Receipt:
        """Sends one mail. Its receipt means only that the server has accepted it, and a bounce may follow."""
        chat = self.state.chat_at(address)
        closing = list(self._how_to_reply(chat, message)) if chat else []
        letter = Letter(
            self.sender,
            address.target,
            message,
            options.identity or Identity(secrets.token_hex(16), datetime.now(UTC)),
            follows=options.follows or "",
            closing=[DIVIDER, *closing] if closing else (),
            charts=options.charts,
            is_telex=address.platform.is_telex(address),
        )
        await self.relay.send(address.target, letter.as_bytes())
        return Receipt(thread=letter.thread, has_charts=bool(options.charts))

    async def send_chart(self, address: Address, png: bytes, caption: str, after: Receipt) -> None:
        """A chart that its alert could not wait for follows in a mail of its own."""
        await self.send(address, Message((Section(caption),)), SendOptions(follows=after.thread, charts=(png,)))

    def _how_to_reply(self, chat: Chat, message: Message) -> Iterator[str]:
        """Yields the lines with the codes. Each is short, so that a mail program cannot wrap it out of a quotation."""
        book, address = phrasebook(chat.language), chat.address.target
        commands = (button.command.partition(" ") for button in chain(*message.buttons))
        tokens = [token for command, _, token in commands if command == "ok"]
        interests = chat.interests
        is_a_ship = not interests.ships and (interests.reporting or any(watch.position for watch in interests.watches))
        if self.codes and self.codes.has_key:
            for token in tokens:
                yield book.say("reply_by_mail.to_confirm", code=self.codes.to_confirm(address, token))
            if is_a_ship:
                yield book.say("reply_by_mail.to_report", code=self.codes.of_ship(address))
        elif (is_a_ship or tokens) and not self.codes:
            yield book.say("reply_by_mail.unread")
