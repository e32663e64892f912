"""The record of what each chat was sent, who confirmed, and what was decided.

Decisions have a table of their own, so that nothing which prunes or erases messages can reach them.
"""

import heapq
from collections.abc import Iterable
from datetime import datetime, timedelta
from operator import attrgetter

from msgspec.json import decode

from bot.environment import DEFAULT_KEEP_DAYS
from bot.store.backend import Backend
from bot.store.encoding import as_json, stored_time, time_from
from bot.store.records import ChangeSummary, LogEntry, LoggedNews, Outcome
from bot.store.set_aside import SetAside, Table

LOG_KEPT = timedelta(days=DEFAULT_KEEP_DAYS)
MOST_LOG_ROWS = 200_000  # A log that is kept for longer may have more, in proportion.


class Log:
    def __init__(self, database: Backend, set_aside: SetAside) -> None:
        self._read, self._write = database.read, database.write
        self._set_aside, self._decoded = set_aside, set_aside.decoded
        self.kept = LOG_KEPT

    def add(self, time: datetime, chat: str, name: str, outcome: Outcome, text: str, changes: str) -> None:
        sql = "INSERT INTO log (time, chat, name, outcome, text, changes) VALUES (?, ?, ?, ?, ?, ?)"
        self._write(sql, stored_time(time), chat, name, outcome, text, changes)

    def add_decision(self, name: str, entry: LogEntry) -> None:
        values = stored_time(entry.time), entry.chat, entry.name, entry.by, entry.text, entry.weather
        sql = "INSERT INTO decisions VALUES (?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING"
        self._write(sql, name, *values, as_json(entry.bulletins))

    def entries(self, since: datetime | None = None, before: datetime | None = None) -> Iterable[LogEntry]:
        """Yields the messages, confirmations and decisions between these times, the oldest first."""
        bounds = {test: stored_time(at) for test, at in ((" AND time >= ?", since), (" AND time < ?", before)) if at}
        where = "WHERE 1 = 1" + "".join(bounds)
        # PostgreSQL is read through one cursor at a time, so the decisions, which are few, are all fetched first.
        decisions = list(self._decoded(Table.DECISIONS, _decision, f"{where} ORDER BY time, id", *bounds.values()))
        messages = self._decoded(Table.LOG, log_entry, f"{where} ORDER BY id", *bounds.values())
        return heapq.merge(decisions, messages, key=attrgetter("time"))

    def names(self) -> list[str]:
        return [name for (name,) in self._read("SELECT name FROM log UNION SELECT ship FROM decisions")]

    def latest(self, chat: str, most: int) -> list[LogEntry]:
        """Returns a chat's last messages and confirmations, the newest first."""
        return list(self._decoded(Table.LOG, log_entry, "WHERE chat = ? ORDER BY id DESC LIMIT ?", chat, most))

    def latest_decisions(self, chat: str, most: int) -> list[LogEntry]:
        """Returns the last decisions for the ships of a chat, the newest first."""
        return list(self._decoded(Table.DECISIONS, _decision, "WHERE chat = ? ORDER BY time DESC LIMIT ?", chat, most))

    def last_id(self) -> int:
        ((last,),) = self._read("SELECT max(id) FROM log")
        return int(last or 0)

    def erase_chat(self, chat: str) -> None:
        """Deletes a chat's messages and confirmations, and any of its records that were set aside. Decisions stay."""
        self._write("DELETE FROM log WHERE chat = ?", chat)
        self._set_aside.erase_those_of(chat)

    def prune(self, now: datetime) -> None:
        # Rows are in order of time, so this finds the cut without reading the rows that stay. A row that a wrong clock
        # dated in the future is neither the cut nor deleted.
        first_kept = "(SELECT id FROM log WHERE time >= ? AND time <= ? ORDER BY id LIMIT 1)"
        last = "(SELECT max(id) FROM log)"
        sql = f"DELETE FROM log WHERE id < coalesce({first_kept}, {last} + 1) AND time < ?"
        cut = stored_time(now - self.kept)
        self._write(sql, cut, stored_time(now), cut)
        self._write(f"DELETE FROM log WHERE id <= {last} - ?", int(MOST_LOG_ROWS * max(1, self.kept / LOG_KEPT)))


def log_entry(_: int, time: str, chat: str, name: str, outcome: str, text: str, changes: str) -> LogEntry:
    news = decode(changes, type=LoggedNews | list[ChangeSummary])
    news = LoggedNews(news) if isinstance(news, list) else news
    by = text if outcome == Outcome.CONFIRMED else ""
    return LogEntry(time_from(time), chat, name, Outcome(outcome), text, news.changes, news.bulletins, by)


def _decision(_: str, time: str, chat: str, ship: str, by: str, words: str, weather: str, bulletins: str) -> LogEntry:
    files = decode(bulletins, type=tuple[str, ...])
    return LogEntry(time_from(time), chat, ship, Outcome.DECISION, words, [], files, by, weather)
