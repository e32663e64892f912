"""The state's format. `migrations/NNN.sql` runs on both databases; `NNN.sqlite.sql` or `NNN.postgres.sql` on one."""

from collections.abc import Iterator
from importlib.resources import files
from typing import Literal

from bot.catalogue.text import text
from bot.errors import StateError
from bot.store.backend import Read
from bot.store.writes import Statement

_SCRIPTS = {script.name: script for script in files(__package__).joinpath("migrations").iterdir()}
FORMAT_VERSION = max(int(name[:3]) for name in _SCRIPTS)
LOG_TABLES = ("log", "decisions")  # These grow large, and a running bot only adds to them, so it keeps no copy.


def migration(version: int, dialect: Literal["sqlite", "postgres"]) -> str:
    """The SQL that brings the version before up to this one."""
    names = f"{version:03}.sql", f"{version:03}.{dialect}.sql"
    return "\n".join(_SCRIPTS[name].read_text(encoding="utf-8") for name in names if name in _SCRIPTS)


def upgrade(version: int, read: Read) -> Iterator[list[Statement]]:
    """Yields the statements of each Python step that follows this version's SQL in an existing state.

    Run each list before asking for the next, since a step reads what the one before it wrote.
    """
    from bot.store.upgrades import STEPS  # Most starts migrate nothing, and need not load these.

    return filter(None, (list(step(read)) for step in STEPS.get(version, ())))


def refuse_newer(version: int, state: object) -> None:
    if version > FORMAT_VERSION:
        raise StateError(text("state.too_new", state=state, version=version, newest=FORMAT_VERSION))
