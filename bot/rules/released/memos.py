"""The memos of state formats 1 and 3 that differ from today's.

Each adds the fields that it had then to today's type, and gives a placeholder to those that it lacked. None of them
can be decoded from a memo of today, and that is how the store tells the two apart.
"""

from dataclasses import dataclass
from datetime import datetime

from bot.rules.coastal.news import CoastalMemo
from bot.rules.coastal.towns import TownMemo
from bot.rules.cyclones.news import CycloneMemo, PassageMemo
from bot.rules.told import LimitMemo, LowMemo, Memo, SubAreaMemo, Topic, WarningMemo
from bot.rules.tsunami.news import TsunamiMemo
from bot.sea.coastal import CoastalProduct
from bot.sea.measures import Compass


class ReleasedMemo(Memo):
    """A memo that must be upgraded before a rule reads it."""


@dataclass(frozen=True, kw_only=True)
class ReleasedSubArea(SubAreaMemo):
    sub_area: int  # the released checksum of its name
    course: tuple[tuple[datetime, float], ...] | None = None  # type: ignore[assignment]  # None in format 1


@dataclass(frozen=True, kw_only=True)
class ReleasedWarning(WarningMemo, ReleasedMemo):
    gists: tuple[ReleasedSubArea, ...]
    digest: int
    systems: int = 0  # how many lows bring it, which is all that format 1 kept of them
    lows: tuple[LowMemo, ...] | None = None  # type: ignore[assignment]  # None in format 1
    unknown: frozenset[str] = frozenset()
    unconfirmed: bool = False
    sub_areas: tuple[SubAreaMemo, ...] = ()
    checksum: int = 0


@dataclass(frozen=True, kw_only=True)
class ReleasedCyclone(CycloneMemo, ReleasedMemo):
    digest: int
    passages: tuple[PassageMemo, ...] | None = None  # type: ignore[assignment]  # None in format 1
    checksum: int = 0


@dataclass(frozen=True, kw_only=True)
class ReleasedCoastal(CoastalMemo, ReleasedMemo):
    """A coastal memo that has only the worst figures of a port's gravest towns, and not each town's own."""

    digest: int
    part: CoastalProduct
    peak: float = 0  # m/s of wind, or metres of waves or tide
    directions: frozenset[Compass] = frozenset()
    onset: datetime | None = None
    unknown: frozenset[str] = frozenset()
    unconfirmed: bool = False
    product: CoastalProduct = CoastalProduct.OTHER
    by_town: tuple[TownMemo, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ReleasedTsunami(TsunamiMemo, ReleasedMemo):
    earthquakes: None = None  # type: ignore[assignment]
    unknown: frozenset[str] = frozenset()
    unconfirmed: bool = False


@dataclass(frozen=True, kw_only=True)
class ReleasedLimit(LimitMemo, ReleasedMemo):
    worst: float  # in the whole area
    sub_areas: tuple[tuple[str, float], ...] = ()


RELEASED_TYPES: dict[Topic, type[Memo]] = {
    Topic.WARNING: ReleasedWarning,
    Topic.HIGH_SEAS: ReleasedWarning,
    Topic.CYCLONE: ReleasedCyclone,
    Topic.COASTAL: ReleasedCoastal,
    Topic.TSUNAMI: ReleasedTsunami,
    Topic.LIMIT: ReleasedLimit,
}
