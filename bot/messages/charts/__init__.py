"""Charts. This module only says what one shows; `drawing` draws it, and is imported only when one is wanted."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime

from bot.messages.phrasebook import Phrasebook
from bot.rules.changes import Change, CycloneNews, Verb, WarningNews
from bot.rules.subscription import DEFAULT_TIMEZONE, Interests
from bot.sea.areas import AREAS
from bot.sea.bulletin import Bulletin
from bot.sea.forecasts import RegionalForecast
from bot.sea.high_seas import HighSeas, HighSeasWarning
from bot.sea.picture import Picture
from bot.sea.position import Position
from bot.sea.systems import Cyclone
from bot.sea.warnings import AreaWarnings, Kind


@dataclass(frozen=True)
class Chart:
    """Equal charts are the same picture, so chats that share one share its drawing and its upload."""

    issued: datetime
    timezone: str
    cyclones: tuple[Cyclone, ...] = ()
    high_seas: tuple[HighSeasWarning, ...] = ()
    warned: tuple[tuple[str, Kind], ...] = ()  # regional area codes, each with a warning in force there
    positions: tuple[Position, ...] = ()  # the reader's own
    areas: tuple[str, ...] = ()  # the reader's own: regional areas and named seas
    focus: tuple[str, ...] = ()  # other areas to keep in the frame


def chart_of(changes: Iterable[Change], interests: Interests, picture: Picture) -> Chart | None:
    """The picture for these changes: cyclones if any, else high-seas warnings, else the regional map."""
    shown = [change for change in changes if change.issue and change.verb not in (Verb.LIFTED, Verb.UNWATCHED)]
    cyclones = tuple(one.news.cyclone for one in shown if isinstance(one.news, CycloneNews) and one.news.cyclone)
    warnings = [change.news for change in shown if isinstance(change.news, WarningNews)]
    if not cyclones and not warnings:
        return None
    sources = () if cyclones else tuple(dict.fromkeys(source for news in warnings for source in news.sources))
    chart = chart_for(interests, max(change.issue.issued for change in shown if change.issue))
    return replace(
        chart, cyclones=cyclones, high_seas=sources, warned=() if cyclones or sources else warned_in(picture)
    )


def chart_for(interests: Interests, issued: datetime) -> Chart:
    """With nothing on it but the reader's own waters."""
    positions = tuple(dict.fromkeys(watch.position for watch in interests.watches if watch.position))
    areas = tuple(sorted({code for watch in interests.watches for code in watch.areas}))
    return Chart(issued, interests.timezone, positions=positions, areas=areas)


def chart_of_bulletin(bulletin: Bulletin) -> Chart:
    """All that one bulletin says, for no reader in particular."""
    chart = Chart(bulletin.issue.issued, DEFAULT_TIMEZONE)
    match bulletin.content:
        case Cyclone() as cyclone:
            return replace(chart, cyclones=(cyclone,))
        case HighSeas(warnings):
            return replace(chart, high_seas=warnings)
        case RegionalForecast(status=status):
            named = [(one.area, one.hazards) for one in status]
        case AreaWarnings(in_force, cleared):
            named = [*((one.area, (one.hazard,)) for one in in_force), *((area, ()) for area in cleared)]
        case _:
            return chart
    known = [(area.code, hazards) for area, hazards in named if area.code in AREAS]
    warned = tuple((code, hazard.kind) for code, hazards in known for hazard in hazards)
    return replace(chart, warned=warned, focus=tuple(code for code, _ in known))


def warned_in(picture: Picture) -> tuple[tuple[str, Kind], ...]:
    return tuple(sorted({(code, one.warning.hazard.kind) for one in picture.warnings for code in one.waters}))


def caption_of(chart: Chart, book: Phrasebook, operator: str) -> str:
    """The key in the reader's language, since the picture's own lettering is Latin."""
    key = "cyclone" if chart.cyclones else "high_seas" if chart.high_seas else "regional"
    lines = (book.say(f"chart.{key}"), book.say("chart.caution"))
    return "\n".join((*lines, book.say("footer.issued_credit", time=chart.issued, operator=operator)))
