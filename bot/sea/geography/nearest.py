"""The nearest point of a shape."""

from math import cos, inf, radians

import shapely

from bot.sea.geography.position import Position
from bot.sea.geography.shapes import Shape


def nearest_point(shape: Shape, position: Position, within: float = inf) -> Position | None:
    """Returns the point of a shape that is nearest to a position, or None if that is over `within` NM away.

    A position inside the shape is its own nearest point.
    """
    squeeze = _squeeze(position)
    west, south, east, north = shape.bounds
    sideways = max(west - position.east, position.east - east) * squeeze
    degrees_off = max(south - position.lat, position.lat - north, sideways)
    if shape.is_empty or degrees_off * 60 > within * 1.2:
        return None
    if shapely.intersects_xy(shape, position.east, position.lat):
        return position
    nearest = closest_to(shape, position)
    return nearest if position.miles_to(nearest) <= within else None


def closest_to(shape: Shape, position: Position) -> Position:
    """Returns the point of a shape that is nearest to a position, however far away that is."""
    squeeze = _squeeze(position)
    outline = shapely.transform(shape, lambda points: points * (squeeze, 1))
    east, lat = shapely.shortest_line(outline, shapely.Point(position.east * squeeze, position.lat)).coords[0]
    return Position.at(lat, east / squeeze)


def _squeeze(position: Position) -> float:
    """Returns the factor that scales degrees of longitude to the length of degrees of latitude at a position."""
    return max(cos(radians(position.lat)), 0.1)
