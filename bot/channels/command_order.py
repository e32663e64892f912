"""Keeps each chat's commands in order, while none waits for another chat's."""

import asyncio
from collections.abc import AsyncIterator, Hashable
from contextlib import asynccontextmanager


class CommandOrder:
    def __init__(self) -> None:
        self._last_in_chat: dict[Hashable, asyncio.Event] = {}

    @asynccontextmanager
    async def turn_in(self, chat: Hashable) -> AsyncIterator[None]:
        """Waits until the chat's earlier commands have ended."""
        before, ended = self._last_in_chat.get(chat), asyncio.Event()
        self._last_in_chat[chat] = ended
        try:
            if before:
                await before.wait()
            yield
        finally:
            ended.set()
            if self._last_in_chat.get(chat) is ended:
                del self._last_in_chat[chat]
