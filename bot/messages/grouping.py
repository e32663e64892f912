"""Sorts out what goes into a section or a row."""

from collections.abc import Iterable
from typing import TypeVar

from bot.rules.changes import Change

K = TypeVar("K")
V = TypeVar("V")


def grouped(pairs: Iterable[tuple[K, V]]) -> dict[K, list[V]]:
    """Returns the values of each key. Both the keys and the values keep the order in which they came."""
    groups: dict[K, list[V]] = {}
    for key, value in pairs:
        groups.setdefault(key, []).append(value)
    return groups


def news_in(changes: Iterable[Change], kind: type[V]) -> list[V]:
    """Returns the news of those changes whose news is of this kind."""
    return [change.news for change in changes if isinstance(change.news, kind)]
