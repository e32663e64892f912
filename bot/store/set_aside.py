"""Rows that cannot be decoded. Each is moved out of the way whole, so that it costs only itself."""

import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from hashlib import sha256
from typing import TypeVar

import msgspec

from bot.store.backend import Backend

T = TypeVar("T")

# What decoding a damaged value can raise. Errors of the database itself are StateErrors, and are not among these.
UNDECODABLE = (msgspec.DecodeError, ValueError, TypeError, LookupError, RecursionError, zlib.error)

# The name of a fact that belongs to a chat is one of these, followed by the chat's key.
BACKLOG = "backlog "
PROGRESS = "progress "  # How far its voyages have come.


class Table(StrEnum):
    BULLETINS = "bulletins"
    CHOICES = "choices"
    CONTACTS = "contacts"
    DECISIONS = "decisions"
    FACTS = "facts"
    LOG = "log"
    OFFICE_ALERTS = "office_alerts"
    OUTBOX = "outbox"
    POSITIONS = "positions"
    TOLD = "told"


KEYS = {  # Each table's primary key, which is also its first columns.
    Table.BULLETINS: ("slot",),
    Table.CHOICES: ("chat",),
    Table.CONTACTS: ("chat",),
    Table.DECISIONS: ("id",),
    Table.FACTS: ("name",),
    Table.LOG: ("id",),
    Table.OFFICE_ALERTS: ("id",),
    Table.OUTBOX: ("chat", "part"),
    Table.POSITIONS: ("chat", "ship"),
    Table.TOLD: ("chat", "topic", "place", "tag"),
}


@dataclass(frozen=True)
class Unreadable:
    table: Table
    key: str
    chat: str  # whose record it was; empty if no chat's
    cause: str

    @property
    def name(self) -> str:
        return f"{self.table} {self.key}"


class SetAside:
    """Moves undecodable rows into `facts`, under names that start with "set aside".

    That needs no new table, and so no right to create one. The move waits for a commit like any other write, so a
    command that only reads the state leaves the row where it is.
    """

    def __init__(self, database: Backend) -> None:
        self._read, self._write = database.read, database.write
        # Those found since the state was opened, by the name of the fact that holds each.
        self.found: dict[str, Unreadable] = {}

    def decoded(self, table: Table, decode: Callable[..., T], clause: str = "", *values: object) -> Iterator[T]:
        """Yields `decode(*row)` for each row, and sets aside any row that it cannot decode."""
        for row in self._read(f"SELECT * FROM {table} {clause}", *values):
            try:
                record = decode(*row)
            except UNDECODABLE as error:
                self.add(table, row, error, _owner(table, str(row[0])))
            else:
                yield record

    def add(self, table: Table, row: Sequence[object], cause: object, chat: str = "") -> None:
        """Sets a row aside. `row` must have all of its columns, in order."""
        name = _prefix(chat) + _digest(repr((table, row)))
        if name in self.found:  # Until the commit, it can be read again.
            return
        key = row[: len(KEYS[table])]
        self.found[name] = one = Unreadable(table, " ".join(filter(None, map(str, key))), chat, str(cause))
        kept = msgspec.json.encode({"table": table, "row": row, "cause": one.cause}).decode()
        self._write("INSERT INTO facts VALUES (?, ?) ON CONFLICT DO NOTHING", name, kept)
        self._write(deletion_from(table), *key)

    def erase_those_of(self, chat: str) -> None:
        """Deletes a chat's rows that were set aside. /stop must leave nothing behind, and one may hold its position."""
        self._write("DELETE FROM facts WHERE name LIKE ?", f"{_prefix(chat)}%")


def deletion_from(table: Table) -> str:
    """Returns the SQL that deletes one row by its key."""
    return f"DELETE FROM {table} WHERE {' AND '.join(f'{column} = ?' for column in KEYS[table])}"


def _owner(table: Table, key: str) -> str:
    """Returns the chat that a row belongs to, if any, going by the row's first column."""
    if table is Table.FACTS:
        return key.partition(" ")[2] if key.startswith((BACKLOG, PROGRESS)) else ""
    return "" if table in (Table.BULLETINS, Table.DECISIONS, Table.LOG, Table.OFFICE_ALERTS) else key


def _prefix(chat: str) -> str:
    return f"set aside {_digest(chat)} "


def _digest(text: str) -> str:
    return sha256(text.encode()).hexdigest()[:12]
