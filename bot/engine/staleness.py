"""Finds which of JMA's data is unknown, from how the polls have gone and which bulletins are due."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from functools import lru_cache

from bot.catalogue.text import Words, text
from bot.engine.pictures import PictureStore, stored_bookmark
from bot.jma.feed.bookmark import Bookmark, Wanted
from bot.jma.products import FEEDS, PRODUCTS, ROWS, is_fullest_edition, places_of, row_of
from bot.jma.streams import (
    EXTRA,
    LONG_FEEDS_HOLD,
    LONG_FEEDS_USUALLY_HOLD,
    MARINE,
    QUAKES,
    REGULAR,
    FeedPair,
    office_of,
)
from bot.rules.changes import Unknown, UnknownCause
from bot.rules.coastal.summary import has_trusted_summary
from bot.rules.situation import Situation
from bot.rules.tsunami.events import events_in
from bot.sea.bulletin import Issue, Product
from bot.sea.coastal import CoastalProduct, source
from bot.sea.geography.areas import AREAS, expand
from bot.sea.geography.atlas import Atlas
from bot.sea.geography.gazetteer import TOWNS
from bot.sea.picture import Picture
from bot.sea.warnings import Kind
from bot.store.store import Store

GRACE = timedelta(hours=2)  # A product counts as late this long after its next issue was due.
_POLLS_OUT_OF_STEP = 2
_LOST_AFTER = timedelta(hours=6)
# JMA issues on a live cyclone at least every six hours. An unreadable bulletin this old was therefore its last, or has
# successors that are judged by themselves. A chat that knew of the cyclone still hears that its next bulletin is late.
_CYCLONE_OVER_AFTER = timedelta(days=1)
_EDITIONS_LISTED_WITHIN = timedelta(minutes=10)
_COASTAL_OFFICES = frozenset(town.office for town in TOWNS.values())

Finding = tuple[Unknown, Words, Words]  # An unknown, with a subject and a detail for the operator.


class UnknownFinder:
    """Finds the unknowns after each poll.

    An outage can begin or end between the requests for two feeds, and must still be told as one outage. So when other
    feeds fail while the marine feed answers, nothing new is said until the marine feed has been polled twice more.
    """

    def __init__(self) -> None:
        self._outage: list[Finding] | None = None
        self._polls_alone: set[datetime | None] = set()

    def review(
        self, situation: Situation, pictures: PictureStore, bookmark: Bookmark, stale: timedelta, now: datetime
    ) -> tuple[Situation, list[Finding]]:
        """Returns the situation with its unknowns updated, and the lasting ones with details for the operator."""
        picture = pictures.mark_unknown(horizons(bookmark, now))
        findings = self.findings(bookmark, picture, stale, now)
        lasting = tuple(dict.fromkeys(unknown for unknown, _, _ in findings if _may_hide_a_warning(unknown)))
        current = current_unknowns(bookmark, picture, stale, now)
        return replace(situation, picture=picture, lasting_unknowns=lasting, current_unknowns=current), findings

    def findings(self, bookmark: Bookmark, picture: Picture, stale: timedelta, now: datetime) -> list[Finding]:
        outage = list(_unreachable(bookmark, stale, now))
        alone = bool(outage) and all(unknown.product is not None for unknown, _, _ in outage)
        if not alone:
            self._polls_alone.clear()
        elif len(self._polls_alone) <= _POLLS_OUT_OF_STEP:
            self._polls_alone.add(bookmark.feed(MARINE.short).read_at)
        maybe_out_of_step = alone and len(self._polls_alone) <= _POLLS_OUT_OF_STEP
        if self._outage is None or not maybe_out_of_step:
            self._outage = outage
        unread = [*_unreadable(bookmark, picture, stale, now), *_summary_unread(bookmark, now)]
        return [*self._outage, *unread, *_late(bookmark, picture, stale, now)]


def stored_situation(store: Store, atlas: Atlas, stale: timedelta, now: datetime) -> Situation:
    """Returns the situation in the state, for a command. It is judged as of now, so a stopped bot's is unknown."""
    pictures = PictureStore(store)
    bookmark = stored_bookmark(store, now)
    return UnknownFinder().review(Situation(pictures.picture, atlas), pictures, bookmark, stale, now)[0]


