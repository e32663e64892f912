"""気象警報・注意報(集約通報), VPWS50: the state of every town in Japan, which JMA sums up every ten minutes.

A town's Item has the Kind elements of all the offices' products together, each with the issue time of its bulletin.
"""

import re
from contextlib import suppress

from lxml import etree

from bot.errors import BulletinError
from bot.jma.parsers.coastal import NOT_IN_FORCE, OF_THE_LAND, town_items, warning_in
from bot.jma.parsers.grammar.deadlines import Calendar
from bot.jma.parsers.grammar.document import Node, instant, text_at
from bot.sea.coastal import (
    CoastalProduct,
    CoastalSummary,
    Phenomenon,
    SummarisedTown,
    SummarisedWarning,
    entries_for,
    is_recoded,
    same_town,
)
from bot.sea.geography.gazetteer import TOWNS
from bot.sea.words import verbatim

_IN_FORCE = re.compile("発表|継続|.*警報から.*(警報|注意報)")  # The last is a lowering, such as 警報から注意報.
# Besides the land's advisories, these are left out: heavy rain, landslides, floods and heavy snow.
_LEFT_OUT = (*OF_THE_LAND, "10", "03", "43", "33", "29", "09", "49", "39", "18", "04", "12", "06", "36")
_PRODUCT_OF = {
    Phenomenon.SURGE: CoastalProduct.SURGE,
    Phenomenon.WIND: CoastalProduct.WIND,
    Phenomenon.WAVES: CoastalProduct.WAVES,
    Phenomenon.FOG: CoastalProduct.OTHER,
    Phenomenon.ICING: CoastalProduct.OTHER,
}
# The summary does not say which product a class came in. For a class that we do not know, its name may show that.
_PRODUCT_BY_WORD = {
    "高潮": CoastalProduct.SURGE,
    "風": CoastalProduct.WIND,
    "波浪": CoastalProduct.WAVES,
    "その他": CoastalProduct.OTHER,
}


def shrink(item: Node) -> None:
    """Empties an Item unless it is about a port's town, and in such a town drops the larger parts that are not read."""
    code, name = text_at(item, "{*}Area/{*}Code"), text_at(item, "{*}Area/{*}Name")
    alike = (town for town in TOWNS if town[:2] == code[:2] and len(town) == len(code))
    if not any(same_town(town, code) or is_recoded(town, code, name) for town in alike):
        item.clear()
    for kind in item.findall("{*}Kind"):
        if text_at(kind, "{*}Code") in _LEFT_OUT:
            for figures in kind.findall("{*}Property"):
                kind.remove(figures)
    etree.strip_elements(item, "{*}SignificancyPart", "{*}LastKind")
    for node in item.iter():
        node.tail = None  # Each line break would take as much memory as an element.


def read(report: Node, _: Calendar) -> CoastalSummary:
    """Reads the ports' towns, under the codes of our own table. A town that the summary lacks is left out."""
    listed = [_town(item) for item in town_items(report) if len(item)]
    towns = []
    for code, town in TOWNS.items():
        if parts := entries_for(code, listed):
            warnings = tuple(warning for part in parts for warning in part.warnings)
            not_understood = tuple(words for part in parts for words in part.not_understood)
            towns.append(SummarisedTown(code, town.name.ja, warnings, not_understood))
    return CoastalSummary(tuple(towns))


def _town(item: Node) -> SummarisedTown:
    kinds, name = item.findall("Kind"), text_at(item, "Area/Name")
    warnings, not_understood = [], [] if kinds else [verbatim(name)]
    for kind in kinds:
        if text_at(kind, "Code") in _LEFT_OUT or text_at(kind, "Status") in NOT_IN_FORCE:
            continue
        if warning := _warning(kind):
            warnings.append(warning)
        else:
            not_understood.append(verbatim(f"{text_at(kind, 'Name')} ({text_at(kind, 'Status')})"))
    return SummarisedTown(text_at(item, "Area/Code"), name, tuple(warnings), tuple(not_understood))


def _warning(kind: Node) -> SummarisedWarning | None:
    """Returns None if the status, the product or the issue time is not understood."""
    with suppress(BulletinError):
        warning, name = warning_in(kind), text_at(kind, "Name")
        by_name = next((product for word, product in _PRODUCT_BY_WORD.items() if word in name), None)
        product = _PRODUCT_OF.get(warning.phenomenon, by_name)
        if product and _IN_FORCE.fullmatch(text_at(kind, "Status")):
            return SummarisedWarning(product, instant(kind, "DateTime"), warning)
    return None
