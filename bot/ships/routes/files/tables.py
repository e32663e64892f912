"""A table of waypoints, as a bridge exports it or a spreadsheet saves it.

The columns are found by their headings. An angle may fill one cell, or several: JRC's route sheet heads three cells
with one `LAT`, and puts the degrees, the minutes and the hemisphere in them.
"""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import dropwhile, groupby, islice
from typing import NamedTuple
from unicodedata import normalize

from bot.catalogue.text import text
from bot.errors import RouteError
from bot.ships.routes.files.points import Line, position_at, waypoint_at
from bot.ships.routes.route import MOST_WAYPOINTS, Waypoint

_DELIMITERS = ",;\t|，"
_TOP_ROWS, _MOST_COLUMNS = 50, 100  # The headings, or the first position, must be within these.
_MOST_ROWS = 3 * MOST_WAYPOINTS  # A passage plan may have a row for each leg between those of its waypoints.

_PART = "deg(rees?)?|min(utes?)?|sec(onds?)?|[ns]{2}|[ew]{2}|hem(isphere)?|dir|度|分|秒|南北|東西"
_UNIT = f"({_PART}|[dms]{{1,3}}|[nsew]|dec(imal)?(deg(rees)?)?|wgs|世界測地系|進数?)*"
_WAYPOINT = "(wpt?|waypoint|変針点)"
_LAT = re.compile(f"{_WAYPOINT}?(lat(itude)?|緯度|北緯){_UNIT}|y")
_LON = re.compile(f"{_WAYPOINT}?(lon(g(itude)?)?|lng|経度|東経){_UNIT}|x")
_BOTH = re.compile("pos(ition)?|coordinates|lat(itude)?lon(g(itude)?)?|位置|座標|緯度経度")
_MORE_OF_AN_ANGLE = re.compile(f"({_PART})?")
_NAME = re.compile(f"{_WAYPOINT}?(name|名称?)|名前|地点名?|地名")
_LABEL = re.compile(_WAYPOINT)
_ROUTE = re.compile("route(name)?|(航路|ルート)名?")
_SAILING = re.compile("sail(ing)?(rlgc)?|rlgc|gcrl|leg(type)?|geometry(type)?|航法")
_GREAT_CIRCLE = re.compile("gc|greatcircle|orthodrome|大圏(航法)?")
# Where a cell that holds both angles is parted: after N or S, before E or W, at a comma, or between two decimals.
_PARTINGS = (
    r"(?<=[^A-Z][NS])[\s,/]*(?=[0-9])",
    r"(?<=[^\s,/])[\s,/]*(?=[EW]\s*[0-9]|東経|西経)",
    r"\s*[,/]\s*",
    r"\s+",
)
_HEMISPHERE = re.compile("[NSEWnsewＮＳＥＷ]")
_WHOLE_ANGLE = re.compile(r"\d[.,]0*[1-9]|\d\W*[NSEW]$")  # Nothing can be added after a fraction or a last letter.
_EXPONENT = re.compile(r"[0-9](\.[0-9]+)?[eE][-+]0*[0-9]")  # Programs write 0.00005 minutes as 5e-05.
_COMMENT = re.compile(r"//|#(\s|$)")  # "#3" and Excel's "#REF!" are values.
_TOTAL = re.compile("totals?|sum|合?計")


class _Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, columns: range) -> str:
        return " ".join(self.cells[columns.start : columns.stop]).strip()

    def angle(self, columns: range) -> str:
        """Joins an angle's cells. An empty one becomes "?", so that 130, blank, E is refused and not read as 130°E."""
        parts: list[str] = []
        for cell in self.cells[columns.start : columns.stop]:
            if parts and _WHOLE_ANGLE.search(" ".join(parts)) and not _HEMISPHERE.fullmatch(cell):
                break  # What follows is a remark in a column that has no heading.
            parts.append(f"{float(cell):f}" if _EXPONENT.fullmatch(cell) else cell or "?")
        return " ".join(parts).rstrip("? ")


@dataclass(frozen=True)
class _Columns:
    lat: range
    lon: range  # the same as `lat` where one cell holds both
    name: range = range(0)
    route: range = range(0)
    sailing: range = range(0)

    def angles(self, row: _Row) -> tuple[str, str]:
        return _parted(row.cell(self.lat)) if self.lat == self.lon else (row.angle(self.lat), row.angle(self.lon))


def lines_in_table(document: str) -> list[Line]:
    tops = {delimiter: list(islice(_rows(document, delimiter), _TOP_ROWS)) for delimiter in _DELIMITERS}
    # The right delimiter parts the most cells. Decimal commas may part as many, but those hold no headings.
    delimiters = sorted(tops, key=lambda delimiter: -sum(len(row.cells) for row in tops[delimiter]))
    for delimiter in delimiters:
        for row in tops[delimiter]:
            if columns := _by_headings(row.cells):
                return _lines(document, delimiter, columns, row)
    for delimiter in sorted(delimiters, key=lambda delimiter: delimiter == ","):
        for row in tops[delimiter]:
            if len(row.cells) > 1 and (columns := _by_values(row)):
                return _lines(document, delimiter, columns, _Row(0, []))
    raise RouteError(text("route_refused.not_a_route"))


