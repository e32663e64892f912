"""Warnings for a sea area: the regional ones, and a volcano's."""

from dataclasses import dataclass
from functools import cached_property

from bot.sea.content import Content
from bot.sea.geography.areas import SeaArea
from bot.sea.geography.position import Position
from bot.sea.ladder import Ladder
from bot.sea.outlook import Outlook
from bot.sea.words import Name, Phrase


class Kind(Ladder):
    """The kinds of warning, from the least grave to the gravest."""

    FOG = "fog"
    SWELL = "swell"
    WIND = "wind"
    ICING = "icing"
    GALE = "gale"
    OTHER = "other"
    VOLCANO = "volcano"
    STORM = "storm"
    TYPHOON = "typhoon"

    @cached_property
    def gravity(self) -> int:
        return 10 * (self.rank + 1)

    @property
    def and_worse(self) -> frozenset["Kind"]:
        """The kinds that a subscription to this kind includes: a wind class includes every higher class."""
        return frozenset(WIND_LADDER[WIND_LADDER.index(self) :] if self in WIND_LADDER else (self,))

    @property
    def phenomenon(self) -> "Kind":
        """WIND for every wind class, since an area has only one of them at a time. Any other kind is itself."""
        return Kind.WIND if self in WIND_LADDER else self


WIND_LADDER = (Kind.WIND, Kind.GALE, Kind.STORM, Kind.TYPHOON)
CLASS_BEGINS_KT = {Kind.WIND: 28, Kind.GALE: 34, Kind.STORM: 48, Kind.TYPHOON: 64}


def wind_class(knots: float) -> Kind | None:
    return next((kind for kind in reversed(WIND_LADDER) if knots >= CLASS_BEGINS_KT[kind]), None)


@dataclass(frozen=True)
class Hazard:
    """What a warning is called."""

    kind: Kind
    name: Name | None = None  # the volcano, or JMA's name for a warning we do not know

    @property
    def tag(self) -> str:
        """A key that two hazards share if one replaces the other, as a storm warning replaces a gale warning."""
        return self.kind.phenomenon + (f":{self.name.ja}" if self.name else "")


@dataclass(frozen=True)
class SubAreaWarning:
    """A warning's terms for its whole area or one sub-area. Sub-areas can differ in wind class."""

    kind: Kind
    outlook: Outlook


@dataclass(frozen=True)
class AreaWarning:
    hazard: Hazard
    area: SeaArea
    parts: tuple[SubAreaWarning, ...] = ()
    remarks: tuple[Phrase, ...] = ()


@dataclass(frozen=True)
class Statement:
    """One subject of a synopsis: a low, a front or a stock sentence, then what more is said of it."""

    lead: Phrase
    details: tuple[Phrase, ...] = ()


@dataclass(frozen=True)
class AreaWarnings(Content):
    """The whole statement of what is in force in some regions."""

    warnings: tuple[AreaWarning, ...]
    cleared: tuple[SeaArea, ...]
    regions: tuple[str, ...]  # the regions that the bulletin is about
    synopsis: tuple[Statement, ...] = ()
    volcano: Name | None = None
    remarks: tuple[Phrase, ...] = ()
    volcano_position: Position | None = None
