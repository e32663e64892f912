"""Which of JMA's files a message or a view rests on, for the log."""

from collections.abc import Iterable, Iterator

from bot.sea.bulletin import Issue, Product
from bot.sea.picture import Picture
from bot.sea.systems import Cyclone
from bot.views.place import PlaceView

_TSUNAMI = tuple(product for product in Product if product.family is Product.TSUNAMI)


def issues_in(view: PlaceView) -> Iterator[Issue]:
    yield from (change.issue for change in (*view.standing, *view.nearby, *view.unknown_warnings) if change.issue)
    yield from (said.issue for said in view.forecasts)


def files_behind(issues: Iterable[Issue], picture: Picture) -> tuple[str, ...]:
    """Returns the names of these issues' files, and of those that complete them. JMA's names sort by time."""
    found = {one.file for issue in set(issues) for one in (issue, *_completing(issue, picture))}
    return tuple(sorted(found - {""}))


def _completing(issue: Issue, picture: Picture) -> list[Issue]:
    """Returns the other issues that a message about this one also draws on.

    A cyclone's hourly bulletin has no forecast track, and a tsunami's figures are spread over three products.
    """
    if issue.product in _TSUNAMI:
        latest = (one.issue for product in _TSUNAMI for one in picture.newest_of_each(product))
        return [one for one in latest if not set(one.event.split()).isdisjoint(issue.event.split())]
    live = picture.live_cyclones.get(issue.series) if issue.product is Product.TYPHOON else None
    if live is None:
        return []
    return [
        one.issue
        for one in picture.slots.values()
        if isinstance(one.content, Cyclone) and any(fix in live.what.forecast for fix in one.content.forecast)
    ]
