"""What the board shows of one office: its ships and ports, the waters round them, and what is unknown."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property

from bot.rules.changes import Change, Unknown, UnknownCause
from bot.rules.fleet.news import Crew
from bot.rules.fleet.ships import scope_of
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import Topic
from bot.sea.bulletin import Issued, Product
from bot.sea.geography.areas import REGIONAL_AREAS
from bot.sea.geography.gazetteer import COASTS
from bot.sea.high_seas import HighSeasWarning
from bot.sea.systems import Cyclone
from bot.slicing import pausable, pause_point
from bot.subscriptions.settings.table import COASTAL, TYPHOONS
from bot.subscriptions.settings.values import DEFAULTS
from bot.subscriptions.subscription import Coastal, Interests, Language, Ship, Watch
from bot.views.fleet import ShipView, fleet_view, invited_views
from bot.views.place import PlaceView, place_view, said_as
from bot.views.ship_standing import is_felt, standing_of

# The passing of time alone can change a view, as when a position grows old. So a view is reused only for this long.
_HOLDS_FOR = timedelta(seconds=30)
_WARNINGS_ALONE = DEFAULTS.with_value(TYPHOONS, 0)
_EVERYWHERE = (Product.HIGH_SEAS, Product.TYPHOON, Product.TSUNAMI)  # Any ship may sail into what these hide.


@dataclass(frozen=True)
class Office:
    """What a view of an office is made from."""

    name: str
    operator: str
    language: Language
    timezone: str
    watches: tuple[Watch, ...]  # its own, without its ships'
    ships: tuple[Ship, ...]
    invited: tuple[str, ...]  # the names of ships that have yet to use their invitations
    crews: Mapping[str, Crew]
    situation: Situation

    @property
    def all_watches(self) -> tuple[Watch, ...]:
        return (*self.watches, *(watch for ship in self.ships for watch in ship.watches))


@dataclass(frozen=True)
class Waters:
    """JMA's waters, and the office's own places in them. It stays the same while only the ships change."""

    made_at: datetime
    areas: Mapping[str, PlaceView]  # every regional area, by its code
    coasts: PlaceView  # every tsunami coast
    ports: Mapping[str, PlaceView]  # those of the office and of its ships, by their ids
    own: PlaceView  # all that the office itself watches
    high_seas: tuple[Issued[HighSeasWarning], ...]
    cyclones: Mapping[str, Issued[Cyclone]]  # by series
    issued: Mapping[Product, datetime]  # JMA's newest issue of each product, as a reader knows the products
    unknowns: tuple[Unknown, ...]  # What is unknown at sea, whatever the place.

    def warnings_in(self, code: str) -> list[Change]:
        """An area's regional warnings, the gravest first."""
        regional = (one for one in self.areas[code].warnings if one.subject.topic is Topic.WARNING)
        return sorted(regional, key=lambda one: -one.gravity)

    @property
    def is_open_sea_known(self) -> bool:
        return not any(products_hidden_by(one) & {Product.HIGH_SEAS, Product.TYPHOON} for one in self.unknowns)


def products_hidden_by(unknown: Unknown) -> set[Product]:
    """Returns the products, as a reader knows them, that this unknown may hide a warning of."""
    if unknown.product is None:  # It is the marine feed as a whole.
        return {Product.REGIONAL_WARNINGS, Product.HIGH_SEAS, Product.VOLCANO}
    return set(said_as([unknown.product]))


@dataclass(frozen=True)
class OfficeView:
    office: Office
    waters: Waters
    ships: tuple[ShipView, ...]  # the most pressing first

    @cached_property
    def unknown_products(self) -> Mapping[Product, UnknownCause]:
        """The products that are unknown for the office's ships or places, or everywhere.

        One distant area's overdue bulletin is not among them. That area alone is unknown, in `waters.areas`.
        Nor is a port that has had no coastal bulletin yet, which can last for days and is said beside that port.
        """
        found: dict[Product, UnknownCause] = {}
        for unknown in self.waters.unknowns:
            hidden = products_hidden_by(unknown)
            found |= {product: unknown.cause for product in hidden if unknown.product is None or product in _EVERYWHERE}
        for view in (self.waters.own, self.waters.coasts, *(one.waters for one in self.ships)):
            found |= {one: cause for one, cause in view.unknown_products.items() if cause is not UnknownCause.UNHEARD}
        return {product: found[product] for product in said_as(found)}

    def unknown_since(self, product: Product) -> datetime | None:
        cause = self.unknown_products[product]
        its = (one for one in self.waters.unknowns if one.cause is cause and product in products_hidden_by(one))
        return min((one.since for one in its), default=None)

    @cached_property
    def ships_in(self) -> Mapping[tuple[Topic, str], int]:
        """How many ships are under some warning of a topic at a place, such as a tsunami on one coast."""
        counts: Counter[tuple[Topic, str]] = Counter()
        for view in self.ships:
            counts.update({(one.subject.topic, one.subject.place) for one in view.waters.warnings if not one.ahead})
        return counts


