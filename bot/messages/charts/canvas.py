"""A Mercator map to draw on, with room above and below it. It knows nothing of weather."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property
from itertools import pairwise
from math import asinh, atan, ceil, degrees, dist, radians, sinh, tan
from typing import Literal, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from bot.messages.charts.colours import GREY, GRID, INK, LAND, SEA, WHITE, Colour
from bot.messages.charts.encoding import small_png
from bot.messages.charts.labels import Box, Label, Placed, Point, overlap
from bot.messages.charts.lettering import FINE, LINE_HEIGHT, font
from bot.sea.geography.coast import shores
from bot.sea.geography.shapes import Shape

Pattern = Literal["lines", "stars"]

WIDTH, MAP_HEIGHT, HEAD = 800, 720, 88
MAP = (0, HEAD, WIDTH, HEAD + MAP_HEIGHT)

_DEEPEST_FOOT = 360
_MANY_CORNERS = 200  # A shore with fewer is quick to draw whole.
_BAND = 180  # This many rows of the picture are turned into RGB at a time.
_NARROWEST_DEGREES, _CLOSEST_DEGREES = 7, 2


class _Line(NamedTuple):
    """A line of text that is waiting for `Canvas.png` to write it."""

    at: Point
    words: str
    size: int
    colour: Colour
    anchor: str
    stroke: float


@cache
def _coast() -> list[tuple[Box, NDArray[np.float64]]]:
    """Returns each landmass's bounds and corners, as longitude and northing."""
    projected = (np.array([(east, _northing(lat)) for east, lat in shore.tolist()]) for shore in shores())
    return [((*shore.min(axis=0).tolist(), *shore.max(axis=0).tolist()), shore) for shore in projected]


def _without_far_corners(shore: NDArray[np.float64], view: Box) -> NDArray[np.float64]:
    """Keeps only the ends of each stretch of a shore that stays beyond the same sides of the view.

    What is seen stays the same. Pillow holds the interpreter's lock while it fills a shape, and all Asia takes 20 ms.
    """
    sides = (shore > np.add(view[2:], 1)).astype(int) - (shore < np.subtract(view[:2], 1))
    is_an_end = (sides != np.roll(sides, 1, axis=0)) | (sides != np.roll(sides, -1, axis=0))
    is_kept = is_an_end.any(axis=1) | ~sides.any(axis=1)
    is_kept[[0, -1]] = True
    return np.compress(is_kept, shore, axis=0)


def _northing(lat: float) -> float:
    return degrees(asinh(tan(radians(max(-80, min(80, lat))))))


def _fine(points: Iterable[Point]) -> list[Point]:
    return [(x * FINE, y * FINE) for x, y in points]


