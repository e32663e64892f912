"""CSV that Excel opens correctly, in Japanese too, and in which nobody's text can run as a formula."""

import csv
import sys
from collections.abc import Iterable, Mapping, Sequence
from unicodedata import normalize

from bot.catalogue.text import text
from bot.errors import InputError

# A cell in Excel holds 32,767 UTF-16 units. It puts the rest into other cells, where it could start a formula.
_LONGEST_CELL = 32_000
_CUT = " […]"


def refuse_both(*, as_json: bool, as_csv: bool) -> None:
    if as_json and as_csv:
        raise InputError(text("log.one_format"))


def print_csv(columns: Sequence[str], rows: Iterable[Mapping[str, object]]) -> None:
    """Prints the heading and the rows. A column that a row lacks is left empty."""
    sys.stdout.write("\ufeff")  # Without this mark, Japanese Excel reads UTF-8 as Shift_JIS.
    table = csv.writer(sys.stdout)
    table.writerow(columns)
    table.writerows([_cell(row.get(column)) for column in columns] for row in rows)


def _cell(value: object) -> object:
    """Returns a value for a cell. Text that starts like a formula, even in full width, gets a quote in front."""
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str):
        return value
    if len(units := value.encode("utf-16-le")) > 2 * _LONGEST_CELL:
        value = units[: 2 * _LONGEST_CELL].decode("utf-16-le", errors="ignore") + _CUT
    is_a_formula = normalize("NFKC", value).lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r", "\n"))
    return f"'{value}" if is_a_formula else value
