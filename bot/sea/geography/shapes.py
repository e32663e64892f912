"""The waters that a circle, a track or a warning covers, as shapely geometry.

x is longitude from 0 to 360 and y is latitude, so nothing breaks at 180°. Circles are measured along great circles. The
costly shapes are cached, because the rules ask again for every low and cyclone after each bulletin of any product.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from math import cos, radians

import shapely
from shapely.geometry.base import BaseGeometry

from bot.sea.geography.position import Position
from bot.sea.high_seas import HighSeasWarning
from bot.sea.systems import Cyclone, Extent, Fix

Shape = BaseGeometry

JMA_WATERS = shapely.box(100, 0, 180, 60)

_STEP_DEGREES = 5
_OUTSIDE = 1 / cos(radians(_STEP_DEGREES / 2))  # so that the polygon holds the whole circle
# JMA gives no radius for a tropical depression's near-gale winds, so we assume this one. It only decides who is told,
# and is never shown.
_UNSTATED_REACH_NM = 120


def point(position: Position) -> Shape:
    return shapely.Point(position.east, position.lat)


def polygon(corners: Sequence[Position]) -> Shape:
    return shapely.make_valid(shapely.Polygon([(corner.east, corner.lat) for corner in corners]))


def _arc(centre: Position, miles: float, first: float, last: float) -> list[tuple[float, float]]:
    bearings = (first + step for step in range(0, round(last - first) + 1, _STEP_DEGREES))
    edge = (centre.moved(bearing, miles * _OUTSIDE) for bearing in bearings)
    return [(centre.east + (at.east - centre.east + 180) % 360 - 180, at.lat) for at in edge]


@lru_cache(maxsize=512)
def disc(centre: Position, miles: float) -> Shape:
    return shapely.convex_hull(shapely.linestrings(_arc(centre, miles, 0, 360)))


def extent_disc(centre: Position, extent: Extent, margin: float = 0) -> Shape:
    middle, miles = extent.circle(centre)
    return disc(middle, miles + margin)


def semicircles(centre: Position, extent: Extent, margin: float = 0) -> Shape:
    """Returns the waters that a low's winds cover.

    Two radii on opposite sides can mean one off-centre circle, or two semicircles as JMA's text edition words them. The
    shape covers both meanings.
    """
    circle = extent_disc(centre, extent, margin)
    if extent.wide.side is None:
        return circle
    side = extent.wide.side.degrees
    arc = _arc(centre, extent.wide.length.miles + margin, side - 90, side + 90)
    half = shapely.Polygon([(centre.east, centre.lat), *arc])
    return shapely.union_all([circle, shapely.make_valid(half)])


def swept(shapes: Iterable[Shape]) -> Shape:
    """Returns the union of the shapes and of the band between each and the next."""
    each = list(shapes)
    bands = [shapely.GeometryCollection(pair).convex_hull for pair in pairwise(each)]  # Each holds both its ends.
    return shapely.union_all(bands or each)


def gale_area(cyclone: Cyclone, margin: float = 0) -> Shape:
    return shapely.union_all([extent_disc(fix.centre, fix.gale, margin) for fix in cyclone.present if fix.gale])


def storm_area(cyclone: Cyclone, margin: float = 0) -> Shape:
    return shapely.union_all([extent_disc(fix.centre, fix.storm, margin) for fix in cyclone.present if fix.storm])


@lru_cache(maxsize=128)
def storm_warning_area(track: tuple[Fix, ...], margin: float = 0) -> Shape:
    """Returns the band that the storm area may sweep. The band has a gap wherever JMA forecasts no storm winds."""
    discs = [extent_disc(fix.centre, fix.storm, margin) if fix.storm else None for fix in track]
    return shapely.union_all([swept(filter(None, pair)) for pair in pairwise([None, *discs])])


def forecast_cone(track: Sequence[Fix], margin: float = 0, at_least: float = 0) -> Shape:
    """The forecast circles and the band between them, nowhere narrower than `at_least` NM from the track."""
    return swept(disc(fix.centre, max(fix.circle.miles if fix.circle else 0, at_least) + margin) for fix in track)


@lru_cache(maxsize=64)
def reach_of(cyclone: Cyclone, miles: float, margin: float) -> Shape:
    """Returns the waters that a cyclone concerns: those that its winds may cover, or within `miles` of its track."""
    cone = forecast_cone(cyclone.track, margin, miles)
    return shapely.union_all([cone, storm_warning_area(cyclone.track, margin), gale_area(cyclone, margin)])


@lru_cache(maxsize=256)
def warned_waters(warning: HighSeasWarning, margin: float = 0, unstated_reach: float = _UNSTATED_REACH_NM) -> Shape:
    """Returns the waters that a warning about a polygon or a low covers, now and in JMA's 24-hour forecast."""
    if warning.polygon:
        return polygon(warning.polygon).buffer(margin / 60)
    stated = [winds for winds in warning.winds if winds.extent]
    now = next((winds.extent for winds in stated if winds.step.when is None), None)
    now = now or (warning.analysis.gale if warning.analysis else None)
    later = next((winds.extent for winds in stated if winds.step.when), now)
    fixes = warning.track
    if now is None and later is None:
        return forecast_cone(fixes, margin, unstated_reach)
    # With no forecast position, the expected radii are laid round the present one.
    stages = [(fix, now if fix is warning.analysis else later) for fix in fixes] + [(fixes[-1], later)]
    winds = swept(semicircles(fix.centre, extent, margin) for fix, extent in dict.fromkeys(stages) if extent)
    return shapely.union_all([winds, forecast_cone(fixes, margin)])


@lru_cache(maxsize=256)
def waters_ahead(warning: HighSeasWarning, margin: float = 0) -> Shape:
    """Returns the waters that a low would cover if it kept its stated motion for the 24 hours of a warning.

    The shape is empty if JMA gives a forecast position, or no motion. It only decides who is told, and is never shown.
    """
    fix = warning.analysis
    if fix is None or len(warning.track) > 1 or not fix.velocity or not fix.velocity[1]:
        return shapely.Polygon()
    heading, knots = fix.velocity
    centres = (fix.centre.moved(heading, knots * hours) for hours in (0, 12, 24))
    return swept(warned_waters(replace(warning, analysis=replace(fix, centre=at)), margin) for at in centres)
