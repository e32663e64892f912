"""Which link belongs to which office. The links are read afresh for each question, so a revoked one ends at once."""

import asyncio
import hmac
import time
from collections.abc import Sequence

from bot.catalogue.text import Words
from bot.errors import StateError
from bot.service.state_reader import StateReader
from bot.store.boards import BoardLink, board_links
from bot.subscriptions.offices import office_known_as
from bot.subscriptions.subscription import Subscriptions

_PATIENCE_SECONDS = 1


class BoardLinks:
    def __init__(self, reader: StateReader) -> None:
        self._reader = reader
        self._last_read: Sequence[BoardLink] | None = None
        self._read_at = 0.0  # when the last read began
        self._reading: asyncio.Task[None] | None = None
        self._problem: Words = ""

    async def with_secret(self, secret: str) -> BoardLink | None:
        return next((one for one in await self._current() if hmac.compare_digest(one.secret, secret)), None)

    async def of_chat(self, key: str, subscriptions: Subscriptions) -> list[BoardLink]:
        """The links of the offices that are in this chat. There are none if the state cannot be read."""
        try:
            links = await self._current()
        except StateError:
            return []
        offices = ((one, office_known_as(one.office, one.office_chat, subscriptions.entries)) for one in links)
        return [one for one, office in offices if office and office.address.key == key]

    async def _current(self) -> Sequence[BoardLink]:
        """Returns the links from a read that began after this call. Calls that come together share one read.

        While the database does not answer, the last links read are used, since an outage may be just when an
        office needs its board.
        """
        asked_at = time.perf_counter()
        for _ in range(2):  # A read that is already under way may have begun too soon, and is followed by another.
            if self._reading is None or (self._reading.done() and self._read_at < asked_at):
                self._read_at, self._reading = time.perf_counter(), asyncio.create_task(self._read())
            patience = self._read_at + _PATIENCE_SECONDS - time.perf_counter()
            if not self._reading.done():
                await asyncio.wait([self._reading], timeout=None if self._last_read is None else max(patience, 0))
        if self._last_read is None:
            raise StateError(self._problem)
        return self._last_read

    async def _read(self) -> None:
        try:
            self._last_read = await self._reader.read(board_links)
        except StateError as error:
            self._problem = error.words
