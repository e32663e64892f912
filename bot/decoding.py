"""Decodes a file in any of the encodings in which an office PC saves text."""

import codecs
import re
from contextlib import suppress

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def decode(data: bytes) -> str:
    """Decodes UTF-8, UTF-16 or Shift_JIS. Raises UnicodeDecodeError, with its place, for anything else."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    top = data[:200]
    if b"\0" not in top:
        return _utf8_or_shift_jis(data)
    # UTF-16 has a NUL in every ASCII character. So if there are only a few, they may be strays in some other text.
    if len(re.findall(b"\0+", top)) < len(top) / 10:
        with suppress(UnicodeDecodeError):
            return _utf8_or_shift_jis(data)
    return data.decode("utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be")


def _utf8_or_shift_jis(data: bytes) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        if not data[: error.start].isascii() and error.start > len(data) - 4:
            raise  # UTF-8 cut off in the middle of a character
        try:
            return data.decode("cp932")
        # The encoding that read further is the likelier one, so its fault is the one reported.
        except UnicodeDecodeError as other:
            raise max(error, other, key=lambda one: one.start) from None
