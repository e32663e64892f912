"""Forecasts for an area, and the observations that come with them."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from bot.sea.content import Content
from bot.sea.geography.areas import AREAS, SeaArea
from bot.sea.outlook import Element, Outlook
from bot.sea.warnings import Hazard, Statement
from bot.sea.words import Name

# The Sea around Tsushima, the Taiwan Strait, the Bashi Channel and the Tartar Strait.
_SEAS_WITHOUT_A_FORECAST = ("9110", "9130", "9140", "9180")


def elements_forecast_for(code: str) -> tuple[Element, ...]:
    """Which of wind, waves and visibility JMA forecasts for a regional area or a named sea."""
    if not AREAS[code].is_sea:
        return Element.WIND, Element.WAVES, Element.VISIBILITY
    return () if code in _SEAS_WITHOUT_A_FORECAST else (Element.WIND, Element.WAVES)


@dataclass(frozen=True)
class Period:
    start: datetime
    end: datetime
    outlooks: tuple[Outlook, ...]

    def overlaps(self, times: Iterable[tuple[datetime, datetime]]) -> bool:
        """Whether some of this period is within one of these spans, each of which is a start and an end."""
        return any(self.start <= end and start < self.end for start, end in times)


@dataclass(frozen=True)
class AreaForecast:
    area: SeaArea
    periods: tuple[Period, ...]


@dataclass(frozen=True)
class Observation:
    station: Name
    time: datetime
    readings: tuple[Outlook, ...]  # empty if the station sent no report


@dataclass(frozen=True)
class WarningStatus:
    """The warnings that a forecast lists as in force. This is only a reminder, and issues or lifts nothing."""

    area: SeaArea
    hazards: tuple[Hazard, ...]


@dataclass(frozen=True)
class RegionalForecast(Content):
    forecasts: tuple[AreaForecast, ...]
    status: tuple[WarningStatus, ...]
    observations: tuple[Observation, ...]
    synopsis: tuple[Statement, ...]
