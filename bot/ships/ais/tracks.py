"""Decides which of a ship's fixes to believe, and which of those are worth acting on."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta

from bot.ships.positions import Fix, Tracked

_FASTEST_KNOTS = 60  # A jetfoil makes 45.
_SLACK_NM = 2  # A fix without a time of its own may have been a few minutes on its way.
_MOST_TRUST = 5  # However long a run is, a rival run of more fixes than this replaces it.
_ECHO = timedelta(seconds=5)  # Within this time, the same position is one transmission that two receivers heard.

_WORTH_MOVING_NM = 1
_WORTH_DATING = timedelta(minutes=10)  # A ship that has not moved has its position's time renewed this often.


@dataclass(slots=True)
class _Run:
    """Some fixes in a row that one ship could have made. Only the last is kept."""

    last: Fix
    length: int = 1

    def takes(self, fix: Fix) -> bool:
        """Adds the fix to the run, unless the ship cannot have got there in the time."""
        elapsed = fix.time - self.last.time
        reach = _SLACK_NM + _FASTEST_KNOTS * (abs(elapsed) / timedelta(hours=1))
        if self.last.position.miles_to(fix.position) > reach:
            return False
        if elapsed > _ECHO or (elapsed >= timedelta(0) and fix.position != self.last.position):
            self.last, self.length = fix, self.length + 1
        return True


@dataclass(slots=True)
class _Track:
    believed: _Run
    rival: _Run | None = None  # The fixes that have disagreed with it since it last grew.
    taken: Fix | None = None  # The last fix that the rest of the bot was given.
    taken_at: datetime | None = None

    def hear(self, fix: Fix) -> None:
        """An impossible jump is dropped, until more fixes agree with it than with the position that it jumped from.

        So two good fixes put right a first one that was wrong, and it takes six in a row to move a settled ship.
        """
        if fix.time < self.believed.last.time:
            return
        if self.believed.takes(fix):
            self.rival = None
        elif self.rival is None or not self.rival.takes(fix):
            self.rival = _Run(fix)
        elif self.rival.length > min(self.believed.length, _MOST_TRUST):
            self.believed, self.rival = self.rival, None

    def is_worth_taking(self, date_every: timedelta, now: datetime) -> bool:
        fix, taken = self.believed.last, self.taken
        if taken is None or self.taken_at is None:
            return True
        if fix is taken:
            return False
        is_due = abs(now - self.taken_at) >= date_every or abs(fix.time - taken.time) >= date_every
        return is_due or taken.position.miles_to(fix.position) >= _WORTH_MOVING_NM


class Tracks:
    """A ship reports every few seconds. The bot acts only when it has moved a mile, or ten minutes have passed."""

    def __init__(self) -> None:
        self._date_every: dict[int, timedelta] = {}
        self._tracks: dict[int, _Track] = {}

    def __contains__(self, mmsi: object) -> bool:
        return mmsi in self._date_every

    def __len__(self) -> int:
        return len(self._date_every)

    def follow(self, ships: Mapping[int, timedelta | None], stored: Tracked) -> None:
        """Follows these ships, each with its `position_within`, and forgets any other."""
        # A ship that is being heard must never come close to being unknown.
        self._date_every = {mmsi: min(_WORTH_DATING, (within or timedelta.max) / 3) for mmsi, within in ships.items()}
        self._tracks = {mmsi: track for mmsi, track in self._tracks.items() if mmsi in ships}
        for mmsi, report in stored.items():
            if mmsi not in self._tracks and report.position and report.time:
                fix = Fix(mmsi, report.position, report.time)
                self._tracks[mmsi] = _Track(_Run(fix), taken=fix, taken_at=fix.time)

    def hear(self, fix: Fix, now: datetime) -> None:
        track = self._tracks.get(fix.mmsi)
        # After the clock has been set back, every new fix would otherwise be dropped as out of order.
        if track is None or track.believed.last.time > now:
            self._tracks[fix.mmsi] = _Track(_Run(fix))
        else:
            track.hear(fix)

    def take_news(self, now: datetime) -> list[Fix]:
        """The fixes that are worth acting on. Each is returned only once."""
        news = []
        for mmsi, track in self._tracks.items():
            if track.is_worth_taking(self._date_every[mmsi], now):
                track.taken, track.taken_at = track.believed.last, now
                news.append(track.taken)
        return news
