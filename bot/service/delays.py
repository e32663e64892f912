"""How long each source takes to bring a bulletin, from the time at which JMA sent it."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bot.sea.bulletin import Issue

_MOST_KEPT = 100


class BulletinSource(StrEnum):
    """The values appear in `status --json` and in the metrics."""

    FEED = "feed"
    DMDATA = "dmdata"


@dataclass(frozen=True)
class Delay:
    source: BulletinSource
    last_seconds: float
    median_seconds: float
    bulletins: int  # how many the median is of


class Delays:
    """Keeps the latest delays. A bulletin that comes from both sources is timed for each, whichever was first."""

    def __init__(self, started: datetime) -> None:
        self._started = started
        self._seconds: dict[BulletinSource, deque[float]] = {one: deque(maxlen=_MOST_KEPT) for one in BulletinSource}

    def note(self, source: BulletinSource, issues: Iterable["Issue"], now: datetime) -> None:
        """A bulletin from before the start is left out, since its age says nothing of its source."""
        fresh = (issue for issue in issues if issue.sent >= self._started)
        self._seconds[source].extend(round(max((now - issue.sent).total_seconds(), 0), 1) for issue in fresh)

    @property
    def summary(self) -> tuple[Delay, ...]:
        return tuple(
            Delay(source, seconds[-1], sorted(seconds)[len(seconds) // 2], len(seconds))
            for source, seconds in self._seconds.items()
            if seconds
        )
