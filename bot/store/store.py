"""Reads and writes the records that a running bot holds in memory: the picture, told, the outbox and the chats.

A row that cannot be decoded is set aside, and reading goes on without it.
"""

import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime
from functools import cache
from typing import TypeVar, cast

import msgspec

from bot.rules.told import Beliefs, Memo, Subject, Topic
from bot.ships.positions import NO_POSITION, ReportedPosition
from bot.ships.progress import Progress
from bot.store.backend import Backend
from bot.store.choices import choices_as_stored, choices_from, read_choices, read_reported_position, salvage
from bot.store.encoding import as_json, stored_time, time_from
from bot.store.invitations import Invitations
from bot.store.log import Log, log_entry
from bot.store.records import Backlog, Contact, DrillRequest, Handover, LogEntry, Outcome, StoredBulletin
from bot.store.set_aside import BACKLOG, KEYS, PROGRESS, UNDECODABLE, SetAside, Table, Unreadable, deletion_from
from bot.subscriptions.choices import Choices

T = TypeVar("T")
Memos = list[tuple[Subject, Memo | None]]

_decode = msgspec.json.decode


@cache
def _memo_types() -> tuple[dict[Topic, type[Memo]], dict[Topic, type[Memo]]]:
    """Returns each topic's type of memo, and the types that earlier releases wrote."""
    from bot.rules.decide import RULES  # This loads the geometry, which a command that reads no memos can do without.
    from bot.rules.released.memos import RELEASED_TYPES

    return {rule.topic: rule.memo for rule in RULES}, RELEASED_TYPES


_POST = (
    "INSERT INTO outbox VALUES (?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (chat, part) DO UPDATE SET name = excluded.name, "
    "created = excluded.created, sending = excluded.sending, text = excluded.text, changes = excluded.changes, "
    "memos = excluded.memos"
)


def _memo(topic: Topic, document: msgspec.Raw) -> Memo | None:
    current, released = _memo_types()
    if topic in released:
        with suppress(msgspec.ValidationError):
            return _decode(document, type=released[topic])
    return cast(Memo | None, _decode(document, type=current[topic] | None))


def memos_in(document: str) -> Memos:
    pairs = _decode(document, type=list[tuple[Subject, msgspec.Raw]])
    return [(subject, _memo(subject.topic, memo)) for subject, memo in pairs]


