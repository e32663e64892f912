"""When an office is planned again on account of its ships."""

from collections.abc import Hashable
from datetime import datetime, timedelta

from bot.engine.directory import ChatDirectory
from bot.engine.outbox import Outbox, QueuedMessage
from bot.rules.changes import Change
from bot.rules.fleet.news import CrewNews
from bot.rules.fleet.positions import PositionNews
from bot.rules.fleet.ways import WaysNews

_LARGE_FLEET_EVERY = timedelta(seconds=2)  # A large fleet is slow to plan, and some ship in it is always moving.
# An alert takes seconds to reach a large fleet, so its ships miss one deadline one after another. The first is told at
# once, and those that follow within this time are told together at its end.
_NOTICES_GATHER_FOR = timedelta(seconds=30)


def kind_of_notice(change: Change) -> Hashable:
    """Names the kind of an office's notice that is gathered with others like it. It is None for any other change.

    Positions are gathered too, since a receiver that fails or recovers does so for all its ships within minutes.
    """
    if isinstance(change.news, PositionNews | WaysNews):
        return change.news.likeness(change)
    return change.news.state if isinstance(change.news, CrewNews) else None


class OfficeSchedule:
    def __init__(self, directory: ChatDirectory, outbox: Outbox) -> None:
        self._directory, self._outbox = directory, outbox
        self._behind: set[str] = set()
        self._taken_at: dict[str, datetime] = {}
        self._pause_ends: dict[str, dict[Hashable, datetime]] = {}

    def ship_changed(self, key: str) -> None:
        self._behind.update(self._directory.fleets.offices_of(key))

    def office_changed(self, key: str) -> None:
        self._behind.add(key)

    def delivered(self, queued: QueuedMessage, now: datetime) -> None:
        """Starts a pause for each kind of notice that an office has just had."""
        if queued.chat not in self._outbox.queues:  # A pause must not hold back the rest of a long message.
            for kind in filter(None, map(kind_of_notice, queued.planned.changes)):
                self._pause_ends.setdefault(queued.chat, {})[kind] = now + _NOTICES_GATHER_FOR

    def pauses(self, key: str, now: datetime) -> dict[Hashable, datetime]:
        """Returns the kinds of notice that this office has just had, each with the time when it may have the next."""
        ends = self._pause_ends.get(key, {})
        return {state: end for state, end in ends.items() if now < end <= now + 2 * _NOTICES_GATHER_FOR}

    def take_ready(self, now: datetime) -> list[str]:
        """Returns the offices to plan now: those whose ships have changed, and that have no message still waiting."""
        ready = [key for key in sorted(self._behind) if not self._is_busy(key) and not self._rests(key, now)]
        self._behind.difference_update(ready)
        self._taken_at |= dict.fromkeys(ready, now)
        return ready

    def _is_busy(self, key: str) -> bool:
        """Whether an office must wait for its outbox to empty before it is planned again.

        An office with a fallback does not wait, since news that is stuck behind a failing message must go there.
        """
        return key in self._outbox.queues and key not in self._directory.fallbacks

    def planned(self, key: str, now: datetime) -> None:
        """Starts a large office's rest when its planning ends, or one that takes seconds to plan would get none."""
        self._taken_at[key] = now

    def _rests(self, key: str, now: datetime) -> bool:
        chat, taken_at = self._directory.chats.get(key), self._taken_at.get(key)
        if chat is None or taken_at is None or not chat.interests.is_a_large_office:
            return False
        return abs(now - taken_at) < _LARGE_FLEET_EVERY
