"""Opening, migrating and committing to the state file."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from importlib.resources import files
from pathlib import Path
from typing import Any

from bot.errors import StateError

_APPLICATION_ID = 0x756D6977  # "umiw"
_MIGRATIONS = sorted(files(__package__).joinpath("migrations").iterdir(), key=lambda script: script.name)
FORMAT_VERSION = len(_MIGRATIONS)


class Database:
    """Writes wait in memory until `commit`, which makes all of them in one transaction or keeps them for the next."""

    def __init__(self, connection: sqlite3.Connection, path: Path, lock: sqlite3.Connection | None = None) -> None:
        self._connection, self.path, self._lock = connection, path, lock
        self._waiting: dict[object, tuple[str, Sequence[object]]] = {}

    @classmethod
    def open(cls, path: Path, *, exclusive: bool) -> "Database":
        """`exclusive` is for the running bot, of which there must be only one."""
        with _explained(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            lock = _lock(path) if exclusive else None
            if not path.exists():
                path.touch(mode=0o600)  # it holds the positions of ships
            connection = sqlite3.connect(path, isolation_level=None, timeout=5)
            _check(connection, path)
            if exclusive and connection.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                raise damaged(path, "it fails SQLite's check")
            for setting in ("journal_mode = WAL", "synchronous = FULL", "secure_delete = ON"):
                connection.execute(f"PRAGMA {setting}")
            _migrate(connection)
            if exclusive:  # someone else's open transaction must not stall the event loop
                connection.execute("PRAGMA busy_timeout = 200")
        return cls(connection, path, lock)

    @classmethod
    def read_only(cls, path: Path) -> "Database":
        """An empty state if there is no file."""
        if not path.exists():
            return cls.scratch()
        with _explained(path):
            connection = sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True, isolation_level=None)
            if _check(connection, path) == FORMAT_VERSION:
                return cls(connection, path)
            connection.close()
        return cls.scratch(path)

    @classmethod
    def scratch(cls, copy_of: Path | None = None) -> "Database":
        connection, path = sqlite3.connect(":memory:", isolation_level=None), copy_of or Path("memory")
        with _explained(path):
            if copy_of and copy_of.exists():
                with closing(sqlite3.connect(f"{copy_of.resolve().as_uri()}?mode=ro", uri=True)) as original:
                    _check(original, path)
                    original.backup(connection)
            _migrate(connection)
        return cls(connection, path)

    def read(self, sql: str, *values: object) -> Iterator[Any]:
        with _explained(self.path):
            cursor = self._connection.execute(sql, values)
            while rows := cursor.fetchmany(500):
                yield from rows

    def write(self, sql: str, *values: object, replacing: object = None) -> None:
        """A waiting write with the same `replacing` is dropped, so a long spell of full disk takes little memory."""
        key = object() if replacing is None else replacing
        self._waiting.pop(key, None)
        self._waiting[key] = sql, values

    def commit(self) -> None:
        if not self._waiting:
            return
        try:
            self._connection.execute("BEGIN IMMEDIATE")
            for sql, values in self._waiting.values():
                self._connection.execute(sql, values)
            self._connection.execute("COMMIT")
        except sqlite3.Error as error:
            with suppress(sqlite3.Error):
                self._connection.execute("ROLLBACK")
            raise StateError(f"{self.path} cannot be written: {error}") from error
        self._waiting.clear()

    def close(self) -> None:
        self._connection.close()
        if self._lock:
            self._lock.close()


def damaged(path: Path, cause: object) -> StateError:
    return StateError(
        f"The state file {path} is damaged ({cause}), and has not been changed. Restore a backup, or move it and its "
        "-wal and -shm files aside to start afresh: each chat is then told once more what is in force, and "
        "subscriptions made in chats must be made again."
    )


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except (sqlite3.OperationalError, OSError) as error:
        if "no such" in str(error) or "decode" in str(error):
            raise damaged(path, error) from error
        advice = "Check the disk's free space and the folder's permissions, or set UMIWATCH_STATE."
        raise StateError(f"The state file {path} cannot be used: {error}. {advice}") from error
    except sqlite3.DatabaseError as error:
        raise damaged(path, error) from error


def _lock(path: Path) -> sqlite3.Connection:
    """SQLite's own lock, on a file beside the state. It is the same on every system, and dies with the process."""
    lock = sqlite3.connect(f"{path.resolve()}.lock", isolation_level=None, timeout=1)
    try:
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.OperationalError as error:
        lock.close()
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise
        raise StateError(f"Another umiwatch is already running on {path}. Two would send everything twice.") from None
    return lock


def _check(connection: sqlite3.Connection, path: Path) -> int:
    version: int = connection.execute("PRAGMA user_version").fetchone()[0]
    if version > FORMAT_VERSION:
        raise StateError(
            f"{path} is in state format version {version}, from a newer umiwatch; this one reads up to "
            f"{FORMAT_VERSION}. Upgrade umiwatch, or restore a backup. The file has not been changed."
        )
    ours = connection.execute("PRAGMA application_id").fetchone()[0] == _APPLICATION_ID
    if not ours and connection.execute("SELECT 1 FROM sqlite_master").fetchone():
        raise StateError(f"{path} is another program's database. Set UMIWATCH_STATE to another path.")
    return version


def _migrate(connection: sqlite3.Connection) -> None:
    done = connection.execute("PRAGMA user_version").fetchone()[0]
    for version, script in enumerate(_MIGRATIONS[done:], start=done + 1):
        marks = f"PRAGMA application_id = {_APPLICATION_ID}; PRAGMA user_version = {version};"
        connection.executescript(f"BEGIN IMMEDIATE; {script.read_text(encoding='utf-8')} {marks} COMMIT;")
