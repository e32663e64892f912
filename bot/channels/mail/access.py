"""What SMTP and IMAP share: a server, the certificates that are trusted for it, and a way to log in."""

import ssl
from dataclasses import dataclass

from bot.catalogue.text import Words, text, words_of
from bot.channels.channel import SendError
from bot.channels.mail.oauth import Tokens
from bot.channels.mail.variables import Server
from bot.names import harmless
from bot.net.errors import caused_by


@dataclass(frozen=True)
class Access:
    server: Server
    tls: ssl.SSLContext
    tokens: Tokens | None = None

    async def token(self) -> str | None:
        """Returns the OAuth token to log in with, or None if the login is by password or there is no login."""
        by_oauth = self.server.user and not self.server.password
        return await self.tokens.get(self.server.user) if self.tokens and by_oauth else None

    def login_refused(self, reply: str) -> SendError:
        if self.tokens:
            self.tokens.refused()
        return SendError(
            text("mail.login_refused", server=self.server, reply=harmless(reply)), lasting=True, bad_token=True
        )

    def no_answer(self, error: BaseException, *, maybe_delivered: bool = False) -> SendError:
        if untrusted := caused_by(error, ssl.SSLCertVerificationError):
            cause = getattr(untrusted, "verify_message", None) or str(untrusted)
            return SendError(text("net.untrusted", host=self.server.host, cause=cause), lasting=True)
        problem = text("mail.no_answer", server=self.server, cause=_cause(error))
        return SendError(problem, maybe_delivered=maybe_delivered)


def _cause(error: BaseException) -> Words:
    if isinstance(error, TimeoutError):
        return text("net.timed_out")
    words = words_of(error.__cause__ if isinstance(error.__cause__, OSError) else error)
    return (harmless(words) or type(error).__name__) if isinstance(words, str) else words
