"""The whole of one bulletin, for `show`."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from bot.messages.grouping import grouped
from bot.messages.message import Message, Section
from bot.messages.phrasebook import Phrasebook
from bot.messages.sections.coastal import whole_coastal, whole_summary
from bot.messages.sections.forecasts import forecast_section
from bot.messages.sections.probabilities import whole_probabilities
from bot.messages.sections.tsunami import whole_tsunami
from bot.messages.sections.warnings import ICONS, NEUTRAL
from bot.messages.wording.outlooks import observation_line, warning_lines
from bot.messages.wording.places import listed
from bot.messages.wording.systems import (
    analysis_lines,
    forecast_line,
    front_line,
    high_seas_lines,
    system_line,
    title_of,
)
from bot.sea.bulletin import Action, Bulletin, Issue, Product
from bot.sea.coastal import CoastalSummary, CoastalWarnings
from bot.sea.forecasts import RegionalForecast
from bot.sea.high_seas import HighSeas, Printout
from bot.sea.probabilities import StormProbabilities
from bot.sea.systems import Cyclone
from bot.sea.tsunami import Tsunami
from bot.sea.warnings import AreaWarnings, Statement
from bot.sea.words import phrase


def whole_bulletin(book: Phrasebook, bulletin: Bulletin) -> Message:
    issue = bulletin.issue
    marks = [book.say("show.drill")] if issue.drill else []
    if issue.action is not Action.ISSUE:
        marks.append(book.words(issue.action))
    sections = [Section(book.sentence(issue.product), tuple(marks))]
    if bulletin.content:
        sections += _SECTIONS[type(bulletin.content)](book, bulletin.content, issue)
    return Message(tuple(sections), (book.say("show.credit", time=issue.issued),))


def whole_printout(book: Phrasebook, printout: Printout) -> Message:
    sections = (Section(book.sentence(one.lead), tuple(map(book.sentence, one.details))) for one in printout.statements)
    return Message(tuple(sections), (book.say("show.printout_credit"),))


def _titled(book: Phrasebook, key: str, lines: Iterable[str], **values: object) -> list[Section]:
    said = tuple(lines)
    return [Section(book.line(key, **values), said)] if said else []


def _synopsis(book: Phrasebook, statements: Iterable[Statement]) -> list[Section]:
    lines = (
        book.say("bullet", what=book.sentence(said)) if place else book.sentence(said)
        for statement in statements
        for place, said in enumerate((statement.lead, *statement.details))
    )
    return _titled(book, "show.synopsis", lines)


def _area_warnings(book: Phrasebook, content: AreaWarnings, _: Issue) -> Iterator[Section]:
    gravest_first = sorted(content.warnings, key=lambda one: -one.hazard.kind.gravity)
    alike = grouped(((warning.hazard, warning.parts), warning) for warning in gravest_first)
    for first, *others in alike.values():
        where = phrase("place.all", places=listed(one.area for one in (first, *others)))
        kind = first.hazard.kind
        lines = filter(None, (book.say(f"explain.{kind}"), *warning_lines(book, first.parts, kind)))
        yield Section(f"{ICONS[kind]} {book.line('warning.standing', hazard=first.hazard, where=where)}", tuple(lines))
    if content.cleared:
        key = "show.volcano_cleared" if content.volcano else "show.cleared"
        yield Section(f"{NEUTRAL} {book.line(key, where=listed(content.cleared), name=content.volcano)}")
    yield from _titled(book, "show.remarks", map(book.sentence, content.remarks))
    yield from _synopsis(book, content.synopsis)


def _forecast(book: Phrasebook, content: RegionalForecast, _: Issue) -> Iterator[Section]:
    status = (
        book.line("labelled", label=one.area, what=one.hazards or phrase("show.no_warning")) for one in content.status
    )
    yield from _titled(book, "show.status", status)
    yield from (forecast_section(book, [one.area], one.periods) for one in content.forecasts)
    yield from _synopsis(book, content.synopsis)
    for time, lines in grouped((one.time, observation_line(book, one)) for one in content.observations).items():
        yield from _titled(book, "show.observations", lines, time=time)


def _high_seas(book: Phrasebook, content: HighSeas, issue: Issue) -> Iterator[Section]:
    partial = issue.product is Product.HIGH_SEAS_EXTRA
    if partial or not content.warnings:
        yield Section(book.line("show.only_the_gravest" if partial else "show.no_warning"))
    for warning in content.warnings:
        about: object = warning.sea or phrase("high_seas.waters")
        if warning.track:
            about = phrase("show.system_at", what=title_of(None, warning.track[0]), time=warning.track[0].time)
        title = book.line("warning.standing", hazard=warning.hazard, where=about)
        yield Section(f"{ICONS[warning.hazard.kind]} {title}", tuple(high_seas_lines(book, warning, whole=True)))
    summary = (*(system_line(book, fix) for fix in content.systems), *(front_line(book, one) for one in content.fronts))
    yield from _titled(book, "printout.summary", summary)
    yield from (forecast_section(book, [one.area], one.periods) for one in content.forecasts)
    yield from _titled(book, "show.remarks", map(book.sentence, content.remarks))


def _cyclone(book: Phrasebook, cyclone: Cyclone, _: Issue) -> Iterator[Section]:
    notes = map(book.sentence, filter(None, (cyclone.ending, *cyclone.remarks)))
    yield Section(f"🌀 {book.sentence(title_of(cyclone.name, cyclone.analysis))}", tuple(notes))
    for key, fix in zip(("show.analysis", "show.estimate"), cyclone.present, strict=False):
        yield from _titled(book, key, analysis_lines(book, fix), time=fix.time)
    yield from _titled(book, "show.forecast", (forecast_line(book, fix) for fix in cyclone.forecast))


_SECTIONS: dict[type, Callable[[Phrasebook, Any, Issue], Iterable[Section]]] = {
    AreaWarnings: _area_warnings,
    RegionalForecast: _forecast,
    HighSeas: _high_seas,
    Cyclone: _cyclone,
    StormProbabilities: whole_probabilities,
    Tsunami: whole_tsunami,
    CoastalWarnings: whole_coastal,
    CoastalSummary: whole_summary,
}
