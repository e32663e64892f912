"""The changes that the rules find, each of which is one thing to tell a chat or to note without a message."""

from collections.abc import Hashable
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from typing import TYPE_CHECKING

from bot.rules.told import Memo, Subject, Topic
from bot.sea.bulletin import Issue, Product
from bot.sea.forecasts import Period
from bot.sea.geography.areas import SeaArea
from bot.sea.high_seas import HighSeasWarning
from bot.sea.warnings import Hazard, Kind, SubAreaWarning
from bot.sea.words import Name, Phrase
from bot.subscriptions.subscription import Limit

if TYPE_CHECKING:
    from bot.ships.voyages import Sailing

# An area, a port, a ship's route or planned position, or a position's label, which is empty for a chat's own.
Where = SeaArea | Name | Phrase | str


class Verb(StrEnum):
    ISSUED = "issued"
    RAISED = "raised"
    LOWERED = "lowered"
    REVISED = "revised"
    LIFTED = "lifted"
    UNWATCHED = "unwatched"


class Reason(StrEnum):
    """Why a change is news, where its verb does not say."""

    STRONGER = "stronger"
    WEAKER = "weaker"
    SHIFT = "shift"
    EARLIER = "earlier"
    SOONER = "sooner"
    LASTS_LONGER = "lasts_longer"
    ICING = "icing"
    SWELL = "swell"
    SUB_AREAS = "sub_areas"
    ANOTHER_SYSTEM = "another_system"
    WORDING = "wording"
    CORRECTED = "corrected"
    ROUTINE = "routine"
    STANDING = "standing"  # it is not news, and is only being listed as in force
    WITHDRAWN = "withdrawn"
    LEFT = "left"  # the ship has moved away, or the rule is gone
    PASSED = "passed"  # it is astern on a voyage, and may still stand there
    ARRIVED = "arrived"  # it is where a voyage has ended, and may still stand there
    UNKNOWN = "unknown"  # It may still stand, or it may have ended in a bulletin that the bot missed.
    AWAY = "away"  # a cyclone no longer threatens the chat's places
    ZONE = "zone"  # a place has entered one of a cyclone's zones
    REPLACED = "replaced"  # Another class took its place, and the bot does not know which of the two is graver.


class News:
    """What a change says. Each kind is a frozen dataclass, and has one section in `messages`."""

    @property
    def what(self) -> str | None:
        """Its name in the JSON output. Notices and briefings have none."""
        return None

    @property
    def weight(self) -> int:
        """Orders changes of the same gravity, such as several liftings."""
        return 0

    @property
    def label(self) -> object:
        """The warning's name in a list of what is in force, or None if this news is not a warning."""
        return None

    def likeness(self, change: "Change") -> Hashable:
        """Returns a key for grouping. Changes with equal keys share one section of a message."""
        issued = change.issue.issued if change.issue else None
        return change.verb, change.reason, change.subject.topic, self, issued


@dataclass(frozen=True)
class WarningNews(News):
    hazard: Hazard
    was: Hazard | None = None
    parts: tuple[SubAreaWarning, ...] = ()
    remarks: tuple[Phrase, ...] = ()
    cause: Phrase | None = None
    sources: tuple[HighSeasWarning, ...] = ()
    replaced_by: Hazard | None = None

    @property
    def what(self) -> str:
        return self.hazard.kind

    @property
    def weight(self) -> int:
        return self.hazard.kind.gravity

    @property
    def label(self) -> Hazard:
        return self.hazard


@dataclass(frozen=True)
class LimitNews(News):
    limit: Limit
    periods: tuple[Period, ...] = ()  # with only the limit's element
    passed_in: tuple[Phrase | None, ...] = ()  # the sub-areas whose forecast passes it; None is the whole area

    what = "limit"


class PositionFault(StrEnum):
    """Why a ship's position cannot be relied on, so that the ship is unknown and never clear."""

    REFUSED = "refused"  # The last position sent could not be read, so the one before it may be far off.
    OUTSIDE = "outside"  # The position is outside JMA's waters.
    INLAND = "inland"
    OLD = "old"  # The last position reported is older than the ship's `position_within`.
    UNHEARD = "unheard"  # The ship has an MMSI, and no position has ever come for it.


@dataclass(frozen=True)
class UnknownPosition:
    label: str  # empty for a chat's own
    fault: PositionFault
    age: timedelta | None = None  # of the position, if it was reported


@dataclass(frozen=True)
class BriefingDue(News):
    """The chat is to be told all that is true now. The drafter attaches the view of its places."""


class UnknownCause(StrEnum):
    """Why some of JMA's data is unknown. The values are stored, and /healthz shows them."""

    UNREAD = "unread"  # The bot has never read it.
    UNREACHABLE = "unreachable"  # Its feed cannot be fetched.
    UNREADABLE = "unreadable"  # The feed lists a bulletin that has not been downloaded and parsed.
    LATE = "late"  # A routine bulletin has not come, or was not downloaded because no port needed it.
    OVERDUE = "overdue"  # A warning or a cyclone in force should have been reissued by now.
    OMITTED = "omitted"  # The bulletin that should list the place leaves it out.
    UNHEARD = "unheard"  # Its office has issued nothing that the bot has seen, so an older warning may still stand.
    FAULT = "fault"  # The rule that reads it has raised an error.


