"""JMA's feeds and bulletins."""

import asyncio
import time
from collections import Counter
from zlib import crc32

from aiohttp import web

from bot.demo.invented import feed
from tests.support.loopback import Service
from tests.support.weather import feed_of, high_seas, minutes_ago


class FakeJma(Service):
    def __init__(self):
        super().__init__()
        self.files = {}  # by name: bytes, or a handler
        self.listed = {
            name: [] for name in (f"{feed}{form}.xml" for feed in ("other", "extra", "eqvol") for form in ("", "_l"))
        }
        self.requests = Counter()
        self.downloads = Counter()
        self.served_at = {}
        self.hanging = set()

    def started(self):
        """Like the live feed, it always has a recent high-seas bulletin."""
        self.publish(high_seas(minutes_ago(180)))

    def publish(self, *bulletins, long_only=False):
        """Lists them all at once."""
        listed = {name: list(entries) for name, entries in self.listed.items()}
        for bulletin in bulletins:
            self.files[bulletin.name] = bulletin.xml
            kind = feed_of(bulletin)
            for name in [f"{kind}_l.xml"] if long_only else [f"{kind}_l.xml", f"{kind}.xml"]:
                listed.setdefault(name, []).insert(0, (f"{self.url}/data/{bulletin.name}", bulletin.time))
        self.listed = listed

    def freeze(self, name):
        """Write a feed out once, where writing it for each request would take too long."""
        self.files[name] = feed(self.listed[name])

    def routes(self):
        return [web.get("/{folder}/{name}", self._get)]

    async def _get(self, request):
        name = request.match_info["name"]
        self.requests[name] += 1
        if self.down or self.unlucky():
            return web.Response(status=503)
        while name in self.hanging:  # noqa: ASYNC110
            await asyncio.sleep(0.02)
        body = self.files[name] if name in self.files else feed(self.listed[name]) if name in self.listed else None
        if body is None:
            return web.Response(status=404)
        if callable(body):
            return body(request)
        etag = f'W/"{crc32(body)}"'
        if request.headers.get("If-None-Match") == etag:
            return web.Response(status=304)
        self.downloads[name] += 1
        self.served_at[name] = time.monotonic()
        return web.Response(body=body, headers={"ETag": etag, "Content-Type": "text/xml"})
