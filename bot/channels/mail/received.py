"""A mail that has come in: its headers, and its text in whatever character set it was written."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from email import message_from_bytes
from email.errors import HeaderParseError
from email.header import decode_header
from email.message import Message
from email.policy import Compat32
from email.utils import getaddresses, parsedate_to_datetime
from functools import cached_property
from unicodedata import normalize

import lxml.etree
import lxml.html

_LONGEST_HEADER = 2000
_PIECE = 500
# Japanese mail programs write Windows' characters, such as ①, under each of these names.
_SHIFT_JIS = re.compile(r"(x-)?(shift.?jis|sjis|windows-31j|ms932|cp932)")


class _ShortHeaders(Compat32):
    """The standard parser takes seconds over one long header that is full of semicolons, so each is cut short."""

    def header_source_parse(self, sourcelines: list[str]) -> tuple[str, str]:
        name, value = super().header_source_parse(sourcelines)
        # The mark keeps what is left of "ship.example.org" from passing for "ship.example".
        return name, value if len(value) <= _LONGEST_HEADER else value[:_LONGEST_HEADER] + "~"


class Received:
    def __init__(self, start: bytes, arrived: datetime) -> None:
        """`start` may be only the beginning of the mail."""
        self.parsed, self.arrived = message_from_bytes(start, policy=_ShortHeaders()), arrived

    def header(self, name: str) -> str:
        """Returns the first header of that name, on one line, or an empty string if there is none."""
        return " ".join(str(self.parsed.get(name, "")).split())

    @cached_property
    def _author(self) -> tuple[str, str]:
        """The name and address in From. Both are empty if it has two, since the server may have checked the other."""
        authors = getaddresses([self.header("From")])
        return authors[0] if len(authors) == 1 == len(self.parsed.get_all("From", ())) else ("", "")

    @property
    def address(self) -> str:
        return self._author[1].lower()

    @property
    def name(self) -> str:
        return _decoded_words(self._author[0])[:100]

    @cached_property
    def subject(self) -> str:
        return _normalised(_decoded_words(self.header("Subject")))

    @property
    def written(self) -> datetime:
        """When it was written: its Date, since it may wait hours for a satellite, but no later than its arrival."""
        try:
            dated = parsedate_to_datetime(self.header("Date"))
            return min(dated.replace(tzinfo=dated.tzinfo or UTC).astimezone(UTC), self.arrived)
        except (ValueError, OverflowError):
            return self.arrived

    @cached_property
    def text(self) -> str:
        """Its own body, and never that of an attachment. Full-width letters and figures become ASCII."""
        parts = {part.get_content_type(): part for part in reversed(list(_inline_parts(self.parsed)))}
        if "text/plain" in parts and (words := text_of(parts["text/plain"])).strip():
            return _normalised(words)
        return _normalised(_from_html(text_of(parts["text/html"]))) if "text/html" in parts else ""


def text_of(part: Message) -> str:
    payload = part.get_payload(decode=True)
    return _decoded(payload, part.get_content_charset()) if isinstance(payload, bytes) else ""


def _normalised(words: str) -> str:
    """Applies NFKC piece by piece, since one long run of accents would stop every thread for over a second."""
    return "".join(normalize("NFKC", words[at : at + _PIECE]) for at in range(0, len(words), _PIECE))


def _inline_parts(part: Message) -> Iterator[Message]:
    if part.get_content_maintype() == "multipart" and part.is_multipart():
        for inner in part.get_payload():
            if isinstance(inner, Message):
                yield from _inline_parts(inner)
    elif part.get_content_disposition() != "attachment":
        yield part


def _decoded(data: bytes, charset: str | None) -> str:
    name = (charset or "").lower()
    if name.startswith("iso-2022-jp") or b"\x1b$B" in data:
        return data.decode("iso2022_jp_ext", "replace")
    if _SHIFT_JIS.fullmatch(name):
        return data.decode("cp932", "replace")
    with suppress(LookupError, ValueError):
        if codecs.lookup(name).name not in ("ascii", "punycode", "idna"):  # The last two can take minutes.
            return data.decode(name, "replace")
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp932", "replace")


def _decoded_words(header: str) -> str:
    try:
        pieces = decode_header(header)
    except HeaderParseError:
        return header
    return "".join(piece if isinstance(piece, str) else _decoded(piece, charset) for piece, charset in pieces)


def _from_html(source: str) -> str:
    """The text, without what is marked as a quotation."""
    try:
        page = lxml.html.document_fromstring(source.encode(errors="replace"), lxml.html.HTMLParser(encoding="utf-8"))
    except lxml.etree.LxmlError:
        return ""
    lxml.etree.strip_elements(page, "blockquote", "head", "style", "script", with_tail=False)
    pieces = []
    for event, element in lxml.etree.iterwalk(page, events=("start", "end")):
        words = (element.text if event == "start" else element.tail) or ""
        breaks = element.tag in ("br", "p", "div", "tr", "li", "hr", "pre")
        pieces += ["\n" if breaks else "", words if element.tag == "pre" else re.sub(r"\s+", " ", words)]
    return "".join(pieces)
