"""Which waters a chart shows."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

import shapely

from bot.messages.charts import Chart, Mark
from bot.sea.geography import shapes
from bot.sea.geography.areas import AREAS, EVERYWHERE
from bot.sea.geography.atlas import Atlas
from bot.sea.geography.gazetteer import COASTS
from bot.sea.geography.shapes import Shape
from bot.sea.high_seas import HighSeasWarning
from bot.sea.systems import Cyclone, Fix
from bot.ships.routes.stretches import shape_of

_MOST_MARKS_FRAMED_SINGLY = 60
_CIRCLES_APART = timedelta(hours=12)


def subject_of(chart: Chart, atlas: Atlas) -> Shape:
    """Returns what must be in the frame: the reader's waters, and the weather that matters to them."""
    watches_everywhere = set(chart.areas) >= EVERYWHERE
    areas = [code for code in (*chart.areas, *chart.focus) if not (watches_everywhere and AREAS[code].is_sea)]
    reader = [*_waters_round(chart.marks), *map(atlas.shape, areas)]
    if chart.kind == "route":
        return shapely.GeometryCollection([*reader, *map(shape_of, chart.routes)])
    # A route across the Pacific would make the weather tiny, so only its part in JMA's waters is framed.
    lines = (shapely.clip_by_rect(shape_of(route), *shapes.JMA_WATERS.bounds) for route in chart.routes)
    reader += (line for line in lines if not line.is_empty)
    if chart.cyclones:
        weather = [shape for cyclone in chart.cyclones for shape in _approach(cyclone, reader)]
    elif chart.coasts:
        shores = (at for code in _framed_coasts(chart) for line in COASTS[code].lines for at in line)
        weather = [shapely.linestrings([(at.east, at.lat) for at in shores]).envelope]
    elif chart.high_seas:
        weather = [waters_of(warning, atlas) for warning in chart.high_seas]
    elif reader:
        weather = [shapely.box(*shape.bounds).buffer(1) for shape in reader]
    else:
        weather = [atlas.shape(one.area) for one in chart.warned]
    weather += [shapes.disc(one.volcano, 30) for one in chart.warned if one.volcano and one.area in areas]
    subject = shapely.GeometryCollection([*reader, *weather])
    return shapes.JMA_WATERS if subject.is_empty else subject


def _waters_round(marks: Sequence[Mark]) -> list[Shape]:
    """Returns the 60 NM round each mark, or round the outline of a large fleet.

    A thousand quick calls to shapely in a row would keep the interpreter's lock from the event loop for up to 40 ms.
    """
    positions = [mark.position for mark in marks]
    if len(positions) <= _MOST_MARKS_FRAMED_SINGLY:
        return [shapes.disc(at, 60) for at in positions]
    by_point = {(at.east, at.lat): at for at in positions}
    outline = shapely.convex_hull(shapely.linestrings([(at.east, at.lat) for at in positions]))
    return [outline, *(shapes.disc(by_point[x, y], 60) for x, y in shapely.get_coordinates(outline))]


def _framed_coasts(chart: Chart) -> Sequence[str]:
    alerted = [one.code for one in chart.coasts if one.level.is_alert]
    return chart.focus_coasts or alerted or [one.code for one in chart.coasts]


def _approach(cyclone: Cyclone, reader: list[Shape]) -> Iterator[Shape]:
    """Yields the shapes of a cyclone that must be in the frame.

    If the chart has a reader, the track stops a day after its nearest point, because the last and widest circles would
    make everything else tiny.
    """
    track = cyclone.track
    if reader:
        nearest = min(track, key=lambda fix: min(shapes.point(fix.centre).distance(shape) for shape in reader))
        until = max(nearest.time, track[0].time + timedelta(days=1)) + timedelta(days=1)
        track = tuple(fix for fix in track if fix.time <= until)
    yield from (shapes.gale_area(cyclone), shapes.storm_warning_area(track), shapes.forecast_cone(track, at_least=60))


def spaced(forecast: tuple[Fix, ...]) -> tuple[Fix, ...]:
    """Keeps forecasts 12 hours or more apart, counting back from the last, so that their circles stay readable."""
    kept: list[Fix] = []
    for fix in reversed(forecast):
        if not kept or kept[-1].time - fix.time >= _CIRCLES_APART:
            kept.append(fix)
    return tuple(reversed(kept))


def waters_of(warning: HighSeasWarning, atlas: Atlas) -> Shape:
    if warning.sea is None:
        return shapes.warned_waters(warning, unstated_reach=0)
    return atlas.shape(warning.sea.code) if warning.sea.code in AREAS else shapely.Polygon()
