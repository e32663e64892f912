"""Downloads the wanted bulletins that can change the picture.

A walk downloads the files of one stream from the newest backwards, and stops once the older files are superseded. The
time at which it stops is called the stream's floor.
"""

import asyncio
import logging
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from bot.catalogue.text import text, words_of
from bot.errors import BulletinError, FetchError, GarbledError, UmiwatchError
from bot.jma.feed.bookmark import Bookmark, Wanted
from bot.jma.feed.budget import BudgetedFetch
from bot.jma.feed.fetch import Validators, same_origin
from bot.jma.products import row_of
from bot.jma.reader import LARGEST_BULLETIN, MISDATED, Arrival, read_bulletin
from bot.sea.bulletin import Bulletin

log = logging.getLogger(__name__)

# An office that stands in for another sends that office's bulletin and its own within this time.
_ONE_ROUND_OF_ISSUES = timedelta(minutes=5)
_MOST_POLLS_BETWEEN_TRIES = 8
_MOST_FAILURES_IN_A_WALK = 3


@dataclass(eq=False)
class _Walk:
    files: list[Wanted]  # the newest first
    arrivals: dict[str, Arrival] = field(default_factory=dict)  # by URL
    floor: datetime | None = None


class Walker:
    """Runs the walks for the products of one feed, and spaces out the retries of files that failed."""

    def __init__(
        self,
        base_url: str,
        fetch: BudgetedFetch,
        bookmark: Bookmark,
        clock: Callable[[], datetime],
        progress: Callable[[], None],
        *,
        urgent: bool,
    ) -> None:
        self._base_url, self._fetch, self._bookmark, self._clock = base_url, fetch, bookmark, clock
        self._progress, self._urgent = progress, urgent
        self._walks: dict[_Walk, asyncio.Task[None]] = {}
        self._polls = 0
        self._tries: Counter[str] = Counter()
        self._next_try: dict[str, int] = {}
        self._tried_this_poll: set[str] = set()

    def next_poll(self) -> None:
        self._polls += 1
        self._tried_this_poll.clear()

    def start(self, wanted: Collection[Wanted], live_events: Collection[str]) -> None:
        """Starts walks for the wanted files that are due for a try and are not already being downloaded."""
        underway = {one.entry.url for walk in self._walks for one in walk.files}
        busy = {one.entry.stream for walk in self._walks for one in walk.files}
        groups: dict[str, list[Wanted]] = {}
        for one in sorted(wanted, key=lambda one: one.entry.listed, reverse=True):
            entry = one.entry
            if one.hopeless or entry.url in self._tried_this_poll or self._polls < self._next_try.get(entry.url, 0):
                continue
            if self._urgent and entry.url not in underway:
                # All offices share one walk, newest first, so that an old warning cannot arrive ahead of the bulletin
                # that lifted it.
                groups.setdefault(row_of(entry.stream).product, []).append(one)
            elif entry.stream not in busy:
                groups.setdefault(entry.stream, []).append(one)
        for files in groups.values():
            self._tried_this_poll.update(one.entry.url for one in files)
            walk = _Walk(files)
            self._walks[walk] = asyncio.create_task(self._walk(walk, live_events))
            self._walks[walk].add_done_callback(lambda _: self._progress())

    def tasks(self, *, on_demand: bool | None = None) -> list[asyncio.Task[None]]:
        walks = self._walks.items()
        return [task for walk, task in walks if on_demand in (None, row_of(walk.files[0].entry.stream).on_demand)]

    def collect(self) -> list[tuple[datetime, Arrival]]:
        """Returns the bulletins that have arrived, each with when it was listed, and marks them as fetched."""
        bookmark, found = self._bookmark, []
        for walk, task in list(self._walks.items()):
            if not task.done() and not self._urgent:
                continue
            for url, arrival in walk.arrivals.items():
                if wanted := bookmark.wanted.pop(url, None):
                    bookmark.fetched[url] = wanted
                    found.append((wanted.entry.listed, arrival))
            if walk.floor:
                stream = walk.files[0].entry.stream
                bookmark.floors[stream] = max(walk.floor, bookmark.floors.get(stream, walk.floor))
            if task.done():
                del self._walks[walk]
                task.result()
        for url in self._tries.keys() - bookmark.wanted.keys():
            del self._tries[url], self._next_try[url]
        return found

    async def _walk(self, walk: _Walk, live_events: Collection[str]) -> None:
        """Downloads the files from the newest backwards, until it finds the floor or too many have failed."""
        stream, failures = walk.files[0].entry.stream, 0
        row, first_look = row_of(stream), stream not in self._bookmark.floors
        live: list[Bulletin] = []
        for wanted in walk.files:
            entry = wanted.entry
            superseded = walk.floor and entry.listed < walk.floor
            if (superseded and (first_look or not row.stand_ins)) or failures == _MOST_FAILURES_IN_A_WALK:
                break
            arrival = await self._download(wanted)
            if arrival is None:
                failures += 1
                continue
            walk.arrivals[entry.url] = arrival
            if self._urgent:
                self._progress()
            if arrival.bulletin.issue.drill or arrival.misdated or entry.listed > self._clock() + MISDATED:
                continue
            live.append(arrival.bulletin)
            if walk.floor is None and row.settled(stream, live, live_events):
                # A bulletin that was listed late may be older than some that were listed before it. So after the first
                # look, the floor goes back to when this bulletin was sent.
                walk.floor = entry.listed if first_look else min(entry.listed, arrival.bulletin.issue.sent)
                if row.stand_ins:
                    walk.floor -= _ONE_ROUND_OF_ISSUES

    async def _download(self, wanted: Wanted) -> Arrival | None:
        url = wanted.entry.url
        try:
            if not same_origin(url, self._base_url):
                raise BulletinError(text("feed.link_leads_away"))
            try:
                download = await self._fetch(url, LARGEST_BULLETIN, Validators())
            except FetchError:
                if url in self._tries:
                    raise
                # The first failure is retried at once. Otherwise the walk would go on to the older bulletin that this
                # one replaces.
                download = await self._fetch(url, LARGEST_BULLETIN, Validators())
            data = download.body or b""
            if row_of(wanted.entry.stream).shrink:  # So large a file would hold up every send while it is parsed.
                bulletin = await asyncio.to_thread(read_bulletin, data)
            else:
                bulletin = read_bulletin(data)
        except Exception as error:  # even a fault in a parser must not hold up the other bulletins
            log.warning(
                text("feed.not_read", file=wanted.entry.name, cause=error),
                exc_info=not isinstance(error, UmiwatchError),
            )
            wanted.problem = words_of(error) or repr(error)
            wanted.hopeless = not isinstance(error, FetchError | GarbledError)
            polls = 1 if self._urgent else min(2 ** min(self._tries[url], 8), _MOST_POLLS_BETWEEN_TRIES)
            self._next_try[url] = self._polls + polls
            self._tries[url] += 1
            return None
        return Arrival(wanted.entry.name, data, bulletin, bulletin.issue.sent > self._clock() + MISDATED)
