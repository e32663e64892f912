"""What the board needs of whatever serves it: a leader, a standby, or the demo."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Protocol

from bot.subscriptions.subscription import Ship
from bot.views.office import Office


@dataclass(frozen=True)
class Record:
    """An entry of the log, such as a message that was delivered, a confirmation or a decision."""

    time: datetime
    outcome: str  # one of the log's, or "drill" for the confirmation of a drill
    text: str
    by: str = ""  # who decided
    more: str = ""  # what opens beneath it: the rest of a message, or the weather at a decision


class Source(Protocol):
    stale_after: timedelta
    caption: str  # In the demo, it says what is happening. It is empty for real weather.

    @property
    def is_busy(self) -> bool:
        """Whether alerts are being worked out, for which the board should wait."""

    def now(self) -> datetime: ...

    def checked_at(self) -> datetime | None:
        """Returns when JMA last answered."""

    def office(self, name: str) -> Office: ...

    async def records(self, ship: Ship) -> Sequence[Record] | None:
        """A ship's latest entries, the newest first. None if they cannot be read, or would show another office's."""
