"""The ships in the file that have an MMSI, and what AIS last gave for each."""

from collections.abc import Iterable
from datetime import datetime

from bot.ships.positions import ReportedPosition, Source
from bot.store.store import Store
from bot.subscriptions.subscription import Subscription


class TrackedShips:
    """Part of the directory. A position is filed under its MMSI, so it outlasts a new name or a new chat."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self.positions = store.tracked_positions()
        self.entries: dict[int, list[Subscription]] = {}  # One ship may have several, such as a chat and an e-mail.

    def use(self, entries: Iterable[Subscription]) -> None:
        """Takes the file's entries, and deletes the position of any ship that they no longer have."""
        self.entries = {}
        for entry in entries:
            if entry.watch.mmsi:
                self.entries.setdefault(entry.watch.mmsi, []).append(entry)
        for mmsi in self.positions.keys() - self.entries.keys():
            del self.positions[mmsi]
            self._store.save_tracked_position(mmsi, None)

    def newly_awaited(self, now: datetime) -> dict[int, ReportedPosition]:
        """The first record of each ship that is new to the file, which notes when the wait for its first fix began."""
        if len(self.positions) == len(self.entries):
            return {}
        return dict.fromkeys(self.entries.keys() - self.positions.keys(), ReportedPosition(None, now, Source.AIS))

    def keep(self, mmsi: int, report: ReportedPosition) -> list[str]:
        """Stores a ship's position, and returns the keys of its chats."""
        self.positions[mmsi] = report
        self._store.save_tracked_position(mmsi, report)
        return [entry.address.key for entry in self.entries[mmsi]]
