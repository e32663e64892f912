"""What /stop deleted, for the few minutes in which it can be undone. It is only in memory, never in the state."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from bot.ships.positions import ReportedPosition
from bot.subscriptions.address import Address
from bot.subscriptions.choices import Choices

UNDO_MINUTES = 10


@dataclass(frozen=True)
class Stop:
    address: Address  # The address that we knew the chat by. Its /undo may come from another, such as a new id.
    choices: Choices
    position: ReportedPosition
    at: datetime


class RecentStops:
    def __init__(self) -> None:
        self._stops: dict[str, Stop] = {}

    def add(self, origin: Address, stop: Stop) -> None:
        self._stops[origin.key] = stop

    def drop(self, origin: Address) -> None:
        self._stops.pop(origin.key, None)

    def find(self, origin: Address, now: datetime) -> Stop | None:
        since = now - timedelta(minutes=UNDO_MINUTES)
        self._stops = {key: stop for key, stop in self._stops.items() if stop.at >= since}
        return self._stops.get(origin.key)
