"""Pushing to LINE."""

import asyncio
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from uuid import uuid4
from zlib import crc32
from zoneinfo import ZoneInfo

from bot.catalogue.text import text
from bot.channels.channel import Channel, Extra, RateLimits, Receipt, SendError, SendOptions
from bot.channels.connector import ChannelState
from bot.channels.line import is_a_person
from bot.channels.line.api import LineApi, NotFoundError, path_of
from bot.channels.line.charts import HostedCharts
from bot.channels.line.markup import MessageObject, message_objects
from bot.channels.line.quota import Quota
from bot.messages.message import Message, Section
from bot.messages.phrasebook import phrasebook
from bot.subscriptions.address import Address

_PROFILE_SECONDS = 1
_TOLD_OF_RESERVE = "line_told_of_reserve"  # The fact that lists the chats that know that messages are held.
_SPENT = "line_spent_keys"  # The fact that lists the alerts whose retry key LINE took while the bot was blocked.
_MOST_SPENT = 1000


class LineChannel(Channel):
    # LINE allows 2,000 requests a second, and a push to a person takes two. It gives no figure for one chat.
    limits = RateLimits(per_second=500, seconds_per_chat=0.5)

    def __init__(
        self, api: LineApi, quota: Quota, state: ChannelState, charts: HostedCharts | None, *, pressable: bool
    ) -> None:
        self._api, self._quota, self._state, self._charts, self._pressable = api, quota, state, charts, pressable
        self._blocked: set[str] = set()
        self._told_of_reserve = set(state.fact(_TOLD_OF_RESERVE, list[int]) or ())
        self._spent = state.fact(_SPENT, list[str]) or []

    async def send(self, address: Address, message: Message, options: SendOptions) -> Receipt:
        chat, identity = address.target, options.identity.id if options.identity else uuid4().hex
        if options.identity and _checksum(chat) in self._told_of_reserve:
            # The notice may be weeks old, and a lifting must not be the chat's last word. A line costs nothing, and
            # fits in the room that every alert keeps for the mark of a repeat.
            message = replace(message, footer=(_reserve_title(options), *message.footer))
        objects = message_objects(message, with_buttons=self._pressable and Extra.MARKUP not in options.without)
        if identity in self._spent:
            identity = f"unblocked {identity}"
        elif options.urgent:
            return await self._push_at_once(chat, objects, identity, silent=options.silent)
        if await self._has_blocked_us(chat):
            # LINE would accept the push and deliver nothing. It goes all the same, free of charge, in case the answer
            # misled us. It has another key, or LINE would take the try after an unblocking for a repeat of this one.
            await self._api.push(chat, objects, f"blocked {identity}", silent=options.silent)
            raise SendError(text("line.blocked"), lasting=True)
        if not options.essential and await self._must_hold(chat):
            await self._tell_of_reserve(chat, options)
            raise SendError(text("line.held"), lasting=True)
        await self._push(chat, objects, identity, silent=options.silent)
        return Receipt()

    async def _push_at_once(self, chat: str, objects: list[MessageObject], identity: str, *, silent: bool) -> Receipt:
        """Pushes a tsunami alert at once, and asks meanwhile whether the bot is blocked. If it is, the send fails."""
        asking = asyncio.create_task(self._has_blocked_us(chat))
        try:
            await self._push(chat, objects, identity, silent=silent)
            await asking
        finally:
            asking.cancel()
            if chat in self._blocked:  # LINE may have taken the key, and would drop the try after an unblocking.
                self._spent = [*self._spent, identity][-_MOST_SPENT:]
                self._state.save_fact(_SPENT, self._spent)
        if chat in self._blocked:
            raise SendError(text("line.blocked"), lasting=True)
        return Receipt()

    async def send_chart(self, address: Address, png: bytes, caption: str, after: Receipt) -> None:
        if self._charts is None:
            raise SendError(text("line.no_charts"), lasting=True)
        if await self._must_hold(address.target):
            raise SendError(text("line.held"), lasting=True)
        url = self._charts.url_of(png)
        image: MessageObject = {"type": "image", "originalContentUrl": url, "previewImageUrl": url}
        await self._push(address.target, [image, {"type": "text", "text": caption}], uuid4().hex, silent=True)

    def note_block(self, person: str, *, blocked: bool) -> None:
        if blocked:
            self._blocked.add(person)
        else:
            self._blocked.discard(person)

    async def _has_blocked_us(self, chat: str) -> bool:
        """Whether a person has blocked the bot, which LINE shows by hiding their profile. Its event may never come.

        If LINE does not answer at once, we go by what we last knew. A group is not asked about, since its push fails.
        """
        if is_a_person(chat):
            try:
                await self._api.get(path_of(chat), _PROFILE_SECONDS)
                self._blocked.discard(chat)
            except NotFoundError:
                self._blocked.add(chat)
            except SendError:
                pass
        return chat in self._blocked

    async def _must_hold(self, chat: str) -> bool:
        await self._quota.prepare_for(chat)
        self.note_renewal()
        return self._quota.is_reserved

    def note_renewal(self) -> None:
        """Once the allowance has room again, forgets who was told of the reserve, so that they are told next time."""
        if self._told_of_reserve and self._quota.has_room:
            self._told_of_reserve.clear()
            self._state.save_fact(_TOLD_OF_RESERVE, [])

    async def _tell_of_reserve(self, chat: str, options: SendOptions) -> None:
        """Tells a chat once that messages are being held, since a crew takes silence to mean that nothing changed."""
        if _checksum(chat) in self._told_of_reserve:
            return
        book = phrasebook(options.language)
        lines = (book.say("allowance.silence"), book.say("allowance.ask" if self._pressable else "allowance.look"))
        notice = Message((Section(_reserve_title(options), lines),))
        month = f"{datetime.now(ZoneInfo('Asia/Tokyo')):%Y-%m}"
        with suppress(SendError):  # Its outcome is not the held message's, whose next try will come here again.
            await self._push(chat, message_objects(notice, with_buttons=False), month, silent=options.silent)
            self._told_of_reserve.add(_checksum(chat))
            self._state.save_fact(_TOLD_OF_RESERVE, sorted(self._told_of_reserve))

    async def _push(self, chat: str, objects: list[MessageObject], identity: str, *, silent: bool) -> None:
        with self._quota.spending_on(chat):
            await self._api.push(chat, objects, identity, silent=silent)


def _checksum(chat: str) -> int:
    """Returns what the state keeps in place of a chat's id, since the id must not outlast the chat's /stop."""
    return crc32(chat.encode())


def _reserve_title(options: SendOptions) -> str:
    return f"⚠️ {phrasebook(options.language).say('allowance.title')}"
