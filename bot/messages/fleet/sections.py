"""The sections between a ship and its office."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from bot.messages.fleet.lines import by_ship, ship_lines, ships_briefly
from bot.messages.grouping import grouped, news_in
from bot.messages.message import Button, Message, Section
from bot.messages.phrasebook import Phrasebook
from bot.messages.sections.warnings import CAUTION, NEUTRAL, has_ended
from bot.messages.wording.places import MOST_IN_A_TITLE, in_full
from bot.rules.changes import Change, PositionFault, Verb
from bot.rules.fleet.cyclones import FleetCycloneNews
from bot.rules.fleet.news import (
    ConfirmationMemo,
    ConfirmationNews,
    CrewNews,
    CrewState,
    FleetNews,
    OfficeNews,
    RowState,
)
from bot.rules.fleet.positions import PositionNews
from bot.rules.fleet.ships import FEW_SHIPS, SHIPS_IN_A_SECTION
from bot.rules.told import Topic
from bot.sea.words import Phrase, phrase

_OVER = (RowState.LEFT, RowState.PASSED, RowState.ENDED)
_CREW_ICONS = {
    CrewState.SILENT: "⏰",
    CrewState.CONFIRMED: "☑️",
    CrewState.UNREACHABLE: "📵",
    CrewState.REACHED: NEUTRAL,
    CrewState.GONE: "⚠️",
}


def office_section(book: Phrasebook, news: OfficeNews, changes: Sequence[Change]) -> Section:
    title, lines = "crew.office", ["crew.office_sees"]
    if changes[0].verb is Verb.LIFTED:
        title, lines = "crew.office_gone", ["crew.office_sees_nothing"]
    if news.watches_nothing:
        lines.insert(0, "crew.no_more_alerts")
    return Section(f"🏢 {book.line(title, office=news.offices)}", tuple(map(book.say, lines)), tuple(changes))


def confirmation_section(book: Phrasebook, news: ConfirmationNews, changes: Sequence[Change]) -> Section:
    how = book.say("crew.how_to_confirm", office=news.office, slash=book.slash)
    if not news.memo.reminders and not news.alone:
        return Section("", (how,), tuple(changes))
    key = "crew.reminder" if news.memo.reminders else "crew.to_confirm"
    title = book.line(key, what=_grave(news.memo), count=news.memo.reminders)
    return Section(f"⏰ {title}", (book.say("crew.issued", time=news.memo.issued), how), tuple(changes))


def confirm_buttons(book: Phrasebook, changes: Iterable[Change]) -> tuple[tuple[Button, ...], ...]:
    asked = news_in(changes, ConfirmationNews)
    return tuple((Button(book.say("crew.button"), f"ok {news.memo.token}"),) for news in asked)


def _grave(memo: ConfirmationMemo) -> Phrase:
    return phrase(f"grave.{memo.what}")


def crew_section(book: Phrasebook, first: CrewNews, changes: Sequence[Change]) -> Section:
    each = news_in(changes, CrewNews)
    title = book.line(f"fleet.{first.state}", ships=ships_briefly(news.ship for news in each))
    lines = tuple(shared_rows(book, [(news.ship, _crew_row(book, news)) for news in each]))
    if first.state is CrewState.GONE:
        lines = (book.say("fleet.why_gone"), *lines)
    return Section(f"{_CREW_ICONS[first.state]} {title}", lines, tuple(changes))


def _crew_row(book: Phrasebook, news: CrewNews) -> str:
    asked = news.asked
    if asked and asked.confirmed_at:
        who = asked.confirmed_by or "?"
        return book.say("fleet.confirmed_by", what=_grave(asked), who=who, time=asked.confirmed_at)
    if asked:
        return book.say("fleet.sent_at", what=_grave(asked), time=asked.graver_since or asked.waiting_since)
    return book.words(news.cause)


def shared_rows(book: Phrasebook, rows: Sequence[tuple[str, str]]) -> Iterator[str]:
    """Writes a line for each ship and what is said of it. Ships with the same words share a line."""
    for words, ships in grouped((words, ship) for ship, words in rows).items():
        names = in_full(ships)
        yield book.say("bullet", what=phrase("labelled", label=names, what=words) if words else names)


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


def position_section(book: Phrasebook, first: PositionNews, changes: Sequence[Change]) -> Section:
    each = news_in(changes, PositionNews)
    ships = ships_briefly(news.ship for news in each)
    rows = tuple(book.say("bullet", what=_position_row(book, news)) for news in each)
    if first.fault is None:
        return Section(f"{NEUTRAL} {book.say('ship_position.known', ships=ships)}", rows, tuple(changes))
    title = f"{CAUTION} {book.say('ship_position.unknown', ships=ships)}"
    return Section(title, (*rows, book.say("ship_position.not_clear")), tuple(changes))


def _position_row(book: Phrasebook, news: PositionNews) -> object:
    at = news.position and phrase("ship_position.last" if news.fault else "ship_position.at", at=news.position)
    is_old = news.fault is PositionFault.OLD
    when = phrase("ship_position.last_time", time=news.reported_at) if is_old else None
    facts = book.words(tuple(filter(None, (when or news.fault, at))), "columns")
    return phrase("labelled", label=news.ship, what=facts) if facts else news.ship
