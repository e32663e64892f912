"""Works out the tsunami forecast for each coast, combining all the events that reach it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from bot.rules.situation import Situation
from bot.rules.tsunami.events import Event, events_in
from bot.rules.tsunami.news import TsunamiMemo, TsunamiNews
from bot.sea.bulletin import Issue, Issued
from bot.sea.tsunami import CoastForecast, Height, Reading, TsunamiClass
from bot.sea.words import unknown_words


@dataclass(frozen=True)
class Standing:
    """What stands on one coast."""

    memo: TsunamiMemo
    news: TsunamiNews
    issue: Issue  # the newest issue that it draws on
    event: Event  # the event with the gravest forecast for the coast
    sources: tuple[Event, ...]  # all the events that it draws on


def events_of(situation: Situation) -> list[Event]:
    return situation.once("tsunami events", lambda: events_in(situation.picture))


def by_coast(situation: Situation) -> Mapping[str, Standing]:
    """Returns what stands on each coast that has any forecast, even of a slight change, by the coast's code."""

    def work_out() -> dict[str, Standing]:
        events = events_of(situation)
        coasts = dict.fromkeys(code for event in events for code in event.forecasts)
        found = {code: _standing(code, events) for code in coasts}
        return {code: one for code, one in found.items() if one.memo.level is not TsunamiClass.NONE}

    return situation.once("tsunami by coast", work_out)


def _standing(code: str, events: Sequence[Event]) -> Standing:
    def gravest(event: Event) -> tuple[object, ...]:
        forecast = event.forecasts[code].what
        known_alert = forecast.level.is_alert and event.is_known
        return known_alert, forecast.level.rank, forecast.height.size if forecast.height else 0, event.issue.sent

    here = [event for event in events if code in event.forecasts]
    event = max(here, key=gravest)
    alerts = [one for one in here if one.level_at(code).is_alert and one.is_known == event.is_known]
    # The first wave and the highest matter to a coast, whichever of its events brings them.
    sources = alerts or [event]
    own, each = event.forecasts[code].what, [one.forecasts[code].what for one in sources]
    arrivals = sorted((min(one.ids), time) for one in sources if (time := one.forecasts[code].what.arrival))
    forecast = replace(
        own,
        arrival=min((time for _, time in arrivals), default=None),
        state=next((one.state for one in (own, *each) if one.state), None),
    )
    observed, estimated = _highest(sources, code, estimated=False), _highest(sources, code, estimated=True)
    highest = [said for said in (observed, estimated) if said]
    news = TsunamiNews(
        forecast.level,
        forecast,
        readings=tuple(said.what for said in highest),
        earthquakes=tuple(dict.fromkeys(quake for one in (event, *sources) for quake in one.earthquakes)),
        comments=event.comments,
        by_earthquake=_by_earthquake(sources, code),
    )
    estimate = estimated.what.height if estimated else None
    wording = tuple((one.called, one.height, one.state) for one in each)
    memo = TsunamiMemo(
        coast=forecast.coast,
        level=forecast.level,
        events=frozenset().union(*(one.ids for one in alerts)),
        sent=event.issue.sent,
        height=_figure(forecast.height) or None,
        arrival=forecast.arrival,
        observed=_figure(observed.what.height if observed else None),
        estimated=_figure(estimate),
        unknown_words=frozenset(unknown_words((wording, estimate, event.comments))),
        height_in_words=_in_words(forecast.height),
        estimated_in_words=_in_words(estimate),
        arrivals=tuple(arrivals),
        earthquakes=frozenset(quake.time for quake in news.earthquakes),
    )
    issues = (*(one.forecasts[code].issue for one in (event, *sources)), *(said.issue for said in highest))
    return Standing(memo, news, max(issues, key=lambda one: one.sent), event, tuple(sources))


def _by_earthquake(events: Sequence[Event], code: str) -> tuple[tuple[datetime, CoastForecast], ...]:
    """Returns each event's own forecast with the time of its last earthquake, or nothing if the forecasts all agree."""
    dated = (event for event in events if event.earthquakes)
    found = {event.forecasts[code].what: max(quake.time for quake in event.earthquakes) for event in dated}
    if len(found) < 2:
        return ()
    return tuple(sorted(((time, forecast) for forecast, time in found.items()), key=lambda pair: pair[0]))


def _highest(events: Sequence[Event], code: str, *, estimated: bool) -> Issued[Reading] | None:
    """Returns the highest wave observed on a coast, or the highest that JMA has estimated for it from offshore."""
    readings = (said for event in events for said in event.readings_at(code) if said.what.height)
    of_that_sort = (said for said in readings if (said.what.station is None) == estimated)
    return max(of_that_sort, key=lambda said: said.what.size, default=None)


def _figure(height: Height | None) -> float:
    return height.size if height and height.metres else 0


def _in_words(height: Height | None) -> float:
    return height.size if height and not height.metres else 0
