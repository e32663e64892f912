"""What the store needs of a database."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from bot.errors import StateError
from bot.store.records import Process
from bot.store.writes import Statement, Writes, add_write, batched

Read = Callable[..., Iterable[Any]]  # Takes a query and its values, and returns the rows.


class Backend(ABC):
    """Writes wait in memory until `commit`, which makes all of them in one transaction or keeps them for the next."""

    def __init__(self) -> None:
        self._waiting: Writes = {}
        self.commits = 0
        self.durable_commits = 0  # This is less than `commits` while some are on their way to a server.
        self.was_used = False  # Something besides its rows shows that a bot has saved a state here.

    def write(self, sql: str, *values: object, replacing: object = None) -> None:
        """Queues a write for the next commit.

        It takes the place of a waiting write with the same `replacing`, so a long spell of full disk takes little
        memory.
        """
        add_write(self._waiting, object() if replacing is None else replacing, (sql, values))

    def commit(self) -> None:
        if self._waiting:
            self._transact(batched(self._waiting))
            self._waiting.clear()
            self.commits = self.durable_commits = self.commits + 1

    def was_emptied(self) -> bool:
        """Whether a bot has saved a state here whose rows are now gone. Ask before the first commit.

        A used state always has rows in `facts`, since a bot's first commit adds some and nothing deletes them all.
        """
        return self.was_used and not list(self.read("SELECT 1 FROM facts LIMIT 1"))

    def processes(self) -> list[Process] | None:
        """Returns the processes that are running on this state, or None if the database cannot be shared."""
        return None

    @abstractmethod
    def version(self) -> int:
        """The format that the state is in."""

    @abstractmethod
    def read(self, sql: str, *values: object) -> Iterator[Any]: ...

    @abstractmethod
    def tables(self) -> list[str]:
        """Returns the names of the tables that the migrations made."""

    @abstractmethod
    def fill_from(self, source: "Backend", tables: Iterable[str]) -> None:
        """Add all the rows of these tables, or none."""

    @abstractmethod
    def damaged(self, cause: object) -> StateError: ...

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def _transact(self, statements: Iterable[Statement]) -> None: ...
