"""What the map shows of the weather: shapes, the pins that label them, and the legend."""

from dataclasses import dataclass, field
from functools import lru_cache

import shapely

from bot.board import projection
from bot.board.weather import peak_wind
from bot.board.words import Words, tone_of
from bot.messages.charts.framing import spaced, waters_of
from bot.messages.wording.systems import label_of
from bot.rules.changes import WarningNews
from bot.rules.tsunami.news import TsunamiNews
from bot.sea.geography import shapes
from bot.sea.geography.areas import AREAS, REGIONAL_AREAS
from bot.sea.geography.atlas import Atlas
from bot.sea.geography.gazetteer import COASTS, PORTS
from bot.sea.geography.position import Position
from bot.sea.systems import Cyclone
from bot.sea.tsunami import TsunamiClass
from bot.sea.warnings import WIND_LADDER, Kind
from bot.ships.routes.route import Route
from bot.ships.routes.stretches import parts_of, shape_of
from bot.slicing import pausable, pause_point
from bot.views.office import OfficeView, Waters

_ROUTE_DEGREES = 0.005
_JAPAN = (Position(24, 123), Position(46, 147))
_LEAST_DEGREES = 7
_CYCLONE_IN_FRAME_MILES = 600  # Nobody pans a wall screen, so a cyclone this near is kept in sight with the fleet.
_HATCHED = (Kind.FOG, Kind.ICING)
_FIGURES = ("coast", "area", "hatch", "wide", "zone", "swept", "circle")
_TONES = (*Kind, *(f"tsunami-{level}" for level in TsunamiClass))


@dataclass(frozen=True)
class Figure:
    style: str  # its classes in the stylesheet
    path: str = ""
    area: str = ""  # In place of a path, the code of a regional area, whose outline the page already has.


@dataclass(frozen=True)
class Pin:
    """A label with a symbol, which keeps its size as the map is zoomed. Where two overlap, the lower rank is shown."""

    at: tuple[float, float]
    style: str
    symbol: str
    label: str
    rank: int
    note: str = ""  # a second line


@dataclass
class WeatherChart:
    under_land: list[Figure] = field(default_factory=list)
    over_land: list[Figure] = field(default_factory=list)
    pins: list[Pin] = field(default_factory=list)
    legend: dict[str, str] = field(default_factory=dict)  # the words for each style that is in use


@lru_cache(maxsize=2 * len(REGIONAL_AREAS))
def area_outline(code: str, atlas: Atlas) -> str:
    return projection.outline(atlas.shape(code))


@lru_cache(maxsize=2048)
def route_figures(route: Route) -> tuple[Figure, ...]:
    """As on the chats' charts, an assumed part is dashed and an unwatched part is grey."""
    figures = []
    for (is_assumed, is_unwatched), span in parts_of(route):
        style = " ".join(("route", *["assumed"] * is_assumed, *["unwatched"] * is_unwatched))
        figures.append(Figure(style, projection.lines(shapely.simplify(shape_of(route, *span), _ROUTE_DEGREES))))
    return tuple(figures)


def frames(view: OfficeView) -> tuple[projection.Box, projection.Box]:
    """The frame that fits the office's ships, routes and ports, and the one that also holds Japan and every cyclone."""
    watches = (*view.office.watches, *(watch for one in view.ships for watch in one.ship.watches))
    own = [watch.position for watch in watches if watch.position and watch.position.near_jma_waters]
    routes = dict.fromkeys(watch.sailing.route for watch in watches if watch.sailing)
    own += (one.position for route in routes for one in route.waypoints if one.position.near_jma_waters)
    own += (PORTS[port].position for port in view.waters.ports)
    for code in {code for watch in watches for code in watch.areas}:
        west, south, east, north = view.office.situation.atlas.shape(code).bounds
        own += (Position.at(south, west), Position.at(north, east))
    centres = [said.what.analysis.centre for said in view.waters.cyclones.values()]
    own += [centre for centre in centres if any(centre.miles_to(one) < _CYCLONE_IN_FRAME_MILES for one in own)]
    tracks = [fix.centre for said in view.waters.cyclones.values() for fix in said.what.track]
    return projection.frame(own or _JAPAN, _LEAST_DEGREES), projection.frame((*own, *_JAPAN, *tracks), _LEAST_DEGREES)


def weather_chart(waters: Waters, atlas: Atlas, words: Words) -> WeatherChart:
    chart = WeatherChart()
    _high_seas(chart, waters, atlas, words)
    _areas(chart, waters, atlas, words)
    if not waters.is_open_sea_known:  # One hatching covers the areas too, and the page's notice explains it.
        chart.under_land.append(Figure("hatch unknown everywhere", projection.background().covered))
    for series, said in waters.cyclones.items():
        _cyclone(chart, said.what, series, words)
    _coasts(chart, waters, words)
    for port, view in waters.ports.items():
        gravest = max(view.warnings, key=lambda one: one.gravity, default=None)
        style = f"port {tone_of(gravest) if gravest else 'plain' if view.is_complete else 'unknown'}"
        at, name = projection.point(PORTS[port].position), words.book.words(PORTS[port].name)
        chart.pins.append(Pin(at, style, "port", name, rank=3))
    chart.legend = dict(sorted(chart.legend.items(), key=lambda pair: _place_in_the_legend(pair[0])))
    return chart


def _place_in_the_legend(style: str) -> tuple[int, int]:
    """Orders the legend by the kind of figure, and within a kind puts the gravest first."""
    figure, _, tone = style.partition(" ")
    return _FIGURES.index(figure), -_TONES.index(tone) if tone in _TONES else 0


