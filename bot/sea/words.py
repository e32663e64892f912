"""Names and phrases that belong to no language yet. Parsers produce them, and a phrasebook puts them into words."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, is_dataclass
from functools import cache


@dataclass(frozen=True)
class Name:
    """A proper name. One that we do not know has JMA's spelling only."""

    ja: str
    reading: str = ""
    en: str = ""


@dataclass(frozen=True)
class Phrase:
    """A phrasebook key, and the values for its blanks."""

    key: str
    values: tuple[tuple[str, object], ...] = ()

    def holds(self, key_start: str) -> bool:
        """Whether the key of this phrase, or of a phrase nested in it, starts with `key_start`."""
        inner = (value for _, value in self.values if isinstance(value, Phrase))
        return self.key.startswith(key_start) or any(one.holds(key_start) for one in inner)


def phrase(key: str, /, **values: object) -> Phrase:
    return Phrase(key, tuple(values.items()))


def verbatim(words: str) -> Phrase:
    """JMA's own words, passed on because we do not understand them."""
    return phrase("verbatim", words=words)


def unknown_words(thing: object) -> Iterator[str]:
    """Yields every name and phrase within `thing` that we have only in JMA's own words."""
    if isinstance(thing, Name):
        if not thing.en:
            yield thing.ja
    elif isinstance(thing, Phrase) and thing.key == "verbatim":
        yield str(thing.values[0][1])
    elif isinstance(thing, tuple):
        for item in thing:
            yield from unknown_words(item)
    else:
        kind: type = type(thing)
        for name in _field_names(kind):
            yield from unknown_words(getattr(thing, name))


@cache
def _field_names(kind: type) -> list[str]:
    return [field.name for field in fields(kind)] if is_dataclass(kind) else []
