"""The words that a voyage adds to an alert. It is imported only when a message has some."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from bot.messages.fleet.lines import ships_briefly
from bot.messages.message import Section
from bot.messages.phrasebook import Phrasebook
from bot.messages.sections.warnings import CAUTION, NEUTRAL, called, has_ended
from bot.messages.wording.places import MOST_IN_A_TITLE, briefly, left_out_of_title
from bot.rules.changes import Change, LimitNews, OnPlan, Reason, Verb, VoyageEvent, VoyageNews
from bot.rules.fleet.ship_limits import ShipLimitNews
from bot.rules.told import Topic
from bot.sea.measures import Amount, Unit
from bot.sea.words import Phrase, phrase
from bot.ships.voyages import Sailing

ICON = "🧭"

_ROUNDED_TO = timedelta(minutes=10)
_ICONS = {VoyageEvent.SET: ICON, VoyageEvent.ARRIVED: "⚓", VoyageEvent.CANCELLED: ICON}


def plan_line(book: Phrasebook, sailing: Sailing, label: str = "") -> str:
    """For example, "Your plan: Kagoshima to Naha (assumed route), leaving 26 Aug 18:00 JST, 20 kt"."""
    voyage, speed = sailing.voyage, Amount(Unit.KNOTS, sailing.voyage.knots, sailing.voyage.knots)
    plan = ends_of(sailing)
    if voyage.every_day is not None:
        plan = phrase("voyage_plan.daily", route=plan, clock=f"{voyage.every_day:%H:%M}", speed=speed)
    elif voyage.depart:
        plan = phrase("voyage_plan.timed", route=plan, time=voyage.depart, speed=speed)
    return book.say("voyage_plan.of_ship" if label else "voyage_plan.own", ship=label, plan=plan)


def ends_of(sailing: Sailing) -> Phrase:
    """For example, "Kagoshima to Naha (assumed route)"."""
    start, end = (one.called or one.position for one in (sailing.route.waypoints[0], sailing.route.waypoints[-1]))
    return phrase("voyage_plan.assumed" if sailing.route.assumed else "voyage_plan.given", start=start, end=end)


def destination_of(sailing: Sailing) -> object:
    end = sailing.route.waypoints[-1]
    return end.called or end.position


def on_a_route(book: Phrasebook, section: Section, changes: Sequence[Change]) -> Section:
    """Says in the first line that the weather is ahead or is being entered, and below it when the plan gets there."""
    first, title = changes[0], section.title
    if first.verb is Verb.UNWATCHED and first.reason is Reason.LEFT:  # It was ahead, on a route that is gone.
        return section
    plans = [plan for change in changes for plan in change.plans]
    if first.entered:
        title = book.say("voyage_title.entered", title=title)
    elif first.ahead and first.subject.topic is not Topic.CYCLONE:  # A cyclone's own words name the route.
        key = "ahead" if any(plan.reaches for plan in plans) else "on_route"
        title = book.say(f"voyage_title.{'high_seas' if first.subject.topic is Topic.HIGH_SEAS else key}", title=title)
    if first.ahead and not has_ended(first) and first.subject.topic is not Topic.TSUNAMI:
        title = ICON + title
    lines = () if has_ended(first) else tuple(_arrivals(book, plans))
    return replace(section, title=title, lines=(*section.lines, *lines))


def _arrivals(book: Phrasebook, plans: Sequence[OnPlan]) -> Iterator[str]:
    """For each ship, when it reaches the first of these places. That is a time of the plan, never of the weather."""
    for label in list(dict.fromkeys(plan.label for plan in plans))[:MOST_IN_A_TITLE]:
        times = [plan.reaches for plan in plans if plan.label == label]
        if None not in times:
            time = to_ten_minutes(min(filter(None, times)))
            yield book.say("voyage_plan.ship_reaches" if label else "voyage_plan.reaches", ship=label, time=time)


def to_ten_minutes(moment: datetime) -> datetime:
    """A plan's times are rounded down to this, since a line and one speed can bear no more."""
    return moment - timedelta(minutes=moment.minute, seconds=moment.second) % _ROUNDED_TO


def plan_lines(book: Phrasebook, changes: Sequence[Change]) -> list[str]:
    """The plans that an alert rests on, for its closing lines."""
    told = (
        one
        for one in changes
        if not has_ended(one) and (one.ahead or one.entered or one.subject.topic is Topic.CYCLONE)
    )
    sailings = {plan.label: plan.sailing for change in told for plan in change.plans}
    for change in changes:
        if isinstance(change.news, VoyageNews):  # Its section has the plan already.
            sailings.pop(change.news.ship, None)
    return [plan_line(book, sailing, label) for label, sailing in list(sailings.items())[:MOST_IN_A_TITLE]]


def passed_section(book: Phrasebook, changes: Sequence[Change]) -> Section:
    """For any warning or limit that a voyage has left. JMA has ended nothing, so no word here may say that it has."""
    first, places = changes[0], [change.place for change in changes]
    news = first.news.passed if isinstance(first.news, ShipLimitNews) else first.news
    what = called(first)
    if isinstance(news, LimitNews):
        what = phrase("voyage_passed.limit", element=news.limit.element, limit=news.limit)
    if ships := [change.news.ship for change in changes if isinstance(change.news, ShipLimitNews)]:
        what = phrase("labelled", label=ships_briefly(ships), what=what)
    key = "voyage_passed.high_seas" if first.subject.topic is Topic.HIGH_SEAS else "voyage_passed.title"
    icon, why = NEUTRAL, "voyage_passed.why"
    if first.reason is Reason.ARRIVED:  # The ship is in those waters, so this must not look like good news.
        icon, key, why = CAUTION, "voyage_passed.arrived", "voyage_passed.arrived_why"
    lines = (*map(book.sentence, left_out_of_title(places)), book.say(why))
    return Section(f"{icon} {book.say(key, what=what, where=briefly(places))}", lines, tuple(changes))


def event_section(book: Phrasebook, first: VoyageNews, changes: Sequence[Change]) -> Section:
    """A ship's own chat reads of "your plan". An office, or a chat that ships share, has its ships named."""
    each = [change.news for change in changes if isinstance(change.news, VoyageNews)]
    event, ships = first.event, ships_briefly(news.ship for news in each)
    key = "in_port" if first.lies_at_its_destination else event
    title = book.say(f"voyage_event.{key}")
    lines = [plan_line(book, news.sailing, news.ship) for news in each if news.sailing]
    if first.ship:
        title = book.say("voyage_title.of_ships", title=title, ships=ships)
    if len(each) > MOST_IN_A_TITLE and not lines:
        lines = [book.say("bullet", what=news.ship) for news in each]
    if event is not VoyageEvent.SET:
        lines.insert(0, book.say(f"voyage_event_note.{key}"))
    if first.watches_nothing:
        lines.insert(1, book.say("voyage_event_note.nothing_watched"))
    return Section(f"{_ICONS.get(event, CAUTION)} {title}", tuple(lines), tuple(changes))
