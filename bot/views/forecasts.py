"""Which places JMA's forecasts cover, and what a forecast shows that the bot is missing."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from bot.rules.changes import Change, Reason, Verb, WarningNews, Where
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import Subject, Topic
from bot.sea.bulletin import Issue, Product
from bot.sea.forecasts import RegionalForecast, elements_forecast_for
from bot.sea.geography.areas import AREAS, SeaArea, region_of
from bot.sea.geography.atlas import Atlas
from bot.sea.geography.gazetteer import PORTS
from bot.sea.outlook import Element
from bot.sea.picture import Picture
from bot.sea.warnings import Hazard
from bot.subscriptions.settings.table import LIMITS
from bot.subscriptions.subscription import Interests, Watch


@dataclass(frozen=True)
class IdleLimit:
    """A limit that can never be passed, since JMA does not forecast its element for that place."""

    element: Element
    place: Where


def without_forecast(scope: Scope, situation: Situation) -> tuple[Where, ...]:
    """The chat's places for which the bot has no forecast."""
    places = (one for watch in scope.interests.watches for one in _places(watch, situation.atlas))
    lacking = (place for place, codes in places if not any(map(situation.picture.forecast_for, codes)))
    return tuple(dict.fromkeys(map(scope.called, lacking)))


def idle_limits(watches: Iterable[Watch], atlas: Atlas) -> tuple[IdleLimit, ...]:
    idle = (
        IdleLimit(limit.element, place)
        for watch in watches
        if watch.settings[LIMITS]
        for place, codes in (*_places(watch, atlas), *_on_its_route(watch, atlas))
        for limit in watch.settings[LIMITS]
        if not any(limit.element in elements_forecast_for(code) for code in codes)
    )
    return tuple(dict.fromkeys(idle))


def _places(watch: Watch, atlas: Atlas) -> Iterator[tuple[Where, Iterable[str]]]:
    """Each place of a watch, with the codes of the waters whose forecasts it gets."""
    yield from ((AREAS[code], (code,)) for code in sorted(watch.areas))
    yield from ((PORTS[port].name, PORTS[port].areas) for port in watch.ports)
    if watch.position:
        position_alone = Watch(position=watch.position, lingering=watch.lingering)
        yield watch.label, Scope.of(Interests((position_alone,)), atlas).limits.keys()


def _on_its_route(watch: Watch, atlas: Atlas) -> Iterator[tuple[Where, Iterable[str]]]:
    if watch.sailing and not watch.sailing.voyage.awaits_line:
        from bot.ships.routes.stretches import codes_of, stretches_of

        waters = stretches_of(watch.sailing.route, atlas).waters
        yield from ((AREAS[code], (code,)) for code in codes_of(waters, watch.sailing.astern))


def warnings_not_received(scope: Scope, situation: Situation) -> Iterator[Change]:
    """Warnings that a regional forecast lists as in force, and that the bot has no warning bulletin for.

    A forecast issues and lifts nothing, so these send no alert. They only show that "none" would be false.
    """
    missed = situation.once("warnings not received", lambda: list(_only_in_forecasts(situation.picture)))
    for area, hazard in missed:
        if area.code in scope.regional:
            subject, news = Subject(Topic.WARNING, area.code, hazard.tag), WarningNews(hazard)
            yield Change(Verb.ISSUED, subject, news, None, hazard.kind.gravity, Reason.STANDING, scope.called(area))


def _only_in_forecasts(picture: Picture) -> Iterator[tuple[SeaArea, Hazard]]:
    known = {(one.warning.area.code, one.warning.hazard.tag): one.warning.hazard for one in picture.never_lifted}
    for said in picture.current(RegionalForecast):
        for status in said.what.status:
            if _is_the_newest(said.issue, status.area, picture):
                for hazard in status.hazards:
                    received = known.get((status.area.code, hazard.tag))
                    if received is None or received.kind.gravity < hazard.kind.gravity:
                        yield status.area, hazard


def _is_the_newest(forecast: Issue, area: SeaArea, picture: Picture) -> bool:
    """Whether no warning bulletin or forecast for the area has come since, which might lift what this one lists."""
    bulletins = (*picture.newest_of_each(Product.REGIONAL_WARNINGS), *picture.newest_of_each(Product.REGIONAL_FORECAST))
    return not any(one.issue.sent > forecast.sent and region_of(area.code) in one.issue.waters for one in bulletins)
