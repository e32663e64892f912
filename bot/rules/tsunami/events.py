"""Groups the bulletins of the three tsunami products into events, each with its forecasts and observations."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from bot.sea.bulletin import Bulletin, Issue, Issued, Product
from bot.sea.picture import Picture
from bot.sea.tsunami import CoastForecast, Comment, Earthquake, Reading, StationForecast, Tsunami, TsunamiClass

_SLIGHT_CHANGE_LASTS = timedelta(days=1)  # where JMA gives no ValidDateTime


@dataclass(frozen=True)
class Event:
    """One earthquake's tsunami. JMA may add later earthquakes to it, so it has several ids."""

    ids: frozenset[str]
    issue: Issue  # its newest warning bulletin, or its information if we have read no warning
    forecasts: Mapping[str, Issued[CoastForecast]]  # by coast
    readings: tuple[Issued[Reading], ...]
    stations: Mapping[str, tuple[StationForecast, ...]]  # by coast
    earthquakes: tuple[Earthquake, ...]
    comments: tuple[Comment, ...]
    newest: Mapping[Product, Issue]
    is_known: bool  # False: it may have been lifted by a bulletin that we shall never read

    @property
    def is_live(self) -> bool:
        return any(said.what.level.is_alert for said in self.forecasts.values())

    def level_at(self, coast: str) -> TsunamiClass:
        return self.forecasts[coast].what.level if coast in self.forecasts else TsunamiClass.NONE

    def readings_at(self, coast: str) -> list[Issued[Reading]]:
        return [said for said in self.readings if said.what.coast and said.what.coast.code == coast]

    @property
    def slight_change_ends(self) -> datetime | None:
        """When the forecast of a slight sea-level change runs out.

        None while any coast has a warning or an advisory.
        """
        if self.is_live:
            return None
        return self.issue.valid_until or self.issue.issued + _SLIGHT_CHANGE_LASTS


def events_in(picture: Picture) -> list[Event]:
    """Returns the tsunami events in the picture.

    Two events are merged only by a warning bulletin that names both, since only that restates the coasts of both. An
    information bulletin that names two events adds its observations to each, and each keeps its own warning.
    """
    warnings = picture.newest_of_each(Product.TSUNAMI)
    information = _with_forecasts(picture)
    observations = [
        *picture.newest_of_each(Product.TSUNAMI_INFORMATION),
        *picture.newest_of_each(Product.TSUNAMI_OFFSHORE),
    ]
    warned = _joined(warnings)
    missed = _joined(one for one in information if not any(_ids(one) & ids for ids in warned))
    return [_event(ids, (*warnings, *information), observations, picture.unknown_issues) for ids in (*warned, *missed)]


def _with_forecasts(picture: Picture) -> list[Bulletin]:
    """Returns the information bulletins that repeat a warning, oldest first.

    Those that JMA has withdrawn are included, because a withdrawal takes back the observations and not the warning.
    """
    information = (one for one in picture.slots.values() if one.issue.product is Product.TSUNAMI_INFORMATION)
    return sorted(filter(_forecasts, information), key=lambda one: one.issue.sent)


def _ids(bulletin: Bulletin) -> frozenset[str]:
    return frozenset(bulletin.issue.event.split() or [""])


def _joined(bulletins: Iterable[Bulletin]) -> list[frozenset[str]]:
    """Returns the ids of these bulletins in groups. Ids that one bulletin names together are in the same group."""
    groups: list[frozenset[str]] = []
    for bulletin in bulletins:
        ids = _ids(bulletin)
        ids = ids.union(*(group for group in groups if group & ids))
        groups = [*(group for group in groups if not group & ids), ids]
    return groups


def _newest(ids: frozenset[str], oldest_first: Iterable[Bulletin]) -> dict[Product, Bulletin]:
    return {one.issue.product: one for one in oldest_first if _ids(one) & ids}


def _event(
    ids: frozenset[str],
    forecasting: Sequence[Bulletin],
    observing: Sequence[Bulletin],
    unknown_issues: frozenset[Issue],
) -> Event:
    stated, observed = _newest(ids, forecasting), _newest(ids, observing)
    first = stated.get(Product.TSUNAMI) or stated[Product.TSUNAMI_INFORMATION]
    forecasts, latest = _forecasts(first), max(stated.values(), key=lambda one: one.issue.sent)
    if first.content and latest is not first:
        # The information repeats the warning with fresher times. It may stand in for a warning that we have missed,
        # but it lowers and lifts nothing.
        for coast, later in _forecasts(latest).items():
            level = forecasts[coast].what.level if coast in forecasts else TsunamiClass.NONE
            if later.what.level.rank >= level.rank or later.what.level is TsunamiClass.OTHER:
                forecasts[coast] = later
    newest = stated | observed
    said = [(one.content, one.issue) for one in newest.values() if isinstance(one.content, Tsunami)]
    return Event(
        ids=ids,
        issue=first.issue,
        forecasts=forecasts,
        readings=tuple(Issued(reading, issue) for content, issue in said for reading in content.readings),
        stations=_stations(stated.get(Product.TSUNAMI_INFORMATION), latest),
        earthquakes=latest.content.earthquakes if isinstance(latest.content, Tsunami) else (),
        comments=tuple(comment for content, _ in said for comment in content.comments),
        newest={product: one.issue for product, one in newest.items()},
        is_known=any(one.issue not in unknown_issues for one in stated.values()),
    )


def _stations(information: Bulletin | None, latest: Bulletin) -> dict[str, tuple[StationForecast, ...]]:
    """Returns the forecasts for each coast's tide stations, which only an information bulletin lists.

    If a warning has come since that bulletin, its arrival times may be out of date, so only its high tides are kept.
    """
    found = {coast: said.what.stations for coast, said in _forecasts(information).items()} if information else {}
    if information is latest:
        return found
    return {coast: tuple(replace(one, arrival=None, state=None) for one in its) for coast, its in found.items()}


def _forecasts(bulletin: Bulletin) -> dict[str, Issued[CoastForecast]]:
    forecasts = bulletin.content.forecasts if isinstance(bulletin.content, Tsunami) else ()
    return {forecast.coast.code: Issued(forecast, bulletin.issue) for forecast in forecasts}
