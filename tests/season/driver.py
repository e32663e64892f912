"""The bot, wired as the running service wires it, on a simulated clock and network. Nothing else here runs it."""

import asyncio
import json
import logging
from contextlib import ExitStack
from datetime import UTC, timedelta
from itertools import count
from types import SimpleNamespace
from unittest.mock import AsyncMock, patch
from zlib import crc32

from bot.channels.channel import RateLimits, Receipt
from bot.channels.incoming import Incoming, Request
from bot.channels.registry import PLATFORMS
from bot.channels.telegram import TELEGRAM
from bot.chat.router import CommandRouter
from bot.delivery.failures import FailureReporter
from bot.delivery.gate import SendGate
from bot.delivery.sender import Sender
from bot.engine.directory import ChatDirectory
from bot.engine.engine import Engine
from bot.engine.troubles import Troubles
from bot.errors import FetchError
from bot.jma.feed.bookmark import Bookmark
from bot.jma.feed.fetch import Download, Validators
from bot.jma.feed.poller import Poller
from bot.jma.streams import MARINE
from bot.messages.phrasebook import Phrasebook
from bot.rules.changes import LimitNews
from bot.sea.geography.gazetteer import PORTS
from bot.sea.geography.position import Position
from bot.store.database import Database
from bot.store.outlines import known_atlas
from bot.store.store import Store
from bot.subscriptions.file.reader import read_subscriptions
from bot.subscriptions.subscription import Address
from tests.season.chats import CONFIRM_WITHIN, OPERATOR, Operator
from tests.season.feeds import URL
from tests.season.mishaps import BAD_RULE, BAD_WORDS
from tests.season.post import Post
from tests.season.waters import geojson

_STALE = timedelta(seconds=1200)
_UNITS = {"wind": "kt", "waves": "m"}


class Bot:
    """Chats go by their names. Commands pass through the real router, and alerts through the real sender."""

    def __init__(self, folder, site, chats):
        self._folder, self._site, self._chats = folder, site, chats
        self._addresses = {chat.name: Address(TELEGRAM, str(number)) for number, chat in enumerate(chats, 1)}
        self._telegram = _Telegram({address.key: name for name, address in self._addresses.items()})
        operator = next(chat.name for chat in chats if isinstance(chat, Operator))
        self._file = {"operator": OPERATOR, "notify_operator": operator, "subscriptions": list(map(self._entry, chats))}
        (folder / "outlines.json").write_text(geojson())
        self.running = False

    def start(self, now):
        self._now = now.astimezone(UTC)
        database = Database.open(self._folder / "state.db", exclusive=True)
        list(database.read("PRAGMA synchronous = OFF"))  # A season has no power cut, so it need not wait for the disk.
        self._store = store = Store(database)
        atlas, _ = known_atlas(str(self._folder / "outlines.json"), store)
        self._directory = directory = ChatDirectory(store, self._read_file())
        troubles = Troubles(store)
        self._engine = engine = Engine(store, directory, troubles, atlas)
        self._bookmark = store.fact("bookmark", Bookmark) or Bookmark(self._now)
        self._poller = Poller(URL, self._fetch, self._bookmark, self._clock, self._save)
        failures, channels = FailureReporter(engine, _STALE), {TELEGRAM: self._telegram}
        self._sender = Sender(engine, failures, channels, None, self._clock, _nothing, SendGate())
        self._router = CommandRouter(
            engine,
            self._sender,
            failures,
            self._clock,
            _nothing,
            lambda: self._bookmark.feed(MARINE.short).read_at,
            AsyncMock(),
            _nothing,
        )
        self._dispatching = asyncio.create_task(self._sender.dispatchers[TELEGRAM].run())
        self._errors, self._patches = _Errors(), ExitStack()
        self._patches.enter_context(patch.object(logging.getLogger("bot"), "handlers", [self._errors]))
        # The router limits a chat's commands by the machine's clock, on which a season passes in seconds.
        simulated = SimpleNamespace(monotonic=lambda: self._now.timestamp())
        self._patches.enter_context(patch(f"{CommandRouter.__module__}.time", simulated))
        self._fault, self._faulty = None, self._patches.enter_context(ExitStack())
        self._review()
        self.running = True

    def reload(self):
        """The operator has edited the file, and the service has noticed."""
        self._engine.use_subscriptions(self._read_file())

    def suffer(self, fault):
        """From now on, one small part of the bot raises an error; or with None, no part does."""
        if fault != self._fault:
            self._fault = fault
            self._faulty.close()
            if fault:
                self._faulty.enter_context(_FAULTS[fault])

    async def stop(self):
        self.running = False
        self._patches.close()
        self._sender.dispatchers[TELEGRAM].stop()
        await self._dispatching
        await self._poller.close()
        self._store.close()

    async def poll(self, now):
        """Reads JMA's feeds, and returns the posts that follow from them, from the time and from any commands."""
        self._now = now = now.astimezone(UTC)
        engine = self._engine
        engine.take(await self._poller.poll(engine.live_cyclones, self._directory.needed_on_demand), now)
        self._review()
        while True:
            for key in engine.plan(now):
                self._sender.post(key)
            while not (self._sender.settled or self._dispatching.done()):  # noqa: ASYNC110
                await asyncio.sleep(0)
            if not engine.behind and not self._telegram.take_news():
                break
        self._save()
        self._errors.raise_any()
        return self._telegram.take_posts()

    async def say(self, name, words, now, **more):
        """A command, and the text of its answer. `sent_at` may say that it was typed some time ago."""
        self._now, answers = now.astimezone(UTC), []

        def answer_now(message, **_):
            answers.append(message.text)
            return []

        more = {"sent_at": None if more.get("pressed") else self._now, **more}
        request = Request(self._addresses[name], words, sender="the mate", **more)
        pin = "the pin" if request.live else None
        await self._router.heard(Incoming(request, _is_admin, live_pin=pin, answer_now=answer_now))
        self._errors.raise_any()
        return "\n\n".join(answers)

    async def share_location(self, name, point, now):
        return await self.say(name, "position", now, location=Position.at(*point), live=True)

    def _clock(self):
        return self._now

    def _review(self):
        self._engine.review(self._bookmark, _STALE, self._now)
        self._engine.tick(self._now)

    def _save(self):
        self._store.save_fact("bookmark", self._bookmark)
        self._engine.save(self._now)

    async def _fetch(self, url, largest, validators):
        body = self._site.get(url, self._now)
        if body is None:
            raise FetchError("HTTP 503")
        etag = str(crc32(body))
        return Download(None if etag == validators.etag else body, Validators(etag))

    def _read_file(self):
        """Each voyage is as it is now planned. Every other entry is as it was first written."""
        entries = zip(self._file["subscriptions"], self._chats, strict=True)
        document = self._file | {"subscriptions": [entry | _voyage(chat) for entry, chat in entries]}
        return read_subscriptions(json.dumps(document, indent=1).encode(), {}, PLATFORMS)

    def _entry(self, chat):
        settings = {
            "areas": chat.areas,
            "ports": chat.ports,
            "coastal": chat.ports and chat.coastal,
            "position": chat.position and str(Position.at(*chat.position)),
            "warnings": chat.least != "wind" and [chat.least],
            "limits": {element: f"{most} {_UNITS[element]}" for element, most in chat.limits.items()},
            "nearby": chat.nearby and f"{chat.nearby} NM",
            "quiet_hours": chat.quiet_hours,
            "office": chat.office,
            "confirm_within": chat.office and f"{CONFIRM_WITHIN.seconds} s",
        }
        entry = {"name": chat.name, "telegram": int(self._addresses[chat.name].target), "language": "en"}
        return entry | {key: value for key, value in settings.items() if value}


