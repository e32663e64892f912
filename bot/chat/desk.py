"""What the commands that act on the engine have in common."""

from collections.abc import Callable
from dataclasses import dataclass

from bot.engine.directory import ChatDirectory
from bot.engine.engine import Engine


@dataclass(frozen=True)
class Desk:
    """Answers one group of commands. Its `respond` returns None for a command that is not one of them."""

    engine: Engine
    directory: ChatDirectory
    changed: Callable[[str], None]  # It is called with a chat's key after a change, to have that saved and sent on.
