"""Sending to an incoming webhook, and `doctor`'s check of one. It needs no token, and does not load slack-sdk."""

import json
from collections.abc import Mapping
from urllib.parse import urlsplit

import aiohttp

from bot.channels.channel import Channel, Extra, RateLimits, Receipt, SendOptions
from bot.channels.connector import Checkup, Connector
from bot.channels.slack import starts_a_workflow
from bot.channels.slack.errors import no_answer, refusal
from bot.channels.slack.markup import slack_blocks, slack_text
from bot.findings import Report
from bot.messages.message import Message
from bot.net.diagnosis import check_host, remedy_for
from bot.net.http import described
from bot.subscriptions.address import Address
from bot.subscriptions.subscription import Chat

_EMPTY_MESSAGE = ("no_text", "invalid_payload", "missing_text_or_fallback_or_attachments")


class SlackWebhookConnector(Connector):
    def channel(self) -> Channel:
        return SlackWebhookChannel(self.session)

    async def examine(self, checkup: Checkup) -> None:
        for chat in checkup.chats:
            await _check_webhook(chat, self.session, checkup.report)


class SlackWebhookChannel(Channel):
    """Sends the same text and blocks as a bot token would, but cannot start a thread or upload a chart."""

    limits = RateLimits(seconds_per_chat=1)

    def __init__(self, session: aiohttp.ClientSession) -> None:
        self._session = session

    async def send(self, address: Address, message: Message, options: SendOptions) -> Receipt:
        payload: dict[str, object] = {"text": slack_text(message, options.mention)}
        if not starts_a_workflow(address.target):
            payload["unfurl_links"] = False
            if Extra.MARKUP not in options.without:
                payload["blocks"] = slack_blocks(message, options.mention)
        await post_to_hook(self._session, address.target, payload)
        return Receipt()


async def post_to_hook(session: aiohttp.ClientSession, url: str, payload: Mapping[str, object]) -> None:
    try:
        # A redirect is not followed, since the page at its end would pass for success.
        async with session.post(url, json=payload, allow_redirects=False) as answer:
            body = (await answer.text(errors="replace")).strip()
    except (aiohttp.ClientError, OSError, ValueError, LookupError) as failure:
        raise no_answer(failure) from None
    error = _error_in(body)
    if error or not 200 <= answer.status < 300:
        raise refusal(answer.status, error or (body if body.isidentifier() else ""), answer.headers)


def _error_in(body: str) -> str | None:
    """Returns the error in a JSON answer, if it has one. Such a webhook may refuse a message with status 200."""
    try:
        answer = json.loads(body)
    except ValueError:
        return None
    if isinstance(answer, dict) and answer.get("ok") is False:
        return str(answer.get("error") or "refused")
    return None


async def _check_webhook(chat: Chat, session: aiohttp.ClientSession, report: Report) -> None:
    """Checks a webhook without posting anything.

    An incoming webhook refuses an empty message, and so shows that it exists. Any other kind might act on one, so only
    its host is tried.
    """
    url = chat.address.target
    if not urlsplit(url).path.startswith("/services/"):
        if await check_host(url, "webhook.unreachable", session, report, name=chat.name):
            report.warn("webhook.untried", "send_test", name=chat.name)
        return
    try:
        async with session.post(url, json={}, allow_redirects=False) as answer:
            body = (await answer.content.read(200)).decode(errors="replace").strip()
    except (aiohttp.ClientError, OSError) as error:
        host, problem = urlsplit(url).hostname, described(error)
        report.fail("webhook.unreachable", remedy_for(error, "connection"), name=chat.name, host=host, problem=problem)
        return
    problem = body if body.isidentifier() else f"HTTP {answer.status}"
    if body in _EMPTY_MESSAGE:
        report.ok("webhook.alive", name=chat.name)
    elif answer.status == 429 or 200 <= answer.status < 300:
        report.warn("webhook.untried", "send_test", name=chat.name)
    else:
        remedy = "try_later" if answer.status >= 500 else "new_webhook"
        report.fail("webhook.refused", remedy, name=chat.name, problem=problem)
