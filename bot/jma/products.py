"""The products that the bot reads, with a row for each. Those that DMDATA can push are also in `push/plans.py`."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from functools import lru_cache

from bot.jma import streams
from bot.jma.parsers import (
    coastal,
    coastal_summary,
    high_seas,
    probabilities,
    regional_forecast,
    regional_warnings,
    tsunami,
    typhoon,
    volcano,
)
from bot.jma.parsers.grammar.deadlines import Calendar
from bot.jma.parsers.grammar.document import Node
from bot.jma.parsers.grammar.offices import areas_of_office, regions_meant, regions_named
from bot.jma.streams import EXTRA, MARINE, QUAKES, REGULAR, FeedPair, Settled
from bot.sea.bulletin import Product
from bot.sea.coastal import CoastalProduct, source
from bot.sea.content import Content
from bot.sea.probabilities import SOURCE

LARGEST_BULLETIN = 2 * 2**20


@dataclass(frozen=True)
class Row:
    """Everything that the poller and the reader need to know about one product."""

    product: Product
    codes: tuple[str, ...]  # how its files' codes start, the fullest edition first
    title: str  # how its Control/Title starts
    feed: FeedPair
    read: Callable[[Node, Calendar], Content]
    # Reads the waters that a bulletin is about. They and its event make up the name of its series.
    waters: Callable[[Node], tuple[str, ...]] = lambda report: ()
    places: Callable[[str], tuple[str, ...]] = lambda office: ()  # what a file may be about, by its office's code
    # Says when the files read so far make a stream's older files unnecessary. See `streams`.
    settled: Settled = streams.by_its_newest
    stand_ins: bool = False  # a stream's older files may hold a bulletin that was sent for another office
    every: timedelta | None = None  # the longest that JMA leaves between two issues of a live series
    kept: timedelta | None = None  # how long a series stays in the picture after its last bulletin; None: for good
    event: str = ""  # if set, it is used in place of Head/EventID
    on_demand: bool = False  # a file is downloaded only while some chat needs one of its places
    holds_warnings: bool = True  # without this, a file that is missing or unreadable leaves nothing unknown for a chat
    # For a product with large files: it is called on each Item as soon as that is parsed, to free most of its memory.
    shrink: Callable[[Node], None] | None = None
    largest: int = LARGEST_BULLETIN  # in bytes


def _tsunami(product: Product, code: str, title: str) -> Row:
    return Row(product, (code,), title, QUAKES, tsunami.read, settled=streams.never, kept=timedelta(days=14))


def _coastal(product: CoastalProduct, code: str, title: str) -> Row:
    return Row(
        Product.COASTAL,
        (code,),
        f"気象警報・注意報(R06)({title})",
        EXTRA,
        coastal.read,
        waters=coastal.its_area,
        places=lambda office: (source(office, product),),
        kept=timedelta(days=14),
        event=product,
        on_demand=True,
    )


ROWS = (
    Row(
        Product.REGIONAL_WARNINGS,
        ("VPCU51", "VPCU5"),
        "地方海上警報",
        MARINE,
        regional_warnings.read,
        waters=regions_meant,
        places=areas_of_office,
        settled=streams.by_its_own_region,
        stand_ins=True,
    ),
    Row(
        Product.REGIONAL_FORECAST,
        ("VPCY51", "VPCY5"),
        "地方海上予報",
        MARINE,
        regional_forecast.read,
        waters=regions_meant,
        places=areas_of_office,
        settled=streams.by_its_own_region,
    ),
    Row(Product.HIGH_SEAS_EXTRA, ("VPZU53", "VPZU51"), "全般海上警報(臨時)", MARINE, high_seas.read),
    Row(Product.HIGH_SEAS, ("VPZU54", "VPZU5"), "全般海上警報(定時)", MARINE, high_seas.read, every=timedelta(hours=6)),
    Row(
        Product.TYPHOON,
        ("VPTW6", "VPTW5", "VPTW4"),
        "台風解析・予報情報",
        EXTRA,
        typhoon.read,
        settled=streams.by_a_cyclones_forecast,
        every=timedelta(hours=6),  # usually 3 hours or 1
        kept=timedelta(days=7),
    ),
    Row(
        Product.STORM_PROBABILITIES,
        ("VPTA5",),
        "台風の暴風域に入る確率",
        EXTRA,
        probabilities.read,
        places=lambda office: (SOURCE,),
        kept=timedelta(days=1),
        on_demand=True,
        holds_warnings=False,
        shrink=probabilities.shrink,
    ),
    Row(
        Product.VOLCANO,
        ("VFSV",),
        "火山現象に関する海上警報",
        MARINE,
        volcano.read,
        waters=regions_named,  # one volcano can have a bulletin in each region, and neither replaces the other
        places=areas_of_office,
        settled=streams.never,
    ),
    _tsunami(Product.TSUNAMI, "VTSE41", "津波警報・注意報・予報"),
    _tsunami(Product.TSUNAMI_INFORMATION, "VTSE51", "津波情報"),
    _tsunami(Product.TSUNAMI_OFFSHORE, "VTSE52", "沖合の津波観測に関する情報"),
    _coastal(CoastalProduct.SURGE, "VPWW57", "高潮"),
    _coastal(CoastalProduct.WIND, "VPWW58", "暴風"),
    _coastal(CoastalProduct.WAVES, "VPWW59", "波浪"),
    _coastal(CoastalProduct.OTHER, "VPWW61", "その他注意報"),
    Row(
        Product.COASTAL_SUMMARY,
        ("VPWS50",),
        "気象警報・注意報(R06)(集約通報)",
        REGULAR,
        coastal_summary.read,
        kept=timedelta(days=14),
        on_demand=True,  # It has no places, so no walk downloads it. `feed/summary.py` does.
        holds_warnings=False,  # It only repeats the offices' own.
        shrink=coastal_summary.shrink,
        largest=16 * 2**20,  # It is 1 MB on a calm day, and JMA's sample is over 4 MB.
    ),
)
PRODUCTS = {row.product: row for row in ROWS}
FEEDS = tuple(dict.fromkeys(row.feed for row in ROWS if row.feed is not REGULAR))


@lru_cache(maxsize=1024)
def row_of(stream: str) -> Row:
    """Returns the first row that has a code with which the stream's name starts.

    So in ROWS, a row with exact codes (VPZU53) must come before the row that takes the rest of their family (VPZU5).
    """
    return next(row for row in ROWS if stream.startswith(row.codes))


def places_of(stream: str) -> tuple[str, ...]:
    return row_of(stream).places(streams.office_of(stream))


def codes_in(feed: FeedPair) -> str:
    """Returns the product codes that we look for in a feed.

    They are stored, so that when a release adds a product, the feed is read again even if it has not changed.
    """
    return " ".join(row.codes[0] for row in ROWS if row.feed is feed)


def is_fullest_edition(stream: str) -> bool:
    return stream.startswith(row_of(stream).codes[0])
