"""Removes control characters from the names in a state that was written before format 4.

They are now removed as a name comes in, and what a chat was told is filed under names. If the state kept the old
spelling, an office would hear that one ship had gone and another had come, with all its warnings again.
"""

import json
import re
from collections.abc import Iterator

from bot.names import harmless_lines
from bot.store.backend import Read
from bot.store.writes import Statement

_ESCAPE = re.compile(r"\\(?:u00[01][0-9a-f]|[^u])")  # In JSON, a control character is written as one of these.
_ROW = "chat = ? AND topic = ? AND place = ? AND tag = ?"


def respell_names(read: Read) -> Iterator[Statement]:
    for chat, topic, *old, _ in read("SELECT * FROM told WHERE topic <> 'trouble'"):
        if not all(isinstance(column, str) for column in old):
            continue  # The store sets a damaged row aside.
        place, tag, beliefs = harmless_lines(old[0]), harmless_lines(old[1]), _in_json(old[2])
        if [place, tag] != old[:2]:
            yield f"DELETE FROM told WHERE {_ROW}", (chat, topic, place, tag)
        if [place, tag, beliefs] != old:
            sql = f"UPDATE told SET place = ?, tag = ?, beliefs = ? WHERE {_ROW}"
            yield sql, (place, tag, beliefs, chat, topic, *old[:2])
    for chat, part, memos in read("SELECT chat, part, memos FROM outbox WHERE sending = 1"):
        if isinstance(memos, str) and _in_json(memos) != memos:
            yield "UPDATE outbox SET memos = ? WHERE chat = ? AND part = ?", (_in_json(memos), chat, part)
    for (alerts,) in read("SELECT value FROM facts WHERE name = 'office_alerts'"):
        if isinstance(alerts, str) and _in_json(alerts) != alerts:
            yield "UPDATE facts SET value = ? WHERE name = 'office_alerts'", (_in_json(alerts),)


def _in_json(document: str) -> str:
    return harmless_lines(_ESCAPE.sub(_harmless_escape, document))


def _harmless_escape(found: re.Match[str]) -> str:
    try:
        character = json.loads(f'"{found[0]}"')
    except ValueError:
        return found[0]
    return found[0] if harmless_lines(character) == character else harmless_lines(character)
