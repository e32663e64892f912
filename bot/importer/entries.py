"""Turns a table's rows into the keys of subscriptions. The file's reader later checks their values."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from bot.catalogue.text import Words, text
from bot.channels.registry import PLATFORMS
from bot.errors import InputError
from bot.importer import cells
from bot.importer.columns import LATITUDE, LONGITUDE, Column, Header, Row
from bot.subscriptions.file.entries import entry_keys
from bot.subscriptions.settings.table import LIMITS, OFFICE, SETTINGS
from bot.subscriptions.typed import is_off, limited_element, plain

Value = str | list[str] | dict[str, str]

_ROUTE, _SPEED, FALLBACK = "route", "speed", "fallback"
_LISTS = {"areas", "ports", *(one.key for one in SETTINGS if one.type.is_list)}
_CAN_BE_OFF = {one.key for one in SETTINGS if one.default is not None}  # Under any other key, "none" is an empty cell.
_DESTINATIONS = {platform.name for platform in PLATFORMS}
# A row of totals is left out even if it seems to have a chat, since that may be the sum of the ids above it.
_TOTAL = re.compile(r"(?i)(合計|小計|総計|計|以上|(sub|grand )?total)\W*([0-9].*)?")
_NOTE = re.compile(r"(?i)[※*#].*|注[0-9]*[:)].*|notes?:.*|\W+")


@dataclass
class Entry:
    row: int  # 0 for an office that has no row.
    values: dict[str, Value]
    other_destinations: dict[str, dict[str, str]] = field(default_factory=dict)  # The keys of each, by its platform.
    has_idle_speed: bool = False  # Its row gives the ship's speed but no route, so the speed is left out.
    is_stand_in: bool = False  # It is an office with no chat, so it prints to the terminal until it is given one.

    @property
    def name(self) -> str:
        return str(self.values.get("name", ""))

    @property
    def office(self) -> str:
        return str(self.values.get(OFFICE.key, ""))

    @property
    def has_chat(self) -> bool:
        return not _DESTINATIONS.isdisjoint(self.values)


@dataclass(frozen=True)
class Refusal:
    row: int
    name: str
    cause: Words


def entries_in(header: Header, rows: Sequence[Row]) -> tuple[list[Entry], list[Refusal]]:
    """Returns an entry for each ship, and the rows that give none. A ship may take several rows, as for its ports."""
    entries: dict[str, Entry] = {}
    refusals = []
    at = next(index for index, column in enumerate(header.columns) if column.key == "name")
    for row in _without_dittos(rows):
        if row.cell(at) == header.columns[at].heading or all(map(cells.is_blank, row.cells)):
            continue  # The headings are repeated on each printed page, or the row is only a ruled line.
        name = "" if cells.is_blank(row.cell(at)) else cells.as_text(row.cell(at))
        try:
            values = _values(header, row, name)
            if _TOTAL.fullmatch(plain(name)) or (_NOTE.fullmatch(plain(name)) and _DESTINATIONS.isdisjoint(values)):
                refusals.append(Refusal(row.number, "", text("importer.not_a_ship", words=name[:40])))
            elif earlier := entries.get(name):
                earlier.values = _with_another_row(earlier, values)
            else:
                entries[name] = Entry(row.number, values)
        except InputError as error:
            refusals.append(Refusal(row.number, name, error.words))
    for entry in entries.values():
        _keep_one_destination(entry)
        if _ROUTE not in entry.values:
            entry.has_idle_speed = entry.values.pop(_SPEED, None) is not None
        entry.values = {key: entry.values[key] for key in entry_keys(PLATFORMS) if key in entry.values}
    return list(entries.values()), refusals


def _without_dittos(rows: Sequence[Row]) -> Iterator[Row]:
    above = Row(0, [])
    for row in rows:
        own = (cell.strip() for cell in row.cells)
        above = Row(row.number, [(cells.is_ditto(one) and above.cell(at)) or one for at, one in enumerate(own)])
        yield above


def _values(header: Header, row: Row, name: str) -> dict[str, Value]:
    if not name:
        raise InputError(text("importer.no_name"))
    if any(row.cells[len(header.columns) :]):  # An unquoted separator has moved the later cells to the wrong columns.
        raise InputError(text("importer.too_many_cells"))
    values: dict[str, Value] = {}
    for column, cell in zip(header.columns, row.cells, strict=False):
        if column.key and not cells.is_blank(cell):
            try:
                _add(values, *_read(column, cells.checked(cell)))
            except InputError as error:
                raise InputError(text("file.in_key", subject=column.heading, cause=error)) from None
    if halves := [str(values.pop(half)) for half in (LATITUDE, LONGITUDE) if half in values]:
        _add(values, "position", " ".join(halves))
    return values


def _read(column: Column, cell: str) -> tuple[str, Value]:
    """Returns the key that a cell belongs under, and its value, which is empty if the cell says that there is none."""
    key = column.key
    if key == "name":
        return key, cells.as_text(cell)
    if is_off(cell) and key not in _CAN_BE_OFF:
        return key, ""
    if key == OFFICE.key:
        return key, cells.as_text(cell)
    if key in _LISTS:
        return key, cells.as_list(cell)
    if key == _ROUTE:
        stops = cells.as_stops(cell)
        return key, stops[0] if len(stops) == 1 else stops
    if key in (LIMITS.key, FALLBACK):
        return key, cells.as_pairs(cell) or cells.as_value(cell)
    if key in _DESTINATIONS:
        return key, cells.as_id(cell)
    unit = column.unit or ("kt" if key == _SPEED else "")  # A ship's speed is never given in anything else.
    value = cells.as_quantity(cell, unit) if unit or key in (LATITUDE, LONGITUDE) else cells.as_value(cell)
    return (LIMITS.key, {key: value}) if limited_element(key) else (key, value)


def _add(values: dict[str, Value], key: str, value: Value) -> None:
    """Adds a value under its key. Lists and groups of keys are joined, and any other value given twice must agree."""
    before = values.get(key)
    if not value:
        return
    if isinstance(before, list) and isinstance(value, list) and key in _LISTS:
        values[key] = list(dict.fromkeys((*before, *value)))
    elif isinstance(before, dict) and isinstance(value, dict) and before | value == value | before:
        values[key] = before | value
    elif before in (None, value):
        values[key] = value
    else:
        raise InputError(text("importer.two_values", key=key))


def _with_another_row(earlier: Entry, values: dict[str, Value]) -> dict[str, Value]:
    joined = dict(earlier.values)
    try:
        for key, value in values.items():
            _add(joined, key, value)
    except InputError as error:
        raise InputError(text("importer.name_repeated", row=earlier.row, cause=error)) from None
    return joined


def _keep_one_destination(entry: Entry) -> None:
    """Keeps the row's first destination, in the registry's order, and moves the rest to `other_destinations`."""
    values = entry.values
    first = next((platform for platform in PLATFORMS if platform.name in values), None)
    for platform in (one for one in PLATFORMS if one is not first):
        keys = (key.name for key in (platform.key, *platform.other_keys))
        its = {key: str(values.pop(key)) for key in keys if key in values}
        if platform.name in its:
            entry.other_destinations[platform.name] = its