def _high_seas(chart: WeatherChart, waters: Waters, atlas: Atlas, words: Words) -> None:
    each = (said.what for said in waters.high_seas)  # The gravest are drawn on top, and hatching over them all.
    for warning in pausable(sorted(each, key=lambda one: (one.hazard.kind in _HATCHED, one.hazard.kind.gravity))):
        kind, shape = warning.hazard.kind, waters_of(warning, atlas)
        if not shape.is_empty:
            style = f"hatch {kind}" if kind in _HATCHED else f"wide {kind}"
            chart.under_land.append(Figure(style, projection.outline(shape)))
            chart.legend[style if kind in _HATCHED else f"area {kind}"] = words.book.say(f"chart.key.{kind}")
            if kind not in _HATCHED:
                chart.legend["wide plain"] = words("key.high_seas")
        if not (shape.is_empty or (warning.name and waters.cyclones)):  # A named cyclone has labels of its own.
            at = warning.track[0].centre if warning.track else _middle(shape)
            label = _with_knots(kind, warning.peak_knots if kind in WIND_LADDER else 0, words)
            chart.pins.append(Pin(projection.point(at), "waters", "", label, rank=4))


def _areas(chart: WeatherChart, waters: Waters, atlas: Atlas, words: Words) -> None:
    # Rough bounds overlap, so the gravest are drawn last.
    for code in pausable(sorted(waters.areas, key=lambda code: [one.gravity for one in waters.warnings_in(code)])):
        warnings = [one.news for one in waters.warnings_in(code) if isinstance(one.news, WarningNews)]
        kinds = [news.hazard.kind for news in warnings]
        winds = [kind for kind in kinds if kind in WIND_LADDER]
        filled = winds or [kind for kind in kinds if kind not in _HATCHED]
        styles = {f"area {kind}": kind for kind in filled[:1]}
        styles |= {f"hatch {kind}": kind for kind in kinds if kind in _HATCHED}
        chart.under_land += (Figure(style, area=code) for style in styles)
        chart.legend |= {style: words.book.say(f"chart.key.{kind}") for style, kind in styles.items()}
        is_singled_out = waters.is_open_sea_known and not waters.areas[code].is_complete
        if is_singled_out:
            chart.under_land.append(Figure("hatch unknown", area=code))
        figures = [_with_knots(news.hazard.kind, peak_wind(news), words) for news in warnings]
        label = words.book.words([*figures, words("key.unknown") if is_singled_out else ""], "names")
        at, name = projection.point(_middle(atlas.shape(code))), words.book.words(AREAS[code].name)
        if label:
            chart.pins.append(Pin(at, "waters", "", label, rank=3, note=name))
        else:
            chart.pins.append(Pin(at, "waters quiet", "", name, rank=9))


def _with_knots(kind: Kind, knots: float, words: Words) -> str:
    name = words.book.say(f"chart.key.{kind}")
    return words("with_knots", what=name, knots=f"{knots:g}") if knots else name


def _middle(shape: shapes.Shape) -> Position:
    centre = shapely.centroid(shape)
    inside = centre if shape.contains(centre) else shapely.point_on_surface(shape)
    return Position.at(inside.y, inside.x)


def _cyclone(chart: WeatherChart, cyclone: Cyclone, series: str, words: Words) -> None:
    def draw(style: str, shape: shapes.Shape, key: str) -> None:
        chart.over_land.append(Figure(style, projection.outline(shape)))
        chart.legend[style] = words.book.say(key)

    now = cyclone.analysis
    for kind, extent in ((Kind.GALE, now.gale), (Kind.STORM, now.storm)):
        if extent:
            draw(f"zone {kind}", shapes.extent_disc(now.centre, extent), f"chart.key.{kind}_area")
    pause_point()
    if any(fix.storm for fix in cyclone.forecast):
        draw("swept", shapes.storm_warning_area(cyclone.track), "chart.key.storm_warning_area")
    pause_point()
    for fix in pausable(spaced(cyclone.forecast)):
        if fix.circle:
            draw("circle", shapes.disc(fix.centre, fix.circle.miles), "chart.key.forecast_circle")
        chart.pins.append(Pin(projection.point(fix.centre), "fix", "fix", words.time(fix.time), rank=2))
    chart.over_land.append(Figure("track", projection.line([fix.centre for fix in (now, *cyclone.forecast)])))
    name = words.book.sentence(label_of(cyclone.name, now, series))
    chart.pins.append(Pin(projection.point(now.centre), "centre", "centre", name, rank=0, note=words.time(now.time)))


def _coasts(chart: WeatherChart, waters: Waters, words: Words) -> None:
    levels = (one.news.level for one in waters.coasts.warnings if isinstance(one.news, TsunamiNews))
    gravest = max(levels, key=lambda level: level.rank, default=None)
    for change in pausable(sorted(waters.coasts.warnings, key=lambda one: one.gravity)):
        if isinstance(change.news, TsunamiNews) and (coast := COASTS.get(change.subject.place)):
            path, style = "".join(map(projection.line, coast.lines)), f"coast {tone_of(change)}"
            chart.over_land += (Figure(f"casing {tone_of(change)}", path), Figure(style, path))
            chart.legend[style] = words.book.say(f"chart.key.tsunami_{change.news.level}")
            forecast = change.news.forecast
            if change.news.level.is_alert and coast.lines:
                longest = max(coast.lines, key=len)
                height = words.book.words(forecast.height.words) if forecast and forecast.height else ""
                label = words("tsunami_of", height=height).strip()
                at = projection.point(longest[len(longest) // 2])
                rank = 2 if change.news.level is gravest else 4
                chart.pins.append(Pin(at, "shore", "", label, rank, note=words.book.words(coast.name)))
    # A casing is the dark edge of a coast's line. All go under all the lines, or one would cut into the next coast's.
    chart.over_land.sort(key=lambda one: ("casing" in one.style) + 2 * ("coast" in one.style))
