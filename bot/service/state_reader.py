"""Reads what has been committed to the state, on a connection and in a thread of its own, so alerts never wait."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

from bot.environment import PostgresUrl
from bot.store import opening
from bot.store.backend import Backend

T = TypeVar("T")


class StateReader:
    """It starts its thread and connects only when it is first used."""

    def __init__(self, state: Path | PostgresUrl) -> None:
        self._state = state
        self._thread = ThreadPoolExecutor(1)
        self._database: Backend | None = None

    async def read(self, work: Callable[[Backend], T]) -> T:
        return await asyncio.get_running_loop().run_in_executor(self._thread, self._read, work)

    async def close(self) -> None:
        if self._database:
            await self.read(lambda database: database.close())
        self._thread.shutdown(wait=False, cancel_futures=True)

    def _read(self, work: Callable[[Backend], T]) -> T:
        self._database = self._database or opening.to_follow(self._state)
        return work(self._database)
