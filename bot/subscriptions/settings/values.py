"""The values of some settings, as one hashable object."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Protocol, TypeVar

T_co = TypeVar("T_co", covariant=True)


class Row(Protocol[T_co]):
    """The part of a `Setting` that is needed to look up its value."""

    @property
    def key(self) -> str: ...

    @property
    def default(self) -> T_co: ...


@dataclass(frozen=True, slots=True)
class Settings:
    """`settings[NEARBY]` is that setting's value or else its default, and `NEARBY in settings` says which."""

    pairs: tuple[tuple[str, Any], ...] = ()  # They are sorted by key, so that equal values make equal objects.
    _by_key: dict[str, Any] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_by_key", dict(self.pairs))

    @staticmethod
    def of(values: Iterable[tuple[Row[object], object]]) -> "Settings":
        return _shared({setting.key: value for setting, value in values})

    def __getitem__(self, setting: Row[T_co]) -> T_co:
        value: T_co = self._by_key.get(setting.key, setting.default)
        return value

    def __contains__(self, setting: Row[object]) -> bool:
        return setting.key in self._by_key

    def __or__(self, other: "Settings") -> "Settings":
        return _shared(dict(self.pairs + other.pairs))

    def with_value(self, setting: Row[object], value: object) -> "Settings":
        """None removes the setting, so that it has its default again."""
        others = {key: one for key, one in self.pairs if key != setting.key}
        return _shared(others if value is None else others | {setting.key: value})


DEFAULTS = Settings()
_one_copy = lru_cache(maxsize=1024)(Settings)


def _shared(values: dict[str, object]) -> Settings:
    """Thousands of chats have the same few settings, so they are given the same object."""
    return _one_copy(tuple(sorted(values.items())))
