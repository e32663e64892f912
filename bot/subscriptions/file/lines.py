"""The lines by sea that join the file's lists of stops. A search takes up to two seconds, so each is kept."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from bot.catalogue.text import Words
from bot.errors import InputError
from bot.ships.routes.route import Route, Waypoint
from bot.subscriptions.subscription import Subscription, Subscriptions

Stops = tuple[Waypoint, ...]

_known: dict[Stops, Route] = {}
_impossible: dict[Stops, Words] = {}  # Why there is no line, for each route that a start took into use without one.


@dataclass(frozen=True)
class Line:
    """A line that has been found. It is kept in the state, so its fields must keep their names."""

    stops: Stops
    route: Route


def line_through(stops: Stops) -> Route:
    """Finds the line by sea through the stops, or raises RouteError. It is slow, so a running bot uses a thread."""
    if stops not in _known:
        from bot.ships.routes.joining import route_through

        _known.setdefault(stops, route_through(stops))
    return _known[stops]


def seek(stops: Stops) -> None:
    """Finds the line of a route that is already in use, or notes why it has none. Call it in a thread."""
    try:
        line_through(stops)
    except Exception as error:  # Even a fault in the search must cost only this route.
        _impossible[stops] = error.words if isinstance(error, InputError) else repr(error)


def why_impossible(stops: Stops | None) -> Words | None:
    return _impossible.get(stops) if stops else None


def remember(lines: Iterable[Line]) -> None:
    for line in lines:
        _known.setdefault(line.stops, line.route)


def lines_in(subscriptions: Subscriptions) -> list[Line]:
    in_use = {entry.watch.voyage.route for entry in subscriptions.entries if entry.watch.voyage}
    # It is copied first, since a thread may be adding to it.
    return [Line(stops, route) for stops, route in _known.copy().items() if route in in_use]


def awaited_by(entry: Subscription) -> Stops | None:
    voyage = entry.watch.voyage
    return voyage.route.waypoints if voyage and voyage.awaits_line else None


def with_known_lines(subscriptions: Subscriptions) -> Subscriptions:
    """Gives each voyage that awaits a line the one that is known by now, or marks it as having none."""

    def joined(entry: Subscription) -> Subscription:
        voyage, stops = entry.watch.voyage, awaited_by(entry)
        if voyage and stops and stops in _known:
            voyage = replace(voyage, route=_known[stops], awaits_line=False, has_no_line=False)
        elif voyage and stops in _impossible:
            voyage = replace(voyage, has_no_line=True)
        else:
            return entry
        return replace(entry, watch=replace(entry.watch, voyage=voyage))

    return replace(subscriptions, entries=tuple(map(joined, subscriptions.entries)))
