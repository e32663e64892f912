"""Keeps the process small, and the garbage collector's pauses short."""

import asyncio
import ctypes
import gc
import platform
from collections.abc import Callable
from typing import NoReturn

_YOUNG_OBJECTS = 8000
_NEVER = 2**31 - 1
_EVERY_SECONDS = 24 * 3600
_PATIENCE_SECONDS = 12 * 3600
_M_ARENA_MAX = -8  # from glibc's malloc.h


def share_one_heap() -> None:
    """Has every thread allocate from the same heap. Call it before any thread starts.

    Linux's C library otherwise gives each thread its own, and what one has freed is of no use to the others.
    """
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


async def collect_when_quiet(is_busy: Callable[[], bool]) -> NoReturn:
    """Runs the full garbage collections itself. Python would start them when most is being allocated, in a storm.

    One takes a fifth of a second for an office of 1,000 ships, and finds little. So it is made once a day, at a moment
    when no message is waiting if there is one. New objects are still collected by Python, a few thousand at a time.
    """
    gc.freeze()  # The libraries stay for good, so the collector need not look at them again.
    gc.set_threshold(_YOUNG_OBJECTS, _NEVER, _NEVER)
    while True:
        await asyncio.sleep(_EVERY_SECONDS)
        for _ in range(_PATIENCE_SECONDS):
            if not is_busy():
                break
            await asyncio.sleep(1)
        gc.collect()
