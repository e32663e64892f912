"""How far a ship's reported positions show it to have come on a voyage. This is stored, and needs no route to read."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from bot.sea.geography.position import Position


class Deviation(StrEnum):
    OFF_ROUTE = "off_route"
    LATE = "late"


@dataclass(frozen=True)
class Progress:
    sailing: str  # the voyage's key, with its departure
    position: Position  # the last that was reported, at `time`
    time: datetime
    mile: float
    horizon: float  # the furthest mile that has been watched
    deviation: Deviation | None = None
    arrived: bool = False
    has_left: bool = False  # It has since been reported away from its destination.
    ship: str = ""  # its watch's label, in a chat that ships share