def current_unknowns(bookmark: Bookmark, picture: Picture, stale: timedelta, now: datetime) -> tuple[Unknown, ...]:
    """Returns all that is unknown just now, however briefly. An answer shows these, but they cause no notice."""
    found = []
    if not has_trusted_summary(picture) and (unheard := sorted(_COASTAL_OFFICES - _offices_heard(bookmark))):
        sources = tuple(source(office, product) for office in unheard for product in CoastalProduct)
        found.append(Unknown(bookmark.began, UnknownCause.UNHEARD, Product.COASTAL, sources))
    for pair in FEEDS:
        short, long = bookmark.feed(pair.short), bookmark.feed(pair.long)
        bridged = long.behind_since and short.reaches_back and short.reaches_back <= long.behind_since
        if short.read_at is None or long.read_at is None or not long.codes:
            found += [Unknown(bookmark.began, UnknownCause.UNREAD, product) for product in _unknown_without(pair)]
        elif now - short.read_at >= stale or (long.behind_since and not bridged):
            since = long.behind_since or short.read_at
            found += [Unknown(since, UnknownCause.UNREACHABLE, product) for product in _unknown_without(pair)]
    coastal = (stream for stream in bookmark.shelved if row_of(stream).product is Product.COASTAL)
    if shelved := sorted(place for stream in coastal for place in places_of(stream)):
        # These areas' bulletins were not downloaded, because no port needed them.
        found.append(Unknown(bookmark.began, UnknownCause.LATE, Product.COASTAL, tuple(shelved)))
    if picture.routine_high_seas is None:
        found.append(Unknown(bookmark.began, UnknownCause.UNREAD, Product.HIGH_SEAS))
    for wanted, places in _unread(bookmark, picture, now):
        entry = wanted.entry
        found.append(Unknown(entry.listed, UnknownCause.UNREADABLE, row_of(entry.stream).product, places))
    return tuple(filter(_may_hide_a_warning, found))


def _offices_heard(bookmark: Bookmark) -> set[str]:
    """Returns the offices from which we have read a bulletin of wind, waves or surge, and missed none since.

    JMA does not reissue coastal warnings, so any other office may have one that is older than the feed's week. The
    other advisories do not count, since nearly all are about thunder or the land.
    """
    blind_until = bookmark.feed(EXTRA.long).blind_until
    read, missed = _last_by_office(bookmark.floors), _last_by_office(bookmark.never_read)
    return {
        office
        for office, time in read.items()
        if all(time >= gap for gap in (blind_until, missed.get(office)) if gap is not None)
    }


def _last_by_office(by_stream: Mapping[str, datetime]) -> dict[str, datetime]:
    return {
        office_of(stream): time
        for stream, time in sorted(by_stream.items(), key=lambda pair: pair[1])
        if row_of(stream).product is Product.COASTAL and row_of(stream).event != CoastalProduct.OTHER
    }


def _may_hide_a_warning(unknown: Unknown) -> bool:
    """Whether chats must hear of this unknown. If it cannot hide a warning, only the operator is told."""
    return unknown.product is None or PRODUCTS[unknown.product].holds_warnings


def horizons(bookmark: Bookmark, now: datetime) -> dict[Product, datetime]:
    """Returns, for each product, the time before which a warning may have been lifted by a bulletin that we missed."""
    long, found = bookmark.feed(MARINE.long), {}
    if long.reaches_back:  # These are reissued daily, so the feed always lists one that is in force.
        found[Product.REGIONAL_WARNINGS] = min(long.reaches_back, now - LONG_FEEDS_HOLD)
    if long.blind_until:  # A volcano's warning stands for years, so only a gap in our reading can hide its end.
        found[Product.VOLCANO] = long.blind_until
    if oldest := bookmark.feed(QUAKES.long).reaches_back:  # No tsunami warning lasts for days without a bulletin.
        horizon = max([min(oldest, now - LONG_FEEDS_HOLD), *_lost_tsunami_warnings(bookmark, now)])
        found[Product.TSUNAMI] = found[Product.TSUNAMI_INFORMATION] = horizon
    # An area's files are not downloaded while no port needs them, so only the feed's own week is known.
    a_week_ago = now - LONG_FEEDS_USUALLY_HOLD
    found[Product.COASTAL] = max(bookmark.feed(EXTRA.long).blind_until or a_week_ago, a_week_ago)
    found[Product.COASTAL_SUMMARY] = found[Product.COASTAL]
    return found


