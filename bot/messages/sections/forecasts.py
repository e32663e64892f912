"""The sections for a forecast, and the lines that say where there is none."""

from collections.abc import Iterable, Sequence

from bot.messages.grouping import grouped
from bot.messages.message import Section
from bot.messages.phrasebook import Phrasebook
from bot.messages.wording.outlooks import forecast_lines
from bot.messages.wording.places import briefly, left_out_of_title
from bot.sea.forecasts import Period
from bot.sea.geography.areas import SeaArea
from bot.views.forecasts import IdleLimit
from bot.views.place import PlaceView

_MOST_PLACES_LISTED = 8


def forecast_section(book: Phrasebook, areas: Sequence[SeaArea], periods: Iterable[Period]) -> Section:
    lines = (*map(book.sentence, left_out_of_title(areas)), *forecast_lines(book, periods))
    return Section(book.say("forecast.title", where=briefly(areas)), lines)


def no_forecast_lines(book: Phrasebook, view: PlaceView) -> list[str]:
    """Says which places and limits the view's forecasts do not cover.

    If the view has no forecast at all, the caller has said so already, and the places are not listed.
    """
    lacking = view.without_forecast if view.forecasts else ()
    lines = [book.say("overview.no_forecast_for", where=briefly(lacking, _MOST_PLACES_LISTED))] if lacking else []
    return [*lines, *idle_limit_lines(book, view.idle_limits)]


def idle_limit_lines(book: Phrasebook, idle: Iterable[IdleLimit]) -> list[str]:
    """Says which limits can never be passed, because JMA does not forecast their element at that place.

    Elements that are missing at the same places share a line.
    """
    places = grouped((one.element, one.place) for one in idle)
    elements = grouped((tuple(its), element) for element, its in places.items())
    return [
        book.say("limit.idle", elements=its, where=briefly(where, _MOST_PLACES_LISTED))
        for where, its in elements.items()
    ]
