"""The lines that name ships in an office's message: one for each ship, or one for many."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from bot.messages.grouping import grouped, news_in
from bot.messages.phrasebook import Phrasebook
from bot.messages.wording.places import briefly, in_full
from bot.rules.changes import Change, Where
from bot.rules.fleet.news import FleetNews
from bot.sea.words import Phrase, phrase


class ShipLine(str):
    """A line that names ships. It keeps what it is about, so that it can be edited as they confirm."""

    rows: tuple[FleetNews, ...] = ()

    @classmethod
    def of(cls, words: str, rows: Iterable[FleetNews]) -> "ShipLine":
        line = cls(words)
        line.rows = tuple(rows)
        return line


def ships_briefly(names: Iterable[Where]) -> Phrase:
    """Like `briefly`, but for ships, since Japanese counts ships and places with different words."""
    brief = briefly(names)
    return replace(brief, key="fleet.and_more") if brief.key == "place.and_more" else brief


def ship_row(book: Phrasebook, ship: str, *, must_confirm: bool, confirmed_at: datetime | None) -> str:
    if not must_confirm:
        return book.say("bullet", what=ship)
    key = "fleet.row_confirmed" if confirmed_at else "fleet.row_unconfirmed"
    return book.say("bullet", what=phrase(key, ship=ship, time=confirmed_at))


def tally_row(book: Phrasebook, waiting: Sequence[str], confirmed: Sequence[str] = ()) -> str:
    """One line for many ships that were asked to confirm. Each edit moves a name from the first list to the second."""
    lists = (("desk.waiting", waiting), ("desk.confirmed", confirmed))
    parts = tuple(phrase(key, count=len(names), ships=in_full(names)) for key, names in lists if names)
    return book.say("bullet", what=book.words(parts, "columns"))


def by_ship(changes: Iterable[Change]) -> dict[str, list[Change]]:
    return grouped((change.news.ship, change) for change in changes if isinstance(change.news, FleetNews))


def ship_lines(book: Phrasebook, changes: Iterable[Change], *, one_each: bool) -> Iterator[ShipLine]:
    """Names the ships of these rows, each once even if it is under the warning in several areas.

    With `one_each`, as under a new warning, each ship has a line. Otherwise those that have yet to confirm share one
    line and the others share another, so that a large fleet's whole list is not repeated in every message.
    """
    ships = grouped((news.ship, news) for news in news_in(changes, FleetNews))
    if one_each:
        for ship, rows in ships.items():
            to_confirm = [row.confirmed_at for row in rows if row.must_confirm]
            confirmed_at = None if None in to_confirm else next(iter(to_confirm), None)
            yield ShipLine.of(ship_row(book, ship, must_confirm=bool(to_confirm), confirmed_at=confirmed_at), rows)
        return
    waiting = [ship for ship, rows in ships.items() if any(row.is_waiting for row in rows)]
    others = [ship for ship in ships if ship not in waiting]
    if waiting:
        words = tally_row(book, waiting)
        if len(waiting) == 1:
            words = ship_row(book, waiting[0], must_confirm=True, confirmed_at=None)
        yield ShipLine.of(words, (row for ship in waiting for row in ships[ship]))
    if others:
        rows = [row for ship in others for row in ships[ship]]
        confirmed = all(row.must_confirm for row in rows)  # Then they need nothing of the office, and are only counted.
        what = phrase("desk.confirmed_count", count=len(others)) if confirmed else in_full(others)
        yield ShipLine.of(book.say("bullet", what=what), rows)
