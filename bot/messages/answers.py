"""Puts a view into words, for a chat that has asked or whose briefing is due."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from bot.messages.compose import Composer, Dated
from bot.messages.grouping import grouped
from bot.messages.message import Section
from bot.messages.phrasebook import Phrasebook
from bot.messages.sections import many
from bot.messages.sections.cyclones import distant_section
from bot.messages.sections.forecasts import forecast_section, no_forecast_lines
from bot.messages.sections.limits import limits_section
from bot.messages.sections.notices import unknown_line, unknown_section
from bot.messages.sections.positions import unknown_position_lines
from bot.messages.sections.probabilities import full_section
from bot.messages.sections.warnings import summary
from bot.messages.wording.places import MOST_IN_A_TITLE, briefly, in_full, left_out_of_title, own_names
from bot.messages.wording.systems import label_of
from bot.rules.changes import RouteGap, UnknownCause, Where
from bot.rules.cyclones.news import CycloneNews
from bot.rules.scope import ROUTE, Place
from bot.sea.bulletin import Issued, Product
from bot.sea.forecasts import AreaForecast
from bot.sea.geography.areas import KnownArea, SeaArea
from bot.views.cyclones import CycloneView
from bot.views.place import PlaceView, said_as
from bot.views.verdict import Verdict


def briefing(composer: Composer, view: PlaceView) -> list[Dated]:
    standing = overview(composer, view, "overview.briefing", detailed=False)
    if view.limits:
        standing.append((limits_section(composer.book, view.limits), max(one.issued for one in view.limits)))
    return standing + forecasts_of(composer, view)


def overview(composer: Composer, view: PlaceView, title: str = "overview.now", *, detailed: bool = True) -> list[Dated]:
    """Returns the answer to /now: the heading, and then a section for each thing that is in force."""
    details = composer.sections(view.standing, as_news=False, detailed=detailed)
    if clear := _without_warnings(view):
        details += _untitled(composer.book.say("many.none", places=in_full(clear)))
    details += composer.sections(view.nearby, as_news=False)
    # These only list what stands, so sending them must not be recorded as having told the chat any change.
    details = [(replace(section, changes=()), issued) for section, issued in details]
    if view.voyages:
        from bot.messages.legs import leg_sections

        details[:0] = leg_sections(composer.book, view)
    return heading(composer.book, view, title, rows_follow=composer.is_crowded(view.standing)) + details


def heading(book: Phrasebook, view: PlaceView, title: str, *, rows_follow: bool = False) -> list[Dated]:
    """Says in a few lines what is in force and what is unknown.

    With `rows_follow` it does not list the warnings, because the rows below it will.
    """
    places = own_names(view.places) or [Place(ROUTE, label=one.label).shown for one in view.unwatched_routes]
    near = ((one.news, one.subject.tag) for one in view.cyclones if isinstance(one.news, CycloneNews))
    names = tuple(label_of(news.name, news.cyclone.analysis, series) for news, series in near if news.cyclone)
    lines = [book.line("overview.cyclones", names=names)] if names else []
    lines += _verdict_lines(book, view, rows_follow=rows_follow)
    if not rows_follow or view.unknown_products:
        lines += map(book.sentence, left_out_of_title(places))
    return [(Section(book.say(title, where=briefly(places)), tuple(lines)), None), *_notice(book, view)]


def _verdict_lines(book: Phrasebook, view: PlaceView, *, rows_follow: bool) -> Iterator[str]:
    if view.verdict is Verdict.NONE or (view.lacks_only_old_coastal and not view.warnings):
        yield book.say("overview.none")
    if view.verdict is Verdict.IN_FORCE and not rows_follow:
        yield book.say("overview.in_force", warnings=summary(view.warnings))
    if view.unknown_warnings:
        yield book.say("overview.unknown_warnings", warnings=summary(view.unknown_warnings))
    if view.not_received:
        yield book.say("overview.not_received", warnings=summary(view.not_received))
    if missing := [product for product, cause in view.unknown_products.items() if cause is not UnknownCause.UNHEARD]:
        yield unknown_line(book, said_as(missing))
    if UnknownCause.UNHEARD in view.unknown_products.values():
        yield book.say("overview.coastal_unheard", why=book.say("unknown_cause.unheard"))
    yield from unknown_position_lines(book, view.unknown_positions)
    for gap in RouteGap:
        if routes := [Place(ROUTE, label=one.label).shown for one in view.unwatched_routes if one.gap is gap]:
            yield book.say(f"route_gap.{gap}", where=briefly(routes))


def _without_warnings(view: PlaceView) -> list[Where]:
    """Returns the places that are known to have no warning, if there are many places and some of them have one."""
    places = own_names(view.places)
    if view.unknown_products or not view.warnings or view.voyages or len(places) <= MOST_IN_A_TITLE:
        return []
    warned = (change.place for change in (*view.warnings, *view.unknown_warnings))
    taken = own_names((*warned, *(one.label for one in view.unknown_positions)))
    if any(isinstance(one.place, SeaArea) and not isinstance(one.place, KnownArea) for one in view.warnings):
        # A position at the edge of the open sea may also be in this area, which does not name its ships.
        taken += (place for place in view.places if isinstance(place, str))
    return [place for place in places if place not in taken]


def cautions(book: Phrasebook, view: PlaceView | CycloneView) -> list[Dated]:
    """For an answer with no heading, warns that it may be out of date or about the wrong waters."""
    return _notice(book, view) + _untitled(*unknown_position_lines(book, view.unknown_positions))


def cyclones(composer: Composer, view: CycloneView) -> list[Dated]:
    """Describes every live cyclone, beginning with those that concern the chat."""
    book = composer.book
    found = cautions(book, view) + composer.sections(view.concerning, as_news=False, detailed=True)
    found += _chances(book, view)
    found += (one for change in view.concerning for one in _encounters(book, view, change.subject.tag))
    for series, said in view.live.items():
        if all(change.subject.tag != series for change in view.concerning):
            found.append((distant_section(book, said.what, series), said.issue.issued))
            found += _encounters(book, view, series)
    if view.verdict is Verdict.NONE:
        return found + _untitled(book.say("overview.no_cyclone"))
    return found if view.is_complete else found + _untitled(unknown_line(book, [Product.TYPHOON]))


def _encounters(book: Phrasebook, view: CycloneView, series: str) -> Iterator[Dated]:
    for one in view.encounters.get(series, ()):
        from bot.messages.legs import encounter_section

        said = view.live[series]
        yield encounter_section(book, label_of(said.what.name, said.what.analysis, series), one), said.issue.issued


def _chances(book: Phrasebook, view: CycloneView) -> Iterator[Dated]:
    """Yields JMA's chances of the storm area at the chat's ports, and names the ports for which it gives none."""
    yield from ((full_section(book, one), one.issue.issued) for one in view.chances)
    for series, ports in view.without_chance.items():
        if ports:
            cyclone = view.live[series].what
            name, places = label_of(cyclone.name, cyclone.analysis, series), briefly(port.name for port in ports)
            yield from _untitled(book.line("chance.missing", name=name, places=places))


def forecasts_of(composer: Composer, view: PlaceView) -> list[Dated]:
    """Returns a view's forecasts under the chat's own names for the waters, and then the places that have none.

    A voyage's come first, leg by leg.
    """
    found: list[Dated] = []
    rest = view.forecasts
    if 0 < len(view.voyages) <= MOST_IN_A_TITLE:
        from bot.messages.legs import forecast_sections, forecasts_by_leg

        found += (one for voyage in view.voyages for one in forecast_sections(composer.book, voyage))
        by_leg = [said for voyage in view.voyages for _, said in forecasts_by_leg(voyage)]
        rest = tuple(said for said in rest if said not in by_leg)
    if rest or not found:
        found += forecasts(composer, rest, view.places)
    return found + _untitled(*no_forecast_lines(composer.book, view))


def forecasts(composer: Composer, each: Sequence[Issued[AreaForecast]], places: Iterable[Where] = ()) -> list[Dated]:
    """Returns the sections for these forecasts. Areas with the same forecast share a section."""
    book, known = composer.book, {place.code: place for place in places if isinstance(place, KnownArea)}
    areas = [known.get(said.what.area.code, said.what.area) for said in each]
    groups = grouped(((said.what.periods, said.issue.issued), area) for area, said in zip(areas, each, strict=True))
    if not groups:
        return _untitled(book.say("overview.no_forecast"))
    if len(groups) > MOST_IN_A_TITLE and not composer.unabridged:
        return [many.forecasts_section(book, each, areas)]
    return [(forecast_section(book, its, periods), issued) for (periods, issued), its in groups.items()]


def _notice(book: Phrasebook, view: PlaceView | CycloneView) -> list[Dated]:
    return [(unknown_section(book, view.notice), None)] if view.notice else []


def _untitled(*lines: str) -> list[Dated]:
    return [(Section("", lines), None)] if lines else []
