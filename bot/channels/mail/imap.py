"""The mailbox that replies come to. It is only read: nothing in it is marked, moved or deleted."""

import asyncio
import imaplib
import logging
import re
import socket
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime, parsedate_to_datetime
from typing import Any, TypeVar

from bot.catalogue.text import text
from bot.channels.channel import SendError
from bot.channels.mail.access import Access
from bot.channels.mail.oauth import xoauth2
from bot.names import harmless

log = logging.getLogger(__name__)

T = TypeVar("T")

LONGEST_READ = 64 * 1024  # What matters is at the start of a mail, so the rest is never downloaded.
_TIMEOUT_SECONDS = 10
_MOST_TRIES = 3  # A mail that the server cannot hand over must not hold up those after it.
_FIRST_LOOKS_BACK = timedelta(days=1)


@dataclass(frozen=True)
class Cursor:
    """The last mail that has been dealt with."""

    mailbox: str  # The account, the folder and its UIDVALIDITY. If any of them changes, `uid` means nothing.
    uid: int


@dataclass(frozen=True)
class Fetched:
    start: bytes
    arrived: datetime


class _RefusedError(Exception):
    """The server said NO."""


class Mailbox:
    """imaplib blocks, so each call runs in a thread, one at a time. The coroutines raise only SendError."""

    def __init__(self, access: Access) -> None:
        self._access = access
        self._imap: imaplib.IMAP4_SSL | None = None
        self._tries: Counter[Cursor] = Counter()

    async def waiting(self, after: Cursor | None) -> list[Cursor]:
        """Returns a cursor for each mail after this one, oldest first."""
        if self._imap:
            with suppress(SendError):  # A server ends an old session, as Microsoft 365 does when its token expires.
                return await self._in_a_thread(self._search, after)
        await self._in_a_thread(self._log_in, await self._access.token())
        return await self._in_a_thread(self._search, after)

    async def fetch(self, mail: Cursor) -> Fetched | None:
        """Returns the start of a mail, or None if it has been deleted or has failed to download too often."""
        if self._tries[mail] >= _MOST_TRIES:
            log.warning(text("mail.given_up", number=mail.uid))
            return None
        self._tries = Counter({mail: self._tries[mail] + 1})
        return await self._in_a_thread(self._fetch, mail.uid)

    def close(self) -> None:
        """Closes the connection, which also wakes a thread that is waiting for the server."""
        imap, self._imap = self._imap, None
        if imap:
            with suppress(OSError):
                socket.socket.shutdown(imap.sock, socket.SHUT_RDWR)
            with suppress(OSError, ValueError):
                imap.shutdown()

    async def _in_a_thread(self, call: Callable[[Any], T], argument: object) -> T:
        try:
            return await asyncio.to_thread(call, argument)
        except BaseException as error:
            self.close()
            if isinstance(error, _RefusedError):
                raise SendError(text("mail.refused", server=self._access.server, reply=harmless(str(error)))) from None
            if isinstance(error, imaplib.IMAP4.error | OSError | ValueError):
                raise self._access.no_answer(error) from error
            raise

    def _log_in(self, token: str | None) -> None:
        server = self._access.server
        # Without a context, imaplib would accept any certificate.
        imap = imaplib.IMAP4_SSL(server.host, server.port, ssl_context=self._access.tls, timeout=_TIMEOUT_SECONDS)
        self._imap = imap
        try:
            if token:  # A challenge that is not empty is a refusal, which the client must answer with nothing.
                imap.authenticate("XOAUTH2", lambda challenge: b"" if challenge else xoauth2(server.user, token))
            else:
                imap.login(_quoted(server.user), server.password)
        except imaplib.IMAP4.abort:
            raise
        except imaplib.IMAP4.error as error:
            if "[UNAVAILABLE]" in (reply := _as_text(error.args[0])):
                raise _RefusedError(reply) from None
            raise self._access.login_refused(reply) from None

    def _search(self, after: Cursor | None) -> list[Cursor]:
        imap, server = self._session, self._access.server
        folder = server.folder or "INBOX"
        _if_ok(imap.select(_quoted(folder), readonly=True))
        mailbox = f"{server.user} {server.host} {folder} {_as_text(imap.response('UIDVALIDITY')[1][-1])}"
        if after and after.mailbox == mailbox:
            last, wanted = after.uid, f"UID {after.uid + 1}:*"
        else:
            day = format_datetime(datetime.now(UTC) - _FIRST_LOOKS_BACK).split()[1:4]  # strftime follows the locale.
            last, wanted = 0, f"SINCE {'-'.join(day)}"
        found = b" ".join(filter(None, _if_ok(imap.uid("SEARCH", wanted))))
        # The range "4:*" includes the newest mail even if its number is 3.
        return [Cursor(mailbox, uid) for uid in sorted(map(int, found.split())) if uid > last]

    def _fetch(self, uid: int) -> Fetched | None:
        parts = _if_ok(self._session.uid("FETCH", str(uid), f"(INTERNALDATE BODY.PEEK[]<0.{LONGEST_READ}>)"))
        start = next((part[1] for part in parts if isinstance(part, tuple)), None)
        if start is None:
            return None
        fields = b" ".join(part[0] if isinstance(part, tuple) else part for part in parts if part)
        arrived = datetime.now(UTC)
        if found := re.search(r'INTERNALDATE " ?(\d+)-(\w+)-([^"]+)"', _as_text(fields)):
            with suppress(ValueError):
                dated = parsedate_to_datetime(" ".join(found.groups()))
                arrived = dated.replace(tzinfo=dated.tzinfo or UTC)
        return Fetched(start[:LONGEST_READ], arrived)

    @property
    def _session(self) -> imaplib.IMAP4_SSL:
        if self._imap is None:
            raise ConnectionAbortedError
        return self._imap


def _if_ok(answer: tuple[str, list[Any]]) -> list[Any]:
    if answer[0] != "OK":
        raise _RefusedError(_as_text(answer[1][-1]))
    return answer[1]


def _as_text(reply: object) -> str:
    return reply.decode(errors="replace") if isinstance(reply, bytes) else str(reply)


def _quoted(words: str) -> str:
    return '"' + re.sub(r'(["\\])', r"\\\1", words) + '"'
