"""Keeps a socket to DMDATA open while this process leads, and tells the operator when it cannot."""

import asyncio
import logging
import random
import time
from collections.abc import Callable
from contextlib import aclosing
from datetime import datetime
from functools import partial
from typing import NoReturn

import aiohttp

from bot.catalogue.text import Words, redacted, text
from bot.engine.engine import Engine
from bot.environment import Environment
from bot.jma.push.api import DmdataApi, PushError
from bot.jma.push.connection import frames_from
from bot.jma.push.inbox import Inbox
from bot.rules.troubles import TroubleKind
from bot.service.polling import Polling

log = logging.getLogger(__name__)

_NAME = "DMDATA"
_SOCKET_FACT = "dmdata_socket"
_FIRST_RETRY_SECONDS, _LAST_RETRY_SECONDS, _LONGEST_WAIT_SECONDS = 1, 60, 600
# A break is reported once it has lasted this long, since DMDATA restarts its servers every month. A socket must then
# last as long before the break counts as over, so one that keeps dropping is reported once and is not retried faster.
_SETTLING_SECONDS = 60


class PushListener:
    def __init__(
        self,
        environment: Environment,
        session: aiohttp.ClientSession,
        polling: Polling,
        engine: Engine,
        clock: Callable[[], datetime],
    ) -> None:
        self._polling, self._engine, self._troubles, self._clock = polling, engine, engine.troubles, clock
        self._api = DmdataApi(environment.dmdata_url, environment.dmdata_key, session)
        self._inbox = Inbox(polling.take_pushed, self._dropped, lambda: engine.directory.needed_on_demand, clock)
        self._settling_seconds = min(_SETTLING_SECONDS, environment.stale.total_seconds())
        self._broken_since: float | None = None
        self._retry_seconds = _FIRST_RETRY_SECONDS

    async def listen(self) -> None:
        async with asyncio.TaskGroup() as group:
            group.create_task(self._keep_connecting())
            group.create_task(self._inbox.keep_reading_urgent())
            # Handing on a bulletin starts the planning, and until the first poll the rest of the picture is old.
            await self._polling.first_poll_over.wait()
            await self._inbox.keep_reading_ordinary()

    async def _keep_connecting(self) -> NoReturn:
        while True:
            try:
                await self._read_one_socket()
            except PushError as error:
                self._note_break(error)
                wait = max(self._retry_seconds * random.uniform(0.5, 1), min(error.wait, _LONGEST_WAIT_SECONDS))
                self._retry_seconds = min(2 * self._retry_seconds, _LAST_RETRY_SECONDS)
                await asyncio.sleep(wait)

    async def _read_one_socket(self) -> None:
        # After a kill, a takeover or a cut in the network, the last socket may still hold the contract's only slot.
        if last := self._engine.store.fact(_SOCKET_FACT, str):
            await self._api.free(last)
        ticket = await self._api.ticket()
        self._engine.store.save_fact(_SOCKET_FACT, ticket.socket_id)
        self._engine.save(self._clock())
        async with (
            self._api.socket(ticket) as socket,
            aclosing(frames_from(socket, partial(self._dropped, ""))) as frames,
        ):
            settling = asyncio.get_running_loop().call_later(self._settling_seconds, self._note_settled)
            try:
                async for frame in frames:
                    if frame.type == "start":
                        log.info(text("push.connected", plans=", ".join(ticket.plans)))
                    else:
                        self._inbox.put(frame)
            finally:
                settling.cancel()

    def _note_break(self, error: PushError) -> None:
        if self._broken_since is None:
            self._broken_since = time.monotonic()
            log.warning(text("push.lost", cause=error.words))
        if error.needs_a_person or time.monotonic() - self._broken_since >= self._settling_seconds:
            self._troubles.report(TroubleKind.PUSH, _NAME, error.words, self._clock(), reword=error.needs_a_person)

    def _note_settled(self) -> None:
        self._broken_since, self._retry_seconds = None, _FIRST_RETRY_SECONDS
        self._troubles.clear(TroubleKind.PUSH, _NAME)

    def _dropped(self, code: str, cause: Words) -> None:
        """Each frame is logged. The operator is told of the first of each type, so a run of them is one message."""
        about = f"{_NAME} {code}".strip()
        log.warning(text("feed.not_read", file=about, cause=redacted(cause, 300)))
        self._troubles.report(TroubleKind.DROPPED_FRAME, about, cause, self._clock())
