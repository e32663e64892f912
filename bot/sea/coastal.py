"""The warnings and advisories that JMA issues for towns, as far as they concern a port."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import TypeVar

from bot.sea.content import Content
from bot.sea.geography.gazetteer import TOWNS
from bot.sea.ladder import Ladder
from bot.sea.measures import Compass, Measure
from bot.sea.words import Name, Phrase


class Phenomenon(StrEnum):
    """What a coastal warning is about. The values appear in the JSON output, so they must not change."""

    SURGE = "surge"
    WIND = "coastal_wind"
    WAVES = "coastal_waves"
    FOG = "coastal_fog"
    ICING = "coastal_icing"
    OTHER = "other"


class CoastalClass(Ladder):
    """The classes of coastal warning, from the least grave to the gravest."""

    ADVISORY = "advisory"
    WARNING = "warning"
    URGENT = "urgent"
    EMERGENCY = "emergency"


class Quantity(StrEnum):
    WIND = "wind"
    WAVES = "waves"
    VISIBILITY = "visibility"
    TIDE = "tide"  # the level at the time when it passes the warning's threshold
    PEAK_TIDE = "peak_tide"
    RUN_UP = "run_up"
    PEAK_RUN_UP = "peak_run_up"


@dataclass(frozen=True)
class Figure:
    """One value that JMA expects under a warning, such as the wave height in one part of a town."""

    quantity: Quantity
    where: Name | None  # None: the whole town
    measure: Measure
    or_less: bool = False
    direction: Compass | None = None
    time: datetime | None = None


@dataclass(frozen=True)
class Spell:
    """A period in which JMA expects a given level of danger."""

    level: Phrase
    where: Name | None
    start: datetime
    end: datetime | None

    @property
    def alert_level(self) -> int:
        """JMA's alert level (警戒レベル) from 1 to 5, or 0 if JMA's words name no level."""
        return int(str(dict(self.level.values).get("level", 0)))


@dataclass(frozen=True)
class CoastalWarning:
    phenomenon: Phenomenon
    level: CoastalClass
    called: Phrase
    figures: tuple[Figure, ...] = ()  # If JMA gives figures for both land and sea, these are the sea's.
    spells: tuple[Spell, ...] = ()
    remarks: tuple[Phrase, ...] = ()


@dataclass(frozen=True)
class TownWarnings:
    code: str
    name: str  # as JMA writes it; only a port's towns have readings and English names
    warnings: tuple[CoastalWarning, ...]


@dataclass(frozen=True)
class CoastalWarnings(Content):
    """Everything that is in force in one office's area, for one of the four coastal products."""

    towns: tuple[TownWarnings, ...]


def same_town(code: str, other: str) -> bool:
    """Whether two codes name the same town, or one names a part of the other.

    A code ending in 00 is a whole town, and its parts share its first five digits. JMA may give a town whole that our
    table has in parts, or the other way round.
    """
    return code == other or (code[:5] == other[:5] and "00" in (code[5:], other[5:]))


def is_recoded(code: str, other: str, name: str) -> bool:
    """Whether JMA's town `other`, called `name`, is our town `code` under a new code.

    It must have the same name and be in the same prefecture, which is the first two digits of a code.
    """
    return code[:2] == other[:2] and TOWNS[code].name.ja == name


class CoastalProduct(StrEnum):
    """JMA's four products for a town. Each is a series of its own in each area."""

    SURGE = "surge"
    WIND = "wind"
    WAVES = "waves"
    OTHER = "other"  # fog, icing and the land's advisories


def source(office: str, product: CoastalProduct) -> str:
    """Returns the name of a coastal series in a form that can be worked out from a file's name, before a download."""
    return f"{office}/{product}"


@dataclass(frozen=True)
class SummarisedWarning:
    product: CoastalProduct
    issued: datetime  # the official time of the office's bulletin that it is taken from
    warning: CoastalWarning


@dataclass(frozen=True)
class SummarisedTown:
    code: str
    name: str
    warnings: tuple[SummarisedWarning, ...]
    not_understood: tuple[Phrase, ...]  # JMA's words for the rest of its entry. If there are any, it may have more.


@dataclass(frozen=True)
class CoastalSummary(Content):
    """What JMA's national summary gives as in force in the ports' towns, for all four products."""

    towns: tuple[SummarisedTown, ...]


_Entry = TypeVar("_Entry", TownWarnings, SummarisedTown)


def entries_for(code: str, towns: Sequence[_Entry]) -> list[_Entry]:
    """Returns those of a bulletin's entries that apply to a port's town.

    JMA sometimes splits, merges or renumbers towns. If no entry has the town's code, this looks for its parts or the
    whole that it is part of, and then for a town of the same name under a new code.
    """
    found = [town for town in towns if town.code == code]
    found = found or [town for town in towns if same_town(code, town.code)]
    return found or [town for town in towns if is_recoded(code, town.code, town.name)]
