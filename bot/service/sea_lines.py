"""Gives the file's voyages their lines by sea: from the state if it has them, and otherwise by a search."""

import asyncio
from collections.abc import Callable, Iterable

from bot.catalogue.text import Words, text
from bot.store.store import Store
from bot.subscriptions.file import lines
from bot.subscriptions.subscription import Subscriptions

_FACT = "lines by sea"
# Each new line has every chat planned again, so the lines that are found are handed over in batches.
_HAND_OVER_EVERY_SECONDS = 1


def with_stored_lines(subscriptions: Subscriptions, store: Store) -> Subscriptions:
    """Gives the voyages any lines that the state has for them, and drops from the state the lines no longer used."""
    stored = store.fact(_FACT, list[lines.Line]) or []
    lines.remember(stored)
    subscriptions = lines.with_known_lines(subscriptions)
    if (in_use := lines.lines_in(subscriptions)) != stored:
        store.save_fact(_FACT, in_use)
    return subscriptions


async def find_awaited(in_use: Subscriptions, changed: Callable[[Subscriptions], None]) -> None:
    """Calls `changed` as lines are found, and as routes are found to have none."""
    async with asyncio.TaskGroup() as group:
        search = group.create_task(_search(dict.fromkeys(filter(None, map(lines.awaited_by, in_use.entries)))))
        while not search.done():
            await asyncio.wait([search], timeout=_HAND_OVER_EVERY_SECONDS)
            before, in_use = in_use, lines.with_known_lines(in_use)
            if in_use != before:
                changed(in_use)


async def _search(awaited: Iterable[lines.Stops]) -> None:
    for stops in awaited:
        await asyncio.to_thread(lines.seek, stops)


def impossible_routes(subscriptions: Subscriptions) -> dict[Words, Words]:
    """What the operator is told of each route that has no line, by its subscription's name."""
    causes = ((entry.name, lines.why_impossible(lines.awaited_by(entry))) for entry in subscriptions.entries)
    return {name: text("voyage_keys.no_line", cause=cause) for name, cause in causes if cause}
