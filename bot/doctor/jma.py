"""Checks our clock against JMA's, and reads its feeds and newest bulletins as the bot does at a first start."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from pathlib import Path

import aiohttp

from bot.engine.staleness import GRACE
from bot.errors import FetchError
from bot.findings import Report
from bot.jma.feed.bookmark import Bookmark
from bot.jma.feed.download import Downloader
from bot.jma.feed.fetch import Download, Fetch, Validators
from bot.jma.feed.poller import Poller
from bot.jma.products import FEEDS, PRODUCTS
from bot.jma.reader import Arrival
from bot.jma.streams import MARINE
from bot.net.diagnosis import cause_of, remedy_for
from bot.net.http import session_beside
from bot.sea.bulletin import Product
from bot.sea.words import unknown_words

_CLOCK_TOLERANCE = timedelta(minutes=2)
_FILES_PER_PROGRESS = 20
_MOST_WORDS_SHOWN = 5


def _now() -> datetime:
    return datetime.now(UTC)


class _ClockWatcher:
    """Compares our clock with the Date of JMA's answers. It is a middleware, so it needs no request of its own."""

    def __init__(self) -> None:
        self.ahead: timedelta | None = None  # How far our clock is ahead of JMA's.

    async def __call__(self, request: aiohttp.ClientRequest, send: aiohttp.ClientHandlerType) -> aiohttp.ClientResponse:
        response = await send(request)
        if self.ahead is None and response.status == 200:  # an error page may be the proxy's
            with suppress(ValueError, TypeError, OverflowError):
                ahead = _now() - parsedate_to_datetime(response.headers.get("Date", ""))
                # Some caches give the time at which they took their copy, and some the present.
                age = timedelta(seconds=int(response.headers.get("Age", 0)))
                self.ahead = max(ahead - age, timedelta(0)) if ahead > timedelta(0) else ahead
        return response


class _RecordingFetch:
    """Keeps what the poller does not hand on: files that it could not read, and the errors themselves."""

    def __init__(self, fetch: Fetch, report: Report) -> None:
        self._fetch, self._report = fetch, report
        self.bodies: dict[str, bytes] = {}
        self.errors: dict[str, FetchError] = {}

    async def __call__(self, url: str, largest: int, validators: Validators, /) -> Download:
        name = url.rpartition("/")[2]
        try:
            download = await self._fetch(url, largest, validators)
        except FetchError as error:
            self.errors[name] = error
            raise
        self.bodies[name] = download.body or b""
        if len(self.bodies) % _FILES_PER_PROGRESS == 0:
            self._report.doing("files", count=len(self.bodies))
        return download


async def check_jma(
    url: str, needed: Collection[str], session: aiohttp.ClientSession, save_in: Path | None, report: Report
) -> None:
    """Checks the clock, the feeds and the newest bulletins. Of the coastal series, only the `needed` are downloaded."""
    report.doing("jma")
    clock, bookmark = _ClockWatcher(), Bookmark(_now())
    async with session_beside(session, [clock]) as watched:
        fetched = _RecordingFetch(Downloader(watched), report)
        poller = Poller(url, fetched, bookmark, _now, save=lambda: None)
        try:
            arrivals = await poller.poll((), needed)
        finally:
            await poller.close()
    _check_clock(clock.ahead, report)
    faulty = [*_check_feeds(bookmark, fetched, report), *_check_bulletins(bookmark, arrivals, fetched, report)]
    if bookmark.feed(MARINE.long).read_at:
        _check_freshness(arrivals, report)
    if save_in:
        _save({name: fetched.bodies[name] for name in faulty if name in fetched.bodies}, save_in, report)


def _check_clock(ahead: timedelta | None, report: Report) -> None:
    if ahead is None:
        report.warn("clock.unknown", "compare_clock")
    elif abs(ahead) <= _CLOCK_TOLERANCE:
        report.ok("clock.right")
    else:
        key = "clock.fast" if ahead > timedelta(0) else "clock.slow"
        report.fail(key, "set_clock", minutes=round(abs(ahead).total_seconds() / 60))


def _check_feeds(bookmark: Bookmark, fetched: _RecordingFetch, report: Report) -> list[str]:
    """Reports on each feed, and returns the names of the faulty ones.

    A long feed is not read if its short one fails.
    """
    faulty = []
    for name in (name for pair in FEEDS for name in (pair.short, pair.long)):
        mark, error = bookmark.feed(name), fetched.errors.get(name)
        if mark.problem:
            problem = cause_of(error) if error else mark.problem
            report.fail("feed.unreadable", remedy_for(error, "check_feed"), feed=name, problem=problem)
            faulty.append(name)
        elif mark.read_at:
            report.ok("feed.read", feed=name)
    return faulty


def _check_bulletins(
    bookmark: Bookmark, arrivals: Sequence[Arrival], fetched: _RecordingFetch, report: Report
) -> list[str]:
    """Reports on the bulletins, and returns the names of those that could not be read or have unknown words."""
    faulty = []
    if arrivals:
        series = {one.bulletin.issue.series for one in arrivals}
        report.ok("bulletin.read", count=len(arrivals), series=len(series))
    for wanted in bookmark.wanted.values():
        if wanted.problem:
            name = wanted.entry.name
            error = None if name in fetched.bodies else fetched.errors.get(name)
            remedy = remedy_for(error) if error else "report_bug"
            report.fail("bulletin.unreadable", remedy, file=name, problem=wanted.problem)
            faulty.append(name)
    for arrival in arrivals:
        if words := list(dict.fromkeys(unknown_words(arrival.bulletin.content))):
            shown = " / ".join(words[:_MOST_WORDS_SHOWN])
            report.warn("bulletin.unknown_words", "report_words", file=arrival.name, count=len(words), words=shown)
            faulty.append(arrival.name)
    return faulty


def _check_freshness(arrivals: Sequence[Arrival], report: Report) -> None:
    """Checks that the six-hourly high-seas bulletin is recent, since a feed that has stopped answers like any other."""
    issues = (one.bulletin.issue for one in arrivals)
    sent = max((one.sent for one in issues if one.product is Product.HIGH_SEAS and not one.drill), default=None)
    if sent is None:
        report.fail("feed.no_pulse", "check_feed")
    elif _now() - sent > (PRODUCTS[Product.HIGH_SEAS].every or timedelta(0)) + GRACE:
        report.fail("feed.stale", "check_feed", hours=(_now() - sent) // timedelta(hours=1))


def _save(files: dict[str, bytes], folder: Path, report: Report) -> None:
    if not files:
        report.ok("save.nothing")
        return
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, body in files.items():
            # The name came from a feed, so it is made safe as a path.
            (folder / re.sub(r"[^\w.-]", "_", name)).write_bytes(body)
    except OSError as error:
        report.fail("save.failed", "another_folder", folder=folder, problem=error.strerror)
    else:
        report.ok("save.saved", count=len(files), folder=folder)
