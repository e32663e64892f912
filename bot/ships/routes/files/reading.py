"""A route from a file that anyone may have sent. The format is told by the content, never by the file's name."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

import shapely

from bot.catalogue.text import Text, text
from bot.decoding import decode
from bot.errors import InputError, RouteError
from bot.sea.geography.coast import lies_inland
from bot.sea.geography.gazetteer import FOREIGN_PORTS, PORTS
from bot.ships.routes.files.archives import is_zip, routes_in_zip
from bot.ships.routes.files.points import Line, name_of
from bot.ships.routes.files.tables import lines_in_table
from bot.ships.routes.files.xml_formats import is_xml, is_xml_route, lines_in_xml
from bot.ships.routes.route import LARGEST_FILE, MOST_WAYPOINTS, Route, Waypoint
from bot.ships.routes.stretches import pieces_of

_PORT_MILES = 5  # A route often begins or ends at the pilot station, not at the berth.
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]{,100}encoding=["'](?!utf|UTF)([\w-]+)""")
_WESTERN_DEGREES = re.compile(rb"[0-9][\xb0\xba]")


@dataclass(frozen=True)
class RouteFile:
    route: Route
    notes: tuple[Text, ...] = ()  # what the sender must be told, in any of the crews' languages


def read_route_file(path: Path) -> RouteFile:
    try:
        with path.open("rb") as file:
            return read_route(file.read(LARGEST_FILE + 1))
    except OSError as error:
        raise InputError(text("common.unreadable", path=path, cause=error)) from None


def read_route(data: bytes) -> RouteFile:
    """Reads an RTZ, RTZP, GPX, KML, KMZ or CSV file, or raises RouteError. It may be called from any thread."""
    lines = _lines_in(data)
    if not lines:
        raise RouteError(text("route_refused.no_line"))
    waypoints = list(islice(lines[0].waypoints, MOST_WAYPOINTS + 1))
    waypoints[0], waypoints[-1] = _at_its_port(waypoints[0]), _at_its_port(waypoints[-1])
    route = Route(tuple(waypoints), name_of(lines[0].name))
    if all(lies_inland(shapely.LineString([(at.east, at.lat) for at in piece])) for piece in pieces_of(route)):
        raise RouteError(text("route_refused.landlocked"))
    return RouteFile(route, (text("route_note.first_of_several", count=len(lines)),) if len(lines) > 1 else ())


def _lines_in(data: bytes) -> list[Line]:
    if len(data) > LARGEST_FILE:
        raise RouteError(text("route_refused.too_large", megabytes=LARGEST_FILE // 10**6))
    if is_zip(data):
        members = routes_in_zip(data, lambda beginning: is_xml_route(_text_of(beginning)), LARGEST_FILE)
        if not members:
            raise RouteError(text("route_refused.zip_without_route"))
        return [line for member in members for line in lines_in_xml(_text_of(member))]
    if data.startswith(b"\xd0\xcf\x11\xe0"):  # Excel's older format
        raise RouteError(text("route_refused.workbook"))
    document = _text_of(data)
    if not document.strip():
        raise RouteError(text("route_refused.empty"))
    return lines_in_xml(document) if is_xml(document) else lines_in_table(document)


def _text_of(data: bytes) -> str:
    """Decodes a file. It guesses the encoding rather than fail, because a wrong guess can spoil only names."""
    return _decoded(data).lstrip("\ufeff").rstrip("\0\x1a")


def _decoded(data: bytes) -> str:
    wide = data[:200].count(0) > 2  # UTF-16, which may also be valid as UTF-8
    with suppress(UnicodeDecodeError):
        if not wide:
            return data.decode()
    if declared := _DECLARED_ENCODING.match(data):
        with suppress(LookupError, ValueError):
            return data.decode(declared[1].decode())
    if wide or not _WESTERN_DEGREES.search(data):  # In Shift_JIS, those bytes would pass for kana.
        with suppress(UnicodeDecodeError):
            return decode(data)
    return data.decode("cp1252", errors="replace")


def _at_its_port(end: Waypoint) -> Waypoint:
    ports = (*PORTS.values(), *FOREIGN_PORTS.values())
    nearest = min(ports, key=lambda port: port.position.miles_to(end.position))
    return replace(end, place=nearest.id) if nearest.position.miles_to(end.position) <= _PORT_MILES else end
