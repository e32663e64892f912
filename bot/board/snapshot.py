"""Works out an office's page once for each change, however many browsers show it.

Alerts come first. The work is done in slices of a millisecond or two, and stands aside while alerts are being planned.
"""

import asyncio
import logging
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from hashlib import sha256
from typing import TypeVar

from markupsafe import Markup

from bot.background import in_background
from bot.board import chart, weather
from bot.board.projection import Box
from bot.board.rendering import Templates
from bot.board.ships import ShipRow, ship_row
from bot.board.source import Source
from bot.board.words import Words
from bot.catalogue.text import text
from bot.sea.bulletin import Product
from bot.sea.geography.areas import REGIONAL_AREAS
from bot.slicing import pausable
from bot.views.office import OfficeView, office_view
from bot.views.ship_standing import Standing

log = logging.getLogger(__name__)
T = TypeVar("T")

_CHECKED_EVERY_SECONDS = 0.5  # A snapshot that was checked more recently than this is used as it is.


@dataclass(frozen=True)
class DrawnShip:
    row: ShipRow
    item: Markup
    pin: Markup
    route: Markup


@dataclass(frozen=True)
class Snapshot:
    """The page at one moment, in parts that the script swaps in by their ids."""

    view: OfficeView
    words: Words
    templates: Templates
    ships: dict[str, DrawnShip]  # by name, in the list's order
    parts: dict[str, Markup]
    outlines: dict[str, str]
    frame: Box  # what the map shows when the page opens
    tag: str  # It changes when any part does.
    layout: str  # It changes when something outside the parts does, and the page must be loaded again.
    caption: str
    # The answers to polls, plain and compressed, by their tags.
    bodies: dict[str, "asyncio.Future[tuple[bytes, bytes]]"] = field(default_factory=dict)


class SnapshotCache:
    """Keeps one office's newest snapshot. It does nothing while no page asks for one."""

    def __init__(self, office: str) -> None:
        self._office = office
        self._snapshot: Snapshot | None = None
        self._checked = 0.0
        self._lock = asyncio.Lock()

    async def current(self, source: Source) -> Snapshot:
        async with self._lock:
            if self._snapshot is None or time.monotonic() - self._checked > _CHECKED_EVERY_SECONDS:
                self._snapshot = await in_background(lambda: self._next(source), lambda: source.is_busy)
                self._checked = time.monotonic()
            return self._snapshot

    def _next(self, source: Source) -> Snapshot:
        last, caption = self._snapshot, source.caption
        office = source.office(self._office)
        view = office_view(office, source.now(), last.view if last else None)
        if last and view is last.view and caption == last.caption:
            return last
        return _snapshot_of(view, caption, last)


def _snapshot_of(view: OfficeView, caption: str, last: Snapshot | None) -> Snapshot:
    """Renders the page's parts. A ship whose view has not changed since `last` is not rendered again."""
    office = view.office
    if last and (last.view.office.language, last.view.office.timezone) == (office.language, office.timezone):
        words, templates, drawn_before = last.words, last.templates, last.ships
    else:
        words = Words(office.language, office.timezone)
        templates, drawn_before = Templates(words), {}
    ships: dict[str, DrawnShip] = {}
    for ship in pausable(view.ships):
        drawn = drawn_before.get(ship.ship.name)
        if drawn is None or drawn.row.view is not ship:
            row = ship_row(ship, words)
            drawn = DrawnShip(row, templates.ship_item(row), templates.ship_pin(row), templates.ship_route(row))
        ships[ship.ship.name] = drawn
    outlines = {}
    for code in pausable(REGIONAL_AREAS):
        outlines[code] = chart.area_outline(code, office.situation.atlas)
    frame, everything = chart.frames(view)
    parts = _parts(view, list(ships.values()), caption, templates, words)
    parts["frames"] = templates.frames(frame, everything)
    fixed = repr((office.name, office.operator, words.language, words.timezone, outlines, templates.version))
    layout = sha256(fixed.encode()).hexdigest()[:16]
    digest = sha256(layout.encode())
    for part in pausable(parts.values()):
        digest.update(part.encode())
    return Snapshot(view, words, templates, ships, parts, outlines, frame, digest.hexdigest()[:24], layout, caption)


def _parts(
    view: OfficeView, ships: list[DrawnShip], caption: str, templates: Templates, words: Words
) -> dict[str, Markup]:
    faults: list[str] = []
    rows = [ship.row for ship in ships]

    def guarded(name: str, work: Callable[[], T], otherwise: T) -> T:
        try:
            return work()
        except Exception:  # The rest of the page is still worth having, under a notice that says it is not whole.
            log.exception(text("board.part_failed", part=name))
            faults.append(name)
            return otherwise

    atlas = view.office.situation.atlas
    tsunami = guarded("tsunami", lambda: weather.tsunami_of(view, words), weather.Tsunami())
    outlook = guarded("weather", lambda: weather.weather_of(view, words), weather.Weather())
    drawn = guarded("map", lambda: chart.weather_chart(view.waters, atlas, words), chart.WeatherChart())
    groups: dict[str, list[DrawnShip]] = {}
    for ship in ships:
        groups.setdefault(ship.row.group, []).append(ship)
    counted = Counter(standing for row in rows for standing in row.counted_as)
    unknown = [*weather.unknowns(view, words), *([words("fault")] if faults else [])]
    known = set() if faults else set(Product) - view.unknown_products.keys()
    makers: dict[str, Callable[[], Markup]] = {
        "notices": lambda: templates.notices(unknown, caption),
        "tsunami": lambda: templates.tsunami(tsunami),
        "counts": lambda: templates.counts({standing: counted[standing] for standing in Standing} if rows else {}),
        "ships": lambda: templates.ship_list(groups),
        "weather": lambda: templates.weather(outlook, bool(tsunami.listings), known),
        "products": lambda: templates.products(view, weather.PRODUCTS),
        "sea": lambda: templates.figures(drawn.under_land),
        "sky": lambda: templates.figures(drawn.over_land),
        "labels": lambda: templates.pins(drawn.pins),
        "routes": lambda: Markup("".join(ship.route for ship in ships)),
        "pins": lambda: Markup("".join(ship.pin for ship in reversed(ships))),  # The most pressing are on top.
        "legend": lambda: templates.legend(drawn.legend, rows, view),
        "paper-weather": lambda: templates.paper_weather(tsunami, outlook, Product.REGIONAL_WARNINGS in known),
        "paper-ships": lambda: templates.paper_ships(rows, tsunami),
    }
    parts = {}
    for name, make in pausable(makers.items()):
        parts[name] = make()
    return parts
