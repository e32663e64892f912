"""The words of a decision's record. They repeat what a person wrote and what JMA said, and suggest nothing."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta

from bot.messages import answers
from bot.messages.compose import Composer, Dated
from bot.messages.message import Message, Section
from bot.messages.phrasebook import Phrasebook
from bot.messages.sections.limits import limits_section
from bot.messages.sections.warnings import summary
from bot.views.decision import Decision, WeatherView

_LATE = timedelta(minutes=2)


def read_back(book: Phrasebook, decision: Decision, told: str) -> Message:
    """Shows the whole record to its writer. `told` names who else will hear of it, if anyone."""
    passed_on = (book.say("decision.passed_on", name=told),) if told else ()
    own = _words(book, decision, *passed_on, book.say("decision.never_changed"))
    weather = weather_message(book, decision)
    return replace(weather, sections=(own, *weather.sections))


def notice(book: Phrasebook, decision: Decision) -> Section:
    """Tells the office of a ship's decision, or the ship of its office's.

    It may arrive late, after a newer alert. So it names what was in force, and never says that nothing was.
    """
    in_force = summary(decision.weather.waters.warnings)
    lines = (book.say("decision.in_force", warnings=in_force),) if in_force else ()
    return _words(book, decision, *lines)


def weather_message(book: Phrasebook, decision: Decision) -> Message:
    """Writes the weather as it stood, with nothing abridged. Its text is what the record keeps."""
    composer, view = Composer(book, decision.operator, unabridged=True), decision.weather
    opening = Section(book.say("decision.weather", time=decision.time), tuple(_circumstances(book, decision)))
    found = _weather(composer, view) if view.has_waters else [(Section("", (book.say("decision.no_waters"),)), None)]
    return composer.message([(opening, None), *found])


def _words(book: Phrasebook, decision: Decision, *more: str) -> Section:
    lines = (
        book.say("decision.words", words=decision.words),
        book.say("decision.by", who=decision.by or "?", chat=decision.written_in, time=decision.time),
    )
    return Section(book.say("decision.title", ship=decision.ship), (*lines, *more))


def _circumstances(book: Phrasebook, decision: Decision) -> Iterator[str]:
    view = decision.weather
    if decision.is_by_its_office:
        yield book.say("decision.by_its_office", office=decision.written_in)
    if decision.sent_at and decision.time - decision.sent_at > _LATE:
        yield book.say("decision.received_late", time=decision.sent_at)
    for position, reported_at in view.positions:
        key = "decision.position_reported" if reported_at else "decision.position"
        yield book.say(key, at=position, time=reported_at)
    yield book.say("decision.checked" if view.checked_at else "decision.never_checked", time=view.checked_at)


def _weather(composer: Composer, view: WeatherView) -> list[Dated]:
    book, waters = composer.book, view.waters
    found = answers.overview(composer, replace(waters, cyclones=()), "decision.waters")
    # The overview has already said what is unknown.
    found += answers.cyclones(composer, replace(view.cyclones, notice=None, unknown_positions=()))
    if waters.limits:
        found.append((limits_section(book, waters.limits, most=None), max(one.issued for one in waters.limits)))
    else:
        why_not = book.say("decision.limits_unknown" if view.has_limits else "decision.no_limits")
        found.append((Section("", (why_not,)), None))
    return found + answers.forecasts_of(composer, waters)
