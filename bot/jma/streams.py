"""How JMA's feeds carry bulletins.

A stream is all the files whose names end in one product code and office, such as VPCU51_016000. Nothing else tells
series apart before a download.

The poller reads a stream from its newest file backwards. Each `Settled` function here is given the bulletins read so
far, newest first and without drills, and says whether the older files can be skipped.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from datetime import timedelta

from bot.jma.parsers.grammar.offices import REGION_OF_OFFICE
from bot.sea.bulletin import Bulletin
from bot.sea.systems import Cyclone

LONG_FEEDS_HOLD = timedelta(days=2)  # at the very least
LONG_FEEDS_USUALLY_HOLD = timedelta(days=7)


@dataclass(frozen=True)
class FeedPair:
    """One of JMA's feeds in its two forms: a short one that lists the last minutes, and a long one that lists days."""

    short: str
    long: str
    hourly: bool  # whether the long feed is read every hour, and not only after a gap
    rest: timedelta  # the least time between two downloads of the long feed
    never_empty: bool = False
    urgent: bool = False  # each of its bulletins is handed on as it arrives, and waits for no other download


MARINE = FeedPair("other.xml", "other_l.xml", hourly=True, rest=timedelta(0), never_empty=True)
EXTRA = FeedPair("extra.xml", "extra_l.xml", hourly=False, rest=timedelta(hours=1))  # 4 MB, and renewed hourly
QUAKES = FeedPair("eqvol.xml", "eqvol_l.xml", hourly=True, rest=timedelta(minutes=10), urgent=True)
# This one is not polled. Its short form is read only to find the summary of coastal warnings.
REGULAR = FeedPair("regular.xml", "regular_l.xml", hourly=False, rest=timedelta(0))

# The arguments are the stream, the bulletins read so far, and the event ids of the cyclones that are live.
Settled = Callable[[str, Sequence[Bulletin], Collection[str]], bool]


def office_of(stream: str) -> str:
    return stream.partition("_")[2]


def by_its_newest(stream: str, read: Sequence[Bulletin], live: Collection[str]) -> bool:
    """Settled by the newest bulletin that has content, which a cancellation or a notice of a delay has not."""
    return read[-1].content is not None


def by_its_own_region(stream: str, read: Sequence[Bulletin], live: Collection[str]) -> bool:
    """Settled by a bulletin about the office's own region.

    An office that stands in for another may send that office's bulletin under its own code, and such a bulletin
    replaces nothing of its own.
    """
    region = REGION_OF_OFFICE.get(office_of(stream))
    return read[-1].content is not None and (region is None or region in read[-1].issue.waters)


def never(stream: str, read: Sequence[Bulletin], live: Collection[str]) -> bool:
    """Never settled, because the stream carries many series at once."""
    return False


def by_a_cyclones_forecast(stream: str, read: Sequence[Bulletin], live: Collection[str]) -> bool:
    """Settled once we have the cyclone's last forecast or its ending, since its hourly bulletins have no forecast.

    JMA reuses a stream for later cyclones. If the newest is not one that we follow, we go back until we meet one that
    we do follow, so as not to miss its ending.
    """
    newest, oldest = read[0].issue, read[-1].issue
    if live and newest.event not in live:
        return oldest.event in live
    if oldest.event != newest.event:
        return True  # this is the last bulletin of the stream's previous cyclone
    cyclones = (bulletin.content for bulletin in read)
    return any(not isinstance(one, Cyclone) or one.forecast or one.ending for one in cyclones)
