"""`export`: prints what chats have chosen for themselves as a subscriptions file."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import shapely
import yaml

from bot.cli.inputs import environment_for, stored, subscriptions_in
from bot.engine.directory import ChatDirectory
from bot.sea.geography.areas import AREAS, gathered
from bot.sea.geography.coast import lies_inland
from bot.sea.geography.gazetteer import FOREIGN_PORTS, PORTS, WATERS
from bot.sea.geography.position import Position
from bot.sea.geography.shapes import point
from bot.ships.progress import Progress
from bot.ships.routes.route import MOST_STOPS, Route, Waypoint
from bot.ships.voyages import Voyage
from bot.subscriptions.choices import Choices, chat_of
from bot.subscriptions.file.entries import why_nothing_matches
from bot.subscriptions.places import unique_name
from bot.subscriptions.sailings import at_sea
from bot.subscriptions.settings.setting import Holder
from bot.subscriptions.settings.table import NEARBY, SETTINGS, TIMEZONE, TYPHOONS, WARNINGS
from bot.subscriptions.settings.values import Settings
from bot.subscriptions.subscription import Chat, Subscription, Watch


def export(file: Path) -> None:
    subscriptions = subscriptions_in(file)
    with stored(environment_for(file)) as store:
        directory = ChatDirectory(store, subscriptions)
    in_file = {entry.name: entry for entry in subscriptions.entries}
    entries: list[dict[str, object]] = []
    for key, choices in directory.choices.items():
        if key in directory.chats:
            given = directory.entries(key)
            office = in_file.get(choices.office)
            if office is None or office.address.key == key or any(entry.reporting for entry in given):
                choices = replace(choices, office="")  # its invitation has no effect, so the file must not name it
            entries += _entries(directory, key, choices)
    named = {entry.get("office") for entry in entries}
    entries = [*(_office(one) for one in subscriptions.entries if one.name in named), *entries]
    document = {"operator": subscriptions.operator, "join": str(subscriptions.join), "subscriptions": entries}
    print(yaml.safe_dump(document, allow_unicode=True, sort_keys=False, width=1000), end="")


def _office(entry: Subscription) -> dict[str, object]:
    """Returns an entry with only an office's name and destination, so that an exported ship's `office` is valid."""
    return {"name": entry.name, **entry.address.platform.exported(entry.address)}


def _entries(directory: ChatDirectory, key: str, choices: Choices) -> Iterator[dict[str, object]]:
    """Yields an entry for each of the chat's watches that differs from the file's, under a name that no other has."""
    address, given, now = directory.chats[key].address, directory.entries(key), datetime.now(UTC)
    # The directory's own `Chat` will not do, since an office's also has its ships' watches.
    chat = chat_of(address, given, choices, None, directory.position(key))
    watches = _with_current_voyages(chat, directory.voyages.progress(key), now)
    own = [one for one in watches if all(_as_written(one) != entry.watch for entry in given)]
    if any(one in choices.settings for one in SETTINGS if one.holder is not Holder.WATCH) or choices.office:
        own = own or list(watches[:1]) or [Watch()]
    for number, watch in enumerate(own, start=1):
        inside = watch.position if watch.position and watch.position.near_jma_waters else None
        watch = replace(watch, position=inside)
        office = choices.office if number == 1 else ""
        if not office and why_nothing_matches(Subscription("", address, watch, choices.settings)):
            continue
        # In the file, a title such as "${TELEGRAM_BOT_TOKEN}" would read the environment.
        title = " ".join((choices.ship or chat.name)[:150].replace("${", "$ {").split())
        entry: dict[str, object] = {
            "name": f"{title} [{address.key}{f' {number}' if number > 1 else ''}]",
            **address.platform.exported(address),
            "language": str(chat.language),
            "areas": [one.code if one.is_sea else one.name.ja for one in gathered(AREAS[code] for code in watch.areas)],
            "ports": [unique_name(PORTS[port]) for port in watch.ports],
            "position": str(inside or ""),
            **(voyage_keys(watch.voyage, choices.settings[TIMEZONE], now) if watch.voyage else {}),
            **_settings(watch, choices.settings),
            "office": office,
        }
        yield {name: value for name, value in entry.items() if value}


def _with_current_voyages(chat: Chat, progress: tuple[Progress, ...], now: datetime) -> tuple[Watch, ...]:
    """Returns the watches without any voyage that has arrived, or that one set in the chat has replaced."""
    if not any(watch.voyage and watch.voyage.from_chat for watch in chat.interests.watches):
        return chat.interests.watches
    watches = (replace(watch, berth=None) for watch in at_sea(chat, progress, now).chat.interests.watches)
    return tuple(watch for watch in watches if watch.has_waters or watch.mmsi)


def _as_written(watch: Watch) -> Watch:
    """Returns the watch without the fields that the file cannot hold, such as when its position was reported."""
    return replace(watch, position_refused=False, position_at=None, position_source=None, sailing=None)


def _settings(watch: Watch, chosen: Settings) -> dict[str, object]:
    """Returns the watch's settings that differ from the defaults, and the chat's other choices, in the file's form."""
    values = {one: watch.settings[one] for one in SETTINGS if one in watch.settings or one in (WARNINGS, TYPHOONS)}
    values |= {one: chosen[one] for one in SETTINGS if one in chosen and one.holder is not Holder.WATCH}
    return {
        setting.key: setting.type.written(value)
        for setting, value in values.items()
        if (watch.ports or watch.voyage or not setting.only_for_ports) and (watch.position or setting is not NEARBY)
    }


def voyage_keys(voyage: Voyage, timezone: str, now: datetime) -> dict[str, object]:
    """Returns `route`, `depart` and `speed`. A date carries its offset, so it means the same in any time zone."""
    keys: dict[str, object] = {"route": _stops(voyage.route)}
    if departs := voyage.departure(now):
        local = departs.astimezone(ZoneInfo(timezone))
        keys["depart"] = f"{local:%H:%M}" if voyage.every_day is not None else local.isoformat(" ", "minutes")
        keys["speed"] = f"{voyage.knots:g} kt"
    return keys


def _stops(route: Route) -> list[str]:
    """Returns the stops to list under `route`.

    The turns that the bot added to keep a line at sea are left out. It will find them again, and if they were listed
    it would take them for the user's own.
    """
    first, *between, last = route.waypoints
    stops = [one for one in between if not one.assumed or one.called]
    if len(stops) > MOST_STOPS - 2 or any(one.great_circle for one in route.waypoints[1:]):
        stops = _turns(route)
    at_sea = [one for one in (first, *stops, last) if one.place or not lies_inland(point(one.position))]
    return list(map(_written, at_sea))


def _turns(route: Route) -> list[Waypoint]:
    """Simplifies a route that `route` cannot list as it is, because it has too many stops or a great-circle leg."""
    line, degrees = shapely.LineString([(at.east, at.lat) for _, at in route.line()]), 0.005
    while len((simpler := line.simplify(degrees, preserve_topology=False)).coords) > MOST_STOPS:
        degrees *= 2
    return [Waypoint(Position.at(lat, east)) for east, lat in simpler.coords[1:-1]]


def _written(stop: Waypoint) -> str:
    place = stop.port or FOREIGN_PORTS.get(stop.place) or WATERS.get(stop.place)
    return unique_name(place) if place else str(stop.position)
