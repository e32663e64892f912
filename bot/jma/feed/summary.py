"""Downloads the newest summary of coastal warnings, when asked. Its feed is not polled, and has nothing else for us."""

import asyncio
import logging
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta

from bot.catalogue.text import text, words_of
from bot.errors import BulletinError, FetchError, UmiwatchError
from bot.jma.feed.atom import LARGEST_FEED, Entry, read_feed
from bot.jma.feed.bookmark import Bookmark
from bot.jma.feed.budget import DAILY_CEILING, BudgetedFetch
from bot.jma.feed.fetch import Validators, same_origin
from bot.jma.products import PRODUCTS, row_of
from bot.jma.reader import MISDATED, Arrival, read_bulletin, shrunk
from bot.sea.bulletin import Product
from bot.sea.coastal import CoastalSummary

log = logging.getLogger(__name__)

_ROW = PRODUCTS[Product.COASTAL_SUMMARY]
_RECENT = timedelta(hours=1)  # JMA issues one every ten minutes, so an older one means that it has stopped.
_LEAST_REST = timedelta(minutes=1)
# A try is followed by a second's rest for this many bytes, so that failures cost about 86 MB a day at most.
_BYTES_A_SECOND = 1000


@dataclass
class SummaryReader:
    base_url: str
    fetch: BudgetedFetch
    bookmark: Bookmark
    clock: Callable[[], datetime]
    save: Callable[[], None]  # stores the bookmark, so that a crash cannot repeat a large download

    async def read(self) -> list[Arrival]:
        """Returns the newest summary, or nothing if it cannot be read or it is too soon for another try."""
        mark, now = self.bookmark.feed(_ROW.feed.short), self.clock()
        # A rest that ends over a day from now is ignored, because it means that the clock has been set back.
        if mark.rest_until and mark.rest_until - timedelta(days=1) < now < mark.rest_until:
            return []
        mark.rest_until = now + _LEAST_REST
        try:
            arrival = await self._download(await self._newest_listed())
        except Exception as error:  # Even a fault in the parser must cost no more than the summary.
            problem = words_of(error) or repr(error)
            if str(problem) != str(mark.problem):
                log.warning(text("feed.summary_not_read", cause=error), exc_info=not isinstance(error, UmiwatchError))
            mark.problem, mark.behind_since = problem, mark.behind_since or now
            return []
        self.forget_failures()
        return [arrival]

    def forget_failures(self) -> None:
        """Ends the operator's trouble, once a summary has been read or is no longer needed."""
        mark = self.bookmark.feed(_ROW.feed.short)
        mark.problem, mark.behind_since = "", None

    async def _newest_listed(self) -> Entry:
        feed = await self._get(self.base_url + _ROW.feed.short, LARGEST_FEED)
        listing = await asyncio.to_thread(read_feed, feed, lambda url, stream: row_of(stream) is _ROW)
        recent = (entry for entry in listing.entries if abs(self.clock() - entry.listed) <= _RECENT)
        newest = max(recent, key=lambda entry: entry.listed, default=None)
        if newest is None or newest.listed == self.bookmark.floors.get(newest.stream):
            raise BulletinError(text("feed.no_new_summary"))
        if not same_origin(newest.url, self.base_url):
            raise BulletinError(text("feed.link_leads_away"))
        return newest

    async def _download(self, entry: Entry) -> Arrival:
        data = await self._get(entry.url, _ROW.largest)
        self.bookmark.floors[entry.stream] = entry.listed  # JMA asks that no file be downloaded twice.
        self.save()
        data = await asyncio.to_thread(shrunk, data, _ROW)
        bulletin = await asyncio.to_thread(read_bulletin, data)
        is_current = -MISDATED <= self.clock() - bulletin.issue.sent <= 2 * _RECENT
        if bulletin.issue.drill or not is_current or not isinstance(bulletin.content, CoastalSummary):
            raise BulletinError(text("feed.no_new_summary"))
        return Arrival(entry.name, data, bulletin, misdated=False)

    async def _get(self, url: str, largest: int) -> bytes:
        """Downloads a file, and lengthens the rest by its size. Like the large feeds, it stops at half the ceiling."""
        try:
            body = (await self.fetch(url, largest, Validators(), DAILY_CEILING // 2)).body or b""
        except FetchError as error:
            self._rest_for(error.received)
            raise
        self._rest_for(len(body))
        return body

    def _rest_for(self, received: int) -> None:
        mark = self.bookmark.feed(_ROW.feed.short)
        mark.rest_until = (mark.rest_until or self.clock()) + timedelta(seconds=received / _BYTES_A_SECOND)
