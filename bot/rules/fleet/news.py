"""The news that a ship and its office get about each other, and the memos that record it."""

from collections.abc import Hashable
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from bot.catalogue.text import Words
from bot.rules.changes import Change, News, Where
from bot.rules.told import Memo, Subject, Topic
from bot.sea.geography.areas import SeaArea

CONFIRMATION = Subject(Topic.CONFIRMATION)
FALLBACK = Subject(Topic.FALLBACK)


@dataclass(frozen=True)
class Delivery:
    """When an alert to confirm first reached the crew."""

    what: str
    at: datetime
    dated: datetime  # The same moment by the platform's clock, which also dates the crew's commands.


@dataclass(frozen=True)
class ConfirmationMemo(Memo):
    """An alert that a crew was asked to confirm. It lasts as long as the warnings that it is about."""

    # The token is sent in the button, so that an older alert's button confirms nothing.
    token: str
    subjects: tuple[Subject, ...]
    what: str  # the gravest of them, by its name in the JSON output
    gravity: int
    issued: datetime
    told_at: datetime  # when the alert, or the last reminder, was sent
    waiting_since: datetime | None = None  # when the oldest alert still unconfirmed arrived; None until one has
    reminders: int = 0
    confirmed_at: datetime | None = None
    confirmed_by: str = ""
    # Whether it is graver than the unconfirmed alerts before it. If so, it gets its own deadline when it arrives.
    is_graver: bool = False
    graver_since: datetime | None = None  # when the last such alert arrived
    dropped_at: datetime | None = None  # when the ship lost its office, which a half-saved file does for a moment
    deliveries: tuple[Delivery, ...] = ()  # one for each alert still unconfirmed, ending with this one
    # Alerts that this chat has yet to be sent, but that the crew has confirmed at its fallback, or for a fallback in
    # its main chat. Each has its bulletin's time.
    excused: tuple[tuple[Subject, datetime], ...] = ()

    def covers(self, about: Subject, ship: str) -> bool:
        """Whether this request included the warning `about`, which is one of the office's subjects.

        The office's subject for a ship's position has the ship's name in it, and the ship's own may not, so both are
        tried.
        """
        code, _, label = about.place.partition(":")
        if about.topic is Topic.HIGH_SEAS and label == ship:
            return about in self.subjects or about._replace(place=code) in self.subjects
        return about in self.subjects


@dataclass(frozen=True)
class ConfirmationNews(News):
    memo: ConfirmationMemo
    office: str
    alone: bool = False  # the warning was told in an earlier message


@dataclass(frozen=True)
class OfficeNews(News):
    offices: tuple[str, ...]
    watches_nothing: bool = False


class WayState(StrEnum):
    SENDING = "sending"
    UNDELIVERED = "undelivered"
    SENT = "sent"  # The platform has accepted it, which does not mean that anyone has read it.
    UNCONFIRMED = "unconfirmed"
    CONFIRMED = "confirmed"


@dataclass(frozen=True)
class Way:
    """One of the two ways to reach a crew or an office, its main chat or its fallback, and how that has fared."""

    platform: str  # as the file names it
    title: str  # as a message names it. It is empty for mail, which each language has its own word for
    state: WayState
    at: datetime | None = None  # when a fallback was last sent news


@dataclass(frozen=True)
class FallbackMemo(Memo):
    """How a chat stands with its fallback. It is kept among the memos of the main chat."""

    # Each grave alert that is not yet delivered or not yet confirmed, and since when.
    waiting: tuple[tuple[Subject, datetime], ...] = ()
    cause: WayState | None = None  # Why those now go to the fallback. It is None while they do not.
    began: datetime | None = None  # when they last began to go to the fallback
    # Warnings that the fallback has heard the end of and the main chat has not. If one returns, the main chat has no
    # news to miss, but the fallback must still be told.
    followed: tuple[Subject, ...] = ()
    ways: tuple[Way, ...] = ()  # the main way and then the fallback; empty unless the fallback is following a warning
    asked: ConfirmationMemo | None = None  # a request that has reached the fallback, and is not yet confirmed
    has_confirmed: bool = False  # the last confirmation came by the fallback
    stands_in: bool = False  # The alerts that the main way could not get through have reached the fallback.

    @property
    def sent_at(self) -> datetime | None:
        return self.ways[-1].at if self.ways else None


@dataclass(frozen=True)
class Crew:
    """The state of a ship's chat, as far as its office needs to know it."""

    asked: ConfirmationMemo | None = None  # the last request to confirm that reached the ship
    to_be_asked: bool = False  # a newer request is waiting in its outbox
    message_waiting: bool = False  # its outbox is not empty
    alert_waiting: bool = False  # some message in its outbox is more than a notice or a lifting
    unreachable: Words = ""  # why its alert cannot be delivered
    # The ship has not yet been compared with the latest picture, which may hold something new to confirm.
    behind: bool = False
    fallback: FallbackMemo | None = None

    @property
    def ways(self) -> tuple[Way, ...]:
        return self.fallback.ways if self.fallback else ()

    @property
    def confirmed_at(self) -> datetime | None:
        return self.asked.confirmed_at if self.asked and not (self.to_be_asked or self.behind) else None


@dataclass(frozen=True)
class FleetMemo(Memo):
    what: str
    gravity: int
    area: SeaArea | None
    ahead: bool = False


class RowState(StrEnum):
    UNDER = "under"
    STILL_UNDER = "still_under"  # The same message lifts or lowers another warning of this kind for the ship.
    LEFT = "left"  # The ship has moved away, and the warning may stand.
    PASSED = "passed"  # It is astern on the ship's voyage, and may stand.
    ENDED = "ended"


@dataclass(frozen=True)
class FleetNews(News):
    """One ship under one warning: a row beneath that warning, in the office's alert."""

    ship: str
    chat: str
    about: Subject
    called: object
    where: Where | None  # None: the ship's own position, or several coasts
    must_confirm: bool = False
    confirmed_at: datetime | None = None
    state: RowState = RowState.UNDER
    batch: int = 0  # a long list is cut into several sections, each told by itself
    ahead: bool = False  # The warning is on the ship's route, and the ship is not under it.

    @property
    def is_waiting(self) -> bool:
        return self.must_confirm and not self.confirmed_at

    def likeness(self, change: Change) -> Hashable:
        return "fleet", self.state, self.called, self.where, self.batch, self.ahead


class CrewState(StrEnum):
    SILENT = "silent"
    CONFIRMED = "confirmed"
    UNREACHABLE = "unreachable"
    REACHED = "reached"
    GONE = "gone"


@dataclass(frozen=True)
class CrewNews(News):
    ship: str
    state: CrewState
    asked: ConfirmationMemo | None = None
    cause: Words = ""
    batch: int = 0

    def likeness(self, change: Change) -> Hashable:
        return self.state, self.batch
