"""The keys of a subscription that give a voyage: `route`, `depart` and `speed`."""

import re
from datetime import UTC, datetime, time
from functools import lru_cache
from pathlib import Path
from zoneinfo import ZoneInfo

from bot.catalogue.text import Text, Words, text
from bot.errors import InputError
from bot.ships.routes.route import Route, Waypoint
from bot.ships.voyages import Voyage
from bot.subscriptions.file import RouteSources
from bot.subscriptions.file.fields import Fields
from bot.subscriptions.file.lines import line_through, why_impossible
from bot.subscriptions.route_stops import read_stop, read_stops
from bot.subscriptions.typed import plain, read_knots, read_time

_FILE_NAME = re.compile(r".*\.[A-Za-z]{3,4}")
_DATED = re.compile(
    r"(20[0-9]{2})[-/年]([0-9]{1,2})[-/月]([0-9]{1,2})(?:日\s*|T|\s+)(.+?)\s*(Z|UTC|JST|[+-][0-9:]{2,5})?"
)


def read_voyage(fields: Fields, timezone: str, sources: RouteSources, notes: list[Words]) -> Voyage | None:
    """Reads the voyage, or returns None after a mistake. It adds to `notes` what `check` should point out."""
    for key, needed in (("depart", "route"), ("speed", "route"), ("depart", "speed")):
        if key in fields and needed not in fields:
            fields.complain(key, text(f"voyage_keys.needs_{needed}", key=key))
    depart = fields.one("depart", lambda words: read_departure(words, timezone))
    knots = fields.one("speed", read_knots) or 0
    found = _route(fields, sources, notes) if "route" in fields else None
    if found is None or (depart is not None and not knots):
        return None
    route, awaits_line = found
    if isinstance(depart, time):
        return Voyage(route, None, knots, depart, timezone, awaits_line=awaits_line)
    return Voyage(route, depart, knots, awaits_line=awaits_line)


def read_departure(words: str, timezone: str) -> datetime | time:
    """Reads a date and time, or a time alone, which means every day. `timezone` applies if the words name none."""
    try:
        found = _DATED.fullmatch(plain(words).upper())
        if found is None:
            return read_time(words)
        year, month, day, clock, zone = found.groups()
        local = f"{year}-{month:0>2}-{day:0>2}T{read_time(re.sub('(?<=:..):..$', '', clock))}"
        moment = datetime.fromisoformat(local + {"UTC": "Z", "JST": "+09:00"}.get(zone, zone or ""))
    except (InputError, ValueError):
        raise InputError(text("voyage_keys.not_a_departure", words=words[:60])) from None
    if clock.startswith("24"):  # `read_time` gives 00:00 for it, which would be a day early.
        raise InputError(text("voyage_keys.not_a_departure", words=words[:60]))
    return moment.replace(tzinfo=moment.tzinfo or ZoneInfo(timezone)).astimezone(UTC)


def _route(fields: Fields, sources: RouteSources, notes: list[Words]) -> tuple[Route, bool] | None:
    """Returns the route, and whether its line by sea has yet to be found."""
    value = fields.values["route"]
    if value.text is not None or (len(value.items) == 1 and not value.is_mapping):
        return fields.one("route", lambda words: _route_in(words, sources, notes))
    stops = fields.each("route", read_stop)
    if stops is None:
        return None
    try:
        return _joined(stops, sources)
    except InputError as error:
        fields.complain("route", text("file.in_key", subject="route", cause=error))
        return None


def _route_in(words: str, sources: RouteSources, notes: list[Words]) -> tuple[Route, bool]:
    """Reads a route given as one value: a file's name, or else stops with commas or spaces between them."""
    path = sources.folder / words
    if not _FILE_NAME.fullmatch(words) and "/" not in words:
        return _joined(read_stops(re.split(r"[\s,]+", words.strip(", "))), sources)
    sources.files.add(path)
    try:
        status = path.stat()
    except (OSError, ValueError) as error:
        raise InputError(text("common.unreadable", path=path, cause=error)) from None
    if not path.is_file():
        raise InputError(text("voyage_keys.not_a_file", path=path))
    route, its_notes = _read_once(path, (status.st_mtime_ns, status.st_size, status.st_ino))
    notes += its_notes
    return route, False


@lru_cache(maxsize=1024)
def _read_once(path: Path, _signature: tuple[int, int, int]) -> tuple[Route, tuple[Text, ...]]:
    from bot.ships.routes.files.reading import read_route_file

    found = read_route_file(path)
    return found.route, found.notes


def _joined(stops: list[Waypoint], sources: RouteSources) -> tuple[Route, bool]:
    # An impossible route that is in use has been reported, and must not hold up other changes to the file.
    if not sources.finds_lines or why_impossible(tuple(stops)):
        return Route(tuple(stops)), True
    return line_through(tuple(stops)), False
