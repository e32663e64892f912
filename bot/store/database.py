"""Opening, migrating and committing to a state in SQLite."""

import os
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, Self

from bot.catalogue.text import text
from bot.errors import StateError
from bot.store.backend import Backend
from bot.store.schema import FORMAT_VERSION, migration, refuse_newer, upgrade
from bot.store.writes import Statement

APPLICATION_ID = 0x756D6977  # "umiw"
# A byte that is not UTF-8 then spoils only its own row, rather than every query that meets it.
_LENIENT_TEXT = partial(str, encoding="utf-8", errors="replace")


class Database(Backend):
    def __init__(
        self, connection: sqlite3.Connection, path: Path | str, lock: sqlite3.Connection | None = None
    ) -> None:
        super().__init__()
        self._connection, self.path, self._lock = connection, path, lock
        connection.text_factory = _LENIENT_TEXT
        self._damaged: Callable[[object], StateError] = partial(_damaged_file, path)

    @classmethod
    def open(cls, path: Path, *, exclusive: bool) -> "Database":
        """Opens the file, creating or migrating it if need be.

        `exclusive` is for the bot, and keeps a second one out.
        """
        with _explained(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            was_used = shows_use(path)
            lock = _lock(path) if exclusive else None
            if not path.exists():
                path.touch(mode=0o600)  # it holds the positions of ships
            connection = sqlite3.connect(path, isolation_level=None, timeout=5)
            _check(connection, path)
            if exclusive and connection.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                raise _damaged_file(path, "it fails SQLite's check")
            for setting in ("journal_mode = WAL", "synchronous = FULL", "secure_delete = ON"):
                connection.execute(f"PRAGMA {setting}")
            _migrate(connection)
            if exclusive:  # someone else's open transaction must not stall the event loop
                connection.execute("PRAGMA busy_timeout = 200")
        database = _HeldFile(connection, path, lock) if exclusive else cls(connection, path)
        database.was_used = was_used
        if exclusive and not was_used:  # If this start fails, the next must not take the new state for an emptied one.
            database._transact([("INSERT INTO facts VALUES ('created', 'true') ON CONFLICT DO NOTHING", ())])
        return database

    @classmethod
    def read_only(cls, path: Path) -> "Database":
        """Opens the file without changing it.

        An older format is read from a copy, and a missing file as an empty state.
        """
        if not path.exists():
            return cls.scratch()
        with _explained(path):
            connection = sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True, isolation_level=None)
            if _check(connection, path) == FORMAT_VERSION:
                return cls(connection, path)
            connection.close()
        return cls.scratch(path)

    @classmethod
    def scratch(cls, copy_of: Path | None = None, *, exclusive: bool = False) -> "Database":
        """Returns a state in memory, empty or copied from a file.

        `exclusive` keeps any bot off that file until `close`.
        """
        connection, path = sqlite3.connect(":memory:", isolation_level=None), copy_of or Path("memory")
        with _explained(path):
            lock = _lock(path) if exclusive else None
            if copy_of and copy_of.exists():
                with closing(sqlite3.connect(f"{copy_of.resolve().as_uri()}?mode=ro", uri=True)) as original:
                    _check(original, path)
                    original.backup(connection)
            _migrate(connection)
        return cls(connection, path, lock)

    @classmethod
    def holding(cls, source: Backend, version: int, tables: Iterable[str]) -> Self:
        """A copy in memory of another database's tables, which may be made in one thread and used in another."""
        connection = sqlite3.connect(":memory:", isolation_level=None, check_same_thread=False)
        copy = cls(connection, "memory")
        copy._damaged = source.damaged
        _migrate(connection, version)
        copy.fill_from(source, tables)
        _migrate(connection)
        return copy

    def version(self) -> int:
        return FORMAT_VERSION  # A file is migrated as it is opened.

    def read(self, sql: str, *values: object) -> Iterator[Any]:
        with _explained(self.path):
            cursor = self._connection.execute(sql, values)
            while rows := cursor.fetchmany(500):
                yield from rows

    def tables(self) -> list[str]:
        sql = "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%' ORDER BY name"
        return [name for (name,) in self.read(sql)]

    def fill_from(self, source: Backend, tables: Iterable[str]) -> None:
        self._transact(
            (f"INSERT INTO {table} VALUES ({', '.join('?' for _ in row)})", row)
            for table in tables
            for row in source.read(f"SELECT * FROM {table}")
        )

    def damaged(self, cause: object) -> StateError:
        return self._damaged(cause)

    def _transact(self, statements: Iterable[Statement]) -> None:
        try:
            self._connection.execute("BEGIN IMMEDIATE")
            for sql, values in statements:
                self._connection.execute(sql, values)
            self._connection.execute("COMMIT")
        except sqlite3.Error as error:
            with suppress(sqlite3.Error):
                self._connection.execute("ROLLBACK")
            raise StateError(text("common.unwritable", file=self.path, cause=error)) from error

    def close(self) -> None:
        self._connection.close()
        if self._lock:
            self._lock.close()


