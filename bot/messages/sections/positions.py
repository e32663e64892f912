"""The words for a position that is not known."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta

from bot.messages.grouping import grouped, news_in
from bot.messages.message import Section
from bot.messages.phrasebook import Phrasebook
from bot.messages.sections.warnings import CAUTION
from bot.messages.wording.places import briefly, in_full
from bot.rules.changes import Change, PositionFault, PositionRequest, UnknownPosition
from bot.sea.words import Phrase, phrase

_MOST_IN_A_LINE = 5


def ago(age: timedelta) -> Phrase:
    minutes = max(0, age // timedelta(minutes=1))
    if minutes < 120:
        return phrase("ship_position.minutes_ago", minutes=minutes)
    return phrase("ship_position.hours_ago", hours=minutes // 60)


def unknown_position_lines(book: Phrasebook, unknown: Iterable[UnknownPosition]) -> Iterator[str]:
    """Yields a line for each kind of position fault, which names every ship that has that fault."""
    for fault, labels in grouped((one.fault, one.label) for one in unknown).items():
        yield book.say(f"unknown_position.{fault}", where=in_full(labels))


def unknown_ships_line(book: Phrasebook, unknown: Sequence[UnknownPosition]) -> str:
    """Names the ships whose position is unknown, since they may be under a warning without being listed under it."""
    ships: list[object] = [
        phrase("ship_position.with_age", ship=one.label, ago=ago(one.age))
        if one.age and one.fault is PositionFault.OLD
        else one.label
        for one in unknown[:_MOST_IN_A_LINE]
    ]
    key = "fleet.and_more" if len(unknown) > len(ships) else "place.all"
    listed = phrase(key, places=tuple(ships), more=len(unknown) - len(ships))
    return f"{CAUTION} {book.say('ship_position.unknown', ships=listed)}"


def request_section(book: Phrasebook, first: PositionRequest, changes: Sequence[Change]) -> Section:
    """Asks a crew for its position. A chat that ships share cannot send one, so it is only told which are unknown."""
    unknown = [news.unknown for news in news_in(changes, PositionRequest)]
    if first.unknown.fault is PositionFault.OUTSIDE:
        title = book.say("position_request.outside", where=briefly(one.label for one in unknown))
        return Section(f"{CAUTION} {book.sentence(title)}", (book.say("position_request.outside_why"),), tuple(changes))
    if first.unknown.label:
        return Section(unknown_ships_line(book, unknown), tuple(unknown_position_lines(book, unknown)), tuple(changes))
    lines = [book.say("position_request.no_ais")] if first.by_ais else []
    if first.reported_at:
        lines.append(book.say("position_request.still_for", time=first.reported_at))
    else:
        lines.append(book.say("position_request.no_alerts" if first.watches_nothing else "position_request.as_set"))
    lines.append(book.say("position_request.how", slash=book.slash))
    return Section(f"📍 {book.say('position_request.title')}", tuple(lines), tuple(changes))
