"""Serves the offices' boards. It checks a link's secret, and loads the board itself only for one that is right."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from importlib import import_module
from typing import TYPE_CHECKING

from aiohttp import web

from bot.catalogue.text import text
from bot.errors import StateError
from bot.store.boards import SECRET, BoardLink
from bot.subscriptions.offices import office_known_as

if TYPE_CHECKING:
    from bot.board.site import Site
    from bot.service.board_source import BoardSource

log = logging.getLogger(__name__)


class Boards:
    def __init__(
        self, link_with: Callable[[str], Awaitable[BoardLink | None]], source: Callable[[], Awaitable["BoardSource"]]
    ) -> None:
        self._link_with, self._source = link_with, source
        self._site: asyncio.Future[Site] | None = None
        self._is_failing = False

    def routes(self) -> list[web.RouteDef]:
        link = f"/board/{{secret:{SECRET}}}"
        return [web.get(link, self._respond), web.get(link + "/{file:[a-z.]*}", self._respond)]

    async def _respond(self, request: web.Request) -> web.Response:
        try:
            response = await self._response(request)
        except web.HTTPException:
            raise
        except StateError:  # The operator is told of the state elsewhere.
            raise web.HTTPServiceUnavailable from None
        except Exception:
            if not self._is_failing:  # Every open page asks again within seconds.
                log.exception(text("board.request_failed"))
            self._is_failing = True
            raise web.HTTPServiceUnavailable from None
        self._is_failing = False
        return response

    async def _response(self, request: web.Request) -> web.Response:
        link = await self._link_with(request.match_info["secret"])
        if link is None:
            raise web.HTTPNotFound  # It is the same answer as to any other address that does not exist.
        self._site = self._site or asyncio.ensure_future(asyncio.to_thread(_load_site))
        site, source = await asyncio.shield(self._site), await self._source()
        office = office_known_as(link.office, link.office_chat, source.subscriptions.entries)
        if office is None:
            raise web.HTTPNotFound
        if "file" not in request.match_info:  # The page's own addresses are relative to the closing slash.
            raise web.HTTPFound(f"{link.secret}/", headers={"Referrer-Policy": "no-referrer"})
        return await site.respond(request, office.name, request.match_info["file"], source)


def _load_site() -> "Site":
    """Imports and prepares the board. That takes a tenth of a second or more, so it is run in a thread."""
    from bot.board.site import Site

    import_module("bot.service.board_source")
    return Site()
