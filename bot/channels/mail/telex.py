"""A message for `email_style: ascii`: 7-bit text in short lines, as an Inmarsat-C terminal prints it."""

import re
import textwrap
from unicodedata import normalize

from anyascii import anyascii

from bot.messages.message import Message

LONGEST_SUBJECT = 110
LONGEST_SENDER = 100

_LARGEST_MAIL = 2000  # This is in bytes, and includes the headers.
# Room is kept for the longest subject and sender, the other headers, and the codes at the end.
_ROOM_FOR_THE_REST = LONGEST_SUBJECT + LONGEST_SENDER + 480 + 210
_LINE = 69  # The width of a telex page.

_WORDS_FOR_SIGNS = {
    "🟣": "[TYPHOON]",
    "🔴": "[STORM]",
    "🟠": "[GALE]",
    "🟡": "[NEAR GALE]",
    "🚨": "[TSUNAMI]",
    "⚪": "[NOTICE]",
    "⚠": "[CAUTION]",
}
_SIGNS = str.maketrans({**_WORDS_FOR_SIGNS, "•": "-"})
_OTHER_PICTURES = re.compile("[\u2300-\u23ff\u2600-\u27bf\u2b00-\u2bff\U0001f000-\U0001faff\ufe0f\u200d]+( ?)")
_KANA, _KANJI = "\u3040-\u30ff", "\u3005\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff"
_JAPANESE = re.compile(f"[{_KANA}{_KANJI}]+")


def as_ascii(words: str, for_kanji: str = "[Japanese]") -> str:
    """Turns text into ASCII. Kana are spelt out, but words with kanji become `for_kanji`: anyascii reads Chinese."""
    words = normalize("NFKC", words.translate(_SIGNS))
    words = _OTHER_PICTURES.sub(lambda found: found[1] if words[: found.start()][-1:].strip() else "", words)
    words = re.sub(r"(\d)°(\d+)′", r"\1-\2", words)  # 34°20′N is written 34-20N at sea.
    words = re.sub(r"°(?=[NSEW]\b)", "", words).replace("°", " deg")
    words = _JAPANESE.sub(lambda found: for_kanji if re.search(f"[{_KANJI}]", found[0]) else found[0], words)
    return anyascii(words)


def wrapped(text: str) -> str:
    """Wraps text to the width of a telex page, without breaking a position such as 34-20N at its hyphen."""
    return "\n".join(
        textwrap.fill(line, _LINE, subsequent_indent="  " if line.startswith("- ") else "", break_on_hyphens=False)
        for line in text.split("\n")
    )


def telex_text(message: Message, sender: str) -> str:
    """Returns the mail's text. The last line names the operator, and `sender` is used if that name is in kanji."""
    text, credit = message.text, "".join(message.footer[-1:])
    return wrapped(as_ascii(text.removesuffix(credit)) + as_ascii(credit, sender))


def fits_telex(message: Message, to: str) -> bool:
    text = telex_text(message, "x" * LONGEST_SENDER)
    return len(text) + text.count("\n") + len(to) + _ROOM_FOR_THE_REST <= _LARGEST_MAIL
