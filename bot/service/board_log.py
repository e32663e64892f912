"""Reads the entries of the log that the board shows for a chosen ship."""

import asyncio
from collections.abc import Sequence

from bot.errors import StateError
from bot.service.state_reader import StateReader
from bot.store.backend import Backend
from bot.store.records import LogEntry
from bot.store.store import Store

RECORDS_SHOWN = 12

_DECISIONS_SHOWN = 6
_PATIENCE_SECONDS = 1


def with_decisions(chat: str, messages: Sequence[LogEntry], store: Store) -> list[LogEntry]:
    """Adds the chat's latest decisions. They have a limit of their own, so a day of alerts cannot push them out."""
    entries = (*store.log.latest_decisions(chat, _DECISIONS_SHOWN), *messages)
    return sorted(entries, key=lambda entry: entry.time, reverse=True)


class LogReader:
    """Reads a chat's latest entries. The log is large, so it is searched again only when it has grown."""

    def __init__(self, reader: StateReader) -> None:
        self._reader = reader
        self._last_id: int | None = None
        self._entries: dict[str, list[LogEntry]] = {}

    async def __call__(self, chat: str) -> Sequence[LogEntry] | None:
        try:
            async with asyncio.timeout(_PATIENCE_SECONDS):
                return await self._reader.read(lambda database: self._latest(chat, database))
        except (StateError, TimeoutError):
            return None

    def _latest(self, chat: str, database: Backend) -> list[LogEntry]:
        store = Store(database)
        if (last_id := store.log.last_id()) != self._last_id:
            self._last_id, self._entries = last_id, {}
        if chat not in self._entries:
            self._entries[chat] = store.log.latest(chat, RECORDS_SHOWN)
        return with_decisions(chat, self._entries[chat], store)
