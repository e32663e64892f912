"""Which updates Telegram may forget. Asking for updates from an offset acknowledges all those before it."""

import asyncio
import logging
from typing import Any

from bot.catalogue.text import text

log = logging.getLogger(__name__)

_MOST_IN_A_BATCH = 100
_WAIT_SECONDS = 0.5


class UpdateOffset:
    """Tracks which updates are new, and how far we may acknowledge them.

    An update is acknowledged only when the work on it has ended, so a restart or a new leader gets it again. Until
    then Telegram sends it, and all that follow it, with every poll.
    """

    def __init__(self) -> None:
        self._seen: set[int] = set()  # the ids in the last batch
        self._after_them: int | None = None
        self._unfinished: dict[int, asyncio.Task[None]] = {}

    def new_among(self, updates: list[dict[str, Any]]) -> list[dict[str, Any]]:
        new = [update for update in updates if update["update_id"] not in self._seen]
        if updates:
            self._seen = {update["update_id"] for update in updates}
            self._after_them = updates[-1]["update_id"] + 1
        if len(updates) >= _MOST_IN_A_BATCH and not new and self._unfinished:
            # Nothing newer can arrive, and a bot that hears of no new position warns for the wrong waters.
            log.warning(text("telegram.unfinished", count=len(updates) - 1))
            del self._unfinished[min(self._unfinished)]
        return new

    def hold(self, update_id: int, work: "asyncio.Task[None]") -> None:
        self._unfinished[update_id] = work

    async def next(self) -> int | None:
        """Returns the offset to ask from. It waits a moment for the work, as a poll for a held update does not."""
        if self._unfinished:
            await asyncio.wait(self._unfinished.values(), timeout=_WAIT_SECONDS)
        self._unfinished = {number: work for number, work in self._unfinished.items() if not work.done()}
        return min(self._unfinished, default=self._after_them)
