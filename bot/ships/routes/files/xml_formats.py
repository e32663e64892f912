"""RTZ, GPX and KML. Elements are matched by their local names, since exports use many namespaces or none.

A file's schedule is never read. It is usually stale, so the departure and the speed come from the user.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from lxml import etree

from bot.catalogue.text import text
from bot.errors import RouteError
from bot.ships.routes.files.points import Line, waypoint_at
from bot.ships.routes.route import MOST_WAYPOINTS, Waypoint

Node = etree._Element

_MOST_TAGS = 300_000  # More than the largest real route has. Each costs memory, however small it is.
_MOST_KML_POINTS = 10 * MOST_WAYPOINTS  # in all its lines. One tag may hold a million.
_KML_LINES = ("{*}LineString", "{*}Track")
_DECLARATION = re.compile("<!(ENTITY|ATTLIST)")
_ROUTE_TAG = re.compile(r"<(\w+:)?(route|gpx|kml)[\s>]")


def is_xml(document: str) -> bool:
    return document.lstrip().startswith("<")


def is_xml_route(beginning: str) -> bool:
    return is_xml(beginning) and bool(_ROUTE_TAG.search(beginning))


def lines_in_xml(document: str) -> list[Line]:
    if _DECLARATION.search(document):
        raise RouteError(text("route_refused.entities"))
    if document.count("<") > _MOST_TAGS:
        raise RouteError(text("route_refused.too_many_tags"))
    # The text is decoded already, because an editor that saves in another encoding leaves the declaration as it was.
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    try:
        root = etree.fromstring(document.strip().encode(), parser)
    except etree.XMLSyntaxError as error:
        raise RouteError(text("route_refused.broken_xml", line=error.lineno or 1)) from None
    if reader := _READERS.get(etree.QName(root).localname):
        return reader(root)
    raise RouteError(text("route_refused.not_a_route"))


def _rtz(route: Node) -> list[Line]:
    """Paths are spelt out from the root, because makers' extensions reuse the names of elements."""
    default = _attribute(route, "{*}waypoints/{*}defaultWaypoint/{*}leg", "geometryType")
    nodes = route.findall("{*}waypoints/{*}waypoint")
    waypoints = (
        waypoint_at(
            _attribute(node, "{*}position", "lat"),
            _attribute(node, "{*}position", "lon"),
            node.sourceline,
            node.get("name"),
            great_circle=(_attribute(node, "{*}leg", "geometryType") or default).lower() == "orthodrome",
        )
        for node in nodes
    )
    return [Line(_attribute(route, "{*}routeInfo", "routeName"), waypoints)] if nodes else []


def _attribute(node: Node, path: str, name: str) -> str:
    found = node.find(path)
    return "" if found is None else found.get(name, "").strip()


def _gpx(gpx: Node) -> list[Line]:
    """Plans come before recorded tracks. A track's segments are one line, and loose marks are no line at all."""
    return [
        Line(node.findtext("{*}name", ""), map(_gpx_waypoint, points))
        for kind, path in (("{*}rte", "{*}rtept"), ("{*}trk", "{*}trkseg/{*}trkpt"))
        for node in gpx.iterfind(kind)
        if len(points := node.findall(path)) > 1
    ]


def _gpx_waypoint(node: Node) -> Waypoint:
    return waypoint_at(node.get("lat", ""), node.get("lon", ""), node.sourceline, node.findtext("{*}name"))


def _kml(kml: Node) -> list[Line]:
    """A line's points have no names, but files often repeat them as placemarks that do."""
    every_point = (point for node in kml.iter("{*}Point", *_KML_LINES) for point in _kml_points(node))
    if next(islice(every_point, _MOST_KML_POINTS, None), None):
        raise RouteError(text("route_refused.too_many_waypoints", most=f"{MOST_WAYPOINTS:,}"))
    placemarks = [node for node in kml.iter("{*}Placemark") if node.find(".//{*}Placemark") is None]
    names = {
        (lon, lat): placemark.findtext("{*}name", "")
        for placemark in placemarks
        for point in placemark.iterfind("{*}Point")
        for lon, lat, _ in islice(_kml_points(point), 1)
    }
    return [
        Line(
            placemark.findtext("{*}name", ""),
            (waypoint_at(lat, lon, line, names.get((lon, lat))) for lon, lat, line in points),
        )
        for placemark in placemarks
        for points in _joined(placemark.iter(*_KML_LINES))
        if len(points) > 1
    ]


def _joined(geometries: Iterable[Node]) -> list[list[tuple[str, str, int]]]:
    """Joins one placemark's pieces: those of a track, and any line that begins where the last one ended."""
    lines: list[list[tuple[str, str, int]]] = []
    for geometry in geometries:
        if points := list(_kml_points(geometry)):
            if lines and lines[-1][-1][:2] == points[0][:2]:
                lines[-1] += points[1:]
            elif lines and etree.QName(geometry).localname == "Track":
                lines[-1] += points
            else:
                lines.append(points)
    return lines


def _kml_points(geometry: Node) -> Iterator[tuple[str, str, int]]:
    """Yields each longitude and latitude with its line number. A LineString uses commas, and a Track spaces."""
    for node in geometry.iterchildren("{*}coordinates", "{*}coord"):
        is_track = etree.QName(node).localname == "coord"
        for line, row in enumerate((node.text or "").split("\n"), node.sourceline or 1):
            groups = ",".join(row.split()) if is_track else ",".join(part.strip() for part in row.split(","))
            for group in groups.split():
                lon, lat, *_ = *group.split(",", 2), ""
                yield lon, lat, line


_READERS: dict[str, Callable[[Node], list[Line]]] = {"route": _rtz, "gpx": _gpx, "kml": _kml}
