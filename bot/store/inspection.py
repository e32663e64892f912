"""Opens the state for `doctor`, in a way that changes no file and takes no lock."""

import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from bot.catalogue.text import edited, text
from bot.environment import PostgresUrl
from bot.errors import StateError
from bot.store import opening
from bot.store.database import shows_use
from bot.store.store import Store


@contextmanager
def inspected(state: Path | PostgresUrl) -> Iterator[Store]:
    """Yields a copy of the state in memory, checked as a starting bot checks the original. It takes no lock."""
    with _readable(state) as source, closing(opening.scratch_copy(source)) as copy:
        if list(copy.read("PRAGMA quick_check(1)")) != [("ok",)]:
            raise copy.damaged("it fails SQLite's check")
        if isinstance(state, Path):
            copy.was_used = shows_use(state)
        yield Store(copy)


@contextmanager
def _readable(state: Path | PostgresUrl) -> Iterator[Path | PostgresUrl]:
    """Yields the state, or a temporary copy of it if it is a file that no bot has open.

    Even to read such a file, SQLite would leave a -wal and a -shm file beside it.
    """
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        source = state
        try:
            if isinstance(state, Path) and state.exists() and not Path(f"{state.resolve()}-wal").exists():
                source = shutil.copyfile(state, Path(folder, state.name))
        except OSError as error:
            raise StateError(text("state.file_unreadable", path=state, cause=error)) from None
        try:
            yield source
        except StateError as error:
            raise StateError(edited(error.words, lambda words: words.replace(str(source), str(state)))) from None
