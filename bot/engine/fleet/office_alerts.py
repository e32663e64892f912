"""Keeps the alerts in an office's chat true as its ships confirm them, by editing those alerts in place.

Where an alert cannot be edited, the office hears of each confirmation in a new message instead.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache
from itertools import count

from bot.channels.registry import driver_of
from bot.engine.outbox import Outbox
from bot.engine.planned import PlannedMessage
from bot.messages.fleet.lines import ShipLine, ship_row, tally_row
from bot.messages.message import Button, Message, Section
from bot.messages.phrasebook import phrasebook
from bot.rules.fleet.crew_notices import awaited
from bot.rules.fleet.news import Crew, FleetNews
from bot.rules.fleet.renaming import Renaming
from bot.rules.told import NoticeMemo, Subject
from bot.sea.words import phrase
from bot.store.store import Store
from bot.subscriptions.subscription import Chat

_KEPT = timedelta(days=14)


@dataclass
class _Row:
    """A line of an alert that says "not confirmed", and where in the alert it is."""

    ship: str
    chat: str
    about: Subject
    section: int
    line: int
    edit: int = 0  # the number of the edit that marks it as confirmed; 0 until the ship confirms


@dataclass
class _Tally:
    """A line that many ships share, with the names that it shows."""

    section: int
    line: int
    waiting: list[str]
    confirmed: list[str] = field(default_factory=list)


@dataclass(eq=False)
class OfficeAlert:
    office: str
    message_id: str  # The platform's id for the message.
    sent: datetime
    sections: list[tuple[str, list[str]]]
    footer: tuple[str, ...]
    buttons: tuple[tuple[Button, ...], ...]
    rows: list[_Row]
    edits: int = 0  # How many edits have been made here.
    edits_shown: int = 0  # How many of them the platform has taken.
    tallies: list[_Tally] = field(default_factory=list)

    @property
    def message(self) -> Message:
        return Message(tuple(Section(title, tuple(lines)) for title, lines in self.sections), self.footer, self.buttons)


class OfficeAlerts:
    def __init__(self, store: Store, outbox: Outbox) -> None:
        self._store, self._outbox = store, outbox
        self._ids = {alert: number for number, alert in store.office_alerts(OfficeAlert)}
        self._new_ids = count(max(self._ids.values(), default=0) + 1)

    def delivered(self, office: Chat, planned: PlannedMessage, message_id: str | None, now: datetime) -> None:
        """Starts to follow this alert. An earlier line about the same ship and warning is no longer edited."""
        if not office.interests.ships:
            return
        message = planned.message
        listed = [
            (_Row(news.ship, news.chat, news.about, place, number), news)
            for place, section in enumerate(message.sections)
            for number, line in enumerate(section.lines)
            if isinstance(line, ShipLine)
            for news in line.rows
        ]
        ended = (one.news for one in planned.changes if isinstance(one.news, FleetNews) and one.eases)
        superseded = {(news.ship, news.about) for news in (*ended, *(news for _, news in listed))}
        if not superseded:
            return
        for alert in self._of(office.key):
            kept = [row for row in alert.rows if (row.ship, row.about) not in superseded]
            if len(kept) < len(alert.rows):
                alert.rows = kept
                self._save(alert)
        rows = [row for row, news in listed if news.is_waiting]
        if not message_id:
            self._await_in_new_messages(office.key, rows, now)
        elif rows:
            sections = [(section.title, list(map(str, section.lines))) for section in message.sections]
            alert = OfficeAlert(office.key, message_id, now, sections, message.footer, message.buttons, rows)
            alert.tallies = _tallies(rows)
            self._ids[alert] = next(self._new_ids)
            self._save(alert)

    def follow(self, office: Chat, crew_of: Callable[[str], Crew]) -> None:
        """Marks the line of each ship that has confirmed since this was last called."""
        ships, crew_of = {ship.chat for ship in office.interests.ships}, cache(crew_of)  # A ship has many rows.
        for alert in self._of(office.key):
            edits = alert.edits
            for row in (one for one in alert.rows if not one.edit):
                crew = crew_of(row.chat)
                if row.chat in ships and crew.asked and crew.confirmed_at and crew.asked.covers(row.about, row.ship):
                    _mark(alert, row, office, crew.confirmed_at)
            if alert.edits > edits:
                self._save(alert)

    def rename_ships(self, office: str, renaming: Renaming) -> None:
        """Files the rows under the ships' new names. The text of a line keeps the old name until that ship confirms."""
        for alert in self._of(office):
            for row in alert.rows:
                row.ship, row.about = renaming.ship(row.ship), renaming.subject(row.about)
            for tally in alert.tallies:
                tally.waiting = list(map(renaming.ship, tally.waiting))
            self._save(alert)

    def to_edit(self, office: str) -> list[OfficeAlert]:
        return [alert for alert in self._of(office) if alert.edits_shown < alert.edits]

    def shown(self, alert: OfficeAlert, edits: int) -> None:
        """Notes that the platform has taken the first `edits` edits, so their rows need no more following."""
        alert.edits_shown = edits
        alert.rows = [row for row in alert.rows if not 0 < row.edit <= edits]
        self._save(alert)

    def give_up(self, alert: OfficeAlert) -> None:
        """Stops editing an alert that was deleted or can no longer be edited. Confirmations then go in new messages."""
        self._await_in_new_messages(alert.office, alert.rows, alert.sent)
        alert.rows = []
        self.shown(alert, alert.edits)

    def prune(self, now: datetime) -> None:
        for alert in [one for one in self._ids if now - one.sent >= _KEPT]:
            self._store.save_office_alert(self._ids.pop(alert), None)

    def _await_in_new_messages(self, office: str, rows: Iterable[_Row], sent: datetime) -> None:
        for row in rows:
            self._outbox.note(office, awaited(row.ship), NoticeMemo(sent))

    def _of(self, office: str) -> list[OfficeAlert]:
        return [alert for alert in self._ids if alert.office == office]

    def _save(self, alert: OfficeAlert) -> None:
        """Saves the alert, or deletes it once nothing in it is left to edit."""
        if alert not in self._ids:  # It was pruned while an edit of it was being sent.
            return
        if alert.rows or alert.edits_shown < alert.edits:
            self._store.save_office_alert(self._ids[alert], alert)
        else:
            self._store.save_office_alert(self._ids.pop(alert), None)


def _tallies(rows: Iterable[_Row]) -> list[_Tally]:
    on_line: dict[tuple[int, int], dict[str, None]] = {}
    for row in rows:
        on_line.setdefault((row.section, row.line), {})[row.ship] = None
    return [_Tally(*place, list(ships)) for place, ships in on_line.items() if len(ships) > 1]


def _mark(alert: OfficeAlert, row: _Row, office: Chat, confirmed_at: datetime) -> None:
    """Rewrites the line of a ship that has confirmed, in fewer words if the alert would otherwise not fit."""
    book, lines = phrasebook(office.language, office.interests.timezone), alert.sections[row.section][1]
    tally = next((one for one in alert.tallies if (one.section, one.line) == (row.section, row.line)), None)
    if tally is None:
        lines[row.line] = ship_row(book, row.ship, must_confirm=True, confirmed_at=confirmed_at)
        if not driver_of(office.address.platform).fits(alert.message):
            lines[row.line] = book.say("bullet", what=phrase("fleet.row_confirmed_briefly", ship=row.ship))
    elif row.ship in tally.waiting:
        tally.waiting.remove(row.ship)
        tally.confirmed.append(row.ship)
        lines[row.line] = tally_row(book, tally.waiting, tally.confirmed)
    alert.edits += 1
    row.edit = alert.edits
