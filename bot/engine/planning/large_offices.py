"""Drafts a large office's messages a slice at a time. For 1,000 ships in a typhoon, a draft takes about a second."""

from collections.abc import Callable, Collection, Hashable, Mapping
from dataclasses import dataclass
from datetime import datetime

from bot.engine.outbox import Outbox, QueuedMessage
from bot.engine.planning.drafter import Draft, Drafter, Excerpt
from bot.rules.situation import Situation
from bot.rules.told import Beliefs, Subject
from bot.rules.tsunami.news import LEAST_ALERT_GRAVITY
from bot.sea.picture import Picture
from bot.slicing import Sliced, pausable
from bot.subscriptions.subscription import Chat


@dataclass
class _Drafting:
    work: Sliced[tuple[Draft, bool]]  # Its result is the draft, and whether that is of the tsunami alone.
    told: Mapping[Subject, Beliefs]
    picture: Picture
    began: datetime
    holds_the_outbox: bool
    excerpt: Excerpt | None  # It is set for the office's fallback.
    error: Exception | None = None


class LargeOffices:
    """A draft is made from things as they stood when it began.

    If the weather changes meanwhile, the draft is still posted, and the office is then planned again as any chat is.
    If what the office was told changes, because a send has ended, the draft is spoiled and must be made again.
    """

    def __init__(self, drafter: Drafter, outbox: Outbox) -> None:
        self._drafter, self._outbox = drafter, outbox
        self._drafting: dict[str, _Drafting] = {}
        self._finished: dict[str, _Drafting] = {}
        self._spoiled: set[str] = set()
        self._posted_for: dict[str, Picture] = {}
        self.owed_the_rest: set[str] = set()  # The outboxes of these hold only their news of a tsunami.

    @property
    def under_way(self) -> Collection[str]:
        return self._drafting.keys()

    def begin(
        self,
        office: Chat,
        situation: Situation,
        now: datetime,
        *,
        may_ease: bool,
        paused: Collection[Hashable],
        has_a_tsunami: bool,
        excerpt: Excerpt | None = None,
    ) -> None:
        """News of a tsunami is drafted and sent by itself, so that it does not wait for a cyclone to be worked out."""
        key, told = office.key, dict(self._outbox.told.get(office.key, {}))

        def draft(*, tsunami_alone: bool) -> Draft:
            made = self._drafter.draft_from(
                told,
                office,
                situation,
                now,
                may_ease=may_ease,
                paused=paused,
                excerpt=excerpt,
                tsunami_alone=tsunami_alone,
            )
            for part in pausable(made.parts):
                part.write_out()
            return made

        def work() -> tuple[Draft, bool]:
            if has_a_tsunami or key in self.owed_the_rest:
                alone = draft(tsunami_alone=True)
                if any(part.gravity >= LEAST_ALERT_GRAVITY for part in alone.parts):
                    return alone, True
            return draft(tsunami_alone=False), False

        holds_the_outbox = has_a_tsunami or key in self._spoiled
        if earlier := self._drafting.get(key):
            earlier.work.abandon()
        self._drafting[key] = _Drafting(Sliced(work), told, situation.picture, now, holds_the_outbox, excerpt)

    def advance(self, key: str, enough: Callable[[], bool]) -> datetime | None:
        """Works on one office. Once its draft is finished, returns the time that the draft is for."""
        drafting = self._drafting[key]
        try:
            if not drafting.work.advance(enough):
                return None
        except Exception as error:
            drafting.error = error
        self._finished[key] = self._drafting.pop(key)
        return drafting.began

    def excerpt_drafted_for(self, key: str) -> Excerpt | None:
        """Returns what a fallback's finished draft was made from, or None if this chat has no such draft."""
        return self._finished[key].excerpt if key in self._finished else None

    def is_spoiled(self, key: str) -> bool:
        """Whether a finished draft has been overtaken by a send. The next one then keeps the outbox waiting."""
        if self._outbox.is_sending(key) or self._finished[key].told != self._outbox.told.get(key, {}):
            self._spoiled.add(key)
            return True
        return False

    def take_draft(self, key: str) -> Draft | None:
        """Returns the chat's finished draft, if it has one, for posting. It raises whatever stopped the drafting."""
        self._posted_for.pop(key, None)
        self._spoiled.discard(key)
        self.owed_the_rest.discard(key)
        finished = self._finished.pop(key, None)
        if finished is None:
            return None
        if finished.error:
            raise finished.error
        draft, is_tsunami_alone = finished.work.result
        self._posted_for[key] = finished.picture
        if is_tsunami_alone:
            self.owed_the_rest.add(key)
        return draft

    def discard(self, key: str) -> None:
        self._finished.pop(key, None)

    def abandon_all(self) -> None:
        while self._drafting:
            self._drafting.popitem()[1].work.abandon()

    def holds_back(self, queued: QueuedMessage, picture: Picture) -> bool:
        """Whether a message must wait for its office's next draft.

        Good news waits if a newer bulletin may have taken it back. Anything waits for a draft of a tsunami, and for
        one that a send has spoiled before.
        """
        drafting = self._drafting.get(queued.chat)
        if drafting and drafting.holds_the_outbox:
            return True
        return self._posted_for.get(queued.chat, picture) is not picture and queued.planned.eases
