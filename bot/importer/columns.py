"""Finds a table's row of headings, and the key that each column stands for.

Every key of a subscription is a heading, so a new setting or channel needs nothing here. Other names for a key, in any
language, are in the catalogue as `importer.heading.KEY`.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import zip_longest
from typing import NamedTuple

from bot.catalogue import languages, operator_template
from bot.channels.registry import PLATFORMS
from bot.subscriptions.file.entries import entry_keys
from bot.subscriptions.lookup import folded
from bot.subscriptions.settings.table import SETTINGS
from bot.subscriptions.typed import limited_element, plain

HEADINGS_WITHIN_ROWS = 50
LATITUDE, LONGITUDE = "latitude", "longitude"  # Together they are the `position`.

_IN_BRACKETS = re.compile(r"[(\[【]([^()\[\]【】]*)[)\]】]")
_UNIT = re.compile(r"(?i)m/s|kts?|kn|knots?|ノット|m|km|nm|海里|min|分|h|時間")
_ENDING = re.compile("(chatid|ちゃっとid|id|address|あどれす|番号|number|no|limit|基準)$")  # As in "Telegram chat ID".
_LONGEST_HEADING = 100


class Row(NamedTuple):
    number: int  # As Excel shows it.
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index].strip() if index < len(self.cells) else ""


@dataclass(frozen=True)
class Column:
    heading: str
    key: str = ""  # A key of the file, a half of the position, or an element of `limits`. Empty if it is ignored.
    unit: str = ""  # From a heading such as "Speed (kt)".


@dataclass(frozen=True)
class Header:
    number: int  # Of its last row.
    columns: tuple[Column, ...]

    @property
    def keys(self) -> set[str]:
        return {column.key for column in self.columns if column.key}


def header_in(rows: Sequence[Row]) -> Header | None:
    """Returns the first row with the most headings that we know, provided that one of them is the ship's name."""
    near_the_top = rows[:HEADINGS_WITHIN_ROWS]
    each = (_header(row, below) for row, below in zip_longest(near_the_top, rows[1 : len(near_the_top) + 1]))
    return max((one for one in each if "name" in one.keys), key=lambda one: len(one.keys), default=None)


def _header(row: Row, below: Row | None) -> Header:
    """Reads a row as headings.

    Headings may take two rows, such as 連絡先 above Telegram and Email. The row below is taken as part of them if it
    has a heading that we know and no ship's name.
    """
    columns = [column_for(cell) for cell in row.cells]
    names = [index for index, column in enumerate(columns) if column.key == "name"]
    if names and below and not any(map(below.cell, names)):
        lower = [column_for(cell) for cell in below.cells]
        if any(column.key for column in lower):
            pairs = zip_longest(columns, lower, fillvalue=Column(""))
            return Header(below.number, _one_name([two if two.key or not one.heading else one for one, two in pairs]))
    return Header(row.number, _one_name(columns))


def _one_name(columns: Sequence[Column]) -> tuple[Column, ...]:
    """Keeps one column for the ship's name. A plain heading, such as 船名, wins over a vague one, such as Name."""
    names = [column for column in columns if column.key == "name"]
    best = min(names, key=lambda one: folded(one.heading) in _vague_names(), default=None)
    return tuple(Column(one.heading) if one.key == "name" and one != best else one for one in columns)


def column_for(cell: str) -> Column:
    """A heading may have a remark in brackets, as "Speed (kt)" has, or two languages, as "船名 / Name" has."""
    heading = " ".join(cell.split())[:_LONGEST_HEADING]
    words = plain(cell[:_LONGEST_HEADING])
    unit = next((one.strip().lower() for one in _IN_BRACKETS.findall(words) if _UNIT.fullmatch(one.strip())), "")
    bare = _IN_BRACKETS.sub("", words)
    if key := _key_called(words) or _key_called(bare):
        return Column(heading, key, unit)
    halves = {_key_called(half) for half in re.split("[/\n]", bare) if half.strip()}
    return Column(heading, halves.pop(), unit) if len(halves) == 1 else Column(heading)


def _key_called(words: str) -> str:
    for word in (folded(words), _ENDING.sub("", folded(words))):
        key = _keys_by_word().get(word) or limited_element(word)
        if key and (key != "name" or word == folded(words)):  # "Ship ID" is not the ship's name.
            return str(key)
    return ""


@cache
def _keys_by_word() -> dict[str, str]:
    found = {folded(name): one.key for one in SETTINGS if one.page for name in (one.page.name, *one.page.other_names)}
    for key in (*entry_keys(PLATFORMS), LATITUDE, LONGITUDE):
        found |= dict.fromkeys((folded(key), *_in_every_language(f"importer.heading.{key}")), key)
    return found | dict.fromkeys(_vague_names(), "name")


@cache
def _vague_names() -> frozenset[str]:
    return frozenset(_in_every_language("importer.vague_names"))


def _in_every_language(key: str) -> list[str]:
    lists = (operator_template(language, key) or "" for language in languages())
    return [folded(word) for words in lists for word in words.split("|") if word]
