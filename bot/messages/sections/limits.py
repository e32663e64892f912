"""Compares JMA's forecast with a chat's own limits, in an alert or in a briefing. It gives figures, and no advice."""

from collections.abc import Sequence

from bot.messages.message import Section
from bot.messages.phrasebook import Phrasebook
from bot.messages.sections.warnings import NEUTRAL
from bot.messages.wording.outlooks import figure, forecast_lines
from bot.messages.wording.places import briefly, in_full, left_out_of_title, own_names, place_of
from bot.rules.changes import Change, LimitNews, Verb, Where
from bot.sea.outlook import Element
from bot.sea.words import Phrase, phrase
from bot.subscriptions.subscription import Limit
from bot.views.limits import LimitCheck, PeriodCheck

_MOST_ROWS = 9


def limit_title(book: Phrasebook, limit: Limit, change: Change, places: Sequence[Where]) -> str:
    is_a_floor = limit.element is Element.VISIBILITY and change.verb is not Verb.UNWATCHED
    key = f"limit.floor.{change.verb}" if is_a_floor else f"limit.{change.verb}"
    said = book.line(key, element=limit.element, limit=limit, where=briefly(places))
    return f"{NEUTRAL if change.eases else '📈'} {said}"


def limit_section(book: Phrasebook, news: LimitNews, changes: Sequence[Change]) -> Section:
    places = [place_of(change) for change in changes]
    lines = (
        *map(book.sentence, left_out_of_title(places)),
        *forecast_lines(book.in_unit(news.limit.unit), news.periods),
    )
    return Section(limit_title(book, news.limit, changes[0], places), lines, tuple(changes))


def limits_section(book: Phrasebook, checks: Sequence[LimitCheck], most: int | None = _MOST_ROWS) -> Section:
    """Writes a briefing's row for each limit, with those passed first. Places with the same figures share a row."""
    rows: dict[str, list[Where]] = {}
    for check in sorted(checks, key=lambda one: not _is_passed(one)):
        periods = book.in_unit(check.limit.unit).words(tuple(map(_period, check.periods)), "steps")
        words = book.line("limit_check.row", element=check.limit.element, limit=check.limit, periods=periods)
        rows.setdefault(words, []).append(check.place)
    several = len({check.place for check in checks}) > 1
    lines = [
        book.say("bullet", what=phrase("labelled", label=in_full(own_names(places)), what=words) if several else words)
        for words, places in rows.items()
    ]
    if most and len(lines) > most:
        lines[most:] = [book.say("limit_check.more", more=len(lines) - most)]
    return Section(f"📈 {book.say('limit_check.title')}", tuple(lines))


def _is_passed(check: LimitCheck) -> bool:
    return any(period.is_passed for period in check.periods)


def _period(period: PeriodCheck) -> Phrase:
    if period.worst is None or period.is_passed is None:
        return phrase("limit_check.unknown", end=period.end)
    key = "limit_check.passed" if period.is_passed else "limit_check.within"
    return phrase(key, end=period.end, value=figure(period.worst))
