"""`log`: who was told what and when, who confirmed, and what was decided."""

from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta, timezone
from pathlib import Path

from bot.catalogue.text import Words, say, shown, text
from bot.channels.registry import address_in
from bot.cli.csv_output import print_csv, refuse_both
from bot.cli.inputs import environment_for, stored, subscriptions_in
from bot.cli.output import local, print_json
from bot.cli.periods import period
from bot.errors import InputError
from bot.messages.document import utc
from bot.names import harmless, harmless_lines
from bot.rules.fleet.drills import DRILL
from bot.store.records import LogEntry, Outcome
from bot.store.store import Store
from bot.subscriptions.lookup import folded
from bot.subscriptions.offices import is_shared

# Programs read these by position too, so a new column goes at the end.
_COLUMNS = ("time", "to", "chat", "outcome", "changes", "text", "by", "weather", "bulletins", "time_jst")
_JST = timezone(timedelta(hours=9))


def log(file: Path, *, as_json: bool, as_csv: bool, ship: str | None, since: str | None, until: str | None) -> None:
    refuse_both(as_json=as_json, as_csv=as_csv)
    start, end = period(since, until)
    with stored(environment_for(file)) as store:
        is_wanted = _of_ship(ship, file, store) if ship is not None else None
        entries = filter(is_wanted, map(_with_harmless_names, store.log.entries(start, end)))
        if as_csv:
            print_csv(_COLUMNS, map(_as_row, entries))
            return
        for entry in entries:
            if as_json:
                print_json(_as_json(entry))
            else:
                print(harmless_lines(_as_text(entry)))


def _of_ship(name: str, file: Path, store: Store) -> Callable[[LogEntry], bool]:
    """Returns a test of whether an entry is this ship's: it has that name, or is in the chat that the ship has now.

    So a renamed ship keeps its past, and one that has left can still be found by its old name. Ships that share a chat
    share its messages, but not their decisions.
    """
    from bot.engine.directory import ChatDirectory

    wanted, is_shared_by_key = folded(name), dict[str, bool]()
    if file.exists():
        directory = ChatDirectory(store, subscriptions_in(file))
        for key, chat in directory.chats.items():
            names = (chat.name, *(one.name for one in directory.entries(key)))
            if wanted in map(folded, (*names, *(one.ship for one in chat.interests.reporting))):
                is_shared_by_key |= dict.fromkeys((key, *directory.both_ways(key)), is_shared(chat))
    if not is_shared_by_key and wanted not in map(folded, store.log.names()):
        raise InputError(text("log.no_such_ship", name=name))

    def is_its(entry: LogEntry) -> bool:
        if entry.chat in is_shared_by_key and not (entry.outcome is Outcome.DECISION and is_shared_by_key[entry.chat]):
            return True
        return folded(entry.name) == wanted

    return is_its


def _as_json(entry: LogEntry) -> dict[str, object]:
    document: dict[str, object] = {
        "time": utc(entry.time),
        "to": entry.name,
        "chat": entry.chat,
        "outcome": entry.outcome,
    }
    if entry.outcome in (Outcome.CONFIRMED, Outcome.DECISION):
        document["by"] = entry.by
    document |= {"text": str(_words(entry)), "changes": entry.changes, "bulletins": entry.bulletins}
    if entry.outcome is Outcome.DECISION:
        document["weather"] = entry.weather
    return document


def _as_row(entry: LogEntry) -> dict[str, object]:
    changes = (
        " ".join(filter(None, (one["change"], one["what"], one["area"], "ahead" if one.get("ahead") else None)))
        for one in entry.changes
    )
    lists = {"changes": "; ".join(changes), "bulletins": "; ".join(entry.bulletins)}
    # Excel takes this form for a date, whereas it takes the ISO form under `time` for text.
    return {**_as_json(entry), **lists, "time_jst": f"{entry.time.astimezone(_JST):%Y-%m-%d %H:%M:%S}"}


def _as_text(entry: LogEntry) -> str:
    files = say("log.bulletins", files=", ".join(entry.bulletins)) if entry.bulletins else ""
    body = "\n\n".join(filter(None, (shown(_words(entry)), entry.weather, files)))
    return f"── {local(entry.time)}  {entry.name}{_note(entry)} ──\n{body}\n"


def _words(entry: LogEntry) -> Words:
    if entry.outcome is not Outcome.CONFIRMED:
        return entry.text
    if any(change["what"] == DRILL for change in entry.changes):
        return text("log.drill_confirmed", name=entry.by or "?")
    return text("log.confirmed_by", name=entry.by) if entry.by else text("log.confirmed")


def _note(entry: LogEntry) -> str:
    if entry.outcome is Outcome.UNKNOWN:
        return say("log.may_not_have_arrived")
    if entry.outcome is Outcome.DECISION:
        return say("log.decision", name=entry.by or "?")
    address = address_in(entry.chat)
    return say("mail.accepted") if entry.outcome is Outcome.DELIVERED and address and address.platform.by_mail else ""


def _with_harmless_names(entry: LogEntry) -> LogEntry:
    """Removes the control characters that an earlier release left in names."""
    chat, name, by = map(harmless, (entry.chat, entry.name, entry.by))
    return replace(entry, chat=chat, name=name, by=by, text=harmless_lines(entry.text))
