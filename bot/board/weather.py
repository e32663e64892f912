"""What the page says of the weather in words: the tsunami, the cyclones, the warnings, and what is unknown."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime

from bot.board import projection
from bot.board.words import Words, tone_of, without_icon
from bot.messages.sections.warnings import called
from bot.messages.wording.places import place_of
from bot.messages.wording.systems import label_of, title_of
from bot.rules.changes import Change, UnknownCause, WarningNews
from bot.rules.cyclones.news import CycloneNews, Zone
from bot.rules.told import Topic
from bot.rules.tsunami.news import TsunamiNews
from bot.sea.bulletin import Product
from bot.sea.geography.areas import AREAS
from bot.sea.geography.gazetteer import PORTS
from bot.sea.outlook import Element
from bot.sea.warnings import WIND_LADDER
from bot.sea.words import phrase
from bot.slicing import pausable, pause_point
from bot.views.office import OfficeView

PRODUCTS = (
    Product.REGIONAL_WARNINGS,
    Product.HIGH_SEAS,
    Product.TYPHOON,
    Product.TSUNAMI,
    Product.COASTAL,
    Product.VOLCANO,
    Product.REGIONAL_FORECAST,
)


@dataclass(frozen=True)
class Row:
    place: str
    figures: str = ""
    ships: int = 0  # how many of the office's ships are there
    is_ours: bool = False  # one of the office's ships or places is there


@dataclass(frozen=True)
class Listing:
    """One class of warning, and where it is in force. The office's own waters come first."""

    title: str
    tone: str
    rows: list[Row]
    issued: datetime | None


@dataclass(frozen=True)
class CycloneCard:
    name: str
    lines: list[str]
    ships: list[tuple[Zone, int]]
    issued: datetime
    frame: projection.Box


@dataclass(frozen=True)
class PortRow:
    name: str
    labels: list[tuple[str, str]]  # each with its tone
    is_known: bool
    lacks_only_old_coastal: bool


@dataclass(frozen=True)
class Tsunami:
    listings: list[Listing] = field(default_factory=list)  # one for each class of advisory or worse, the gravest first
    earthquakes: list[str] = field(default_factory=list)


@dataclass
class Weather:
    cyclones: list[CycloneCard] = field(default_factory=list)
    ports: list[PortRow] = field(default_factory=list)
    regional: list[Listing] = field(default_factory=list)
    high_seas: list[Listing] = field(default_factory=list)
    unknown_areas: list[str] = field(default_factory=list)


def weather_of(view: OfficeView, words: Words) -> Weather:
    found = Weather(_cyclones(view, words))
    pause_point()
    found.ports = _ports(view, words)
    found.regional = _regional(view, words)
    pause_point()
    found.high_seas = _high_seas(view, words)
    areas = view.waters.areas
    found.unknown_areas = [words.book.words(AREAS[code].name) for code in areas if not areas[code].is_complete]
    return found


def peak_wind(news: WarningNews) -> float:
    """The strongest wind that a regional warning states, in knots. It is 0 for a warning of anything else."""
    steps = (step for part in news.parts if part.outlook.element is Element.WIND for step in part.outlook.steps)
    return max((step.measure.knots for step in steps if step.measure), default=0)


def tsunami_of(view: OfficeView, words: Words) -> Tsunami:
    book = words.book
    ours = {one.subject.place for one in view.waters.own.warnings if one.subject.topic is Topic.TSUNAMI}
    found = []
    for change in pausable(view.waters.coasts.warnings):
        news = change.news
        if isinstance(news, TsunamiNews) and news.level.is_alert:
            ships = view.ships_in.get((Topic.TSUNAMI, change.subject.place), 0)
            figures = book.words(list(_waves(news, words)))
            found.append((change, Row(book.words(change.place), figures, ships, change.subject.place in ours)))
    return Tsunami(_listings(found, words), _earthquakes(view, words))


def _waves(news: TsunamiNews, words: Words) -> Iterator[object]:
    if forecast := news.forecast:
        yield forecast.height.words if forecast.height else ""
        yield forecast.state or ""
        yield words("arrival", time=words.time(forecast.arrival)) if forecast.arrival else ""
    for reading in news.readings:
        if reading.station and reading.height:
            yield words("observed", height=words.book.words(reading.height.words))


def _earthquakes(view: OfficeView, words: Words) -> list[str]:
    alerts = (one.news for one in view.waters.coasts.warnings if isinstance(one.news, TsunamiNews))
    quakes = dict.fromkeys(quake for news in alerts if news.level.is_alert for quake in news.earthquakes)
    return [
        words.book.line("tsunami.earthquake", time=one.time, where=one.epicentre, magnitude=one.magnitude)
        for one in quakes
    ]


def _regional(view: OfficeView, words: Words) -> list[Listing]:
    """The regional warnings, and a slight change in sea level, which is too slight for the top of the page."""
    ours = {one.subject.place for one in view.waters.own.warnings}
    found = []
    for code in pausable(view.waters.areas):
        for change in view.waters.warnings_in(code):
            knots = peak_wind(change.news) if isinstance(change.news, WarningNews) else 0
            ships = view.ships_in.get((Topic.WARNING, code), 0)
            row = Row(words.book.sentence(place_of(change)), _knots(knots, words), ships, code in ours)
            found.append((change, row))
    for change in view.waters.coasts.warnings:
        if isinstance(change.news, TsunamiNews) and not change.news.level.is_alert:
            found.append((change, Row(words.book.words(change.place))))
    return _listings(found, words)


