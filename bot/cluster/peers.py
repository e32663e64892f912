"""Tells the operator when a standby has gone, or runs with another subscriptions file."""

from collections.abc import Callable, Sequence
from dataclasses import fields, is_dataclass
from datetime import datetime, timedelta
from hashlib import sha256

from bot.engine.troubles import Troubles
from bot.rules.troubles import TroubleKind
from bot.store.records import Process
from bot.subscriptions.subscription import Subscriptions

PEER_TROUBLES = (TroubleKind.STANDBY, TroubleKind.SUBSCRIPTIONS_DIFFER)
_COUNTS_AFTER = timedelta(seconds=1)  # A process that leaves sooner, as `run --once` does, was never a standby.
_SETTLES_IN = timedelta(seconds=5)  # This allows for a reconnection, or for copying a file to each machine.


def digest(subscriptions: Subscriptions) -> str:
    """Returns a digest of what the file means, which its comments and layout do not change."""
    return sha256(_spelt_out(subscriptions).encode()).hexdigest()


def _spelt_out(value: object) -> str:
    """Like `repr`, but each set is sorted, since its order differs from one process to another."""
    if is_dataclass(value):
        value = tuple(getattr(value, field.name) for field in fields(value) if field.compare)
    if isinstance(value, tuple | list):
        return f"({','.join(map(_spelt_out, value))})"
    if isinstance(value, frozenset | set):
        return f"{{{','.join(sorted(map(_spelt_out, value)))}}}"
    return repr(value)


class PeerReporter:
    def __init__(self, troubles: Troubles) -> None:
        self._troubles = troubles
        self._standbys: set[str] = set()  # Their names, from the last time that none was missing.
        self._first_seen: dict[str, datetime] = {}
        self._since: dict[tuple[TroubleKind, str], datetime] = {}

    def review(self, others: Sequence[Process] | None, subscriptions: Callable[[], str], now: datetime) -> None:
        """Reports and clears these troubles. `others` is None while the database is not answering."""
        if others is None:
            self._since.clear()
            return
        self._first_seen = {one.name: self._first_seen.get(one.name, now) for one in others}
        names = {name for name, seen in self._first_seen.items() if now - seen >= _COUNTS_AFTER}
        if len(names) >= len(self._standbys):  # They are counted, since one that restarts has a new name.
            self._standbys = names
        found = {(TroubleKind.STANDBY, name) for name in self._standbys - self._first_seen.keys()}
        found |= {
            (TroubleKind.SUBSCRIPTIONS_DIFFER, one.name) for one in others if one.subscriptions != subscriptions()
        }
        self._since = {key: self._since.get(key, now) for key in found}
        for one in self._troubles.current:
            if one.kind in PEER_TROUBLES and (one.kind, one.about) not in found:
                self._troubles.clear(one.kind, one.about)
        for (kind, name), since in self._since.items():
            if now - since >= _SETTLES_IN:
                self._troubles.report(kind, name, "", now)
