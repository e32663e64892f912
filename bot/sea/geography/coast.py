"""The coastline, from Natural Earth by way of scripts/make_coast.py. It is coarse, and not for navigation."""

import gzip
import json
from functools import cache
from importlib.resources import files

import numpy as np
import shapely
from numpy.typing import NDArray

from bot.sea.geography.position import Position, cached_while_in_use

_NEAR_DEGREES = 0.1  # about 5 NM, which covers this coastline's error
_INLAND_DEGREES = 0.25  # about 15 NM, which is beyond that error and river ports such as Bangkok


@cache
def shores() -> list[NDArray[np.float64]]:
    """Returns the corners of each landmass, as rows of longitude from 0 to 360 and latitude."""
    packed = json.loads(gzip.decompress(files(__package__).joinpath("coast.json.gz").read_bytes()))
    return [np.reshape(steps, (-1, 2)).cumsum(axis=0) / 100 for steps in packed]


@cache
def _land() -> shapely.STRtree:
    owners = np.repeat(np.arange(len(shores())), list(map(len, shores())))
    # One call for all the islands is much faster than one for each.
    islands = shapely.polygons(shapely.linearrings(np.concatenate(shores()), indices=owners))
    return shapely.STRtree(shapely.get_parts(islands))


def near_land(position: Position, degrees: float = _NEAR_DEGREES) -> bool:
    return len(_land().query(shapely.Point(position.east, position.lat), "dwithin", degrees)) > 0


@cached_while_in_use
def is_inland(position: Position) -> bool:
    """Whether a position is so far from the sea that not even a ship in port can be there."""
    point = shapely.Point(position.east, position.lat)
    masses = _land().geometries[_land().query(point)]
    shapely.prepare(masses)
    return any(mass.contains(point) and mass.contains(point.buffer(_INLAND_DEGREES)) for mass in masses)


def lies_inland(shape: shapely.Geometry) -> bool:
    """Whether the whole of a line is so far from the sea that not even a ship in port can be there.

    It is slower than `is_inland`, but it shares no prepared geometry, so any thread may call it.
    """
    masses = _land().geometries[_land().query(shape, "within")]
    shores_near = shapely.STRtree(shapely.boundary(masses)).query(shape, "dwithin", _INLAND_DEGREES)
    return len(masses) > len(shores_near)
