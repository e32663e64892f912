"""A low or cyclone at one time, as the typhoon and high-seas bulletins both describe it."""

import re
from collections.abc import Iterable, Sequence
from datetime import datetime

from bot.catalogue.text import text
from bot.errors import BulletinError
from bot.jma.parsers.grammar.document import Node, attribute, text_at
from bot.jma.parsers.grammar.places import landmark
from bot.jma.parsers.grammar.terms import COMPASS, compass, measure, motion, optional_term, term, terms
from bot.sea.geography.position import Position
from bot.sea.measures import Measure, Unit
from bot.sea.systems import CycloneName, Extent, Fix, Radius
from bot.sea.words import Phrase, phrase

_POINT = re.compile(r"([+-][0-9]{1,2}(?:\.[0-9]{1,6})?)([+-][0-9]{1,3}(?:\.[0-9]{1,6})?)")
_RANKS = {
    "term.tropical_storm": 1,
    "term.foreign_tropical_storm": 1,
    "term.severe_tropical_storm": 2,
    "term.typhoon": 3,
    "term.hurricane": 3,
    "term.very_strong": 4,
    "term.violent": 5,
}
_MOST_POINTS = 200


def positions(node: Node) -> tuple[Position, ...]:
    found = []
    for piece in filter(None, text_at(node).replace(" ", "").split("/")):
        point = _POINT.fullmatch(piece)
        if point is None or abs(float(point[1])) > 85 or abs(float(point[2])) > 360:
            raise BulletinError(text("bulletin.not_a_position", words=piece, line=node.sourceline))
        found.append(Position.at(float(point[1]), float(point[2])))
    if not 0 < len(found) <= _MOST_POINTS:
        raise BulletinError(text("bulletin.several_positions", tag=node.tag, line=node.sourceline, count=len(found)))
    return tuple(found)


def cyclone_name(part: Node | None) -> CycloneName:
    """Reads a TyphoonNamePart. Without one, every field of the name is empty."""
    return CycloneName(text_at(part, "Number"), text_at(part, "NameKana"), text_at(part, "Name").upper())


def extent(part: Node) -> Extent | None:
    """Reads a WarningAreaPart. Returns None if JMA gives its radius as なし (none)."""
    radii = []
    for axis in part.iter("Axis"):
        if length := measure(axis.findall("Radius"), Unit.MILES):
            side = text_at(axis, "Direction")
            radii.append(Radius(length, compass(side) if side else None))
    return Extent(tuple(radii), measure(part.findall("WindSpeed"), Unit.KNOTS)) if radii else None


def fix(time: datetime, props: Sequence[Node], qualities: Iterable[str] = (), remarks: Iterable[str] = ()) -> Fix:
    """Builds a fix from the Property elements that describe one system at one time."""

    def every(path: str) -> list[Node]:
        return [node for prop in props for node in prop.findall(path)]

    def first(path: str) -> Node | None:
        return next(iter(every(path)), None)

    centres = [*every("CenterPart/Coordinate"), *every("CenterPart/ProbabilityCircle/BasePoint")]
    centre = next((node for node in centres if "度分" not in attribute(node, "type")), None)
    if centre is None:
        raise BulletinError(text("bulletin.no_centre", time=f"{time:%Y-%m-%d %H:%M}"))
    centred = next(prop for prop in props if prop.find("CenterPart") is not None)
    nature = text_at(first("ClassPart/TyphoonClass")) or text_at(centred, "Type").replace("中心", "")
    described = terms(*qualities, text_at(first("ClassPart/AreaClass")), text_at(first("ClassPart/IntensityClass")))
    speeds = every("WindPart/WindSpeed")
    winds = [node for node in speeds if attribute(node, "type") == "最大風速"]
    wind = _blowing(winds)
    radii = every("CenterPart/ProbabilityCircle/Axes/Axis/Radius")
    chance = re.match("([0-9]{2})パーセント", attribute(radii[0], "type")) if radii else None
    areas = {attribute(part, "type"): extent(part) for part in every("WarningAreaPart")}
    return Fix(
        time=time,
        centre=positions(centre)[0],
        nature=optional_term(nature),
        rank=max(_RANKS.get(said.key, 0) for said in (term(nature), *described)),
        qualities=described,
        accuracy=optional_term(attribute(centre, "condition")),
        landmark=landmark(text_at(centred, "CenterPart/Location")),
        motion=_motion(centred),
        pressure=measure(every("CenterPart/Pressure"), Unit.HECTOPASCALS),
        wind=wind,
        wind_place=optional_term(attribute(winds[0], "condition").replace("なし", "")) if wind else None,
        gusts=_blowing([node for node in speeds if attribute(node, "type") == "最大瞬間風速"]),
        circle=measure(radii, Unit.MILES),
        probability=int(chance[1]) if chance else None,
        gale=areas.get("強風域"),
        storm=areas.get("暴風域") or areas.get("暴風警戒域"),
        remarks=(
            *terms(*remarks),
            *map(_note, filter(text_at, every("Text"))),
            *((phrase("term.light_winds"),) if winds and not wind else ()),
        ),
    )


def _blowing(nodes: list[Node]) -> Measure | None:
    """Returns the wind in these elements, or None for a wind of 0, which JMA writes for any wind under 30 kt."""
    wind = measure(nodes, Unit.KNOTS)
    return wind if wind and wind.knots else None


def _motion(prop: Node) -> Phrase | None:
    direction, speeds = prop.find("CenterPart/Direction"), prop.findall("CenterPart/Speed")
    heading = COMPASS.get(text_at(direction) or attribute(direction, "condition"))
    return motion(heading, measure(speeds, Unit.KNOTS), attribute(speeds[0], "condition") if speeds else "")


def _note(node: Node) -> Phrase:
    if found := re.fullmatch(r"台風第?([0-9]{4})号? ?\((.+)\) ?から[変か]わった(.+)", text_at(node)):
        return phrase("system.former", what=term(found[3]), name=CycloneName(found[1], found[2]))
    return term(text_at(node))
