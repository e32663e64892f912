"""Says why a position cannot be relied on. A ship with such a position is unknown, never clear."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from bot.rules.changes import PositionFault, UnknownPosition
from bot.rules.situation import Situation
from bot.sea.geography.atlas import BEYOND_JMA, INLAND, Atlas
from bot.sea.geography.coast import is_inland
from bot.sea.geography.position import Position
from bot.ships.positions import ReportedPosition, Source
from bot.subscriptions.settings.table import POSITION_WITHIN
from bot.subscriptions.subscription import Watch

# A ship in range is heard within minutes, so nobody is told sooner than this that a new MMSI has not been heard. It is
# well short of the usual `position_within`, since the MMSI may be mistyped, and the ship may be getting no alerts.
_FIRST_FIX_WITHIN = timedelta(hours=1)


def fault_of(watch: Watch, now: datetime) -> PositionFault | None:
    if watch.position_refused:
        return PositionFault.REFUSED
    if _is_unheard(watch):
        return PositionFault.UNHEARD
    if is_overdue(watch, now):
        return PositionFault.OLD
    return fault_at(watch.position, watch.position_source) if watch.position else None


def fault_at(position: Position, source: Source | None = None) -> PositionFault | None:
    """Returns what is wrong with a position itself, whatever its age.

    A position on land is a fault only if a person gave it, and may have mistyped it. A ship that AIS puts on land is up
    a river or in a dock.
    """
    if not position.in_jma_waters:
        return PositionFault.OUTSIDE
    return PositionFault.INLAND if source is not Source.AIS and is_inland(position) else None


def _is_unheard(watch: Watch) -> bool:
    """Whether a ship has an MMSI, and no position has ever been reported for it.

    An MMSI shows that the ship moves, so what the file says of its waters is trusted only if `position_within` is off.
    """
    if not watch.mmsi or watch.position_at:
        return False
    return bool(watch.settings[POSITION_WITHIN]) or not watch.has_waters


def position_due(watch: Watch) -> datetime | None:
    """The time by which a new position must come. It is None if none is needed, as for one written in the file."""
    if watch.position_at and (within := watch.settings[POSITION_WITHIN]):
        return watch.position_at + within
    if watch.awaited_since and _is_unheard(watch):
        return watch.awaited_since + min(_FIRST_FIX_WITHIN, watch.settings[POSITION_WITHIN] or _FIRST_FIX_WITHIN)
    return None


def is_overdue(watch: Watch, now: datetime) -> bool:
    due = position_due(watch)
    return due is not None and due <= now


def may_yet_be_heard(watch: Watch, situation: Situation, now: datetime) -> bool:
    """Whether a ship is unknown only because AIS has not had time to hear it. Lists show that, but nobody is told."""
    if not watch.mmsi:
        return False
    if is_overdue(watch, now):
        return situation.ais_is_starting
    return fault_of(watch, now) is PositionFault.UNHEARD


def unknown_position(watch: Watch, fault: PositionFault, now: datetime) -> UnknownPosition:
    return UnknownPosition(watch.label, fault, now - watch.position_at if watch.position_at else None)


def unknown_positions(watches: Iterable[Watch], now: datetime) -> tuple[UnknownPosition, ...]:
    """Returns one entry for each ship whose position is unknown, however many watches that ship has."""
    found = {watch.label: unknown_position(watch, fault, now) for watch in watches if (fault := fault_of(watch, now))}
    return tuple(found.values())


def is_by_an_edge(lingering: frozenset[str]) -> bool:
    """Whether a ship that was outside JMA's waters, or on land, has yet to come clearly back."""
    return not lingering.isdisjoint((BEYOND_JMA, INLAND))


def waters_of(report: ReportedPosition, atlas: Atlas) -> frozenset[str]:
    """The waters that a ship is in, or has not clearly left."""
    return atlas.waters_at(report.position) | report.lingering if report.position else frozenset()


def next_report(before: ReportedPosition, to: Position, at: datetime, source: Source, atlas: Atlas) -> ReportedPosition:
    """The record of a ship's new position, with those of its last waters that it is still close to."""
    had = waters_of(before, atlas)
    if Source.AIS in (source, before.source):
        had -= {INLAND}
    return ReportedPosition(to, at, source, atlas.still_near(had, to))
