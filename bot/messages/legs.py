"""Puts a voyage's view into words, for answers and briefings. It is imported only if a chat has a route."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from bot.messages.compose import Dated
from bot.messages.message import Section
from bot.messages.phrasebook import Phrasebook
from bot.messages.sections.forecasts import forecast_section
from bot.messages.sections.many import forecast_row
from bot.messages.sections.warnings import ICONS
from bot.messages.voyages import ICON, destination_of, ends_of, plan_line, to_ten_minutes
from bot.messages.wording.passages import offset_from
from bot.messages.wording.places import MOST_IN_A_TITLE, briefly
from bot.messages.wording.systems import wind_clauses
from bot.rules.changes import RouteGap, Where
from bot.rules.scope import ROUTE, Place
from bot.sea.bulletin import Issued
from bot.sea.forecasts import AreaForecast
from bot.sea.geography.areas import SeaArea
from bot.sea.measures import Amount, Unit
from bot.sea.words import Phrase, phrase
from bot.ships.voyages import Sailing
from bot.views.place import PlaceView
from bot.views.voyages import Encounter, Encounters, Leg, VoyageView

_MOST_LEGS = 16
_FAR_MILES = 600  # A cyclone that stays further than this from a voyage gets one row, for its nearest point.


def plan_sections(book: Phrasebook, view: PlaceView, title: str) -> Iterator[Section]:
    """Reads each plan back: its line, its times, its waters, and what is not watched."""
    for voyage in view.voyages:
        sailing, route = voyage.sailing, voyage.sailing.route
        lines = [plan_line(book, sailing, voyage.label)] if sailing.departs or voyage.label else []
        if route.name:
            lines.append(book.say("voyage.named", name=route.name))
        if sailing.voyage.awaits_line:
            gap = RouteGap.NO_LINE if sailing.voyage.has_no_line else RouteGap.AWAITS_LINE
            lines.append(book.say(f"route_gap.{gap}", where=_route(voyage.label)))
        else:
            lines += _particulars(book, voyage)
        yield Section(f"{ICON} {book.say(title, route=ends_of(sailing))}", tuple(lines))
        if voyage.legs and len(view.voyages) <= MOST_IN_A_TITLE:
            rows = [book.say("bullet", what=_leg_heading(book, leg)) for leg in voyage.legs]
            yield Section(book.say("voyage.waters"), _at_most(book, rows))
        if not sailing.voyage.awaits_line:
            yield Section("", tuple(_what_is_watched(book, voyage)))


def _particulars(book: Phrasebook, voyage: VoyageView) -> Iterator[str]:
    sailing, timetable = voyage.sailing, voyage.sailing.trusted_timetable
    if vias := [one.called for one in sailing.route.waypoints[1:-1] if one.place]:
        yield book.say("voyage.via", places=tuple(vias))
    if timetable:
        yield book.say("voyage.arrives", distance=_miles(sailing.route.miles), time=to_ten_minutes(timetable.arrives))
    else:
        yield book.say("voyage.length", distance=_miles(sailing.route.miles))
    if sailing.deviation:
        yield f"⚠️ {book.say(f'voyage_event.{sailing.deviation}')}"
    elif sailing.position and sailing.mile is not None:
        yield book.say("voyage.now_at", at=sailing.position, distance=_miles(sailing.route.miles - sailing.mile))


def _what_is_watched(book: Phrasebook, voyage: VoyageView) -> Iterator[str]:
    sailing, route = voyage.sailing, voyage.sailing.route
    if voyage.unwatched == ((0, route.miles),):
        yield book.say("voyage.all_unwatched")
    else:
        for start, end in voyage.unwatched[:MOST_IN_A_TITLE]:
            first, last = route.position_at(start), route.position_at(end)
            yield book.say("voyage.unwatched", start=first, end=last, distance=_miles(end - start))
        if not sailing.trusted_timetable:
            yield book.say("voyage.watches_all")
        else:
            yield book.say("voyage.watches_a_day" if sailing.watched else "voyage.watches_later")
    yield book.say("voyage.assumed" if route.assumed else "chart.caution")


def in_a_roll(sailing: Sailing) -> Phrase:
    """A ship's voyage, for its row in /fleet."""
    route, timetable = ends_of(sailing), sailing.trusted_timetable
    if sailing.has_ended:
        return phrase("voyage_roll.arrived", place=destination_of(sailing))
    if sailing.deviation:
        return phrase("voyage_roll.astray", route=route, how=phrase(f"voyage_roll.{sailing.deviation}"))
    if sailing.voyage.every_day is not None:
        return phrase("voyage_roll.daily", route=route, clock=f"{sailing.voyage.every_day:%H:%M}")
    if timetable is None:
        return phrase("voyage_roll.standing", route=route)
    if sailing.mile is None:
        return phrase("voyage_roll.leaves", route=route, time=sailing.departs)
    return phrase("voyage_roll.due", route=route, time=to_ten_minutes(timetable.arrives))


def leg_sections(book: Phrasebook, view: PlaceView) -> Iterator[Dated]:
    """The warnings of each leg. One with none is said to have none only if nothing about it is unknown."""
    is_known = not (view.unknown_products or view.unknown_warnings)
    for voyage in view.voyages if len(view.voyages) <= MOST_IN_A_TITLE else ():
        rows = []
        for leg in voyage.legs:
            if leg.is_watched:
                what = [phrase("leg.hazard", icon=ICONS[one.kind], hazard=one) for one in leg.hazards]
                none = "leg.none_on_this_part" if voyage.unwatched else "leg.none"
                what = what or [phrase(none if is_known else "leg.unknown")]
                rows.append(book.say("leg.row", leg=_leg_heading(book, leg), what=what))
        lines = _at_most(book, rows)
        if later := [name for leg in voyage.legs if not leg.is_watched for name in _names(leg)]:
            lines += (book.say("leg.later", places=briefly(later, 2 * MOST_IN_A_TITLE)),)
        if voyage.unwatched:
            lines += (book.say("leg.unwatched", distance=_miles(sum(end - start for start, end in voyage.unwatched))),)
        yield Section(f"{ICON} {plan_line(book, voyage.sailing, voyage.label)}", lines), None


