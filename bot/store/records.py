"""The types of the stored records that no other part of the bot defines."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Any, NotRequired, TypedDict

from bot.catalogue.text import Words
from bot.ships.positions import ReportedPosition
from bot.subscriptions.subscription import DEFAULT_TIMEZONE, Language

HANDOVER = "handover "  # The name of each fact that holds a handover starts with this.
DRILL_REQUEST = "drill request "  # The same for a request that the `drill` command has left for the bot.

StoredChoices = dict[str, Any]  # A chat's `Choices`, as `store/choices.py` writes them.


class ChangeSummary(TypedDict):
    change: str
    what: str
    area: str | None
    ahead: NotRequired[bool]  # It is there, and true, only for a change that is on a route.


class Outcome(StrEnum):
    DELIVERED = "delivered"
    UNKNOWN = "unknown"
    CONFIRMED = "confirmed"  # A crew confirmed an alert. The entry's text is the name of whoever did.
    DECISION = "decision"  # Someone recorded a decision. The entry's text is their words, and its name is the ship's.


@dataclass(frozen=True)
class Invitation:
    ship: str = ""
    office: str = ""  # a subscription's name
    office_chat: str = ""  # the key of that subscription's chat


@dataclass(frozen=True)
class LogEntry:
    time: datetime
    chat: str
    name: str
    outcome: Outcome
    text: str
    changes: list[ChangeSummary]
    bulletins: tuple[str, ...] = ()  # the names of the JMA files behind it
    by: str = ""  # who confirmed or decided
    weather: str = ""  # for a decision: the weather as it stood


@dataclass(frozen=True)
class LoggedNews:
    """What the column `changes` holds for a message. Older rows, and confirmations, have only the list of changes."""

    changes: list[ChangeSummary]
    bulletins: tuple[str, ...] = ()


@dataclass(frozen=True)
class DrillRequest:
    office: str  # the key of its chat
    token: str
    time: datetime

    @property
    def name(self) -> str:
        return DRILL_REQUEST + self.token


@dataclass(frozen=True)
class StoredBulletin:
    slot: str
    name: str
    sent: datetime
    received: datetime
    xml: bytes


@dataclass
class Backlog:
    """How long a chat's messages have waited, and why. It is kept when a new plan replaces those messages."""

    since: datetime
    # How many sends had an unknown outcome, by the fingerprint of their news.
    unknown_sends: dict[str, int] = field(default_factory=dict)
    unreachable: Words = ""  # why an alert in it cannot be delivered
    asks: str = ""  # the token of the alert in it that a crew must confirm
    # When each message was first tried, by the same fingerprint. It is kept only where a platform `marks_retries`.
    first_tried: dict[str, datetime] = field(default_factory=dict)


@dataclass(frozen=True)
class Contact:
    name: str
    language: Language = Language.JA
    timezone: str = DEFAULT_TIMEZONE
    target: str | None = None  # the platform's id for it, where that differs from what the file says
    live_pins: tuple[tuple[str, int], ...] = ()  # recent live locations: the message, and a digest of where it last was
    # Each ship that its memos name, with the identity by which a renaming is noticed.
    ships: tuple[tuple[str, str], ...] = ()
    options: tuple[tuple[str, str], ...] = ()  # Its address's, unless the platform's targets are secret.


class Role(StrEnum):
    LEADER = "leader"
    STANDBY = "standby"


@dataclass(frozen=True)
class Process:
    """One of the processes that share a state."""

    id: int
    name: str
    subscriptions: str  # a digest
    role: Role


@dataclass(frozen=True, eq=False)
class UnsavedSend:
    time: datetime
    chat: str
    name: str
    text: str
    changes: str  # JSON, as in the outbox
    memos: str


@dataclass(frozen=True, eq=False)
class UnsavedChoice:
    chat: str
    before: StoredChoices | None
    after: StoredChoices | None
    position_before: ReportedPosition
    position_after: ReportedPosition


@dataclass(frozen=True)
class Handover:
    """What a leader did and could not save before it lost the lead."""

    sends: tuple[UnsavedSend, ...] = ()
    choices: tuple[UnsavedChoice, ...] = ()
