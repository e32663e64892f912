"""A bulletin: who issued it and when, and what it says."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Generic, TypeVar

from bot.sea.content import Content


class Product(StrEnum):
    REGIONAL_WARNINGS = "regional-warnings"
    REGIONAL_FORECAST = "regional-forecast"
    HIGH_SEAS = "high-seas"
    HIGH_SEAS_EXTRA = "high-seas-extra"  # 臨時: only the gravest systems
    TYPHOON = "typhoon"
    VOLCANO = "volcano"
    TSUNAMI = "tsunami"
    TSUNAMI_INFORMATION = "tsunami-information"  # arrival times and observations
    TSUNAMI_OFFSHORE = "tsunami-offshore"
    COASTAL = "coastal"
    COASTAL_SUMMARY = "coastal-summary"  # all the offices' coastal warnings in one bulletin
    STORM_PROBABILITIES = "storm-probabilities"

    @property
    def family(self) -> "Product":
        """The product as a reader knows it: the tsunami products are one, as are the high-seas and coastal ones."""
        if self is Product.COASTAL_SUMMARY:
            return Product.COASTAL
        if self in (Product.TSUNAMI_INFORMATION, Product.TSUNAMI_OFFSHORE):
            return Product.TSUNAMI
        return Product.HIGH_SEAS if self is Product.HIGH_SEAS_EXTRA else self


class Action(StrEnum):
    ISSUE = "issue"
    CORRECTION = "correction"
    DELAYED = "delayed"
    CANCELLATION = "cancellation"


@dataclass(frozen=True)
class Issue:
    """A bulletin's header: which product it is, who sent it and when, and which waters it is about."""

    product: Product
    office: str
    event: str
    edition: int  # higher for a newer format of the same product
    sent: datetime  # Control/DateTime, which orders a series
    issued: datetime  # ReportDateTime, the official time
    valid_until: datetime | None = None
    action: Action = Action.ISSUE
    drill: bool = False
    # The regions, or the office's area, for which this bulletin is the whole statement. A national product has none.
    waters: tuple[str, ...] = ()
    # The name of the file that it came in, for the log. The same issue under another name is still the same issue.
    file: str = field(default="", compare=False, repr=False)

    @property
    def series(self) -> str:
        """The name shared by the bulletins that replace one another.

        The issuing office is not part of the name, because any office may stand in for another.
        """
        return f"{self.product}/{self.event}/{'+'.join(self.waters)}"


def product_and_event(series: str) -> tuple[str, str]:
    """Returns the product and the event in a series' name.

    The event is counted from the end, because a name stored in state format 1 has the office after the product.
    """
    parts = series.split("/")
    return parts[0], parts[-2]


@dataclass(frozen=True)
class Bulletin:
    issue: Issue
    content: Content | None  # None for a cancellation, or for a notice of a delay


T_co = TypeVar("T_co", covariant=True)


@dataclass(frozen=True)
class Issued(Generic[T_co]):
    """Something JMA said, and the issue it said it in."""

    what: T_co
    issue: Issue
