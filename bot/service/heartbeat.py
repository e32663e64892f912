"""Requests to an outside watchdog, which raises its alarm when they stop."""

import asyncio
import logging
from collections.abc import Callable
from dataclasses import dataclass

import aiohttp

from bot.catalogue.text import text
from bot.net.http import described
from bot.service.health import Health

log = logging.getLogger(__name__)

_POLLS_PER_BEAT = 3


@dataclass
class Heartbeat:
    url: str | None
    session: aiohttp.ClientSession
    health: Callable[[], Health]

    async def keep_beating(self, poll_seconds: float) -> None:
        """Calls the watchdog after every few polls, unless the bot is unhealthy.

        It waits before the first call, so a bot that keeps crashing at its start does not look alive.
        """
        while self.url:
            await asyncio.sleep(poll_seconds * _POLLS_PER_BEAT)
            await self.beat()

    async def beat(self) -> None:
        if self.url and not self.health().problems:
            try:
                async with self.session.get(self.url, raise_for_status=True):
                    pass
            except (aiohttp.ClientError, OSError) as error:
                log.warning(text("service.heartbeat_failed", cause=described(error)))
