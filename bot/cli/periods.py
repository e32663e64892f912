"""Reads the period that --since and --until give."""

import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from unicodedata import normalize

from bot.catalogue.text import text
from bot.errors import InputError

_TIME = re.compile(
    r"(\d{4})[-/](\d\d?)[-/](\d\d?)"
    r"(?:(?:T| +)(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)?)?"
    r" *(Z|UTC|JST|[-+]\d\d(?::?\d\d)?)?",
    re.ASCII,
)
_OFFSETS = {"UTC": "Z", "JST": "+09:00"}


def period(since: str | None, until: str | None) -> tuple[datetime | None, datetime | None]:
    """Returns the start of the period and its exclusive end. `--until 2027-08-26` includes all of that day."""
    start = None if since is None else _span(since, "--since")[0]
    end = None if until is None else _span(until, "--until")[1]
    if start and end and start >= end:
        raise InputError(text("log.backwards"))
    return start, end


def _span(words: str, option: str) -> tuple[datetime, datetime]:
    """Returns the start and the end of the day, minute or second that is written. With no zone, it is local."""
    if found := _TIME.fullmatch(normalize("NFKC", words).strip().upper()):
        year, month, day, hour, minute, second = (f"{part or 0:0>2}" for part in found.groups()[:6])
        zone = _OFFSETS.get(found[7], found[7] or "")
        length = timedelta(seconds=1) if found[6] else timedelta(minutes=1) if found[5] else timedelta(days=1)
        with suppress(ValueError, OverflowError, OSError):
            start = datetime.fromisoformat(f"{year}-{month}-{day}T{hour}:{minute}:{second}{zone}")
            return start.astimezone(UTC), (start + length).astimezone(UTC)
    raise InputError(text("log.not_a_time", option=option, words=words))