def _lost_tsunami_warnings(bookmark: Bookmark, now: datetime) -> Iterator[datetime]:
    """Yields the time at which each tsunami warning bulletin was listed that has stayed unreadable for hours.

    It may have been a lifting. Events before it become unknown, so that a warning which has really ended cannot hide
    the next one.
    """
    for wanted in bookmark.wanted.values():
        entry = wanted.entry
        if wanted.problem and row_of(entry.stream).product is Product.TSUNAMI and now - entry.listed >= _LOST_AFTER:
            yield entry.listed


def _unknown_without(pair: FeedPair) -> tuple[Product | None, ...]:
    return (None,) if pair is MARINE else tuple(dict.fromkeys(row.product for row in ROWS if row.feed is pair))


def _next_due(issue: Issue) -> datetime:
    return issue.sent + (PRODUCTS[issue.product].every or timedelta(0))


def _unread(bookmark: Bookmark, picture: Picture, now: datetime) -> Iterator[tuple[Wanted, tuple[str, ...]]]:
    """Yields each listed bulletin that is unread and that no later one replaces, with the places it may be about."""
    for wanted in bookmark.wanted.values():
        stream, listed = wanted.entry.stream, wanted.entry.listed
        if row_of(stream).product is Product.TYPHOON and wanted.problem and now - listed >= _CYCLONE_OVER_AFTER:
            continue
        last = None
        if row_of(stream).product is Product.REGIONAL_WARNINGS:
            last = picture.newest_about(places_of(stream), f"{Product.REGIONAL_WARNINGS}//")
        elif row_of(stream).product is Product.HIGH_SEAS and not is_fullest_edition(stream):
            # The same issue in the newer edition says all that this one does.
            last, listed = picture.routine_high_seas, listed - _EDITIONS_LISTED_WITHIN
        elif row_of(stream).feed.urgent:
            last = _last_on_every_tsunami(picture, row_of(stream).product)
        others = _perhaps_stood_in_for(picture, listed) if wanted.problem and row_of(stream).stand_ins else ()
        if last is None or last.sent <= listed:
            yield wanted, (*places_of(stream), *others)
        elif others:
            yield wanted, others


def _perhaps_stood_in_for(picture: Picture, listed: datetime) -> tuple[str, ...]:
    """Returns the areas whose reissue was due by `listed` and has not come.

    One office may stand in for another, so an unreadable file from any office may have been that reissue.
    """
    regional = (one for one in picture.warnings if one.issue.product is Product.REGIONAL_WARNINGS)
    due = (one.issue for one in regional if listed - one.issue.sent >= _reissued_after(one.warning.hazard.kind))
    regions = {region for issue in due for region in issue.waters}
    return tuple(area for region in sorted(regions) if region in AREAS for area in expand(region))


def _reissued_after(kind: Kind) -> timedelta:
    """JMA reissues a regional warning about every six hours, and every three in a storm."""
    return timedelta(hours=2.5 if kind in Kind.STORM.and_worse else 5.5)


@lru_cache(maxsize=4)  # This is called for each unread file at each poll.
def _last_on_every_tsunami(picture: Picture, product: Product) -> Issue | None:
    """Returns the latest issue as of which we have heard of every tsunami event that is in force.

    A file's name does not say which event it is about. So an unread file can be ignored only if every such event has
    had a later bulletin.
    """
    newest = picture.newest(product)
    if newest is None:
        return None
    live = (event.newest.get(product, event.issue) for event in events_in(picture) if event.is_live and event.is_known)
    return min((newest, *live), key=lambda issue: issue.sent)


