"""Connections to the SMTP server, and what each of its failures means for a mail."""

import asyncio
import time
from contextlib import suppress
from dataclasses import replace

from aiosmtplib import SMTP, SMTPAuthenticationError, SMTPException, SMTPResponseException

from bot.catalogue.text import text
from bot.channels.channel import SendError
from bot.channels.mail.access import Access
from bot.channels.mail.variables import Security, Sender
from bot.names import harmless
from bot.net.http import SEND_SECONDS

MOST_CONNECTIONS = 3  # Microsoft 365 allows no more for one mailbox.

_CONNECT_SECONDS = 10
_IDLE_SECONDS = 5  # A connection is kept for the rest of a burst, since providers limit how often one may log in.
# After a connection fails, mails fail at once for this long. Otherwise each ship would wait in turn for a server that
# hangs, and a wrong password would be tried until the account was locked.
_REST_SECONDS, _REST_IF_LASTING_SECONDS = 1, 60

_FAILURES = (SMTPException, OSError, ValueError)


class Relay:
    """Sends mail through the SMTP server, over a few connections that it reuses. It raises only SendError."""

    def __init__(self, access: Access, sender: Sender) -> None:
        self._access, self._sender = access, sender
        self._turns = asyncio.Semaphore(MOST_CONNECTIONS)
        self._idle: dict[SMTP, asyncio.Task[None]] = {}
        self._failure: tuple[SendError, float] | None = None  # The last failure to connect, and when to try again.

    async def send(self, to: str | None, mail: bytes | None) -> None:
        """Sends a mail. If `mail` is None, it only asks whether the server would take one from us to `to`.

        A connection that drops before the text and one that drops after it raise the same error. So each step is
        taken by itself, and only a failure in the last counts as "may have been delivered".
        """
        async with self._turns:
            smtp, has_left = await self._begin(), False
            try:
                if to:
                    await smtp.rcpt(to)
                has_left = mail is not None
                await (smtp.rset() if mail is None else smtp.data(mail, timeout=2 * SEND_SECONDS))
            except BaseException as error:  # A send is cancelled when it is in the way of a tsunami warning.
                smtp.close()
                if isinstance(error, _FAILURES):
                    raise self._explained(error, has_left=has_left) from error
                raise
            self._idle[smtp] = asyncio.create_task(self._close_when_idle(smtp))

    async def _begin(self) -> SMTP:
        """Returns a connection on which the server has accepted our address as a mail's sender."""
        while self._idle:
            smtp, closing = self._idle.popitem()
            closing.cancel()
            with suppress(*_FAILURES):  # The server may have closed it meanwhile.
                return await self._name_the_sender(smtp)
        if self._failure and time.monotonic() < self._failure[1]:
            raise replace(self._failure[0])
        try:
            return await self._name_the_sender(await self._connect())
        except (SendError, *_FAILURES) as error:
            failure = error if isinstance(error, SendError) else self._explained(error)
            rest = _REST_IF_LASTING_SECONDS if failure.lasting else _REST_SECONDS
            self._failure = replace(failure), time.monotonic() + rest
            if failure is error:
                raise
            raise failure from error

    async def _name_the_sender(self, smtp: SMTP) -> SMTP:
        try:
            await smtp.mail(self._sender.address)
        except BaseException:
            smtp.close()
            raise
        return smtp

    async def _connect(self) -> SMTP:
        server, token = self._access.server, await self._access.token()
        smtp = SMTP(
            hostname=server.host,
            port=server.port,
            local_hostname=self._sender.domain,
            use_tls=server.security is Security.TLS,
            start_tls=False,
            tls_context=self._access.tls,
            timeout=SEND_SECONDS,
        )
        try:
            async with asyncio.timeout(_CONNECT_SECONDS):
                await smtp.connect()
            if server.security is Security.STARTTLS:
                await smtp.ehlo()
                if not smtp.supports_extension("starttls"):
                    raise SendError(text("mail.no_starttls", server=server), lasting=True)
                await smtp.starttls()
            if token:
                await smtp.auth_xoauth2(server.user, token)
            elif server.password:
                await smtp.login(server.user, server.password)
        except BaseException:
            smtp.close()
            raise
        return smtp

    async def _close_when_idle(self, smtp: SMTP) -> None:
        """Closes a connection after a short wait, or when the process ends. One that is in use again stays open."""
        try:
            await asyncio.sleep(_IDLE_SECONDS)
        finally:
            if self._idle.get(smtp) is asyncio.current_task():
                del self._idle[smtp]
                if smtp.transport and not smtp.transport.is_closing() and smtp.protocol:
                    smtp.protocol.write(b"QUIT\r\n")
                smtp.close()

    def _explained(self, error: BaseException, *, has_left: bool = False) -> SendError:
        # The library gives a reply that it cannot read the code -1, and that says nothing of what became of the mail.
        if not isinstance(error, SMTPResponseException) or not 400 <= error.code < 600:
            return self._access.no_answer(error, maybe_delivered=has_left)
        reply, is_final = f"{error.code} {error.message}", error.code >= 500
        if is_final and isinstance(error, SMTPAuthenticationError):
            return self._access.login_refused(reply)
        return SendError(text("mail.refused", server=self._access.server, reply=harmless(reply)), lasting=is_final)
