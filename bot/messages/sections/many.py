"""Sections for many places: each warning once, and under it a short row for each place."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime

from bot.messages.grouping import grouped
from bot.messages.message import Section
from bot.messages.phrasebook import Phrasebook
from bot.messages.sections.limits import limit_title
from bot.messages.sections.warnings import has_ended, needs_high_seas_label, title_key, warning_title, why_unwatched
from bot.messages.wording.outlooks import figure
from bot.messages.wording.places import in_full, listed, own_names, place_of
from bot.messages.wording.worst import worst_forecast, worst_warned
from bot.rules.changes import Change, LimitNews, Reason, WarningNews, Where
from bot.sea.bulletin import Issued
from bot.sea.forecasts import AreaForecast, Period
from bot.sea.geography.areas import AREAS, SeaArea, region_of
from bot.sea.outlook import Element, Step
from bot.sea.words import Phrase, phrase, unknown_words

_FORECAST_ELEMENTS = (Element.WIND, Element.WAVES, Element.VISIBILITY, Element.ICING)
_MOST_FORECAST_AREAS = 12  # with more, a region has one row
_NOTED = ("issued", "raised", "lowered", "revised", "corrected")


def heading_of(change: Change) -> Hashable:
    """Returns a key shared by the changes that go under one heading, or None for news that is not told in rows."""
    if change.is_left_by_a_voyage:
        return None
    match change.news:
        case WarningNews(hazard, replaced_by=successor):
            return hazard, change.ahead, change.entered, (title_key(change), successor) if has_ended(change) else None
        case LimitNews(limit):
            return limit, change.verb, change.ahead, change.entered
    return None


def gathered_section(book: Phrasebook, changes: Sequence[Change], *, as_news: bool) -> tuple[Section, datetime | None]:
    """Writes one heading with a row for each place, and returns that section with its latest issue time."""
    shown = changes if as_news else [replace(change, reason=Reason.STANDING) for change in changes]
    first, news = shown[0], shown[0].news
    places = own_names(map(place_of, shown))
    lines = []
    if isinstance(news, WarningNews):
        # Where the places differ in what happened to the warning, the rows say it.
        mixed = len({(title_key(one), getattr(one.news, "was", None)) for one in shown}) > 1 and not has_ended(first)
        noted = mixed or (title_key(first) == "revised" and len({one.reason for one in shown}) > 1)
        in_title = [replace(first, reason=Reason.STANDING)] if mixed else shown
        title = warning_title(book, news, in_title, news.hazard, places)
        lines.append(why_unwatched(book, first) if has_ended(first) else book.say(f"explain.{news.hazard.kind}"))
        rows = [(change.place, _warning_row(book, change, noted=noted)) for change in shown]
    else:
        assert isinstance(news, LimitNews)
        title = limit_title(book, news.limit, first, places)
        book, elements = book.in_unit(news.limit.unit), (news.limit.element,)
        rows = [
            (one.place, forecast_row(book, one.news.periods, elements))
            for one in shown
            if isinstance(one.news, LimitNews)
        ]
    lines += _rows(book, rows, in_title=title)
    times = [change.issue.issued for change in changes if change.issue]
    section = Section(title, tuple(filter(None, lines)), tuple(changes), first_issued=min(times, default=None))
    return section, max(times, default=None)


def forecasts_section(
    book: Phrasebook, forecasts: Sequence[Issued[AreaForecast]], areas: Sequence[SeaArea]
) -> tuple[Section, datetime]:
    """Writes one section with a row for each forecast. `areas` holds the chat's name for each forecast's area."""
    whole = listed(areas) if len(areas) > _MOST_FORECAST_AREAS else ()
    periods: dict[Where, list[Period]] = {}
    for area, said in zip(areas, forecasts, strict=True):
        region = AREAS.get(region_of(area.code), area)
        periods.setdefault(region if region in whole else area, []).extend(said.what.periods)
    rows = [(place, forecast_row(book, its)) for place, its in periods.items()]
    times = [said.issue.issued for said in forecasts]
    # The title gives the earliest end, so that no area's figures seem to hold for longer than they do.
    end = min((said.what.periods[-1].end for said in forecasts if said.what.periods), default=max(times))
    lines = (*_rows(book, rows), book.say("many.forecast_detail"))
    return Section(book.say("many.forecast", end=end), lines, first_issued=min(times)), max(times)


def _rows(book: Phrasebook, rows: Iterable[tuple[Where, str]], in_title: str = "") -> Iterator[str]:
    """Yields a row for each group of places with the same words. Places with no words may be left to the title."""
    alike = grouped((words, place) for place, words in rows)
    for words, places in alike.items():
        names = book.words(in_full(places))
        if words:
            yield book.say("many.row", places=names, what=words)
        elif len(alike) > 1 or names not in in_title:
            yield book.say("bullet", what=names)


def _warning_row(book: Phrasebook, change: Change, *, noted: bool) -> str:
    """Writes a place's worst figures. With `noted`, it adds what happened there, such as "raised"."""
    news = change.news
    assert isinstance(news, WarningNews)
    if has_ended(change):
        return ""
    element, worst = worst_warned(news)
    remarks = (*news.remarks, *(one for part in news.parts for one in part.outlook.remarks))
    remarks += tuple(one for source in news.sources for one in source.remarks)
    remarks += tuple(word for part in news.parts for one in part.outlook.steps for word in one.words)
    # A remark is kept if we cannot read it, or if the warning has no figures to show instead.
    kept = dict.fromkeys(one for one in remarks if not any(worst.values()) or any(unknown_words(one)))
    figures = {where: book.words([_worst(element, step) for step in steps], "steps") for where, steps in worst.items()}
    said = book.words((_by_sub_area(book, figures), *kept))
    key, notes = title_key(change), []
    if noted and key in _NOTED:
        notes.append(phrase(f"many.{key}", was_kind=(news.was or news.hazard).kind, revision=change.reason))
    if needs_high_seas_label(change):
        notes.append(phrase("many.high_seas"))
    if said and notes:
        return book.say("many.noted", what=said, note=notes)
    return said or book.words(notes)


def _worst(element: Element, step: Step) -> object:
    what = figure(step) if step.measure else step.icing
    if step.measure and element is Element.WIND and step.directions:
        what = phrase("many.wind", sides=step.directions, value=what)
    elif step.measure and element is not Element.WIND:
        what = phrase("step.reading", element=element, value=what)
    when = step.when
    if when and when.key == "when.within":
        when = phrase("when.by", time=dict(when.values)["time"])
    return phrase("many.peak", when=when, what=what) if when else what


def forecast_row(book: Phrasebook, periods: Sequence[Period], elements: Iterable[Element] = _FORECAST_ELEMENTS) -> str:
    """Returns the worst figure of each element in these periods."""
    figures: dict[Phrase | None, list[object]] = {}
    for element in elements:
        for sub_area, step in worst_forecast(element, periods).items():
            said = phrase("step.reading", element=element, value=figure(step)) if step.measure else step.icing
            figures.setdefault(sub_area, []).append(said)
    return _by_sub_area(book, {sub_area: book.words(said) for sub_area, said in figures.items()})


def _by_sub_area(book: Phrasebook, figures: Mapping[Phrase | None, str]) -> str:
    """Joins the whole area's figures and each sub-area's, naming the sub-area so that the two are not confused."""
    parts = (
        phrase("many.in_sub_area", what=said, where=sub_area) if said else sub_area
        for sub_area, said in figures.items()
        if sub_area
    )
    return book.words([figures.get(None, ""), *parts], "columns")
