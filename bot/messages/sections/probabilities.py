"""JMA's chance that a port will be in a cyclone's storm area: in an alert, in /typhoon and in `show`.

The chance says nothing of gales, waves or surge, so a low one is always given with a sentence that says so.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from bot.messages.grouping import grouped
from bot.messages.message import Section
from bot.messages.phrasebook import Phrasebook
from bot.messages.wording.places import briefly, in_full
from bot.messages.wording.systems import label_of
from bot.rules.changes import Change, Where
from bot.rules.cyclones.news import CycloneNews
from bot.rules.probabilities.chances import LEVELS, PortChances
from bot.rules.probabilities.rule import ProbabilityNews
from bot.sea.bulletin import Issue
from bot.sea.geography.gazetteer import PORTS, Port, town_groups_of
from bot.sea.probabilities import Chance, StormProbabilities
from bot.sea.words import Phrase, phrase

_MOST_LINES = 3  # In an alert. Any other ports whose chance is not low share one more line.
_MOST_TABLES = 6  # In /typhoon. Further ports get their chances by day, but not for every three hours.

_Row = tuple[Chance, Sequence[Where]]  # A chance, and the ports that have it.


def cyclone_alert_lines(book: Phrasebook, news: CycloneNews) -> list[str]:
    """Returns a line for each port that the cyclone concerns or that has any chance of its storm area.

    These figures come in another bulletin than the rest of the alert, so they carry their own issue time.
    """
    if news.chances is None:
        return []
    concerned = {one.place for one in news.sightings}
    rows = _rows((port, chance) for port, chance in news.chances.at if chance.percent or port.name in concerned)
    if not rows:
        return []
    *lines, last = _lines(book, rows, "chance.line")
    last = book.say("chance.issued", line=last, time=news.chances.issue.issued)
    return [*lines, book.say("chance.low", line=last) if _any_is_low(rows[:_MOST_LINES]) else last]


def probability_section(book: Phrasebook, news: ProbabilityNews, changes: Sequence[Change]) -> Section:
    """Writes the alert for the ports whose chance has reached a level for the first time."""
    risen = {change.subject.place for change in changes}
    rows = _rows((port, chance) for port, chance in news.chances.at if port.id in risen)
    highest, places = rows[0][0], [place for _, its in rows for place in its]
    is_one_figure = rows[-1][0].percent == highest.percent
    key = "chance.risen" if is_one_figure else "chance.risen_up_to"
    what = phrase(key, places=briefly(places), percent=_percent(highest))
    title = book.line("cyclone.title", name=_label(news.chances), what=what)
    lines = [book.sentence(_timing(highest))] if len(rows) == 1 else _lines(book, rows, "chance.row")
    return Section(f"🌀 {title}", (*lines, book.say("chance.meaning")), tuple(changes))


def full_section(book: Phrasebook, chances: PortChances) -> Section:
    """Writes all of JMA's figures for a chat's ports, for /typhoon."""
    rows, lines = _rows(chances.at), []
    for number, (chance, places) in enumerate(rows):
        lines.append(_line(book, chance, places, "chance.row"))
        if chance.percent:
            lines.append(_totals(book, chance))
        if number < _MOST_TABLES and not book.plain:
            lines += _table(book, chance)
    return _titled(book, _label(chances), lines, has_low=_any_is_low(rows))


def whole_probabilities(book: Phrasebook, content: StormProbabilities, issue: Issue) -> Iterator[Section]:
    """Writes a bulletin for `show`. It goes by ports, because JMA's areas have no English names or readings here."""
    each = ((port, content.chance_in(town_groups_of(port))) for port in PORTS.values())
    at = sorted(((port, one) for port, one in each if one and one.percent), key=lambda pair: -pair[1].percent)
    above_zero = sum(any(area.totals) for area in content.areas)
    lines = [book.say("chance.areas", base=content.base, above_zero=above_zero, count=len(content.areas))]
    for chance, places in _rows(at):
        lines += _line(book, chance, places, "chance.row"), _totals(book, chance)
    yield _titled(book, label_of(content.name, None, issue.series), lines, has_low=True)


def _titled(book: Phrasebook, name: Phrase, lines: Sequence[str], *, has_low: bool) -> Section:
    title = book.line("cyclone.title", name=name, what=phrase("chance.title"))
    notes = ("chance.meaning", "chance.not_calm") if has_low else ("chance.meaning",)
    return Section(f"🌀 {title}", (*lines, *map(book.say, notes)))


def _rows(at: Iterable[tuple[Port, Chance]]) -> list[_Row]:
    return list(grouped((chance, port.name) for port, chance in at).items())


def _any_is_low(rows: Sequence[_Row]) -> bool:
    return any(chance.percent < LEVELS[0] for chance, _ in rows)


def _label(chances: PortChances) -> Phrase:
    return label_of(chances.name, chances.analysis, chances.series)


def _lines(book: Phrasebook, rows: Sequence[_Row], key: str) -> list[str]:
    lines = [_line(book, chance, places, key) for chance, places in rows[:_MOST_LINES]]
    others = tuple(
        phrase("chance.other", places=in_full(places), percent=_percent(chance))
        for chance, places in rows[_MOST_LINES:]
        if chance.percent >= LEVELS[0]
    )
    return [*lines, book.say("chance.others", others=others)] if others else lines


def _line(book: Phrasebook, chance: Chance, places: Sequence[Where], key: str) -> str:
    return book.say(key, places=in_full(places), percent=_percent(chance), timing=_timing(chance))


def _percent(chance: Chance) -> object:
    figure = f"{chance.percent}%"
    return phrase("bound.or_more", value=figure) if chance.is_partial else figure


def _timing(chance: Chance) -> Phrase:
    if chance.peak is None:
        return phrase("chance.until", until=chance.until)
    hours, _ = chance.peak
    return phrase("chance.peak", until=chance.until, start=hours.start, end=hours.end)


def _totals(book: Phrasebook, chance: Chance) -> str:
    """Writes the chance by the end of each day. It stops once the five-day figure is reached, as totals never fall."""
    last = next(number for number, (_, percent) in enumerate(chance.totals) if percent == chance.percent)
    each = tuple(phrase("chance.total", time=time, percent=percent) for time, percent in chance.totals[: last + 1])
    return book.say("chance.totals", each=each)


def _table(book: Phrasebook, chance: Chance) -> Iterator[str]:
    """Yields a line for each of the reader's days, with its periods that are above 0%."""
    periods = ((book.local(span.start), book.local(span.end), percent) for span, percent in chance.periods if percent)
    for day, its in groupby(periods, key=lambda period: period[0].date()):
        each = tuple(
            phrase("chance.period", start=f"{start:%H:%M}", end=f"{end:%H:%M}", percent=percent)
            for start, end, percent in its
        )
        yield book.say("chance.day", day=day, each=each)
