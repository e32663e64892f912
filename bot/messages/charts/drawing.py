"""Draws a chart: the waters first, then the land, then what lies over both, and last the labels."""

from collections.abc import Iterable, Sequence

import shapely

from bot.messages.charts import Chart, Mark, Warned, strongest
from bot.messages.charts.colours import GREY, INK, READER, STORM_WARNING, TSUNAMI, VOLCANO, WHITE, WINDS
from bot.messages.charts.framing import spaced, subject_of, waters_of
from bot.messages.charts.routes import draw_route, mark_stops
from bot.messages.charts.sheet import Sheet
from bot.messages.charts.symbols import CROSS, TRIANGLE, Fill, Hatch, Marker, Stroke
from bot.messages.wording.systems import title_of
from bot.sea.geography import shapes
from bot.sea.geography.areas import AREAS, EVERYWHERE, REGIONAL_AREAS
from bot.sea.geography.atlas import Atlas
from bot.sea.geography.gazetteer import COASTS
from bot.sea.geography.shapes import Shape
from bot.sea.high_seas import HighSeasWarning
from bot.sea.measures import Measure
from bot.sea.systems import Cyclone, CycloneName, Fix
from bot.sea.warnings import WIND_LADDER, Kind

_WARNINGS: dict[Kind, Fill | Hatch] = {kind: Fill(WINDS[kind]) for kind in WIND_LADDER}
_WARNINGS |= {Kind.FOG: Hatch("lines"), Kind.ICING: Hatch("stars")}
_DIAMOND = ((0, -1), (1, 0), (0, 1), (-1, 0))
_MOST_NAMED_MARKS = 12
_MOST_LARGE_MARKS = 60
_MOST_LED_NAMES = 8  # naming more areas than this with leader lines would hide the map


def draw(chart: Chart, atlas: Atlas) -> bytes:
    return sheet_of(chart, atlas).png()


def sheet_of(chart: Chart, atlas: Atlas) -> Sheet:
    sheet = Sheet(subject_of(chart, atlas), chart.language, chart.timezone, close=chart.kind == "route")
    own = () if set(chart.areas) >= EVERYWHERE else chart.areas
    figures = sheet.canvas.graticule()
    _warned_waters(sheet, chart, atlas)
    sheet.canvas.land()
    for cyclone in chart.cyclones:
        _wind_areas(sheet, cyclone)
    sheet.canvas.coastline()
    for code in own:
        sheet.paint(atlas.shape(code), Stroke(READER, 3), "chart.key.your_areas")
    _name_areas(sheet, chart, atlas, own)
    for route in chart.routes:
        draw_route(sheet, route)
    _systems(sheet, chart)
    _coasts(sheet, chart)
    _volcanoes(sheet, chart.warned)
    _marks(sheet, chart.marks)
    for route in chart.routes:
        mark_stops(sheet, route)
    _name_coasts(sheet, chart)
    sheet.labels += figures
    sheet.finish(_title(sheet, chart, atlas), chart.issued)
    return sheet


def _marks(sheet: Sheet, marks: Sequence[Mark]) -> None:
    """Draws the reader's ships and ports. In a large fleet, only ports and ships that need action have names."""
    is_crowded = len(marks) > _MOST_NAMED_MARKS
    has_room = len(marks) <= _MOST_LARGE_MARKS  # With more, the lines from names to ships cannot be followed.
    worth_a_name = [
        one for one in marks if not is_crowded or not isinstance(one.name, str) or (one.needs_action and has_room)
    ]
    named = set(worth_a_name[:_MOST_NAMED_MARKS])
    radius = 9 if not is_crowded else 7 if has_room else 5
    for mark in sorted(marks, key=lambda one: one.needs_action):  # Ships that need action go on top.
        if mark in named:
            sheet.label(mark.position, sheet.name(mark.name), colour=READER)
        if mark.needs_action:
            sheet.mark(mark.position, Marker(INK, radius + 4, _DIAMOND), "chart.key.ships_to_act_on")
        elif mark in named:
            sheet.mark(mark.position, Marker(READER, 9), "" if mark.name else "chart.key.you")
        else:
            sheet.mark(mark.position, Marker(READER, radius), "chart.key.ships")