class _HeldFile(Database):
    """The running bot's file. If it is emptied or deleted, SQLite goes on writing to what nobody will read again."""

    def commit(self) -> None:
        if not _size_of(Path(self.path)):
            raise StateError(text("state.file_emptied", path=self.path))
        super().commit()

    def close(self) -> None:
        """Closes the file, and leaves it empty if it had been emptied.

        SQLite writes its latest pages into the file on closing. Those alone are not a database, and the next start
        would refuse the file as damaged.
        """
        is_empty = _size_of(Path(self.path)) == 0
        self._connection.close()
        if is_empty:
            with suppress(OSError):
                os.truncate(self.path, 0)
        super().close()


def shows_use(path: Path) -> bool:
    """Whether a bot seems to have run here: it has left its lock's file, or the state is a file of no bytes."""
    return _size_of(_lock_file(path)) is not None or _size_of(path) == 0


def _size_of(path: Path) -> int | None:
    try:
        return path.stat().st_size
    except OSError:
        return None


def _lock_file(path: Path) -> Path:
    return Path(f"{path.resolve()}.lock")


def _damaged_file(path: Path | str, cause: object) -> StateError:
    return StateError(text("state.file_damaged", path=path, cause=cause))


@contextmanager
def _explained(path: Path | str) -> Iterator[None]:
    try:
        yield
    except (sqlite3.OperationalError, OSError) as error:
        if "no such" in str(error):
            raise _damaged_file(path, error) from error
        cause = str(error) if isinstance(error, OSError) else error  # In full, since it names the path that failed.
        raise StateError(text("state.file_unusable", path=path, cause=cause)) from error
    except sqlite3.DatabaseError as error:
        raise _damaged_file(path, error) from error


def _lock(path: Path) -> sqlite3.Connection:
    """Keeps other bots off the state, for as long as the connection that it returns is open.

    It uses SQLite's own lock on a file beside the state, which works on every system and ends with the process.
    """
    lock = sqlite3.connect(_lock_file(path), isolation_level=None, timeout=1)
    try:
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.OperationalError as error:
        lock.close()
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise
        raise StateError(text("state.file_in_use", path=path)) from None
    return lock


def _check(connection: sqlite3.Connection, path: Path) -> int:
    version: int = connection.execute("PRAGMA user_version").fetchone()[0]
    refuse_newer(version, path)
    ours = connection.execute("PRAGMA application_id").fetchone()[0] == APPLICATION_ID
    if not ours and connection.execute("SELECT 1 FROM sqlite_master").fetchone():
        raise StateError(text("state.foreign_file", path=path))
    return version


def _migrate(connection: sqlite3.Connection, to: int = FORMAT_VERSION) -> None:
    connection.text_factory = _LENIENT_TEXT
    done = connection.execute("PRAGMA user_version").fetchone()[0]
    for version in range(done + 1, to + 1):
        marks = f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {version};"
        with connection:  # It commits, or on an error rolls back.
            connection.executescript(f"BEGIN IMMEDIATE; {migration(version, 'sqlite')}\n{marks}")
            for statements in upgrade(version, lambda sql, *values: connection.execute(sql, values)) if done else ():
                for sql, values in statements:
                    connection.execute(sql, values)
