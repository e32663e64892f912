"""Which coastal series a port needs, and what they say of its towns."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cache

from bot.rules.coastal.summary import has_trusted_summary
from bot.rules.situation import Situation
from bot.sea.bulletin import Action, Bulletin, Issue, Product
from bot.sea.coastal import (
    CoastalClass,
    CoastalProduct,
    CoastalSummary,
    CoastalWarning,
    CoastalWarnings,
    SummarisedTown,
    entries_for,
    source,
)
from bot.sea.geography.areas import SeaArea
from bot.sea.geography.gazetteer import PORTS, TOWNS
from bot.sea.picture import Picture
from bot.subscriptions.subscription import Coastal

PRODUCTS_FOR = {
    Coastal.OFF: (),
    Coastal.WARNINGS: (CoastalProduct.SURGE, CoastalProduct.WIND, CoastalProduct.WAVES),
    Coastal.ADVISORIES: tuple(CoastalProduct),
}
# A summary may lack a bulletin that an office sent up to this long before it.
_SUMMARY_LAGS_BY = timedelta(minutes=10)


@dataclass(frozen=True)
class TownStatement:
    """What the newest bulletin of a series, or the summary in its place, says about one town."""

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

    A series has no entry if we have neither a bulletin of it nor the summary.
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
    for summary in picture.current(CoastalSummary):
        towns, is_trusted = {town.code: town for town in summary.what.towns}, has_trusted_summary(picture)
        # It counts as sent at the time up to which it surely has every bulletin. A 訂正 of it may be of any town.
        issue = replace(summary.issue, sent=summary.issue.issued - _SUMMARY_LAGS_BY, action=Action.ISSUE)
        for code in TOWNS:
            for product in CoastalProduct:
                said = _summarised(towns.get(code), product, issue)
                # An old summary is no evidence of calm. Its warnings are kept, so that they are shown as unknown.
                if (is_trusted or said.warnings) and _fills_in(said, found.get((code, product)), issue, picture):
                    found[code, product] = said
    return found


def _summarised(town: SummarisedTown | None, product: CoastalProduct, summary: Issue) -> TownStatement:
    """Returns what the summary says of a town. A warning is dated by the office's bulletin that it is taken from."""
    if town is None:
        return TownStatement(summary, None)
    if its := [one for one in town.warnings if one.product is product]:
        issued = max(one.issued for one in its)
        return TownStatement(replace(summary, sent=issued, issued=issued), tuple(one.warning for one in its))
    return TownStatement(summary, None if town.not_understood else ())


def _fills_in(said: TownStatement, own: TownStatement | None, summary: Issue, picture: Picture) -> bool:
    """Whether the summary's statement is used, and not that of the office's own bulletin.

    It is if we have no such bulletin, if the summary has a warning from a later one, or if ours is no longer trusted
    and is clearly older than the summary. So the summary never lifts what a trusted bulletin says.
    """
    if own is None or (said.warnings and said.issue.issued > max(own.issue.issued, own.issue.sent)):
        return True
    return own.issue in picture.unknown_issues and own.issue.sent < summary.sent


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
    if found := entries_for(code, content.towns):
        return TownStatement(bulletin.issue, tuple(warning for town in found for warning in town.warnings))
    levels = (warning.level for town in content.towns if town.code not in TOWNS for warning in town.warnings)
    return TownStatement(bulletin.issue, None, max(levels, key=lambda level: level.rank, default=None))
