"""Sentences for whoever runs the bot, as a key and its blanks.

An error or a trouble is made before anyone knows who will read it. The same one may go to the log in English, to the
operator's chat in Japanese, and into the state. So it travels as a `Text`, and is put into a language when shown.
"""

import errno
from collections.abc import Callable, Iterable
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass, field

from bot.catalogue import ENGLISH, languages, operator_language, operator_template
from bot.redaction import redact

terminal_language = ContextVar("terminal_language", default=ENGLISH)


@dataclass(frozen=True)
class Text:
    """A sentence that can be shown in any language. `str` gives its English.

    The English is stored with it, so that it can still be shown if a later release has dropped its key.
    """

    english: str
    key: str = ""
    blanks: "dict[str, Text | str | int | float]" = field(default_factory=dict, hash=False)
    parts: "tuple[Text | str, ...]" = ()  # A text made by `joined` has these in place of a key.

    def __str__(self) -> str:
        return self.english

    def __bool__(self) -> bool:
        return bool(self.english)


Words = Text | str  # A plain string, such as a name or a trouble that an earlier release stored, is shown as it is.


def text(key: str, /, **blanks: object) -> Text:
    """Makes the `Text` for a key. A blank may hold another `Text` or an error, which is shown in the same language."""
    filling = {name: value if isinstance(value, int | float) else words_of(value) for name, value in blanks.items()}
    template = operator_template(ENGLISH, key)
    if template is None:
        raise KeyError(key)
    return Text(template.format_map(filling), key, filling)


def joined(separator: Words, items: Iterable[object]) -> Text:
    """Like `str.join`, but each item keeps its key. Empty items are left out."""
    parts = [part for item in map(words_of, items) if item for part in (separator, item)][1:]
    return Text("".join(map(str, parts)), parts=tuple(parts))


def language_codes() -> Text:
    """Returns the codes that a user may choose from, as in "ja, ja-easy or en"."""
    *others, last = languages()
    return text("common.languages", others=joined(text("common.comma"), others), last=last)


def from_library(words: str, code: str, **blanks: str) -> Text:
    """Wraps a library's own English. It is translated if the page `library` has its code, and shown as it is if not."""
    return Text(words, f"library.{code}", {**blanks})


def words_of(value: object) -> Words:
    """Returns any value as words. Our errors carry a `Text`, and the system's and SQLite's are translated by code."""
    if isinstance(value, Text):
        return value
    if isinstance(value, Exception) and isinstance(words := getattr(value, "words", None), Text):
        return words
    if isinstance(value, OSError) and value.errno and value.strerror:
        return from_library(value.strerror, f"system.{errno.errorcode.get(value.errno)}")
    if code := getattr(value, "sqlite_errorname", None):
        return from_library(str(value), "sqlite." + code.split("_")[1])  # SQLITE_IOERR_WRITE is a kind of IOERR.
    return str(value)


def edited(words: Words, edit: Callable[[str], str]) -> Words:
    """Applies `edit` to the English and to each blank, so that it holds in whichever language the words are shown."""
    if isinstance(words, str):
        return edit(words)
    blanks = {name: edited(one, edit) if isinstance(one, Words) else one for name, one in words.blanks.items()}
    key = edit(words.key)  # Where a library has no codes, the key holds its sentence, which may quote a secret.
    return Text(edit(words.english), key, blanks, tuple(edited(part, edit) for part in words.parts))


def redacted(words: Words, longest: int | None = None) -> Words:
    """Takes out any secret. The English and each blank are then cut to `longest` characters."""
    return edited(words, lambda one: redact(one)[:longest])


def in_language(words: Words, language: str) -> str:
    if isinstance(words, str) or operator_language(language) == ENGLISH:
        return str(words)
    if words.parts:
        return "".join(in_language(part, language) for part in words.parts)
    if template := operator_template(language, words.key):
        filling = {
            name: in_language(one, language) if isinstance(one, Text) else one for name, one in words.blanks.items()
        }
        with suppress(KeyError):  # A stored text lacks a blank that its key has gained since.
            return template.format_map(filling)
    return words.english


def shown(value: object) -> str:
    """Returns a `Text` or an error in the language of the command line."""
    return in_language(words_of(value), terminal_language.get())


def say(key: str, /, **blanks: object) -> str:
    """Returns a line for a command to print, in the language of the command line."""
    return shown(text(key, **blanks))
