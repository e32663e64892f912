"""A ship is owed what a harbour master is, for the port that it is bound for and the one that it lies in."""

from tests.season.chats import Harbour
from tests.season.oracles.shore import ShoreOracle, watches

_ENTERING = "ship now entering"


class PortOracle(ShoreOracle):
    """What the ship hears of the other coasts that it passes is not judged."""

    def __init__(self, ship, world):
        super().__init__(Harbour(ship.name), world)
        self._ship, self._is_entering = ship, False

    def alerted(self, post, now):
        self.chat.ports, self._is_entering = self._ship.ports_at(now), _ENTERING in post.text
        if not post.edits:
            super().alerted(post, now)

    def polled(self, now):
        self.chat.ports = self._ship.ports_at(now)
        super().polled(now)

    def _fault_in(self, notice, now):
        fault = super()._fault_in(notice, now) if watches(self.chat, notice.subject) else None
        return None if fault == "told again as news" and self._is_entering else fault

    def _faults(self, time):
        return [(fault, subject) for fault, subject in super()._faults(time) if watches(self.chat, subject)]
