"""Tells an office how an alert was sent to a ship: by its own chat, and then by its fallback."""

from collections.abc import Sequence

from bot.messages.fleet.lines import ships_briefly
from bot.messages.fleet.sections import shared_rows
from bot.messages.grouping import news_in
from bot.messages.message import Section
from bot.messages.phrasebook import Phrasebook
from bot.rules.changes import Change
from bot.rules.fleet.news import Way, WayState
from bot.rules.fleet.ways import WaysNews
from bot.sea.words import Phrase, phrase


def way_called(way: Way) -> Phrase | str:
    """Returns the platform's title. E-mail has none, since its name differs from one language to another."""
    return way.title or phrase("fallback.by_mail")


def ways_tried(ways: Sequence[Way]) -> Phrase | None:
    """Returns a phrase such as "Telegram not delivered → e-mail sent (12:10)"."""
    if not ways:
        return None
    first, second = (phrase("fallback.way", way=way_called(one), state=one.state) for one in ways)
    # The time of sending is left out after "confirmed", where it would read as the time of the confirmation.
    at = ways[-1].at if ways[-1].state is WayState.SENT else None
    return phrase("fallback.ways_at" if at else "fallback.ways", first=first, second=second, time=at)


def ways_section(book: Phrasebook, first: WaysNews, changes: Sequence[Change]) -> Section:
    each = news_in(changes, WaysNews)
    icon, key = ("📵", "fallback.failed") if first.has_failed else ("📨", "fallback.used")
    title = book.line(key, ships=ships_briefly(news.ship for news in each))
    rows = shared_rows(book, [(news.ship, book.words(ways_tried(news.ways))) for news in each])
    return Section(f"{icon} {title}", tuple(rows), tuple(changes))
