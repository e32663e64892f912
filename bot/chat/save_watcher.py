"""Whether what a command changed has reached the state, so that no chat is told of a change that a kill would undo."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime

from bot.engine.engine import Engine

_ANSWER_WAITS_SECONDS = 2  # Slack allows 3 for an answer
_LOOK_EVERY_SECONDS = 0.01
_RETRY_EVERY_SECONDS = 0.5


class SaveWatcher:
    """Commits are numbered, and a change is saved once the commit that holds it is durable."""

    def __init__(self, engine: Engine, clock: Callable[[], datetime]) -> None:
        self._engine, self._store, self._clock = engine, engine.store, clock

    @property
    def next_commit(self) -> int:
        """The commit that will hold a change made now."""
        return self._store.commits + 1

    def is_saved(self, commit: int) -> bool:
        return self._store.durable_commits >= commit

    async def saved_soon(self, commit: int) -> bool:
        """Returns whether the commit is durable. It waits briefly for a database server; a file needs no wait."""
        with suppress(TimeoutError):
            async with asyncio.timeout(_ANSWER_WAITS_SECONDS):
                while self._engine.saved and not self.is_saved(commit):  # noqa: ASYNC110
                    await asyncio.sleep(_LOOK_EVERY_SECONDS)
        return self.is_saved(commit)

    async def until_saved(self, commit: int) -> None:
        while not self.is_saved(commit):
            await asyncio.sleep(_RETRY_EVERY_SECONDS)
            self._engine.save(self._clock())
