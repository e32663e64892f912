"""The month's allowance of pushes. LINE stops sending at its end, so its last part is kept for grave alerts."""

import asyncio
import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from math import inf
from typing import NamedTuple

from bot.catalogue.text import Words, text
from bot.channels.channel import SendError
from bot.channels.line import is_a_person
from bot.channels.line.api import LineApi, path_of

log = logging.getLogger(__name__)

WARN_AT_PERCENT = 60
RESERVE_AT_PERCENT = 85
FRESH_SECONDS = 60
_ASK_SECONDS = 3


class Usage(NamedTuple):
    used: int
    limit: int | None  # None if the account has no limit.

    def plus(self, messages: int) -> "Usage":
        return Usage(self.used + messages, self.limit)

    def reaches(self, percent: int) -> bool:
        return self.limit is not None and self.used * 100 >= self.limit * percent

    @property
    def warning(self) -> Words | None:
        """What to tell the operator, if anything. It leaves out the count, or each push would be a new trouble."""
        if self.reaches(100):
            return text("line.quota_spent")
        if self.reaches(RESERVE_AT_PERCENT):
            return text("line.quota_reserved", percent=RESERVE_AT_PERCENT, limit=self.limit)
        if self.reaches(WARN_AT_PERCENT):
            return text("line.quota_low", percent=WARN_AT_PERCENT, limit=self.limit, reserve=RESERVE_AT_PERCENT)
        return None


async def read_usage(api: LineApi, seconds: float = _ASK_SECONDS) -> Usage:
    quota, consumption = await api.get("message/quota", seconds), await api.get("message/quota/consumption", seconds)
    try:
        return Usage(int(consumption["totalUsage"]), int(quota["value"]) if quota["type"] == "limited" else None)
    except (LookupError, TypeError, ValueError):
        raise SendError(text("line.nonsense")) from None


class Quota:
    """LINE's own count, read about once a minute, plus what we have pushed since."""

    def __init__(self, api: LineApi, report: Callable[[Words | None], None]) -> None:
        """`report` is given what the operator should know of the allowance, or None if there is plenty."""
        self._api, self._report = api, report
        self._usage: Usage | None = None  # None while LINE does not say.
        self._in_flight = 0
        self._has_pushed = False  # Since the count was read.
        self._members: dict[str, int] = {}
        self._read_at = -inf
        self._reading = asyncio.Lock()

    @property
    def is_reserved(self) -> bool:
        """Whether only grave alerts may go. It is False if the count is unknown, so that no warning is held back."""
        return self._usage is not None and self._usage.plus(self._in_flight).reaches(RESERVE_AT_PERCENT)

    @property
    def has_room(self) -> bool:
        """Whether LINE has said that the reserve is not reached. While the count is unknown, this is False too."""
        return self._usage is not None and not self.is_reserved

    async def refresh(self) -> None:
        async with self._reading:
            if time.monotonic() - self._read_at < FRESH_SECONDS:
                return
            try:
                usage = await read_usage(self._api)
            except SendError as error:
                log.info(text("line.quota_unread", cause=error))
                self._usage = None
            else:
                if self._usage and self._has_pushed:  # LINE's count may not yet have our last pushes.
                    usage = Usage(max(usage.used, self._usage.used), usage.limit)
                self._usage = usage
                self._report(usage.warning)
            self._read_at, self._members, self._has_pushed = time.monotonic(), {}, False

    async def prepare_for(self, chat: str) -> None:
        """Brings the count up to date, and learns a group's size, since a push counts once for each person reached."""
        await self.refresh()
        if self._usage and self._usage.limit is not None and not is_a_person(chat) and chat not in self._members:
            with suppress(SendError, LookupError, TypeError, ValueError):
                members = await self._api.get(f"{path_of(chat)}/members/count", _ASK_SECONDS)
                self._members[chat] = int(members["count"])

    @contextmanager
    def spending_on(self, chat: str) -> Iterator[None]:
        """Counts a push from the moment it leaves, so that a burst of them cannot run through the reserve."""
        cost = self._members.get(chat, 1)
        self._in_flight += cost
        try:
            yield
        finally:
            self._in_flight -= cost
        if self._usage:
            self._usage, self._has_pushed = self._usage.plus(cost), True
            self._report(self._usage.warning)
            if self._usage.limit is not None and not is_a_person(chat) and chat not in self._members:
                self._read_at = -inf  # A grave alert does not wait to learn its cost, so LINE must be asked.
