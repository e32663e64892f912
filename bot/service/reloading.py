"""Notices when the subscriptions file has been saved."""

import asyncio
from collections.abc import Callable, Iterable
from pathlib import Path

from bot.channels.registry import PLATFORMS
from bot.environment import read_variables
from bot.errors import InputError
from bot.subscriptions.file import FileError
from bot.subscriptions.file.reader import load_subscriptions
from bot.subscriptions.subscription import Subscriptions

_LOOK_EVERY_SECONDS = 0.5
_DROPS_WAIT_SECONDS = 4

Signature = tuple[tuple[int, int, int] | None, ...]


def signature(file: Path, route_files: Iterable[Path] = ()) -> Signature:
    """Returns a value that changes whenever the file, its .env or one of its route files is saved."""

    def of(path: Path) -> tuple[int, int, int] | None:
        try:
            status = path.stat()
        except (OSError, ValueError):
            return None
        return status.st_mtime_ns, status.st_size, status.st_ino

    return of(file), of(file.parent / ".env"), *map(of, route_files)


def _chats(subscriptions: Subscriptions) -> set[str]:
    return {entry.address.key for entry in subscriptions.entries}


async def follow(
    file: Path, loaded: Signature, in_use: Subscriptions, changed: Callable[[Subscriptions | InputError], None]
) -> None:
    """Calls `changed` with the new subscriptions, or with their mistakes, each time that the file or .env is saved.

    A half-saved file must not be used. So it is read only once two looks have found it unchanged, and used only if it
    is still unchanged afterwards. A file that drops a chat must stay unchanged for longer, or that chat might be told
    wrongly that it is no longer watched.

    The route files that it names are watched in the same way. If it names any, it is read again at once, since they
    may have changed during the start.
    """
    if any(entry.watch.voyage and entry.watch.voyage.awaits_line for entry in in_use.entries):
        from bot.service.sea_lines import find_awaited

        await find_awaited(in_use, changed)
    seen, route_files = loaded, in_use.route_files
    while True:
        await asyncio.sleep(_LOOK_EVERY_SECONDS)
        before, seen = seen, signature(file, route_files)
        if seen == loaded or seen != before:
            continue
        result: Subscriptions | InputError
        try:
            result = await asyncio.to_thread(lambda: load_subscriptions(file, read_variables(file), PLATFORMS))
        except InputError as error:
            result = error
        if isinstance(result, Subscriptions) and _chats(in_use) - _chats(result):
            await asyncio.sleep(_DROPS_WAIT_SECONDS)
        if signature(file, route_files) == seen:
            loaded = seen
            if isinstance(result, Subscriptions | FileError):
                route_files = result.route_files
            if isinstance(result, Subscriptions):
                in_use = result
            changed(result)
