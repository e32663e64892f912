"""Calls to the Messaging API, and its refusals as SendErrors."""

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any
from urllib.parse import quote
from uuid import NAMESPACE_URL, uuid5

import aiohttp

from bot.catalogue.text import text
from bot.channels.channel import Extra, SendError
from bot.channels.files import download
from bot.channels.line import is_a_person
from bot.channels.line.markup import MessageObject
from bot.net.http import SEND_SECONDS, described, never_left, retry_after


class NotFoundError(SendError):
    """LINE shows us no such person or group. That is how it answers for one that has blocked or removed the bot."""


class LineApi:
    """Calls LINE's Messaging API. Its methods raise only SendError."""

    def __init__(self, session: aiohttp.ClientSession, url: str, token: str) -> None:
        self._session, self._url, self._token = session, f"{url.rstrip('/')}/v2/bot/", token

    async def get(self, path: str, seconds: float = SEND_SECONDS) -> dict[str, Any]:
        return await self._call("GET", path, None, {}, seconds)

    async def post(self, path: str, fields: Mapping[str, object]) -> dict[str, Any]:
        return await self._call("POST", path, json.dumps(fields), {})

    async def content(self, message_id: str, most: int) -> bytes:
        """The first so many bytes of a file that was sent to a chat."""
        url = f"{content_url(self._url)}message/{quote(message_id, safe='')}/content"
        return await download(self._session, url, most, self._token)

    async def push(self, chat: str, objects: Sequence[MessageObject], identity: str, *, silent: bool = False) -> None:
        """Pushes a message with a retry key, so that trying it again cannot deliver it twice.

        For 24 hours LINE drops any push with a key that it has seen, even one with other words. So the key is made from
        the body as well as from the message's identity.
        """
        body = json.dumps({"to": chat, "messages": objects, "notificationDisabled": silent})
        key = str(uuid5(NAMESPACE_URL, identity + body))
        try:
            await self._call("POST", "message/push", body, {"X-Line-Retry-Key": key})
        except SendError as error:
            error.repeat_is_dropped = True
            raise

    async def _call(
        self, method: str, path: str, body: str | None, headers: Mapping[str, str], seconds: float = SEND_SECONDS
    ) -> dict[str, Any]:
        sent = {"Authorization": f"Bearer {self._token}", "Content-Type": "application/json", **headers}
        timeout = aiohttp.ClientTimeout(total=seconds, connect=5)
        try:
            async with self._session.request(
                method, self._url + path, data=body, headers=sent, timeout=timeout, allow_redirects=False
            ) as response:
                answer = _object_in(await response.read())
        except (aiohttp.ClientError, OSError) as failure:
            problem = text("line.no_answer", cause=described(failure))
            raise SendError(problem, maybe_delivered=not never_left(failure)) from failure
        was_accepted_before = response.status == 409 and "X-Line-Retry-Key" in headers
        if response.status != 200 and not was_accepted_before:
            raise _refusal(response.status, answer or {}, response.headers)
        if answer is None:  # A proxy's own page must not pass for success.
            raise SendError(text("line.nonsense"), maybe_delivered=True)
        return answer


def content_url(api_url: str) -> str:
    """LINE serves files from a host of their own. Any other address that stands for its API stands for both."""
    return re.sub(r"^https://api\.line\.me/", "https://api-data.line.me/", api_url)


def path_of(chat: str) -> str:
    """The path under which the API has this person or group."""
    if is_a_person(chat):
        return f"profile/{chat}"
    return f"group/{chat}" if chat.startswith("C") else f"room/{chat}"


def _object_in(body: bytes) -> dict[str, Any] | None:
    with suppress(ValueError):
        if isinstance(found := json.loads(body), dict):
            return found
    return None


def _refusal(status: int, answer: Mapping[str, Any], headers: Mapping[str, str]) -> SendError:
    reason = str(answer.get("message") or f"HTTP {status}")
    problem = f"LINE: {reason}"
    if status == 401:
        return SendError(text("line.bad_token"), lasting=True, bad_token=True)
    if status == 404:
        return NotFoundError(problem, lasting=True)
    if status == 429 and "monthly limit" in reason:  # Any other 429 is a rate limit, which soon passes.
        return SendError(text("line.quota_spent"), lasting=True)
    if status == 429:
        return SendError(problem, wait=retry_after(headers))
    if status >= 500:
        # LINE says that it may have accepted the push all the same. Its retry key makes the next try harmless.
        return SendError(problem, server_error=True, maybe_delivered=status == 504)
    if status == 400 and "messages[" in str(answer.get("details", reason)):
        return SendError(f"{problem} {answer.get('details', '')}", lasting=True, drop=Extra.MARKUP)
    return SendError(text("line.check_the_chat", cause=reason) if status == 400 else problem, lasting=True)
