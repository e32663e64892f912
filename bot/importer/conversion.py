"""Makes the subscriptions file for a table, and the notes on all that was left out of it.

The subscriptions file's reader checks each row, and then the whole text, so `check` accepts whatever is printed.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from bot.catalogue.text import Words, joined, say, text
from bot.channels.registry import PLATFORMS
from bot.errors import InputError
from bot.importer.cells import as_text
from bot.importer.entries import FALLBACK, Entry, Refusal, entries_in
from bot.importer.tables import Table
from bot.importer.writing import Plan, lines_of
from bot.names import LONGEST_SHIP_NAME
from bot.subscriptions.file import FileError, RouteSources
from bot.subscriptions.file.entries import why_nothing_matches
from bot.subscriptions.file.reader import loosely, read_subscriptions

_TERMINAL = next(platform.name for platform in PLATFORMS if platform.has_no_target)


@dataclass(frozen=True)
class Conversion:
    file: str  # It is empty if no row could be used.
    notes: tuple[Words, ...]


def convert(table: Table, folder: Path) -> Conversion:
    """Converts the table, leaving out each row that has a mistake. Route files are looked for in `folder`."""
    entries, refusals = entries_in(table.header, table.rows)
    offices = _offices_of(entries)
    # Rows are tried singly first, because the reader names only the first fifty mistakes in a file.
    faulty = {one.row: causes for one in entries if (causes := _mistakes_in_row(one, offices, folder))}
    entries = [one if one.row in faulty else _with_a_fallback(one, offices, folder) for one in entries]
    while True:  # Some mistakes lie between rows, so the whole file is tried until it has none.
        refusals += (Refusal(one.row, one.name, joined("; ", faulty[one.row])) for one in entries if one.row in faulty)
        refusals.sort(key=lambda one: one.row)
        entries = [one for one in entries if one.row not in faulty]
        left_out = {one.name for one in refusals} - {"", *(one.name for one in entries)}
        plan = replace(_plan(entries), left_out=sorted(name[:LONGEST_SHIP_NAME] for name in left_out))
        faulty = _mistakes(plan, _offices_of(entries), folder) if entries else {}
        if not faulty:
            break
        if faulty.keys().isdisjoint(one.row for one in entries):  # No row is to blame, so leaving one out is no cure.
            raise InputError(joined("; ", faulty[0]))
    notes = (*table.notes, *_ignored_columns(table), *_notes_on_rows(entries, refusals), *_summary(plan, refusals))
    return Conversion(_text_of(plan) if entries else "", notes)


def _offices_of(entries: Sequence[Entry]) -> dict[str, str]:
    """Returns the names under `office`, each by the form in which the reader compares it with a subscription's."""
    return {loosely(entry.office): entry.office for entry in reversed(entries) if entry.office}


def _plan(entries: Sequence[Entry]) -> Plan:
    """Decides which rows become subscriptions and which become invitations.

    A ship with no chat is invited. An office must be a subscription, so one with no chat gets a stand-in, which prints
    to the terminal.
    """
    offices = _offices_of(entries)
    invited = [one for one in entries if not one.has_chat and loosely(one.name) not in offices]
    usual = next(iter(offices.values())) if len(offices) == 1 else say("importer.file.office")
    if any(not one.office for one in invited):
        offices.setdefault(loosely(usual), usual)
    listed = [
        one if one.has_chat else _stand_in(one) for one in entries if one.has_chat or loosely(one.name) in offices
    ]
    names = {loosely(one.name): one.name for one in listed}
    missing = [_stand_in(Entry(0, {"name": name})) for key, name in sorted(offices.items()) if key not in names]
    names = offices | names
    invitations = [(one, names[loosely(one.office or usual)]) for one in invited if loosely(one.name) not in offices]
    return Plan([*missing, *listed], invitations, takes_invitations=bool(invited))


def _stand_in(office: Entry) -> Entry:
    return replace(office, values={"name": office.name, _TERMINAL: "true"} | office.values, is_stand_in=True)


def _text_of(plan: Plan) -> str:
    return "".join(f"{line}\n" for line, _ in lines_of(plan))


def _with_a_fallback(entry: Entry, offices: Collection[str], folder: Path) -> Entry:
    """Makes the row's next usable destination its fallback. One that is wrong does not cost the ship its first."""
    if FALLBACK in entry.values:
        return entry
    each = (replace(entry, values=entry.values | {FALLBACK: keys}) for keys in entry.other_destinations.values())
    return next((one for one in each if not _mistakes_in_row(one, offices, folder)), entry)


def _mistakes_in_row(entry: Entry, offices: Collection[str], folder: Path) -> list[Words]:
    """Checks a row by itself. Of a ship that is to be invited only the name counts, since the rest is a comment."""
    if not entry.has_chat and len(entry.name) > LONGEST_SHIP_NAME:
        return [text("invite.name_too_long", most=LONGEST_SHIP_NAME)]
    plan = replace(_plan([entry]), takes_invitations=True)  # Only then may an office be in a file without its ships.
    return [cause for causes in _mistakes(plan, offices, folder).values() for cause in causes]


def _mistakes(plan: Plan, offices: Collection[str], folder: Path) -> dict[int, list[Words]]:
    """Returns the mistakes in a plan's file by their row, which is 0 for those that are in no row."""
    found: dict[int, list[Words]] = {}
    try:
        read = read_subscriptions(_text_of(plan).encode(), {}, PLATFORMS, RouteSources(folder))
    except FileError as error:
        rows = [entry.row if entry else 0 for _, entry in lines_of(plan)]
        for mistake in error.mistakes:
            found.setdefault(rows[mistake.line - 1], []).append(mistake.cause)
        return found
    # With `join: invite` the reader takes any chat with no waters for an office, but we know which ones are.
    offices = {*offices, *(loosely(office) for _, office in plan.invitations)}
    for entry, subscription in zip(plan.entries, read.entries, strict=True):
        if loosely(entry.name) not in offices and (why := why_nothing_matches(subscription)):
            found[entry.row] = [text("file.matches_nothing", name=entry.name, hint=why)]
    return found


def _ignored_columns(table: Table) -> Iterator[Words]:
    for index, column in enumerate(table.header.columns):
        if column.heading and not column.key:
            yield text("importer.ignored_column", column=_letters(index), heading=as_text(column.heading))
        elif not column.key and any(row.cell(index) for row in table.rows):
            yield text("importer.column_without_heading", column=_letters(index))


def _letters(index: int) -> str:
    """Returns a column's letters, as Excel shows them: A for 0, and AA for 26."""
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _notes_on_rows(entries: Sequence[Entry], refusals: Sequence[Refusal]) -> Iterator[Words]:
    for entry in entries:
        if entry.has_idle_speed:
            yield text("importer.idle_speed", row=entry.row, name=entry.name)
        for platform, keys in entry.other_destinations.items():
            key = "importer.as_fallback" if entry.values.get(FALLBACK) == keys else "importer.unused_destination"
            yield text(key, row=entry.row, name=entry.name, key=platform)
    for one in refusals:
        key = "importer.refused" if one.name else "importer.refused_unnamed"
        yield text(key, row=one.row, name=one.name[:LONGEST_SHIP_NAME], cause=one.cause)


def _summary(plan: Plan, refusals: Sequence[Refusal]) -> Iterator[Words]:
    yield from (text("importer.stand_in", name=entry.name) for entry in plan.entries if entry.is_stand_in)
    if plan.entries:
        yield text("importer.done", entries=len(plan.entries), invited=len(plan.invitations), refused=len(refusals))
