"""Lists an office's ships under the warnings that they have come under or left."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from bot.messages.fleet.lines import by_ship, ship_lines, ships_briefly
from bot.messages.grouping import grouped
from bot.messages.message import Message, Section
from bot.messages.phrasebook import Phrasebook
from bot.messages.sections.warnings import NEUTRAL, has_ended
from bot.messages.wording.places import MOST_IN_A_TITLE
from bot.rules.changes import Change, Verb
from bot.rules.fleet.cyclones import FleetCycloneNews
from bot.rules.fleet.news import (
    FleetNews,
    RowState,
)
from bot.rules.fleet.ships import FEW_SHIPS, SHIPS_IN_A_SECTION
from bot.rules.told import Topic
from bot.sea.words import phrase

_OVER = (RowState.LEFT, RowState.PASSED, RowState.ENDED)


def fleet_section(book: Phrasebook, news: FleetNews, changes: Sequence[Change]) -> Section:
    """Lists ships that have come under a warning or left it, when the message has no section for that warning."""
    what = phrase("footer.warning_in", hazard=news.called, where=news.where) if news.where else news.called
    is_over = news.state in _OVER
    one_each = news.state is RowState.UNDER or len(by_ship(changes)) <= FEW_SHIPS
    lines = tuple(ship_lines(book, changes, one_each=one_each))
    if len(lines) <= MOST_IN_A_TITLE and news.state is not RowState.UNDER and not news.must_confirm:
        lines = ()  # They would only repeat the title.
    key = f"row_on_route.{news.state}" if news.ahead else f"row_state.{news.state}"
    title = book.line(key, ships=ships_briefly(by_ship(changes)), what=what)
    return Section(f"{NEUTRAL if is_over else '🚢'} {title}", lines, tuple(changes))


def rows_under_warnings(changes: Sequence[Change]) -> tuple[list[Change], list[Change]]:
    """Splits the changes into those that need a section, and the ships' rows that go under one of those sections.

    A ship that has left a warning is listed only under that warning's ending. Any other heading would say that the ship
    is still under the warning.
    """
    subjects = {change.subject for change in changes}
    ended = {change.subject for change in changes if has_ended(change)}
    sections: list[Change] = []
    rows: list[Change] = []
    for change in changes:
        news = change.news
        goes_under = isinstance(news, FleetNews) and news.about in (ended if news.state in _OVER else subjects)
        (rows if goes_under else sections).append(change)
    return sections, rows


def with_rows(book: Phrasebook, message: Message, rows: Iterable[Change]) -> Message:
    """Lists each ship under its warning. A long list goes on in further sections, each under the same heading."""
    section_of = {change.subject: place for place, one in enumerate(message.sections) for change in one.changes}
    under = grouped((section_of.get(row.news.about), row) for row in rows if isinstance(row.news, FleetNews))
    sections: list[Section] = []
    for place, section in enumerate(message.sections):
        sections += _listing(book, section, under[place]) if place in under else [section]
    return replace(message, sections=tuple(sections))


def _listing(book: Phrasebook, section: Section, rows: Sequence[Change]) -> Iterator[Section]:
    """Adds ships to a warning's section and counts them in its title. Those that only have it ahead go last."""
    ships = list(by_ship(rows).values())
    key = "fleet.one_ship" if len(ships) == 1 else "fleet.ships"
    title = book.say(key, title=section.title, count=len(ships))
    # A heading that does not itself say that the warning is only on a route must not count those ships as under it.
    ahead = [] if section.changes[0].ahead else [its for its in ships if _has_it_ahead(its)]
    if ahead:
        ships.sort(key=_has_it_ahead)
        title = book.say("row_on_route.count", title=section.title, under=len(ships) - len(ahead), ahead=len(ahead))
    count_line: tuple[str, ...] = ()
    one_each = len(ships) <= FEW_SHIPS or any(one.verb in (Verb.ISSUED, Verb.RAISED) for one in section.changes)
    if isinstance(section.changes[0].news, FleetCycloneNews):
        title, one_each = section.title, False
    elif section.changes[0].subject.topic is Topic.CYCLONE:
        # Its title is true of only some of these ships, such as the one in the storm area, so the count goes apart.
        title, count_line = section.title, (book.say("fleet.asked_to_confirm", count=len(ships)),)
    for start in range(0, len(ships), SHIPS_IN_A_SECTION):
        some = ships[start : start + SHIPS_IN_A_SECTION]
        batch = tuple(row for its in some for row in its)
        under = (row for its in some if not (ahead and _has_it_ahead(its)) for row in its)
        lines = (*count_line, *ship_lines(book, under, one_each=one_each))
        if on_route := [row for its in some if ahead and _has_it_ahead(its) for row in its]:
            lines += (book.say("row_on_route.heading"), *ship_lines(book, on_route, one_each=one_each))
        if start == 0:
            yield replace(section, title=title, lines=(*section.lines, *lines), changes=(*section.changes, *batch))
        else:
            yield Section(book.say("fleet.continued", title=title), lines, batch, lead=section.lead)


def _has_it_ahead(rows: Iterable[Change]) -> bool:
    return all(isinstance(row.news, FleetNews) and row.news.ahead and not row.eases for row in rows)
