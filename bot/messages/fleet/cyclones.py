"""A cyclone's section for an office of many ships. It names the ships that are newly in danger, and counts the rest."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from bot.messages.fleet.lines import ships_briefly
from bot.messages.message import Section
from bot.messages.phrasebook import Phrasebook
from bot.messages.sections.cyclones import COLOURS, cyclone_section, development_phrase, remark_lines, strength_line
from bot.messages.wording.passages import centre_line
from bot.messages.wording.places import MOST_IN_A_TITLE, in_full
from bot.messages.wording.systems import label_of
from bot.rules.changes import Change, Verb, Where
from bot.rules.cyclones.news import DevelopmentKind
from bot.rules.fleet.cyclones import FleetCycloneNews, FleetSummary
from bot.sea.words import Phrase, phrase


def fleet_cyclone_section(book: Phrasebook, news: FleetCycloneNews, changes: Sequence[Change]) -> Section:
    """Writes the fleet's news of a cyclone, together with the section for the office's own places if it has any."""
    assert news.cyclone is not None
    fleet, fix, series = news.fleet, news.cyclone.analysis, changes[0].subject.tag
    own = None
    if news.sightings:
        # If nothing has changed at the office's own places, their section says where they stand, as a first one does.
        verb = changes[0].verb if news.developments else Verb.ISSUED
        own = cyclone_section(book, news, [replace(changes[0], verb=verb), *changes[1:]])
    counts = tuple(phrase("desk.count", count=count, zone=zone) for zone, count in fleet.counts)
    count_line = book.line("desk.counts" if counts else "desk.none_in_zones", counts=counts, slash=book.slash)
    lines = [book.sentence(event) for event in _events(fleet, in_full)]
    own_leads = any(one.kind is DevelopmentKind.ENTERED for one in news.developments) and not fleet.entered
    if own and (own_leads or not lines):
        return replace(own, lines=(*own.lines, *lines, count_line))

    developments = [development_phrase(one, fix, series) for one in fleet.developments]
    if lines:
        headline = _events(fleet, ships_briefly)[0]
        if len(fleet.entered[0][1] if fleet.entered else fleet.threatened) <= MOST_IN_A_TITLE:
            del lines[0]  # The title names all of that line's ships.
    else:
        headline = developments.pop(0) if developments else phrase("desk.no_new_danger")
    lines.append(count_line)
    if own:
        lines += (own.title, *own.lines)
    else:
        lines += map(book.sentence, developments)
        if fleet.nearest:
            lines.append(centre_line(book, fleet.nearest, fix))
        lines += (strength_line(book, fix), *remark_lines(book, news.cyclone))
    colour = COLOURS.get(fleet.entered[0][0], "") if fleet.entered else ""
    title = book.line("cyclone.title", name=label_of(news.name, fix, series), what=headline)
    return Section(f"{colour}🌀 {title}", tuple(filter(None, lines)), tuple(changes))


def _events(fleet: FleetSummary, named: Callable[[Iterable[Where]], Phrase]) -> list[Phrase]:
    """Returns what has newly happened to some ships, the gravest first. `named` lists the ships, briefly or in full."""
    events = [phrase("desk.entered", zone=zone, ships=named(ships)) for zone, ships in fleet.entered]
    if fleet.threatened:
        events.append(phrase("desk.threatened", time=fleet.first_by, ships=named(fleet.threatened)))
    return events
