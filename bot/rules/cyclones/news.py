"""The news of a tropical cyclone, and the memo that records what a chat was told of it."""

from collections.abc import Hashable
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from bot.rules.changes import Change, News, Where
from bot.rules.probabilities.chances import PortChances
from bot.rules.told import Memo
from bot.sea.measures import Compass
from bot.sea.systems import Cyclone, CycloneName, Fix
from bot.sea.words import Phrase


class Zone(StrEnum):
    """JMA's areas round a cyclone, from the least grave to the gravest."""

    GALE = "gale"
    STORM_WARNING = "storm_warning"
    STORM = "storm"


@dataclass(frozen=True)
class Offset:
    """Where a centre lies from one of the chat's places."""

    side: Compass
    miles: float


@dataclass(frozen=True)
class Passage:
    """How JMA's storm-warning area lies over a place. Every time in it is one of JMA's own."""

    inside: Fix | None = None  # the first forecast whose circle covers the place
    outside: datetime | None = None  # the forecast before that one, if there is any
    # The times of two earlier forecasts whose circles both miss the place, though the band between them covers it.
    between: tuple[datetime, datetime] | None = None
    last: datetime | None = None  # the last forecast whose circle covers it

    @property
    def by(self) -> datetime | None:
        """The first of JMA's forecast times by which storm winds may have reached the place."""
        if self.between:
            return self.between[1]
        return self.inside.time if self.inside else None

    @property
    def after(self) -> datetime | None:
        """Storm winds may begin between this time and `by`. None if they may begin at once."""
        return self.between[0] if self.between else self.outside


@dataclass(frozen=True)
class Sighting:
    """A cyclone as seen from one place."""

    place: Where
    now: Offset
    zone: Zone | None  # the gale or storm area, if it is in one now
    passage: Passage
    nearest: tuple[Offset, Fix] | None = None  # the forecast position that comes nearest to the place
    planned_at: Phrase | None = None  # where a ship's plan puts it at the time of `passage.inside`


class DevelopmentKind(StrEnum):
    """What has changed about a cyclone for a chat, the most important first."""

    ENTERED = "entered"
    COVERED = "covered"
    SOONER = "sooner"
    NAMED = "named"
    STRONGER = "stronger"
    CORRECTED = "corrected"
    WINDIER = "windier"
    LEFT = "left"
    WEAKER = "weaker"
    LATER = "later"


@dataclass(frozen=True)
class Development:
    kind: DevelopmentKind
    places: tuple[Where, ...] = ()
    zone: Zone | None = None
    time: datetime | None = None


@dataclass(frozen=True)
class CycloneNews(News):
    name: CycloneName
    cyclone: Cyclone | None = None
    sightings: tuple[Sighting, ...] = ()  # of the places that it concerns, the soonest first
    developments: tuple[Development, ...] = ()  # since the chat was last told
    spared: tuple[Where, ...] = ()  # the chat's other ships and ports
    followed_for: tuple[Where, ...] = ()  # for the message that ends it: the places that it had concerned
    chances: PortChances | None = None  # The rule for probabilities adds these, if JMA has current ones.

    what = "cyclone"

    def likeness(self, change: Change) -> Hashable:
        return change.subject


@dataclass(frozen=True)
class PassageMemo:
    """The times that a chat was told for one place: `Passage.by`, and the time of `Passage.inside`."""

    place: str
    by: datetime
    inside: datetime | None


@dataclass(frozen=True)
class CycloneMemo(Memo):
    name: CycloneName
    zones: frozenset[tuple[str, str]]  # each a zone, and the place that is in it
    rank: int
    told_at: datetime
    sent: datetime  # of the last bulletin in which it concerned the chat, even if that was no news
    analysed: datetime
    checksum: int  # of all that JMA said of the cyclone, to tell whether a 訂正 has changed it
    passages: tuple[PassageMemo, ...] = ()
    knots: float = 0
    places: tuple[str, ...] = ()  # the keys of the places that it concerned
    forecast: int = 0  # a checksum that identifies the forecast that `passages` came from
