"""Reads the feeds and downloads the bulletins that can change the picture. It stores and decides nothing.

Each feed can be polled separately, so that no feed waits for another. `patience` is how many seconds the caller will
wait. A download that takes longer carries on in the background, and a later call returns its bulletins.
"""

import asyncio
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

from bot.jma.feed.bookmark import Bookmark
from bot.jma.feed.budget import BudgetedFetch
from bot.jma.feed.fetch import Fetch
from bot.jma.feed.listing import FeedReader
from bot.jma.feed.summary import SummaryReader
from bot.jma.feed.walks import Walker
from bot.jma.products import FEEDS, places_of, row_of
from bot.jma.reader import Arrival
from bot.jma.streams import FeedPair


@dataclass
class _Lane:
    """The reader, the walker and the running tasks of one pair of feeds."""

    reader: FeedReader
    walker: Walker
    progress: asyncio.Event
    short: asyncio.Task[None] | None = None
    long: asyncio.Task[None] | None = None

    def read(self) -> None:
        self.walker.next_poll()
        if _is_over(self.short):
            self.short = asyncio.create_task(self._read_short())

    async def _read_short(self) -> None:
        if await self.reader.read_short() and _is_over(self.long):
            self.long = asyncio.create_task(self._read_long())
        self.progress.set()

    async def _read_long(self) -> None:
        await self.reader.read_long()
        self.progress.set()


class Poller:
    def __init__(
        self, base_url: str, fetch: Fetch, bookmark: Bookmark, clock: Callable[[], datetime], save: Callable[[], None]
    ) -> None:
        """`save` stores the bookmark. It is called after a long download, so that a crash cannot repeat one."""
        self.bookmark, self._clock = bookmark, clock
        budgeted = BudgetedFetch(fetch, bookmark, clock)
        self.summary = SummaryReader(base_url, budgeted, bookmark, clock, save)
        self._lanes: dict[FeedPair, _Lane] = {}
        for feed in FEEDS:
            progress = asyncio.Event()
            reader = FeedReader(feed, base_url, budgeted, bookmark, clock, save)
            walker = Walker(base_url, budgeted, bookmark, clock, progress.set, urgent=feed.urgent)
            self._lanes[feed] = _Lane(reader, walker, progress)

    async def poll(self, live_events: Collection[str], needed: Collection[str] = ()) -> list[Arrival]:
        """Reads every feed and returns all the new bulletins, however long the downloads take."""
        await self.read(FEEDS, None)
        self.start(FEEDS, live_events, needed)
        await self.wait(FEEDS, None)
        return self.collect(FEEDS, needed)

    async def read(self, feeds: Sequence[FeedPair], patience: float | None) -> None:
        """Reads these short feeds, and also their long feeds where those are due."""
        lanes = [self._lanes[feed] for feed in feeds]
        for lane in lanes:
            lane.read()
        await _wait((lane.short for lane in lanes), patience)
        await _wait((lane.long for lane in lanes), patience)

    def start(self, feeds: Sequence[FeedPair], live_events: Collection[str], needed: Collection[str]) -> None:
        """Starts downloading the bulletins that these feeds list.

        `needed` holds the places that some chat watches. An on-demand product is downloaded only for those.
        """
        self._sort_by_need(needed)
        for feed in feeds:
            self._lanes[feed].progress.clear()
            wanted = [one for one in self.bookmark.wanted.values() if row_of(one.entry.stream).feed is feed]
            self._lanes[feed].walker.start(wanted, live_events)

    async def wait(self, feeds: Sequence[FeedPair], patience: float | None, *, on_demand: bool | None = None) -> bool:
        """Waits for the downloads that `start` began, and returns whether there were any.

        With `on_demand` true it waits only for on-demand products, and with it false only for the others.
        """
        tasks = [task for feed in feeds for task in self._lanes[feed].walker.tasks(on_demand=on_demand)]
        await _wait(tasks, patience)
        return bool(tasks)

    def collect(self, feeds: Sequence[FeedPair], needed: Collection[str]) -> list[Arrival]:
        """Returns the bulletins that have arrived, oldest first.

        The bookmark now says that we have them, so the caller must store them before its next `await`.
        """
        arrivals = []
        for feed in feeds:
            arrivals += self._lanes[feed].walker.collect()
        self._sort_by_need(needed)
        self.bookmark.tidy(self._clock())
        return [arrival for _, arrival in sorted(arrivals, key=lambda one: (one[0], not one[1].misdated))]

    def progress(self, feed: FeedPair) -> asyncio.Event:
        """Returns an event that is set when one of the feed's downloads has ended since the last `start`."""
        return self._lanes[feed].progress

    def expires(self, feed: FeedPair) -> datetime | None:
        return self._lanes[feed].reader.expires

    async def close(self) -> None:
        tasks = [
            task for lane in self._lanes.values() for task in (lane.short, lane.long, *lane.walker.tasks()) if task
        ]
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)

    def _sort_by_need(self, needed: Collection[str]) -> None:
        def is_needed(stream: str) -> bool:
            return not row_of(stream).on_demand or any(place in needed for place in places_of(stream))

        self.bookmark.sort_by_need(is_needed, self._clock())


def _is_over(task: asyncio.Task[None] | None) -> bool:
    """Whether a task has finished or was never started. If it failed, its error is raised here and ends the process."""
    if task and task.done():
        task.result()
    return task is None or task.done()


async def _wait(tasks: Iterable[asyncio.Task[None] | None], patience: float | None) -> None:
    waiting = [task for task in tasks if task and not task.done()]
    if waiting and patience != 0:
        await asyncio.wait(waiting, timeout=patience)
