"""Reading the keys of one mapping, and collecting every mistake on the way."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from difflib import get_close_matches
from typing import TypeVar

from bot.catalogue.text import Words, text
from bot.errors import InputError
from bot.subscriptions.address import Platform
from bot.subscriptions.file import Mistake, UnknownName
from bot.subscriptions.file.tree import Value
from bot.subscriptions.lookup import UnknownNameError
from bot.subscriptions.typed import is_off, plain

T = TypeVar("T")

_COMMA = re.compile("[,、，]")


def suggestion(word: str, known: Collection[str]) -> Words:
    close = get_close_matches(word, known, n=1)
    return text("typed.did_you_mean", near=close[0]) if close else text("file.use_one_of", known=", ".join(known))


class Fields:
    def __init__(
        self,
        mapping: Value,
        variables: Mapping[str, str],
        platforms: Sequence[Platform],
        mistakes: list[Mistake | UnknownName],
    ) -> None:
        self.platforms = platforms  # Those that a destination may be on.
        self.line, self._variables, self.mistakes = mapping.line, variables, mistakes
        self.values: dict[str, Value] = {}
        self._lines: dict[str, int] = {}
        self._gather(mapping)

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def complain(self, key: str | None, cause: Words) -> None:
        self.mistakes.append(Mistake(self._lines.get(key or "", self.line), cause))

    def complain_of_name(self, key: str, name: str, explain: Callable[[str], Words]) -> None:
        """Notes an unknown name. `explain` is slow, so it is called with the name only if this mistake is shown."""
        self.mistakes.append(UnknownName(self._lines[key], name, "", UnknownNameError(name, explain)))

    def allow_only(self, known: Collection[str]) -> None:
        for key in self.values:
            if key not in known:
                self.complain_of_name(
                    key, key, lambda typed: text("file.unknown_key", key=typed[:40], hint=suggestion(typed, known))
                )

    def within(self, value: Value) -> "Fields":
        return Fields(value, self._variables, self.platforms, self.mistakes)

    def group(self, key: str, if_not_a_group: Words) -> "Fields | None":
        """Returns the keys nested under a key, or None if it has none. Any plain value but `off` is a mistake."""
        value = self.values[key]
        if value.is_mapping:
            return self.within(value)
        if not is_off(value.text or ""):
            self.complain(key, if_not_a_group)
        return None

    def one(self, key: str, read: Callable[[str], T], if_empty: Words | None = None) -> T | None:
        """Reads a key's one value.

        Returns None if the key is absent, or if it is wrong, which is noted as a mistake.
        """
        value = self.values.get(key)
        if value is None:
            return None
        if value.text is None:
            if value.is_mapping or len(value.items) != 1 or value.items[0].text is None:
                self.complain(key, text("file.takes_one_value", key=key))
                return None
            value = value.items[0]
        return self._read(key, value, read, if_empty)

    def many(self, key: str, read: Callable[[str], T]) -> list[T]:
        """Reads a list, one value, or several with commas between. An absent key gives an empty list."""
        value = self.values.get(key)
        if value is None:
            return []
        found = []
        for item in value.items if value.text is None and not value.is_mapping else [value]:
            if item.text is None:
                self.complain(key, text("file.takes_plain_values", key=key))
                continue
            for piece in self._read(key, item, _COMMA.split) or ():
                if piece.strip() and (one := self._read(key, Value(item.line, piece), read)) is not None:
                    found.append(one)
        return found

    def each(self, key: str, read: Callable[[str], T]) -> list[T] | None:
        """Reads a list whose items may hold commas, as a position does. Returns None if any is wrong."""
        value = self.values[key]
        if value.is_mapping or any(item.text is None for item in value.items):
            self.complain(key, text("file.takes_plain_values", key=key))
            return None
        found = [one for item in value.items if (one := self._read(key, item, read)) is not None]
        return found if len(found) == len(value.items) else None

    def _read(self, key: str, value: Value, read: Callable[[str], T], if_empty: Words | None = None) -> T | None:
        try:
            words = re.sub(r"\$\{(\w+)\}", self._variable, value.text or "").strip()
            if words:
                return read(words)
            self.complain(key, if_empty or text("file.no_value", key=key))
        except UnknownNameError as error:
            self.mistakes.append(UnknownName(value.line, error.name, key, error.with_traceback(None)))
        except InputError as error:
            self.mistakes.append(Mistake(value.line, text("file.in_key", subject=key, cause=error)))
        return None

    def _variable(self, found: re.Match[str]) -> str:
        if not self._variables.get(found[1]):
            raise InputError(text("file.variable_unset", variable=found[0]))
        return self._variables[found[1]]

    def _gather(self, mapping: Value) -> None:
        """Collects a mapping's keys, and then any that it takes from others with `<<`. A key's first value wins."""
        own: dict[str, int] = {}
        merged: list[Value] = []
        for name, value in zip(mapping.items[::2], mapping.items[1::2], strict=True):
            key = re.sub(r"[- ]", "_", plain(name.text or "?").lower())
            if key == "<<":
                merged += [value] if value.is_mapping or value.text is not None else value.items
            elif key in own:
                self.mistakes.append(Mistake(name.line, text("file.key_repeated", key=key, line=own[key])))
            else:
                own[key] = name.line
                self.values.setdefault(key, value)
                self._lines.setdefault(key, name.line)
        for shared in merged:
            if shared.is_mapping:
                self._gather(shared)
            else:
                self.mistakes.append(Mistake(shared.line, text("file.bad_merge")))
