"""What every format's reader has in common: a line as the file draws it, and the checks of each waypoint."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple
from unicodedata import normalize

from bot.catalogue.text import text
from bot.errors import RouteError
from bot.names import harmless
from bot.sea.geography.position import Position
from bot.ships.routes.route import Waypoint

_LONGEST_NAME = 60
_MARKS = str.maketrans({",": ".", "−": "-", "–": "-", "—": "-", "‐": "-"})
_HEMISPHERES = {"北緯": "N", "南緯": "S", "東経": "E", "西経": "W"}
_FIGURE = r"[0-9]+(?:\.[0-9]*)?"
# NFKC has by then turned º into O, ˚ into a combining ring, and ″ into two primes.
_BETWEEN = r"""[-:°O\u030aD度'′’‘\u0301分"”“秒\s]"""
_ANGLE = re.compile(
    rf"([-+NSEW]?)\s*({_FIGURE})(?:{_BETWEEN}+({_FIGURE}))?(?:{_BETWEEN}+({_FIGURE}))?(?:(?!-){_BETWEEN})*([NSEW]?)"
)
_RUN_TOGETHER = re.compile(r"([0-9]{2,3}?)([0-9]{2})([0-9]{2})?(\.[0-9]*)?")  # 3527.5N, or with seconds 352730N


class Line(NamedTuple):
    """One of a file's routes. Its waypoints are read only when they are asked for, so the others cannot spoil it."""

    name: str
    waypoints: Iterable[Waypoint]


def waypoint_at(lat: str, lon: str, line: int | None, name: str | None = "", *, great_circle: bool = False) -> Waypoint:
    """Makes a waypoint from a latitude and a longitude as the file writes them. `line` is for the error message."""
    position = position_at(lat, lon)
    if position is None:
        key = "route_refused.swapped" if position_at(lon, lat) else "route_refused.bad_position"
        raise RouteError(text(key, line=line or 1, lat=name_of(lat) or "?", lon=name_of(lon) or "?"))
    return Waypoint(position, name_of(name), great_circle=great_circle)


def position_at(lat: str, lon: str) -> Position | None:
    north, east = _degrees(lat, "NS"), _degrees(lon, "EW")
    if north is not None and east is not None and abs(north) <= 90 and -180 <= east <= 360:
        return Position.at(north, east)
    return None


def name_of(words: str | None) -> str:
    """Returns a name that is short, on one line, and safe to show."""
    return harmless(" ".join((words or "").split())[:_LONGEST_NAME])


def _degrees(words: str, hemispheres: str) -> float | None:
    """Decimal degrees, or degrees with minutes and perhaps seconds. The second of `hemispheres` is the negative one."""
    with suppress(ValueError):
        return float(words)
    plain = normalize("NFKC", words[:_LONGEST_NAME]).translate(_MARKS).upper().strip().lstrip("'")
    for japanese, letter in _HEMISPHERES.items():
        plain = plain.replace(japanese, letter)
    found = _ANGLE.fullmatch(plain)
    if found is None:
        return None
    before, *parts, after = found.groups(default="")
    side, figures = before + after, [part for part in parts if part]
    if side not in ("", "+", "-", *hemispheres):
        return None
    if side.isalpha() and len(figures) == 1 and (together := _RUN_TOGETHER.fullmatch(figures[0])):
        figures = [part for part in together.group(1, 2, 3) if part]
        figures[-1] += together[4] or ""
    numbers = [float(figure) for figure in figures]
    if any(number >= 60 for number in numbers[1:]) or any(number % 1 for number in numbers[:-1]):
        return None
    degrees = sum(number / 60**place for place, number in enumerate(numbers))
    return -degrees if side in ("-", hemispheres[1]) else degrees
