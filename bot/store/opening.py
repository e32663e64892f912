"""Opens the state for a command, whether it is a file or PostgreSQL. psycopg is loaded only for the latter."""

from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from bot.catalogue.text import text
from bot.environment import PostgresUrl
from bot.errors import InputError, StateError
from bot.store.backend import Backend
from bot.store.database import Database
from bot.store.schema import FORMAT_VERSION

if TYPE_CHECKING:
    from bot.store.postgres.database import PostgresDatabase


def _postgres(url: PostgresUrl, *, writes: bool = True) -> "PostgresDatabase":
    from bot.store.postgres.database import PostgresDatabase

    return PostgresDatabase(url, writes=writes)


def to_read(state: Path | PostgresUrl) -> Backend:
    """Opens the state for reading. One in an older format is read from a migrated copy."""
    if isinstance(state, Path):
        return Database.read_only(state)
    database = _postgres(state, writes=False)
    if database.version() == FORMAT_VERSION:
        return database
    with closing(database):
        return database.snapshot(Database, with_log=True)


def to_follow(state: Path | PostgresUrl) -> Backend:
    """Opens a running bot's state for reading. Unlike `to_read` it never gives a copy, so it shows later changes."""
    return Database.read_only(state) if isinstance(state, Path) else _postgres(state, writes=False)


def to_add_to(state: Path | PostgresUrl) -> Backend:
    """Opens the state for writing without locking it, since a bot may be running on it."""
    if isinstance(state, Path):
        return Database.open(state, exclusive=False)
    database = _postgres(state)
    database.create()
    return database


def scratch_copy(state: Path | PostgresUrl) -> Database:
    if isinstance(state, Path):
        return Database.scratch(state)
    with closing(_postgres(state, writes=False)) as database:
        return database.snapshot(Database, with_log=False)


def copy_state(source: Path | PostgresUrl, target: Path | PostgresUrl) -> dict[str, int]:
    """Copies the state, and returns how many rows each table has. The source is not changed, even if it is old."""
    with closing(_idle_copy(source)) as original:
        if isinstance(target, Path):
            _copy_to_file(original, target)
        else:
            with closing(_postgres(target)) as database:
                database.create()
                if database.version() != FORMAT_VERSION:
                    raise StateError(text("state.target_in_use", target=target))
                database.fill_from(original, original.tables())
        return {table: next(original.read(f"SELECT count(*) FROM {table}"))[0] for table in original.tables()}


def _idle_copy(source: Path | PostgresUrl) -> Database:
    """Returns all of the state in memory.

    It refuses if a bot is running on the state, since the copy would miss whatever that bot sends next.
    """
    if isinstance(source, Path):
        if not source.is_file():
            raise InputError(text("state.no_source", source=source))
        return Database.scratch(source, exclusive=True)
    with closing(_postgres(source, writes=False)) as database:
        if database.version() == 0:
            raise InputError(text("state.empty_source", source=source))
        if running := database.processes():
            raise StateError(text("state.source_running", source=source, names=", ".join(one.name for one in running)))
        return database.snapshot(Database, with_log=True)


def _copy_to_file(original: Database, path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(mode=0o600, exist_ok=False)
    except FileExistsError:
        raise StateError(text("common.exists", file=path)) from None
    except OSError as error:
        raise StateError(text("common.unwritable", file=path, cause=error)) from None
    try:
        with closing(Database.open(path, exclusive=True)) as database:
            database.fill_from(original, original.tables())
    except BaseException:
        path.unlink()
        raise
