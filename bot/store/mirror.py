"""A leader's copy of a shared state, so that neither reading nor committing waits for the server."""

import sqlite3
from collections.abc import Callable, Iterable
from typing import Any

from bot.store.database import Database
from bot.store.schema import LOG_TABLES
from bot.store.writes import Statement, Writes, add_write, batched


class Mirror(Database):
    """Every table but the log's, in memory. A commit changes it at once, and queues the same writes for the server."""

    def __init__(self, connection: sqlite3.Connection, path: str) -> None:
        super().__init__(connection, path)
        # It is called after each commit, and raises StateError while the server lags.
        self.committed: Callable[[], None] = lambda: None
        self._outgoing: Writes = {}
        self._batch: tuple[int, list[Statement]] | None = None

    def commit(self) -> None:
        if self._waiting:
            self._transact([*batched(self._waiting), *((f"DELETE FROM {table}", ()) for table in LOG_TABLES)])
            for key, statement in self._waiting.items():
                add_write(self._outgoing, key, statement)
            self._waiting.clear()
            self.commits += 1
        self.committed()

    def next_batch(self) -> tuple[int, list[Statement]] | None:
        """Returns the next writes for the server, with the number of the last commit among them.

        The same batch is returned until the server is known to have it.
        """
        if self._batch is None and self._outgoing:
            self._batch, self._outgoing = (self.commits, list(batched(self._outgoing))), {}
        return self._batch

    def server_has(self, commits: int) -> None:
        if self._batch and self._batch[0] <= commits:
            self.durable_commits, self._batch = self._batch[0], None

    def use_invitations(self, rows: Iterable[Any]) -> None:
        """Replaces the invitations with the server's, because the `invite` command writes straight to the server."""
        self._transact(
            [
                ("DELETE FROM invitations", ()),
                *(("INSERT INTO invitations VALUES (?, ?, ?, ?, ?)", row) for row in rows),
            ]
        )
