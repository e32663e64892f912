"""Tsunami bulletins: what is forecast for each coast, and what has been observed."""

from dataclasses import dataclass
from datetime import datetime

from bot.sea.content import Content
from bot.sea.geography.areas import SeaArea
from bot.sea.ladder import Ladder
from bot.sea.words import Name, Phrase


class TsunamiClass(Ladder):
    """The classes of tsunami forecast, from the least grave to the gravest."""

    NONE = "none"
    SLIGHT = "slight"
    ADVISORY = "advisory"
    OTHER = "other"  # a class that the bot does not know
    WARNING = "warning"
    MAJOR = "major"

    @property
    def is_alert(self) -> bool:
        return self.rank >= TsunamiClass.ADVISORY.rank


# JMA gives a word in place of a figure while an earthquake is too great to measure. 高い stands for the 3 m of a
# warning. 巨大 has no upper bound, so it ranks above any figure.
HUGE = 100.0
_SIZE_OF_WORDS = {"tsunami_state.high": 3.0, "tsunami_state.huge": HUGE}


@dataclass(frozen=True)
class Height:
    words: Phrase
    metres: float | None  # None for 巨大, 高い and the like
    over: bool = False  # true for "over 10 m" (10m超)

    @property
    def size(self) -> float:
        """A number by which heights can be compared, including those given in words. It is never shown."""
        if self.metres is None:
            return _SIZE_OF_WORDS.get(self.words.key, 0)
        return self.metres + (0.01 if self.over else 0)


@dataclass(frozen=True)
class StationForecast:
    station: Name
    arrival: datetime | None
    state: Phrase | None
    high_tide: datetime | None


@dataclass(frozen=True)
class CoastForecast:
    coast: SeaArea
    level: TsunamiClass
    called: Phrase  # JMA's name for its class
    height: Height | None = None
    arrival: datetime | None = None  # the earliest anywhere on the coast
    state: Phrase | None = None  # such as "arriving now", with or in place of a time
    stations: tuple[StationForecast, ...] = ()


@dataclass(frozen=True)
class Reading:
    """The highest wave so far at a station, or JMA's estimate for a coast from its offshore gauges."""

    coast: SeaArea | None  # None: offshore
    station: Name | None  # None: an estimate
    height: Height | None
    time: datetime | None
    notes: tuple[Phrase, ...] = ()

    @property
    def size(self) -> float:
        """Its `Height.size`, or 0 if JMA gives no height."""
        return self.height.size if self.height else 0


@dataclass(frozen=True)
class Earthquake:
    time: datetime
    epicentre: Name
    magnitude: Phrase


@dataclass(frozen=True)
class Comment:
    """One of JMA's fixed sentences, with its code and its own words."""

    code: str
    words: str
    meaning: Phrase


@dataclass(frozen=True)
class Tsunami(Content):
    forecasts: tuple[CoastForecast, ...]
    readings: tuple[Reading, ...]
    earthquakes: tuple[Earthquake, ...]
    comments: tuple[Comment, ...]
