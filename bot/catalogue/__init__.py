"""Every word that the bot says, by language and key.

Each language is a folder. The pages at its top hold what crews read, and every language has all of those. The pages
in its `operator/` folder hold errors, troubles, the log and the command line, which only English and Japanese have.

A channel keeps its words for the operator in its own folder, in a file for each language, such as
`channels/slack/ja.toml`. Each table there is named for the page that it belongs to: `[slack]` is the channel's own
page, and `[doctor.remedy]` adds to the page `doctor`.
"""

import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent
CHANNELS = FOLDER.parent / "channels"
ENGLISH = "en"
# A channel may add to only these, so that a command which needs none of them does not read every channel's file.
SHARED_PAGES = ("doctor", "importer", "library")


def languages() -> list[str]:
    """The languages' codes, with English last. It reads only the folders' names, so --help can afford it."""
    codes = (page.parent.name for page in FOLDER.glob("*/formats.toml"))
    return sorted(codes, key=lambda code: (code == ENGLISH, code))


def own_name(language: str) -> str:
    """What a language calls itself, such as "English". Other languages use this unless they have a name for it."""
    return crew_phrases(language)[f"language.{language}"]


@cache
def crew_phrases(language: str) -> Mapping[str, str]:
    return {key: words for page in (FOLDER / language).glob("*.toml") for key, words in _flattened(_read(page))}


@cache
def operator_language(language: str) -> str:
    """The language whose operator's pages a reader gets: "ja-easy" falls back to "ja", and any other to English."""
    candidates = (language, language.partition("-")[0])
    return next((one for one in candidates if (FOLDER / one / "operator").is_dir()), ENGLISH)


@cache
def operator_page(language: str, name: str) -> Mapping[str, str]:
    """Returns a page's phrases by key. It is read when first needed, so that a command waits only for its own words."""
    phrases = dict(_flattened(_read(FOLDER / language / "operator" / f"{name}.toml")))
    for channel in _channels(language) if name in SHARED_PAGES else [name]:
        phrases.update(_flattened(_channel_tables(language, channel).get(name, {})))
    return phrases


def operator_pages(language: str) -> dict[str, Mapping[str, str]]:
    """Returns every page by name. Each is read once, and then kept in memory."""
    names = [page.stem for page in (FOLDER / language / "operator").glob("*.toml")]
    return {name: operator_page(language, name) for name in (*names, *_channels(language))}


def operator_template(language: str, key: str) -> str | None:
    """Returns the words for a key, with their blanks unfilled, or None if this language has none.

    The first part of a key names its page: "state.damaged" is `damaged` in operator/state.toml.
    A key with no such page is looked for among the crews' phrases, so that an error which crews read too, such as a
    route's refusal, is written once.
    """
    page, _, name = key.partition(".")
    if operator_page(ENGLISH, page) or operator_page(operator_language(language), page):
        return operator_page(operator_language(language), page).get(name)
    return crew_phrases(language).get(key)


def _channels(language: str) -> list[str]:
    return [file.parent.name for file in CHANNELS.glob(f"*/{language}.toml")]


@cache
def _channel_tables(language: str, channel: str) -> Mapping[str, Any]:
    return _read(CHANNELS / channel / f"{language}.toml")


def _read(file: Path) -> Mapping[str, Any]:
    return tomllib.loads(file.read_text(encoding="utf-8")) if file.is_file() else {}


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
