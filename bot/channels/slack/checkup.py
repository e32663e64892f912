"""`doctor`'s checks of the tokens, their scopes and the channels."""

from collections.abc import Sequence
from typing import Any

import aiohttp
from slack_sdk.web.async_client import AsyncWebClient

from bot.channels.channel import SendError
from bot.channels.slack.sending import translated_errors
from bot.findings import Report
from bot.net.diagnosis import check_host, remedy_for
from bot.subscriptions.subscription import Chat

_LISTS = {"channels:read": "public_channel", "groups:read": "private_channel"}  # what each scope lets us see


async def check_bot_token(client: AsyncWebClient, chats: Sequence[Chat], report: Report, *, commands: bool) -> None:
    report.doing("slack")
    try:
        with translated_errors():
            me = await client.auth_test()
        report.ok("slack.token", user=me.get("user"), team=me.get("team"))
        header = next((str(value) for name, value in me.headers.items() if name.lower() == "x-oauth-scopes"), None)
        scopes = set((header or "").replace(",", " ").split())
        if header is None:
            report.warn("slack.scopes_unknown", "compare_scopes")
        else:
            _check_scopes(scopes, report, commands=commands)
        joined = await _joined_channels(client, scopes) if chats else set()
    except SendError as error:
        _refused(error, "slack.bad_token", "slack_token", report)
        return
    for chat in chats:
        _check_channel(chat, joined, scopes, report)


def _refused(error: SendError, key: str, remedy: str, report: Report) -> None:
    # Slack answers "not_allowed_token_type" when the bot token and the app token have been swapped.
    if error.bad_token or "not_allowed_token_type" in str(error):
        report.fail(key, remedy, problem=error)
    else:
        report.fail("slack.unreachable", remedy_for(error), problem=error)


def _check_scopes(scopes: set[str], report: Report, *, commands: bool) -> None:
    needed = {"chat:write", "commands"} if commands else {"chat:write"}
    for scope in sorted(needed - scopes):
        report.fail("slack.lacks_scope", "add_scope", scope=scope)
    if "files:write" not in scopes:
        report.warn("slack.no_charts", "add_scope", scope="files:write")
    elif needed <= scopes:
        report.ok("slack.scopes")


async def _joined_channels(client: AsyncWebClient, scopes: set[str]) -> set[str]:
    """Returns the ids and names of the channels that the bot is in, as far as its scopes let it see them."""
    kinds = [kind for scope, kind in _LISTS.items() if scope in scopes]
    channels: list[dict[str, Any]] = []
    with translated_errors():
        if kinds:
            async for page in await client.users_conversations(types=kinds, exclude_archived=True, limit=200):
                channels += page["channels"]
        return {name for one in channels for name in (one["id"], f"#{one['name']}")}


def _check_channel(chat: Chat, joined: set[str], scopes: set[str], report: Report) -> None:
    target = chat.address.target
    if target in joined or target.lower() in joined:
        report.ok("channel.joined", name=chat.name, channel=target)
    elif target.startswith(("D", "U")):
        report.warn("channel.direct", "send_test", name=chat.name)
    elif not _LISTS.keys() <= scopes:
        report.warn("channel.unseen", "read_scopes", name=chat.name, channel=target)
    elif "chat:write.public" in scopes:
        report.warn("channel.maybe_public", "invite", name=chat.name, channel=target)
    else:
        report.fail("channel.outside", "invite", name=chat.name, channel=target)


async def check_app_token(client: AsyncWebClient, token: str, session: aiohttp.ClientSession, report: Report) -> None:
    """Checks the app token without opening its socket, which Slack would hand some of a running bot's commands."""
    try:
        with translated_errors():
            url = (await client.apps_connections_open(app_token=token))["url"]
    except SendError as error:
        _refused(error, "slack.bad_app_token", "slack_app_token", report)
        return
    if await check_host(url, "slack.socket_unreachable", session, report):
        report.ok("slack.app_token")
