"""/umiwatch, buttons and the shortcut for route files, over Socket Mode, so the bot needs no public address."""

import asyncio
import html
import logging
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import aiohttp
from slack_sdk.socket_mode.aiohttp import SocketModeClient
from slack_sdk.socket_mode.async_client import AsyncBaseSocketModeClient
from slack_sdk.socket_mode.request import SocketModeRequest
from slack_sdk.socket_mode.response import SocketModeResponse
from slack_sdk.web.async_client import AsyncWebClient

from bot.catalogue.text import text
from bot.channels.channel import SendError
from bot.channels.command_order import CommandOrder
from bot.channels.incoming import Incoming, Listener, Request, UntilSaved
from bot.channels.presses import command_in, is_on_a_menu
from bot.channels.slack import SLACK
from bot.channels.slack.files import SlackFiles
from bot.channels.slack.markup import SLACK_COMMAND, fits_slack, slack_blocks, slack_text
from bot.channels.slack.sending import translated_errors
from bot.channels.slack.webhook import post_to_hook
from bot.messages.message import Message, split
from bot.net.http import session_beside
from bot.subscriptions.address import Address

log = logging.getLogger(__name__)

_CONNECT_SECONDS = 20
_ACKNOWLEDGE_SECONDS = 2.4  # Slack allows 3, and a confirmation may wait 2 to be saved.
_CHECK_SECONDS = 1
_CHECKS_BEFORE_STARTING_OVER = 3
_NO_NAMES = ("", "privategroup", "directmessage")  # what Slack gives in place of a private conversation's name


@dataclass(frozen=True)
class _Answer:
    message: Message
    private: bool
    replacing: bool

    @property
    def fields(self) -> dict[str, Any]:
        return {
            "response_type": "ephemeral" if self.private else "in_channel",
            "text": slack_text(self.message),
            "blocks": slack_blocks(self.message, pressable=True),
        }


