"""JMA's chances that each area of Japan will be in a cyclone's storm area, where the wind is 50 kt or more."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime

from bot.sea.content import Content
from bot.sea.systems import CycloneName

# These bulletins are downloaded only while some port needs this source. There is just one, as each covers all of Japan.
SOURCE = "storm-probabilities"


@dataclass(frozen=True)
class Span:
    start: datetime
    end: datetime


@dataclass(frozen=True, slots=True)
class AreaProbability:
    """The figures for one of JMA's groups of towns (class15). Each byte is a whole per cent, which saves memory."""

    code: str
    name: str  # It needs the prefecture beside it, since several prefectures have a 南部.
    prefecture: str
    totals: bytes  # There is one for each time in `StormProbabilities.totals_until`.
    periods: bytes  # There is one for each span in `StormProbabilities.periods`.


@dataclass(frozen=True)
class Chance:
    """The figures for a place.

    The periods do not add up to a total, since a storm that lasts nine hours counts in each of three periods.
    """

    totals: tuple[tuple[datetime, int], ...]  # Each is a time, and the chance from the base time until then.
    periods: tuple[tuple[Span, int], ...]
    is_partial: bool  # The bulletin lacks one of the place's areas, so the true figures may be higher.

    @property
    def percent(self) -> int:
        """The chance over the whole forecast, which is five days."""
        return max(percent for _, percent in self.totals)

    @property
    def until(self) -> datetime:
        return self.totals[-1][0]

    @property
    def peak(self) -> tuple[Span, int] | None:
        """The hours with the highest chance, and that chance. Where periods tie, it runs from the first to the last."""
        highest = max(percent for _, percent in self.periods)
        tied = [span for span, percent in self.periods if percent == highest]
        return (Span(tied[0].start, tied[-1].end), highest) if highest else None


@dataclass(frozen=True)
class StormProbabilities(Content):
    name: CycloneName
    base: datetime  # The time of the analysis that the figures start from.
    totals_until: tuple[datetime, ...]
    periods: tuple[Span, ...]
    areas: tuple[AreaProbability, ...]

    def chance_in(self, codes: Collection[str]) -> Chance | None:
        """Returns the highest of these areas' figures for each time, or None if the bulletin has none of the areas."""
        found = [area for area in self.areas if area.code in codes]
        if not found:
            return None
        totals = map(max, zip(*(area.totals for area in found), strict=True))
        periods = map(max, zip(*(area.periods for area in found), strict=True))
        return Chance(
            totals=tuple(zip(self.totals_until, totals, strict=True)),
            periods=tuple(zip(self.periods, periods, strict=True)),
            is_partial=len(found) < len(codes),
        )
