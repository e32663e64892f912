"""The cells of a CSV file or a workbook, as text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

from bot.catalogue.text import Words, text
from bot.decoding import decode
from bot.errors import InputError
from bot.importer.columns import HEADINGS_WITHIN_ROWS, Header, Row, header_in

LARGEST_FILE = 5 * 10**6
MOST_ROWS = 5000

_SEPARATORS = ",\t;|，"
_SEPARATOR_LINE = re.compile(r'\A"?sep=(.)"?\r?\n')  # Excel takes the separator from such a line, and does not show it.
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")  # A zip file starts with one of these.
_OLD_OR_LOCKED_WORKBOOK = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Table:
    header: Header
    rows: Sequence[Row]  # Those below the header that are not empty.
    notes: tuple[Words, ...] = ()


def read_table(data: bytes) -> Table:
    """Reads a workbook or a CSV file. It tells which from the content, since a file's extension is often wrong."""
    if len(data) > LARGEST_FILE:
        raise InputError(text("importer.too_large", megabytes=LARGEST_FILE // 10**6))
    if data.startswith(_OLD_OR_LOCKED_WORKBOOK):
        raise InputError(text("importer.old_or_locked"))
    if data.startswith(_ZIP):
        return _from_workbook(data)
    return _from_csv(data)


def _from_workbook(data: bytes) -> Table:
    """Takes the sheet with the most headings that we know, or the first of several such."""
    from bot.importer.workbook import sheets_in  # It loads openpyxl, which a CSV file does not need.

    sheets = {name: rows for name, rows in sheets_in(data, MOST_ROWS).items() if rows}
    name, header = _with_the_best_header(sheets.items())
    notes = tuple(text("importer.ignored_sheet", sheet=other, used=name) for other in sheets if other != name)
    return _table(header, sheets[name], notes)


def _from_csv(data: bytes) -> Table:
    try:
        words = decode(data).rstrip("\x1a")
    except UnicodeDecodeError as error:
        raise InputError(text("importer.encoding", line=data[: error.start].count(b"\n") + 1)) from None
    stated = _SEPARATOR_LINE.match(words)
    words, separators = (words[stated.end() :], stated[1]) if stated else (words, _SEPARATORS)
    separator, header = _with_the_best_header((one, _csv_rows(words, one, HEADINGS_WITHIN_ROWS)) for one in separators)
    rows = _csv_rows(words, separator, MOST_ROWS + 1)
    # A quote that is never closed takes the rest of the file into one cell, and so a further line adds no row.
    if len(rows) <= MOST_ROWS and len(_csv_rows(words + "\nend", separator, MOST_ROWS + 1)) == len(rows):
        raise InputError(text("importer.unclosed_quote", row=rows[-1].number))
    return _table(header, rows)


def _csv_rows(words: str, separator: str, most: int) -> list[Row]:
    records = csv.reader(io.StringIO(words, newline=""), delimiter=separator, skipinitialspace=True)
    rows = (Row(number, cells) for number, cells in enumerate(records, start=1) if any(map(str.strip, cells)))
    try:
        return list(islice(rows, most))
    except csv.Error:  # With these settings, the only cause is a cell of over 128 KiB.
        raise InputError(text("importer.endless_cell", line=records.line_num)) from None


def _with_the_best_header(candidates: Iterable[tuple[str, Sequence[Row]]]) -> tuple[str, Header]:
    found = [(label, header) for label, rows in candidates if (header := header_in(rows))]
    if not found:
        raise InputError(text("importer.no_header", rows=HEADINGS_WITHIN_ROWS))
    return max(found, key=lambda pair: len(pair[1].keys))


def _table(header: Header, rows: Sequence[Row], notes: tuple[Words, ...] = ()) -> Table:
    if len(rows) > MOST_ROWS:
        raise InputError(text("importer.too_many_rows", most=f"{MOST_ROWS:,}"))
    return Table(header, [row for row in rows if row.number > header.number], notes)
