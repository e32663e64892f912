"""What an office needs to know of each ship's chat: what it was asked to confirm, and whether it can be reached.

A request to confirm is a memo like anything else that a chat was told, so it is stored in the same way and survives a
restart.
"""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from enum import StrEnum

from bot.channels.channel import Receipt, SendError
from bot.engine.bounces import Bounce, stored_bounces
from bot.engine.outbox import Outbox, QueuedMessage
from bot.rules.fleet.news import CONFIRMATION, FALLBACK, ConfirmationMemo, Crew, Delivery, FallbackMemo
from bot.store.encoding import as_json
from bot.store.records import Backlog, ChangeSummary, Outcome
from bot.store.store import Store
from bot.subscriptions.subscription import Chat

_FAILING_FOR = timedelta(minutes=1)  # An alert that keeps failing for this long counts as "cannot be delivered".
_MOST_DELIVERIES = 8


class Confirmed(StrEnum):
    """What came of a crew's confirmation, which decides the answer that it gets."""

    THANKS = "thanks"
    ALREADY = "already"
    NOTHING = "nothing"
    STALE = "stale"  # the button is an older alert's
    EARLIER = "earlier"  # an earlier alert is confirmed, but not the newest
    NEWER = "newer"  # nothing is confirmed, since the newest alert may not have been seen


class Crews:
    def __init__(self, outbox: Outbox, store: Store, bounces: Mapping[str, Bounce]) -> None:
        self._outbox, self._store, self._bounces = outbox, store, bounces

    def asked(self, key: str) -> ConfirmationMemo | None:
        """Returns the last request to confirm that is known to have reached this chat."""
        return self._believed(key)[0]

    def tokens_asked(self, key: str) -> list[str]:
        """Returns the tokens of the requests to confirm that have reached this chat, or may have."""
        in_flight = (queued.planned.asks for queued in self._outbox.queues.get(key, ()) if queued.sending)
        return list(dict.fromkeys(memo.token for memo in (*self._believed(key), *in_flight) if memo))

    def of(self, key: str, *, behind: bool = False) -> Crew:
        waiting, backlog = self._outbox.queues.get(key, ()), self._outbox.backlogs.get(key)
        # Just after a start its outbox is not planned yet, and only its backlog shows that it has been waiting.
        alert_waiting = any(queued.planned.is_alert for queued in waiting) if waiting else backlog is not None
        crew = Crew(self.asked(key), alert_waiting=alert_waiting, behind=behind, fallback=self.fallback_of(key))
        return _completed(crew, backlog, self._bounces.get(key))

    def fallback_of(self, key: str) -> FallbackMemo | None:
        memo = self._outbox.told.get(key, {}).get(FALLBACK, (None,))[0]
        return memo if isinstance(memo, FallbackMemo) else None

    def as_asked(self, key: str) -> Crew:
        """Returns a crew of which only `asked` can be relied on. For a large fleet it is much quicker than `of`."""
        return self.of(key) if FALLBACK in self._outbox.told.get(key, ()) else Crew(self.asked(key))

    def is_bouncing(self, key: str) -> bool:
        return key in self._bounces

    def delivered(
        self, queued: QueuedMessage, before: ConfirmationMemo | None, receipt: Receipt, now: datetime
    ) -> None:
        """Starts the crew's time to confirm, which runs from when the alert arrived and not from when it was planned.

        `before` is the previous request. If the crew has still not confirmed that one, its wait carries on.
        """
        memo = queued.planned.asks
        if memo is None or self._believed(queued.chat) != [memo]:
            return
        waiting = before if before and not before.confirmed_at and memo.waiting_since else None
        deliveries = _deliveries(waiting) if waiting else ()
        if waiting is None or waiting.token != memo.token:  # It is not a reminder.
            deliveries += (Delivery(memo.what, now, receipt.dated or now),)
        memo = replace(
            memo,
            told_at=now,
            waiting_since=(waiting and waiting.waiting_since) or now,
            graver_since=(now if memo.is_graver else waiting.graver_since) if waiting else None,
            is_graver=False,
            deliveries=deliveries[-_MOST_DELIVERIES:],
        )
        self._outbox.note(queued.chat, CONFIRMATION, memo)

    def failed(self, queued: QueuedMessage, error: SendError, now: datetime) -> None:
        """Marks a ship as unreachable if its alert has failed for good, or will have been failing for a minute."""
        if not self._outbox.holds(queued) or not queued.planned.is_alert:
            return
        backlog = self._outbox.backlogs[queued.chat]
        if error.lasting or now + timedelta(seconds=min(error.wait or 0, 3600)) - backlog.since >= _FAILING_FOR:
            self._outbox.mark_unreachable(queued.chat, error.words)

    def confirm(self, chat: Chat, token: str, who: str, now: datetime, given_at: datetime | None) -> Confirmed:
        """Records a confirmation, and returns what to answer the crew.

        A button's token names its alert. A typed /ok has no token, and confirms what had reached the chat by
        `given_at`, which is the platform's date for the command.
        """
        key = chat.key
        surely = self._believed(key)[0]
        is_new = surely is None or surely.token != token  # a reminder has the same button as its alert
        for queued in tuple(self._outbox.queues.get(key, ())):
            memo = queued.planned.asks
            # Its button shows that it arrived, though we have had no answer from the platform.
            if memo and is_new and (queued.sending or queued.unknown_sends) and memo.token == token:
                self._outbox.delivered(queued, None, now)
        asked = [memo for memo in self._believed(key) if memo]
        if not asked:
            return Confirmed.NOTHING
        meant = [one for one in asked if one.token == token] if token else asked[:1]
        if not meant:
            return Confirmed.STALE
        memo = meant[0]
        if memo.confirmed_at:
            # A newer alert that may not have arrived needs its own button, which shows that it did.
            return Confirmed.ALREADY if token or all(one.confirmed_at for one in asked) else Confirmed.NEWER
        if not token and given_at and not _came_before(_deliveries(memo)[-1], given_at):
            return self._confirm_earlier(chat, memo, who, given_at, now)
        self._record(chat, replace(memo, confirmed_at=now, confirmed_by=who), memo.what, who, now)
        return Confirmed.THANKS

    def _confirm_earlier(
        self, chat: Chat, memo: ConfirmationMemo, who: str, given_at: datetime, now: datetime
    ) -> Confirmed:
        """Confirms only the earlier alerts, for a /ok that was typed before the newest one reached the crew."""
        read = [one for one in memo.deliveries if _came_before(one, given_at)]
        unread = tuple(one for one in memo.deliveries if one not in read)
        if not read:
            return Confirmed.NEWER
        since = unread[0].at
        graver_since = memo.graver_since if memo.graver_since and memo.graver_since > since else None
        memo = replace(memo, deliveries=unread, waiting_since=since, graver_since=graver_since)
        self._record(chat, memo, read[-1].what, who, now)
        return Confirmed.EARLIER

    def _record(self, chat: Chat, memo: ConfirmationMemo, what: str, who: str, now: datetime) -> None:
        self._outbox.note(chat.key, CONFIRMATION, memo)
        self.log_confirmation(chat, what, who, now)

    def log_confirmation(self, chat: Chat, what: str, who: str, now: datetime) -> None:
        summary = ChangeSummary(change=Outcome.CONFIRMED, what=what, area=None)
        self._store.log.add(now, chat.key, chat.name, Outcome.CONFIRMED, who, as_json([summary]))

    def _believed(self, key: str) -> list[ConfirmationMemo | None]:
        """Returns each request that the crew may hold. The first is the one that surely reached it."""
        beliefs = self._outbox.told.get(key, {}).get(CONFIRMATION, (None,))
        return [memo if isinstance(memo, ConfirmationMemo) else None for memo in beliefs]


