"""One leg of a route, as a rhumb line or a great circle. Either takes the short way round, so it may cross 180°."""

from dataclasses import dataclass
from math import asinh, cos, degrees, hypot, radians, tan

from bot.sea.geography.position import EARTH_RADIUS_NM, Position

MILES_PER_DEGREE = radians(EARTH_RADIUS_NM)
_LEVEL_DEGREES = 1e-7  # A leg that changes latitude by less than this runs due east or west.


@dataclass(frozen=True, slots=True)
class Leg:
    start: Position
    end: Position
    great_circle: bool
    assumed: bool  # The bot found this leg; the user did not give it.
    first_mile: float  # how far along its route it starts
    miles: float  # An assumed leg's include those of any harbour that it leaves or enters.

    @property
    def last_mile(self) -> float:
        return self.first_mile + self.miles

    def position_at(self, mile: float) -> Position:
        """At a mile of the route. One before or after the leg gives its start or its end."""
        start, end = self.start, self.end
        if mile >= self.last_mile:
            return end
        if mile <= self.first_mile:
            return start
        if self.great_circle:
            return start.moved(start.bearing_to(end), mile - self.first_mile)
        share = (mile - self.first_mile) / self.miles
        lat = start.lat + share * (end.lat - start.lat)
        if abs(rise := _northing(end.lat) - _northing(start.lat)) > _LEVEL_DEGREES:
            share = (_northing(lat) - _northing(start.lat)) / rise
        return Position.at(lat, start.lon + share * _degrees_east(start, end))


def rhumb_miles(start: Position, end: Position) -> float:
    north, rise = end.lat - start.lat, _northing(end.lat) - _northing(start.lat)
    squeeze = north / rise if abs(rise) > _LEVEL_DEGREES else cos(radians(start.lat))
    return MILES_PER_DEGREE * hypot(north, squeeze * _degrees_east(start, end))


def _northing(lat: float) -> float:
    """How far up a Mercator chart a latitude is. On that chart, a rhumb line is straight."""
    return degrees(asinh(tan(radians(lat))))


def _degrees_east(start: Position, end: Position) -> float:
    return (end.lon - start.lon + 180) % 360 - 180
