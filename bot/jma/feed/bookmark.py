"""How far the poller has got. It is stored, so a restart downloads nothing again."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from bot.catalogue.text import Words
from bot.jma.feed.atom import Entry
from bot.jma.feed.fetch import Validators
from bot.jma.reader import MISDATED
from bot.jma.streams import LONG_FEEDS_USUALLY_HOLD

MOST_SHELVED = 2  # We keep this many files of each shelved stream, and not just one, because the newest may be a drill.

_FORGET_AFTER = timedelta(days=10)  # longer than any feed lists an entry


@dataclass
class FeedMark:
    """What we know of one feed from the last time that we read it."""

    validators: Validators = field(default_factory=Validators)
    read_at: datetime | None = None
    problem: Words = ""  # what went wrong in the last attempt
    # The feed is not downloaded again before this time.
    rest_until: datetime | None = None
    reaches_back: datetime | None = None  # when its oldest entry was listed
    codes: str = ""  # the product codes that we looked for when we last read its entries
    empty_at: datetime | None = None  # when a short feed was last seen to list nothing
    # The remaining fields are used only for long feeds, and `behind_since` for the summary's.
    due: datetime | None = None
    behind_since: datetime | None = None  # the start of a gap that this feed has yet to fill
    blind_until: datetime | None = None  # the end of the last gap that it could not fill

    def forget_copy(self) -> None:
        """Makes the next poll download the feed and read its entries, even if it has not changed."""
        self.validators, self.rest_until, self.codes = Validators(), None, ""


@dataclass
class Wanted:
    """A file that a feed has listed, and how our attempts to download it have gone."""

    entry: Entry
    since: datetime  # when it was first seen, or the start of the gap that it came in
    problem: Words = ""
    hopeless: bool = False  # it arrived whole and we cannot read it, so another download would not help


@dataclass
class Bookmark:
    """The state of each feed, and which of the listed files are wanted, fetched or shelved.

    A file is shelved if it is of an on-demand product and no chat needs it yet. It is remembered, so that it can be
    downloaded as soon as a chat does.
    """

    began: datetime
    feeds: dict[str, FeedMark] = field(default_factory=dict)
    wanted: dict[str, Wanted] = field(default_factory=dict)  # by URL
    fetched: dict[str, Wanted] = field(default_factory=dict)
    # For each stream, the time before which its files are superseded and need not be downloaded.
    floors: dict[str, datetime] = field(default_factory=dict)
    shelved: dict[str, list[Entry]] = field(default_factory=dict)  # by stream: the newest files that no chat needs yet
    # By stream: when the last file was listed that stayed shelved until it was too old to download.
    never_read: dict[str, datetime] = field(default_factory=dict)
    day: date | None = None
    downloaded: int = 0  # bytes, that day

    def feed(self, name: str) -> FeedMark:
        return self.feeds.setdefault(name, FeedMark())

    def want(self, entry: Entry, now: datetime) -> None:
        if entry.url not in self.fetched and not self._superseded(entry):
            self.wanted.setdefault(entry.url, Wanted(entry, now))

    def shelve(self, entry: Entry) -> None:
        if entry.url not in self.fetched and not self._superseded(entry):
            others = (one for one in self.shelved.get(entry.stream, ()) if one.url != entry.url)
            newest_first = sorted((entry, *others), key=lambda one: one.listed, reverse=True)
            self.shelved[entry.stream] = newest_first[:MOST_SHELVED]

    def sort_by_need(self, is_needed: Callable[[str], bool], now: datetime) -> None:
        """Moves shelved files to `wanted` if their stream is needed, and shelves wanted files if it is not."""
        for stream in [stream for stream in self.shelved if is_needed(stream)]:
            for entry in self.shelved.pop(stream):
                self.want(entry, now)
        for url in [url for url, one in self.wanted.items() if not is_needed(one.entry.stream)]:
            self.shelve(self.wanted.pop(url).entry)

    def forget_downloads(self) -> None:
        """Makes the poller read every feed afresh and download the newest bulletin of each series again."""
        self.fetched.clear()
        self.floors.clear()
        for mark in self.feeds.values():
            mark.forget_copy()

    def spent(self, now: datetime) -> int:
        """Returns the bytes downloaded today. The count starts again when the date changes."""
        if self.day != now.date():
            self.day, self.downloaded = now.date(), 0
        return self.downloaded

    def mend_dates(self, now: datetime) -> None:
        """Corrects the times that were stored while the machine's clock was ahead.

        A feed that seems to have been read next year would never count as stale, and its long feed would never fall
        due. We cannot know when it was really read, so we use the time at which our newest entry was listed.
        """
        ahead = now + MISDATED
        if self.began > ahead:
            self.began = self._agreed_time(now)
        for mark in self.feeds.values():
            if any(time and time > ahead for time in (mark.read_at, mark.behind_since, mark.empty_at)):
                mark.read_at = mark.read_at and min(mark.read_at, self._agreed_time(now))
                mark.behind_since = mark.behind_since and min(mark.behind_since, self._agreed_time(now))
                mark.empty_at, mark.rest_until, mark.due = None, None, now
        for one in (*self.wanted.values(), *self.fetched.values()):
            if one.since > ahead:
                one.since = now

    def tidy(self, now: datetime) -> None:
        """Forgets the files that are superseded, or so old that no feed lists them any more."""
        now = self._agreed_time(now)
        for files in (self.wanted, self.fetched):
            for url, one in list(files.items()):
                if self._superseded(one.entry) or now - one.since > _FORGET_AFTER:
                    del files[url]
        for stream, entries in list(self.shelved.items()):
            if now - entries[0].listed > LONG_FEEDS_USUALLY_HOLD:  # JMA may have deleted the file by now
                self.never_read[stream] = self.shelved.pop(stream)[0].listed

    def _agreed_time(self, now: datetime) -> datetime:
        """Returns the time of the newest entry that is not in the future. Our clock and JMA agree that it is past."""
        entries = [one.entry for one in (*self.wanted.values(), *self.fetched.values())]
        entries += [its[0] for its in self.shelved.values()]
        return max((entry.listed for entry in entries if entry.listed <= now), default=now)

    def _superseded(self, entry: Entry) -> bool:
        return entry.stream in self.floors and entry.listed < self.floors[entry.stream]
