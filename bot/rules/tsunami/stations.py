"""Gives a port the figures of its own nearest tide station, which may differ much from those of its whole coast."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime

from bot.rules.changes import Change, Verb
from bot.rules.scope import Scope
from bot.rules.told import Subject
from bot.rules.tsunami.coasts import Standing
from bot.rules.tsunami.news import GRAVITY, PortStation, TsunamiMemo, TsunamiNews
from bot.rules.tsunami.revisions import clearly_higher
from bot.sea.geography.gazetteer import PORTS, Port, station_positions
from bot.sea.words import phrase

FARTHEST_STATION_NM = 30

_LAST = datetime.max.replace(tzinfo=UTC)


def with_stations(
    change: Change | None, subject: Subject, told: TsunamiMemo | None, current: Standing, scope: Scope
) -> Change | None:
    """Adds the stations to a coast's news. With no other news, a station's first figures or a higher wave are news."""
    stations = tuple(_stations(subject.place, current, scope))
    known = dict(told.stations or ()) if told else {}
    heights = {one.name.ja: one.observed for one in stations}
    remembered = tuple(sorted((known | heights).items()))
    if change:
        if not isinstance(change.news, TsunamiNews) or not isinstance(change.memo, TsunamiMemo):
            return change
        memo = replace(change.memo, stations=remembered)
        return replace(change, news=replace(change.news, stations=stations), memo=memo)
    if told is None or told.is_unknown or told.level is not current.memo.level or not stations:
        return None
    if told.stations is None:  # An earlier release told this, and an upgrade sends nothing.
        return Change.noted(subject, replace(told, stations=remembered))
    if any(clearly_higher(height, known.get(name, 0)) for name, height in heights.items()):
        why = phrase("tsunami_new.observed")
    elif any(one.forecast and one.name.ja not in known for one in stations):
        why = phrase("tsunami_new.station")
    else:
        return None
    news, memo = replace(current.news, why=why, stations=stations), replace(current.memo, stations=remembered)
    return Change(Verb.REVISED, subject, news, memo, GRAVITY[memo.level], None, memo.coast, current.issue)


def _stations(coast: str, current: Standing, scope: Scope) -> Iterator[PortStation]:
    """The station for each of the chat's ports on this coast. An office gets its own ports', and not its ships'."""
    watches = (watch for watch in scope.interests.watches if not (watch.label and scope.interests.ships))
    ports = dict.fromkeys(PORTS[port] for watch in watches for port in watch.ports if coast in PORTS[port].coasts)
    yield from dict.fromkeys(filter(None, (_nearest(port, coast, current) for port in ports)))


def _nearest(port: Port, coast: str, current: Standing) -> PortStation | None:
    forecasts = [one for event in current.sources for one in event.stations.get(coast, ())]
    readings = [said.what for event in current.sources for said in event.readings_at(coast)]
    positions = station_positions()
    named = [one.station for one in forecasts] + [one.station for one in readings if one.station]
    named = [one for one in named if one.ja in positions]
    name = min(named, key=lambda one: port.position.miles_to(positions[one.ja]), default=None)
    if name is None or port.position.miles_to(positions[name.ja]) > FARTHEST_STATION_NM:
        return None
    timed = sorted((one for one in forecasts if one.station == name), key=lambda one: one.arrival or _LAST)
    measured = [one for one in readings if one.station == name]
    highest = max(measured, key=lambda one: one.size, default=None)
    return PortStation(name, next(iter(timed), None), highest)