class SlackListener:
    def __init__(
        self, app_token: str, web: AsyncWebClient, session: aiohttp.ClientSession, listener: Listener, files: SlackFiles
    ) -> None:
        self._app_token, self._web, self._session, self._listener = app_token, web, session, listener
        self._files, self._order = files, CommandOrder()

    async def run(self) -> None:
        async with asyncio.TaskGroup() as self._tasks:
            await self._keep_connected()

    async def _keep_connected(self) -> None:
        """Stays connected.

        The library reconnects when Slack asks it to, and after any other break we make a new client.
        """
        failures = 0
        while True:
            client = await self._new_client()
            client.socket_mode_request_listeners.append(self._take)
            try:
                with translated_errors():
                    async with asyncio.timeout(_CONNECT_SECONDS):
                        client.wss_uri = (await self._web.apps_connections_open(app_token=self._app_token))["url"]
                        await client.connect()  # type: ignore[no-untyped-call]
                failures = 0
                await self._while_connected(client)
            except SendError as error:
                self._listener.listening(SLACK, error)
                failures = min(failures + 1, 6)
            finally:
                await client.close()  # type: ignore[no-untyped-call]
            await asyncio.sleep(2**failures - 1)

    async def _new_client(self) -> SocketModeClient:
        """Returns a client with our session, since the one that the library makes lacks our proxy and certificates."""
        client = SocketModeClient(self._app_token, web_client=self._web)
        await client.aiohttp_client_session.close()
        client.aiohttp_client_session, client.proxy = session_beside(self._session), None
        return client

    async def _while_connected(self, client: SocketModeClient) -> None:
        self._listener.listening(SLACK, None)
        missed = 0
        while missed < _CHECKS_BEFORE_STARTING_OVER:
            await asyncio.sleep(_CHECK_SECONDS)
            missed = 0 if await client.is_connected() else missed + 1

    async def _take(self, client: AsyncBaseSocketModeClient, envelope: SocketModeRequest) -> None:
        """Takes a command or a press. A command is answered in its acknowledgement, and a press by posting to a URL.

        A command that is slow, as one that needs a line by sea may be, is acknowledged in time and answered by URL too.
        """
        payload, typed = envelope.payload, envelope.type == "slash_commands" and envelope.payload.get("channel_id")
        work = asyncio.ensure_future(self._typed(payload) if typed else self._pressed(envelope))
        try:
            await asyncio.wait([work], timeout=_ACKNOWLEDGE_SECONDS)
            in_time = work.done() and not work.exception()
            answer, until_saved = work.result() if in_time else (None, None)
            if until_saved:
                self._tasks.create_task(_acknowledge_when_saved(client, envelope, until_saved))
            else:
                response = SocketModeResponse(envelope.envelope_id, answer if typed else None)
                await client.send_socket_mode_response(response)
            if not in_time:
                answer, until_saved = await work
                if until_saved:
                    self._tasks.create_task(_wait_for(until_saved))
        except asyncio.CancelledError:
            work.cancel()
            raise
        if answer and (until_saved or not typed or not in_time) and payload.get("response_url"):
            try:
                await post_to_hook(self._session, payload["response_url"], answer)
            except SendError as error:
                log.warning(text("slack.answer_lost", cause=error))

    async def _typed(self, payload: dict[str, Any]) -> tuple[dict[str, Any] | None, UntilSaved | None]:
        words, sender = payload.get("text") or "help", payload.get("user_name", "")
        request = _request(payload["channel_id"], payload.get("channel_name", ""), words, sender)
        answer, until_saved = await self._answer(request)
        return (answer.fields if answer else None), until_saved

    async def _pressed(self, envelope: SocketModeRequest) -> tuple[dict[str, Any] | None, UntilSaved | None]:
        payload = envelope.payload
        if envelope.type != "interactive" or not payload.get("channel"):
            return None, None
        if payload.get("type") == "message_action":
            return await self._shortcut(payload)
        if payload.get("type") != "block_actions":
            return None, None
        channel, user, data = payload["channel"], payload.get("user", {}), payload["actions"][0].get("value", "")
        sender = user.get("name") or user.get("username", "")
        request = _request(channel["id"], channel.get("name", ""), command_in(data), sender)
        container = payload.get("container", {})
        menu = container.get("message_ts") if is_on_a_menu(data) else None
        answer, until_saved = await self._answer(replace(request, pressed=True), menu)
        if answer is None:
            return None, until_saved
        same_readers = bool(container.get("is_ephemeral")) == answer.private  # an edit cannot change who sees it
        return answer.fields | {"replace_original": answer.replacing and same_readers}, until_saved

    async def _shortcut(self, payload: dict[str, Any]) -> tuple[dict[str, Any] | None, UntilSaved | None]:
        """Takes the message's file as a route, and its words as that file's caption."""
        channel, message = payload["channel"], payload.get("message", {})
        words, sender = f"voyage {html.unescape(message.get('text') or '')}", payload.get("user", {}).get("name", "")
        request = _request(channel["id"], channel.get("name", ""), words, sender)
        answer, until_saved = await self._answer(replace(request, attachment=self._files.attachment_in(message)))
        return (answer.fields | {"replace_original": False} if answer else None), until_saved

    async def _answer(self, request: Request, menu: str | None = None) -> tuple[_Answer | None, UntilSaved | None]:
        answer: _Answer | None = None

        def answer_now(message: Message, *, private: bool, replacing: bool) -> list[Message]:
            nonlocal answer
            first, *rest = split(message, fits_slack)
            # An answer in several parts cannot be private, since the later parts can only be posted to the channel.
            answer = _Answer(first, private and not rest, replacing)
            return rest

        by_name = (Address(SLACK, request.title),) if request.title else ()
        async with self._order.turn_in(request.address.target):
            # Everyone counts as an admin, since only the workspace that installed the app can send a command.
            incoming = Incoming(request, also_known_as=by_name, menu=menu, answer_now=answer_now)
            until_saved = await self._listener.heard(incoming)
        return answer, until_saved


async def _wait_for(until_saved: UntilSaved) -> None:
    await until_saved()


async def _acknowledge_when_saved(
    client: AsyncBaseSocketModeClient, envelope: SocketModeRequest, until_saved: UntilSaved
) -> None:
    await until_saved()
    with suppress(aiohttp.ClientError, OSError):  # the connection that brought it may have closed since
        await client.send_socket_mode_response(SocketModeResponse(envelope.envelope_id))


def _request(channel: str, name: str, words: str, sender: str) -> Request:
    address, title = Address(SLACK, channel), "" if name in _NO_NAMES else f"#{name}"
    return Request(address, words, title, slash=SLACK_COMMAND, sender=sender[:100], private=channel.startswith("D"))
