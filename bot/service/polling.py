"""When the feeds are polled, and handing what they bring to the engine."""

import asyncio
import logging
import time
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import NoReturn

from bot.background import wait_for_event
from bot.catalogue.text import Words, text
from bot.engine.engine import Engine
from bot.engine.pictures import stored_bookmark
from bot.environment import Environment
from bot.jma.feed.fetch import Fetch
from bot.jma.feed.poller import Poller
from bot.jma.products import FEEDS, PRODUCTS
from bot.jma.reader import Arrival
from bot.jma.streams import MARINE, FeedPair
from bot.rules.coastal.summary import needs_summary
from bot.service.delays import BulletinSource, Delays

log = logging.getLogger(__name__)

_PATIENCE_SECONDS = 3  # how long one slow download may hold up the rest of its poll
_FIRST_PATIENCE_SECONDS = 8  # The first poll waits longer, so that a chat gets all that is in force in one message.
_PATIENCE_FOR_COASTAL_SECONDS = 0.5
_LEAST_SECONDS_BETWEEN_REQUESTS = 1  # to one feed, whatever its headers say
_LONG_STEP_SECONDS = 0.005  # With a thousand chats, taking in a poll can last longer than this.


class Polling:
    def __init__(
        self,
        environment: Environment,
        fetch: Fetch,
        engine: Engine,
        clock: Callable[[], datetime],
        polled: Callable[[bool], None],
    ) -> None:
        """`polled` is called after each poll to start the planning.

        Its argument is true if taking in the poll was slow and brought no tsunami, so that other work should run first.
        """
        self._environment, self._engine, self._clock, self._polled = environment, engine, clock, polled
        self._bookmark = stored_bookmark(engine.store, clock())
        self._poller = Poller(environment.jma_url, fetch, self._bookmark, clock, self._save)
        self._has_polled = False
        self.first_poll_over = asyncio.Event()
        self.delays = Delays(clock())
        self.problem: Words = ""  # What went wrong with the marine feed at the last poll, if anything.

    @property
    def checked_at(self) -> datetime | None:
        return self._bookmark.feed(MARINE.short).read_at

    def review(self) -> None:
        self._engine.review(self._bookmark, self._environment.stale, self._clock())

    async def keep_polling(self, outlines_tried: asyncio.Event) -> None:
        """Polls each feed on a schedule of its own.

        The first poll reads them together, so that a chat gets one message. The tsunami feed starts at once, and waits
        for no other.
        """
        usual = [feed for feed in FEEDS if not feed.urgent]
        async with asyncio.TaskGroup() as feeds:
            for feed in FEEDS:
                if feed.urgent:
                    feeds.create_task(self._follow(feed, at_once=True))
            await wait_for_event(outlines_tried, _PATIENCE_SECONDS)
            await self._poller.read(usual, _FIRST_PATIENCE_SECONDS)
            await self._download(usual, _FIRST_PATIENCE_SECONDS)
            self.first_poll_over.set()
            for feed in usual:
                feeds.create_task(self._follow(feed, at_once=False))
            feeds.create_task(self._keep_summary())

    async def poll_once(self) -> None:
        self._hand_on(await self._poller.poll(self._engine.live_cyclones, self._engine.directory.needed_on_demand))
        await self._read_summary()

    def take_pushed(self, arrivals: Sequence[Arrival]) -> None:
        """Takes bulletins from DMDATA. The bookmark is unchanged, since only the feed shows that none was missed."""
        self._hand_on(arrivals, BulletinSource.DMDATA)

    async def close(self) -> None:
        await self._poller.close()

    async def _follow(self, feed: FeedPair, *, at_once: bool) -> NoReturn:
        loop, patience = asyncio.get_running_loop(), 0 if feed.urgent else _PATIENCE_SECONDS
        asked_at = loop.time() - (self._environment.poll_seconds if at_once else 0)
        while True:
            progress, wait = self._poller.progress(feed), self._wait_after(feed, loop.time() - asked_at)
            if wait > 0:
                await wait_for_event(progress, wait)
            else:
                asked_at = loop.time()
                await self._poller.read([feed], patience)
            if progress.is_set():  # The feed has been read, or a slow download has ended.
                await self._download([feed], patience)

    async def _keep_summary(self) -> NoReturn:
        while True:
            await self._read_summary()
            await asyncio.sleep(self._environment.poll_seconds)

    async def _read_summary(self) -> None:
        """Reads JMA's summary of coastal warnings if a port needs it, which is about once in five days."""
        engine = self._engine
        if not needs_summary(engine.situation.picture, engine.directory.needed_on_demand, self._clock()):
            self._poller.summary.forget_failures()
        elif arrivals := await self._poller.summary.read():
            self._hand_on(arrivals)

    def _wait_after(self, feed: FeedPair, since_asking: float) -> float:
        """Returns the seconds until the feed should be requested again.

        That is the poll interval, or less if the copy in JMA's cache expires sooner, since news can show only then.
        """
        wait = self._environment.poll_seconds - since_asking
        if expires := self._poller.expires(feed):
            until_expiry = (expires - self._clock()).total_seconds()
            wait = min(wait, max(until_expiry, _LEAST_SECONDS_BETWEEN_REQUESTS - since_asking))
        return wait

    async def _download(self, feeds: Sequence[FeedPair], patience: float) -> None:
        """Downloads what these feeds list, and hands on whatever has come within `patience` seconds."""
        poller, needed = self._poller, self._engine.directory.needed_on_demand
        poller.start(feeds, self._engine.live_cyclones, needed)
        await poller.wait(feeds, patience, on_demand=False)
        arrivals = poller.collect(feeds, needed)
        # A quiet tsunami feed must not start the planning, since the rest of the picture is old until the first poll.
        if arrivals or self._has_polled or not feeds[0].urgent:
            self._hand_on(arrivals)
        # The coastal bulletins come last, and together. Nothing else waits for them.
        if await poller.wait(feeds, min(patience, _PATIENCE_FOR_COASTAL_SECONDS), on_demand=True):
            self._hand_on(poller.collect(feeds, needed))

    def _hand_on(self, arrivals: Sequence[Arrival], source: BulletinSource = BulletinSource.FEED) -> None:
        """Gives bulletins to the engine and starts the planning. It also logs when an outage begins or ends."""
        # There is no `await` from the poller's `collect` to the end of this method, so the bookmark and the picture are
        # saved in the same commit.
        self._has_polled, began = True, time.perf_counter()
        # An on-demand bulletin is not timed, since it may have waited days for a port to need it.
        issues = (one.bulletin.issue for one in arrivals if not one.misdated)
        self.delays.note(source, (one for one in issues if not PRODUCTS[one.product].on_demand), self._clock())
        self._engine.take(arrivals, self._clock())
        self._engine.store.save_fact("bookmark", self._bookmark)
        self.review()
        is_urgent = any(PRODUCTS[one.bulletin.issue.product].feed.urgent for one in arrivals)
        self._polled(not is_urgent and time.perf_counter() - began > _LONG_STEP_SECONDS)
        problem = self._bookmark.feed(MARINE.short).problem
        if problem and not self.problem:
            log.warning(text("service.jma_unreachable", url=self._environment.jma_url, cause=problem))
        elif self.problem and not problem:
            log.warning(text("service.jma_answers"))
        self.problem = problem

    def _save(self) -> None:
        self._engine.store.save_fact("bookmark", self._bookmark)
        self._engine.save(self._clock())
