"""The news of a tsunami, and the memo that records what a chat was told of it."""

from collections.abc import Hashable
from dataclasses import dataclass
from datetime import datetime
from math import inf

from bot.rules.changes import Change, News
from bot.rules.told import Memo
from bot.sea.geography.areas import SeaArea
from bot.sea.tsunami import CoastForecast, Comment, Earthquake, Reading, StationForecast, TsunamiClass
from bot.sea.words import Name, Phrase, phrase

# An advisory or worse ranks above every other warning. A slight change is never an alert, and is only listed.
GRAVITY = {
    TsunamiClass.SLIGHT: 9,
    TsunamiClass.ADVISORY: 110,
    TsunamiClass.OTHER: 115,
    TsunamiClass.WARNING: 120,
    TsunamiClass.MAJOR: 130,
}
LEAST_ALERT_GRAVITY = GRAVITY[TsunamiClass.ADVISORY]


@dataclass(frozen=True)
class PortStation:
    """What JMA gives for the tide station that is nearest to a port."""

    name: Name
    forecast: StationForecast | None
    reading: Reading | None  # Its highest wave so far.

    @property
    def observed(self) -> float:
        return self.reading.size if self.reading else 0


@dataclass(frozen=True)
class TsunamiNews(News):
    level: TsunamiClass  # For an ending, this is the class that was last told.
    forecast: CoastForecast | None = None
    was: TsunamiClass | None = None
    readings: tuple[Reading, ...] = ()  # the highest on the coast, and the estimate from offshore
    earthquakes: tuple[Earthquake, ...] = ()
    comments: tuple[Comment, ...] = ()
    why: Phrase | None = None  # what is new in a revision
    by_earthquake: tuple[tuple[datetime, CoastForecast], ...] = ()  # where several events differ for this coast
    partial: bool = False  # another of the chat's coasts has an alert
    miles: float | None = None  # roughly, from a ship to the coast. It orders the coasts, and is never shown
    offshore: bool = False  # the reader is a ship far from any shore
    stations: tuple[PortStation, ...] = ()  # for the reader's ports on this coast

    what = "tsunami"

    @property
    def weight(self) -> int:
        return GRAVITY[self.level]

    @property
    def label(self) -> Phrase:
        if self.forecast and self.forecast.level is self.level:
            return self.forecast.called
        return phrase(f"tsunami_class.{self.level}")

    @property
    def replaces(self) -> TsunamiClass | None:
        """The class last told, if it or the present one is unknown to us, so that neither can be called the graver."""
        return self.was if TsunamiClass.OTHER in (self.was, self.level) else None

    def likeness(self, change: Change) -> Hashable:
        """A section for each class, with a row for each coast."""
        return "tsunami", change.verb, change.reason, self.label, self.earthquakes, self.why, self.replaces


@dataclass(frozen=True)
class TsunamiMemo(Memo):
    coast: SeaArea
    level: TsunamiClass
    events: frozenset[str]
    sent: datetime
    height: float | None  # None: JMA gave no figure
    arrival: datetime | None  # None: it has arrived, or JMA gave no time
    observed: float = 0
    estimated: float = 0
    unknown_words: frozenset[str] = frozenset()
    is_unknown: bool = False
    height_in_words: float = 0  # the size that 巨大 or 高い stands for, where JMA gave that in place of `height`
    estimated_in_words: float = 0  # likewise, in place of `estimated`
    arrivals: tuple[tuple[str, datetime], ...] = ()  # for each event, the first of its ids and its own arrival time
    earthquakes: frozenset[datetime] = frozenset()  # their origin times
    ahead: bool = False  # it was told as on the route ahead, and is told again on entering it
    # The tide stations told of, each with its highest wave. It is None in a memo that release 0.1 wrote.
    stations: tuple[tuple[str, float], ...] | None = None

    @property
    def arrives_at(self) -> float:
        """A timestamp to put coasts in order by. With no time from JMA, the wave may be there already."""
        return self.arrival.timestamp() if self.arrival else -inf

    @property
    def expected(self) -> float:
        """The size of the expected height, whether it was a figure or a word."""
        return self.height or self.height_in_words
