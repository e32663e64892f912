"""Undoes what spreadsheets do to a value, and splits the lists that people type into one cell."""

import re
from decimal import Decimal
from unicodedata import normalize

from bot.catalogue.text import text
from bot.errors import InputError
from bot.names import harmless
from bot.subscriptions.typed import plain

LONGEST_CELL = 2000

_NOTHING = re.compile(r"(?i)[-ー―/]*|n/?a|null|nan|tb[ad]|未定|未登録|不明")
_DITTO = ("〃", "同上", "ditto")
_EXCELS_ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|#+)")
_KEPT_AS_TEXT = re.compile(r"""="([^"]*)"|'([-+0-9][^']*)""")  # The two ways to stop Excel from changing a number.
_IN_THOUSANDS = re.compile(r"(-?[0-9]{1,3}([,. '])[0-9]{3}(?:\2[0-9]{3})+)(?:[.,]0+)?")
_NEGATIVE = re.compile(r"^\(([0-9][0-9,. ]*)\)$|^([0-9][0-9,. ]*)-$|^[▲△] ?([0-9][0-9,. ]*)$")  # As accounts write one.
_ONE_THOUSANDS_MARK = re.compile(r"^(-?[0-9]{1,3})[,.\s]([0-9]{3})$")
_WHOLE = re.compile(r"\+?(-?[0-9]+)[.,]0+")
_EXPONENT = re.compile(r"-?[0-9](?:[.,][0-9]+)?[Ee]\+?[0-9]{1,2}")
_DIGITS_EXCEL_SHOWS = 6
_MOST_ZEROS_LEFT_OFF = 2


def is_blank(cell: str) -> bool:
    """Whether a cell is empty, or has only what people write for nothing, such as a dash or "N/A"."""
    return bool(_NOTHING.fullmatch(plain(harmless(cell))))


def is_ditto(cell: str) -> bool:
    return cell.lower() in _DITTO


def checked(cell: str) -> str:
    if len(cell) > LONGEST_CELL:
        raise InputError(text("importer.cell_too_long", most=LONGEST_CELL))
    if _EXCELS_ERROR.fullmatch(cell):
        raise InputError(text("importer.excels_error", words=cell[:20]))
    return cell


def as_text(cell: str) -> str:
    """Returns the cell on one line. The file would take "${NAME}" from the environment, so that is broken up."""
    words = normalize("NFC", harmless(cell).replace("\xa0", " ").replace("\u200b", ""))
    return re.sub(" +", " ", words).strip().replace("${", "$ {")


def as_value(cell: str) -> str:
    """Like `as_text`, but a whole number such as 431000001.0, 431,000,001 or 4.31000001E+08 gets its plain digits."""
    words = as_text(cell)
    if kept := _KEPT_AS_TEXT.fullmatch(words):
        words = kept[1] or kept[2] or ""
    figure = _NEGATIVE.sub(lambda found: "-" + found[found.lastindex or 0], plain(words))
    if found := _IN_THOUSANDS.fullmatch(figure):
        return found[1].replace(found[2], "")
    if found := _WHOLE.fullmatch(figure):
        return found[1]
    if _EXPONENT.fullmatch(figure):
        return _without_exponent(figure)
    return figure if re.fullmatch("-?[0-9]+", figure) else words


def as_id(cell: str) -> str:
    """Reads a chat's id. An id has no fraction, so both 100,555 and 100.555 are taken for 100555."""
    return as_value(_ONE_THOUSANDS_MARK.sub(r"\1\2", cell.strip()))


def as_quantity(cell: str, unit: str) -> str:
    """Gives a bare figure its heading's unit, and a point in place of a decimal comma. 1,000 stays a thousand."""
    value = as_value(cell)
    figure = re.sub(r"^(-?[0-9]+),([0-9]{1,2}|[0-9]{4,})$", r"\1.\2", plain(value))
    return f"{figure} {unit}".strip() if re.fullmatch("-?[0-9][0-9,.]*", figure) else value


def _without_exponent(figure: str) -> str:
    """Refuses a figure that has been rounded: -1.00123E+12 is what Excel writes for a million different chats."""
    number = Decimal(figure.replace(",", "."))
    _, digits, zeros = number.as_tuple()
    if number != number.to_integral_value():
        return f"{number:f}"
    if int(zeros) > (_MOST_ZEROS_LEFT_OFF if len(digits) > _DIGITS_EXCEL_SHOWS else 0):
        raise InputError(text("importer.digits_lost", words=figure))
    return str(int(number))


def as_list(cell: str) -> list[str]:
    return _pieces(cell, r"[\r\n,、，;；/／・]")


def as_stops(cell: str) -> list[str]:
    """Splits a route such as 鹿児島〜那覇 or "Kobe - Beppu". The hyphen in 31-35N and a file's name are left alone."""
    if re.search(r"\.[A-Za-z]{3,4}$", cell):
        return [as_text(cell)]
    between = r"[\r\n,、，;；/／・~〜～→⇒⇔↔]|<?[-=]?>|\sto\s|(?<![0-9])[-－−–—―](?![0-9])|\s[-－–—]\s"
    return _pieces(cell.removesuffix("航路"), between)


def as_pairs(cell: str) -> dict[str, str] | None:
    """Reads "wind 12 m/s, waves: 2 m". Returns None if the cell is not of that form."""
    pairs = [
        re.fullmatch(r"([^\W\d]+)(?:\s*[:：]\s*|\s+|(?=\d))(\S.*)", one) for one in _pieces(cell, r"[\r\n,、，;；]")
    ]
    return {one[1]: as_value(one[2]) for one in pairs if one} if pairs and all(pairs) else None


def _pieces(cell: str, between: str) -> list[str]:
    return [piece for piece in map(as_value, re.split(between, cell)) if piece]
