"""Waits on the event loop, and runs long work there in short slices that stand aside while alerts are being planned."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from bot.slicing import Sliced

T = TypeVar("T")

_SLICE_SECONDS = 0.0015
_REST_SECONDS = 0.0005  # A real wait, unlike sleep(0), lets a task take all its next steps before another slice.
_STANDS_ASIDE_SECONDS = 1  # This is in all, so that a bot that is always busy still finishes the work in time.


async def wait_for_event(event: asyncio.Event, seconds: float) -> None:
    """Waits up to `seconds` for the event.

    It avoids `asyncio.wait_for`, which on Python 3.11 loses a cancellation that comes just as the event is set.
    """
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await event.wait()


async def stand_aside(is_busy: Callable[[], bool], at_most: float = _STANDS_ASIDE_SECONDS) -> float:
    """Waits while `is_busy`, and returns the seconds that it waited."""
    began = time.perf_counter()
    while is_busy() and time.perf_counter() - began < at_most:  # noqa: ASYNC110
        await asyncio.sleep(0.02)
    return time.perf_counter() - began


async def in_background(work: Callable[[], T], is_busy: Callable[[], bool]) -> T:
    sliced, patience, until = Sliced(work), float(_STANDS_ASIDE_SECONDS), 0.0

    def enough() -> bool:
        return time.perf_counter() > until

    try:
        while True:
            patience -= await stand_aside(is_busy, patience)
            until = time.perf_counter() + _SLICE_SECONDS
            if sliced.advance(enough):
                return sliced.result
            await asyncio.sleep(_REST_SECONDS)
    finally:
        sliced.abandon()
