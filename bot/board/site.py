"""Answers the requests under one link. Whoever calls it has already checked the link's secret."""

import asyncio
import gzip
import json
from collections.abc import Callable
from functools import partial
from hashlib import sha256
from typing import Any

import msgspec
from aiohttp import web
from markupsafe import Markup

from bot.background import in_background
from bot.board import feeds, projection, rendering
from bot.board.rendering import static_files
from bot.board.ships import ship_details
from bot.board.snapshot import Snapshot, SnapshotCache
from bot.board.source import Source

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex, nofollow",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",  # A stored page would show old weather as if it were the present.
    "Vary": "Accept-Encoding",
}
_MOST_KEPT = 64  # how many answers about chosen ships are kept for reuse


class Site:
    def __init__(self) -> None:
        """Compiles the templates and draws the land. That is slow, and it is safe to do in a thread."""
        rendering.prepare()
        projection.background()
        self._snapshots: dict[str, SnapshotCache] = {}  # by office
        self._details: dict[tuple[str, str], tuple[object, Markup]] = {}

    async def respond(self, request: web.Request, office: str, file: str, source: Source) -> web.Response:
        """`file` is what follows the link, and is empty for the page itself."""
        if file in static_files():
            content, packed, kind = static_files()[file]
            return _response(request, content, packed, kind, _HEADERS)
        if file not in ("", "parts", *feeds.FEEDS):
            raise web.HTTPNotFound
        snapshot = await self._snapshots.setdefault(office, SnapshotCache(office)).current(source)
        chosen = "" if file in feeds.FEEDS else request.query.get("ship", "")
        details = await self._details_of(chosen, snapshot, source)
        tag = snapshot.tag + (sha256(details.encode()).hexdigest()[:12] if details else "")
        headers = _HEADERS | {"ETag": f'W/"{tag}"', "X-Board": json.dumps(_pulse(snapshot, source))}
        if any(one.value == tag for one in request.if_none_match or ()):
            return web.Response(status=304, headers=headers)
        plain, packed = await self._body(file, snapshot, tag, details, source)
        kind = feeds.FEEDS[file].content_type if file in feeds.FEEDS else "application/json" if file else "text/html"
        return _response(request, plain, packed, kind, headers)

    async def _details_of(self, name: str, snapshot: Snapshot, source: Source) -> Markup:
        if not name:
            return Markup()
        if name not in snapshot.ships:
            return snapshot.templates.no_such_ship()
        row, office = snapshot.ships[name].row, snapshot.view.office
        records = await source.records(row.view.ship)
        made_from, key = (row, snapshot.words, records), (office.name, name)
        if key not in self._details or self._details[key][0] != made_from:
            if len(self._details) >= _MOST_KEPT:
                self._details.clear()
            details = await in_background(lambda: ship_details(row, office, records, snapshot.words), lambda: False)
            self._details[key] = made_from, snapshot.templates.details(details)
        return self._details[key][1]

    async def _body(
        self, file: str, snapshot: Snapshot, tag: str, details: Markup, source: Source
    ) -> tuple[bytes, bytes]:
        """Returns the body, both plain and compressed. The pages that ask for the same parts share one copy."""
        parts = snapshot.parts | {"details": details}
        if file in feeds.FEEDS:
            return await _packed(lambda: feeds.FEEDS[file].write(snapshot, source))
        if not file:
            page = partial(snapshot.templates.page, snapshot, parts, projection.background(), tag)
            return await _packed(lambda: page(_pulse(snapshot, source), source).encode())
        if tag not in snapshot.bodies:
            if len(snapshot.bodies) >= _MOST_KEPT:
                snapshot.bodies.clear()
            snapshot.bodies[tag] = asyncio.ensure_future(_packed(lambda: msgspec.json.encode(parts, enc_hook=str)))
        return await asyncio.shield(snapshot.bodies[tag])


def _response(request: web.Request, plain: bytes, packed: bytes, kind: str, headers: dict[str, str]) -> web.Response:
    if "gzip" in request.headers.get("Accept-Encoding", ""):
        plain, headers = packed, headers | {"Content-Encoding": "gzip"}
    return web.Response(body=plain, content_type=kind, charset="utf-8", headers=headers)


async def _packed(write: Callable[[], bytes]) -> tuple[bytes, bytes]:
    plain = await in_background(write, lambda: False)
    return plain, await asyncio.to_thread(gzip.compress, plain, 6)  # zlib lets other threads run while it works.


def _pulse(snapshot: Snapshot, source: Source) -> dict[str, Any]:
    """Returns the times by which the page's script judges whether its data is stale.

    They change with every request, so they go in a header, which even an answer of 304 Not Modified has.
    """
    checked_at = source.checked_at()
    return {
        "now": source.now().timestamp(),
        "checked": checked_at.timestamp() if checked_at else None,
        "staleAfter": source.stale_after.total_seconds(),
        "zone": snapshot.words.zone(source.now()),
        "layout": snapshot.layout,
    }
