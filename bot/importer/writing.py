"""Prints entries as a subscriptions file, in which no cell's text can become YAML or a shell's syntax."""

import os
import re
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import yaml

from bot.catalogue.text import say
from bot.importer.entries import Entry, Value

_ON_WINDOWS = os.name == "nt"
_UNSAFE_ON_WINDOWS = str.maketrans('"“”„$`%!\\', "＂＂＂＂＄｀％！＼")


@dataclass(frozen=True)
class Plan:
    """What the file is to hold."""

    entries: Sequence[Entry]
    invitations: Sequence[tuple[Entry, str]]  # Each ship that has no chat, and its office.
    takes_invitations: bool
    left_out: Sequence[str] = ()  # The names in the rows that could not be used.


def lines_of(plan: Plan) -> Iterator[tuple[str, Entry | None]]:
    """Yields each line of the file, with the entry that it belongs to."""
    top = [f"# {say('importer.file.left_out', name=_quoted(name))}" for name in plan.left_out]
    top += f"# {say('importer.file.set_operator')}", f"operator: {_scalar(say('importer.file.operator'))}"
    top += ["join: invite"] if plan.takes_invitations else []
    yield from ((line, None) for line in (*top, "subscriptions:"))
    for entry in plan.entries:
        if entry.is_stand_in:
            yield f"  # {say('importer.file.stand_in')}", entry
        yield from ((f"  {line}", entry) for line in _keys(entry))
    if plan.invitations:
        yield from (("", None), (f"# {say('importer.file.invite')}", None), (f"# {say('importer.file.or_add')}", None))
    for ship, office in plan.invitations:
        yield "#", None
        yield f"# umiwatch invite --ship {_for_a_shell(ship.name)} --office {_for_a_shell(office)}", None
        if ship.values.keys() - {"name", "office"}:
            yield from ((f"#   {line}", None) for line in _keys(ship))


def _keys(entry: Entry) -> Iterator[str]:
    for number, (key, value) in enumerate(entry.values.items()):
        is_text = key in ("name", "office") and str(value)[0] in "-0123456789"
        yield f"{'  ' if number else '- '}{key}: {_quoted(str(value)) if is_text else _written(value)}"


def _written(value: Value) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_scalar, value))}]"
    if isinstance(value, dict):
        return f"{{{', '.join(f'{_scalar(key)}: {_scalar(one)}' for key, one in value.items())}}}"
    return _scalar(value)


def _scalar(words: str) -> str:
    """Leaves out the quotes only where every YAML reader would give back the same words or the same whole number."""
    if words == "true" or re.fullmatch("-?[1-9][0-9]*", words):
        return words
    is_simple = re.fullmatch(r"\w[\w ./@-]*", words) and words == words.strip()
    return words if is_simple and _yaml_reads_as_text(words) else _quoted(words)


def _yaml_reads_as_text(words: str) -> bool:
    tag = yaml.resolver.Resolver().resolve(yaml.ScalarNode, words, (True, False))  # type: ignore[no-untyped-call]
    return bool(tag == yaml.resolver.Resolver.DEFAULT_SCALAR_TAG)


def _quoted(words: str) -> str:
    """Puts text in double quotes. Some full-width marks are escaped, since the file's reader takes them for YAML's."""

    def escaped(at: int, character: str) -> str:
        is_misread = character in '"\\“”＂＃' or words[at - 1 : at + 1] == "　#"
        if is_misread or not (character.isprintable() or character == "　"):
            return f"\\u{ord(character):04X}" if ord(character) <= 0xFFFF else f"\\U{ord(character):08X}"
        return character

    return '"' + "".join(escaped(at, character) for at, character in enumerate(words)) + '"'


def _for_a_shell(name: str) -> str:
    """Quotes a name for a command line. Most names get a form that sh, cmd and PowerShell all read alike.

    No quoting is safe in both of Windows's shells, so there the few marks that they act on are made full-width.
    """
    name = "".join(character for character in name if character.isprintable() or character == "　")
    if re.fullmatch(r"\w+", name):
        return name
    if re.fullmatch(r"[\w 　.・（）-]+", name) or _ON_WINDOWS:
        return f'"{name.translate(_UNSAFE_ON_WINDOWS)}"'
    return shlex.quote(name)