@dataclass(frozen=True)
class Unknown(News):
    """Some of JMA's data that the bot does not have, and why. While it lasts, silence does not mean no change."""

    since: datetime
    cause: UnknownCause
    product: Product | None = None  # None: every product
    areas: tuple[str, ...] = ()  # for a regional product
    series: str = ""  # for a cyclone


@dataclass(frozen=True)
class PositionRequest(News):
    """Asks a crew for its position, which has become unknown in a way that the crew could not have noticed."""

    unknown: UnknownPosition
    reported_at: datetime | None
    by_ais: bool
    watches_nothing: bool

    def likeness(self, change: "Change") -> Hashable:
        """Ships that share a chat are listed together."""
        return ("shared position", self.unknown.fault) if self.unknown.label else self


class VoyageEvent(StrEnum):
    SET = "set"
    OFF_ROUTE = "off_route"
    LATE = "late"
    PARTLY_OUTSIDE = "partly_outside"  # Some of the route is outside JMA's waters.
    OUTSIDE = "outside"  # The plan now puts the ship there.
    NO_LINE = "no_line"
    ARRIVED = "arrived"
    CANCELLED = "cancelled"


@dataclass(frozen=True)
class VoyageNews(News):
    event: VoyageEvent
    ship: str  # empty for a chat's own
    sailing: "Sailing | None"
    watches_nothing: bool = False  # The voyage was all that the ship had.

    @property
    def lies_at_its_destination(self) -> bool:
        return bool(self.sailing and self.sailing.has_ended and self.sailing.watched)

    def likeness(self, change: "Change") -> Hashable:
        return self.event, bool(self.ship), self.watches_nothing, self.lies_at_its_destination


class RouteGap(StrEnum):
    """Why some of a route is not watched."""

    OUTSIDE = "outside"  # JMA issues no warnings there.
    NOT_YET = "not_yet"  # The ship leaves in more than 24 hours.
    ENDED = "ended"  # Only the destination is watched, and nothing else says where the ship is.
    AWAITS_LINE = "awaits_line"
    NO_LINE = "no_line"  # The route in the file cannot be sailed.
    FAULT = "fault"  # Working out its waters has raised an error.


@dataclass(frozen=True)
class UnwatchedRoute:
    label: str  # empty for a chat's own
    gap: RouteGap


@dataclass(frozen=True)
class OnPlan:
    """A ship's voyage that passes through the place that a change is about."""

    label: str  # empty for a chat's own
    sailing: "Sailing"
    reaches: datetime | None = None  # when the plan gets there; None if the ship is there, or has no times to trust


# These rank below every warning in force, so that good news never comes ahead of a warning in a message or in the
# queue.
GRAVITY_OF_LIMIT = 8
GRAVITY_OF_NOTICE = 6
GRAVITY_OF_ENDING = 4
GRAVITY_OF_ROUTINE = 2


@dataclass(frozen=True)
class Change:
    """One difference between what is true for a chat and what it was last told."""

    verb: Verb
    subject: Subject
    news: News | None  # None if no message is needed, and only the memo changes
    memo: Memo | None  # what the chat knows once it has heard this; None forgets the subject
    gravity: int
    reason: Reason | None = None
    place: Where = ""
    issue: Issue | None = None
    hushed: bool = False  # nothing in it is worse, so it makes no sound in quiet hours however grave it is
    ahead: bool = False  # it is on a route, and no ship of this chat's is there yet
    entered: bool = False  # it was told as ahead, and the ship has now reached it
    plans: tuple[OnPlan, ...] = ()
    silent: bool = False  # It only gathers small changes, so it makes no sound at any hour.

    @classmethod
    def noted(cls, subject: Subject, memo: Memo | None) -> "Change":
        """Returns a change that stores a memo and sends no message."""
        return cls(Verb.REVISED, subject, None, memo, gravity=0)

    @classmethod
    def forgotten(cls, subject: Subject) -> "Change":
        """Returns a change that drops a memo and sends no message."""
        return cls(Verb.UNWATCHED, subject, None, None, gravity=0)

    @property
    def what(self) -> str:
        """The name of its news in the JSON output, or "other" if that has none."""
        return (self.news and self.news.what) or "other"

    @property
    def eases(self) -> bool:
        return self.verb in (Verb.LOWERED, Verb.LIFTED, Verb.UNWATCHED)

    @property
    def is_left_by_a_voyage(self) -> bool:
        return self.reason in (Reason.PASSED, Reason.ARRIVED)

    @property
    def grave(self) -> bool:
        """Whether this is about a storm warning, or something graver, that is in force."""
        return self.gravity >= Kind.STORM.gravity

    @property
    def wakes(self) -> bool:
        """Whether it sounds in quiet hours, as a storm or worse, an eruption and a warning of unknown class do.

        So does all news of a tsunami, even a lifting, because people who have fled are waiting for it.
        """
        return self.subject.topic is Topic.TSUNAMI or (self.gravity >= Kind.OTHER.gravity and not self.hushed)
