"""An Excel workbook's cells, as text. Only this module imports openpyxl."""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from decimal import Decimal
from itertools import islice
from typing import Any

import openpyxl
from openpyxl.utils.cell import range_boundaries

from bot.catalogue.text import text
from bot.errors import InputError
from bot.importer.columns import Row

LARGEST_UNPACKED = 10 * 10**6
MOST_COLUMNS = 200

_MOST_PARTS = 1000
_EXCELS_LAST_ROW = 2**20
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})""")


def sheets_in(data: bytes, most_rows: int) -> dict[str, list[Row]]:
    """Returns the rows of each visible sheet that are not empty, stopping one row after `most_rows`."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and extensions, which we do not read.
            checked = _unpacked_within_limits(data)
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(checked), read_only=True, data_only=data_only, keep_links=False)
                for data_only in (True, False)
            )
            return {
                sheet.title: _filled(list(islice(_rows(sheet, formulas[sheet.title]), most_rows + 1)), sheet)
                for sheet in values.worksheets
                if sheet.sheet_state == "visible"
            }
    except InputError:
        raise
    except Exception:  # openpyxl and zipfile raise errors of many kinds for a damaged file.
        raise InputError(text("importer.not_a_workbook")) from None


def _unpacked_within_limits(data: bytes) -> bytes:
    """Returns a zip of the workbook's XML with no compression, so that openpyxl cannot be made to unpack a bomb.

    A zip may lie about its sizes, so each part is read only as far as its stated size.
    """
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as packed, zipfile.ZipFile(copy, "w") as unpacked:
        parts = [part for part in packed.infolist() if part.filename.endswith((".xml", ".rels"))]
        if len(parts) > _MOST_PARTS or sum(part.file_size for part in parts) > LARGEST_UNPACKED:
            raise InputError(text("importer.unpacks_too_large", megabytes=LARGEST_UNPACKED // 10**6))
        for part in parts:
            # Excel uses no other method, and zipfile cannot unpack the others a little at a time.
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError(text("importer.not_a_workbook"))
            with packed.open(part) as file:
                xml = file.read(part.file_size)
            if b"<!DOCTYPE" in xml.replace(b"\0", b""):  # Excel writes none, and its entities could swell too.
                raise InputError(text("importer.not_a_workbook"))
            unpacked.writestr(part.filename, xml)
    return copy.getvalue()


def _rows(values: Any, formulas: Any) -> Iterator[Row]:
    """Yields the rows that are not empty. A formula is never run: it gives its saved result, or else its own text."""
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # Some programs state the sheet's size wrongly.
    both = zip(*(one.iter_rows(max_col=MOST_COLUMNS) for one in (values, formulas)), strict=True)
    gap = None
    for number, (saved, written) in enumerate(islice(both, _EXCELS_LAST_ROW), start=1):
        if saved is gap:  # openpyxl gives the same object for each row that the file leaves out.
            continue
        cells = [
            _as_text(other.value if _lacks_a_result(one) else one.value)
            for one, other in zip(saved, written, strict=True)
        ]
        if any(map(str.strip, cells)):
            yield Row(number, cells)
        else:
            gap = saved


def _lacks_a_result(cell: Any) -> bool:
    """A formula whose result is an empty text has no value either, but its type says that it has been worked out."""
    return cell.value is None and cell.data_type != "str"


def _filled(rows: list[Row], sheet: Any) -> list[Row]:
    """Gives every cell of a merged range the value of its first, which is the only one that the file holds."""
    with sheet._get_source() as source:  # A sheet that is read row by row has no public list of its merged cells.
        ranges = _MERGED.findall(source.read())
    by_number, room = {row.number: row for row in rows}, len(rows) * MOST_COLUMNS
    numbers = list(by_number)
    for found in ranges:
        left, top, right, bottom = (int(one or 0) for one in range_boundaries(found.decode()))
        if top not in by_number or not 0 < left <= (right := min(right, MOST_COLUMNS)):
            continue
        value = by_number[top].cells[left - 1]
        for number in numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]:
            by_number[number].cells[left - 1 : right] = [value] * (right - left + 1)
            if (room := room - (right - left + 1)) < 0:  # The ranges overlap, which Excel does not allow.
                raise InputError(text("importer.not_a_workbook"))
    return rows


def _as_text(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "on" if value else "off"
        case float():
            return f"{Decimal(f'{value:.15g}'):f}"  # Excel keeps 15 digits, and the rest are a float's noise.
        case datetime():
            return f"{value + timedelta(seconds=30):%Y-%m-%d %H:%M}"
        case time():
            return f"{value:%H:%M}"
        case timedelta():
            return "{:02}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    return str(value)
