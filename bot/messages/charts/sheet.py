"""A chart being drawn: its map, the labels that wait for a place, and the legend of what has been put on it."""

from collections.abc import Sequence
from datetime import datetime

import shapely

from bot.messages.charts.canvas import HEAD, MAP, WIDTH, Canvas
from bot.messages.charts.colours import GREY, INK, STORM_WARNING, WHITE, Colour
from bot.messages.charts.labels import SIZE, Box, Label, Placed, Point, arranged
from bot.messages.charts.lettering import shortened, width_of, wrapped
from bot.messages.charts.symbols import Fill, Hatch, Marker, Stroke, Symbol
from bot.messages.phrasebook import phrasebook
from bot.sea.geography.position import Position
from bot.sea.geography.shapes import Shape
from bot.sea.measures import Measure
from bot.sea.words import Name
from bot.subscriptions.subscription import Language

_EDGE, _ROW, _SAMPLE, _SMALL = 14, 36, 36, 19
_WIDEST_NAME = 220
_SLIVER = 900  # square pixels: less of an area than this is not worth naming
_MOST_POINTS_WIDENED = 200


class Sheet:
    def __init__(self, subject: Shape, language: Language, timezone: str, *, close: bool = False) -> None:
        self.canvas, self.book = Canvas(subject, close=close), phrasebook(language, timezone)
        self.legend: dict[str, Symbol] = {}
        self.labels: list[Label] = []  # the most important first, since one with no room is left out
        self.placed: list[Placed] = []
        self._marks: list[Box] = []
        self._tracks: list[Shape] = []
        self._height = 0

    def at(self, position: Position) -> Point:
        return self.canvas.at(position.east, position.lat)

    def paint(self, shape: Shape, symbol: Fill | Hatch | Stroke, key: str) -> None:
        if self.canvas.visible(shape).area > 1:
            symbol.draw(self.canvas, shape)
            self.legend[key] = symbol

    def trace(self, lines: Sequence[Sequence[Position]], stroke: Stroke, key: str = "") -> None:
        """Draws lines through these positions. Labels keep off the lines where they can."""
        drawn = [[self.at(position) for position in line] for line in lines if len(line) > 1]
        stroke.along(self.canvas, drawn)
        self._tracks += [_ground_of(line, stroke.width) for line in drawn]
        if key and any(self.canvas.shows(point) for line in drawn for point in line):
            self.legend[key] = stroke

    def mark(self, position: Position, marker: Marker, key: str = "") -> None:
        x, y = point = self.at(position)
        if self.canvas.shows(point):
            marker.draw(self.canvas, point)
            self._marks.append((x - marker.radius, y - marker.radius, x + marker.radius, y + marker.radius))
            if key:
                self.legend[key] = marker

    def label(self, position: Position, *wordings: str, colour: Colour = INK) -> None:
        if self.canvas.shows(self.at(position)):
            self.labels.append(Label(wordings, self.at(position), colour=colour))

    def label_line(self, lines: Sequence[Sequence[Position]], *wordings: str) -> None:
        """Adds a label at the middle of the longest visible part of these lines."""
        drawn = shapely.MultiLineString([[self.at(position) for position in line] for line in lines if len(line) > 1])
        visible = drawn & shapely.box(*MAP)
        if visible.length:
            longest = max(shapely.get_parts(visible), key=lambda part: part.length)
            middle = longest.interpolate(0.5, normalized=True)
            self.labels.append(Label(wordings, (middle.x, middle.y), pointed=True))

    def label_area(self, shape: Shape, *wordings: str, led: bool, colour: Colour = INK) -> None:
        """Adds a label in the widest visible part of an area. With `led`, it may go outside the area on a leader."""
        area = self.canvas.visible(shape)
        if area.area > _SLIVER or (area.area > 1 and shapely.box(*MAP).contains_properly(area)):
            parts = [part for part in shapely.get_parts(area) if isinstance(part, shapely.Polygon)]
            x, y = shapely.maximum_inscribed_circle(shapely.MultiPolygon(parts), 2).coords[0]
            self.labels.append(Label(wordings, (x, y), area, led, colour, pointed=True))

    def name(self, name: Name | str) -> str:
        if isinstance(name, Name):
            known = name.en and name.reading
            name = self.book.say("format.chart_name", **vars(name)) if known else name.ja
        return wrapped(name, SIZE, _WIDEST_NAME)

    def time(self, moment: datetime) -> str:
        """Writes a time more briefly than a message does, since the chart's heading gives the time zone."""
        local = self.book.local(moment)
        return self.book.say(
            "format.chart_time" if local.minute else "format.chart_hour",
            date=local.date(),
            month=local.month,
            day=local.day,
            hour=local.hour,
            hour12=local.hour % 12,
            half=self.book.say("format.chart_am" if local.hour < 12 else "format.chart_pm"),
            hh=f"{local:%H}",
            mm=f"{local:%M}",
        )

    def wind(self, wind: Measure | None) -> tuple[str, str]:
        """Returns two wordings of a wind: in all of JMA's units, and in the first unit only."""
        if wind is None:
            return "", ""
        first, *others = (self.book.say("chart.figure", figure=one.high, unit=one.unit.value) for one in wind.amounts)
        return self.book.say("format.chart_wind", first=first, others=others) if others else first, first

    def finish(self, title: str, issued: datetime | None) -> None:
        """Adds the labels, heading and legend. A map with no bulletin says so, or it would look like an all-clear."""
        subtitle = self.book.say("chart.issued", time=issued) if issued else self.book.say("chart.no_weather")
        self.placed = arranged(self.labels, MAP, self._marks, self._tracks)
        self.canvas.write(self.placed)
        self.canvas.panel((0, 0, WIDTH, HEAD), INK)
        self._line(27, title, (33, SIZE), WHITE)
        self._line(66, subtitle, (SIZE, 22, _SMALL), WHITE)
        self.canvas.panel((0, MAP[3], WIDTH, 2 * MAP[3]), WHITE)
        below = self._legend(MAP[3] + 24)
        self._line(below, self.book.say("chart.caution"), (SIZE, _SMALL), STORM_WARNING)
        self._line(below + 30, self.book.say("chart.credit" if issued else "chart.map_credit"), (_SMALL,), GREY)
        self._height = below + 50

    def png(self) -> bytes:
        return self.canvas.png(self._height)

    def _line(self, y: int, words: str, sizes: Sequence[int], colour: Colour) -> None:
        room = WIDTH - 2 * _EDGE
        size = next((size for size in sizes if width_of(words, size) <= room), sizes[-1])
        self.canvas.text((_EDGE, y), shortened(words, size, room), size, colour)

    def _legend(self, y: int) -> int:
        """Draws the legend from height `y`, and returns the height at which the next line goes."""
        x = _EDGE
        for key, symbol in self.legend.items():
            words = self.book.say(key)
            width = _SAMPLE + 6 + round(width_of(words, SIZE))
            if x + width > WIDTH - _EDGE:
                x, y = _EDGE, y + _ROW
            symbol.sample(self.canvas, (x, y - 13, x + _SAMPLE, y + 13))
            self.canvas.text((x + _SAMPLE + 6, y - 1), words, SIZE)
            x += width + 20
        return y + _ROW if self.legend else y


def _ground_of(line: Sequence[Point], width: float) -> Shape:
    """Returns the area that a line covers. A track of thousands of points would take minutes to widen, so it is not."""
    shape = shapely.LineString(line)
    return shape.buffer(width / 2) if len(line) <= _MOST_POINTS_WIDENED else shape
