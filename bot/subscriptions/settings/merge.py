"""How the file's values and a chat's own become one.

Throughout, `given` is the settings of the chat's entries in the file, in their order, and `chosen` is the chat's own.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, TypeVar, cast

from bot.subscriptions.settings.setting import Holder, Merge, Setting
from bot.subscriptions.settings.table import SETTINGS
from bot.subscriptions.settings.values import DEFAULTS, Settings

T = TypeVar("T")


def merged(setting: Setting[T], given: Sequence[Settings], chosen: Settings = DEFAULTS) -> T:
    if setting.merge is Merge.FIRST:
        stated = [one[setting] for one in (chosen, *given) if setting in one] or [setting.default]
        return cast(T, next((value for value in stated if value is not None), None))
    values = [one[setting] for one in given] + ([chosen[setting]] if setting in chosen else [])
    return setting.type.total(values) if values else setting.default


@lru_cache(maxsize=1024)
def merged_for(holder: Holder, given: tuple[Settings, ...], chosen: Settings = DEFAULTS) -> Settings:
    return _held_by(holder, lambda setting: merged(setting, given, chosen))


@lru_cache(maxsize=1024)
def for_added_waters(given: tuple[Settings, ...], chosen: Settings) -> Settings:
    """Returns the settings for waters that a chat added itself. There, it may choose less than the file gives."""

    def value_of(setting: Setting[T]) -> T:
        if setting.in_added_waters:
            return setting.in_added_waters(given, chosen)
        if setting.merge is Merge.ALL:
            return merged(setting, given, chosen)
        return chosen[setting] if setting in chosen or not given else given[0][setting]

    return _held_by(Holder.WATCH, value_of)


def _held_by(holder: Holder, value_of: Callable[[Setting[Any]], object]) -> Settings:
    """Returns this holder's settings. Defaults are left out, so a chat that writes one out equals one that does not."""
    values = ((setting, value_of(setting)) for setting in SETTINGS if setting.holder is holder)
    return Settings.of((setting, value) for setting, value in values if value != setting.default)
