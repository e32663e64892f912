"""Tells an office of ships that have not confirmed, cannot be reached, or are no longer followed."""

from collections.abc import Iterator
from datetime import datetime

from bot.rules.changes import GRAVITY_OF_ENDING, GRAVITY_OF_NOTICE, Change, Verb, VoyageNews
from bot.rules.fleet.news import Crew, CrewNews, CrewState
from bot.rules.fleet.ships import crew_of, in_batches
from bot.rules.rule import Heard, Rule
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import Memos, NoticeMemo, Subject, Topic
from bot.sea.warnings import Kind
from bot.slicing import pausable
from bot.subscriptions.subscription import Ship

_FOLLOWED = "followed"  # Each ship that has waters has this memo, so that the office hears when one drops out.
_AWAITED = "awaited"
_TAGS = (CrewState.SILENT, CrewState.UNREACHABLE, _AWAITED)


def awaited(ship: str) -> Subject:
    """Returns the subject of a memo that makes the office get a new message when this ship confirms.

    It is noted when an alert shows the ship as not confirmed, and that alert cannot be edited.
    """
    return Subject(Topic.CREW, ship, _AWAITED)


def deadlines(ship: Ship, crew: Crew) -> list[datetime]:
    """Returns when a ship becomes overdue: for its first unconfirmed alert, and for a later graver one."""
    asked = crew.asked
    if asked is None or asked.confirmed_at or ship.reporting.confirm is None:
        return []
    return [since + ship.reporting.within for since in (asked.waiting_since, asked.graver_since) if since]


def _changes(scope: Scope, situation: Situation, told: Memos[NoticeMemo], now: datetime) -> Iterator[Change]:
    found: list[Change] = []
    current: set[Subject] = set()
    for ship in pausable(scope.interests.ships):
        crew = crew_of(ship, scope.crews, situation.atlas)
        if ship.watches:
            followed = Subject(Topic.CREW, ship.name, _FOLLOWED)
            current.add(followed)
            if followed not in told:
                found.append(Change.noted(followed, NoticeMemo(now)))
        current.update(Subject(Topic.CREW, ship.name, tag) for tag in _TAGS)
        found += _confirmation(ship, crew, told, now)
        found += _reach(ship, crew, told, now)
    for subject in sorted(told.keys() - current):
        if subject.tag == _FOLLOWED:
            gone = CrewNews(subject.place, CrewState.GONE)
            found.append(Change(Verb.ISSUED, subject, gone, None, GRAVITY_OF_NOTICE))
        else:
            found.append(Change.forgotten(subject))
    return in_batches(found)


def _confirmation(ship: Ship, crew: Crew, told: Memos[NoticeMemo], now: datetime) -> Iterator[Change]:
    """Tells the office once of each deadline that a ship misses, and then when the ship confirms."""
    silent, asked = Subject(Topic.CREW, ship.name, CrewState.SILENT), crew.asked
    waited_for = [subject for subject in (silent, awaited(ship.name)) if subject in told]
    if (silent in told and asked and asked.confirmed_at) or (waited_for and crew.confirmed_at):
        news = CrewNews(ship.name, CrewState.CONFIRMED, asked)
        yield Change(Verb.LIFTED, waited_for[0], news, None, GRAVITY_OF_NOTICE)
        yield from map(Change.forgotten, waited_for[1:])
    elif passed := [due for due in deadlines(ship, crew) if due <= now]:
        since = passed[-1] - ship.reporting.within
        if silent not in told or told[silent].at != since:
            news = CrewNews(ship.name, CrewState.SILENT, asked)
            yield Change(Verb.ISSUED, silent, news, NoticeMemo(since), Kind.STORM.gravity)
    elif asked is None and not (crew.to_be_asked or crew.behind):
        yield from map(Change.forgotten, waited_for)


def _reach(ship: Ship, crew: Crew, told: Memos[NoticeMemo], now: datetime) -> Iterator[Change]:
    """Tells the office when an alert cannot be delivered to a ship, and when the ship is reached again."""
    unreachable = Subject(Topic.CREW, ship.name, CrewState.UNREACHABLE)
    if crew.unreachable and unreachable not in told:
        news = CrewNews(ship.name, CrewState.UNREACHABLE, cause=crew.unreachable)
        yield Change(Verb.ISSUED, unreachable, news, NoticeMemo(now), Kind.STORM.gravity)
    elif unreachable in told and not crew.alert_waiting:
        # If a lesser message is still stuck, there is no good news to tell. The memo is dropped all the same, so that
        # the office hears when the next alert fails.
        reached = None if crew.message_waiting else CrewNews(ship.name, CrewState.REACHED)
        yield Change(Verb.LIFTED, unreachable, reached, None, GRAVITY_OF_ENDING)


def _said_once(scope: Scope, situation: Situation, heard: Heard, changes: list[Change], now: datetime) -> list[Change]:
    """Drops the notice that a ship is no longer followed if the end of its voyage says so in the same message."""
    ended = (one.news for one in changes if isinstance(one.news, VoyageNews) and one.news.watches_nothing)
    if subjects := {Subject(Topic.CREW, news.ship, _FOLLOWED) for news in ended}:
        return [Change.forgotten(one.subject) if one.subject in subjects else one for one in changes]
    return changes


RULE = Rule(Topic.CREW, NoticeMemo, _changes, follow_up=_said_once)
