"""An office's board, served on loopback from a story that goes through the real poller and rules. And a browser."""

import asyncio
import subprocess
from contextlib import asynccontextmanager
from datetime import timedelta

import aiohttp
import lxml.html
from aiohttp import web

from bot.demo.board import BoardPlayer
from bot.demo.board_story import BoardScene
from bot.sea.geography.atlas import Atlas
from bot.service.boards import Boards
from bot.service.endpoints import listening
from bot.store.boards import BoardLink
from tests.support.harbour import ROOT
from tests.support.stories import subscriptions
from tests.support.weather import START, high_seas


def chromium():
    """Its path, or None if this machine has none."""
    found = subprocess.run([ROOT / "scripts/find_browser.sh", "--no-install"], capture_output=True, text=True)
    return found.stdout.strip() or None


class Board:
    """The first entry is the office."""

    def __init__(self, *entries, atlas=None):
        file = subscriptions(*entries)
        self.player, self.now = BoardPlayer(file, atlas or Atlas(), START), START
        self.engine, self.store = self.player.replay.engine, self.player.replay.store
        self.link = BoardLink.new(file.entries[0].name, file.entries[0].address.key)
        self.is_revoked = False

    async def hears(self, *bulletins, minutes=1, down=False):
        """Returns once the board would look again, since it shares one answer among the requests of half a second."""
        self.now += timedelta(minutes=minutes)
        await self.player.play(BoardScene("", self.now, bulletins, jma_is_down=down))
        await asyncio.sleep(0.55 if self._was_asked else 0)
        self._was_asked = False

    def key_of(self, name):
        return self.player.replay.directory.fleets.chats_by_name[name]

    def confirms(self, name):
        self.engine.confirm(self.key_of(name), "", "the mate", self.now)

    async def get(self, file="", *, at=None, **options):
        async with aiohttp.ClientSession() as session, session.get((at or self.url) + file, **options) as response:
            response.body = await response.read()
            self._was_asked = True
            return response

    async def page(self, query=""):
        response = await self.get(query)
        assert response.status == 200
        return lxml.html.fromstring(response.body.decode())

    @asynccontextmanager
    async def served(self, *bulletins, down=False):
        async def link_with(secret):
            return self.link if secret == self.link.secret and not self.is_revoked else None

        async def source():
            return self.player.source

        self._was_asked = False
        await self.hears(high_seas(START), *bulletins, down=down)
        app = web.Application()
        app.add_routes(Boards(link_with, source).routes())
        async with listening(app, "127.0.0.1", 0) as port:
            self.origin = f"http://127.0.0.1:{port}"
            self.url = self.link.under(self.origin)
            yield self


def words(page, selector):
    """The text of each element, as it shows while the page is up to date."""
    found = []
    for element in page.cssselect(selector):
        shown = element.xpath(".//text()[not(ancestor::*[contains(@class, 'unsure')])]")
        found.append(" ".join(" ".join(shown).split()))
    return found