class Store:
    def __init__(self, database: Backend) -> None:
        self._database = database
        self._read, self._write = database.read, database.write
        self.commit, self.close = database.commit, database.close
        self.processes, self.was_emptied = database.processes, database.was_emptied
        self._set_aside = SetAside(database)
        self._decoded = self._set_aside.decoded
        self.log, self.invitations = Log(database, self._set_aside), Invitations(database)
        self._stored_backlogs: set[str] = set()  # Most backlogs end without ever being stored, and so need no DELETE.

    @property
    def commits(self) -> int:
        return self._database.commits

    @property
    def durable_commits(self) -> int:
        return self._database.durable_commits

    @property
    def unreadable(self) -> list[Unreadable]:
        """What has been set aside since the state was opened, in order."""
        return list(self._set_aside.found.values())

    def set_aside(self, table: Table, key: str, cause: object) -> None:
        """Sets aside a fact or a bulletin that was decoded, but that its reader cannot use."""
        for row in list(self._read(f"SELECT * FROM {table} WHERE {KEYS[table][0]} = ?", key)):
            self._set_aside.add(table, row, cause)

    def fact(self, name: str, kind: type[T]) -> T | None:
        found = list(self._decoded(Table.FACTS, lambda _, value: _decode(value, type=kind), "WHERE name = ?", name))
        return found[0] if found else None

    def facts_named(self, prefix: str) -> dict[str, str]:
        """Returns the facts whose names start so, by name and still as JSON."""
        return dict(self._read("SELECT name, value FROM facts WHERE name LIKE ?", f"{prefix}%"))

    def _facts_by_chat(self, prefix: str, kind: type[T]) -> dict[str, T]:
        def decode(name: str, value: str) -> tuple[str, T]:
            return name.removeprefix(prefix), _decode(value, type=kind)

        return dict(self._decoded(Table.FACTS, decode, "WHERE name LIKE ?", f"{prefix}%"))

    def save_fact(self, name: str, value: object | None) -> None:
        """Saves any value that has no table of its own, under a name. None deletes it."""
        self._save(Table.FACTS, "value", value, name)

    def bulletins(self) -> Iterator[StoredBulletin]:
        def decode(slot: str, name: str, sent: str, received: str, packed: bytes) -> StoredBulletin:
            return StoredBulletin(slot, name, time_from(sent), time_from(received), zlib.decompress(packed))

        return self._decoded(Table.BULLETINS, decode)

    def save_bulletin(self, one: StoredBulletin) -> None:
        self.drop_bulletin(one.slot)
        values = one.slot, one.name, stored_time(one.sent), stored_time(one.received), zlib.compress(one.xml)
        self._write("INSERT INTO bulletins VALUES (?, ?, ?, ?, ?)", *values)

    def redate_bulletin(self, slot: str, received: datetime) -> None:
        self._write("UPDATE bulletins SET received = ? WHERE slot = ?", stored_time(received), slot)

    def drop_bulletin(self, slot: str) -> None:
        self._write("DELETE FROM bulletins WHERE slot = ?", slot)

    def told(self) -> Iterator[tuple[str, Subject, Beliefs, str | None]]:
        decoded: dict[tuple[str, str], Beliefs] = {}  # Most chats hold the same memos, so each is decoded only once.

        def decode(
            chat: str, topic: str, place: str, tag: str, beliefs: str, thread: str | None
        ) -> tuple[str, Subject, Beliefs, str | None]:
            subject = Subject(Topic(topic), place, tag)
            if (topic, beliefs) not in decoded:
                surely, *maybe = (_memo(subject.topic, one) for one in _decode(beliefs, type=list[msgspec.Raw]))
                decoded[topic, beliefs] = surely, *maybe
            return chat, subject, decoded[topic, beliefs], thread

        return self._decoded(Table.TOLD, decode)

    def save_told(self, chat: str, subject: Subject, beliefs: Beliefs, thread: str | None) -> None:
        """Saves what a chat may believe about a subject. With no beliefs, the subject is deleted."""
        if beliefs:
            sql = (
                "INSERT INTO told VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT (chat, topic, place, tag) "
                "DO UPDATE SET beliefs = excluded.beliefs, thread = excluded.thread"
            )
            self._write(sql, chat, *subject, as_json(beliefs), thread, replacing=("told", chat, subject))
        else:
            sql = "DELETE FROM told WHERE (chat, topic, place, tag) IN (SELECT * FROM (VALUES (?, ?, ?, ?)) AS listed)"
            self._write(sql, chat, *subject, replacing=("told", chat, subject))

    def interrupted(self) -> Iterator[tuple[LogEntry, Memos]]:
        """The messages that were being sent when the process last ended."""

        def decode(
            chat: str, _part: int, name: str, created: str, _sending: int, text: str, changes: str, memos: str
        ) -> tuple[LogEntry, Memos]:
            return log_entry(0, created, chat, name, Outcome.UNKNOWN, text, changes), memos_in(memos)

        return self._decoded(Table.OUTBOX, decode, "WHERE sending = 1")

    def take_handover(self, name: str, document: str) -> Handover:
        from bot.store.upgrades.positions import handover_with_positions  # Most processes never need the upgrades.

        self.save_fact(name, None)
        try:
            handover = _decode(handover_with_positions(document), type=Handover)
            for choice in handover.choices:
                choices_from(choice.before or {})
                choices_from(choice.after or {})
            for sent in handover.sends:
                memos_in(sent.memos)
        except UNDECODABLE as error:
            self._set_aside.add(Table.FACTS, (name, document), error)
            return Handover()
        return handover

    def waiting(self) -> int:
        ((count,),) = self._read("SELECT count(*) FROM outbox")
        return int(count)

    def post(self, chat: str, part: int, now: datetime) -> None:
        """Records that a message is waiting. Its words are stored only once it is sent, since most are replaced."""
        self._write(_POST, chat, part, "", stored_time(now), 0, "", "[]", "[]", replacing=("outbox", chat, part))

    def mark_sending(
        self, chat: str, part: int, name: str, planned: datetime, text: str, news: str, memos: str
    ) -> None:
        values = chat, part, name, stored_time(planned), 1, text, news, memos
        self._write(_POST, *values, replacing=("outbox", chat, part))

    def unpost(self, chat: str, part: int) -> None:
        sql = "DELETE FROM outbox WHERE (chat, part) IN (SELECT * FROM (VALUES (?, ?)) AS listed)"
        self._write(sql, chat, part, replacing=("outbox", chat, part))

    def empty_outbox(self) -> None:
        self._write("DELETE FROM outbox")

    def backlogs(self) -> dict[str, Backlog]:
        waiting = self._decoded(Table.OUTBOX, lambda chat, _part, _name, created, *_: (time_from(created), chat))
        found = {chat: Backlog(created) for created, chat in sorted(waiting, reverse=True)}  # The oldest wins.
        stored = self._facts_by_chat(BACKLOG, Backlog)
        self._stored_backlogs.update(stored)
        return found | stored

    def save_backlog(self, chat: str, backlog: Backlog | None) -> None:
        if backlog:
            self._stored_backlogs.add(chat)
            self.save_fact(BACKLOG + chat, backlog)
        elif chat in self._stored_backlogs:
            self._stored_backlogs.remove(chat)
            self.save_fact(BACKLOG + chat, None)

    def contacts(self) -> dict[str, Contact]:
        return dict(self._decoded(Table.CONTACTS, lambda chat, one: (chat, _decode(one, type=Contact))))

    def save_contact(self, chat: str, contact: Contact | None) -> None:
        self._save(Table.CONTACTS, "contact", contact, chat)

    def _salvaged(self, table: Table, read: Callable[[str | bytes], T], save: Callable[[str, T], None]) -> dict[str, T]:
        """Each chat's record. A damaged one is set aside, and what can still be read of it is saved in its place."""
        found = {}
        for row in self._read(f"SELECT * FROM {table} WHERE chat <> '' ORDER BY chat"):
            chat, document = row[0], row[-1]
            try:
                found[chat] = read(document)
            except UNDECODABLE as error:
                self._set_aside.add(table, row, error, chat)
                if salvaged := salvage(document, read):
                    found[chat] = salvaged
                    save(chat, salvaged)
        return found

    def positions(self) -> dict[str, ReportedPosition]:
        return self._salvaged(Table.POSITIONS, read_reported_position, self.save_position)

    def save_position(self, chat: str, reported: ReportedPosition) -> None:
        self._save(Table.POSITIONS, "report", None if reported == NO_POSITION else reported, chat, "")

    def tracked_positions(self) -> dict[int, ReportedPosition]:
        """The positions from AIS, by MMSI. They belong to no chat, and a damaged one is replaced by the next fix."""

        def decode(_: str, mmsi: str, report: str) -> tuple[int, ReportedPosition]:
            return int(mmsi), read_reported_position(report)

        return dict(self._decoded(Table.POSITIONS, decode, "WHERE chat = ''"))

    def save_tracked_position(self, mmsi: int, reported: ReportedPosition | None) -> None:
        self._save(Table.POSITIONS, "report", reported, "", str(mmsi))

    def progress(self) -> dict[str, tuple[Progress, ...]]:
        return self._facts_by_chat(PROGRESS, tuple[Progress, ...])

    def save_progress(self, chat: str, progress: tuple[Progress, ...]) -> None:
        self.save_fact(PROGRESS + chat, progress or None)

    def choices(self) -> dict[str, Choices]:
        return self._salvaged(Table.CHOICES, read_choices, self.save_choices)

    def save_choices(self, chat: str, choices: Choices | None) -> None:
        self._save(Table.CHOICES, "choices", choices_as_stored(choices), chat)

    def office_alerts(self, kind: type[T]) -> Iterator[tuple[int, T]]:
        """Yields each office alert with its id, the oldest first."""
        return self._decoded(Table.OFFICE_ALERTS, lambda number, one: (number, _decode(one, type=kind)), "ORDER BY id")

    def save_office_alert(self, number: int, alert: object | None) -> None:
        self._save(Table.OFFICE_ALERTS, "alert", alert, number)

    def take_drill_request(self, name: str, document: str) -> DrillRequest | None:
        self.save_fact(name, None)
        with suppress(*UNDECODABLE):
            return _decode(document, type=DrillRequest)
        return None

    def _save(self, table: Table, column: str, record: object | None, *key: object) -> None:
        """Saves a record as JSON, in a table that has only its key and that one column. None deletes the row."""
        if record is None:
            self._write(deletion_from(table), *key, replacing=(table, key))
        else:
            update = f"ON CONFLICT ({', '.join(KEYS[table])}) DO UPDATE SET {column} = excluded.{column}"
            sql = f"INSERT INTO {table} VALUES ({'?, ' * len(key)}?) {update}"
            self._write(sql, *key, as_json(record), replacing=(table, key))
