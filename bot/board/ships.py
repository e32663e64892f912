"""What the page says of one ship: its row in the list, and its details when it is chosen."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from bot.board import projection
from bot.board.chart import Figure, route_figures
from bot.board.source import Record
from bot.board.weather import zone_of
from bot.board.words import Passage, Words, tone_of, without_icon
from bot.messages import answers
from bot.messages.compose import Composer
from bot.messages.fleet.ways import ways_tried
from bot.messages.legs import in_a_roll
from bot.messages.sections.limits import limits_section
from bot.messages.sections.warnings import called
from bot.messages.voyages import ends_of
from bot.messages.wording.systems import label_of
from bot.rules.changes import Change
from bot.rules.cyclones.news import CycloneNews
from bot.sea.geography.areas import AREAS
from bot.sea.geography.gazetteer import PORTS
from bot.views.fleet import ShipView
from bot.views.office import Office
from bot.views.ship_standing import Standing, all_true_of, is_felt, standing_of
from bot.views.verdict import Verdict


@dataclass(frozen=True)
class ShipRow:
    view: ShipView
    standing: Standing
    counted_as: set[Standing]  # every count in the page's header that includes it
    tone: str  # its colour in the stylesheet
    labels: list[tuple[str, str]]  # what is in force, each with its tone
    where: str
    at: tuple[float, float] | None  # on the map
    is_planned: bool  # It has reported no position, and is shown where its plan puts it.
    route: tuple[Figure, ...]
    waiting_since: datetime | None  # for its crew to confirm
    limits_passed: bool

    @property
    def name(self) -> str:
        return self.view.ship.name

    @property
    def symbol(self) -> str:
        return "confirmed" if self.standing is Standing.WARNED and self.view.confirmed else self.standing

    @property
    def group(self) -> str:
        return "action" if self.standing.needs_action else self.standing


@dataclass(frozen=True)
class ShipDetails:
    row: ShipRow
    voyage: str
    ways: str  # the channels on which its crew was tried, if its fallback has been used
    is_clear: bool
    unknown: list[str]
    in_force: list[Passage]
    ahead: list[Passage]
    forecasts: list[Passage]  # The first sets them against the ship's limits, if it has any.
    records: Sequence[Record] | None  # None if they cannot be shown


def ship_row(view: ShipView, words: Words) -> ShipRow:
    ship, asked, sailing = view.ship, view.crew.asked, view.sailing
    position = ship.position or (sailing.position if sailing else None)
    felt = next(filter(is_felt, view.in_force), None)
    labels = {_label(one, words): tone_of(one) for one in sorted(view.in_force, key=lambda one: not is_felt(one))}
    labels |= {words.book.line("voyage_roll.ahead", what=_name_of(one)): "plain" for one in view.ahead}
    if sailing and sailing.deviation:
        labels[words(f"deviation.{sailing.deviation}")] = "unknown"
    return ShipRow(
        view,
        standing_of(view),
        all_true_of(view),
        tone=tone_of(felt) if felt else "plain",
        labels=list(labels.items()),
        where=_where(view, words),
        at=projection.point(position) if position else None,
        is_planned=bool(position and not ship.position),
        route=route_figures(sailing.route) if sailing and not sailing.voyage.awaits_line else (),
        waiting_since=asked.waiting_since if asked and not asked.confirmed_at else None,
        limits_passed=any(period.is_passed for limit in view.waters.limits for period in limit.periods),
    )


def _name_of(change: Change) -> object:
    news = change.news
    if isinstance(news, CycloneNews):
        return label_of(news.name, news.cyclone.analysis if news.cyclone else None, change.subject.tag)
    return called(change)


def _label(change: Change, words: Words) -> str:
    book = words.book
    name = book.sentence(_name_of(change))
    if not isinstance(change.news, CycloneNews):
        return name
    zone = zone_of(change)
    return words("in_zone", name=name, zone=book.words(zone)) if zone else words("cyclone_near", name=name)


def _where(view: ShipView, words: Words) -> str:
    ship, book = view.ship, words.book
    if ship.position:
        return words.position(ship.position)
    if view.sailing:
        return book.words(ends_of(view.sailing))
    if view.berth:
        return without_icon(book.words(in_a_roll(view.berth)))
    names = [PORTS[port].name for watch in ship.watches for port in watch.ports]
    names += (AREAS[code].name for watch in ship.watches for code in sorted(watch.areas))
    more = words("and_more", count=len(names) - 2) if len(names) > 2 else ""
    return book.words([*names[:2], more], "names")


def _unknown_lines(view: ShipView, words: Words) -> tuple[str, ...]:
    if view.waters.is_complete:
        return ()
    # The details name its places and cyclones elsewhere, so the heading of /now is asked only for what is unknown.
    bare = replace(view.waters, places=(), cyclones=())
    return answers.heading(words.book, bare, "overview.now", rows_follow=True)[0][0].lines


def ship_details(row: ShipRow, office: Office, records: Sequence[Record] | None, words: Words) -> ShipDetails:
    """Returns a chosen ship's details, with the same sections as its own chat gets for /now and /forecast."""
    view, composer = row.view, Composer(words.book, office.operator, unabridged=True)
    felt = [one for one in view.in_force if is_felt(one)]
    coming = [one for one in view.in_force if not is_felt(one)] + view.ahead
    limits = view.waters.limits
    against = [(limits_section(words.book, limits), max(one.issued for one in limits))] if limits else []
    return ShipDetails(
        row,
        voyage=without_icon(words.book.words(in_a_roll(view.sailing))) if view.sailing else "",
        ways=words.book.words(ways_tried(view.crew.ways) or ""),
        is_clear=replace(view, waters=replace(view.waters, cyclones=())).verdict is Verdict.NONE,
        unknown=[without_icon(line) for line in _unknown_lines(view, words)],
        in_force=words.passages(composer.sections(felt, as_news=False)),
        ahead=words.passages(composer.sections(coming, as_news=False)),
        forecasts=words.passages([*against, *answers.forecasts_of(composer, view.waters)]),
        records=records,
    )
