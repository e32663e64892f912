"""The section for a tropical cyclone: where the reader is in it, when JMA's circles cover them, its strength."""

from collections.abc import Iterator, Sequence

from bot.messages.message import Section
from bot.messages.phrasebook import Phrasebook
from bot.messages.sections.probabilities import cyclone_alert_lines
from bot.messages.sections.warnings import ICONS, NEUTRAL
from bot.messages.wording.outlooks import sentences
from bot.messages.wording.passages import (
    centre_line,
    in_zone,
    is_a_plan,
    is_one_point,
    offset_from,
    passage_lines,
    plan_enters,
)
from bot.messages.wording.places import briefly, in_full
from bot.messages.wording.systems import (
    circle_of,
    extent_clauses,
    label_of,
    system_phrase,
    title_of,
    wind_clauses,
)
from bot.rules.changes import Change, Reason, Verb, Where
from bot.rules.cyclones.news import CycloneNews, Development, DevelopmentKind, Sighting, Zone
from bot.sea.systems import Cyclone, CycloneName, Fix
from bot.sea.warnings import Kind
from bot.sea.words import Phrase, phrase, unknown_words

COLOURS = {Zone.STORM: ICONS[Kind.STORM], Zone.GALE: ICONS[Kind.GALE]}  # a colour means wind now, never a forecast
_GRADES = ("term.strong", "term.very_strong", "term.violent")
_NEVER_LEFT_OUT = (
    "development_kind.sooner",
    "development_kind.named",
    "development_kind.stronger",
    "development_kind.graded",
    "development_kind.corrected",
)
_MOST_ROWS = 8


def cyclone_section(book: Phrasebook, news: CycloneNews, changes: Sequence[Change]) -> Section:
    cyclone, change = news.cyclone, changes[0]
    if cyclone is None or change.verb in (Verb.LIFTED, Verb.UNWATCHED):
        return _last_section(book, news, change)
    fix, series, nearest = cyclone.analysis, change.subject.tag, _nearest(news)
    developments = [development_phrase(one, fix, series) for one in news.developments]
    headline = developments[0] if developments else None
    if change.verb is Verb.ISSUED:
        headline = _state(news)
    # "Left the gale area" must not read as the end while any of the chat's places is still in one of the zones.
    left = None
    if headline and headline.key == "development_kind.left" and (state := _state(news)):
        headline, left = state, headline
    lines = [book.line("sentence", what=said) for said in developments[1:] if said.key in _NEVER_LEFT_OUT]
    lines += _standing_lines(book, news, cyclone, headline, _MOST_ROWS)
    lines += cyclone_alert_lines(book, news)
    if headline:
        lines.append(centre_line(book, nearest, fix))
    elif fix.motion:
        lines.append(book.line("centre.motion", motion=fix.motion))
    lines.append(strength_line(book, fix))
    if nearest.nearest and not nearest.passage.by and nearest.nearest[0].miles < nearest.now.miles:
        offset, ahead = nearest.nearest
        lines.append(book.line("centre.nearest", where=offset_from(nearest.place, offset, fix), time=ahead.time))
    lines += remark_lines(book, cyclone)
    what = headline or _centre_title(nearest, fix)
    if left:
        what = phrase("standing.cyclone", state=what, left=left)
    title = book.line("cyclone.title", name=label_of(news.name, fix, series), what=what)
    about = news.developments[0].places if news.developments and not left else ()
    return Section(f"{_colour(news, about)}🌀 {title}", tuple(filter(None, lines)), tuple(changes))


def detailed_section(book: Phrasebook, news: CycloneNews, change: Change) -> Section:
    """Writes a cyclone's section for a reader who asks, with all the details that an alert leaves out."""
    assert news.cyclone is not None
    cyclone, fix, nearest = news.cyclone, news.cyclone.analysis, _nearest(news)
    what = _state(news) or _centre_title(nearest, fix)
    title = book.line("cyclone.title", name=_full_name(cyclone, change.subject.tag), what=what)
    viewpoints = [one for one in news.sightings if one.nearest] or [nearest]
    lines = (*_standing_lines(book, news, cyclone, what, None), *_detail(book, cyclone, viewpoints))
    return Section(f"{_colour(news)}🌀 {title}", tuple(filter(None, lines)), (change,))


def distant_section(book: Phrasebook, cyclone: Cyclone, series: str) -> Section:
    """Writes the section for a cyclone that concerns none of the reader's places."""
    return Section(f"🌀 {book.sentence(_full_name(cyclone, series))}", tuple(filter(None, _detail(book, cyclone, ()))))


def _last_section(book: Phrasebook, news: CycloneNews, change: Change) -> Section:
    """Writes the section that ends a chat's news of a cyclone, because it is over, has moved away or is unwatched."""
    cyclone, lines = news.cyclone, list[str]()
    # The last analysis of a cyclone that has ended gives another class than the chat knows it by, so it is not used.
    name = label_of(news.name, cyclone.analysis if cyclone and not cyclone.ending else None, change.subject.tag)
    what = cyclone.ending if cyclone and cyclone.ending else phrase(f"cyclone.{change.reason}")
    # Both lists are checked, since a route that has just been given its times is a plan only in the newer one.
    seen_from = [one.place for one in news.sightings]
    is_about_plans = any(places and all(map(is_a_plan, places)) for places in (news.followed_for, seen_from))
    if change.reason is Reason.AWAY and is_about_plans:
        what = phrase("voyage_cyclone.away")
    if cyclone and news.sightings:
        lines += centre_line(book, _nearest(news), cyclone.analysis), strength_line(book, cyclone.analysis)
    elif cyclone and not book.plain:
        fix = cyclone.analysis
        lines.append(book.line("centre.as_of", time=fix.time, what=system_phrase(book, fix)))
        lines.append(book.sentence(wind_clauses(fix)))
    if change.verb is Verb.LIFTED:
        lines.append(book.say("cyclone.after_the_end"))
    if change.reason in (Reason.AWAY, Reason.PASSED):
        lines.append(book.say("cyclone.if_it_returns"))
    key = "cyclone.last_title" if news.followed_for else "cyclone.title"
    title = book.line(key, name=name, what=what, places=briefly(news.followed_for))
    return Section(f"{NEUTRAL} {title}", tuple(filter(None, lines)), (change,))


