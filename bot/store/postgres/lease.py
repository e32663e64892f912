"""The SQL by which a process shows that it is alive, takes the lead, and writes as the leader."""

import logging
import secrets
from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from bot.catalogue.text import text
from bot.environment import PostgresUrl
from bot.store.mirror import Mirror
from bot.store.postgres.database import PROCESSES, PostgresDatabase, processes_in
from bot.store.postgres.session import ANSWER_SECONDS, Session
from bot.store.records import DRILL_REQUEST, HANDOVER, Process
from bot.store.writes import Statement

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Roster:
    """Who leads and who is alive, as the database said at one moment."""

    format: int
    term: int
    holder: int | None  # None: nobody has led, or the last to do so gave it up
    holder_name: str
    commits: int
    present: list[Process]
    handovers: dict[str, str]  # facts, by name
    drill_requests: dict[str, str]  # the same


class Lease:
    """Every call blocks, and raises StateError if the database does not answer."""

    def __init__(self, url: PostgresUrl, name: str, seconds: float) -> None:
        self.id, self._url, self._name, self._seconds = secrets.randbelow(2**31), url, name, seconds
        on_connecting: list[Statement] = [
            # The server must give up too, or what we have abandoned would go on holding its locks.
            (f"SET statement_timeout = '{ANSWER_SECONDS}s'", ()),
            ("SET idle_session_timeout = '60s'", ()),
            ("SELECT pg_advisory_lock_shared('umiwatch_lead'::regclass::oid::int, ?)", (self.id,)),
        ]
        self._session = Session(url, on_connecting)

    def create_state(self) -> None:
        with closing(PostgresDatabase(self._url)) as database:
            database.create()
            if database.lacks_encryption():
                log.warning(text("state.unencrypted", url=self._url))

    def renew(self, subscriptions: str, facts: dict[str, str]) -> Roster:
        """Extends this process's lease, and returns the roster.

        `facts` are its handovers from a term that it has lost. They are written even though it does not lead.
        """
        renewal = (
            "INSERT INTO umiwatch_processes VALUES (?, ?, ?, clock_timestamp() + ? * interval '1 second') ON CONFLICT "
            "(id) DO UPDATE SET subscriptions = excluded.subscriptions, lease_until = excluded.lease_until"
        )
        (lead,), present, handovers, drill_requests = self._session.run(
            [
                (renewal, (self.id, self._name, subscriptions, self._seconds)),
                *(("INSERT INTO facts VALUES (?, ?) ON CONFLICT DO NOTHING", fact) for fact in facts.items()),
                ("SELECT format, term, holder, holder_name, commits FROM umiwatch_lead", ()),
                (PROCESSES, ()),
                ("SELECT name, value FROM facts WHERE name LIKE ?", (f"{HANDOVER}%",)),
                ("SELECT name, value FROM facts WHERE name LIKE ?", (f"{DRILL_REQUEST}%",)),
            ]
        )
        version, term, holder, holder_name, commits = lead
        return Roster(
            version, term, holder, holder_name, commits, processes_in(present), dict(handovers), dict(drill_requests)
        )

    def take(self, term: int) -> None:
        """Tries to take the lead from the leader of `term`. The next roster shows who has it.

        Nothing changes if that leader is back, or if another process was quicker.
        """
        taking = (
            "UPDATE umiwatch_lead SET term = term + 1, holder = ?, holder_name = ?, commits = 0 "
            "WHERE term = ? AND NOT EXISTS (SELECT 1 FROM umiwatch_present WHERE id = holder AND id <> ?)"
        )
        tidying = "DELETE FROM umiwatch_processes WHERE lease_until < now() - interval '1 day'"
        self._session.run([(taking, (self.id, self._name, term, self.id)), (tidying, ())])

    def load(self) -> Mirror:
        with closing(PostgresDatabase(self._url)) as database:
            database.migrate()
            return database.snapshot(Mirror, with_log=False)

    def write(self, term: int, commit: int, statements: Iterable[Statement]) -> None:
        self._session.run([("SELECT umiwatch_fence(?, ?, ?)", (self.id, term, commit)), *statements])

    def invitations(self) -> list[Any]:
        return self._session.ask("SELECT * FROM invitations")

    def leave(self) -> None:
        self._session.run(
            [
                ("UPDATE umiwatch_lead SET holder = NULL WHERE holder = ?", (self.id,)),
                ("DELETE FROM umiwatch_processes WHERE id = ?", (self.id,)),
            ]
        )

    def close(self) -> None:
        self._session.close()
