"""Microsoft 365's tokens, which SMTP and IMAP both take in place of a password."""

import asyncio
import time
from base64 import b64encode

import aiohttp
import msgspec

from bot.catalogue.text import text
from bot.channels.channel import SendError
from bot.channels.mail.variables import OAuthClient
from bot.names import harmless
from bot.net.http import described
from bot.redaction import forget_secret, keep_secret

_SCOPE = "https://outlook.office365.com/.default"
_RENEW_EARLY_SECONDS = 300


class _Answer(msgspec.Struct):
    access_token: str = ""
    expires_in: float = 0
    error: str = ""
    error_description: str = ""


def xoauth2(user: str, token: str) -> bytes:
    return f"user={user}\x01auth=Bearer {token}\x01\x01".encode()


class Tokens:
    """Gets a token by the client-credentials grant, and keeps it until shortly before it expires."""

    def __init__(self, client: OAuthClient, session: aiohttp.ClientSession) -> None:
        self._client, self._session = client, session
        self._token, self._good_until = "", 0.0
        self._turn = asyncio.Lock()
        self._hidden: list[str] = []

    async def get(self, user: str) -> str:
        """Returns a token for `user` to log in with, or raises SendError."""
        async with self._turn:
            if time.monotonic() >= self._good_until:
                answer = await self._ask()
                self._token = answer.access_token
                self._good_until = time.monotonic() + answer.expires_in - _RENEW_EARLY_SECONDS
        self._hide(self._token, b64encode(xoauth2(user, self._token)).decode())
        return self._token

    def refused(self) -> None:
        """Drops a token that a server has refused, since a new one may have the permission that this one lacks."""
        self._good_until = 0

    def _hide(self, *forms: str) -> None:
        """Keeps a token out of the log. Only the last few are remembered, since a new one comes every hour."""
        for form in (one for one in forms if one not in self._hidden):
            keep_secret(form)
            self._hidden.append(form)
        while len(self._hidden) > 8:
            forget_secret(self._hidden.pop(0))

    async def _ask(self) -> _Answer:
        client = self._client
        form = {
            "grant_type": "client_credentials",
            "client_id": client.id,
            "client_secret": client.secret,
            "scope": _SCOPE,
        }
        try:
            async with self._session.post(client.token_url, data=form, allow_redirects=False) as response:
                body = await response.read()
        except (aiohttp.ClientError, OSError) as error:
            raise SendError(text("mail.no_token", cause=described(error))) from error
        try:
            answer = msgspec.json.decode(body, type=_Answer, strict=False)
        except msgspec.DecodeError:
            answer = _Answer()
        if response.status == 200 and answer.access_token:
            return answer
        cause = harmless(answer.error_description or answer.error) or f"HTTP {response.status}"
        is_refused = response.status < 500 and response.status != 429
        raise SendError(text("mail.no_token", cause=cause), lasting=is_refused, bad_token=is_refused)