def forecasts_by_leg(voyage: VoyageView) -> list[tuple[Leg, Issued[AreaForecast]]]:
    return [(leg, said) for leg in voyage.legs for said in leg.forecasts if leg.periods_of(said.what)]


def forecast_sections(book: Phrasebook, voyage: VoyageView) -> Iterator[Dated]:
    """Each leg's forecast in full or, if there are many, a row of its worst figures for the time that it is sailed."""
    each = forecasts_by_leg(voyage)
    if len(each) <= MOST_IN_A_TITLE:
        for leg, said in each:
            section = forecast_section(book, [said.what.area], said.what.periods)
            when = (book.say("leg.there", times=_times(book, leg)),) if leg.times else ()
            yield replace(section, lines=(*when, *section.lines)), said.issue.issued
    else:
        rows = [
            book.say(
                "leg.row",
                leg=_leg_heading(book, replace(leg, area=said.what.area)),
                what=forecast_row(book, leg.periods_of(said.what)),
            )
            for leg, said in each
        ]
        times, key = (
            [said.issue.issued for _, said in each],
            "leg.forecast_timed" if each[0][0].times else "leg.forecast",
        )
        lines = (*_at_most(book, rows), book.say("many.forecast_detail"))
        yield Section(book.say(key, route=ends_of(voyage.sailing)), lines, first_issued=min(times)), max(times)
    beyond = (leg for leg in voyage.legs if leg.times and leg.forecasts and not _is_forecast_to_its_end(leg))
    lacking = (leg for leg in voyage.legs if not leg.forecasts)
    lines = tuple(
        book.say(key, where=briefly(names, 2 * MOST_IN_A_TITLE))
        for key, legs in (("leg.beyond_the_forecast", beyond), ("overview.no_forecast_for", lacking))
        if (names := [name for leg in legs for name in _names(leg)])
    )
    if lines:
        yield Section("", lines), None


def _is_forecast_to_its_end(leg: Leg) -> bool:
    assert leg.times is not None
    return all(any(one.end >= leg.times[1] for one in said.what.periods) for said in leg.forecasts)


def encounter_section(book: Phrasebook, name: Phrase, found: Encounters) -> Section:
    """JMA's positions for a cyclone, each against the plan. A row never says "outside", which would read as calm."""
    each, is_timed = found.each, found.sailing.trusted_timetable is not None
    nearest = min(each, key=lambda one: one.offset.miles)
    is_far = nearest.offset.miles > _FAR_MILES and not any(one.is_covered for one in each)
    rows = [_encounter_row(book, found, one) for one in ((nearest,) if is_far else each)]
    title = book.line("encounter.far" if is_far else "encounter.title", name=name)
    note = () if is_far else (book.say("encounter.between" if is_timed else "encounter.untimed"),)
    return Section(f"{ICON}🌀 {title}", (plan_line(book, found.sailing, found.label), *rows, *note))


def _encounter_row(book: Phrasebook, found: Encounters, one: Encounter) -> str:
    fix, departs = one.fix, found.sailing.departs
    where = offset_from(phrase("encounter.ship") if one.planned_at else _route(found.label), one.offset, fix)
    said: list[object] = [phrase("encounter.centre", where=where), *wind_clauses(replace(fix, wind_place=None))[:1]]
    if one.planned_at:
        key = "under_way" if one.is_under_way else "not_left" if departs and fix.time < departs else "arrived"
        said.insert(0, phrase(f"encounter.{key}", where=one.planned_at))
    if one.is_covered:
        key = "in" if one.planned_at else "route_in"
        said.insert(0, phrase(f"encounter.{key}_storm_warning" if fix.circle else f"encounter.{key}_storm"))
    return book.say("encounter.row", time=fix.time, what=book.words(said, "columns"))


def _leg_heading(book: Phrasebook, leg: Leg) -> str:
    name = leg.area or (phrase("leg.named_seas", seas=leg.seas) if leg.seas else phrase("leg.high_seas"))
    if leg.times:
        return book.line("leg.timed", place=name, times=_times(book, leg))
    return book.line("leg.here", place=name) if leg.is_here else book.sentence(name)


def _times(book: Phrasebook, leg: Leg) -> Phrase:
    assert leg.times is not None
    start, end = map(to_ten_minutes, leg.times)
    return phrase("leg.from_now", end=end) if leg.is_here else phrase("leg.between", start=start, end=end)


def _names(leg: Leg) -> Sequence[SeaArea | Phrase]:
    return (leg.area,) if leg.area else leg.seas or (phrase("leg.high_seas"),)


def _route(label: str) -> Where:
    return Place(ROUTE, label=label).shown


def _at_most(book: Phrasebook, rows: Sequence[str]) -> tuple[str, ...]:
    more = [book.say("leg.more", more=len(rows) - _MOST_LEGS)] if len(rows) > _MOST_LEGS else []
    return (*rows[:_MOST_LEGS], *more)


def _miles(miles: float) -> Amount:
    return Amount(Unit.MILES, round(miles), round(miles))
