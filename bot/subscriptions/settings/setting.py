"""What a row of the table says about a setting."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Generic, TypeVar

from bot.subscriptions.settings.value_types import ValueType
from bot.subscriptions.settings.values import Settings

T = TypeVar("T")


class Holder(Enum):
    """Whose `settings` hold the value that the rest of the bot acts on."""

    WATCH = auto()  # It applies to one entry's waters, so one chat may have several values.
    INTERESTS = auto()  # It changes what a chat is told. Chats that differ in it never share a draft.
    CHAT = auto()  # It changes only how messages are delivered.
    ENTRY = auto()  # It stays on the `Subscription`, for code that builds something else from it.


class Merge(Enum):
    """How a chat's choice joins the values that its entries in the file give."""

    FIRST = auto()  # The chat's choice wins, and then the first entry that sets it. See also `Setting.as_choice`.
    MOST = auto()  # The greatest wins. A choice of less than the file gives is refused.
    ALL = auto()  # The values are collections, and all of them hold.


@dataclass(frozen=True)
class Page:
    """A page of /settings. Its label is the phrase `settings.NAME`, and `settings.NAME_note` may explain it."""

    name: str
    other_names: tuple[str, ...] = ()  # They are written as `folded` gives them.
    offers: tuple[str, ...] = ()  # The buttons, each as it would be typed. The second is also the page's example.


@dataclass(frozen=True, eq=False)
class Setting(Generic[T]):
    key: str  # As it is written in the file.
    type: ValueType[T]
    default: T
    holder: Holder
    merge: Merge
    description: str  # An editor shows it, from the JSON schema.
    page: Page | None = None  # Without one, only the file can set it.
    needs: str = ""  # Another key, without which this one is a mistake. The phrase `setting.needs.OTHER` says why.
    only_for_ports: bool = False
    stored_as: str = ""  # Its name in the state, where an earlier release stored it under another name than its key.

    # The default, where it depends on the entry's other settings.
    implied: Callable[[Settings], T] | None = None

    # The value in waters that a chat added for itself, from its entries' settings and its own. Without this, it is the
    # chat's choice or else the first entry's value, or with `Merge.ALL` all of them.
    in_added_waters: Callable[[Sequence[Settings], Settings], T] | None = None

    def as_choice(self, value: T | None) -> T | None:
        """Returns what to store of a chat's value. Turning off a thing that is off by default counts as no choice."""
        return value if value or self.default else None