class Canvas:
    """A map framed round a shape. Shapes are in degrees, and points are in pixels of the finished picture."""

    def __init__(self, subject: Shape, *, close: bool = False) -> None:
        """`close` fits the frame to a subject however small or far away. Weather is framed more widely."""
        west, south, east, north = subject.bounds
        if not close:
            south, north = max(south, -10), min(north, 70)
        south, north, narrowest = _northing(south), _northing(north), _CLOSEST_DEGREES if close else _NARROWEST_DEGREES
        span = max((east - west) * 1.16, (north - south) * 1.16 * WIDTH / MAP_HEIGHT, narrowest)
        self._scale = WIDTH / span
        self._west, self._top = (west + east - span) / 2, (south + north + MAP_HEIGHT / self._scale) / 2
        # With a palette it takes 4 MiB, where RGB would take 15. A palette cannot hold the soft edges of letters,
        # so text is kept aside until `png`.
        self._image = Image.new("P", (WIDTH * FINE, (HEAD + MAP_HEIGHT + _DEEPEST_FOOT) * FINE), SEA)
        self._pen = ImageDraw.Draw(self._image)
        self._colours = {SEA, LAND, GREY, INK, WHITE}
        self._lines: list[_Line] = []

    def at(self, east: float, lat: float) -> Point:
        return self._projected(east, _northing(lat))

    def shows(self, point: Point) -> bool:
        return MAP[0] <= point[0] <= MAP[2] and MAP[1] <= point[1] <= MAP[3]

    def visible(self, shape: Shape) -> Shape:
        """Returns the part of a shape that is on the map, in pixels."""
        parts = [shapely.Polygon(outer).simplify(1).buffer(0) for outer, *_ in self._polygons(shape)]
        return shapely.union_all(parts) & shapely.box(*MAP)

    def land(self) -> None:
        for shore in self._shores:
            self._pen.polygon(shore, LAND)

    def coastline(self) -> None:
        for shore in self._shores:
            self._pen.line(shore, GREY, FINE)

    @cached_property
    def _shores(self) -> list[list[float]]:
        """The landmasses that are in view, each as x, y, x, y and so on."""
        view = (self._west, self._top - MAP_HEIGHT / self._scale, self._west + WIDTH / self._scale, self._top)
        in_view = (shore for bounds, shore in _coast() if overlap(bounds, view))
        near = (_without_far_corners(shore, view) if len(shore) > _MANY_CORNERS else shore for shore in in_view)
        return [(np.column_stack(self._projected(*shore.T)) * FINE).ravel().tolist() for shore in near]

    def graticule(self) -> list[Label]:
        """Draws the lines of latitude and longitude, and returns their labels, which give way to all other labels."""
        span = WIDTH / self._scale
        step = next((step for step in (1, 2, 5, 10, 20) if span / step <= 6), 30)
        figures: list[tuple[str, Point]] = []
        for east in range(ceil(self._west / step) * step, ceil(self._west + span), step):
            x = round(self.at(east, 0)[0]) + 0.25
            self.line([(x, MAP[1]), (x, MAP[3])], GRID, 1)
            lon = east % 360
            words = "180°" if lon == 180 else f"{lon}°E" if lon < 180 else f"{360 - lon}°W"
            figures.append((words, (x, MAP[3] - 16)))
        north = degrees(atan(sinh(radians(self._top))))
        for lat in range(-60, ceil(north), step):
            y = round(self.at(0, lat)[1]) + 0.25
            self.line([(0, y), (WIDTH, y)], GRID, 1)
            figures.append((f"{abs(lat)}°{'S' if lat < 0 else 'N'}", (28, y)))
        return [Label((words, ""), point, beside=False, colour=GREY, size=19) for words, point in figures]

    def fill(self, shape: Shape, colour: Colour) -> None:
        for outer, *_ in self._polygons(shape):
            self._pen.polygon(_fine(outer), self._used(colour))

    def outline(self, shape: Shape, colour: Colour, width: float, *, dashed: bool = False) -> None:
        for rings in self._polygons(shape):
            for ring in rings:
                self.line(ring, colour, width, dashed=dashed)

    def hatch(self, shape: Shape, pattern: Pattern) -> None:
        self.hatch_points([outer for outer, *_ in self._polygons(shape)], pattern)

    def hatch_points(self, rings: Iterable[Sequence[Point]], pattern: Pattern) -> None:
        inside, marks = Image.new("1", self._image.size), _pattern(pattern)
        for ring in rings:
            ImageDraw.Draw(inside).polygon(_fine(ring), 1)
        for top in range(0, inside.height, marks.height):
            band = inside.crop((0, top, marks.width, top + marks.height))
            self._pen.bitmap((0, top), Image.composite(marks, band, band), WHITE if pattern == "lines" else INK)

    def line(self, points: Sequence[Point], colour: Colour, width: float, *, dashed: bool = False) -> None:
        for piece in _dashes(points) if dashed else [points]:
            self._pen.line(_fine(piece), self._used(colour), round(width * FINE), joint="curve" if width > 2 else None)

    def dot(self, centre: Point, radius: float, colour: Colour) -> None:
        (where,) = _fine([centre])
        self._pen.circle(where, (radius + 2) * FINE, self._used(colour), WHITE, 2 * FINE)

    def figure(self, centre: Point, corners: Sequence[Point], colour: Colour) -> None:
        """Draws a small shape with a white rim. Its corners are given relative to its centre."""
        ring = [(centre[0] + across, centre[1] + down) for across, down in corners]
        self.line([*ring, *ring[:2]], WHITE, 4)
        self._pen.polygon(_fine(ring), self._used(colour))

    def panel(self, box: Box, colour: Colour) -> None:
        self._pen.rectangle(_fine([box[:2], box[2:]]), self._used(colour))

    def text(self, at: Point, line: str, size: int, colour: Colour = INK, anchor: str = "lm") -> None:
        # The font has only one weight, which is too light for a phone in daylight, so a stroke thickens it.
        self._lines.append(_Line(at, line, size, self._used(colour), anchor, stroke=0.7))

    def write(self, labels: Sequence[Placed]) -> None:
        for one in labels:
            if one.leader:
                self.line(one.leader, one.label.colour, 2)
                if one.label.pointed:
                    self.dot(one.leader[0], 3, one.label.colour)
        for one in labels:
            (left, top, right, bottom), size, lines = one.box, one.label.size, one.words.split("\n")
            first = (top + bottom - (len(lines) - 1) * size * LINE_HEIGHT) / 2 - size / 16
            rows = [(((left + right) / 2, first + row * size * LINE_HEIGHT), line) for row, line in enumerate(lines)]
            for at, line in rows:
                self._lines.append(_Line(at, line, size, WHITE, "mm", stroke=7))
            for at, line in rows:
                self.text(at, line, size, one.label.colour, "mm")

    def png(self, height: int) -> bytes:
        """Writes the text on top and reduces the picture. Both need RGB, so they are done a band at a time."""
        picture = Image.new("RGB", (WIDTH, min(height, self._image.height // FINE)))
        for top in range(0, picture.height, _BAND):
            band = self._image.crop((0, top * FINE, WIDTH * FINE, (top + _BAND) * FINE)).convert("RGB")
            pen = ImageDraw.Draw(band)
            for (x, y), words, size, colour, anchor, stroke in self._lines:
                if top - size < y < top + _BAND + size:
                    where = x * FINE, (y - top) * FINE
                    pen.text(where, words, colour, font(size), anchor, stroke_width=stroke, stroke_fill=colour)
            picture.paste(band.reduce(FINE), (0, top))
        return small_png(picture, self._colours)

    def _used(self, colour: Colour) -> Colour:
        self._colours.add(colour)
        return colour

    def _projected(self, east: float, northing: float) -> Point:
        return (east - self._west) * self._scale, HEAD + (self._top - northing) * self._scale

    def _polygons(self, shape: Shape) -> Iterator[list[list[Point]]]:
        for part in shapely.get_parts(shapely.get_parts(shape)):
            if isinstance(part, shapely.Polygon) and not part.is_empty:
                yield [[self.at(x, y) for x, y, *_ in ring.coords] for ring in (part.exterior, *part.interiors)]


@cache
def _pattern(pattern: Pattern) -> Image.Image:
    """Returns a band as wide as the picture, which joins the next without a seam."""
    size = WIDTH * FINE, 48 * FINE
    marks = Image.new("1", size)
    pen = ImageDraw.Draw(marks)
    for row, y in enumerate(range(0, size[1] + 1, (12 if pattern == "lines" else 24) * FINE)):
        if pattern == "lines":
            pen.rectangle((0, y, size[0], y + 2 * FINE - 1), 1)
            continue
        for x in range(row % 2 * 14 * FINE, size[0], 28 * FINE):
            for dx, dy in ((0, 10), (9, 5), (9, -5)):
                pen.line((x - dx, y - dy, x + dx, y + dy), 1, 4)
    return marks


def _dashes(points: Sequence[Point]) -> Iterator[list[Point]]:
    travelled = 0.0
    for start, end in pairwise(points):
        steps = max(1, min(500, round(dist(start, end) / 3)))
        along = [
            (start[0] + (end[0] - start[0]) * n / steps, start[1] + (end[1] - start[1]) * n / steps)
            for n in range(steps + 1)
        ]
        for piece in pairwise(along):
            if travelled % 18 < 11:
                yield list(piece)
            travelled += dist(*piece)