def _title(sheet: Sheet, chart: Chart, atlas: Atlas) -> str:
    book = sheet.book
    if chart.cyclones:
        return book.words([book.sentence(title_of(one.name, one.analysis)) for one in chart.cyclones], "names")
    if chart.kind == "route":
        key = "chart.title.route_assumed" if any(route.assumed for route in chart.routes) else "chart.title.route"
        return book.say(key, miles=f"{sum(route.miles for route in chart.routes):,.0f}")
    title = book.say(f"chart.title.{chart.kind}")
    if chart.kind == "regional" and not atlas.exact:
        return book.say("chart.title.rough", title=title)
    if any(one.wind for one in chart.warned) or any(one.peak_knots for one in chart.high_seas):
        return book.say("chart.title.with_winds", title=title)
    return title


def _warned_waters(sheet: Sheet, chart: Chart, atlas: Atlas) -> None:
    warned = [(waters_of(one, atlas), one.hazard.kind) for one in chart.high_seas]
    warned += [(atlas.shape(one.area), one.hazard.kind) for one in chart.warned]
    for kind, symbol in _WARNINGS.items():  # the gravest wind on top, and patterns over colours
        its = [shape for shape, its_kind in warned if its_kind is kind and shape.area > 0.01]
        sheet.paint(shapely.GeometryCollection(its), symbol, f"chart.key.{kind}")
        for shape in its if chart.high_seas else ():
            sheet.canvas.outline(shape, GREY, 1)
    for code in REGIONAL_AREAS if _has_every_area(chart, atlas) else ():
        sheet.canvas.outline(atlas.shape(code), GREY, 1.5)


def _has_every_area(chart: Chart, atlas: Atlas) -> bool:
    """Whether all the regional areas are outlined. Rough bounds overlap, and would only clutter a route."""
    return chart.kind == "regional" or (chart.kind == "route" and atlas.exact)


def _wind_areas(sheet: Sheet, cyclone: Cyclone) -> None:
    fix = cyclone.analysis
    for kind, extent in ((Kind.GALE, fix.gale), (Kind.STORM, fix.storm)):
        if extent:
            sheet.paint(shapes.extent_disc(fix.centre, extent), Fill(WINDS[kind]), f"chart.key.{kind}_area")


def _systems(sheet: Sheet, chart: Chart) -> None:
    """Draws the cyclones and lows, each with its track and JMA's forecast times."""
    for cyclone in chart.cyclones:
        if any(ahead.storm for ahead in cyclone.forecast):
            area = shapes.storm_warning_area(cyclone.track)
            sheet.paint(area, Stroke(STORM_WARNING, 4, WHITE), "chart.key.storm_warning_area")
    tracks = [(one.analysis, *spaced(one.forecast)) for one in chart.cyclones]
    tracks += [one.track for one in chart.high_seas if one.track]
    for track in tracks:
        _track(sheet, track)
    for cyclone in chart.cyclones:
        fix = cyclone.analysis
        called = _called(sheet, cyclone.name) if len(chart.cyclones) > 1 else ""
        both, knots = sheet.wind(fix.wind)
        sheet.label(fix.centre, *(_lines(called, sheet.time(fix.time), wind) for wind in (both, knots)))
    for warning in chart.high_seas:
        if warning.track:
            _label_low(sheet, warning)
    for _, *forecast in tracks:
        for fix in forecast:
            sheet.label(fix.centre, sheet.time(fix.time))


def _track(sheet: Sheet, track: Sequence[Fix]) -> None:
    for fix in track:
        if fix.circle:
            circle = shapes.disc(fix.centre, fix.circle.miles)
            sheet.paint(circle, Stroke(INK, 2, dashed=True), "chart.key.forecast_circle")
    sheet.trace([[fix.centre for fix in track]], Stroke(INK, 3))
    for fix in reversed(track):
        if fix.circle:
            sheet.mark(fix.centre, Marker(INK, 5))
        else:
            sheet.mark(fix.centre, Marker(INK, 10, CROSS), "chart.key.centre")


def _called(sheet: Sheet, name: CycloneName | None) -> str:
    if name is None or not name.number:
        return ""
    return sheet.book.say("format.chart_cyclone", serial=name.number[-2:].lstrip("0"), latin=name.latin or name.number)


def _label_low(sheet: Sheet, warning: HighSeasWarning) -> None:
    fix = warning.track[0]
    both, knots = sheet.wind(_peak(warning))
    pressure = sheet.book.words(fix.pressure) if fix.pressure else ""
    # A low that has yet to form has only a forecast position, which must not pass for a present one.
    when = "" if warning.analysis else sheet.time(fix.time)
    sheet.label(fix.centre, _lines(_called(sheet, warning.name) or pressure, when, both), _lines(when, knots))