def _centre_title(sighting: Sighting, fix: Fix) -> Phrase:
    return phrase("centre.title", where=offset_from(sighting.place, sighting.now, fix), time=fix.time)


def _full_name(cyclone: Cyclone, series: str) -> Phrase:
    if cyclone.name == CycloneName():
        return label_of(cyclone.name, cyclone.analysis, series)
    return title_of(cyclone.name, cyclone.analysis)


def _colour(news: CycloneNews, about: Sequence[Where] = ()) -> str:
    """Returns the colour for the places that the first line names, so that the colour and the words agree."""
    zones = {one.zone for one in news.sightings if not about or one.place in about}
    return next((colour for zone, colour in COLOURS.items() if zone in zones), "")


def _nearest(news: CycloneNews) -> Sighting:
    return min(news.sightings, key=lambda one: (one.nearest is None, one.now.miles))


def _state(news: CycloneNews) -> Phrase | None:
    """Says which places are in the gravest zone now or, if none is in one, which are in the storm-warning area."""
    for zone in COLOURS:
        if places := [one.place for one in news.sightings if one.zone is zone]:
            return in_zone(zone, places, briefly(places))
    places = [one.place for one in news.sightings if one.passage.by]
    return _as_forecast(in_zone(Zone.STORM_WARNING, places, briefly(places))) if places else None


def _as_forecast(said: Phrase) -> Phrase:
    """Marks a phrase as a forecast, since on a lock screen the storm-warning area is easily read as the storm area."""
    return phrase("cyclone.forecast", what=said)


def development_phrase(development: Development, fix: Fix, series: str) -> Phrase:
    key, grade = str(development.kind), next((one for one in fix.qualities if one.key in _GRADES), None)
    if development.kind is DevelopmentKind.ENTERED and not is_one_point(development.places):
        key = "reached"
    elif development.kind is DevelopmentKind.STRONGER and grade:
        key = "graded"
    said = phrase(
        f"development_kind.{key}",
        places=briefly(development.places),
        zone=development.zone,
        time=development.time,
        wind=fix.wind or phrase("term.unknown"),
        grade=grade,
        was=label_of(CycloneName(), None, series),
    )
    if development.kind is DevelopmentKind.ENTERED and development.zone is Zone.STORM_WARNING:
        return _as_forecast(plan_enters(development.places) or said)
    return said


def _standing_lines(
    book: Phrasebook, news: CycloneNews, cyclone: Cyclone, headline: Phrase | None, most_rows: int | None
) -> Iterator[str]:
    """Yields which places are in the winds now, unless the headline says so, and then JMA's forecast for each."""
    told = dict(headline.values) if headline and headline.key != "development_kind.left" else {}
    for zone in COLOURS:
        places = [one.place for one in news.sightings if one.zone is zone]
        if places and (told.get("zone"), told.get("places")) != (zone, in_full(places)):
            yield book.line("sentence", what=in_zone(zone, places, in_full(places)))
    if cyclone.forecast:  # with no forecast, "no circle reaches you" would be an all-clear without evidence
        yield from passage_lines(book, news, most_rows)


def strength_line(book: Phrasebook, fix: Fix) -> str:
    wind = phrase("centre.wind", wind=fix.wind) if fix.wind else None
    figures = tuple(filter(None, (None if book.plain else fix.pressure, wind)))
    grades = tuple(one for one in fix.qualities if one.key in _GRADES)
    grade = phrase("centre.grade", qualities=grades) if grades and figures else ""
    return book.line("centre.strength", grade=grade, figures=figures)


def remark_lines(book: Phrasebook, cyclone: Cyclone) -> Iterator[str]:
    return (sentences(book, (one,)) for one in (*cyclone.remarks, *cyclone.analysis.remarks) if _matters(one))


def _matters(remark: Phrase) -> bool:
    """Whether a remark belongs in an alert: it says what the cyclone is becoming, or has words that we cannot read."""
    return remark.key in ("term.expected_to_develop", "term.becoming_extratropical") or any(unknown_words(remark))


def _detail(book: Phrasebook, cyclone: Cyclone, sightings: Sequence[Sighting]) -> Iterator[str]:
    fix = cyclone.analysis
    if not (book.plain and sightings):
        yield book.line("centre.as_of", time=fix.time, what=system_phrase(book, fix))
    yield from (book.line("centre.from", where=offset_from(one.place, one.now, fix)) for one in sightings)
    yield from (sentences(book, clauses) for clauses in (wind_clauses(fix), cyclone.remarks))
    yield from map(book.sentence, extent_clauses(fix))
    if cyclone.estimate:
        yield book.line("centre.estimate", time=cyclone.estimate.time, at=cyclone.estimate.centre)
    for sighting in sightings:
        if sighting.nearest:
            offset, ahead = sighting.nearest
            more = tuple(filter(None, (circle_of(ahead), *wind_clauses(ahead)[:1])))
            where = offset_from(sighting.place, offset, fix)
            yield book.line("centre.forecast", time=ahead.time, at=ahead.centre, where=where, more=more)
