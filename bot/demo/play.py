"""Plays the demo's story through the real poller and rules, and collects the messages that they produce."""

from collections.abc import AsyncIterator, Sequence
from dataclasses import replace
from datetime import datetime

from bot.catalogue.text import text
from bot.channels.registry import PLATFORMS
from bot.demo.invented import Invented, feed
from bot.demo.story import FLEET, SUBSCRIPTIONS, VOYAGE, Scene, fleet_scenes, scenes, voyage_scenes
from bot.errors import FetchError
from bot.jma.feed.bookmark import Bookmark
from bot.jma.feed.fetch import Download, Validators
from bot.jma.feed.poller import Poller
from bot.jma.reader import Arrival
from bot.replay.replay import Replay, ReplayedMessage
from bot.sea.geography.atlas import Atlas
from bot.subscriptions.file.reader import read_subscriptions
from bot.subscriptions.settings.table import LANGUAGE
from bot.subscriptions.settings.values import DEFAULTS
from bot.subscriptions.subscription import Language, Subscriptions

_SITE = "http://demo.invalid/"


class InventedJma:
    """Stands in for JMA's site, with a clock that the story sets, and has the real poller read it."""

    def __init__(self, now: datetime) -> None:
        self.now, self.is_down = now, False
        self.bookmark = Bookmark(now)
        self._issued: dict[str, Invented] = {}
        self._poller = Poller(_SITE, self._fetch, self.bookmark, lambda: self.now, save=lambda: None)

    def issue(self, bulletin: Invented) -> None:
        self._issued[_SITE + bulletin.name] = bulletin

    async def poll(self, replay: Replay) -> Sequence[Arrival]:
        return await self._poller.poll(replay.engine.live_cyclones, replay.directory.needed_on_demand)

    async def _fetch(self, url: str, largest: int, validators: Validators, /) -> Download:
        if self.is_down:
            raise FetchError(text("net.timed_out"))
        if url in self._issued:
            return Download(self._issued[url].xml)
        return Download(feed((link, one.time) for link, one in self._issued.items()))


async def play(language: Language | None) -> AsyncIterator[tuple[Scene, list[ReplayedMessage]]]:
    """Yields each scene with the messages that it causes. If a language is given, every chat uses it."""
    for file, story in ((SUBSCRIPTIONS, scenes()), (FLEET, fleet_scenes()), (VOYAGE, voyage_scenes())):
        replay, jma = Replay(_subscriptions(file, language), Atlas()), InventedJma(story[0].time)
        for scene in story:
            jma.issue(scene.bulletin)
            jma.now = scene.time
            for chat in replay.directory.chats.values():
                if chat.name == scene.confirms:
                    replay.engine.confirm(chat.key, "", "Bridge", jma.now)
            yield scene, replay.poll(await jma.poll(replay), jma.now)


def _subscriptions(file: str, language: Language | None) -> Subscriptions:
    subscriptions = read_subscriptions(file.encode(), {}, PLATFORMS)
    asked_for = DEFAULTS.with_value(LANGUAGE, language)
    entries = tuple(replace(entry, settings=entry.settings | asked_for) for entry in subscriptions.entries)
    return replace(subscriptions, entries=entries)
