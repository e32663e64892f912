"""Describes what a chart shows. `drawing` draws it, and is imported only when a chart is wanted."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache
from typing import TYPE_CHECKING

from bot.messages.phrasebook import Phrasebook
from bot.rules.changes import Change, Verb, WarningNews
from bot.rules.cyclones.news import CycloneNews
from bot.rules.told import Topic
from bot.rules.tsunami.events import events_in
from bot.rules.tsunami.news import TsunamiNews
from bot.sea.bulletin import Bulletin
from bot.sea.forecasts import RegionalForecast
from bot.sea.geography.areas import AREAS
from bot.sea.geography.gazetteer import COASTS, PORTS
from bot.sea.geography.position import Position
from bot.sea.high_seas import HighSeas, HighSeasWarning
from bot.sea.measures import Measure
from bot.sea.outlook import Element
from bot.sea.picture import Picture
from bot.sea.systems import Cyclone
from bot.sea.tsunami import CoastForecast, Tsunami, TsunamiClass
from bot.sea.warnings import AreaWarning, AreaWarnings, Hazard
from bot.sea.words import Name, Phrase
from bot.subscriptions.subscription import DEFAULT_TIMEZONE, Interests, Language

if TYPE_CHECKING:
    from bot.ships.routes.route import Route

_MOST_ROUTES = 20  # More would hide the weather, so a larger fleet's chart has none.


@dataclass(frozen=True)
class Mark:
    """A ship or a port."""

    position: Position
    name: Name | str = ""  # a str is the user's own words
    needs_action: bool = False  # of a ship on its office's chart


@dataclass(frozen=True)
class Warned:
    """A warning in force in a regional area."""

    area: str
    hazard: Hazard
    wind: Measure | None = None  # the strongest wind that the warning states
    volcano: Position | None = None


@dataclass(frozen=True)
class WarnedCoast:
    """What stands for one of JMA's tsunami forecast regions."""

    code: str
    level: TsunamiClass
    height: Phrase | None = None


@dataclass(frozen=True)
class Chart:
    """Everything that one chart shows.

    Equal charts are drawn and uploaded once, and shared between chats. So every name on a chart must come from one of
    these fields, or one chat could be shown another's ships.
    """

    issued: datetime | None  # None for a chart of routes alone, which has nothing of JMA's weather on it
    timezone: str
    cyclones: tuple[Cyclone, ...] = ()
    high_seas: tuple[HighSeasWarning, ...] = ()
    warned: tuple[Warned, ...] = ()
    coasts: tuple[WarnedCoast, ...] = ()
    marks: tuple[Mark, ...] = ()  # the reader's own
    areas: tuple[str, ...] = ()  # the reader's own: regional areas and named seas
    focus: tuple[str, ...] = ()  # other areas to keep in the frame
    focus_coasts: tuple[str, ...] = ()  # the coasts to keep in the frame; if empty, all with an alert
    language: Language = Language.JA
    routes: tuple["Route", ...] = ()  # the reader's own

    @property
    def kind(self) -> str:
        if self.issued is None:
            return "route"
        if self.coasts:
            return "tsunami"
        return "cyclone" if self.cyclones else "high_seas" if self.high_seas else "regional"


def charts_of(changes: Iterable[Change], interests: Interests, picture: Picture) -> Iterator[Chart]:
    """Yields one chart each for the tsunami, cyclones, high seas and regional warnings among these changes."""
    shown = [one for one in changes if one.verb not in (Verb.LIFTED, Verb.UNWATCHED)]
    yield from _tsunami_chart(shown, interests, picture)
    for topic in (Topic.CYCLONE, Topic.HIGH_SEAS, Topic.WARNING):
        its = [(one.news, one.issue.issued) for one in shown if one.issue and one.subject.topic is topic]
        if its:
            sources = (source for news, _ in its if isinstance(news, WarningNews) for source in news.sources)
            yield replace(
                chart_for(interests, max(issued for _, issued in its)),
                cyclones=tuple(news.cyclone for news, _ in its if isinstance(news, CycloneNews) and news.cyclone),
                high_seas=tuple(dict.fromkeys(sources)),
                warned=warned_in(picture) if topic is Topic.WARNING else (),
            )


def _tsunami_chart(changes: Iterable[Change], interests: Interests, picture: Picture) -> Iterator[Chart]:
    """Yields a chart of the chat's coasts. Their neighbours are coloured too, since a blank coast would look safe."""
    alerts = (one for one in changes if isinstance(one.news, TsunamiNews) and one.news.level.is_alert)
    own = {one.subject.place for one in alerts}
    if not own:
        return
    coasts, issued = _coasts_in(picture)
    if issued and (focus := tuple(one.code for one in coasts if one.code in own)):
        yield replace(chart_for(interests, issued), areas=(), coasts=coasts, focus_coasts=focus)