def _rows(document: str, delimiter: str) -> Iterator[_Row]:
    """Yields the rows that are not empty."""
    reader = csv.reader(io.StringIO(document, newline=None), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if cells and "".join(cells).strip():
                yield _Row(reader.line_num, [_unquoted(cell.strip()) for cell in cells[:_MOST_COLUMNS]])
    except csv.Error:
        raise RouteError(text("route_refused.not_a_route")) from None


def _unquoted(cell: str) -> str:
    """Exports write ="035" so that Excel keeps a value as it is."""
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def _key(cell: str) -> str:
    return re.sub(r"[\W\d_]", "", normalize("NFKC", cell[:40].replace("º", "")).casefold())


def _by_headings(cells: Sequence[str]) -> _Columns | None:
    keys = [_key(cell) for cell in cells]

    def column(heading: re.Pattern[str]) -> range:
        return next((range(number, number + 1) for number, key in enumerate(keys) if heading.fullmatch(key)), range(0))

    def angle(heading: re.Pattern[str]) -> range:
        """Returns an angle's first column, with those after it that hold its minutes, seconds or hemisphere."""
        if not (first := column(heading)):
            return first
        after = first.stop
        for key in [*keys[after:], "", "", ""][:3]:
            if not _MORE_OF_AN_ANGLE.fullmatch(key) and not (heading.fullmatch(key) and re.search(f"({_PART})$", key)):
                break
            after += 1
        return range(first.start, after)

    lat, lon = angle(_LAT), angle(_LON)
    if not (lat and lon):
        lat = lon = column(_BOTH)
    return _Columns(lat, lon, column(_NAME) or column(_LABEL), column(_ROUTE), column(_SAILING)) if lat else None


def _by_values(row: _Row) -> _Columns | None:
    """Finds the columns of a table that has no headings, from one row's values.

    If the row can be read in two ways, as with a speed beside the position, the sender is asked to add headings.
    """
    readings = []
    for width in (4, 3, 2, 1):
        for start in range(len(row.cells) - 2 * width + 1):
            one, other = range(start, start + width), range(start + width, start + 2 * width)
            if _is_an_angle(row, one) and _is_an_angle(row, other):
                orders = (_Columns(one, other), _Columns(other, one))
                readings += [columns for columns in orders if position_at(*columns.angles(row))][:1]
        if readings:
            break
    if len(readings) > 1:
        raise RouteError(text("route_refused.no_headings", line=row.line))
    if not readings:
        return None
    lat, lon = readings[0].lat, readings[0].lon
    words = (number for number, cell in enumerate(row.cells) if _key(cell) and number not in (*lat, *lon))
    return _Columns(lat, lon, next((range(number, number + 1) for number in words), range(0)))


def _is_an_angle(row: _Row, columns: range) -> bool:
    """A whole number may as well be a waypoint's number, so it counts only if the row has just two figures."""
    if len(columns) > 1:
        return any(_HEMISPHERE.fullmatch(row.cells[end]) for end in (columns[0], columns[-1]))
    cell = row.cell(columns)
    return _has_figures(cell) and (not cell.isdigit() or len(list(filter(_has_figures, row.cells))) == 2)


def _lines(document: str, delimiter: str, columns: _Columns, headings: _Row) -> list[Line]:
    rows = list(islice(_rows(document, delimiter), _MOST_ROWS + 1))
    if len(rows) > _MOST_ROWS:
        raise RouteError(text("route_refused.too_many_waypoints", most=f"{MOST_WAYPOINTS:,}"))
    rows = [row for row in rows if row.line > headings.line and row.cells != headings.cells]
    rows = [row for row in rows if not _COMMENT.match(row.cells[0])]
    # Titles, units and totals come before the first position or after the last. Between those, a row that has a name
    # or half a position is a waypoint, and is refused if it cannot be read: without it the line would be another.
    rows = list(dropwhile(lambda row: not _is_placed(row, columns), rows))
    while rows and not _is_placed(rows[-1], columns):
        rows.pop()
    rows = [row for row in rows if any(columns.angles(row)) or row.cell(columns.name)]
    names = [""]
    for row in rows:  # A spreadsheet may name a route on its first row only.
        names.append(row.cell(columns.route) or names[-1])
    routes = groupby(zip(names[1:], rows, strict=True), key=lambda pair: pair[0])
    return [Line(name, _waypoints([row for _, row in its], columns)) for name, its in routes]


def _waypoints(rows: Sequence[_Row], columns: _Columns) -> Iterator[Waypoint]:
    for row in rows:
        great_circle = bool(_GREAT_CIRCLE.fullmatch(_key(row.cell(columns.sailing))))
        yield waypoint_at(*columns.angles(row), row.line, row.cell(columns.name), great_circle=great_circle)


def _is_placed(row: _Row, columns: _Columns) -> bool:
    """Whether a row has a position, or a try at one. A title or a note may have figures too, but fills one cell."""
    lat, lon = columns.angles(row)
    if len(list(filter(None, row.cells))) == 1:
        return any(position_at(*pair) for pair in ((lat, lon), (lat, "0"), ("0", lon))) and not (lat + lon).isdigit()
    return _has_figures(lat + lon) and not any(_TOTAL.fullmatch(_key(cell)) for cell in row.cells[:3])


def _has_figures(cell: str) -> bool:
    return bool(re.search(r"\d", cell))


def _parted(cell: str) -> tuple[str, str]:
    plain = " ".join(normalize("NFKC", cell[:100]).upper().split())
    halves = (parts for parting in _PARTINGS if len(parts := re.split(parting, plain)) == 2)
    lat, lon = next(halves, (cell, ""))
    return lat, lon
