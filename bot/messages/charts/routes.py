"""Draws routes. An assumed part is dashed, and a part outside JMA's waters is grey."""

from bot.messages.charts.colours import GREY, READER, WHITE
from bot.messages.charts.sheet import Sheet
from bot.messages.charts.symbols import Marker, Stroke
from bot.ships.routes.route import Route
from bot.ships.routes.stretches import parts_of, pieces_of

# By whether the part is assumed, and whether it is unwatched.
_STROKES = {
    (False, False): (Stroke(READER, 4, WHITE), "chart.key.route"),
    (True, False): (Stroke(READER, 4, WHITE, dashed=True), "chart.key.route_assumed"),
    (False, True): (Stroke(GREY, 4, WHITE), "chart.key.route_unwatched"),
    (True, True): (Stroke(GREY, 4, WHITE, dashed=True), "chart.key.route_assumed_unwatched"),
}


def draw_route(sheet: Sheet, route: Route) -> None:
    for look, span in parts_of(route):
        sheet.trace(pieces_of(route, *span), *_STROKES[look])


def mark_stops(sheet: Sheet, route: Route) -> None:
    """Marks a route's two ends, and the ports and straits that it is said to pass."""
    first, *between, last = route.waypoints
    stops = {stop.position: stop for stop in (first, last, *(one for one in between if one.place))}
    for position, stop in stops.items():
        sheet.mark(position, Marker(READER, 6))
        if stop.called:
            sheet.label(position, sheet.name(stop.called), colour=READER)
