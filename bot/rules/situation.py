"""Everything that deciding needs besides the chat itself. Work that all chats share is done once and kept here."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, TypeVar, cast

import shapely

from bot.rules.changes import Unknown, UnknownCause
from bot.rules.scope import Place
from bot.rules.troubles import Trouble
from bot.sea.bulletin import Product
from bot.sea.geography.atlas import Atlas
from bot.sea.geography.shapes import Shape
from bot.sea.picture import Picture
from bot.slicing import pause_point

T = TypeVar("T")

_EDITIONS_LISTED_WITHIN = timedelta(seconds=30)


@dataclass(frozen=True, eq=False)
class Situation:
    picture: Picture
    atlas: Atlas
    # The unknowns that have lasted long enough for the chats and the operator to be told without asking.
    lasting_unknowns: tuple[Unknown, ...] = ()
    # Everything that is unknown at this moment, however briefly. These cause no message, but an answer must not say
    # "none" while one applies.
    current_unknowns: tuple[Unknown, ...] = ()
    troubles: tuple[Trouble, ...] = ()
    # The bot has only just begun to listen to AIS, so a ship whose position grew old meanwhile may be heard at once.
    ais_is_starting: bool = False
    _worked_out: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    @property
    def has_read_every_product(self) -> bool:
        """Whether every product has been read once."""
        return not any(one.cause is UnknownCause.UNREAD for one in self.current_unknowns)

    def awaits(self, product: Product, after: datetime, place: str | None = None) -> bool:
        """Whether the feed lists a bulletin, newer than this time, that has not been read."""
        return any(
            one.cause is UnknownCause.UNREADABLE
            and one.product is product
            and one.since - after > _EDITIONS_LISTED_WITHIN
            and (place is None or place in one.areas)
            for one in self.current_unknowns
        )

    def once(self, key: Hashable, work: Callable[[], T]) -> T:
        """Returns the result of `work`, which is run only for the first chat that asks with this key."""
        if key not in self._worked_out:
            self._worked_out[key] = work()
        return cast(T, self._worked_out[key])

    def shape(self, key: Hashable, draw: Callable[[], Shape]) -> Shape:
        """The shape that `key` names, prepared for many comparisons."""
        return self.once(key, lambda: _prepared(draw()))[0]

    def touches(self, place: Place, key: Hashable, draw: Callable[[], Shape]) -> bool:
        """Whether a shape touches a place. `draw` makes the shape, and is called only once for each `key`."""
        pause_point()
        shape, (west, south, east, north) = self.once(key, lambda: _prepared(draw()))
        if place.course:
            return shape.intersects(place.course.line)
        if at := place.position:
            near = south <= at.lat <= north and west <= at.east <= east
            return near and bool(shapely.intersects_xy(shape, at.east, at.lat))
        return self.once((key, place.code), lambda: shape.intersects(self.atlas.shape(place.code)))


def _prepared(shape: Shape) -> tuple[Shape, tuple[float, float, float, float]]:
    shapely.prepare(shape)
    return shape, shape.bounds
