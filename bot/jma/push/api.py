"""DMDATA's HTTP API, which says what the contract covers, and hands out and frees sockets."""

import asyncio
from base64 import b64encode
from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import asynccontextmanager, contextmanager, suppress
from dataclasses import dataclass, field
from typing import TypeVar
from urllib.parse import quote

import aiohttp
import msgspec
from yarl import URL

from bot.catalogue.text import Words, redacted, text
from bot.errors import UmiwatchError
from bot.jma.push.frames import LARGEST_FRAME
from bot.jma.push.plans import PLANS, types_in
from bot.net.http import described, read_at_most, retry_after
from bot.redaction import forget_secret, keep_secret

T = TypeVar("T")

WRONG_KEY, NO_CONTRACT, NOT_PERMITTED, SLOTS_FULL = 401, 402, 403, 409

_LARGEST_ANSWER = 2**20
_CLOSING_SECONDS = 2
_HANDSHAKE_SECONDS = 15


class PushError(UmiwatchError):
    """DMDATA cannot be used just now. `status` is the HTTP status, if it answered with one."""

    def __init__(self, words: Words, status: int = 0, wait: float = 0) -> None:
        super().__init__(redacted(words, 300))  # A library's error may quote the URL, with its ticket.
        self.status, self.wait = status, wait

    @property
    def needs_a_person(self) -> bool:
        return self.status in (WRONG_KEY, NO_CONTRACT, NOT_PERMITTED)


@dataclass(frozen=True)
class Ticket:
    """DMDATA's permission to open one socket. Its URL works only once."""

    socket_id: str
    url: str = field(repr=False)
    plans: tuple[str, ...]


class _Contract(msgspec.Struct, rename="camel"):
    classification: str | None = None
    is_valid: bool = False


class _Contracts(msgspec.Struct):
    items: list[_Contract]


class _Socket(msgspec.Struct):
    id: int | str
    url: str


class _Started(msgspec.Struct):
    websocket: _Socket
    classifications: list[str] | None = None


class _Reason(msgspec.Struct):
    message: str = ""


class _Refusal(msgspec.Struct):
    error: _Reason


class DmdataApi:
    def __init__(self, base_url: str, key: str, session: aiohttp.ClientSession) -> None:
        self._base_url, self._session = base_url, session
        login = b64encode(f"{key}:".encode()).decode()
        keep_secret(login)
        self._headers = {"Authorization": f"Basic {login}"}

    async def ticket(self) -> Ticket:
        """Asks for a socket with every plan that both the contract and the key allow."""
        plans = await self._contracted()
        try:
            return await self._start(plans)
        except PushError as error:
            if error.status not in (NO_CONTRACT, NOT_PERMITTED) or len(plans) == 1:
                raise
            # The refusal does not say which plan it is about, so each is tried alone.
            allowed = [plan for plan in plans if await self._allows(plan)]
            if not allowed:
                raise
        return await self._start(allowed)

    @asynccontextmanager
    async def socket(self, ticket: Ticket) -> AsyncIterator[aiohttp.ClientWebSocketResponse]:
        """Opens the socket, and frees its slot afterwards however it ends."""
        secret = URL(ticket.url).query.get("ticket", "")
        keep_secret(secret)
        try:
            with _as_push_errors():
                async with asyncio.timeout(_HANDSHAKE_SECONDS):
                    socket = await self._session.ws_connect(
                        ticket.url,
                        protocols=("dmdata.v2",),
                        max_msg_size=LARGEST_FRAME,
                        timeout=aiohttp.ClientWSTimeout(ws_close=_CLOSING_SECONDS),
                    )
                async with socket:
                    yield socket
        finally:
            forget_secret(secret)
            await self.free(ticket.socket_id)

    async def free(self, socket_id: str) -> None:
        """Tries to free a socket's slot. Otherwise DMDATA does so when its ping times out, within two minutes."""
        with suppress(PushError, TimeoutError):
            async with asyncio.timeout(_CLOSING_SECONDS):
                await self._request("DELETE", f"socket/{quote(socket_id, safe='')}")

    async def _contracted(self) -> list[str]:
        """Returns the plans in the contract. If the key may not list them, it returns all, to be tried."""
        try:
            contracts = _decoded(await self._request("GET", "contract"), _Contracts).items
        except PushError as error:
            if error.status in (NOT_PERMITTED, 404):
                return list(PLANS)
            raise
        valid = {one.classification for one in contracts if one.is_valid}
        if valid.isdisjoint(PLANS):
            raise PushError(text("push.no_plan"), NO_CONTRACT)
        return [plan for plan in PLANS if plan in valid]

    async def _allows(self, plan: str) -> bool:
        try:
            await self.free((await self._start([plan])).socket_id)
        except PushError as error:
            if error.status in (NO_CONTRACT, NOT_PERMITTED):
                return False
            raise
        return True

    async def _start(self, plans: Sequence[str]) -> Ticket:
        wanted = {"classifications": plans, "types": types_in(plans), "test": "no", "appName": "umiwatch"}
        started = _decoded(await self._request("POST", "socket", wanted), _Started)
        if not self._is_a_socket_url(started.websocket.url):
            raise PushError(text("push.strange_answer"))
        granted = tuple(plan for plan in plans if plan in (started.classifications or plans))
        return Ticket(str(started.websocket.id), started.websocket.url, granted)

    def _is_a_socket_url(self, words: str) -> bool:
        """Whether we can open this. An unencrypted socket is taken only from an API that is unencrypted itself."""
        try:
            url = URL(words)
        except ValueError:
            return False
        schemes = ("wss",) if self._base_url.startswith("https:") else ("wss", "ws")
        return url.scheme in schemes and bool(url.raw_host)

    async def _request(self, method: str, path: str, body: object = None) -> bytes:
        with _as_push_errors():
            async with self._session.request(
                method, self._base_url + path, json=body, headers=self._headers, allow_redirects=False
            ) as response:
                answer = await read_at_most(response, _LARGEST_ANSWER)
        if response.status // 100 == 2:
            return answer
        reason = response.reason or ""
        with suppress(PushError):
            reason = _decoded(answer, _Refusal).error.message
        words = text("push.refused", status=response.status, reason=reason)
        raise PushError(words, response.status, retry_after(response.headers) or 0)


def _decoded(answer: bytes, kind: type[T]) -> T:
    try:
        return msgspec.json.decode(answer, type=kind)
    except (msgspec.DecodeError, ValueError, RecursionError):
        raise PushError(text("push.strange_answer")) from None


@contextmanager
def _as_push_errors() -> Iterator[None]:
    try:
        yield
    except (aiohttp.ClientError, OSError) as error:
        raise PushError(described(error)) from error
