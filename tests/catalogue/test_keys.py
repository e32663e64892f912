"""The source and the catalogue agree on every key and its blanks."""

import ast
import re
import tomllib
from collections import Counter
from fnmatch import filter as matching
from string import Formatter

import pytest

from bot.catalogue import CHANNELS, FOLDER, SHARED_PAGES, crew_phrases, operator_pages
from bot.cli.app import app
from bot.subscriptions.subscription import Language
from tests.catalogue.source import calls, keys_named, literals, strings, uses


def operator_keys(language):
    return {f"{name}.{key}": words for name, page in operator_pages(language).items() for key, words in page.items()}


def keys_in(table, start=""):
    for key, value in table.items():
        yield from keys_in(value, f"{start}{key}.") if isinstance(value, dict) else [start + key]


def blanks(template):
    return {blank for _, blank, _, _ in Formatter().parse(template) if blank is not None}


CREWS, OPERATORS = crew_phrases("en"), operator_keys("en")
# A `Text` may also be a crew's phrase, if no operator's page has the name that its key starts with.
PAGES = {key.partition(".")[0] for key in OPERATORS}
TEXTS = OPERATORS | {key: words for key, words in CREWS.items() if key.partition(".")[0] not in PAGES}
TRANSLATED = [page.parent.name for page in FOLDER.glob("*/operator") if page.parent.name != "en"]
FILE = re.compile(r"\.(png|html|json|geojson)$")  # A file's name can be shaped like a key.


def test_every_key_that_the_source_looks_up_is_in_the_catalogue():
    assert len(uses()) > 500
    missing = [
        (use.where, key) for use in uses() for key in use.keys if not matching(CREWS if use.for_crews else TEXTS, key)
    ]
    assert missing == []


def test_every_key_that_reaches_a_look_up_through_a_variable_is_in_the_catalogue():
    """Such a key is known by its shape: it starts with the name of one of the catalogue's tables."""
    known = {*CREWS, *OPERATORS, *(key.removeprefix("doctor.") for key in OPERATORS)}
    tables = "|".join({key.partition(".")[0] for key in known if "." in key})
    keys = {key for key in literals() if re.fullmatch(rf"({tables})\.[a-z_.]*[a-z]", key) and not FILE.search(key)}
    assert sorted(keys - known) == []


def test_every_look_up_gives_the_blanks_that_its_key_has():
    """A crew's phrase may leave a blank out, but must not need one that is not given."""
    wrong = []
    for use in uses():
        if use.blanks is None or any("*" in key for key in use.keys):
            continue
        books = [crew_phrases(language) for language in Language] if use.for_crews else [TEXTS]
        needed = {blank for book in books for key in use.keys for blank in blanks(book.get(key, ""))}
        if not needed <= use.blanks or (not use.for_crews and needed != use.blanks):
            wrong.append((use.where, use.keys, needed ^ use.blanks))
    assert wrong == []


def test_every_key_in_the_catalogue_is_used():
    # The doctor's checks name their keys without these beginnings, so a pattern for one would hide what is unused.
    added = ("doctor.", "doctor.remedy.", "doctor.progress.", "help.command.")
    commands = ["umiwatch", *(one.name or one.callback.__name__.replace("_", "-") for one in app.registered_commands)]
    named = {start + key for key in keys_named() if "*" not in key for start in ("", *added[:3])}
    named |= {f"help.command.{command}" for command in commands}
    patterns = {key for key in keys_named() if "*" in key and re.search(r"[a-z]\.|\.[a-z]", key)}
    patterns -= {f"{start}*" for start in added}
    unused = {*CREWS, *OPERATORS} - named
    assert sorted(unused - {key for pattern in patterns for key in matching(unused, pattern)}) == []


@pytest.mark.parametrize("language", TRANSLATED)
def test_the_operators_pages_have_every_key_with_the_same_blanks(language):
    own = {key: words for key, words in operator_keys(language).items() if not key.startswith("library.")}
    assert own.keys() == OPERATORS.keys()
    assert [key for key, words in own.items() if blanks(words) != blanks(OPERATORS[key])] == []


@pytest.mark.parametrize("language", ["en", *TRANSLATED])
def test_every_key_in_a_channels_file_is_in_the_catalogue_and_hides_no_other(language):
    written = Counter()
    for page in (FOLDER / language / "operator").glob("*.toml"):
        written.update(keys_in(tomllib.loads(page.read_text(encoding="utf-8")), f"{page.stem}."))
    for file in CHANNELS.glob(f"*/{language}.toml"):
        tables = tomllib.loads(file.read_text(encoding="utf-8"))
        assert tables.keys() <= {file.parent.name, *SHARED_PAGES}, file
        written.update(keys_in(tables))
    assert written.keys() == operator_keys(language).keys()
    assert [key for key, times in written.items() if times > 1] == []


def test_the_japanese_is_not_english_left_in_place():
    with_words = {key: re.sub(r"\{.*?\}", "", words) for key, words in operator_keys("ja").items()}
    assert [key for key, words in with_words.items() if words.isascii() and re.search("[a-z] [a-z]", words)] == []


def test_no_error_or_log_line_or_command_has_a_sentence_of_its_own():
    """Errors that only a bug can raise, and the debug log, are for programmers and stay in English."""
    shown = re.compile(
        r"(?!Type|Value|Key|Runtime|Assertion)\w+Error|log\.(info|warning|error|exception)|print|.*\.report"
    )
    sentences = [
        (where, words)
        for where, call in calls()
        if shown.fullmatch(ast.unparse(call.func))
        for argument in call.args
        for words in strings(argument)
        if re.search("[a-z]{2} [a-z*]", words)
    ]
    assert sentences == []
