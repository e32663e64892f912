"""Receives a stream of NMEA: it connects to a TCP source, and listens for a UDP one. No proxy is used."""

import asyncio
import socket
from collections.abc import AsyncGenerator
from contextlib import suppress

from bot.environment import AisSource

_CONNECT_SECONDS = 10
_LARGEST_READ = 65536
_UDP_BUFFER = 2**20  # It holds the datagrams that arrive while the bot is busy with an alert.
# Reading at this pace, and not at each packet, keeps a busy feed cheap and leaves a flood no way to hold up an alert.
_READ_EVERY_SECONDS = 0.02
_MOST_DATAGRAMS_AT_ONCE = 500


async def open_source(source: AisSource) -> socket.socket:
    """Opens a socket at the first of the host's addresses that works. If none does, it raises the last OSError."""
    loop, kind = asyncio.get_running_loop(), socket.SOCK_DGRAM if source.is_udp else socket.SOCK_STREAM
    failure = OSError()
    for family, *_, address in await loop.getaddrinfo(source.host, source.port, type=kind):
        try:
            return await _opened(socket.socket(family, kind), address)
        except OSError as error:
            failure = error
    raise failure


async def _opened(link: socket.socket, address: tuple[object, ...]) -> socket.socket:
    try:
        link.setblocking(False)
        if link.type == socket.SOCK_DGRAM:
            with suppress(OSError):  # A system that allows less keeps its usual size.
                link.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _UDP_BUFFER)
            link.bind(address)
        else:
            async with asyncio.timeout(_CONNECT_SECONDS):
                await asyncio.get_running_loop().sock_connect(link, address)
    except BaseException:
        link.close()
        raise
    return link


async def received(link: socket.socket, patience: float | None) -> AsyncGenerator[bytes]:
    """Yields what arrives, until the other end hangs up. It raises TimeoutError after `patience` seconds of nothing."""
    loop = asyncio.get_running_loop()
    while True:
        async with asyncio.timeout(patience):
            data = await loop.sock_recv(link, _LARGEST_READ)
        if link.type == socket.SOCK_DGRAM:
            data += _waiting_datagrams(link)
        elif not data:
            return
        yield data
        await asyncio.sleep(_READ_EVERY_SECONDS)


def _waiting_datagrams(link: socket.socket) -> bytes:
    data = bytearray()
    with suppress(BlockingIOError):
        for _ in range(_MOST_DATAGRAMS_AT_ONCE):
            data += link.recv(_LARGEST_READ)
            if len(data) >= _LARGEST_READ:
                break
    return bytes(data)
