"""Posting to a signed webhook, and `doctor`'s check of one."""

import base64
import hmac
import json
import time
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from uuid import uuid4

import aiohttp

from bot.catalogue.text import text
from bot.channels.channel import Channel, Identity, Receipt, SendError, SendOptions
from bot.channels.connector import Checkup, Connector
from bot.channels.webhook import SECRET, signing_keys
from bot.messages.document import message_document
from bot.messages.message import Message
from bot.net.diagnosis import check_host
from bot.net.http import described, never_left, retry_after
from bot.subscriptions.address import Address


class WebhookConnector(Connector):
    def channel(self) -> Channel:
        return WebhookChannel(self.session, self.name_of)

    async def examine(self, checkup: Checkup) -> None:
        """Only the host is tried, since a receiver might act on anything that is posted to it."""
        report = checkup.report
        for chat in checkup.chats:
            if await check_host(chat.address.target, "webhook.unreachable", self.session, report, name=chat.name):
                report.warn("webhook.untried", "send_test", name=chat.name)


class WebhookChannel(Channel):
    def __init__(self, session: aiohttp.ClientSession, name_of: Callable[[Address], str]) -> None:
        self._session, self._name_of = session, name_of
        self._gone: set[str] = set()  # The URLs that have answered 410, which asks for no more posts.

    async def send(self, address: Address, message: Message, options: SendOptions) -> Receipt:
        if address.target in self._gone:
            raise SendError(text("webhook.gone"), lasting=True)
        identity = options.identity or Identity(uuid4().hex, datetime.now(UTC))
        document = message_document(
            identity.first_tried,
            self._name_of(address),
            options.language,
            message.text,
            json.loads(options.changes_json),
            silent=options.silent,
        )
        body = json.dumps(document, ensure_ascii=False).encode(errors="replace")
        headers = _signed_headers(f"msg_{identity.id}", body, dict(address.options)[SECRET.name])
        try:
            # The answer's body is not read: its status says everything, and it could be of any length.
            async with self._session.post(address.target, data=body, headers=headers, allow_redirects=False) as answer:
                pass
        except (aiohttp.ClientError, OSError, ValueError) as failure:
            raise _no_answer(failure) from None
        if answer.status == 410:
            self._gone.add(address.target)
        if not 200 <= answer.status < 300:
            raise _refusal(answer.status, answer.headers)
        return Receipt()


def _signed_headers(name: str, body: bytes, secrets: str) -> dict[str, str]:
    """Signs one try of a post. The time is new on each try, since a receiver refuses a time that is minutes old."""
    now = int(time.time())
    digests = (hmac.digest(key, f"{name}.{now}.".encode() + body, "sha256") for key in signing_keys(secrets))
    return {
        "Content-Type": "application/json",
        "webhook-id": name,
        "webhook-timestamp": str(now),
        "webhook-signature": " ".join(f"v1,{base64.b64encode(digest).decode()}" for digest in digests),
    }


def _no_answer(failure: Exception) -> SendError:
    """Describes a failed post. An error that quotes the URL is only named, since redaction may miss its spelling."""
    left = not never_left(failure)
    quotes_url = isinstance(failure, aiohttp.InvalidURL) or (left and isinstance(failure, aiohttp.ClientResponseError))
    cause = type(failure).__name__ if quotes_url else described(failure)
    return SendError(text("webhook.no_answer", cause=cause), maybe_delivered=left, repeat_is_dropped=True)


def _refusal(status: int, headers: Mapping[str, str]) -> SendError:
    problem = text("webhook.status", status=status)
    if status in (408, 429) or status >= 500:  # Without Retry-After, the waits double with each failure.
        return SendError(
            problem,
            maybe_delivered=status == 504,
            repeat_is_dropped=True,
            server_error=status >= 500,
            wait=retry_after(headers),
        )
    if status == 410:
        problem = text("webhook.gone")
    elif status in (401, 403):
        problem = text("webhook.unauthorised", status=status)
    elif status < 400:
        problem = text("webhook.redirect", status=status)
    return SendError(problem, lasting=True)
