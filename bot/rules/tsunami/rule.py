"""News of tsunami. What is compared is the gravest class on each of the chat's coasts, whichever event brings it."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta

from bot.rules.changes import GRAVITY_OF_ENDING, Change, Reason, Unknown, Verb
from bot.rules.rule import Rule
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import Memos, Subject, Topic
from bot.rules.tsunami.coasts import Standing, by_coast, events_of
from bot.rules.tsunami.events import Event
from bot.rules.tsunami.news import GRAVITY, TsunamiMemo, TsunamiNews
from bot.rules.tsunami.revisions import what_is_new
from bot.rules.tsunami.ships import is_well_offshore, miles_to_coast, own_position
from bot.rules.tsunami.stations import with_stations
from bot.sea.bulletin import Action, Issue, Product
from bot.sea.geography.gazetteer import COASTS
from bot.sea.geography.position import Position
from bot.sea.tsunami import TsunamiClass
from bot.sea.words import phrase
from bot.subscriptions.settings.table import UPDATES

_FRESH = timedelta(hours=1)


def changes(scope: Scope, situation: Situation, heard: Memos[TsunamiMemo], now: datetime) -> Iterator[Change]:
    standing = by_coast(situation)
    if not standing and not heard:
        return
    wanted = [code for code, wants in scope.coasts.items() if wants]
    if wanted:  # we cannot tell where an unknown coast is, so every chat with a coast is told of it
        wanted += [code for code in standing if code not in COASTS]
    alerted = {code for code in wanted if code in standing and standing[code].memo.level.is_alert}
    ship = own_position(scope.interests)
    for code in dict.fromkeys((*wanted, *(subject.place for subject in heard))):
        subject = Subject(Topic.TSUNAMI, code)
        told, current = heard.get(subject), standing.get(code)
        if told is None:
            change = _first(subject, current, scope, situation, now) if current else None
        elif code in wanted or (wanted and code not in COASTS):
            change = _judge(subject, told, current, scope, situation)
        else:
            change = _ending(Verb.UNWATCHED, subject, told, Reason.LEFT, None)
        if current and current.memo.level.is_alert and code in wanted:
            change = with_stations(change, subject, told, current, scope)
        if change:
            yield _for_reader(change, ship, partial=bool(alerted - {code}))


def _for_reader(change: Change, ship: Position | None, *, partial: bool) -> Change:
    """Adds what the wording needs to know of this chat: whether it has other alerts, and where its ship is."""
    news = change.news
    if not isinstance(news, TsunamiNews) or not (ship or partial):
        return change
    miles = miles_to_coast(ship, change.subject.place) if ship else None
    offshore = ship is not None and is_well_offshore(ship)
    return replace(change, news=replace(news, partial=partial, miles=miles, offshore=offshore))


def _first(subject: Subject, current: Standing, scope: Scope, situation: Situation, now: datetime) -> Change | None:
    """Returns what to tell of a coast that the chat has not heard of."""
    issue = current.event.issue
    if not current.memo.level.is_alert:
        ends = current.event.slight_change_ends
        lasts = current.event.is_known and (ends is None or now < ends)
        return _in_force(Verb.ISSUED, subject, current) if scope.listing and lasts else None
    if not current.event.is_known:
        return _ending(Verb.UNWATCHED, subject, current.memo, Reason.UNKNOWN, issue) if scope.listing else None
    if now - current.issue.sent > _FRESH and situation.awaits(Product.TSUNAMI, issue.sent) and not scope.listing:
        # This is an old warning, found in the long feed at a start. The newer bulletin that is still to be read has
        # most likely lifted it.
        return None
    return _in_force(Verb.ISSUED, subject, current)


def _judge(
    subject: Subject, told: TsunamiMemo, current: Standing | None, scope: Scope, situation: Situation
) -> Change | None:
    its_events = [event for event in events_of(situation) if event.ids & told.events]
    alert = current if current and current.memo.level.is_alert else None
    if alert and not alert.event.is_known and not alert.memo.events & told.events:
        alert = None  # an old event whose end we missed must not hold up the lifting of the one that was told
    if (alert and not alert.event.is_known) or not (alert or its_events):
        if told.is_unknown:
            return None if alert else Change.forgotten(subject)
        return _not_known(subject, told, alert.issue if alert else None)
    if alert and (told.is_unknown or not any(event.is_known for event in its_events)):
        return _in_force(Verb.ISSUED, subject, alert)
    if alert and alert.memo.level is told.level:
        return _revision(subject, told, alert, scope)
    if alert and TsunamiClass.OTHER in (alert.memo.level, told.level):
        return _in_force(Verb.ISSUED, subject, alert, was=told.level)  # we cannot tell which is the graver
    if alert and alert.memo.level.rank > told.level.rank:
        return _in_force(Verb.RAISED, subject, alert, was=told.level)
    return _easing(subject, told, alert, its_events, situation)


def _easing(
    subject: Subject, told: TsunamiMemo, alert: Standing | None, its_events: list[Event], situation: Situation
) -> Change | None:
    """Tells a lowering or a lifting.

    That needs a newer warning bulletin, and waits while a still newer one is unread.
    """
    last = max(its_events, key=lambda event: event.issue.sent)
    if last.issue.sent <= told.sent or situation.awaits(Product.TSUNAMI, last.issue.sent):
        return None
    if last.issue.product is not Product.TSUNAMI:
        return None if alert or told.is_unknown else _not_known(subject, told, last.issue)
    if alert:
        return _in_force(Verb.LOWERED, subject, alert, was=told.level)
    withdrawn = last.issue.action is Action.CANCELLATION
    lifted = _ending(Verb.LIFTED, subject, told, Reason.WITHDRAWN if withdrawn else None, last.issue)
    slight = last.forecasts[subject.place].what if last.level_at(subject.place) is TsunamiClass.SLIGHT else None
    return replace(lifted, news=TsunamiNews(told.level, slight, comments=() if withdrawn else last.comments))


def _not_known(subject: Subject, told: TsunamiMemo, issue: Issue | None) -> Change:
    return replace(_ending(Verb.UNWATCHED, subject, told, Reason.UNKNOWN, issue), memo=replace(told, is_unknown=True))


def _revision(subject: Subject, told: TsunamiMemo, current: Standing, scope: Scope) -> Change | None:
    new, corrected = current.memo, current.issue.action is Action.CORRECTION
    revised = _in_force(Verb.REVISED, subject, current)
    if corrected and (new.expected, new.arrival) != (told.expected, told.arrival):
        return replace(revised, reason=Reason.CORRECTED)
    if why := next(what_is_new(told, current), None):
        return replace(revised, news=replace(current.news, why=phrase(f"tsunami_new.{why}")))
    if scope.interests.settings[UPDATES] and new.sent > told.sent:
        return replace(revised, reason=Reason.ROUTINE)
    return None


def _in_force(verb: Verb, subject: Subject, current: Standing, was: TsunamiClass | None = None) -> Change:
    memo, news = current.memo, replace(current.news, was=was) if was else current.news
    return Change(verb, subject, news, memo, GRAVITY[memo.level], None, memo.coast, current.issue)


def _ending(verb: Verb, subject: Subject, told: TsunamiMemo, reason: Reason | None, issue: Issue | None) -> Change:
    return Change(verb, subject, TsunamiNews(told.level), None, GRAVITY_OF_ENDING, reason, told.coast, issue)


def _on_a_coast(unknown: Unknown, scope: Scope, situation: Situation) -> bool:
    return any(scope.coasts.values())


def _under_a_warning(unknown: Unknown, scope: Scope, situation: Situation) -> bool:
    """Whether one of the chat's coasts has an alert. Missing observations matter only there."""
    return any(scope.coasts.get(code) and one.memo.level.is_alert for code, one in by_coast(situation).items())


RULE = Rule(
    Topic.TSUNAMI,
    TsunamiMemo,
    changes,
    {
        Product.TSUNAMI: _on_a_coast,
        Product.TSUNAMI_INFORMATION: _under_a_warning,
        Product.TSUNAMI_OFFSHORE: _under_a_warning,
    },
    is_warning=True,
)