def office_view(office: Office, now: datetime, earlier: OfficeView | None = None) -> OfficeView:
    """Reuses what still holds of an `earlier` view, and returns that same object if all of it does."""
    situation = office.situation
    if earlier and earlier.office.situation is situation and abs(now - earlier.waters.made_at) < _HOLDS_FOR:
        if earlier.office == office:
            return earlier
        known = {view.ship.name: view for view in earlier.ships}
        crews = earlier.office.crews
        waters = earlier.waters if _places_of(earlier.office) == _places_of(office) else None
    else:
        known, crews, waters = {}, {}, None
    waters = waters or _waters(office, now)
    ships = []
    for ship in pausable(office.ships):
        view = known.get(ship.name)
        if view is None or view.ship != ship or crews.get(ship.chat) != office.crews.get(ship.chat):
            view = fleet_view([ship], office.crews, situation, now)[0]
        ships.append((_place_in_the_list(view), view))
    invited = invited_views(office.invited, office.name, office.ships, situation, now)
    ships += ((_place_in_the_list(view), view) for view in invited)
    return OfficeView(office, waters, tuple(view for _, view in sorted(ships, key=lambda pair: pair[0])))


def _place_in_the_list(view: ShipView) -> tuple[int, int, str]:
    """A sort key: the ship's standing, then its gravest warning, then its name, with 第2丸 before 第10丸."""
    changes = list(filter(is_felt, view.in_force)) or (*view.in_force, *view.ahead)
    gravest = max((one.gravity for one in changes), default=0)
    return standing_of(view).rank, -gravest, re.sub(r"\d+", lambda number: number[0].zfill(9), view.ship.name)


def _places_of(office: Office) -> tuple[tuple[Watch, ...], dict[str, None]]:
    """The office's own watches, and every port that it or one of its ships watches."""
    return office.watches, dict.fromkeys(port for watch in office.all_watches for port in watch.all_ports)


def _waters(office: Office, now: datetime) -> Waters:
    situation, picture = office.situation, office.situation.picture

    def view_of(*watches: Watch) -> PlaceView:
        return place_view(scope_of(watches, situation.atlas), situation, now)

    areas, ports = {}, {}
    for code in pausable(REGIONAL_AREAS):
        areas[code] = view_of(Watch(areas=frozenset([code]), settings=_WARNINGS_ALONE))
    watches = [one for one in office.all_watches if one.settings[COASTAL] is not Coastal.OFF]
    for port in pausable(_places_of(office)[1]):
        # A port's coastal bulletins are downloaded only if someone wants them, and would otherwise be unknown.
        coastal = next((one.settings[COASTAL] for one in watches if port in one.all_ports), Coastal.OFF)
        ports[port] = view_of(Watch(ports=(port,), settings=_WARNINGS_ALONE.with_value(COASTAL, coastal)))
    coasts = place_view(Scope(Interests(), coasts=dict.fromkeys(COASTS, True)), situation, now)
    pause_point()
    own = view_of(*(replace(watch, settings=watch.settings | _WARNINGS_ALONE) for watch in office.watches))
    oldest_first = sorted((one.issue for one in picture.slots.values()), key=lambda issue: issue.issued)
    issued = {issue.product.family: issue.issued for issue in oldest_first}
    unknowns = (*situation.current_unknowns, *situation.lasting_unknowns)
    if picture.routine_high_seas is None and not any(Product.HIGH_SEAS in products_hidden_by(one) for one in unknowns):
        unknowns += (Unknown(now, UnknownCause.UNREAD, Product.HIGH_SEAS),)
    return Waters(now, areas, coasts, ports, own, picture.high_seas, picture.live_cyclones, issued, unknowns)
