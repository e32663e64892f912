"""Charts. This module only says what one shows; `drawing` draws it, and is imported only when one is wanted."""

from dataclasses import dataclass
from datetime import datetime

from bot.sea.high_seas import HighSeasWarning
from bot.sea.position import Position
from bot.sea.systems import Cyclone
from bot.sea.warnings import Kind


@dataclass(frozen=True)
class Chart:
    """Equal charts are the same picture, so chats that share one share its drawing and its upload."""

    issued: datetime
    timezone: str
    cyclones: tuple[Cyclone, ...] = ()
    high_seas: tuple[HighSeasWarning, ...] = ()
    warned: tuple[tuple[str, Kind], ...] = ()  # regional area codes, each with a warning in force there
    position: Position | None = None  # the reader's own
    areas: tuple[str, ...] = ()  # the reader's own: regional areas and named seas
