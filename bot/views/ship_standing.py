"""Sums up how a ship stands in one word, by which the board sorts, colours and counts an office's ships."""

from bot.rules.changes import Change
from bot.rules.cyclones.news import CycloneNews
from bot.sea.ladder import Ladder
from bot.views.fleet import ShipView


class Standing(Ladder):
    """How a ship stands, the most pressing first. A ship has the first of these that is true of it."""

    UNCONFIRMED = "unconfirmed"
    UNREACHABLE = "unreachable"
    POSITION_UNKNOWN = "position_unknown"
    WARNED = "warned"  # It is under a warning, or in a cyclone's gale or storm area.
    UNKNOWN = "unknown"
    THREATENED = "threatened"  # Nothing is in force where it is, but a cyclone is near or a warning lies ahead.
    CLEAR = "clear"

    @property
    def needs_action(self) -> bool:
        return self in (Standing.UNCONFIRMED, Standing.UNREACHABLE, Standing.POSITION_UNKNOWN)


def standing_of(view: ShipView) -> Standing:
    if view.crew.unreachable:  # It cannot confirm what it has not had, so this says more than "not confirmed".
        return Standing.UNREACHABLE
    if view.confirmed is False:
        return Standing.UNCONFIRMED
    if view.needs_action:
        return Standing.POSITION_UNKNOWN
    if any(map(is_felt, view.in_force)):
        return Standing.WARNED
    if not view.is_complete:
        return Standing.UNKNOWN
    return Standing.THREATENED if view.in_force or view.ahead else Standing.CLEAR


def all_true_of(view: ShipView) -> set[Standing]:
    """The standings that a ship is counted under. One that has not confirmed is usually under a warning too."""
    found = {
        Standing.UNCONFIRMED: view.confirmed is False,
        Standing.UNREACHABLE: bool(view.crew.unreachable),
        Standing.POSITION_UNKNOWN: not view.ship.watches or bool(view.waters.unknown_positions),
        Standing.WARNED: any(map(is_felt, view.in_force)),
    }
    return {standing_of(view), *(standing for standing, is_true in found.items() if is_true)}


def is_felt(change: Change) -> bool:
    """Whether it is in force where the ship is now, unlike a cyclone that is only near or forecast to come."""
    return not isinstance(change.news, CycloneNews) or any(one.zone for one in change.news.sightings)
