"""Until format 4, a chat's position was stored among its choices."""

import json
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from bot.store.backend import Read
from bot.store.set_aside import UNDECODABLE
from bot.store.writes import Statement

_NEW_NAMES = {"position": "position", "position_at": "time", "lingering": "lingering", "position_refused": "refused"}


def move_positions(read: Read) -> Iterator[Statement]:
    for chat, document in read("SELECT * FROM choices"):
        with suppress(*UNDECODABLE):
            choices = json.loads(document)
            if report := _take_position(choices):
                yield "INSERT INTO positions VALUES (?, '', ?)", (chat, json.dumps(report))
                yield "UPDATE choices SET choices = ? WHERE chat = ?", (json.dumps(choices), chat)


def handover_with_positions(document: str) -> str:
    """Returns a handover in today's form. An earlier release's leader may write one after the state is migrated."""
    handover = json.loads(document)
    for choice in dict(handover).get("choices", ()):
        for moment in ("before", "after"):
            if f"position_{moment}" not in choice:
                choice[f"position_{moment}"] = _take_position(choice[moment] or {})
    return json.dumps(handover)


def _take_position(choices: dict[str, Any]) -> dict[str, Any]:
    """Removes the position's fields from `choices`, and returns those that are set under their new names."""
    if not isinstance(choices, dict):
        raise TypeError(choices)
    return {new: value for old, new in _NEW_NAMES.items() if (value := choices.pop(old, None))}
