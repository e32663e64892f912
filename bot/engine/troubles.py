"""The bot's own troubles, and the pace at which the operator hears of them."""

import logging
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, timedelta

from bot.catalogue.text import Words, joined, redacted, text
from bot.engine.token_bucket import TokenBucket
from bot.redaction import redact
from bot.rules.troubles import Trouble, TroubleKind
from bot.store.store import Store

log = logging.getLogger(__name__)

# A one-off trouble is kept this long, so the same unknown phrase is not reported with every bulletin.
_EVENTS_KEPT = timedelta(days=7)
_MOST_EVENTS = 200


class Troubles:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._open = {(one.kind, one.about): one for one in store.fact("troubles", list[Trouble]) or ()}
        self.published = self.current
        self._changed = self._unpublished = False
        self._reports = TokenBucket(burst=6, seconds_each=300)

    @property
    def current(self) -> tuple[Trouble, ...]:
        return tuple(self._open.values())

    def report(self, kind: TroubleKind, about: Words, detail: Words, now: datetime, *, reword: bool = False) -> None:
        """Opens a trouble.

        One that is open keeps its first wording unless `reword` is set, or each retry would be news.
        """
        about, detail = redacted(about, 300), redacted(detail, 1000)
        words, about, detail = joined(": ", (about, detail)), str(about), str(detail)
        known = self._open.get((kind, about))
        if known and (known.detail == detail or not reword):
            return
        log.warning(text("engine.trouble", kind=kind, cause=words))
        if not kind.is_one_off or sum(one.kind is kind for one in self._open.values()) < _MOST_EVENTS:
            self._open[kind, about] = Trouble(kind, about, detail, now, words)
            self._changed = True

    def clear(self, kind: TroubleKind, about: str) -> None:
        if self._open and (over := self._open.pop((kind, redact(about)[:300]), None)):
            self._changed = True
            if not kind.is_one_off:
                log.info(text("engine.trouble_over", kind=kind, about=over.about))

    def keep_only(self, kind: TroubleKind, current: Mapping[Words, Words], now: datetime) -> None:
        """Makes these the only troubles of their kind. `current` maps what each is about to its detail."""
        for its_kind, about in list(self._open):
            if its_kind is kind and about not in map(str, current):
                self.clear(kind, about)
        for subject, detail in current.items():
            self.report(kind, subject, detail, now)

    def prune(self, now: datetime) -> None:
        for one in self.current:
            if one.kind.is_one_off and now - one.since > _EVENTS_KEPT:
                self.clear(one.kind, one.about)

    def clock_set_back(self, now: datetime) -> None:
        self._reports.full_at = min(self._reports.full_at, now.timestamp())
        for key, one in self._open.items():
            if one.since > now:
                self._open[key], self._changed = replace(one, since=now), True

    def publish(self, now: datetime) -> bool:
        """Saves the troubles, and returns whether the operator should now be told of them.

        After a burst of reports, changes are gathered for five minutes at a time.
        """
        if self._changed:
            self._store.save_fact("troubles", self.current)
            self._changed, self._unpublished = False, self.current != self.published
        if not self._unpublished or not self._reports.take(now.timestamp()):
            return False
        self.published, self._unpublished = self.current, False
        return True
