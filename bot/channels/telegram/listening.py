"""Commands, buttons and locations from Telegram, by long polling."""

import asyncio
import logging
import re
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from telegram import Bot, BotCommand, Chat, Message, Update, User

from bot.catalogue.text import text
from bot.channels.channel import SendError
from bot.channels.command_order import CommandOrder
from bot.channels.incoming import PLAIN_WORDS, Incoming, Listener, Request
from bot.channels.presses import command_in, is_on_a_menu
from bot.channels.telegram import TELEGRAM
from bot.channels.telegram.api import translated_errors
from bot.channels.telegram.documents import Documents
from bot.channels.telegram.offsets import UpdateOffset
from bot.channels.telegram.popups import popup_text
from bot.messages import message as outgoing
from bot.messages.phrasebook import phrasebook
from bot.sea.geography.position import Position
from bot.subscriptions.address import Address
from bot.subscriptions.subscription import Language

log = logging.getLogger(__name__)

_UPDATES = (Update.MESSAGE, Update.EDITED_MESSAGE, Update.CALLBACK_QUERY, Update.MY_CHAT_MEMBER)
_LONG_POLL_SECONDS = 25
_ADMINS_KEPT_SECONDS = 60
_COMMAND = re.compile(r"[/／](\w+)(?:@(\w+))?(.*)", re.DOTALL)


def _is_live(message: Message) -> bool:
    """Whether it holds a location that was still being shared when it was sent or edited."""
    period = message.location.to_dict().get("live_period") if message.location else None  # in seconds
    return bool(period and ((message.edit_date or message.date) - message.date).total_seconds() <= period)


def _is_menu(message: Message) -> bool:
    """Whether the message is a menu. Its own buttons decide, since a client can make up the data of a press."""
    rows = message.reply_markup.inline_keyboard if message.reply_markup else ()
    return any(is_on_a_menu(str(button.callback_data)) for row in rows for button in row)


def _sender(update: Update) -> str:
    """The sender's name. For someone who writes as the group or as a channel, Telegram gives only that name."""
    message = None if update.callback_query else update.effective_message
    if message and message.sender_chat:
        return message.author_signature or message.sender_chat.effective_name or ""
    return update.effective_user.full_name if update.effective_user else ""