@lru_cache(maxsize=1)  # Every chat's chart shares the result.
def _coasts_in(picture: Picture) -> tuple[tuple[WarnedCoast, ...], datetime | None]:
    """Returns the coasts that have a tsunami forecast, and when the newest was issued."""
    events = [one for one in events_in(picture) if one.is_known and not one.slight_change_ends]
    said = [one for event in events for one in event.forecasts.values()]
    return _warned_coasts(one.what for one in said), max((one.issue.issued for one in said), default=None)


def _warned_coasts(forecasts: Iterable[CoastForecast]) -> tuple[WarnedCoast, ...]:
    """Returns the gravest forecast for each coast that we can draw, with the gravest coast first."""
    gravest: dict[str, WarnedCoast] = {}
    for one in sorted(forecasts, key=lambda one: (-one.level.rank, -one.height.size if one.height else 0)):
        if one.coast.code in COASTS and one.level is not TsunamiClass.NONE:
            height = one.height.words if one.height else None
            gravest.setdefault(one.coast.code, WarnedCoast(one.coast.code, one.level, height))
    return tuple(gravest.values())


def chart_for(interests: Interests, issued: datetime) -> Chart:
    """Returns a chart that has only the reader's own ships, ports, areas and routes on it."""
    marks = [Mark(watch.position, watch.label) for watch in interests.watches if watch.position]
    marks += [Mark(PORTS[port].position, PORTS[port].name) for watch in interests.watches for port in watch.ports]
    areas = tuple(sorted({code for watch in interests.watches for code in watch.areas}))
    voyages = (watch.sailing.voyage for watch in interests.watches if watch.sailing)
    routes = tuple(dict.fromkeys(voyage.route for voyage in voyages if not voyage.awaits_line))
    routes = routes if len(routes) <= _MOST_ROUTES else ()
    return Chart(issued, interests.timezone, marks=tuple(dict.fromkeys(marks)), areas=areas, routes=routes)


def for_reader(chart: Chart, language: Language, own_name: str) -> Chart:
    """Puts a chart in the chat's language, and gives an unnamed position the name that its messages use."""
    marks = tuple(replace(mark, name=mark.name or own_name) for mark in chart.marks)
    return replace(chart, marks=marks, language=language)


def can_be_drawn(bulletin: Bulletin) -> bool:
    """Whether a bulletin has anything to draw. An empty map would look like an all-clear."""
    if isinstance(bulletin.content, Tsunami):
        return bool(_warned_coasts(bulletin.content.forecasts))
    return isinstance(bulletin.content, Cyclone | HighSeas | RegionalForecast | AreaWarnings)


def chart_of_bulletin(bulletin: Bulletin) -> Chart:
    """Returns a chart of all that one bulletin says, with no reader's places on it."""
    chart = Chart(bulletin.issue.issued, DEFAULT_TIMEZONE)
    match bulletin.content:
        case Cyclone() as cyclone:
            return replace(chart, cyclones=(cyclone,))
        case HighSeas(warnings):
            return replace(chart, high_seas=warnings)
        case Tsunami(forecasts):
            return replace(chart, coasts=_warned_coasts(forecasts))
        case RegionalForecast(status=status):
            warned = [Warned(one.area.code, hazard) for one in status for hazard in one.hazards]
            areas = [one.area for one in status]
        case AreaWarnings(in_force, cleared, volcano_position=volcano):
            warned = [_warned(one.area.code, one, volcano) for one in in_force]
            areas = [*(one.area for one in in_force), *cleared]
        case _:
            return chart
    focus = tuple(dict.fromkeys(area.code for area in areas if area.code in AREAS))
    return replace(chart, warned=tuple(one for one in warned if one.area in AREAS), focus=focus)


def chart_of_route(route: "Route", language: Language) -> Chart:
    """Returns a chart of a route and the sea areas, with no weather."""
    return Chart(None, DEFAULT_TIMEZONE, language=language, routes=(route,))


@lru_cache(maxsize=1)
def warned_in(picture: Picture) -> tuple[Warned, ...]:
    volcanoes = {said.issue: said.what.volcano_position for said in picture.current(AreaWarnings)}
    warned = (_warned(code, one.warning, volcanoes[one.issue]) for one in picture.warnings for code in one.waters)
    return tuple(sorted(dict.fromkeys(warned), key=lambda one: (one.area, one.hazard.tag)))


def _warned(code: str, warning: AreaWarning, volcano: Position | None) -> Warned:
    steps = [step for part in warning.parts if part.outlook.element is Element.WIND for step in part.outlook.steps]
    return Warned(code, warning.hazard, strongest(step.measure for step in steps), volcano)


def strongest(winds: Iterable[Measure | None]) -> Measure | None:
    return max(filter(None, winds), key=lambda wind: wind.knots, default=None)


def caption_of(chart: Chart, book: Phrasebook, operator: str) -> str:
    """Returns the caption that says what a chart is, for a reader whose slow link has not yet fetched the picture."""
    lines = [book.say(f"chart.{chart.kind}")]
    if any(route.assumed for route in chart.routes):
        lines.append(book.say("chart.assumed"))
    lines.append(book.say("chart.caution"))
    if chart.issued:
        lines.append(book.say("footer.issued_credit", time=chart.issued, operator=operator))
    return "\n".join(lines)
