"""Reads the whole subscriptions file, and checks its entries against one another."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from itertools import islice
from pathlib import Path

from bot.catalogue.text import Words, text
from bot.decoding import decode
from bot.errors import InputError
from bot.subscriptions.address import Platform
from bot.subscriptions.file import LARGEST_FILE, FileError, Mistake, RouteSources
from bot.subscriptions.file.clashes import note_clashes
from bot.subscriptions.file.entries import entry_keys, read_entry, read_name, why_nothing_matches
from bot.subscriptions.file.fields import Fields, suggestion
from bot.subscriptions.file.full_width import as_yaml
from bot.subscriptions.file.tree import parse_tree
from bot.subscriptions.lookup import folded
from bot.subscriptions.settings.table import OFFICE
from bot.subscriptions.subscription import Join, Subscription, Subscriptions
from bot.subscriptions.typed import plain

KEYS = ("operator", "notify_operator", "join", "subscriptions")


def load_subscriptions(
    path: Path, variables: Mapping[str, str], platforms: Sequence[Platform], *, finds_lines: bool = True
) -> Subscriptions:
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except FileNotFoundError:
        raise InputError(text("file.missing", path=path)) from None
    except OSError as error:
        raise InputError(text("common.unreadable", path=path, cause=error)) from None
    routes = RouteSources(path.parent, finds_lines)
    try:
        return read_subscriptions(data, variables, platforms, routes)
    except FileError as error:
        error.name_the_file(path.name)
        error.route_files = tuple(sorted(routes.files))
        raise


def read_subscriptions(
    data: bytes, variables: Mapping[str, str], platforms: Sequence[Platform], routes: RouteSources | None = None
) -> Subscriptions:
    if len(data) > LARGEST_FILE:
        raise FileError(Mistake(1, text("file.too_large", most=LARGEST_FILE // 2**20)))
    try:
        root = parse_tree(as_yaml(decode(data)))
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise FileError(Mistake(line, text("file.encoding"))) from None
    if not root.is_mapping:
        raise FileError(Mistake(root.line, text("file.not_a_mapping")))
    fields = Fields(root, variables, platforms, mistakes=[])
    # Any other key may hold shared settings, as long as something uses them.
    shared = [key for key, value in fields.values.items() if value.aliased or key.startswith("x_")]
    shared += [key for key, value in fields.values.items() if any(item.aliased for item in value.items)]
    fields.allow_only(dict.fromkeys((*KEYS, *shared)))
    if "operator" not in fields:
        fields.complain(None, text("file.no_operator"))
    operator = fields.one("operator", read_name)
    notify = fields.one("notify_operator", read_name)
    join = fields.one("join", _join) or Join.CLOSED
    routes = routes or RouteSources()
    entries = _entries(fields, join, notify, routes)
    if fields.mistakes or operator is None:
        raise FileError(*fields.mistakes)
    notify = next((entry.name for entry in entries if notify and loosely(entry.name) == loosely(notify)), None)
    return Subscriptions(operator, tuple(entries), notify, join, tuple(sorted(routes.files)))


def _join(words: str) -> Join:
    if folded(words) not in list(Join):
        raise InputError(text("file.unknown_join", words=words[:40], hint=suggestion(folded(words), list(Join))))
    return Join(folded(words))


def loosely(name: str) -> str:
    """Returns a name for comparing, without regard to width, letter case, or quotes and brackets round it."""
    return plain(name).casefold().strip('"[]')


def _entries(fields: Fields, join: Join, notify: str | None, routes: RouteSources) -> list[Subscription]:
    listed = fields.values.get("subscriptions")
    if listed is None or listed.text is not None:
        # A file cut off while being saved looks like this, so an empty list must be written out as `[]`.
        if join is Join.CLOSED or (listed and listed.text):
            fields.complain("subscriptions", text("file.no_subscriptions"))
        return []
    read: list[tuple[Subscription, Fields]] = []
    faulty: list[Fields] = []
    lines: dict[str, int] = {}
    for item in [listed] if listed.is_mapping else listed.items:
        if not item.is_mapping:
            fields.mistakes.append(Mistake(item.line, text("file.not_a_subscription")))
            continue
        before, own = len(fields.mistakes), fields.within(item)
        entry = read_entry(own, routes)
        name = own.one("name", read_name)
        if name in lines:
            own.complain("name", text("file.name_repeated", name=name, line=lines[name]))
        elif name:
            lines[name] = item.line
        if entry and len(fields.mistakes) == before:
            read.append((entry, own))
        else:
            faulty.append(own)
    note_clashes(read)
    entries = _with_offices(read, lines)
    offices = {loosely(one.reporting.office) for one in entries if one.reporting} | _offices_meant(faulty)
    for_others = set(offices)
    if notify and loosely(notify) in map(loosely, lines):
        for_others.add(loosely(notify))
    elif notify:
        hint = suggestion(notify, list(lines)[:20])
        fields.complain("notify_operator", text("file.no_such_operator", name=notify, hint=hint))
        for_others.update(map(loosely, get_close_matches(notify, list(lines)[:20], n=1)))
    # An entry with no waters is usually a mistake. But it may be an office whose ships are yet to be invited, or whose
    # name a ship has misspelt.
    may_be_an_office = join is Join.INVITE or not offices <= set(map(loosely, lines))
    for entry, own in read:
        has_a_use = loosely(entry.name) in for_others or (may_be_an_office and not entry.watch.has_waters)
        if (why := why_nothing_matches(entry)) and not has_a_use:
            own.complain(None, text("file.matches_nothing", name=entry.name, hint=why))
    return entries


def _offices_meant(faulty: Sequence[Fields]) -> set[str]:
    """Returns the offices of the entries that have mistakes. One that cannot be read is given as an empty name."""
    found = set()
    for fields in faulty:
        if "office" in fields:
            found.add(loosely(fields.one("office", str) or ""))
        # A misspelt key, such as `ofice`, may hold one too.
        known = entry_keys(fields.platforms)
        unknown = (value for key, value in fields.values.items() if key not in known and key.startswith("of"))
        found.update(loosely(value.text or "") for value in unknown)
    return found


def _with_offices(read: Sequence[tuple[Subscription, Fields]], names: Collection[str]) -> list[Subscription]:
    """Returns the entries with each ship's `office` spelt as that subscription's own name, and notes mistakes."""

    def no_such_office(typed: str) -> Words:
        return text("file.no_such_office", name=typed[:60], hint=suggestion(typed, list(islice(names, 20))))

    spelt = {loosely(name): name for name in names}
    chats = {entry.name: entry.address.key for entry, _ in read}
    entries = []
    for entry, fields in read:
        if entry.reporting:
            typed = entry.reporting.office
            office = typed if typed in names else spelt.get(loosely(typed))
            if office is None:
                fields.complain_of_name("office", typed, no_such_office)
            elif chats.get(office) == entry.address.key:
                fields.complain("office", text("file.own_office"))
            reporting = replace(entry.reporting, office=office or typed)
            entry = replace(entry, reporting=reporting, settings=entry.settings.with_value(OFFICE, reporting.office))
        entries.append(entry)
    return entries
