"""The section for each kind of news. A new kind adds one here."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from bot.messages.fleet import listing, ship_limits, ways
from bot.messages.fleet import sections as fleet
from bot.messages.fleet.cyclones import fleet_cyclone_section
from bot.messages.message import Section
from bot.messages.phrasebook import Phrasebook
from bot.messages.sections import (
    coastal,
    cyclones,
    faults,
    limits,
    nearby,
    notices,
    positions,
    probabilities,
    tsunami,
    warnings,
)
from bot.rules.changes import BriefingDue, Change, LimitNews, PositionRequest, Reason, Unknown, VoyageNews, WarningNews
from bot.rules.coastal.news import CoastalNews
from bot.rules.coastal.unlisted import UnlistedTowns
from bot.rules.cyclones.news import CycloneNews
from bot.rules.faults import Fault
from bot.rules.fleet.cyclones import FleetCycloneNews
from bot.rules.fleet.news import ConfirmationNews, CrewNews, FleetNews, OfficeNews
from bot.rules.fleet.positions import PositionNews
from bot.rules.fleet.ship_limits import ShipLimitNews
from bot.rules.fleet.ways import WaysNews
from bot.rules.nearby import NearbyNews
from bot.rules.probabilities.rule import ProbabilityNews
from bot.rules.recap import LostRecord
from bot.rules.troubles import Trouble
from bot.rules.tsunami.news import TsunamiNews


def _voyage_section(book: Phrasebook, news: VoyageNews, changes: Sequence[Change]) -> Section:
    from bot.messages import voyages

    return voyages.event_section(book, news, changes)


_SECTIONS: dict[type, Callable[[Phrasebook, Any, Sequence[Change]], Section]] = {
    WarningNews: warnings.warning_section,
    LimitNews: limits.limit_section,
    ShipLimitNews: ship_limits.ship_limit_section,
    Fault: faults.fault_section,
    TsunamiNews: tsunami.tsunami_section,
    CoastalNews: coastal.coastal_section,
    UnlistedTowns: coastal.unlisted_section,
    CycloneNews: cyclones.cyclone_section,
    FleetCycloneNews: fleet_cyclone_section,
    ProbabilityNews: probabilities.probability_section,
    NearbyNews: nearby.nearby_section,
    OfficeNews: fleet.office_section,
    ConfirmationNews: fleet.confirmation_section,
    FleetNews: listing.fleet_section,
    CrewNews: fleet.crew_section,
    WaysNews: ways.ways_section,
    PositionNews: fleet.position_section,
    Unknown: notices.unknown_section,
    BriefingDue: lambda _book, _news, changes: Section("", (), tuple(changes)),  # `alerts` fills it in from the view.
    PositionRequest: positions.request_section,
    LostRecord: notices.lost_record_section,
    VoyageNews: _voyage_section,
    Trouble: notices.trouble_section,
}


def section_for(book: Phrasebook, alike: Sequence[Change], *, as_news: bool) -> Section:
    """Writes the section for changes with the same news. Without `as_news`, it says only that they are in force."""
    if not as_news:
        alike = [replace(change, reason=Reason.STANDING) for change in alike]
    news = alike[0].news
    if alike[0].is_left_by_a_voyage and not isinstance(news, CycloneNews):
        from bot.messages import voyages

        return voyages.passed_section(book, alike)
    return with_its_route(book, _SECTIONS[type(news)](book, news, alike), alike)


def with_its_route(book: Phrasebook, section: Section, alike: Sequence[Change]) -> Section:
    """Rewords a section that is about a voyage, to say where on the route it applies. Any other is left as it is."""
    if not any(change.ahead or change.entered or change.plans for change in alike):
        return section
    from bot.messages import voyages

    return voyages.on_a_route(book, section, alike)
