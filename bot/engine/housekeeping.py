"""Deletes what has grown old, and corrects the dates that a wrong clock has written.

A clock that is far ahead must not delete everything. So age is counted up to the clock's time or that of JMA's newest
bulletin, whichever is earlier. JMA issues one at least every six hours, so old things are kept up to about that much
longer.
"""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from typing import Any

from bot.channels.registry import address_in
from bot.engine.directory import ChatDirectory
from bot.engine.fleet.office_alerts import OfficeAlerts
from bot.engine.outbox import Outbox
from bot.engine.pictures import PictureStore
from bot.engine.troubles import Troubles
from bot.jma.reader import MISDATED
from bot.rules.content import CONTENT_RULES
from bot.rules.cyclones.news import CycloneMemo
from bot.rules.rewriting import rewritten
from bot.rules.told import Memo, NoticeMemo, Topic
from bot.store.store import Store

_PRUNE_EVERY = timedelta(hours=1)
_LONG_AGO = datetime(2000, 1, 1, tzinfo=UTC)
_WEATHER_TOPICS = {rule.topic for rule in CONTENT_RULES if rule.memo is not NoticeMemo}


@dataclass
class Housekeeping:
    _store: Store
    _directory: ChatDirectory
    _troubles: Troubles
    _pictures: PictureStore
    _outbox: Outbox
    _office_alerts: OfficeAlerts
    _pruned_at: datetime | None = None
    _mended_to: datetime | None = None  # Nothing in the state is dated after this.

    def prune(self, now: datetime) -> bool:
        """Deletes old things, about once an hour. Returns whether the picture changed.

        After a long stop this happens at the first poll, so a chat hears at once of a cyclone that is no longer
        followed.
        """
        agreed = min(now, self._pictures.newest_sent or _LONG_AGO)
        if self._pruned_at and abs(agreed - self._pruned_at) < _PRUNE_EVERY:
            return False
        self._pruned_at = agreed
        for keeper in (self._store.log, self._store.invitations, self._troubles, self._office_alerts):
            keeper.prune(agreed)
        return self._pictures.prune(agreed)

    def mend_dates(self, now: datetime) -> bool:
        """Changes each stored date that lies in the future to now, at the start and after the clock has been set back.

        An alert sent while the clock was a year ahead would otherwise get its reminder in a year. Returns whether it
        went through the dates, in which case every chat's next alarm must be worked out again.
        """
        if self._mended_to and now + MISDATED >= self._mended_to:
            self._mended_to = max(self._mended_to, now)
            return False
        if now + MISDATED < (self._pictures.newest_sent or now):
            return False  # It is the clock that is behind, and the dates are right.
        self._mended_to = now
        self._pictures.clock_set_back(now)
        self._troubles.clock_set_back(now)
        self._outbox.clock_set_back(now, lambda topic, memo: _memo_until(topic, memo, now))
        for key, position in list(self._directory.positions.items()):
            mended = _until(position, now)
            if mended != position and (address := address_in(key)):
                self._directory.choose(address, self._directory.choices.get(key), mended)
        tracked = self._directory.tracked.positions
        if ahead := {mmsi: mended for mmsi, one in tracked.items() if (mended := _until(one, now)) != one}:
            self._directory.track(ahead)
        return True


def _memo_until(topic: Topic, memo: Memo | None, now: datetime) -> Any:
    """Returns the memo with the future dates of our own clock changed to now.

    A memo about the weather holds JMA's times, which may rightly be in the future, so those are left alone.
    """
    if isinstance(memo, CycloneMemo):
        return replace(memo, told_at=_until(memo.told_at, now))
    return memo if topic in _WEATHER_TOPICS else _until(memo, now)


def _until(value: Any, now: datetime) -> Any:
    """The same value, with `now` in place of each time in it that is well ahead of now."""
    return rewritten(value, lambda one: now if isinstance(one, datetime) and one > now + MISDATED else one)
