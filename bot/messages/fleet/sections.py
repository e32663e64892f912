"""The sections that ask a crew to confirm, and that tell an office how its crews and their positions stand."""

from collections.abc import Iterable, Iterator, Sequence

from bot.messages.fleet.lines import ships_briefly
from bot.messages.grouping import grouped, news_in
from bot.messages.message import Button, Section
from bot.messages.phrasebook import Phrasebook
from bot.messages.sections.warnings import CAUTION, NEUTRAL
from bot.messages.wording.places import in_full
from bot.rules.changes import Change, PositionFault, Verb
from bot.rules.fleet.news import (
    ConfirmationMemo,
    ConfirmationNews,
    CrewNews,
    CrewState,
    OfficeNews,
)
from bot.rules.fleet.positions import PositionNews
from bot.sea.words import Phrase, phrase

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
