"""An office's drill: a test message that each of its ships confirms.

A drill has its own record and its own tokens, and never touches a real request to confirm. So it cannot replace one,
delay its reminders, or confirm it.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from bot.subscriptions.subscription import Ship

DRILL = "drill"  # A drill's token starts with this, as no real token can. It is also the `what` in the log.

_LATE_ANSWERS_FOR = timedelta(hours=24)
_SHORTEST_PAUSE = timedelta(seconds=30)
_CLOCK_SET_BACK = timedelta(hours=1)


@dataclass
class Participant:
    """One chat's part in a drill."""

    ships: tuple[str, ...]  # Several, if they share the chat.
    delivered_at: datetime | None = None
    dated: datetime | None = None  # The same moment by the platform's clock, which also dates the crew's commands.
    confirmed_at: datetime | None = None
    confirmed_by: str = ""
    is_excused: bool = False  # It had a real alert, so the drill does not wait for it.
    is_reported: bool = False  # The office has been told of its confirmation.

    @property
    def is_awaited(self) -> bool:
        return not (self.confirmed_at or self.is_excused)

    def had_it_by(self, given_at: datetime | None) -> bool:
        """Whether the drill had arrived when a command was typed. Telegram's dates are in whole seconds."""
        return self.dated is not None and (given_at is None or self.dated.replace(microsecond=0) <= given_at)


@dataclass
class Drill:
    token: str
    office: str  # its name
    started: datetime
    started_by: str  # empty if the operator started it from the command line
    ends: datetime
    participants: dict[str, Participant] = field(default_factory=dict)  # by their chats' keys
    is_announced: bool = False
    is_closed: bool = False  # The office has had the result.
    reported_at: datetime | None = None

    @classmethod
    def of(cls, ships: Iterable[Ship], token: str, by: str, now: datetime) -> "Drill":
        """Makes a drill for these ships. It lasts as long as the slowest may take to confirm a real alert."""
        ships, names = list(ships), dict[str, tuple[str, ...]]()
        for ship in ships:
            names[ship.chat] = (*names.get(ship.chat, ()), ship.name)
        ends = now + max(ship.reporting.within for ship in ships)
        participants = {chat: Participant(its) for chat, its in names.items()}
        return cls(token, ships[0].reporting.office, now, by, ends, participants)

    def is_running(self, now: datetime) -> bool:
        return now < self.ends and any(one.is_awaited for one in self.participants.values())

    def is_spent(self, now: datetime) -> bool:
        """Whether it can be forgotten: even a late answer is no longer taken, or the clock has been set far back."""
        return not self.started - _CLOCK_SET_BACK <= now < self.ends + _LATE_ANSWERS_FOR

    def is_owed_to(self, chat: str, now: datetime) -> bool:
        """Whether it is still to be sent to this chat. A drill that could not be delivered in time is dropped."""
        one = self.participants[chat]
        return now < self.ends and one.is_awaited and one.delivered_at is None

    def time_taken(self, one: Participant) -> timedelta | None:
        """Returns how long a chat took to confirm, or None if it has not.

        That is counted from the drill's arrival, or from its start if the platform never said that it had arrived.
        """
        if one.confirmed_at is None:
            return None
        return max(timedelta(0), one.confirmed_at - (one.delivered_at or self.started))

    @property
    def unreported(self) -> list[str]:
        return [chat for chat, one in self.participants.items() if one.confirmed_at and not one.is_reported]

    @property
    def next_report(self) -> datetime:
        """When the office may next hear of confirmations.

        The first is told at once. Each pause then lasts as long as the drill has so far, so 15 minutes bring at most
        six messages however many ships there are.
        """
        if self.reported_at is None:
            return self.started
        return self.reported_at + max(_SHORTEST_PAUSE, self.reported_at - self.started)
