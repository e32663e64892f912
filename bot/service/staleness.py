"""When the bot's silence can no longer be trusted."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from bot.jma.bookmark import Bookmark
from bot.jma.poller import FEEDS, MARINE, TYPHOONS
from bot.jma.streams import areas_of, product_of
from bot.rules.changes import Doubt, Lapse
from bot.sea.bulletin import Product
from bot.sea.picture import Picture

HIGH_SEAS_EVERY = timedelta(hours=6)
HIGH_SEAS_GRACE = timedelta(hours=2)
CYCLONE_EVERY = timedelta(hours=6)  # usually 3 hours or 1
CYCLONE_GRACE = timedelta(hours=2)
_POLLS_OUT_OF_STEP = 2

Finding = tuple[Doubt, str, str]  # with what it is about, and the detail, for the operator


class Lookout:
    """Finds the doubts after each poll.

    An outage can begin or end between the requests for the two feeds. So that it is told as one outage, the typhoon
    feed must be alone in failing for a few polls before that changes what is said.
    """

    def __init__(self) -> None:
        self._outage: list[Finding] | None = None
        self._polls_alone = 0

    def findings(self, bookmark: Bookmark, picture: Picture, stale: timedelta, now: datetime) -> list[Finding]:
        outage = list(_unreachable(bookmark, stale, now))
        alone = {doubt.product for doubt, _, _ in outage} == {Product.TYPHOON}
        self._polls_alone = self._polls_alone + 1 if alone else 0
        maybe_out_of_step = alone and self._polls_alone <= _POLLS_OUT_OF_STEP
        if self._outage is None or not maybe_out_of_step:
            self._outage = outage
        return [*self._outage, *_unreadable(bookmark, picture, stale, now), *_late(bookmark, picture, now)]


def awaited(bookmark: Bookmark) -> tuple[Doubt, ...]:
    """The bulletins that are listed but not yet read, however briefly."""
    entries = (wanted.entry for wanted in bookmark.wanted.values())
    return tuple(Doubt(one.listed, Lapse.UNREADABLE, product_of(one.stream), areas_of(one.stream)) for one in entries)


def is_informed(bookmark: Bookmark, stale: timedelta, now: datetime) -> bool:
    """Whether every office's last word has been looked for. Past `stale`, a doubt speaks for one we lack."""
    unseen = (
        now - wanted.since < stale
        for wanted in bookmark.wanted.values()
        if product_of(wanted.entry.stream) is Product.REGIONAL_WARNINGS and wanted.entry.stream not in bookmark.floors
    )
    return bookmark.feed(MARINE.long).read_at is not None and not any(unseen)


def _unreachable(bookmark: Bookmark, stale: timedelta, now: datetime) -> Iterator[Finding]:
    for pair in FEEDS:
        short, long = bookmark.feed(pair.short), bookmark.feed(pair.long)
        product = Product.TYPHOON if pair is TYPHOONS else None
        since = short.read_at or bookmark.began
        resting = long.rest_until is not None and now < long.rest_until  # read within the hour, as JMA renews it
        if short.problem and now - since >= stale:
            yield Doubt(since, Lapse.UNREACHABLE, product), pair.short, f"JMA is unreachable: {short.problem}"
        elif long.behind_since and now - long.behind_since >= stale and (long.problem or not resting):
            yield Doubt(long.behind_since, Lapse.UNREACHABLE, product), pair.long, f"a gap is unfilled. {long.problem}"


def _unreadable(bookmark: Bookmark, picture: Picture, stale: timedelta, now: datetime) -> Iterator[Finding]:
    for wanted in bookmark.wanted.values():
        entry, product = wanted.entry, product_of(wanted.entry.stream)
        routine = picture.routine_high_seas if product is Product.HIGH_SEAS else None
        have_its_twin = routine and routine.sent > entry.listed - timedelta(minutes=10)
        if wanted.problem and now - wanted.since >= stale and not have_its_twin:
            yield Doubt(wanted.since, Lapse.UNREADABLE, product, areas_of(entry.stream)), entry.name, wanted.problem


def _late(bookmark: Bookmark, picture: Picture, now: datetime) -> Iterator[Finding]:
    routine = picture.routine_high_seas
    due = (routine.sent if routine else bookmark.began) + HIGH_SEAS_EVERY
    if now >= due + HIGH_SEAS_GRACE:
        # It is the feed's only heartbeat, so it concerns everyone unless something else shows that the feed is alive.
        alive = any(one.issue.sent > due and one.issue.product is not Product.TYPHOON for one in picture.slots.values())
        yield (
            Doubt(due, Lapse.LATE, Product.HIGH_SEAS if alive else None),
            "high seas",
            "the six-hourly bulletin is late",
        )
    for one in picture.warnings:
        if one.issue.valid_until and now > one.issue.valid_until:
            doubt = Doubt(one.issue.valid_until, Lapse.OVERDUE, one.issue.product, one.waters)
            yield doubt, one.issue.office, "its warnings have passed their ValidDateTime with no successor"
    for series, said in picture.cyclones.items():
        due = said.issue.sent + CYCLONE_EVERY
        if not said.what.ending and now >= due + CYCLONE_GRACE:
            yield (
                Doubt(due, Lapse.OVERDUE, Product.TYPHOON, series=series),
                said.issue.event,
                "its next bulletin is late",
            )
