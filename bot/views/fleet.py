"""What is true now for a ship and for an office's fleet. /fleet and `umiwatch fleet` read it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import TYPE_CHECKING

from bot.rules.changes import Change
from bot.rules.cyclones.news import CycloneNews, Sighting
from bot.rules.fleet.news import Crew
from bot.rules.fleet.ships import crew_of, scope_of
from bot.rules.scope import PLAN
from bot.rules.situation import Situation
from bot.sea.words import Phrase
from bot.subscriptions.subscription import Reporting, Ship
from bot.views.place import PlaceView, place_view
from bot.views.verdict import Verdict

if TYPE_CHECKING:
    from bot.ships.voyages import Sailing


@dataclass(frozen=True)
class ShipView:
    ship: Ship
    waters: PlaceView
    crew: Crew
    joined: bool = True  # False for a ship that was invited and has not used its invitation.

    @property
    def needs_action(self) -> bool:
        """Whether the office has something to do: the ship is not confirmed, not reached, not located or not joined."""
        is_located = bool(self.ship.watches) and not self.waters.unknown_positions
        return self.confirmed is False or bool(self.crew.unreachable) or not is_located

    @property
    def in_force(self) -> list[Change]:
        """Its warnings and cyclones, the gravest first. What is only on its route is not among them."""
        return _parts_of(self.waters.standing, ahead=False)

    @property
    def ahead(self) -> list[Change]:
        """The warnings and cyclones on its route that it is not known to have reached, the gravest first."""
        return _parts_of(self.waters.standing, ahead=True)

    @property
    def sailing(self) -> "Sailing | None":
        return next((watch.sailing for watch in self.ship.watches if watch.sailing), None)

    @property
    def berth(self) -> "Sailing | None":
        """Its last voyage, while it is taken to lie where that ended."""
        return next((watch.berth for watch in self.ship.watches if watch.berth), None)

    @property
    def is_complete(self) -> bool:
        """Whether nothing more can be in force for it. A ship that has given no position or area is unknown."""
        return bool(self.ship.watches) and self.waters.is_complete

    @property
    def verdict(self) -> Verdict:
        """Whether anything is in force for the ship.

        A ship that could be anywhere on its route is not clear while a warning stands on any of that route.
        """
        sailing = self.sailing
        is_placed = self.ship.position or (sailing and (sailing.trusted_timetable or sailing.position))
        is_complete = self.is_complete and bool(is_placed or not self.ahead)
        return Verdict.of(any_in_force=bool(self.in_force), is_complete=is_complete)

    @property
    def confirmed(self) -> bool | None:
        """Whether the crew has confirmed its newest alert, or None if it has nothing to confirm."""
        if self.crew.asked is None and not self.crew.to_be_asked:
            return None
        return self.crew.confirmed_at is not None


def fleet_view(ships: Iterable[Ship], crews: Mapping[str, Crew], situation: Situation, now: datetime) -> list[ShipView]:
    """Returns a view of each ship, those under the gravest warning first.

    Among equals, the unconfirmed lead, and then the unknown.
    """
    atlas = situation.atlas
    views = (
        ShipView(ship, place_view(scope_of(ship.watches, atlas), situation, now), crew_of(ship, crews, atlas))
        for ship in ships
    )
    return sorted(views, key=_most_pressing_first)


def invited_views(
    invited: Iterable[str], office: str, ships: Iterable[Ship], situation: Situation, now: datetime
) -> list[ShipView]:
    """The ships that hold an unused invitation to this office. Nothing is known of them, so they are never clear."""
    nowhere = place_view(scope_of((), situation.atlas), situation, now)
    names = sorted(set(invited) - {ship.name for ship in ships})
    return [ShipView(Ship("", Reporting(name, office), ()), nowhere, Crew(), joined=False) for name in names]


def _parts_of(standing: Iterable[Change], *, ahead: bool) -> list[Change]:
    """Returns what lies ahead of a ship, or else what is over it, the gravest first.

    A cyclone may be both over a ship and on its route, so it is divided by the places that it is seen from.
    """
    found = []
    for change in standing:
        if change.ahead and isinstance(change.news, CycloneNews):
            if sightings := tuple(one for one in change.news.sightings if _is_ahead(one) is ahead):
                found.append(replace(change, news=replace(change.news, sightings=sightings), ahead=ahead))
        elif change.ahead is ahead:
            found.append(change)
    return sorted(found, key=lambda change: -change.gravity)


def _is_ahead(sighting: Sighting) -> bool:
    """Whether a cyclone is seen from a ship's route or plan, unless the plan puts the ship in its winds now.

    A sighting does not keep the sort of its place, but only a route or a plan is named by a phrase.
    """
    place = sighting.place
    return isinstance(place, Phrase) and not (sighting.zone and place.key.startswith(f"voyage_place.{PLAN}"))


def _most_pressing_first(view: ShipView) -> tuple[int, bool, int, bool]:
    here, ahead = (-max((one.gravity for one in each), default=0) for each in (view.in_force, view.ahead))
    return here, view.confirmed is not False, ahead, view.is_complete