def _unreachable(bookmark: Bookmark, stale: timedelta, now: datetime) -> Iterator[Finding]:
    for pair in FEEDS:
        short, long = bookmark.feed(pair.short), bookmark.feed(pair.long)
        since = short.read_at or bookmark.began
        # JMA renews the long feed hourly, so it is not requested again until an hour after it was read.
        resting = long.rest_until is not None and now < long.rest_until
        if short.problem and now - since >= stale:
            about, detail = pair.short, text("engine.jma_unreachable", problem=short.problem)
        elif long.behind_since and now - long.behind_since >= stale and (long.problem or not resting):
            since, about, detail = long.behind_since, pair.long, text("engine.gap", problem=long.problem)
        else:
            continue
        for product in _unknown_without(pair):
            yield Unknown(since, UnknownCause.UNREACHABLE, product), about, detail


def _unreadable(bookmark: Bookmark, picture: Picture, stale: timedelta, now: datetime) -> Iterator[Finding]:
    for wanted, places in _unread(bookmark, picture, now):
        entry = wanted.entry
        if wanted.problem and now - wanted.since >= stale:
            unknown = Unknown(wanted.since, UnknownCause.UNREADABLE, row_of(entry.stream).product, places)
            yield unknown, entry.name, wanted.problem


def _summary_unread(bookmark: Bookmark, now: datetime) -> Iterator[Finding]:
    """Only the operator hears of this. The offices' own bulletins still reach the chats."""
    mark = bookmark.feed(REGULAR.short)
    if mark.behind_since and now - mark.behind_since >= GRACE:
        unknown = Unknown(mark.behind_since, UnknownCause.UNREADABLE, Product.COASTAL_SUMMARY)
        yield unknown, "VPWS50", text("feed.summary_not_read", cause=mark.problem)


def _newest_listed(bookmark: Bookmark) -> dict[Product, datetime]:
    """Returns when the feeds last listed a bulletin of each product."""
    entries = [one.entry for one in (*bookmark.wanted.values(), *bookmark.fetched.values())]
    return {row_of(one.stream).product: one.listed for one in sorted(entries, key=lambda one: one.listed)}


def _late_high_seas(bookmark: Bookmark, picture: Picture, stale: timedelta, now: datetime) -> Iterator[Finding]:
    last = picture.fullest_high_seas
    due = _next_due(last) if last else bookmark.began
    # Bulletins from DMDATA keep the picture new even if the feed has stopped, so the feed's own list is consulted too.
    listed = _newest_listed(bookmark)
    if last and Product.HIGH_SEAS in listed:
        due = min(due, _next_due(replace(last, sent=listed[Product.HIGH_SEAS])))
    if last is None and bookmark.feed(MARINE.long).read_at and now - due >= stale:
        unknown = Unknown(due, UnknownCause.UNREAD, Product.HIGH_SEAS)
        yield unknown, text("engine.high_seas"), text("engine.no_high_seas")
    elif last and now >= due + GRACE:
        # Only this bulletin comes in any weather, so the whole feed may have stopped. Every chat is told, unless a
        # later bulletin shows that the feed is alive.
        since = {one.issue.product for one in picture.slots.values() if one.issue.sent > due}
        since &= {product for product, time in listed.items() if time > due}
        alive = bool(since - {Product.TYPHOON, Product.STORM_PROBABILITIES})
        unknown = Unknown(due, UnknownCause.LATE, Product.HIGH_SEAS if alive else None)
        yield unknown, text("engine.high_seas"), text("engine.high_seas_late")


def _late(bookmark: Bookmark, picture: Picture, stale: timedelta, now: datetime) -> Iterator[Finding]:
    yield from _late_high_seas(bookmark, picture, stale, now)
    for one in picture.warnings:
        if one.issue.valid_until and now > one.issue.valid_until:
            unknown = Unknown(one.issue.valid_until, UnknownCause.OVERDUE, one.issue.product, one.waters)
            yield unknown, one.issue.office, text("engine.no_successor")
    for series, said in picture.cyclones.items():
        due = _next_due(said.issue)
        if not said.what.ending and now >= due + GRACE:
            unknown = Unknown(due, UnknownCause.OVERDUE, Product.TYPHOON, series=series)
            yield unknown, said.issue.event, text("engine.next_late")
