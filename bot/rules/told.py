"""What a chat was last told.

Memos are stored as JSON by their fields' names, so a field may be added with a default but not simply renamed. No
class's name is stored. `released/` reads the memos that earlier releases wrote.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from typing import NamedTuple, TypeVar

from bot.sea.geography.areas import SeaArea
from bot.sea.geography.position import Position
from bot.sea.measures import Compass
from bot.sea.warnings import Hazard, Kind
from bot.subscriptions.subscription import Limit


class Topic(StrEnum):
    WARNING = "warning"
    HIGH_SEAS = "high_seas"
    CYCLONE = "cyclone"
    PROBABILITY = "probability"  # the chance that a port will be in a cyclone's storm area
    TSUNAMI = "tsunami"
    COASTAL = "coastal"
    UNLISTED_TOWN = "unlisted_town"  # that a coastal bulletin leaves out a port's town
    NEARBY = "nearby"
    LIMIT = "limit"
    SHIP_LIMIT = "ship_limit"  # to an office: that the forecast passes one of its ships' limits
    FAULT = "fault"  # that a rule has raised an error, so its news is missing
    BRIEFING = "briefing"
    UNKNOWN = "doubt"  # that JMA's data is late or cannot be read. The value is stored, so it keeps its spelling
    POSITION = "position"
    VOYAGE = "voyage"  # that a voyage has strayed, left JMA's waters or ended
    TROUBLE = "trouble"
    RECAP = "recap"  # Its memos note what is still to be told: that a record was lost, and what is in force.
    OFFICE = "office"  # to a ship: who sees its position
    CONFIRMATION = "confirmation"  # to a ship: that an alert is to be confirmed
    FLEET = "fleet"  # to an office: that a ship is under a warning
    CREW = "crew"  # to an office: that a ship is silent, or cannot be reached
    WAYS = "ways"  # to an office: that a ship's fallback was tried
    FALLBACK = "fallback"  # Its memo is never told. It keeps what has not got through, and how the fallback fared.


# The topics that an office lists its ships under, and that a crew may be asked to confirm.
WARNING_TOPICS = (Topic.WARNING, Topic.HIGH_SEAS, Topic.CYCLONE, Topic.TSUNAMI, Topic.COASTAL)


class Subject(NamedTuple):
    """One thing that a chat can be told about."""

    topic: Topic
    place: str = ""
    tag: str = ""


class Memo:
    """What a chat was told of one subject. Each rule has its own kind, a frozen dataclass."""


@dataclass(frozen=True)
class SubAreaMemo:
    """The terms of a warning that make news when they change, for one sub-area or for the whole area."""

    name: str = ""  # as `stored_text` gives it. Empty for the whole area
    kind: Kind = Kind.OTHER
    peak: float = 0  # knots of wind, metres of swell, or grade of icing
    starts_at: float = 0  # the first figure, in the same unit
    directions: frozenset[Compass] = frozenset()
    peak_directions: frozenset[Compass] = frozenset()
    begun: bool = True  # the weather has already reached the warning's class
    onset: datetime | None = None  # by when it will, if JMA gives a time
    eases: bool = False
    eases_by: datetime | None = None
    eases_to: float | None = None
    ends_at: float = 0  # the last figure
    course: tuple[tuple[datetime, float], ...] = ()  # knots of wind, each from its time on
    eases_within: timedelta | None = None  # how far ahead JMA's last issue put the easing


@dataclass(frozen=True)
class LowMemo:
    """A low or cyclone of the high-seas bulletin where it was last seen, which is all that identifies it."""

    centre: Position
    time: datetime
    kind: Kind
    heading: float | None = None
    knots: float | None = None


@dataclass(frozen=True)
class WarningMemo(Memo):
    hazard: Hazard
    area: SeaArea | None  # None: round a position
    series: str
    sent: datetime
    issued: datetime
    edition: int
    sub_areas: tuple[SubAreaMemo, ...]  # in the order of their names
    checksum: int  # of all that JMA said in the warning, to tell whether a 訂正 has changed it
    unknown_words: frozenset[str] = frozenset()  # words that we could not read, and so cannot compare
    waters: tuple[str, ...] = ()
    whereabouts: int = 0  # changes when the chat's position does, without giving that position away
    below: bool = False  # it was told as lowered below the chat's class, and is followed only to its end
    lows: tuple[LowMemo, ...] = ()  # those that the chat has heard of
    seen: datetime | None = None  # when the last bulletin that had it was sent, even if that was no news
    is_unknown: bool = False  # the chat was told that nobody knows whether this still stands
    ahead: bool = False  # it was told as on the route ahead, and is told again on entering it


@dataclass(frozen=True)
class LimitMemo(Memo):
    limit: Limit
    sent: datetime
    # For each sub-area that passes the limit: its name, which is empty for the whole area, and the figure that its next
    # rise is measured from, in knots, metres or NM.
    sub_areas: tuple[tuple[str, float], ...]
    ahead: bool = False  # it was told as on the route ahead, and is told again on entering it


@dataclass(frozen=True)
class NoticeMemo(Memo):
    at: datetime
    about: str = ""
    breadth: int = 0  # for a notice of unknown data, how much was unknown


# The memos that a chat may believe about a subject, where None means that nothing is in force. The first is what it
# surely received. A send with an unknown outcome adds another, and news against any of them is news.
Beliefs = tuple[Memo | None, ...]

M = TypeVar("M", bound=Memo)
Memos = Mapping[Subject, M]  # What a chat was told on one rule's topic, as in `Memos[WarningMemo]`.
Told = Mapping[Subject, Beliefs]  # All that a chat was told, or may have been.

_MOST_BELIEFS = 32


def possibly_told(beliefs: Beliefs, memo: Memo | None) -> Beliefs:
    """Adds the memo of a message that may or may not have arrived to what a chat may believe."""
    surely, *maybe = dict.fromkeys((*(beliefs or (None,)), memo))
    return (surely, *maybe[-_MOST_BELIEFS:])
