"""`demo --board`: plays a story through the real poller, rules and board, with no token and no network."""

import asyncio
import logging
import time
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta

from aiohttp import web

from bot.background import wait_for_event
from bot.catalogue.text import in_language, say, shown
from bot.channels.registry import PLATFORMS
from bot.demo import board_story
from bot.demo.board_story import BoardScene
from bot.demo.outlines import invented_atlas
from bot.demo.play import InventedJma
from bot.jma.streams import MARINE
from bot.replay.replay import Replay
from bot.sea.geography.atlas import Atlas
from bot.service.addresses import url_of
from bot.service.board_log import RECORDS_SHOWN, with_decisions
from bot.service.board_source import BoardSource
from bot.service.boards import Boards
from bot.service.endpoints import listening
from bot.service.signals import stopping_on_signals
from bot.store.boards import BoardLink
from bot.store.records import LogEntry
from bot.subscriptions.file.reader import read_subscriptions
from bot.subscriptions.subscription import Language, Subscriptions

_SCENE_SECONDS = 10
_STALE = timedelta(minutes=20)


class BoardPlayer:
    """Plays scenes for a board. The first subscription is the office, and the clock runs on from each scene's time."""

    def __init__(self, subscriptions: Subscriptions, atlas: Atlas, start: datetime) -> None:
        self.replay, self.jma, self._began = Replay(subscriptions, atlas), InventedJma(start), time.monotonic()
        directory, engine = self.replay.directory, self.replay.engine
        self.source = BoardSource(directory, engine, self._now, self._checked_at, _STALE, self._read_log)

    async def play(self, scene: BoardScene) -> None:
        jma, engine, directory = self.jma, self.replay.engine, self.replay.directory
        office, *ships = directory.subscriptions.entries
        for bulletin in scene.bulletins:
            jma.issue(bulletin)
        jma.now, jma.is_down, self._began = scene.time, scene.jma_is_down, time.monotonic()
        for number, ship in enumerate(ships if scene.crews_confirm else ()):
            if number != board_story.SILENT_SHIP:
                engine.confirm(ship.address.key, "", "Bridge", jma.now)
        engine.take(await jma.poll(self.replay), jma.now)
        engine.review(jma.bookmark, _STALE, jma.now)
        self.replay.poll((), jma.now)
        self.source.caption = in_language(scene.caption, directory.chats[office.address.key].language)

    def _now(self) -> datetime:
        return self.jma.now + timedelta(seconds=time.monotonic() - self._began)

    def _checked_at(self) -> datetime | None:
        return self.jma.bookmark.feed(MARINE.short).read_at

    async def _read_log(self, chat: str) -> Sequence[LogEntry]:
        return with_decisions(chat, self.replay.store.log.latest(chat, RECORDS_SHOWN), self.replay.store)


async def serve(language: Language, listen: tuple[str, int] | None, tell: Callable[[str], None]) -> None:
    """Serves the board, and repeats the story until stopped. Without `listen`, it takes a free port on this machine."""
    subscriptions, atlas = read_subscriptions(board_story.subscriptions(language), {}, PLATFORMS), invented_atlas()
    office, scenes, stop = subscriptions.entries[0], board_story.board_scenes(), asyncio.Event()
    logging.getLogger("bot.engine").setLevel(logging.CRITICAL)  # The invented outage must not be logged as a real one.
    link = BoardLink.new(office.name, office.address.key)

    async def beginning() -> BoardPlayer:
        player = BoardPlayer(subscriptions, atlas, scenes[0].time)
        await player.play(scenes[0])
        return player

    async def link_with(secret: str) -> BoardLink | None:
        return link if secret == link.secret else None

    async def source() -> BoardSource:
        return player.source

    player, app, number = await beginning(), web.Application(), 0
    app.add_routes(Boards(link_with, source).routes())
    host, port = listen or ("127.0.0.1", 0)
    with stopping_on_signals(stop.set):
        async with listening(app, host, port) as port:
            tell(say("demo.introduction"))
            tell(say("demo.board.open", link=link.under(url_of(host, port))))
            while not stop.is_set():
                tell(f"{scenes[number].time:%Y-%m-%d %H:%M} JST  {shown(scenes[number].caption)}")
                await wait_for_event(stop, _SCENE_SECONDS)
                if number := (number + 1) % len(scenes):
                    await player.play(scenes[number])
                else:
                    player = await beginning()
