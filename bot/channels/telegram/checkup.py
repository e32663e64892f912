"""`doctor`'s checks of the token and the chats. They never ask for updates, which a running bot would then miss."""

import asyncio
from typing import Any
from urllib.parse import urlsplit

from telegram import Bot

from bot.channels.channel import SendError
from bot.channels.connector import Checkup
from bot.channels.telegram.api import translated_errors
from bot.net.diagnosis import remedy_for
from bot.subscriptions.subscription import Chat

_SECONDS_BETWEEN_CHATS = 0.1  # so that a running bot keeps most of the rate limit
_LONGEST_WAIT = 30
_GROUPS = ("group", "supergroup")


async def check_telegram(bot: Bot, checkup: Checkup) -> None:
    report, chats = checkup.report, checkup.chats
    report.doing("telegram", count=len(chats))
    try:
        me = await _ask(bot, "getMe")
        report.ok("telegram.token", username=me.get("username"))
        if url := (await _ask(bot, "getWebhookInfo")).get("url"):
            # Only the host is shown, since the rest of the URL may be a secret.
            report.fail("telegram.webhook", "delete_webhook", host=urlsplit(url).hostname)
        else:
            report.ok("telegram.no_webhook")
        checker = _ChatChecker(bot, me["id"], checkup)
        for chat in chats:
            await checker.check(chat)
            await asyncio.sleep(_SECONDS_BETWEEN_CHATS)
    except SendError as error:
        if error.bad_token:
            report.fail("telegram.bad_token", "telegram_token")
        else:
            report.fail("telegram.unreachable", remedy_for(error), problem=error)
        return
    if me.get("can_read_all_group_messages"):
        report.ok("telegram.privacy_off")
    elif checker.groups_as_a_member or checkup.others_may_join:
        report.warn("telegram.privacy_on", "privacy")
    else:
        report.ok("telegram.privacy_harmless")


async def _ask(bot: Bot, method: str, **fields: object) -> dict[str, Any]:
    """Calls a method, and calls it once more if Telegram asks for a short wait."""

    async def once() -> dict[str, Any]:
        with translated_errors():
            return dict(await bot.do_api_request(method, fields))

    try:
        return await once()
    except SendError as error:
        if error.wait is None or error.wait > _LONGEST_WAIT:
            raise
        await asyncio.sleep(error.wait)
    return await once()


class _ChatChecker:
    def __init__(self, bot: Bot, own_id: int, checkup: Checkup) -> None:
        self._bot, self._own_id, self._checkup = bot, own_id, checkup
        self.groups_as_a_member = 0  # Privacy mode matters only in these, since an admin sees every message.

    async def check(self, chat: Chat, moved_to: str | None = None) -> None:
        """Reports whether the bot can write in a chat. It raises only an error that would stop every other chat too."""
        report, target = self._checkup.report, moved_to or self._checkup.destination(chat.address).target
        # A chat that joined by itself is free to throw the bot out.
        complain = report.fail if self._checkup.is_in_the_file(chat) else report.warn
        try:
            found = await _ask(self._bot, "getChat", chat_id=target)
            member = None
            if found.get("type") != "private":
                member = await _ask(self._bot, "getChatMember", chat_id=target, user_id=self._own_id)
        except SendError as error:
            if error.moved_to and not moved_to:
                report.warn("chat.moved", "new_id", name=chat.name, id=error.moved_to)
                await self.check(chat, error.moved_to)
            elif error.lasting and not error.bad_token:
                complain("chat.refused", "add_to_chat", name=chat.name, problem=error)
            else:
                raise
            return
        if member and found.get("type") in _GROUPS and member.get("status") in ("member", "restricted"):
            self.groups_as_a_member += 1
        if member is None:
            report.ok("chat.private", name=chat.name)
        elif member.get("status") in ("left", "kicked") or member.get("is_member") is False:
            complain("chat.outside", "add_to_chat", name=chat.name)
        elif not _may_write(found, member):
            complain("chat.muted", "allow_writing", name=chat.name)
        elif chat.address.topic and not found.get("is_forum"):
            report.warn("chat.no_topics", "drop_topic", name=chat.name)
        else:
            report.ok("chat.writable", name=chat.name)


def _may_write(chat: dict[str, Any], member: dict[str, Any]) -> bool:
    if chat.get("type") == "channel":
        return bool(member.get("can_post_messages"))
    if member.get("status") in ("creator", "administrator"):
        return True
    return all(rights.get("can_send_messages", True) for rights in (member, chat.get("permissions", {})))
