"""A connection to PostgreSQL with a time limit on its calls, so that a hung server cannot hang the bot."""

import os
import socket
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import psycopg
from psycopg.adapt import Transformer
from psycopg.conninfo import conninfo_to_dict

from bot.catalogue.text import redacted, text
from bot.environment import PostgresUrl
from bot.errors import StateError
from bot.store.writes import Statement

ANSWER_SECONDS = 5
_SECONDS_A_STATEMENT = 0.002
_CONNECT_SECONDS = 3
_OLDEST_SERVER = 14


class Session:
    """It connects when first used, and again after any failure. Every call blocks."""

    def __init__(self, url: PostgresUrl, on_connecting: Iterable[Statement] = (), *, writes: bool = True) -> None:
        """With `writes` off, the session accepts a read-only replica."""
        self.url, self._on_connecting, self._writes = url, list(on_connecting), writes
        self._connection: psycopg.Connection[Any] | None = None

    def ask(self, sql: str, *values: object) -> list[Any]:
        return self.run([(sql, values)])[0]

    def run(self, statements: Iterable[Statement]) -> list[list[Any]]:
        """Runs the statements as one transaction, and returns the rows of each that gives any.

        They go as a single message, which the server starts on only when it has it all. So a client that freezes or is
        cut off never leaves a transaction half done, with its locks held.
        """
        each = list(statements)
        with self.connected(ANSWER_SECONDS + len(each) * _SECONDS_A_STATEMENT) as connection:
            return _run(connection, each)

    @contextmanager
    def connected(self, seconds: float | None = ANSWER_SECONDS) -> Iterator[psycopg.Connection[Any]]:
        late = threading.Event()
        try:
            fresh = self._connection is None
            connection = self._connection = self._connection or self._connect()
            with _hung_up_after(seconds, connection, late):
                if fresh:
                    _run(connection, [("SET client_min_messages = error", ()), *self._on_connecting])
                yield connection
        except psycopg.Error as error:
            self.close()
            cause = (
                text("net.timed_out") if late.is_set() else error.diag.message_primary or " ".join(str(error).split())
            )
            raise StateError(redacted(text("state.database_unusable", url=self.url, cause=cause))) from None

    def close(self) -> None:
        if self._connection:
            self._connection.close()
        self._connection = None

    def _connect(self) -> psycopg.Connection[Any]:
        try:
            connection = self._connect_to_the_best_host()
        except (psycopg.ProgrammingError, UnicodeError):  # The text of these errors quotes the URL, with its password.
            raise StateError(text("state.bad_url", url=self.url)) from None
        info = connection.info
        if info.server_version < _OLDEST_SERVER * 10_000 or info.parameter_status("server_encoding") != "UTF8":
            connection.close()
            raise StateError(text("state.unsupported_database", url=self.url, version=_OLDEST_SERVER))
        return connection

    def _connect_to_the_best_host(self) -> psycopg.Connection[Any]:
        """Connects to the host that accepts writes. By itself, libpq takes the first that answers, even a replica."""
        given = conninfo_to_dict(self.url.secret)
        connect = partial(
            psycopg.connect,
            self.url.secret,
            autocommit=True,
            connect_timeout=_CONNECT_SECONDS,
            client_encoding="UTF8",
            fallback_application_name="umiwatch",
            prepare_threshold=None,
            sslcert=given.get("sslcert") or os.environ.get("PGSSLCERT") or _default_client_certificate(),
        )
        if "target_session_attrs" in given or os.environ.get("PGTARGETSESSIONATTRS"):
            return connect()
        if self._writes:
            return connect(target_session_attrs="read-write")
        if "," in str(given.get("host")):  # only the primary knows which processes are running
            with suppress(psycopg.OperationalError):
                return connect(target_session_attrs="read-write")
        return connect()


def _default_client_certificate() -> str | None:
    """Returns the path to give libpq for a client certificate, or None to let it look in the home folder.

    If libpq is not allowed to look there, as under systemd's ProtectHome=yes, it gives up on TLS, and by default
    connects unencrypted without a word. A path that cannot exist tells it that there is simply no certificate.
    """
    with suppress(OSError, RuntimeError):  # there is no such file, or no home
        try:
            Path("~/.postgresql/postgresql.crt").expanduser().stat()
        except PermissionError:
            return f"{os.devnull}/none"
    return None


def storable(values: Iterable[object]) -> list[object]:
    """Replaces NUL in text. PostgreSQL cannot store it, and one in a chat's title must not stop every commit."""
    return [value.replace("\0", "\ufffd") if isinstance(value, str) else value for value in values]


def _bound(connection: psycopg.Connection[Any], statements: Iterable[Statement]) -> bytes:
    """The statements, each with its values quoted in place of its question marks."""
    quote = Transformer(connection).as_literal
    pieces: list[bytes] = []
    for sql, values in statements:
        *before_each, last = sql.encode().split(b"?", len(values))
        for before, value in zip(before_each, storable(values), strict=True):
            pieces += before, quote(value)
        pieces += last, b"\n;"
    return b"".join(pieces)


def _run(connection: psycopg.Connection[Any], statements: Iterable[Statement]) -> list[list[Any]]:
    found = []
    with connection.execute(_bound(connection, statements)) as cursor:
        while True:
            if cursor.rownumber is not None:
                found.append(cursor.fetchall())
            if not cursor.nextset():
                return found


@contextmanager
def _hung_up_after(seconds: float | None, connection: psycopg.Connection[Any], late: threading.Event) -> Iterator[None]:
    """Shuts the connection's socket, and sets `late`, if the block takes longer than `seconds`.

    libpq has no limit on the wait for an answer, and TCP's own would not notice a server that has only hung.
    """
    if seconds is None:
        yield
        return
    with socket.socket(fileno=socket.dup(connection.fileno())) as line:
        line.setblocking(False)  # The duplicate shares this setting with libpq's socket, which must not block.

        def hang_up() -> None:
            late.set()
            with suppress(OSError):
                line.shutdown(socket.SHUT_RDWR)

        timer = threading.Timer(seconds, hang_up)
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()
