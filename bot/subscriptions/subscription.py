"""What a chat has asked for."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING

from bot.catalogue.text import Words
from bot.sea.geography.gazetteer import Waters
from bot.sea.geography.position import Position
from bot.sea.measures import Unit
from bot.sea.outlook import Element
from bot.sea.warnings import Kind
from bot.sea.words import Name
from bot.ships.positions import Source
from bot.subscriptions.address import Address
from bot.subscriptions.settings.values import DEFAULTS, Settings

if TYPE_CHECKING:
    from bot.ships.voyages import Sailing, Voyage

LARGE_FLEET = 50
DEFAULT_TIMEZONE = "Asia/Tokyo"
DEFAULT_NEARBY_MILES = 60.0
DEFAULT_CONFIRM_WITHIN = timedelta(minutes=15)
ALL_KINDS = frozenset(Kind) - {Kind.OTHER}  # OTHER is an unknown warning, which no chat can opt out of.


class Language(StrEnum):
    JA = "ja"
    JA_EASY = "ja-easy"
    EN = "en"


class Join(StrEnum):
    CLOSED = "closed"
    INVITE = "invite"
    OPEN = "open"


class Coastal(StrEnum):
    """Which of its towns' warnings a port hears of. The members are in order, from the least to the most."""

    OFF = "off"
    WARNINGS = "warnings"
    ADVISORIES = "advisories"


@dataclass(frozen=True)
class Limit:
    """A chat's own threshold. It is never called a warning."""

    element: Element
    value: float
    unit: Unit

    def __str__(self) -> str:
        return f"{self.value:g} {self.unit}"


@dataclass(frozen=True)
class QuietHours:
    start: time
    end: time

    def hold(self, local: time) -> bool:
        return self.start <= local < self.end if self.start < self.end else not self.end <= local < self.start

    def __str__(self) -> str:
        return f"{self.start:%H:%M}-{self.end:%H:%M}"


@dataclass(frozen=True)
class Watch:
    """Some waters, and what matters in them."""

    areas: frozenset[str] = frozenset()
    position: Position | None = None
    settings: Settings = DEFAULTS
    label: str = ""  # It names the position, when a chat has several.
    lingering: frozenset[str] = frozenset()  # These are waters that a moving ship has not clearly left.
    ports: tuple[str, ...] = ()  # by their ids in the gazetteer
    names: tuple[tuple[str, Name], ...] = ()  # Each area that was chosen by a port's or a bay's name, with that name.
    position_refused: bool = False  # A later position could not be read, so the ship may be elsewhere.
    position_at: datetime | None = None  # When the position was reported. One written in the file has no time.
    position_source: Source | None = None
    mmsi: int | None = None  # AIS moves the position of a watch that has one.
    awaited_since: datetime | None = None  # When the bot began to wait for AIS to hear this ship for the first time.
    voyage: "Voyage | None" = None
    sailing: "Sailing | None" = None  # Where that voyage stands now. `sailings.at_sea` fills it in.
    berth: "Sailing | None" = None  # A voyage that has ended, at whose destination the ship is taken to lie.

    @property
    def has_waters(self) -> bool:
        return bool(self.areas or self.position or self.ports or self.voyage or self.berth)

    @property
    def all_ports(self) -> tuple[str, ...]:
        """Its own ports, and those that its voyage is leaving, is bound for or has ended in."""
        sailing = self.sailing or self.berth
        return (*self.ports, *(port for _, port in sailing.ports)) if sailing else self.ports


def most_of(settings: Iterable[Coastal]) -> Coastal:
    return max(settings, key=list(Coastal).index, default=Coastal.OFF)


def names_for(places: Iterable[Waters]) -> tuple[tuple[str, Name], ...]:
    return tuple((code, place.name) for place in places for code in place.areas)


@dataclass(frozen=True)
class Reporting:
    """A ship's tie to its office."""

    ship: str
    office: str  # a subscription's name
    confirm: Kind | None = Kind.STORM  # The crew confirms this class or worse, and tsunami. With None, nothing.
    within: timedelta = DEFAULT_CONFIRM_WITHIN


@dataclass(frozen=True)
class Subscription:
    """One entry of the file."""

    name: str
    address: Address
    watch: Watch
    settings: Settings = DEFAULTS  # Every setting that it states or implies, even one set to its default.
    reporting: Reporting | None = None
    notes: tuple[Words, ...] = ()  # for `check`


@dataclass(frozen=True)
class Subscriptions:
    operator: str
    entries: tuple[Subscription, ...] = ()
    notify_operator: str | None = None
    join: Join = Join.CLOSED
    route_files: tuple[Path, ...] = field(default=(), compare=False)


@dataclass(frozen=True)
class Ship:
    """A ship as its office sees it."""

    chat: str
    reporting: Reporting
    watches: tuple[Watch, ...]  # each labelled with its name
    ended: tuple[Watch, ...] = ()  # as in `Interests`

    @property
    def name(self) -> str:
        return self.reporting.ship

    @property
    def position(self) -> Position | None:
        return self._placed.position

    @property
    def position_at(self) -> datetime | None:
        return self._placed.position_at

    @property
    def position_source(self) -> Source | None:
        return self._placed.position_source

    @property
    def _placed(self) -> Watch:
        return next((watch for watch in self.watches if watch.position), Watch())


@dataclass(frozen=True)
class Interests:
    """Everything that decides what a chat is told. Chats with equal interests and memos share one draft."""

    watches: tuple[Watch, ...] = ()
    settings: Settings = DEFAULTS
    timezone: str = DEFAULT_TIMEZONE
    hears_troubles: bool = False
    position_at: datetime | None = None  # when the chat's own position was reported
    reporting: tuple[Reporting, ...] = ()  # A ship's chat has one, and a chat that ships share has several.
    ships: tuple[Ship, ...] = ()  # Only an office has any. Its `watches` then include theirs.
    ended: tuple[Watch, ...] = ()  # Each has only the label and the sailing of a voyage that has arrived.

    @property
    def is_a_large_office(self) -> bool:
        """Whether it has so many ships that work on all of them would hold up other chats, unless done in slices."""
        return len(self.ships) > LARGE_FLEET


@dataclass(frozen=True)
class Chat:
    """One place where messages arrive, with all its subscriptions merged."""

    address: Address
    name: str
    interests: Interests = Interests()
    language: Language = Language.JA
    settings: Settings = DEFAULTS

    @property
    def key(self) -> str:
        return self.address.key
