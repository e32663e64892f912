"""Words for where places lie in a cyclone, and when JMA's storm-warning circles cover them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from bot.messages.phrasebook import Phrasebook
from bot.messages.wording.places import briefly, in_full, listed
from bot.rules.changes import Where
from bot.rules.cyclones.news import CycloneNews, Offset, Sighting, Zone
from bot.sea.geography.areas import SeaArea
from bot.sea.measures import Measure, Unit
from bot.sea.systems import Fix
from bot.sea.words import Phrase, phrase

_OWN_PLAN = phrase("voyage_place.plan")

_MOST_SPARED_LISTED = 6
# We round the distances that we work out, more coarsely when JMA says that its position is only fair or poor.
_ROUNDED_TO_NM = 10
_ROUNDED_TO_NM_IF = {phrase("term.position_fair"): 20, phrase("term.position_poor"): 50}


def offset_from(place: Where, offset: Offset, fix: Fix) -> Phrase:
    (name,) = listed([place])
    step = _ROUNDED_TO_NM_IF.get(fix.accuracy, _ROUNDED_TO_NM) if fix.accuracy else _ROUNDED_TO_NM
    if isinstance(place, SeaArea) and offset.miles < 1:
        return phrase("centre.within", place=name)
    if offset.miles < step:
        return phrase("centre.near", place=name)
    distance = Measure.of((round(offset.miles / step) * step, Unit.MILES))
    return phrase("centre.away", place=name, side=offset.side, distance=distance)


def centre_line(book: Phrasebook, sighting: Sighting, fix: Fix) -> str:
    """Says where the centre is from a place, and how it is moving."""
    where = offset_from(sighting.place, sighting.now, fix)
    return book.line("centre.line", where=where, time=fix.time, motion=fix.motion or "")


def is_one_point(places: Sequence[Where]) -> bool:
    """Whether this is one ship or port. Such a place is said to be "in" a zone, while a zone "reaches" an area."""
    if len(places) != 1 or isinstance(places[0], SeaArea):
        return False
    return not isinstance(places[0], Phrase) or is_a_plan(places[0])


def is_a_plan(place: Where) -> bool:
    """Whether the place is a ship's planned position on a voyage."""
    return isinstance(place, Phrase) and place.key in (_OWN_PLAN.key, "voyage_place.plan_of")


def plan_enters(places: Sequence[Where]) -> Phrase | None:
    """Returns the headline for a storm-warning area that covers only one ship's plan, or None if it covers more."""
    if len(places) != 1 or not isinstance(plan := places[0], Phrase) or not is_a_plan(plan):
        return None
    return replace(plan, key="voyage_cyclone.enters" if plan == _OWN_PLAN else "voyage_cyclone.ship_enters")


def in_zone(zone: Zone, places: Sequence[Where], named: Phrase) -> Phrase:
    if zone is Zone.STORM_WARNING and (enters := plan_enters(places)):
        return enters
    return phrase("cyclone.in_zone" if is_one_point(places) else "cyclone.zone_reaches", zone=zone, places=named)


def passage_lines(book: Phrasebook, news: CycloneNews, most_rows: int | None) -> Iterator[str]:
    """Yields a row for each group of places with the same times, the soonest first, and a line for those with none."""
    planned = [
        one for one in news.sightings if one.place == _OWN_PLAN and one.passage.by and one.zone is not Zone.STORM
    ]
    yield from (line for one in planned for line in _plan_lines(book, one))
    sightings = [one for one in news.sightings if one not in planned]
    alone = len(sightings) == 1 and not news.spared
    rows: dict[Phrase, list[Where]] = {}
    clear = []
    for sighting in sightings:
        if times := _times(sighting, alone=alone):
            rows.setdefault(times, []).append(sighting.place)
        elif sighting.zone is not Zone.STORM:
            clear.append(sighting.place)
    if alone:
        yield from map(book.sentence, rows)
    elif rows:
        yield book.say("passage.heading")
        each = list(rows.items())
        shown = each[:most_rows]
        yield from (book.say("passage.row", places=in_full(places), what=times) for times, places in shown)
        if later := [place for _, places in each[len(shown) :] for place in places]:
            yield book.say("passage.more", places=briefly(later))
    if clear := [*clear, *news.spared]:
        yield book.line("passage.none", places=briefly(clear, _MOST_SPARED_LISTED))


def _plan_lines(book: Phrasebook, sighting: Sighting) -> Iterator[str]:
    """Says where the reader's own plan meets the storm-warning area, at JMA's times and no others."""
    passage = sighting.passage
    if passage.between:
        yield book.say("voyage_cyclone.between", after=passage.after, time=passage.by)
    if passage.inside:
        yield book.say("voyage_cyclone.inside", time=passage.inside.time, where=sighting.planned_at)


def _times(sighting: Sighting, *, alone: bool) -> Phrase | None:
    """Says when storm winds are possible, as a whole sentence if the place is alone and otherwise for its row."""
    passage = sighting.passage
    if sighting.zone is Zone.STORM:
        key, time = "until", passage.last
    elif passage.between:
        key, time = "both" if passage.inside else "between", passage.by
    else:
        key, time = "circle" if passage.after else "first_circle", passage.by
    if time is None:
        return None
    inside = passage.inside.time if passage.inside else None
    if alone:
        return phrase(f"passage.{key}", after=passage.after, time=time, inside=inside, place=in_full([sighting.place]))
    return phrase(f"passage.row_{key}", after=passage.after, time=time, inside=inside)