def _knots(knots: float, words: Words) -> str:
    return words("knots", knots=f"{knots:g}") if knots else ""


def _listings(found: list[tuple[Change, Row]], words: Words) -> list[Listing]:
    groups: dict[str, list[tuple[Change, Row]]] = {}
    for change, row in sorted(found, key=lambda pair: (-pair[0].gravity, -pair[1].ships, not pair[1].is_ours)):
        groups.setdefault(words.book.sentence(called(change)), []).append((change, row))
    listings = []
    for title, pairs in groups.items():
        changes, rows = zip(*pairs, strict=True)
        issued = max((change.issue.issued for change in changes if change.issue), default=None)
        listings.append(Listing(title, tone_of(changes[0]), list(rows), issued))
    return listings


def _high_seas(view: OfficeView, words: Words) -> list[Listing]:
    book, listings = words.book, dict[str, Listing]()
    for said in sorted(view.waters.high_seas, key=lambda one: -one.what.hazard.kind.gravity):
        warning, title = said.what, book.sentence(said.what.hazard)
        if warning.track:
            fix = warning.track[0]
            place = book.sentence(phrase("labelled", label=title_of(warning.name, fix), what=fix.centre))
        else:
            corner = warning.polygon and words("polygon", at=book.words(warning.polygon[0]))
            place = book.sentence(warning.sea or corner)
        knots = warning.peak_knots if warning.hazard.kind in WIND_LADDER else 0
        listing = listings.setdefault(title, Listing(title, warning.hazard.kind, [], said.issue.issued))
        listing.rows.append(Row(place, _knots(knots, words)))
    return list(listings.values())


def _cyclones(view: OfficeView, words: Words) -> list[CycloneCard]:
    """Returns a card for each cyclone, beginning with the one that concerns the most ships."""
    counts: Counter[tuple[str, Zone]] = Counter()
    for change in (one for ship in view.ships for one in ship.waters.cyclones):
        if zone := zone_of(change):
            counts[change.subject.tag, zone] += 1
    cards, book = [], words.book
    for series, said in view.waters.cyclones.items():
        fix = said.what.analysis
        wind = phrase("centre.wind", wind=fix.wind) if fix.wind else ""
        lines = [
            book.sentence((*fix.qualities, fix.pressure or "", wind)),
            book.sentence((words("centre", at=book.words(fix.centre), time=words.time(fix.time)), fix.motion or "")),
        ]
        ships = [(zone, counts[series, zone]) for zone in _ZONES if counts[series, zone]]
        frame = projection.frame((one.centre for one in said.what.track), least_degrees=12)
        name = book.sentence(label_of(said.what.name, fix, series))
        cards.append(CycloneCard(name, list(filter(None, lines)), ships, said.issue.issued, frame))
    return sorted(cards, key=lambda card: -sum(count for _, count in card.ships))


_ZONES = (Zone.STORM, Zone.GALE, Zone.STORM_WARNING)


def zone_of(change: Change) -> Zone | None:
    """The gravest of a cyclone's areas that a ship is in now, or else the storm-warning area if it is in that."""
    sightings = change.news.sightings if isinstance(change.news, CycloneNews) else ()
    zones = {one.zone or (Zone.STORM_WARNING if one.passage.by else None) for one in sightings}
    return next((zone for zone in _ZONES if zone in zones), None)


def _ports(view: OfficeView, words: Words) -> list[PortRow]:
    rows = []
    for port, its in pausable(view.waters.ports.items()):
        warnings = sorted(its.warnings, key=lambda one: -one.gravity)
        labels = {words.book.sentence(called(one)): tone_of(one) for one in warnings}
        name = words.book.words(PORTS[port].name)
        row = PortRow(name, list(labels.items()), its.is_complete, its.lacks_only_old_coastal)
        rows.append((-warnings[0].gravity if warnings else its.is_complete, row))
    return [row for _, row in sorted(rows, key=lambda pair: pair[0])]


def unknowns(view: OfficeView, words: Words) -> list[str]:
    """A sentence for each reason why some products are unknown, with the time since which they have been."""
    groups: dict[UnknownCause, list[Product]] = {}
    for product, cause in view.unknown_products.items():
        groups.setdefault(cause, []).append(product)
    lines = []
    for cause, products in groups.items():
        since = min(filter(None, map(view.unknown_since, products)), default=None)
        if cause is UnknownCause.UNREAD or (since is None and cause not in (UnknownCause.OMITTED, UnknownCause.FAULT)):
            why = words("not_read")
        else:
            why = without_icon(words.book.say(f"unknown_cause.{cause}", since=since))
        names = words.book.words([words(f"product.{product}") for product in products], "names")
        lines.append(words("unknown_because", products=names, why=why))
    return lines
