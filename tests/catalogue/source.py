"""Finds the keys that the source names, without running it."""

import ast
import re
from dataclasses import dataclass
from functools import cache

from tests.support.harbour import ROOT


@dataclass(frozen=True)
class Use:
    """A call that looks a key up. A call such as `say("a" if x else "b")` has two keys."""

    where: str
    for_crews: bool
    keys: tuple[str, ...]  # A key made by an f-string has * for each part that varies.
    blanks: frozenset[str] | None  # None if the call passes some with **.


@cache
def nodes():
    """Every node of the source, with its file and line."""
    return [
        (f"{path.relative_to(ROOT)}:{getattr(node, 'lineno', 0)}", node)
        for path in sorted((ROOT / "bot").rglob("*.py"))
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
    ]


def calls():
    return [(where, node) for where, node in nodes() if isinstance(node, ast.Call) and node.args]


def strings(node):
    """The strings that an expression may give, as far as can be seen."""
    match node:
        case ast.Constant(str(words)):
            return [words]
        case ast.JoinedStr(parts):
            return ["".join(part.value if isinstance(part, ast.Constant) else "*" for part in parts)]
        case ast.IfExp(_, one, other):
            return strings(one) + strings(other)
        case ast.BoolOp(_, values):
            return [words for value in values for words in strings(value)]
    return []


@cache
def uses():
    found = []
    for where, call in calls():
        names = [keyword.arg for keyword in call.keywords]
        keys, blanks = strings(call.args[0]), None if None in names else frozenset(names)
        match call.func:
            case ast.Name("text" | "say"):
                found.append(Use(where, False, tuple(keys), blanks))
            case ast.Attribute(attr="say") if "talk" in ast.unparse(call.func):  # A conversation adds two blanks.
                found.append(Use(where, True, tuple(keys), None if blanks is None else blanks | {"slash", "operator"}))
            case ast.Name("phrase") | ast.Attribute(attr="say" | "line"):
                found.append(Use(where, True, tuple(keys), blanks))
            case ast.Attribute(attr="doing"):
                found.append(Use(where, False, tuple(f"doctor.progress.{key}" for key in keys), blanks))
            case ast.Attribute(attr="ok" | "warn" | "fail") | ast.Name("complain") if _is_the_doctors(call):
                remedies = [f"remedy.{key}" for remedy in call.args[1:] for key in strings(remedy)]
                found.append(
                    Use(where, False, tuple(f"doctor.{key}" for key in keys + remedies), blanks if keys else None)
                )
    return [use for use in found if use.keys]


def _is_the_doctors(call):
    return bool(re.search("report|complain", ast.unparse(call.func)))


@cache
def literals():
    """Every string in the source that is shaped like a key."""
    return {words for _, node in nodes() for words in strings(node) if re.fullmatch(r"[\w.*-]+", words)}


@cache
def keys_named():
    """The source's strings, and the keys that its enums stand for.

    An enum names a key for each member, since a phrasebook says `TroubleKind.DISK` as "trouble_kind.disk".
    """
    named = set(literals())
    for _, node in nodes():
        if isinstance(node, ast.ClassDef) and any(re.search("Enum|Ladder", ast.unparse(base)) for base in node.bases):
            table = re.sub("(?<=[a-z])(?=[A-Z])", "_", node.name).lower()
            members = (line.value for line in node.body if isinstance(line, ast.Assign))
            named |= {f"{table}.{value}" for member in members for value in strings(member)}
    return named
