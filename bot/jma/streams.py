"""What a bulletin's file name says of it, and when the older files of its stream need no download."""

from collections.abc import Collection, Sequence

from bot.sea.areas import REGIONAL_AREAS, expand
from bot.sea.bulletin import Bulletin, Product
from bot.sea.systems import Cyclone

_PRODUCTS = {
    "VPCU": Product.REGIONAL_WARNINGS,
    "VPCY": Product.REGIONAL_FORECAST,
    "VPZU51": Product.HIGH_SEAS_EXTRA,
    "VPZU53": Product.HIGH_SEAS_EXTRA,
    "VPZU": Product.HIGH_SEAS,
    "VPTW": Product.TYPHOON,
    "VFSV": Product.VOLCANO,
}
_REGION_OF_OFFICE = {
    "016000": "1000",
    "017000": "1100",
    "040000": "2000",
    "130000": "3000",
    "150000": "3100",
    "230000": "3200",
    "280000": "4000",
    "260020": "4100",
    "400000": "5000",
    "420000": "5100",
    "460100": "5200",
    "471000": "6000",
}


def product_of(stream: str) -> Product:
    return next(product for code, product in _PRODUCTS.items() if stream.startswith(code))


def areas_of(stream: str) -> tuple[str, ...]:
    """The regional areas that a stream may speak of."""
    region = _REGION_OF_OFFICE.get(stream.partition("_")[2])
    return expand(region) if region else REGIONAL_AREAS


def settled(read: Sequence[Bulletin], live_cyclones: Collection[str]) -> bool:
    """Whether these, a stream's newest live bulletins with the newest first, leave nothing older worth having."""
    newest, oldest = read[0], read[-1]
    if newest.issue.product is Product.VOLCANO:
        return False  # one stream carries many volcanoes
    if newest.issue.product is not Product.TYPHOON:
        return oldest.content is not None
    if oldest.issue.event != newest.issue.event:
        return True  # the last word on the slot's previous cyclone
    if live_cyclones and newest.issue.event not in live_cyclones:
        return False  # the slot may have been reused since we last looked
    cyclones = (bulletin.content for bulletin in read)
    return any(not isinstance(one, Cyclone) or one.forecast or one.ending for one in cyclones)