def _peak(warning: HighSeasWarning) -> Measure | None:
    winds = [*(winds.step.measure for winds in warning.winds), *(fix.wind for fix in warning.track)]
    return strongest(winds) if warning.hazard.kind in WIND_LADDER else None


def _volcanoes(sheet: Sheet, warned: Iterable[Warned]) -> None:
    for position, name in dict.fromkeys((one.volcano, one.hazard.name) for one in warned):
        if position and name:
            sheet.mark(position, Marker(VOLCANO, 12, TRIANGLE), "chart.key.volcano")
            sheet.label(position, sheet.name(name), colour=VOLCANO)


def _coasts(sheet: Sheet, chart: Chart) -> None:
    for level, colour in TSUNAMI.items():
        lines = [line for one in chart.coasts if one.level is level for line in COASTS[one.code].lines]
        sheet.trace(lines, Stroke(colour, 8, INK), f"chart.key.tsunami_{level}")


def _name_coasts(sheet: Sheet, chart: Chart) -> None:
    """Labels the coasts with their names and JMA's expected heights, the chat's own first and then the gravest."""
    alerted = [one for one in chart.coasts if one.level.is_alert] or chart.coasts
    in_order = sorted(alerted, key=lambda one: one.code not in chart.focus_coasts)
    for one in in_order[:_MOST_LED_NAMES]:
        coast, height = COASTS[one.code], sheet.book.words(one.height or "")
        sheet.label_line(coast.lines, _lines(sheet.name(coast.name), height), height)


def _name_areas(sheet: Sheet, chart: Chart, atlas: Atlas, own: Sequence[str]) -> None:
    """Labels the areas. A warned area gets at least its wind speed, and names go where there is room."""
    seas = [one for one in chart.high_seas if not one.track]
    for warning in seas:
        name = sheet.name(warning.sea.name) if warning.sea else ""
        waters = _uncovered(warning, chart, atlas)
        _label_area(sheet, waters, name, _peak(warning), _unpainted(sheet, warning), led=True)
    named = {one.sea.code for one in seas if one.sea}
    foremost = [code for code in dict.fromkeys((*own, *chart.focus)) if code not in named]
    others = []
    if _has_every_area(chart, atlas) and not chart.focus:  # one bulletin says nothing of its neighbours
        others = [code for code in REGIONAL_AREAS if code not in foremost]
    for code in (*foremost, *others):
        here = [one for one in chart.warned if one.area == code]
        words = _lines(*dict.fromkeys(_unpainted(sheet, one) for one in here if not one.volcano))
        wind = strongest(one.wind for one in here)
        led = code in foremost and len(foremost) <= _MOST_LED_NAMES
        name = sheet.name(AREAS[code].name)
        if here or code in foremost:
            _label_area(sheet, atlas.shape(code), name, wind, words, led=led)
        else:
            sheet.label_area(atlas.shape(code), name, "", led=False, colour=GREY)


def _label_area(sheet: Sheet, shape: Shape, name: str, wind: Measure | None, words: str, *, led: bool) -> None:
    both, knots = sheet.wind(wind)
    bare = sheet.book.words(wind.amounts[0].high) if wind else ""  # all that fits when the whole of Japan is shown
    wordings = (_lines(name, both, words), _lines(name, knots, words), _lines(knots, words), _lines(bare, words))
    sheet.label_area(shape, *dict.fromkeys(wordings), led=led)


def _uncovered(warning: HighSeasWarning, chart: Chart, atlas: Atlas) -> Shape:
    """Returns a warning's waters without those under graver winds, where its label would understate the wind."""
    kind = warning.hazard.kind
    graver = [waters_of(one, atlas) for one in chart.high_seas if one.hazard.kind in kind.and_worse - {kind}]
    return waters_of(warning, atlas) - shapely.union_all(graver)


def _unpainted(sheet: Sheet, warning: Warned | HighSeasWarning) -> str:
    """Returns the name to write on the map for a warning that has no colour or pattern, or else an empty string."""
    kind = warning.hazard.kind
    return "" if kind in _WARNINGS else sheet.book.say(f"chart.key.{kind}")


def _lines(*lines: str) -> str:
    return "\n".join(filter(None, lines))
