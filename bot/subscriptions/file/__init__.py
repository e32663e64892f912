"""The subscriptions file, and its mistakes.

`full_width` mends Japanese punctuation, `tree` parses the text and keeps the line numbers, and `reader` makes the
subscriptions.
"""

from dataclasses import dataclass, field
from pathlib import Path

from bot.catalogue.text import Words, joined, text
from bot.errors import InputError
from bot.subscriptions.lookup import UnknownNameError

LARGEST_FILE = 4 * 2**20
_MOST_SHOWN = 50


@dataclass(frozen=True)
class RouteSources:
    """Where the file's routes come from."""

    folder: Path = Path()
    finds_lines: bool = True  # A starting bot finds lines by sea later, so that the search delays no alert.
    files: set[Path] = field(default_factory=set)  # Those that were named. The reader adds to it.


@dataclass(frozen=True)
class Mistake:
    line: int
    cause: Words


@dataclass(frozen=True)
class UnknownName:
    """A mistake whose cause is slow to put into words, so that is only done if it is shown."""

    line: int
    name: str
    key: str  # The key that it is a value of, or nothing if the name is itself a key.
    error: UnknownNameError = field(compare=False)


class FileError(InputError):
    """The mistakes in a file. Its text gives the first fifty, and how many more there are."""

    route_files: tuple[Path, ...] = ()  # Saving one of these may mend it.

    def __init__(self, *mistakes: Mistake | UnknownName) -> None:
        found = sorted(dict.fromkeys(mistakes), key=lambda one: one.line)
        self.mistakes = sorted(map(_in_words, found[:_MOST_SHOWN]), key=lambda one: (one.line, str(one.cause)))
        self._more = len(found) - len(self.mistakes)
        self.name_the_file("subscriptions.yaml")

    def name_the_file(self, name: str) -> None:
        lines = [text("file.mistake", file=name, line=one.line, cause=one.cause) for one in self.mistakes]
        if self._more:
            lines.append(text("file.more", more=self._more))
        super().__init__(joined("\n", lines))


def _in_words(mistake: Mistake | UnknownName) -> Mistake:
    if isinstance(mistake, UnknownName):
        cause = mistake.error.words
        return Mistake(mistake.line, text("file.in_key", subject=mistake.key, cause=cause) if mistake.key else cause)
    return mistake
