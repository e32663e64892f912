"""How records and times are written in the state's columns."""

from datetime import UTC, datetime
from functools import lru_cache

import msgspec

_encoder = msgspec.json.Encoder()


def as_json(value: object) -> str:
    return _encoder.encode(value).decode()


@lru_cache(maxsize=4)  # The chats of one plan share a time.
def stored_time(moment: datetime) -> str:
    """Returns the time in UTC and at a fixed width, so that SQL can compare times as text."""
    return moment.astimezone(UTC).isoformat(timespec="microseconds")


def time_from(stored: str) -> datetime:
    moment = datetime.fromisoformat(stored)
    if moment.tzinfo is None:
        raise ValueError(stored)
    return moment
