"""Answers the events that LINE posts. An answer goes as a reply, which does not count against the month's allowance."""

import asyncio
import logging
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from bot.catalogue.text import text
from bot.channels.channel import SendError, SendOptions
from bot.channels.command_order import CommandOrder
from bot.channels.files import attachment_for
from bot.channels.incoming import Incoming, Listener, Request, UntilSaved
from bot.channels.line import LINE
from bot.channels.line.api import LineApi, path_of
from bot.channels.line.events import Content, Event, request_in
from bot.channels.line.markup import fits_line, message_objects
from bot.channels.line.sending import LineChannel
from bot.messages.message import Message, split
from bot.subscriptions.address import Address
from bot.subscriptions.subscription import Language

log = logging.getLogger(__name__)

_ANSWER_SECONDS = 1.5  # LINE waits two seconds for the status.
_NAME_SECONDS = 0.7
_CHECK_TOKEN_SECONDS = 600
_CHECK_AGAIN_SECONDS = 30
_MOST_EVENTS_REMEMBERED = 5000
_MOST_FILES_REMEMBERED = 500
_MOST_PARTS_IN_A_REPLY = 4  # A reply takes five objects, and the last part may have a card as well.


class LineListener:
    def __init__(self, api: LineApi, channel: LineChannel, listener: Listener) -> None:
        self._api, self._channel, self._listener = api, channel, listener
        self._tasks: asyncio.TaskGroup | None = None
        self._order = CommandOrder()
        self._unfinished: dict[str, asyncio.Task[None]] = {}  # By the event's id, which a redelivery keeps.
        self._finished: dict[str, None] = {}
        self._files: dict[tuple[str, str], Content] = {}  # The latest that were sent, by their chat and id.

    async def run(self) -> None:
        """Events are taken only while this runs. Meanwhile it checks the token, which every answer needs."""
        async with asyncio.TaskGroup() as self._tasks:
            try:
                while True:
                    is_good = await self._check_token()
                    await asyncio.sleep(_CHECK_TOKEN_SECONDS if is_good else _CHECK_AGAIN_SECONDS)
            finally:
                self._tasks = None

    async def _check_token(self) -> bool:
        try:
            account = await self._api.get("info")
        except SendError as error:
            self._listener.listening(LINE, error)
            return False
        self._listener.listening(LINE, None, str(account.get("basicId") or ""))
        return True

    async def take(self, events: Sequence[Event]) -> int:
        """The HTTP status. It is 200 only when all are dealt with and saved, since LINE may redeliver after any other.

        Work that outlasts the wait goes on, and a redelivery of its event is not acted on twice.
        """
        if self._tasks is None:
            return 503
        work = []
        for event in events:
            name = event.webhook_event_id
            # In standby mode, another program that shares the account has the chat.
            if event.chat and event.mode == "active" and name not in self._finished:
                if name not in self._unfinished:
                    self._unfinished[name] = self._tasks.create_task(self._deal_with(event))
                work.append(self._unfinished[name])
        if work:
            await asyncio.wait(work, timeout=_ANSWER_SECONDS)
        return 200 if all(one.done() and not one.cancelled() and not one.exception() for one in work) else 503

    async def _deal_with(self, event: Event) -> None:
        try:
            async with self._order.turn_in(event.chat):
                self._note_membership(event)
                request = request_in(event)
                if request and request.command == "voyage" and event.message:
                    request = self._with_its_file(request, event.message)
                until_saved = await self._answer(event, request) if request else None
            if until_saved:
                await until_saved()
        finally:
            del self._unfinished[event.webhook_event_id]
        self._finished[event.webhook_event_id] = None
        if len(self._finished) > _MOST_EVENTS_REMEMBERED:
            del self._finished[next(iter(self._finished))]

    def _with_its_file(self, request: Request, content: Content) -> Request | None:
        """A file has no caption on LINE, so a ship's name or its times come in a /voyage that quotes the file.

        A quote gives only an id, which may as well be that of some words, so the files are remembered.
        """
        chat, is_a_file = request.address.target, content.type == "file"
        if is_a_file:
            self._files[chat, content.id] = content
            if len(self._files) > _MOST_FILES_REMEMBERED:
                del self._files[next(iter(self._files))]
        file = content if is_a_file else self._files.get((chat, content.quoted_message_id))
        if file is None:
            return request
        read, is_meant = partial(self._api.content, file.id), request.private or not is_a_file
        attachment = attachment_for(file.file_name, file.file_size, read, is_for_the_bot=is_meant)
        return replace(request, attachment=attachment) if attachment else None

    def _note_membership(self, event: Event) -> None:
        address = Address(LINE, event.chat)
        if event.type in ("unfollow", "leave"):
            self._listener.shut_out(address, text("line.blocked" if event.type == "unfollow" else "line.removed"))
        elif event.type in ("follow", "join"):
            self._listener.shut_out(address, None)
        if event.type in ("unfollow", "follow"):
            self._channel.note_block(event.chat, blocked=event.type == "unfollow")

    async def _answer(self, event: Event, request: Request) -> UntilSaved | None:
        def answer_now(message: Message, *, private: bool, replacing: bool) -> list[Message]:
            """LINE can neither show an answer to one reader alone, nor put it in another message's place."""
            if request.command == "start" and event.chat not in message.text:  # LINE's app never shows this id.
                message = replace(message, footer=(*message.footer, f"ID: {event.chat}"))
            parts = split(message, fits_line)
            if self._tasks:
                self._tasks.create_task(self._reply(event, parts[:_MOST_PARTS_IN_A_REPLY]))
            return parts[_MOST_PARTS_IN_A_REPLY:]

        named = await self._with_names(request, event.source.user_id)
        # A LINE group has no admins. Any member may invite or remove any other, and so may change its settings too.
        return await self._listener.heard(Incoming(named, answer_now=answer_now))

    async def _with_names(self, request: Request, user: str | None) -> Request:
        """An event has only ids. If LINE is slow to give the names, the command goes on without them."""
        chat = request.address.target
        if request.private:
            person = await self._look_up(path_of(chat))
            title = person.get("displayName")
        else:
            person, group = await asyncio.gather(
                self._look_up(f"{path_of(chat)}/member/{user}" if user else None),
                self._look_up(f"{path_of(chat)}/summary" if chat.startswith("C") else None),  # A room has no name.
            )
            title = group.get("groupName")
        code = str(person.get("language") or "")
        language = None if not code else Language.JA if code.startswith("ja") else Language.EN
        sender = person.get("displayName") or title
        return replace(request, title=str(title or "")[:100], sender=str(sender or "")[:100], language=language)

    async def _look_up(self, path: str | None) -> dict[str, Any]:
        with suppress(SendError):
            return await self._api.get(path, _NAME_SECONDS) if path else {}
        return {}

    async def _reply(self, event: Event, parts: Sequence[Message]) -> None:
        """A reply token works once and only briefly, so an answer that is refused is pushed instead."""
        objects = [one for part in parts for one in message_objects(part, with_buttons=True)]
        try:
            try:
                await self._api.post("message/reply", {"replyToken": event.reply_token, "messages": objects})
            except SendError as error:
                if error.maybe_delivered:
                    raise
                without = frozenset({error.drop} if error.drop else ())
                for part in parts:
                    await self._channel.send(Address(LINE, event.chat), part, SendOptions(without=without))
        except SendError as error:
            log.info(text("delivery.extra_failed", name=Address(LINE, event.chat).key, cause=error))