def _voyage(chat):
    if not chat.route:
        return {}
    keys = {"route": [point.as_typed for point in chat.route]}
    if chat.between:
        keys["route"][0], keys["route"][-1] = (PORTS[port].name.ja for port in chat.between)
    if depart := chat.daily_at or (chat.departs and f"{chat.departs:%Y-%m-%d %H:%M} JST"):
        keys |= {"depart": depart, "speed": f"{chat.knots} kt"}
    return keys


class _Telegram:
    """A channel with no rate limit that never fails. The soak test is the one that loses and refuses sends."""

    limits = RateLimits()

    def __init__(self, names):
        self._names, self._ids, self._posts, self._news = names, count(1), [], False

    async def send(self, address, message, options):
        commands = (button.command for row in message.buttons for button in row)
        button = next((command for command in commands if command.startswith("ok")), "")
        number = options.edits or str(next(self._ids))
        self._posts.append(
            Post(message.text, self._names[address.key], number, button, options.silent, options.edits or "")
        )
        self._news = True
        return Receipt(message=number)

    def take_news(self):
        news, self._news = self._news, False
        return news

    def take_posts(self):
        posts, self._posts = self._posts, []
        return posts


class _Errors(logging.Handler):
    """The bot logs an exception of its own and carries on. A season stops there, so that none goes unseen."""

    def __init__(self):
        super().__init__(logging.ERROR)
        self._records = []

    def emit(self, record):
        if not (record.exc_info and isinstance(record.exc_info[1], _PlantedError)):
            self._records.append(record)

    def raise_any(self):
        for record in self._records:
            raise RuntimeError(f"the bot logged: {record.getMessage()}") from record.exc_info and record.exc_info[1]


class _PlantedError(Exception):
    """A fault that the season has put into the bot."""


def _fail(*_, **__):
    raise _PlantedError


def _say_or_fail(book, key, /, *, _say=Phrasebook.say, **values):
    return _fail() if key in ("explain.fog", "explain.icing", "explain.swell") else _say(book, key, **values)


_FAULTS = {
    BAD_WORDS: patch.object(Phrasebook, "say", _say_or_fail),
    BAD_RULE: patch.object(LimitNews, "__init__", _fail),
}


def _nothing():
    """Stands for the service's call to plan again, since the season plans after every poll."""


async def _is_admin():
    return True
