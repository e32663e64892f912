"""What the commands read: files, the environment, the subscriptions, the state and the atlas."""

import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from bot.catalogue.text import say, text
from bot.channels.registry import PLATFORMS, VARIABLES
from bot.environment import Environment, read_variables
from bot.errors import InputError
from bot.names import harmless_lines
from bot.subscriptions.file.reader import load_subscriptions
from bot.subscriptions.subscription import Subscriptions

if TYPE_CHECKING:
    from bot.sea.geography.atlas import Atlas
    from bot.store.store import Store


def read_file(path: Path, largest: int) -> bytes:
    """Reads up to one byte more than `largest`, which is enough for the caller to refuse a file as too large."""
    try:
        with path.open("rb") as file:
            return file.read(largest + 1)
    except OSError as error:
        raise InputError(text("common.unreadable", path=path, cause=error)) from None


def environment_for(file: Path) -> Environment:
    return Environment.read(file, read_variables(file), VARIABLES)


def subscriptions_in(file: Path, *, finds_lines: bool = True) -> Subscriptions:
    return load_subscriptions(file, read_variables(file), PLATFORMS, finds_lines=finds_lines)


@contextmanager
def stored(environment: Environment) -> Iterator["Store"]:
    """Opens the state for reading, beside any running bot. Afterwards it names the records that could not be read."""
    from bot.store import opening  # `check` needs the state only for a position or a limit.
    from bot.store.store import Store

    with closing(Store(opening.to_read(environment.state))) as store:
        yield store
        for one in store.unreadable:
            print(harmless_lines(say("cli.record_left_out", name=one.name, cause=one.cause)), file=sys.stderr)


def atlas_for(environment: Environment) -> "Atlas":
    from bot.store.outlines import known_atlas

    with stored(environment) as store:
        return known_atlas(environment.outlines, store)[0]
