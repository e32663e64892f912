"""What each chat was told, and what is waiting to be sent to it.

A chat's outbox only ever holds the difference between what it was told and what is true now. A newer plan replaces
it, so old messages never pile up, and `told` moves only when a message has, or may have, arrived.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from hashlib import sha256

from bot.catalogue.text import Words
from bot.channels.channel import Identity
from bot.engine.planned import PlannedMessage, fingerprint
from bot.rules.fleet.confirmations import still_confirmed
from bot.rules.fleet.renaming import Renaming
from bot.rules.told import Beliefs, Memo, Subject, Topic, possibly_told
from bot.store.encoding import as_json
from bot.store.records import Backlog, LoggedNews, Outcome, UnsavedSend
from bot.store.store import Store, memos_in

_UNTHREADED = (Topic.BRIEFING, Topic.POSITION, Topic.TROUBLE, Topic.OFFICE, Topic.CREW, Topic.WAYS)


@dataclass(eq=False)
class QueuedMessage:
    chat: str
    name: str
    part: int
    planned: PlannedMessage
    planned_at: datetime
    sending: bool = False
    maybe_delivered: bool = False
    # This counts the sends of its news that had an unknown outcome, under this plan or an earlier one.
    unknown_sends: int = 0
    follows: str | None = None  # The earlier message that it updates, and so is threaded under.
    identity: Identity | None = None


class Outbox:
    def __init__(self, store: Store) -> None:
        self._store = store
        self.told: dict[str, dict[Subject, Beliefs]] = {}
        self.queues: dict[str, list[QueuedMessage]] = {}
        self._threads: dict[tuple[str, Subject], str] = {}
        for chat, subject, beliefs, thread in store.told():
            self.told.setdefault(chat, {})[subject] = beliefs
            if thread:
                self._threads[chat, subject] = thread
        self.backlogs = store.backlogs()
        for entry, memos in list(store.interrupted()):
            self._count_unknown_send(entry.chat, fingerprint(memos, entry.text))
            self._possibly_told(entry.chat, memos)
            news = as_json(LoggedNews(entry.changes, entry.bulletins))
            store.log.add(entry.time, entry.chat, entry.name, Outcome.UNKNOWN, entry.text, news)
        for chat, backlog in self.backlogs.items():
            store.save_backlog(chat, backlog)
        store.empty_outbox()  # the first plan fills it again, from the picture as it is by then

    def is_sending(self, chat: str) -> bool:
        return any(queued.sending for queued in self.queues.get(chat, ()))

    def holds(self, queued: QueuedMessage) -> bool:
        """Whether the message is still in its chat's outbox.

        It can leave while its send is in flight: the chat may be forgotten, or a press of its button may show that it
        arrived.
        """
        return queued in self.queues.get(queued.chat, ())

    def post(self, chat: str, name: str, parts: Sequence[PlannedMessage], now: datetime) -> bool:
        """Makes these messages the chat's outbox. Returns False if it already held the same."""
        waiting = self.queues.get(chat, [])
        self._carry_backlog(chat, parts, now)
        if len(waiting) == len(parts) and all(map(_same, waiting, parts)):
            return False
        stored = {queued.part for queued in self.queues.pop(chat, [])}
        for part in stored.difference(range(len(parts))):
            self._store.unpost(chat, part)
        for part, planned in enumerate(parts):
            counts = self.backlogs[chat].unknown_sends
            unknown_sends = counts.get(planned.fingerprint, 0) if counts else 0
            queued = QueuedMessage(chat, name, part, planned, now, unknown_sends=unknown_sends)
            self.queues.setdefault(chat, []).append(queued)
            if part not in stored:
                self._store.post(chat, part, now)
        return True

    def sending(self, queued: QueuedMessage) -> None:
        """Marks a message as being sent. That must be committed before the request leaves."""
        queued.sending = True
        changes = next((one.changes for one in queued.planned.message.sections if not one.standing), ())
        threads = (self._threads.get((queued.chat, change.subject)) for change in changes)
        queued.follows = next(filter(None, threads), None)
        planned = queued.planned
        content = planned.text, planned.logged_json, planned.memos_json
        self._store.mark_sending(queued.chat, queued.part, queued.name, queued.planned_at, *content)

    def identify(self, queued: QueuedMessage, now: datetime) -> None:
        """Gives it the identity that its news had on an earlier try, or else a new one.

        News that drops out of the plan and then returns gets a new identity. If it kept the old one, a warning that
        was issued, lifted and issued again could be dropped by the receiver as a repeat.
        """
        backlog, news = self.backlogs[queued.chat], queued.planned.fingerprint
        if news not in backlog.first_tried:
            backlog.first_tried[news] = now
            self._store.save_backlog(queued.chat, backlog)
        first_tried = backlog.first_tried[news]
        digest = sha256(f"{queued.chat} {news} {first_tried.timestamp()}".encode()).hexdigest()
        queued.identity = Identity(digest[:32], first_tried)

    def delivered(self, queued: QueuedMessage, thread: str | None, now: datetime) -> None:
        queued.sending = False
        if not self.holds(queued):
            return
        self.queues[queued.chat].remove(queued)
        if not self.queues[queued.chat]:
            del self.queues[queued.chat]
            self._end_backlog(queued.chat)
        self.mark_unreachable(queued.chat, "")
        self._store.unpost(queued.chat, queued.part)
        for change in queued.planned.changes:
            self.note(queued.chat, change.subject, change.memo, thread)
        self._log(queued, Outcome.DELIVERED, now)

    def failed(
        self, queued: QueuedMessage, now: datetime, *, maybe_delivered: bool, server_error: bool = False
    ) -> None:
        queued.sending = False
        if not self.holds(queued):
            return
        self._store.post(queued.chat, queued.part, queued.planned_at)
        if maybe_delivered:
            queued.unknown_sends += 1
            self._count_unknown_send(queued.chat, queued.planned.fingerprint)
        self._store.save_backlog(queued.chat, self.backlogs[queued.chat])
        if maybe_delivered and not queued.maybe_delivered:
            queued.maybe_delivered = True
            self._possibly_told(queued.chat, ((change.subject, change.memo) for change in queued.planned.changes))
            self._log(queued, Outcome.UNKNOWN, now)
        elif server_error:
            # A server's error is most likely an outage, so a warning counts as not told, and its lifting will not be
            # sent. But a lifting counts as possibly told: if it slipped through and JMA then warns again, the chat
            # must hear of that, or it would be left with a false all-clear.
            eased = (change for change in queued.planned.changes if change.eases)
            self._possibly_told(queued.chat, ((change.subject, change.memo) for change in eased))

    def mark_unreachable(self, chat: str, cause: Words) -> None:
        """Records why the chat's alert cannot be delivered. An empty cause means that the chat can be reached again."""
        backlog = self.backlogs.get(chat)
        if backlog and backlog.unreachable != cause:
            backlog.unreachable = cause
            self._store.save_backlog(chat, backlog)

    def told_by_another(self, sends: Iterable[UnsavedSend]) -> None:
        """Records the messages that a former leader sent and could not save.

        We cannot know whether they arrived before or after our own, so they count as possibly told.
        """
        last: dict[str, dict[Subject, Memo | None]] = {}
        for sent in sends:
            last.setdefault(sent.chat, {}).update(memos_in(sent.memos))
            self._store.log.add(sent.time, sent.chat, sent.name, Outcome.UNKNOWN, sent.text, sent.changes)
        for chat, memos in last.items():
            self._possibly_told(chat, memos.items())

    def note(self, chat: str, subject: Subject, memo: Memo | None, thread: str | None = None) -> None:
        """Records that the chat surely knows this memo, in place of whatever it may have believed of the subject."""
        self.set_beliefs(chat, subject, (memo,), None if subject.topic in _UNTHREADED else thread)

    def clock_set_back(self, now: datetime, redated: Callable[[Topic, Memo | None], Memo | None]) -> None:
        for chat, backlog in self.backlogs.items():
            if backlog.since > now:
                backlog.since = now
                self._store.save_backlog(chat, backlog)
        for chat, told in self.told.items():
            for subject, beliefs in told.items():
                if (mended := tuple(redated(subject.topic, memo) for memo in beliefs)) != beliefs:
                    told[subject] = mended
                    self._store.save_told(chat, subject, mended, self._threads.get((chat, subject)))

    def forget(self, chat: str) -> None:
        for subject in list(self.told.get(chat, ())):
            self.set_beliefs(chat, subject, ())
        for queued in self.queues.pop(chat, []):
            self._store.unpost(chat, queued.part)
        self._end_backlog(chat)

    def move(self, old: str, new: str) -> None:
        """Moves what a chat was told, and its backlog, from its old key to its new one."""
        for subject, beliefs in self.told.get(old, {}).items():
            if subject not in self.told.get(new, {}):
                self.set_beliefs(new, subject, beliefs, self._threads.get((old, subject)))
        if old in self.backlogs:
            self._store.save_backlog(new, self.backlogs.setdefault(new, self.backlogs[old]))
        self.forget(old)

    def rename_ships(self, chat: str, renaming: Renaming) -> None:
        refiled = [
            (subject, new, self._threads.get((chat, subject)))
            for subject, beliefs in self.told.get(chat, {}).items()
            if (new := (renaming.subject(subject), renaming.beliefs(beliefs))) != (subject, beliefs)
        ]
        for old, _, _ in refiled:  # All are removed first, since two ships may have swapped names.
            self.set_beliefs(chat, old, ())
        for _, (subject, beliefs), thread in refiled:
            self.set_beliefs(chat, subject, beliefs, thread)

    def _carry_backlog(self, chat: str, parts: Sequence[PlannedMessage], now: datetime) -> None:
        """Keeps a chat's backlog when a new plan replaces its outbox.

        The wait still counts from the first plan. A count of unknown sends is kept only for news that is still planned,
        so that other news is not marked as a possible repeat.
        """
        if not parts:
            self._end_backlog(chat)
            return
        backlog = self.backlogs.setdefault(chat, Backlog(now))
        if backlog.unreachable and not any(part.is_alert for part in parts):
            self.mark_unreachable(chat, "")
        asks = next((part.asks.token for part in parts if part.asks), "")
        if backlog.unknown_sends or backlog.first_tried or backlog.asks != asks:
            backlog.asks = asks
            planned = {part.fingerprint for part in parts}
            backlog.unknown_sends = {news: count for news, count in backlog.unknown_sends.items() if news in planned}
            backlog.first_tried = {news: time for news, time in backlog.first_tried.items() if news in planned}
            self._store.save_backlog(chat, backlog)

    def _end_backlog(self, chat: str) -> None:
        if self.backlogs.pop(chat, None):
            self._store.save_backlog(chat, None)

    def _count_unknown_send(self, chat: str, news: str) -> None:
        counts = self.backlogs[chat].unknown_sends
        counts[news] = counts.get(news, 0) + 1

    def _possibly_told(self, chat: str, memos: Iterable[tuple[Subject, Memo | None]]) -> None:
        for subject, memo in memos:
            self.set_beliefs(chat, subject, possibly_told(self.told.get(chat, {}).get(subject, ()), memo))

    def set_beliefs(self, chat: str, subject: Subject, beliefs: Beliefs, thread: str | None = None) -> None:
        """Records what the chat may believe of a subject. Its updates will reply to `thread`, if one is given."""
        told = self.told.setdefault(chat, {})
        if thread:
            self._threads[chat, subject] = thread
        if subject.topic is Topic.CONFIRMATION:
            beliefs = still_confirmed(told.get(subject, ()), beliefs)
        if any(beliefs):
            told[subject] = beliefs
        else:
            told.pop(subject, None)
            self._threads.pop((chat, subject), None)
        if not told:
            del self.told[chat]
        self._store.save_told(chat, subject, told.get(subject, ()), self._threads.get((chat, subject)))

    def _log(self, queued: QueuedMessage, outcome: Outcome, now: datetime) -> None:
        self._store.log.add(now, queued.chat, queued.name, outcome, queued.planned.text, queued.planned.logged_json)


def _same(queued: QueuedMessage, new: PlannedMessage) -> bool:
    subjects = [[change.subject for change in planned.changes] for planned in (queued.planned, new)]
    return subjects[0] == subjects[1] and queued.planned.message.text == new.message.text
