"""/healthz, /metrics, the offices' boards, and the routes at which platforms post their commands."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from typing import TYPE_CHECKING, Protocol

from aiohttp import web
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, ProcessCollector, generate_latest

from bot.catalogue.text import Words, text
from bot.channels.driver import Driver
from bot.channels.registry import PLATFORMS
from bot.environment import Environment
from bot.errors import UmiwatchError
from bot.service.board_links import BoardLinks
from bot.service.boards import Boards
from bot.service.leader import Leader
from bot.service.metrics import Metrics, measure_lag
from bot.store.records import Role

if TYPE_CHECKING:
    from bot.service.board_source import BoardSource

_READ_SECONDS = 5


class Running(Protocol):
    """What the routes need of the running process."""

    leader: Leader | None
    board_links: BoardLinks

    @property
    def role(self) -> Role | None: ...

    def problems(self) -> tuple[Words, ...]: ...

    async def board_source(self) -> "BoardSource": ...


@asynccontextmanager
async def serving(host: str, port: int, process: Running, environment: Environment) -> AsyncIterator[None]:
    registry = CollectorRegistry()
    registry.register(Metrics(lambda: process.leader, process.problems))
    ProcessCollector(registry=registry)

    async def healthz(_: web.Request) -> web.Response:
        problems = process.problems()
        lines = list(map(str, problems)) or ["ok"]
        if process.role:
            lines.append(f"role: {process.role}")
        return web.Response(text="\n".join(lines) + "\n", status=503 if problems else 200)

    async def metrics(_: web.Request) -> web.Response:
        return web.Response(body=generate_latest(registry), headers={"Content-Type": CONTENT_TYPE_LATEST})

    async def receive(platform: Driver, request: web.Request) -> web.Response:
        try:
            async with asyncio.timeout(_READ_SECONDS):
                body = await request.read()  # It answers 413 to a body over a megabyte.
        except TimeoutError:
            return web.Response(status=408)
        except (web.RequestPayloadError, ConnectionError):
            return web.Response(status=400)
        status = await process.leader.receive(platform, body, request.headers) if process.leader else 503
        return web.Response(status=status)

    async def chart(platform: Driver, request: web.Request) -> web.Response:
        png = process.leader.chart_named(platform, request.match_info["name"]) if process.leader else None
        return web.Response(body=png, content_type="image/png") if png else web.Response(status=404)

    app = web.Application()
    for one in PLATFORMS:
        if one.route and one.listens(environment):
            app.router.add_post(one.route, partial(receive, one))
            app.router.add_get(one.route + "/{name}", partial(chart, one))
    app.add_routes([web.get("/healthz", healthz), web.get("/metrics", metrics)])
    app.add_routes(Boards(process.board_links.with_secret, process.board_source).routes())
    async with listening(app, host, port):
        measuring = asyncio.create_task(measure_lag(registry))
        try:
            yield
        finally:
            measuring.cancel()


@asynccontextmanager
async def listening(app: web.Application, host: str, port: int) -> AsyncIterator[int]:
    """Yields the port, which the system chooses if it is given as 0. No request is logged, since a link is a secret."""
    # A signature is of the bytes as they were sent, and a body from outside is not worth unpacking.
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=1, auto_decompress=False)
    await runner.setup()
    try:
        try:
            await web.TCPSite(runner, host, port).start()
        except OSError as error:
            raise UmiwatchError(text("service.cannot_listen", host=host, port=port, cause=error)) from None
        yield runner.addresses[0][1]
    finally:
        await runner.cleanup()
