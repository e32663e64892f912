"""`fleet`: each office's ships, as the state has them."""

from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from bot.cli.csv_output import print_csv, refuse_both
from bot.cli.inputs import environment_for, stored, subscriptions_in
from bot.cli.output import operators_language, print_json
from bot.engine.directory import ChatDirectory
from bot.engine.fleet.crews import stored_crews
from bot.engine.staleness import stored_situation
from bot.messages.fleet.fields import ship_fields
from bot.messages.fleet.roll import roll_row, roll_section
from bot.messages.phrasebook import Phrasebook, phrasebook
from bot.names import harmless_lines
from bot.store.outlines import known_atlas
from bot.views.fleet import ShipView, fleet_view, invited_views

# Programs read these by position too, so a new column goes at the end.
_COLUMNS = (
    *("ship", "office", "text", "lat", "lon", "position_at", "position_age_seconds", "position_source"),
    *("in_force", "known", "confirmed", "confirmed_at", "confirmed_by", "undelivered", "joined"),
)


def fleet(file: Path, *, as_json: bool, as_csv: bool) -> None:
    refuse_both(as_json=as_json, as_csv=as_csv)
    language = operators_language()
    subscriptions, environment, now = subscriptions_in(file), environment_for(file), datetime.now(UTC)
    with stored(environment) as store:
        directory = ChatDirectory(store, subscriptions)
        directory.move_ships(now)
        invitations = store.invitations.unused(now)
        chats = [(chat, directory.invited_to(key, invitations)) for key, chat in directory.chats.items()]
        crews = stored_crews(store)
        situation = stored_situation(store, known_atlas(environment.outlines, store)[0], environment.stale, now)
    rolls = []
    for office, invited in chats:
        if (ships := office.interests.ships) or invited:
            views = fleet_view(ships, crews, situation, now)
            rolls.append((office, views + invited_views(invited, office.name, ships, situation, now)))
    if as_json:
        print_json({"ships": [ship_fields(view, now) for _, views in rolls for view in views]})
        return
    if as_csv:
        books = ((phrasebook(language, office.interests.timezone), views) for office, views in rolls)
        print_csv(_COLUMNS, (_as_row(book, view, now) for book, views in books for view in views))
        return
    for office, views in rolls:
        book = phrasebook(language, office.interests.timezone)
        print(harmless_lines(f"── {office.name} ──\n{roll_section(book, views, now).text}\n"))
    if not rolls:
        print(phrasebook(language).say("fleet.no_offices"))


def _as_row(book: Phrasebook, view: ShipView, now: datetime) -> dict[str, object]:
    """Returns the JSON's fields as flat columns, with the ship's line from /fleet under `text`."""
    fields: dict[str, Any] = ship_fields(view, now)
    in_force = "; ".join(" ".join(filter(None, one.values())) for one in fields["in_force"])
    return {**fields, **(fields["position"] or {}), "in_force": in_force, "text": roll_row(book, view, now)}