def _deliveries(memo: ConfirmationMemo) -> tuple[Delivery, ...]:
    """Returns when each alert of a request reached the crew.

    A memo lists none if its send had no known outcome, or if an earlier release stored it. One is then made up from the
    memo's other times.
    """
    at = (memo.graver_since or memo.waiting_since or memo.told_at) if memo.reminders else memo.told_at
    return memo.deliveries or (Delivery(memo.what, at, at),)


def _came_before(delivery: Delivery, given_at: datetime) -> bool:
    """Whether the alert arrived before the command. Telegram's dates are in whole seconds, so it compares those."""
    return delivery.dated.replace(microsecond=0) <= given_at


def stored_crews(store: Store) -> dict[str, Crew]:
    """Returns what `Crews.of` would for every chat, read from the state, for a command that runs beside the bot."""
    memos = [(chat, surely) for chat, _, (surely, *_), _ in store.told()]
    asked = {chat: memo for chat, memo in memos if isinstance(memo, ConfirmationMemo)}
    fallbacks = {chat: memo for chat, memo in memos if isinstance(memo, FallbackMemo)}
    backlogs, bounces = store.backlogs(), stored_bounces(store)
    return {
        key: _completed(Crew(asked.get(key), fallback=fallbacks.get(key)), backlogs.get(key), bounces.get(key))
        for key in {*asked, *backlogs, *bounces, *fallbacks}
    }


def _completed(crew: Crew, backlog: Backlog | None, bounce: Bounce | None) -> Crew:
    """Returns the crew with what follows from its waiting messages, its returned mail and its fallback."""
    if backlog:
        is_reminder = crew.asked is not None and crew.asked.token == backlog.asks
        to_be_asked = bool(backlog.asks) and not is_reminder
        crew = replace(crew, to_be_asked=to_be_asked, message_waiting=True, unreachable=backlog.unreachable)
    if bounce:  # A ship whose mail has come back counts as one that still has an alert waiting.
        crew = replace(crew, unreachable=crew.unreachable or bounce.reason or "?", alert_waiting=True)
    if fallback := crew.fallback:  # A crew that this has reached counts as reached, and must confirm from then on.
        if fallback.asked and (crew.asked is None or (crew.to_be_asked and crew.asked.confirmed_at)):
            crew = replace(crew, asked=fallback.asked)
        if fallback.stands_in:
            crew = replace(crew, unreachable="")
    return crew