class TelegramListener:
    def __init__(self, bot: Bot, listener: Listener, menu: Sequence[str], documents: Documents) -> None:
        self._menu, self._documents = menu, documents
        self._bot, self._listener = bot, listener
        self._username = ""
        self._menu_registered = False
        self._admins: dict[int, tuple[float, frozenset[int]]] = {}
        self._order = CommandOrder()

    async def run(self) -> None:
        failures = 0
        self._offset = UpdateOffset()  # what an earlier run left unfinished is fetched again
        async with asyncio.TaskGroup() as self._tasks:
            while True:
                try:
                    updates = await self._next_updates()
                except SendError as error:
                    self._listener.listening(TELEGRAM, error)
                    await asyncio.sleep(error.wait or min(2**failures, 60))
                    failures = min(failures + 1, 6)
                    continue
                failures = 0
                self._listener.listening(TELEGRAM, None, self._username)
                for update in self._offset.new_among(updates):
                    try:
                        self._take(Update.de_json(update, self._bot))
                    except (LookupError, TypeError, ValueError, AttributeError) as error:
                        log.warning(text("telegram.unreadable_update", cause=repr(error)))
                if not updates:
                    await asyncio.sleep(0.1)  # in case the server does not hold the poll open

    async def _next_updates(self) -> list[dict[str, Any]]:
        if not self._username:
            with translated_errors():
                self._username = (await self._bot.get_me()).username or "?"
        if not self._menu_registered:
            await self._register_menu()
        fields = {"offset": await self._offset.next(), "timeout": _LONG_POLL_SECONDS, "allowed_updates": _UPDATES}
        with translated_errors():
            return list(await self._bot.do_api_request("getUpdates", fields, read_timeout=_LONG_POLL_SECONDS + 10))

    async def _register_menu(self) -> None:
        with suppress(SendError), translated_errors():  # commands work without it; the next poll tries again
            for language, code in ((Language.EN, None), (Language.EN, "en"), (Language.JA, "ja")):
                commands = [BotCommand(name, phrasebook(language).say(f"menu.{name}")) for name in self._menu]
                await self._bot.set_my_commands(commands, language_code=code)
            self._menu_registered = True

    def _take(self, update: Update) -> None:
        chat, press = update.effective_chat, update.callback_query
        if chat is None:
            return
        inaccessible = bool(press and press.message and not press.message.is_accessible)
        message = None if inaccessible else update.effective_message
        topic = message.message_thread_id if message and message.is_topic_message else None
        address = Address(TELEGRAM, str(chat.id), topic)
        if message and message.migrate_to_chat_id:
            self._listener.moved(address, str(message.migrate_to_chat_id))
        elif update.my_chat_member:
            self._listener.reachable(address)
        elif request := self._request(update, address, chat):
            as_the_group = not press and message is not None and message.sender_chat == chat  # an anonymous admin
            incoming = Incoming(
                request,
                partial(self._is_admin, chat, update.effective_user, as_the_group),
                also_known_as=(replace(address, topic=None),) if topic else (),
                menu=f"{chat.id}:{message.message_id}" if press and message and _is_menu(message) else None,
                live_pin=str(message.message_id) if message and request.location and _is_live(message) else None,
                popup_only=chat.type == Chat.CHANNEL,
                topic_unknown=inaccessible,
            )
            work = self._answer(chat.id, incoming, press.id if press else None)
            self._offset.hold(update.update_id, self._tasks.create_task(work))

    def _request(self, update: Update, address: Address, chat: Chat) -> Request | None:
        code = update.effective_user.language_code if update.effective_user else None
        language = None if not code else Language.JA if code.startswith("ja") else Language.EN
        title, sender = (chat.effective_name or "")[:100], _sender(update)[:100]
        request = Request(address, "", title, language, sender=sender, private=chat.type == Chat.PRIVATE)
        if update.callback_query:
            return replace(request, words=command_in(update.callback_query.data or ""), pressed=True)
        message: Message | None = update.effective_message
        if message is None:
            return None
        request = replace(request, sent_at=message.edit_date or message.date, live=update.edited_message is not None)
        if request.live and not _is_live(message):  # even a reaction to an old pin comes as an edit
            return None
        # A venue or a forwarded pin is somewhere else, not where the ship is.
        if (here := message.location) and not message.venue and not message.forward_origin:
            return replace(request, words="position", location=Position.at(here.latitude, here.longitude))
        if request.live:
            return None
        return self._written(request, message)

    def _written(self, request: Request, message: Message) -> Request | None:
        """Reads a command, plain words or a route file. /voyage may be the file's caption, or a reply to the file."""
        found = _COMMAND.match(message.text or message.caption or "")
        if found and (found[2] or self._username).lower() != self._username.lower():
            return None
        if found:
            request = replace(request, words=found[1] + found[3])
        replied_to = message.reply_to_message if found else None
        document = message.document or (replied_to.document if replied_to else None)
        if document and not message.animation and (not found or request.command == "voyage"):
            attachment = self._documents.attachment(document, is_for_the_bot=bool(found) or request.private)
            words = request.words or f"voyage {message.caption or ''}"
            return replace(request, words=words, attachment=attachment) if attachment else None
        if not message.text:
            return None
        if found:
            return request
        return replace(request, words=f"{PLAIN_WORDS} {message.text}") if request.private else None

    async def _answer(self, chat_id: int, incoming: Incoming, press_id: str | None) -> None:
        """Answers one command, and returns only when Telegram may be told to forget it."""
        shown = None

        def popup(message: outgoing.Message, cut_short: str) -> None:
            nonlocal shown
            shown = popup_text(message, cut_short)

        async with self._order.turn_in(chat_id):
            until_saved = await self._listener.heard(replace(incoming, popup=popup) if press_id else incoming)
        if press_id:
            self._tasks.create_task(self._answer_the_press(press_id, shown))
        if until_saved:
            await until_saved()

    async def _answer_the_press(self, press_id: str, popup: str | None) -> None:
        """Answers a button's press with a pop-up. Without one, the answer only stops the button's spinner."""
        with suppress(SendError), translated_errors():  # Telegram refuses this for a press that is old
            await self._bot.answer_callback_query(press_id, popup, show_alert=True if popup else None)

    async def _is_admin(self, chat: Chat, user: User | None, as_the_group: bool) -> bool:
        if chat.type == Chat.PRIVATE or as_the_group:
            return True
        now = time.monotonic()
        self._admins = {group: known for group, known in self._admins.items() if known[0] > now}
        if chat.id not in self._admins:
            try:
                with translated_errors():
                    members = await self._bot.get_chat_administrators(chat.id)
            except SendError:
                return False
            self._admins[chat.id] = now + _ADMINS_KEPT_SECONDS, frozenset(member.user.id for member in members)
        return user is not None and user.id in self._admins[chat.id][1]
