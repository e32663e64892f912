"""Reads a short feed and its long feed, and notes in the bookmark which files they list."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from math import ceil

from bot.catalogue.text import text
from bot.errors import BulletinError, FetchError
from bot.jma.feed.atom import LARGEST_FEED, read_feed
from bot.jma.feed.bookmark import MOST_SHELVED, Bookmark, FeedMark
from bot.jma.feed.budget import DAILY_CEILING, BudgetedFetch
from bot.jma.feed.fetch import Download, Validators
from bot.jma.products import codes_in, row_of
from bot.jma.reader import MISDATED
from bot.jma.streams import EXTRA, LONG_FEEDS_HOLD, FeedPair

_HOUR = timedelta(hours=1)
_DAY = timedelta(days=1)
_BYTES_WASTED_A_SECOND = 10_000  # after a download that was of no use, a feed rests a second for this many bytes
# A longer break between two readings may have missed entries, since a short feed is only sure to hold ten minutes.
_GAP = timedelta(minutes=8)


def _rest_after(wasted_bytes: int) -> timedelta:
    return timedelta(seconds=wasted_bytes / _BYTES_WASTED_A_SECOND)


@dataclass
class FeedReader:
    pair: FeedPair
    base_url: str
    fetch: BudgetedFetch
    bookmark: Bookmark
    clock: Callable[[], datetime]
    save: Callable[[], None]  # stores the bookmark, so that a crash cannot repeat a long download
    expires: datetime | None = None  # when JMA's cache will next take a new copy of the short feed
    started: bool = False

    async def read_short(self) -> bool:
        """Reads the short feed, and returns whether the long feed should be read next."""
        short, long, now = self.bookmark.feed(self.pair.short), self.bookmark.feed(self.pair.long), self.clock()
        self.bookmark.mend_dates(now)
        gap = short.read_at is None or now - short.read_at > _GAP
        if gap:
            long.behind_since = long.behind_since or short.read_at or self.bookmark.began
        if gap or short.problem or not self.started:
            long.due = now
        if not self.started:
            for mark in (short, long):
                if mark.read_at and mark.codes != codes_in(self.pair):
                    mark.forget_copy()
        self.started, self.expires = True, None
        was_empty = short.empty_at is not None and short.reaches_back is None
        if not await self._read(self.pair.short):
            return False
        if short.reaches_back is None:
            short.empty_at = now
        # The feed may have been empty through a fault, and entries of that time may have dropped out of it by now.
        elif was_empty:
            long.due = now
        return long.due is not None and now >= long.due

    async def read_long(self) -> None:
        """Reads the long feed, which fills any gap in our reading of the short one, and sets when it is next due."""
        long, now = self.bookmark.feed(self.pair.long), self.clock()
        if not await self._read(self.pair.long) or long.problem:
            return
        began, oldest = long.behind_since, long.reaches_back
        if began and oldest and began < oldest and now - began > LONG_FEEDS_HOLD:
            long.blind_until = min(oldest, now - LONG_FEEDS_HOLD)
        # A long feed can lag by an hour, so a gap is only sure to be filled by a second reading.
        empty_at = self.bookmark.feed(self.pair.short).empty_at
        lately_empty = empty_at is not None and now - empty_at < _HOUR and long.reaches_back is not None
        long.due = now + _HOUR if self.pair.hourly or long.behind_since or lately_empty else None
        long.behind_since = None

    async def _read(self, name: str) -> bool:
        """Reads one feed, and returns whether the server answered with it.

        A feed that is empty or stale can count as an answer and still be noted as a problem.
        """
        pair, mark, began = self.pair, self.bookmark.feed(name), self.clock()
        # A rest that ends over a day from now is ignored, because it means that the clock has been set back.
        if mark.rest_until and mark.rest_until - _DAY < began < mark.rest_until:
            return False
        # The large feeds stop at half the daily ceiling, so that they cannot use up what the marine and tsunami
        # warnings need.
        ceiling = DAILY_CEILING // 2 if name == pair.long or pair is EXTRA else DAILY_CEILING
        received = 0
        try:
            download = await self.fetch(self.base_url + name, LARGEST_FEED, mark.validators, ceiling)
            if name == pair.short and download.fresh_for is not None:
                self.expires = self.clock() + timedelta(seconds=download.fresh_for)
            if download.body is not None:
                received = len(download.body)
                mark.rest_until = began + _rest_after(received)
                if name == pair.long:
                    self.save()
                mark.reaches_back, mark.codes = await self._list(download.body), codes_in(pair)
                mark.rest_until = began + pair.rest if name == pair.long and mark.reaches_back else None
        except (FetchError, BulletinError) as error:
            received = error.received if isinstance(error, FetchError) else received
            mark.problem, mark.rest_until = error.words, began + _rest_after(received)
            return False
        if download.stale_for:
            self._note_stale_copy(mark, download, began + _rest_after(received))
            return download.body is not None
        if download.body is not None and pair.never_empty and mark.reaches_back is None:
            mark.validators, mark.problem = Validators(), text("feed.empty")
        else:
            mark.validators, mark.read_at, mark.problem = download.validators, self.clock(), ""
        return True

    def _note_stale_copy(self, mark: FeedMark, download: Download, rest_until: datetime) -> None:
        """Notes that JMA's cache gave us an expired copy.

        The copy's entries are still used, but the feed counts as read only up to the time when the copy expired.
        """
        expired_at = self.clock() - timedelta(seconds=download.stale_for)
        mark.read_at = max(expired_at, mark.read_at or expired_at)
        mark.rest_until = rest_until
        # An empty copy's validators are dropped, so that the next poll downloads the feed and checks it again.
        mark.validators = download.validators if mark.reaches_back else Validators()
        mark.problem = text("feed.stale_cache", minutes=ceil(download.stale_for / 60))

    async def _list(self, feed: bytes) -> datetime | None:
        """Adds a feed's new files to the bookmark, and returns the time of the feed's oldest entry."""
        bookmark, behind_since = self.bookmark, self.bookmark.feed(self.pair.long).behind_since
        known = {*bookmark.wanted, *bookmark.fetched, *(one.url for its in bookmark.shelved.values() for one in its)}
        newest: dict[str, list[str]] = {}  # sorting URLs sorts by time, since a file's name starts with it

        def is_wanted(url: str, stream: str) -> bool:
            if row_of(stream).on_demand:
                newest[stream] = sorted((*newest.get(stream, ()), url))[-MOST_SHELVED:]
                return url not in known and url in newest[stream]
            return url not in known

        listing = await asyncio.to_thread(read_feed, feed, is_wanted)
        now, above = self.clock(), None
        for entry in listing.entries:
            if entry.listed <= now + MISDATED:
                above = entry.listed
            # A feed is newest first, so an entry dated in the future is no newer than the one above it.
            bookmark.want(replace(entry, listed=above or entry.listed), max(behind_since or now, now - _DAY))
        return listing.reaches_back
