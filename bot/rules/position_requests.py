"""Tells a crew, once, that its position has become unknown. `fleet/positions.py` tells its office."""

from collections.abc import Iterator
from datetime import datetime

from bot.rules.changes import GRAVITY_OF_NOTICE, Change, PositionFault, PositionRequest, Verb
from bot.rules.positions import fault_of, is_by_an_edge, is_overdue, may_yet_be_heard, unknown_position
from bot.rules.rule import Rule
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import Memos, NoticeMemo, Subject, Topic
from bot.ships.positions import Source
from bot.subscriptions.subscription import Watch

_OWN = Subject(Topic.POSITION)
_SHARED = "asked"  # The tag for one of several ships in a chat. An office's memos about its ships have none.


def is_a_request(subject: Subject) -> bool:
    """Whether a subject is this rule's, and not one of an office's about its ships, which have the same topic."""
    return subject == _OWN or subject.tag == _SHARED


def _changes(scope: Scope, situation: Situation, told: Memos[NoticeMemo], now: datetime) -> Iterator[Change]:
    """Asks each ship of this chat for its position when that becomes unknown.

    The memo lasts until the ship is known again, so that fixes which arrive already old do not each bring a request.
    """
    in_its_fleet = {ship.name for ship in scope.interests.ships}
    unknown: set[Subject] = set()
    for watch in scope.interests.watches:
        if not (watch.position_at or watch.mmsi) or watch.label in in_its_fleet:
            continue
        subject = Subject(Topic.POSITION, watch.label, _SHARED) if watch.label else _OWN
        if subject in unknown:
            continue
        fault, memo = _unnoticed_fault(watch, now), told.get(subject)
        if fault and not _was_told(memo, fault, watch) and not may_yet_be_heard(watch, situation, now):
            position = unknown_position(watch, fault, now)
            news = PositionRequest(position, watch.position_at, bool(watch.mmsi), not watch.has_waters)
            yield Change(Verb.ISSUED, subject, news, NoticeMemo(watch.position_at or now, fault), GRAVITY_OF_NOTICE)
        if fault or (memo and memo.about == PositionFault.OUTSIDE and is_by_an_edge(watch.lingering)):
            unknown.add(subject)
    for subject in filter(is_a_request, told.keys() - unknown):
        yield Change.forgotten(subject)


def _unnoticed_fault(watch: Watch, now: datetime) -> PositionFault | None:
    """Returns a fault of the position that the crew cannot know of, because it came from AIS or from time passing.

    A crew that sends a faulty position itself is told so in the answer.
    """
    if is_overdue(watch, now):
        return PositionFault.OLD if watch.position_at else PositionFault.UNHEARD
    is_outside = watch.position_source is Source.AIS and fault_of(watch, now) is PositionFault.OUTSIDE
    return PositionFault.OUTSIDE if is_outside else None


def _was_told(memo: NoticeMemo | None, fault: PositionFault, watch: Watch) -> bool:
    """Whether the crew has already been asked about this fault. An old position and an unheard one count as the same.

    An earlier release's memo names no fault, and was kept after a new position came. So it counts only if its time is
    that of the ship's last position.
    """
    if memo is None:
        return False
    if not memo.about:
        return memo.at == watch.position_at
    return (memo.about == PositionFault.OUTSIDE) == (fault is PositionFault.OUTSIDE)


RULE = Rule(Topic.POSITION, NoticeMemo, _changes)
