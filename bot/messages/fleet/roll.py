"""The answer to /fleet: a row for each of an office's ships."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from bot.messages.fleet.ways import ways_tried
from bot.messages.message import Section
from bot.messages.phrasebook import Phrasebook
from bot.messages.sections.positions import ago
from bot.messages.sections.warnings import called
from bot.messages.wording.systems import label_of
from bot.rules.changes import Change
from bot.rules.cyclones.news import CycloneNews, Zone
from bot.sea.words import Phrase, phrase
from bot.ships.positions import Source
from bot.views.fleet import ShipView
from bot.views.verdict import Verdict


def roll_section(book: Phrasebook, views: Sequence[ShipView], now: datetime) -> Section:
    """Lists the ships, with those that need the office first, so that the list serves as a handover of the watch."""
    warned = sum(view.verdict is Verdict.IN_FORCE for view in views)
    unconfirmed = sum(view.confirmed is False for view in views)
    title = book.say("roll.title", count=len(views), warned=warned, unconfirmed=unconfirmed)
    groups: dict[str, list[ShipView]] = {"action": [], "warned": [], "ahead": [], "others": []}
    for view in views:
        groups[_group_of(view)].append(view)
    lines = [] if groups["action"] else [book.say("roll_group.no_action")]
    for name, its in groups.items():
        if its and (name == "action" or len(its) < len(views)):
            lines.append(book.say(f"roll_group.{name}", count=len(its)))
        lines += (book.say("bullet", what=roll_row(book, view, now)) for view in its)
    return Section(title, tuple(lines))


def _group_of(view: ShipView) -> str:
    if view.needs_action:
        return "action"
    return "warned" if view.in_force else "ahead" if view.ahead else "others"


def roll_row(book: Phrasebook, view: ShipView, now: datetime) -> str:
    if not view.joined:
        return book.say("labelled", label=view.ship.name, what=book.say("roll_group.not_joined"))
    parts = (
        tuple(_in_force(view)),
        _ahead(view),
        _confirmation(view),
        ways_tried(view.crew.ways),
        _fault(view),
        _position(view, now),
        _voyage(view),
    )
    return book.say("labelled", label=view.ship.name, what=book.words(tuple(filter(None, parts)), "columns"))


def _in_force(view: ShipView) -> Iterator[object]:
    yield from _labels(view.in_force)
    if view.verdict is Verdict.NONE and not view.ahead:  # "No warning" would be read as true of its voyage too.
        yield phrase("roll.none")
    elif view.waters.lacks_only_old_coastal:
        if not view.in_force and not view.ahead:
            yield phrase("overview.none_at_sea")
        yield phrase("overview.coastal_unknown")
    elif not view.is_complete:
        yield phrase("roll.more_unknown" if view.verdict is Verdict.IN_FORCE else "roll.unknown")


def _labels(changes: Sequence[Change]) -> tuple[object, ...]:
    return tuple(dict.fromkeys(_cyclone(one) or called(one) or phrase(f"grave.{one.what}") for one in changes))


def _ahead(view: ShipView) -> Phrase | None:
    return phrase("voyage_roll.ahead", what=_labels(view.ahead)) if view.ahead else None


def _voyage(view: ShipView) -> Phrase | None:
    sailing = view.sailing or view.berth
    if sailing is None:
        return None
    from bot.messages.legs import in_a_roll

    return in_a_roll(sailing)


def _cyclone(change: Change) -> Phrase | None:
    """Names a cyclone, with the winds that the ship is in and when JMA's storm-warning area covers it."""
    news = change.news
    if not isinstance(news, CycloneNews) or news.cyclone is None or not news.sightings:
        return None
    name, soonest = label_of(news.name, news.cyclone.analysis, change.subject.tag), news.sightings[0]
    in_zone = "voyage_roll.in_zone" if change.ahead else "desk.in_zone"
    facts = [phrase(in_zone, zone=soonest.zone)] if soonest.zone else []
    if soonest.passage.by and soonest.zone is not Zone.STORM:
        facts.append(phrase("desk.storm_by", time=soonest.passage.by))
    return phrase("footer.warning_in", hazard=name, where=tuple(facts)) if facts else name


def _confirmation(view: ShipView) -> Phrase | None:
    if view.crew.unreachable:
        return phrase("roll.unreachable")
    if view.confirmed is None:
        return None
    return phrase("roll.confirmed", time=view.crew.confirmed_at) if view.confirmed else phrase("roll.unconfirmed")


def _fault(view: ShipView) -> Phrase | None:
    unknown = view.waters.unknown_positions
    return phrase("ship_position.in_the_roll", fault=unknown[0].fault) if unknown else None


def _position(view: ShipView, now: datetime) -> Phrase:
    ship = view.ship
    if ship.position is None:
        planned = view.sailing and view.sailing.position
        return phrase("voyage_roll.planned", at=planned) if planned else phrase("roll.no_position")
    if ship.position_at is None:
        return phrase("roll.position_in_file", at=ship.position)
    key = "roll.by_ais" if ship.position_source is Source.AIS else "roll.reported"
    return phrase(key, at=ship.position, ago=ago(now - ship.position_at))
