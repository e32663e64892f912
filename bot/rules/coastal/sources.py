"""Which coastal series a port needs, and what they say of its towns."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from bot.rules.situation import Situation
from bot.sea.bulletin import Bulletin, Issue, Product
from bot.sea.coastal import CoastalClass, CoastalProduct, CoastalWarning, CoastalWarnings, source
from bot.sea.geography.areas import SeaArea
from bot.sea.geography.gazetteer import PORTS, TOWNS
from bot.sea.picture import Picture
from bot.subscriptions.subscription import Coastal

PRODUCTS_FOR = {
    Coastal.OFF: (),
    Coastal.WARNINGS: (CoastalProduct.SURGE, CoastalProduct.WIND, CoastalProduct.WAVES),
    Coastal.ADVISORIES: tuple(CoastalProduct),
}


@dataclass(frozen=True)
class TownStatement:
    """What the newest bulletin of a series says about one town."""

    issue: Issue
    warnings: tuple[CoastalWarning, ...] | None  # None: the bulletin lacks the town, so it is unknown
    # If the bulletin lacks the town, this is the gravest class among those of its towns that are not in our table.
    elsewhere: CoastalClass | None = None


def wants(setting: Coastal, level: CoastalClass) -> bool:
    return setting is Coastal.ADVISORIES or (setting is Coastal.WARNINGS and level is not CoastalClass.ADVISORY)


def port_as_place(port: str) -> SeaArea:
    return SeaArea(port, PORTS[port].name)


@cache
def sources_for(port: str, setting: Coastal) -> frozenset[str]:
    offices = {TOWNS[town].office for town in PORTS[port].towns}
    return frozenset(source(office, product) for office in offices for product in PRODUCTS_FOR[setting])


def town_statements(situation: Situation) -> Mapping[tuple[str, CoastalProduct], TownStatement]:
    """Returns the newest statement for each town and product.

    A series with no bulletin in the week that the feed holds has nothing in force, and has no entry here.
    """
    return situation.once("town statements", lambda: _statements_in(situation.picture))


def _statements_in(picture: Picture) -> Mapping[tuple[str, CoastalProduct], TownStatement]:
    bulletins = picture.newest_of_each(Product.COASTAL)
    found = {}
    for bulletin in bulletins:  # oldest first
        offices = bulletin.issue.waters or _offices_withdrawn(bulletin, bulletins)
        for code, town in TOWNS.items():
            if town.office in offices:
                said = _statement_on(code, bulletin) if len(offices) == 1 else TownStatement(bulletin.issue, None)
                found[code, CoastalProduct(bulletin.issue.event)] = said
    return found


def _offices_withdrawn(withdrawal: Bulletin, bulletins: list[Bulletin]) -> tuple[str, ...]:
    """Returns the areas that a 取消 may be about if it names none: those of its office's earlier bulletins.

    If there are several, we cannot tell which is meant, and the caller treats them all as unknown.
    """
    issue = withdrawal.issue
    earlier = (one.issue for one in bulletins if one.issue.sent < issue.sent)
    alike = (one for one in earlier if (one.office, one.event) == (issue.office, issue.event))
    return tuple(area for one in alike for area in one.waters)


def _statement_on(code: str, bulletin: Bulletin) -> TownStatement:
    content = bulletin.content
    if not isinstance(content, CoastalWarnings):
        return TownStatement(bulletin.issue, ())
    if found := content.entries_for(code):
        return TownStatement(bulletin.issue, tuple(warning for town in found for warning in town.warnings))
    levels = (warning.level for town in content.towns if town.code not in TOWNS for warning in town.warnings)
    return TownStatement(bulletin.issue, None, max(levels, key=lambda level: level.rank, default=None))
