"""A chat's subscriptions, worked out into the areas, positions, coasts and ports that the rules look at."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TYPE_CHECKING

from bot.rules.changes import Change, Where
from bot.rules.fleet.news import Crew
from bot.sea.geography.areas import AREAS, REGIONAL_AREAS, SEAS, KnownArea, SeaArea
from bot.sea.geography.atlas import OPEN_SEA, Atlas
from bot.sea.geography.gazetteer import PORTS, Port, coasts_on
from bot.sea.geography.position import Position
from bot.sea.warnings import Kind
from bot.sea.words import Name, phrase
from bot.slicing import pause_point
from bot.subscriptions.settings.table import COASTAL, LIMITS, NEARBY, TSUNAMI, TYPHOONS, WARNINGS
from bot.subscriptions.subscription import Coastal, Interests, Limit, Watch, most_of

if TYPE_CHECKING:
    from bot.rules.voyages.course import Course
    from bot.rules.voyages.waters import RouteWaters

_PORT = "port:"
# These stand in for an area code, as OPEN_SEA does for a position.
ROUTE = "route"  # a ship's route, whenever it may sail it
PLAN = "plan"  # where its timetable puts it at each of JMA's times


@dataclass(frozen=True)
class Place:
    """An area, a named sea, the waters round a position, or a route."""

    code: str = OPEN_SEA
    position: Position | None = None
    label: str = ""
    course: "Course | None" = None

    @classmethod
    def of_port(cls, port: Port) -> "Place":
        return cls(OPEN_SEA, port.position, _PORT + port.id)

    @property
    def is_area(self) -> bool:
        return not (self.position or self.course)

    @property
    def key(self) -> str:
        return f"{self.code}:{self.label}" if self.label else self.code

    @property
    def shown(self) -> Where:
        return shown_as(self.key)


def shown_as(key: str) -> Where:
    """What a message calls the place with this key."""
    code, _, label = key.partition(":")
    if code in (ROUTE, PLAN):
        return phrase(f"voyage_place.{code}_of", ship=label) if label else phrase(f"voyage_place.{code}")
    port = PORTS.get(label.removeprefix(_PORT)) if label.startswith(_PORT) else None
    return AREAS.get(key) or (port.name if port else label)


@dataclass(eq=False)
class Scope:
    """The places that one chat watches, and what it wants to hear of at each."""

    interests: Interests
    regional: dict[str, frozenset[Kind]] = field(default_factory=dict)
    high_seas: dict[Place, frozenset[Kind]] = field(default_factory=dict)
    # The places that rely on regional warnings and not on high-seas ones, each with its regional areas.
    inshore: dict[Place, frozenset[str]] = field(default_factory=dict)
    # The limits for every area whose forecast the chat gets. An area may have none.
    limits: dict[str, tuple[Limit, ...]] = field(default_factory=dict)
    typhoons: dict[Place, float] = field(default_factory=dict)  # how near in NM a cyclone's track must come
    coasts: dict[str, bool] = field(default_factory=dict)  # each with whether the chat wants its tsunami warnings
    tsunami_coasts: frozenset[str] = frozenset()  # the coasts whose tsunami warnings the chat wants
    ports: dict[str, Coastal] = field(default_factory=dict)
    # The chat's own names for some areas and coasts, such as those of its ports there.
    names: dict[str, tuple[Name, ...]] = field(default_factory=dict)
    # The areas that the chat subscribed to by their own names, and not by the name of a port or a bay in them.
    chosen_areas: frozenset[str] = frozenset()
    nearby: dict[Place, float | None] = field(default_factory=dict)  # for each position: miles, or None for off
    crews: Mapping[str, Crew] = field(default_factory=dict)  # for an office: how each ship stands, by its chat
    routes: "RouteWaters | None" = None  # None if the chat has no voyage
    every_class: bool = False  # include the coastal classes below the chat's own, in the bulletins that its ports need
    listing: bool = False  # for an answer or a briefing, which also has what is too slight for an alert

    @classmethod
    def of(cls, interests: Interests, atlas: Atlas) -> "Scope":
        scope = cls(interests)
        for watch in interests.watches:
            for code in sorted(watch.areas):
                scope.add_area(code, watch)
                scope.add_place(Place(code), watch)
                scope.add_coasts(coasts_on(code), watch)
                if code in REGIONAL_AREAS:
                    scope.inshore[Place(code)] = frozenset((code,))
            if watch.position:
                located = atlas.locate(watch.position) | watch.lingering
                seas = atlas.seas_at(watch.position) | located.intersection(SEAS) if OPEN_SEA in located else None
                here = Place(OPEN_SEA, watch.position, watch.label)
                if watch.label and not interests.ships:  # an office has its ships listed under each warning
                    for code in sorted(located.intersection(REGIONAL_AREAS)):
                        scope._name(code, Name(watch.label))
                scope._add_position(here, located, seas, watch)
                scope.nearby[here] = max(watch.settings[NEARBY], scope.nearby.get(here) or 0) or None
                scope.add_coasts(atlas.coasts_at(watch.position, watch.lingering), watch)
            for port in watch.ports:
                scope._add_port(PORTS[port], watch)
            for code, name in watch.names:
                if code in watch.areas:
                    scope._name(code, name)
            if watch.areas:
                scope.chosen_areas |= watch.areas.difference(code for code, _ in watch.names)
        if interests.ended or any(watch.sailing or watch.berth for watch in interests.watches):
            from bot.rules.voyages.waters import add_voyages

            scope.routes = add_voyages(scope, atlas)
        scope.tsunami_coasts = _one_copy(frozenset(code for code, wanted in scope.coasts.items() if wanted))
        return scope

    def called(self, place: Where) -> Where:
        if isinstance(place, SeaArea) and place.code in self.names:
            return KnownArea(place.code, place.name, self.names[place.code], place.code in self.chosen_areas)
        return place

    def in_its_names(self, changes: Iterable[Change]) -> list[Change]:
        """Returns the changes with the chat's own names, such as its ports', added to their areas.

        Those that are on its route are also marked as ahead or passed.
        """
        if self.routes:
            changes = map(self.routes.marked, changes)
        if not self.names:
            return list(changes)
        return [replace(change, place=self.called(change.place)) for change in changes]

    def _add_port(self, port: Port, watch: Watch) -> None:
        areas = frozenset(port.areas)
        self._add_position(Place.of_port(port), areas, areas.intersection(SEAS) or None, watch)
        self.add_ashore(port, watch)
        for code in port.areas:
            self._name(code, port.name)

    def add_ashore(self, port: Port, watch: Watch) -> None:
        """Adds a port's tsunami coasts and its towns."""
        self.add_coasts(port.coasts, watch)
        self.ports[port.id] = most_of((watch.settings[COASTAL], self.ports.get(port.id, Coastal.OFF)))
        for code in port.coasts:
            self._name(code, port.name)

    def _add_position(self, place: Place, waters: frozenset[str], seas: frozenset[str] | None, watch: Watch) -> None:
        """`seas` is None for a position that is wholly within the regional areas."""
        areas = waters.intersection(REGIONAL_AREAS)
        self.add_place(place, watch)
        if seas is None:
            self.inshore[place] = areas
        else:
            self.high_seas[place] = _with_warnings(self.high_seas.get(place), watch)
        for code in sorted(seas or ()):
            self.limits[code] = self.limits.get(code, ()) + watch.settings[LIMITS]
        for code in sorted(areas):
            self.add_area(code, watch)

    def add_area(self, code: str, watch: Watch) -> None:
        self.limits[code] = self.limits.get(code, ()) + watch.settings[LIMITS]
        if AREAS[code].is_sea:
            self.high_seas[Place(code)] = _with_warnings(self.high_seas.get(Place(code)), watch)
        else:
            self.regional[code] = _with_warnings(self.regional.get(code), watch)

    def add_place(self, place: Place, watch: Watch) -> None:
        if watch.settings[TYPHOONS]:
            self.typhoons[place] = max(watch.settings[TYPHOONS], self.typhoons.get(place, 0))

    def add_coasts(self, codes: Iterable[str], watch: Watch) -> None:
        pause_point()
        for code in codes:
            self.coasts[code] = watch.settings[TSUNAMI] or self.coasts.get(code, False)

    def _name(self, code: str, name: Name) -> None:
        self.names[code] = tuple(dict.fromkeys((*self.names.get(code, ()), name)))


@lru_cache(maxsize=1024)
def _one_copy(codes: frozenset[str]) -> frozenset[str]:
    """Returns one shared object for all equal sets, so that ordering thousands of chats for a tsunami is quick."""
    return codes


def _with_warnings(kinds: frozenset[Kind] | None, watch: Watch) -> frozenset[Kind]:
    """Adds the kinds that a watch wants. Its own set is used where it will do, since thousands of copies add up."""
    wanted = watch.settings[WARNINGS]
    return wanted if kinds is None or kinds <= wanted else kinds | wanted
