"""Plans a chat and its fallback together, since what each is sent depends on how the other has fared."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import TYPE_CHECKING

from bot.channels.channel import SendError
from bot.engine.directory import ChatDirectory
from bot.engine.fallback.escalation import Shortfall, grave_news, reviewed
from bot.engine.fallback.excerpt import FallbackExcerpt, way_to
from bot.engine.fleet.crews import Crews
from bot.engine.fleet.office_alerts import OfficeAlerts
from bot.engine.outbox import Outbox, QueuedMessage
from bot.engine.planned import PlannedMessage
from bot.messages.wording.places import own_name
from bot.rules.changes import Change
from bot.rules.fleet.news import CONFIRMATION, FALLBACK, ConfirmationMemo, FallbackMemo, WayState
from bot.rules.told import WARNING_TOPICS, Subject, Topic
from bot.rules.tsunami.news import GRAVITY
from bot.sea.tsunami import TsunamiClass
from bot.subscriptions.fallbacks import fallback_after
from bot.subscriptions.subscription import Chat

if TYPE_CHECKING:
    from bot.engine.planning.planner import Planner

_NOTHING = FallbackMemo()


@dataclass
class Fallbacks:
    _planner: "Planner"
    _directory: ChatDirectory
    _outbox: Outbox
    _crews: Crews
    _office_alerts: OfficeAlerts
    _tsunami_failed: set[str] = field(default_factory=set)  # The chats where one has failed since they were planned.

    def failed(self, queued: QueuedMessage, error: SendError) -> None:
        """Notes that a tsunami alert has failed, so that the fallback gets it at once.

        A refusal that the next try will mend, such as of a group's old id, does not count.
        """
        is_a_tsunami = queued.planned.gravity >= GRAVITY[TsunamiClass.ADVISORY]
        if is_a_tsunami and queued.chat in self._directory.fallbacks and not (error.drop or error.moved_to):
            self._tsunami_failed.add(queued.chat)

    def delivered(self, queued: QueuedMessage, now: datetime) -> None:
        """Has an office's fallback hear of confirmations in new messages, since its alerts are never edited."""
        chat = self._directory.chats.get(queued.chat)
        if chat and chat.address.fallback_of:
            self._office_alerts.delivered(self._as_planned(chat), queued.planned, None, now)

    def plan(self, key: str, now: datetime) -> list[str]:
        """Plans this chat and the other of its pair, and returns those whose outbox changed."""
        chats, keys = self._directory.chats, self._directory.both_ways(key)
        if not keys:
            return self._plan_leftover(key, now)
        main, fallback = chats[keys[0]], chats[keys[1]]
        changed = {main.key: self._planner.plan_chat(main.key, now), fallback.key: False}
        memo = self._review(main, self._crews.fallback_of(main.key) or _NOTHING, now)
        self._ask_afresh(main, fallback, memo)
        changed[fallback.key] = self._plan_fallback(fallback, memo, now)
        if self._pass_confirmation(main, fallback):
            changed[fallback.key] |= self._plan_fallback(fallback, memo, now)
        elif self._answers_for(main, fallback, memo) and self._pass_confirmation(fallback, main):
            changed[main.key] |= self._planner.plan_chat(main.key, now)
            memo = self._review(main, replace(memo, has_confirmed=True), now)
        self._keep(main.key, self._with_outcomes(main, fallback, memo, now))
        return [key for key, has_changed in changed.items() if has_changed]

    def note_outcomes(self, key: str, now: datetime) -> None:
        """Brings the pair's memo up to date when a large office's fallback has been posted, some time after `plan`."""
        main, fallback = (self._directory.chats[one] for one in self._directory.both_ways(key))
        self._keep(main.key, self._with_outcomes(main, fallback, self._crews.fallback_of(main.key) or _NOTHING, now))

    def _keep(self, key: str, memo: FallbackMemo) -> None:
        if memo != (self._crews.fallback_of(key) or _NOTHING):
            self._outbox.note(key, FALLBACK, None if memo == _NOTHING else memo)
            self._planner.ship_changed(key)

    def _plan_leftover(self, key: str, now: datetime) -> list[str]:
        """Plans a chat whose fallback the file has dropped, or that fallback, which hears that it is not watching."""
        if FALLBACK in self._outbox.told.get(key, ()):
            self._outbox.note(key, FALLBACK, None)
            self._planner.ship_changed(key)
        chat = self._planner.chat(key)
        excerpt = FallbackExcerpt(chat, "", self._told(key), _NOTHING) if chat and chat.address.fallback_of else None
        return [key] if self._planner.plan_chat(key, now, excerpt) else []

    # What has not got through

    def _review(self, main: Chat, memo: FallbackMemo, now: datetime) -> FallbackMemo:
        shortfall = self._shortfall(main, memo, now)
        self._tsunami_failed.discard(main.key)
        memo, due = reviewed(memo, shortfall, fallback_after(self._directory.entries(main.key)), now)
        if due:
            self._planner.plan_again_at(main, due, now)
        return replace(memo, has_confirmed=False) if shortfall.unconfirmed else memo

    def _shortfall(self, main: Chat, memo: FallbackMemo, now: datetime) -> Shortfall:
        parts, asked = self._planner.untold(main, now), self._crews.asked(main.key)
        request = self._unconfirmed(main.key, parts)
        bounced: set[Subject] = set()
        if self._crews.is_bouncing(main.key):  # Nothing says which mail came back. One that was answered did not.
            answered = asked.subjects if asked and asked.confirmed_at and not memo.has_confirmed else ()
            bounced = self._warnings_told(main.key).difference(answered)
        return Shortfall(
            grave_news(_changes_in(parts), main.interests),
            request.subjects if request else (),
            bounced,
            tsunami_failed=main.key in self._tsunami_failed,
        )

    def _plan_fallback(self, fallback: Chat, memo: FallbackMemo, now: datetime) -> bool:
        told = self._told(fallback.key)
        if not (told or memo.cause or memo.followed or fallback.key in self._outbox.queues):
            return False
        main_entries = self._directory.entries(fallback.address.fallback_of)
        name = own_name(replace(entry, address=fallback.address) for entry in main_entries)
        excerpt = FallbackExcerpt(self._as_planned(fallback), name, told, memo)
        changed = self._planner.plan_chat(fallback.key, now, excerpt)
        if memo.cause and any(one.topic is Topic.TSUNAMI for one, _ in memo.waiting):
            self._planner.make_way(fallback.key, GRAVITY[TsunamiClass.ADVISORY])
        return changed

    def _as_planned(self, fallback: Chat) -> Chat:
        """Returns the fallback with the interests of its main chat."""
        return replace(fallback, interests=self._directory.chats[fallback.address.fallback_of].interests)

    # Confirmations

    def _unconfirmed(self, key: str, parts: Iterable[PlannedMessage]) -> ConfirmationMemo | None:
        """The chat's newest request to confirm, sent or not, unless it has been confirmed."""
        request = next((part.asks for part in parts if part.asks), None) or self._crews.asked(key)
        return None if request is None or request.confirmed_at else request

    def _answers_for(self, main: Chat, fallback: Chat, memo: FallbackMemo) -> bool:
        """Whether what was confirmed at the fallback is all that the main chat is asked to confirm.

        While the fallback is called on, it is asked about everything that is waiting. At other times it has only the
        warnings that it follows.
        """
        given, request = self._crews.asked(fallback.key), self._unconfirmed(main.key, self._queued(main.key))
        if not (given and given.confirmed_at and request) or _is_older(given.confirmed_at, request, memo):
            return False
        return memo.cause is not None or set(request.subjects) <= set(given.subjects)

    def _ask_afresh(self, main: Chat, fallback: Chat, memo: FallbackMemo) -> None:
        """Forgets a confirmation at the fallback that is too old for the main chat's request, so that it is asked anew.

        That happens if a warning was lowered and raised again while the fallback could not be reached.
        """
        given, request = self._crews.asked(fallback.key), self._unconfirmed(main.key, self._queued(main.key))
        if not (memo.cause and request and given and given.confirmed_at):
            return
        if _is_older(given.confirmed_at, request, memo) and set(request.subjects) <= set(given.subjects):
            self._outbox.note(fallback.key, CONFIRMATION, None)

    def _pass_confirmation(self, source: Chat, other: Chat) -> bool:
        """Marks the other way's request as confirmed, if this way has confirmed all that it has to.

        A chat with a send in flight has not been compared with the picture, so this waits until neither has one.
        """
        if self._planner.is_deferred(source.key) or self._planner.is_deferred(other.key):
            return False
        given, request = self._crews.asked(source.key), self._unconfirmed(other.key, self._queued(other.key))
        if given is None or request is None or self._unconfirmed(source.key, self._queued(source.key)):
            return False
        subjects = tuple(dict.fromkeys((*request.subjects, *given.subjects)))
        unsent = _changes_in(self._queued(other.key))
        confirmed = replace(
            request,
            subjects=subjects,
            confirmed_at=given.confirmed_at,
            confirmed_by=given.confirmed_by,
            excused=tuple((one.subject, one.issue.sent) for one in unsent if one.issue and one.subject in subjects),
        )
        self._outbox.note(other.key, CONFIRMATION, confirmed)
        return True

    # What is remembered

    def _with_outcomes(self, main: Chat, fallback: Chat, memo: FallbackMemo, now: datetime) -> FallbackMemo:
        """Returns the memo with the subjects that the fallback goes on following, and with how each way has fared."""
        known = self._warnings_told(fallback.key)
        queued = _changes_in(self._queued(fallback.key))
        to_send = {one.subject for one in queued if one.subject.topic in WARNING_TOPICS}
        followed: tuple[Subject, ...] = ()
        if known or memo.followed:
            unheard = {one.subject for one in _changes_in(self._planner.untold(main, now)) if one.eases}
            followed = tuple(sorted((unheard & {*known, *memo.followed}) | to_send.intersection(memo.followed)))
        if not (known or to_send):
            return FallbackMemo(memo.waiting, memo.cause, memo.began if memo.cause else None, followed)
        asked, crew = self._crews.asked(main.key), self._crews.of(fallback.key)
        main_state = self._shortfall(main, memo, now).state
        if main_state is WayState.SENT and asked and asked.confirmed_at and not memo.has_confirmed:
            main_state = WayState.CONFIRMED
        sent_at: datetime | None = None
        if self._crews.is_bouncing(fallback.key) or (to_send and crew.unreachable):
            state = WayState.UNDELIVERED
        elif to_send:
            state = WayState.SENDING
        else:
            sent_at, state = memo.sent_at or now, WayState.CONFIRMED if memo.has_confirmed else WayState.SENT
        has_had_one = state is not WayState.UNDELIVERED and bool(sent_at or memo.stands_in)
        return replace(
            memo,
            followed=followed,
            ways=(way_to(main.key, main_state), replace(way_to(fallback.key, state), at=sent_at)),
            asked=crew.asked if crew.asked and not crew.asked.confirmed_at else None,
            stands_in=has_had_one and memo.cause is not None,
        )

    def _told(self, key: str) -> frozenset[Subject]:
        return frozenset(self._outbox.told.get(key, ()))

    def _warnings_told(self, key: str) -> set[Subject]:
        return {subject for subject in self._told(key) if subject.topic in WARNING_TOPICS}

    def _queued(self, key: str) -> list[PlannedMessage]:
        return [queued.planned for queued in self._outbox.queues.get(key, ())]


def _changes_in(parts: Sequence[PlannedMessage]) -> list[Change]:
    return [change for part in parts for change in part.changes]


def _is_older(confirmed_at: datetime, request: ConfirmationMemo, memo: FallbackMemo) -> bool:
    """Whether a confirmation was given before one of this request's alerts arose."""
    return any(since > confirmed_at for subject, since in memo.waiting if subject in request.subjects)
