"""Where the areas are, and which of them a position belongs to."""

import json
from collections.abc import Iterable, Mapping
from functools import lru_cache

import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape as from_geojson

from bot.catalogue.text import text
from bot.errors import InputError
from bot.sea.geography.areas import REGIONAL_AREAS, SEAS
from bot.sea.geography.coast import is_inland, near_land
from bot.sea.geography.gazetteer import COASTS, IN_SEVERAL_AREAS
from bot.sea.geography.nearest import closest_to
from bot.sea.geography.position import Position, cached_while_in_use
from bot.sea.geography.rough import BOXES, rough_shape
from bot.sea.geography.shapes import Shape, disc

# A position on the coast belongs to the nearest area within this distance, since JMA's outlines leave out harbours.
PORT_REACH_NM = 20
_BOUNDARY_MARGIN_NM = 5
_MEETING_NM = 3  # inshore, a position this near the line between two areas is in both
_TOUCHING_DEGREES = 0.005  # the outlines of two areas that meet may be this far apart

# These three are used like area codes. OPEN_SEA means the waters round a position beyond the regional areas.
OPEN_SEA = "position"
BEYOND_JMA = "beyond"  # the waters for which JMA issues no warnings
INLAND = "inland"


class Atlas:
    """Finds the areas of a position, by JMA's outlines if they have been loaded, and otherwise by our rough bounds."""

    def __init__(self, outlines: Mapping[str, Shape] | None = None) -> None:
        self._shapes = dict(outlines or {})
        self.exact = bool(outlines)
        self.locate = cached_while_in_use(self._locate)
        self.seas_at = cached_while_in_use(self._seas_at)
        self.nearest = lru_cache(maxsize=4096)(self._nearest)

    @classmethod
    def from_geojson(cls, document: bytes) -> "Atlas":
        pieces: dict[str, list[Shape]] = {}
        try:
            for feature in json.loads(document)["features"]:
                drawn = from_geojson(feature["geometry"])
                if not drawn.is_valid:
                    drawn = shapely.make_valid(drawn, method="structure", keep_collapsed=False)
                pieces.setdefault(str(feature["properties"]["code"]), []).append(drawn)
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError, ShapelyError) as error:
            raise InputError(text("outlines.not_geojson", cause=repr(error))) from error
        outlines = {code: shapely.union_all(pieces.get(code, [])) for code in REGIONAL_AREAS}
        if missing := [code for code, outline in outlines.items() if outline.is_empty]:
            raise InputError(text("outlines.incomplete", codes=", ".join(missing)))
        return cls(outlines)

    def shape(self, code: str) -> Shape:
        """Returns the outline of a regional area or a named sea."""
        if code not in self._shapes:
            self._shapes[code] = rough_shape(code)
        shapely.prepare(self._shapes[code])
        return self._shapes[code]

    def holds(self, code: str, position: Position) -> bool:
        return bool(shapely.intersects_xy(self.shape(code), position.east, position.lat))

    def coasts_at(self, position: Position, lingering: frozenset[str] = frozenset()) -> list[str]:
        """Returns the tsunami coasts of the regional areas that a position is in.

        `lingering` adds the waters that a ship has only just left. A position beyond the regional areas gets the coasts
        listed for its named seas, and only the Ogasawara Islands are listed so.
        """
        waters = self.locate(position) | lingering
        if OPEN_SEA in waters:
            waters |= self.seas_at(position)
        return [code for code, coast in COASTS.items() if not waters.isdisjoint(coast.areas)]

    def waters_at(self, position: Position) -> frozenset[str]:
        """Returns every area and sea that a position is in, with BEYOND_JMA or INLAND where they apply.

        Those two are included because a ship can wander across their edges as it can across an area's.
        """
        found = self.locate(position) | self.seas_at(position)
        if not position.in_jma_waters:
            return found | {BEYOND_JMA}
        return found | {INLAND} if is_inland(position) else found

    def still_near(self, waters: frozenset[str], position: Position) -> frozenset[str]:
        """Returns those of a ship's former waters that are still within 5 NM of it.

        A ship keeps them, so that sailing along a boundary does not send a message at every crossing.
        """
        near = waters & self.waters_at(position)
        if near != waters:  # a strait can be too small for the bearings below to find it
            near |= waters & self._meeting_at(position, self.locate(position), _BOUNDARY_MARGIN_NM)
        for bearing in range(0, 360, 45):
            if near != waters:
                near |= waters & self.waters_at(position.moved(bearing, _BOUNDARY_MARGIN_NM))
        return near

    def _seas_at(self, position: Position) -> frozenset[str]:
        return frozenset(code for code in SEAS if self.holds(code, position))

    def _locate(self, position: Position) -> frozenset[str]:
        """Returns the regional areas whose warnings apply at a position, and OPEN_SEA if it may be beyond them."""
        own = self._own_areas(position)
        return own | self._meeting_at(position, own)

    def _meeting_at(self, position: Position, own: frozenset[str], margin: float = 0) -> frozenset[str]:
        """The areas that meet a position's own in a strait, at a port or off a cape.

        A ship there is minutes from either, and cannot tell which side of JMA's line it is on. `margin` is how many
        miles outside such a place the position may be.
        """
        places = (place for place in IN_SEVERAL_AREAS if position.miles_to(place.position) <= place.reach + margin)
        found = {code for place in places for code in place.areas}
        if self.exact and (others := _boxes_at(position) - own):
            around = disc(position, _MEETING_NM + margin)
            meeting = {code for code in others if self._meets(code, own - {OPEN_SEA}, around)}
            if meeting and near_land(position):
                found |= meeting
        return frozenset(found)

    def _meets(self, code: str, own: Iterable[str], around: Shape) -> bool:
        """Whether an area touches one of `own` within `around`. One that lies across a neck of land does not."""
        if not self.shape(code).intersects(around):
            return False
        other = self.shape(code) & around
        return any(shapely.dwithin(other, self.shape(one), _TOUCHING_DEGREES) for one in own)

    def _own_areas(self, position: Position) -> frozenset[str]:
        """Returns the area that holds a position, or else the nearest within PORT_REACH_NM, or else OPEN_SEA.

        Rough bounds overlap, so with them the result is every area that the position may be in, and OPEN_SEA.
        """
        near = _boxes_at(position)
        if not self.exact:
            return frozenset((*near, OPEN_SEA))
        if holding := [code for code in near if self.holds(code, position)]:
            return frozenset(holding)
        distances = ((position.miles_to(self._nearest(code, position)), code) for code in near)
        miles, code = min(distances, default=(0, OPEN_SEA))
        if miles > PORT_REACH_NM:
            return frozenset((OPEN_SEA,))
        return frozenset((code,) if near_land(position) else (code, OPEN_SEA))  # a port, or a ship just outside

    def _nearest(self, code: str, position: Position) -> Position:
        """The point of an area nearest to a position."""
        return closest_to(self.shape(code), position)


def _boxes_at(position: Position) -> frozenset[str]:
    return frozenset(
        code
        for code, (south, north, west, east) in BOXES.items()
        if south <= position.lat <= north and west <= position.east <= east
    )
