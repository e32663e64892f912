"""The HTTP session that every service shares, and so one set of rules for proxies and certificates."""

import asyncio
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from email.utils import parsedate_to_datetime
from pathlib import Path

import aiohttp
from aiohttp.connector import Connection
from aiohttp.tracing import Trace

from bot.catalogue.text import Words, text
from bot.environment import read_variables
from bot.net.certificates import Certificates
from bot.net.errors import aiohttp_words
from bot.net.proxies import Proxies

SEND_SECONDS = 15


@dataclass(frozen=True)
class Network:
    proxies: Proxies = field(default_factory=Proxies)
    certificates: Certificates = field(default_factory=Certificates)

    @classmethod
    def for_file(cls, file: Path) -> "Network":
        """Reads the proxies and certificates from the environment, the .env beside `file`, and the system."""
        variables = read_variables(file)
        return cls(Proxies.read(variables), Certificates.read(variables, file.parent))


class _Connector(aiohttp.TCPConnector):
    """Applies our choice of proxy to every request, including redirects and websockets.

    It overrides any proxy that a library has found by itself.
    """

    def __init__(self, network: Network) -> None:
        # The pool has no limit, because the dispatcher already limits sends and a full pool must not delay a poll.
        super().__init__(limit=0, ssl=network.certificates.context())
        self._proxies = network.proxies

    async def connect(
        self,
        req: aiohttp.ClientRequest,
        traces: list[Trace],
        timeout: aiohttp.ClientTimeout,  # noqa: ASYNC109
    ) -> Connection:
        proxy = await self._proxies.choose(req.url)
        req.update_proxy(proxy.url if proxy else None, None, None)
        try:
            return await super().connect(req, traces, timeout)
        except aiohttp.ClientError as error:
            if proxy is None or never_left(error):
                raise
            # The proxy hung up on CONNECT, so nothing was sent. Raise that as a failure to connect, or the caller would
            # think that the server may have taken the message.
            key = req.connection_key._replace(host=proxy.url.host or "", port=proxy.url.port, is_ssl=False)
            raise aiohttp.ClientProxyConnectionError(key, OSError(0, str(text("net.no_tunnel")))) from error


def new_session(network: Network | None = None) -> aiohttp.ClientSession:
    """Returns a new session. Without a `network`, its connections use no proxy."""
    return _session(_Connector(network or Network()), owner=True)


def session_beside(
    session: aiohttp.ClientSession, middlewares: Sequence[aiohttp.ClientMiddlewareType] = ()
) -> aiohttp.ClientSession:
    """Returns a session that shares another's connections, and that can be closed without closing them."""
    return _session(session.connector, owner=False, middlewares=middlewares)


def _session(
    connector: aiohttp.BaseConnector | None, *, owner: bool, middlewares: Sequence[aiohttp.ClientMiddlewareType] = ()
) -> aiohttp.ClientSession:
    return aiohttp.ClientSession(
        connector=connector,
        connector_owner=owner,
        timeout=aiohttp.ClientTimeout(total=SEND_SECONDS, connect=5),
        cookie_jar=aiohttp.DummyCookieJar(),
        headers={"User-Agent": "umiwatch"},
        middlewares=middlewares,
    )


async def read_at_most(response: aiohttp.ClientResponse, most: int) -> bytes:
    """Reads a response's body, but no more than `most` bytes of it."""
    try:
        return await response.content.readexactly(most)
    except asyncio.IncompleteReadError as shorter:
        return shorter.partial


def never_left(error: BaseException | None) -> bool:
    """Whether a request surely did not reach the server."""
    unconnected = aiohttp.ClientConnectorError | aiohttp.ConnectionTimeoutError | aiohttp.ClientHttpProxyError
    return isinstance(error, unconnected | aiohttp.InvalidURL | aiohttp.NonHttpUrlClientError)


def retry_after(headers: Mapping[str, object]) -> float | None:
    """Returns the seconds that a server asks us to wait. It may give them as a number or as a date."""
    words = next((str(value).strip() for name, value in headers.items() if name.lower() == "retry-after"), "")
    if words.isdecimal():
        return max(int(words[:9]), 1)  # A wait of nothing would have us try again without pause.
    try:
        return max(parsedate_to_datetime(words).timestamp() - time.time(), 1)
    except (ValueError, OverflowError):
        return None


def described(error: BaseException) -> Words:
    """Says why a connection failed, in words for the operator."""
    if isinstance(error, aiohttp.ClientHttpProxyError):
        return text("net.proxy_refuses", status=error.status)
    if isinstance(error, aiohttp.ClientProxyConnectionError):
        why = text("net.no_tunnel") if error.errno == 0 else error
        return text("net.proxy_unreachable", host=error.host, port=error.port, cause=why)
    if isinstance(error, aiohttp.ClientConnectorCertificateError):
        cause = getattr(error.certificate_error, "verify_message", None) or str(error.certificate_error)
        return text("net.untrusted", host=error.host, cause=cause)
    if isinstance(error, aiohttp.ClientConnectorError) and not error.strerror:
        return text("net.cut", host=error.host)
    return text("net.timed_out") if isinstance(error, TimeoutError) else aiohttp_words(error)
