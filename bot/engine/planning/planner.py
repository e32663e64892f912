"""Keeps each chat's outbox equal to what it has yet to be told."""

import logging
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from datetime import datetime
from functools import cache, cached_property
from typing import TYPE_CHECKING

from bot.catalogue.text import text
from bot.channels.channel import SendError
from bot.engine.directory import ChatDirectory
from bot.engine.fleet.crews import Crews
from bot.engine.fleet.office_alerts import OfficeAlerts
from bot.engine.fleet.schedule import OfficeSchedule
from bot.engine.outbox import Outbox, QueuedMessage
from bot.engine.planned import PlannedMessage
from bot.engine.planning.alarms import Alarms
from bot.engine.planning.drafter import Drafter, Excerpt
from bot.engine.planning.large_offices import LargeOffices
from bot.engine.record.side_messages import SideSource
from bot.engine.troubles import Troubles
from bot.rules.fleet.news import CONFIRMATION, FALLBACK, Crew
from bot.rules.fleet.renaming import Renaming
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.troubles import TroubleKind
from bot.rules.tsunami.coasts import by_coast
from bot.rules.tsunami.news import GRAVITY
from bot.sea.bulletin import Bulletin
from bot.sea.geography.areas import expand
from bot.sea.tsunami import Tsunami
from bot.subscriptions.subscription import Chat

if TYPE_CHECKING:
    from bot.engine.fallback.planning import Fallbacks

log = logging.getLogger(__name__)


class Planner:
    def __init__(
        self,
        directory: ChatDirectory,
        outbox: Outbox,
        crews: Crews,
        office_alerts: OfficeAlerts,
        troubles: Troubles,
        situation: Situation,
        side_sources: Sequence[SideSource],
    ) -> None:
        self._directory, self._outbox, self._crews, self._troubles = directory, outbox, crews, troubles
        self._office_alerts, self._side_sources = office_alerts, side_sources
        self.situation = situation
        self.may_ease = True
        self.chats_planned = 0
        self._stale: dict[str, None] = {}  # The chats that need planning, in the order to plan them.
        # Each chat that has a tsunami warning still to be planned, with the warning's gravity.
        self._first: dict[str, int] = {}
        self._deferred: set[str] = set()  # These chats wait to be planned until a send in flight has ended.
        self._renaming: set[str] = set()  # These wait until their memos have been moved to a new id.
        self._settled_offices: list[Chat] = []
        self._drafter, self._alarms = Drafter(directory, outbox, self.crew), Alarms(crews)
        self._offices = OfficeSchedule(directory, outbox)
        self._large = LargeOffices(self._drafter, outbox)
        self._is_the_offices_turn = False
        self.reconsider_all()

    @property
    def behind(self) -> bool:
        return bool(self._stale or self._large.under_way)

    def crew(self, key: str) -> Crew:
        return self._crews.of(key, behind=key in self._stale or key in self._deferred)

    def ship_changed(self, key: str) -> None:
        self._offices.ship_changed(key)

    @property
    def next_due(self) -> datetime | None:
        return self._alarms.next

    def reconsider(self, keys: Iterable[str], *, last: bool = False) -> None:
        """Queues these chats for planning, at the front unless they are to go `last`."""
        self._drafter.forget()
        self._stale = self._stale | dict.fromkeys(keys) if last else dict.fromkeys(keys) | self._stale

    def reconsider_all(self, fresh: Collection[Bulletin] = ()) -> None:
        """Queues every chat for planning. Those that the `fresh` bulletins are about go to the front."""
        self._drafter.forget()
        chats = self._directory.chats
        self._stale |= dict.fromkeys(
            (*chats, *self._outbox.told, *self._outbox.queues, *self._directory.former_chats())
        )
        if any(isinstance(bulletin.content, Tsunami) for bulletin in fresh):
            self._large.abandon_all()
            self._is_the_offices_turn = False
            self.reconsider(self._on_the_gravest_coasts())
        elif areas := {code for bulletin in fresh for region in bulletin.issue.waters for code in expand(region)}:
            watching = (key for key, scope in self._scopes() if not scope or not areas.isdisjoint(scope.regional))
            self._stale = dict.fromkeys((*self._first, *watching)) | self._stale

    def _on_the_gravest_coasts(self) -> list[str]:
        """The chats with a tsunami warning or advisory: the gravest first, and then where it arrives soonest."""
        memos = {code: one.memo for code, one in by_coast(self.situation).items() if one.memo.level.is_alert}
        coasts = sorted(memos, key=lambda code: (-GRAVITY[memos[code].level], memos[code].arrives_at))
        chats_on: dict[str, list[str]] = {code: [] for code in coasts}
        worst_among = cache(lambda own: next((code for code in coasts if code in own), None))
        for key, scope in self._scopes() if coasts else ():
            if worst := worst_among(scope.tsunami_coasts) if scope else coasts[0]:
                chats_on[worst].append(key)
        self._first = {key: GRAVITY[memos[code].level] for code in coasts for key in chats_on[code]}
        return list(self._first)

    def overtaken(self) -> list[str]:
        queues = self._outbox.queues
        return [
            key
            for key in self._deferred & self._first.keys()
            if any(queued.sending and queued.planned.gravity < self._first[key] for queued in queues.get(key, ()))
        ]

    def holds_back(self, queued: QueuedMessage) -> bool:
        """Whether a message must wait for its chat to be planned again, which with many chats can take seconds.

        Good news waits, since a newer bulletin may have taken it back. So does anything less grave than a tsunami
        warning that is about to replace it.
        """
        key, planned = queued.chat, queued.planned
        if key in self._stale and (planned.eases or (key in self._first and planned.gravity < self._first[key])):
            return True
        return self._large.holds_back(queued, self.situation.picture)

    def _scopes(self) -> Iterator[tuple[str, Scope | None]]:
        """Each chat's scope, to put the chats in order by. It is None for a large office that was never planned.

        Scopes are slow to make, so the last one must do for a chat that has since moved. The exception is a chat with a
        send in flight, which a tsunami may have to cut short.
        """
        for key, chat in self._directory.chats.items():
            last = self._drafter.last_scope_of(key)
            if (last and key not in self._deferred) or chat.interests.is_a_large_office:
                yield key, last
            else:
                yield key, self._drafter.scope_of(chat, self.situation.atlas)

    def _catch_up_offices(self, now: datetime) -> None:
        self._stale |= dict.fromkeys(self._offices.take_ready(now))

    def reconsider_due(self, now: datetime) -> None:
        if due := self._alarms.take_due(now):
            self.reconsider(due)

    def delivered(self, queued: QueuedMessage, now: datetime) -> None:
        self._offices.delivered(queued, now)
        if self._directory.fallbacks:
            self._fallbacks.delivered(queued, now)
        self.send_ended(queued.chat)

    def failed(self, queued: QueuedMessage, error: SendError) -> None:
        if self._directory.fallbacks:
            self._fallbacks.failed(queued, error)
        if queued.chat in self._large.owed_the_rest:  # The rest must not go unplanned for as long as the sends fail.
            self._large.owed_the_rest.remove(queued.chat)
            self._deferred.add(queued.chat)
        self.send_ended(queued.chat)

    def send_ended(self, key: str) -> None:
        """Queues the planning that had to wait for this chat's send, whose outcome decides what it has been told.

        A ship with nothing more to send is planned again in any case, to set the alarm for its reminder, and so is
        an office that has been sent only a tsunami. So is a chat that has a fallback or is one, since an outcome on one
        way may be news for the other.
        """
        chat = self._directory.chats.get(key)
        self.ship_changed(key)
        if chat and chat.interests.ships:
            self._offices.office_changed(key)  # a ship may have confirmed while this was on its way
        has_more = (chat and chat.interests.reporting) or key in self._large.owed_the_rest
        is_at_rest = has_more and key not in self._outbox.queues
        if key in self._deferred or chat is None or is_at_rest or self._directory.both_ways(key):
            self._deferred.discard(key)
            self._stale[key] = None
            if key in self._first:  # Its tsunami warning has waited for this send, and must not wait for other chats.
                self._stale = {key: None} | self._stale

    def plan(self, now: datetime, enough: Callable[[], bool]) -> list[str]:
        """Plans chats until `enough` says to pause, and returns those whose outbox changed.

        The large offices and the other chats take turns to go first, so that neither waits for the other to be done.
        """
        changed = self._follow_renames()
        if not self.behind:
            self._catch_up_offices(now)
        self._renaming = {*self._directory.renames, *self._directory.renames.values()}
        if self._is_the_offices_turn and self._large.under_way:
            self._is_the_offices_turn = False
            changed += self._plan_large_offices(now, enough)
        else:
            self._is_the_offices_turn = True
            changed += self._plan_stale_chats(self._drafter.moment(now), enough)
            if self._large.under_way and not enough():
                changed += self._plan_large_offices(now, enough)
        if not self.behind:
            self._drafter.forget()
            self._catch_up_offices(now)
        return changed

    def _plan_stale_chats(self, now: datetime, enough: Callable[[], bool]) -> list[str]:
        changed = []
        for key in list(self._stale):
            office = self._large_office(key)
            if key not in self._stale:  # It was planned along with its other way.
                continue
            if self._large.under_way and self._is_being_drafted(key):  # It is planned again after that draft.
                continue
            del self._stale[key]
            self.chats_planned += 1
            if office and not self._must_wait(office.key):
                self._begin_large_office(office, now)
            else:
                changed += self._plan_with_any_fallback(key, now)
            if enough():
                break
        return changed

    def _plan_with_any_fallback(self, key: str, now: datetime) -> list[str]:
        if self._concerns_a_fallback(key):
            return self._plan_both_ways(key, now)
        return [key] if self.plan_chat(key, now) else []

    def _is_being_drafted(self, key: str) -> bool:
        return any(one in self._large.under_way for one in (key, *self._directory.both_ways(key)))

    def _must_wait(self, key: str) -> bool:
        return self._outbox.is_sending(key) or key in self._renaming

    def _large_office(self, key: str) -> Chat | None:
        """The large office that this chat is, or is the fallback of."""
        chat = self._directory.chats.get(key)
        if chat and chat.address.fallback_of:
            chat = self._directory.chats.get(chat.address.fallback_of)
        return chat if chat and chat.interests.is_a_large_office else None

    def _begin_large_office(self, office: Chat, now: datetime) -> None:
        for key in (office.key, *self._directory.both_ways(office.key)):
            self._stale.pop(key, None)
        self._follow_renamed_ships(office)
        paused, has_a_tsunami = self._offices.pauses(office.key, now), office.key in self._first
        self._large.begin(
            office, self.situation, now, may_ease=self.may_ease, paused=paused, has_a_tsunami=has_a_tsunami
        )

    def _plan_large_offices(self, now: datetime, enough: Callable[[], bool]) -> list[str]:
        changed = []
        for key in sorted(self._large.under_way, key=lambda key: -self._first.get(key, 0)):
            began = self._large.advance(key, enough)
            if began is None:
                break
            again = [one for one in (key, *self._directory.both_ways(key)) if one in self._stale]
            excerpt = self._large.excerpt_drafted_for(key)
            if self._large.is_spoiled(key) or self._large_office(key) is None:
                again.append(key)
            elif excerpt:
                changed += self._post_to_a_fallback(excerpt, began)
            elif self._follow_renamed_ships(self._directory.chats[key]):
                again.append(key)
            else:
                changed += self._plan_with_any_fallback(key, began)
                self._offices.planned(key, now)
            self._large.discard(key)
            self._stale |= dict.fromkeys(again)
            if enough():
                break
        return changed

    def _follow_renamed_ships(self, chat: Chat) -> bool:
        """Files what the chat was told under its ships' new names, and returns whether any has one."""
        if names := self._directory.take_renamed_ships(chat):
            self._outbox.rename_ships(chat.key, Renaming(names))
            self._office_alerts.rename_ships(chat.key, Renaming(names))
        return bool(names)

    def take_settled_offices(self) -> list[Chat]:
        """Returns the offices that planning has found to have nothing left to hear, since this was last called."""
        settled, self._settled_offices = self._settled_offices, []
        return settled

    def chat(self, key: str) -> Chat | None:
        return self._directory.chats.get(key) or self._directory.departed(key)

    def _follow_renames(self) -> list[str]:
        """Moves what each chat was told from its old id to its new one, and returns the old keys that were moved."""
        moved = []
        for old, new in list(self._directory.renames.items()):
            if not self._outbox.is_sending(old) and not self._outbox.is_sending(new):
                self._outbox.move(old, new)
                self._directory.release(old)
                del self._directory.renames[old]
                self.reconsider([new])
                moved.append(old)
        return moved

    def plan_chat(self, key: str, now: datetime, excerpt: Excerpt | None = None) -> bool:
        """Plans one chat, unless it must wait for a send to end. Returns whether its outbox changed."""
        if self._must_wait(key):
            self._deferred.add(key)
            return False
        chat, outbox = excerpt.chat if excerpt else self.chat(key), self._outbox
        self._first.pop(key, None)
        self._deferred.discard(key)
        if chat is None or not (key in self._directory.chats or key in outbox.told):
            had_post = key in outbox.queues
            outbox.forget(key)
            self._directory.release(key)
            return had_post
        self._follow_renamed_ships(chat)
        pauses = self._offices.pauses(key, now)
        if excerpt and chat.interests.is_a_large_office and not self._large.excerpt_drafted_for(key):
            self._large.begin(
                chat, self.situation, now, may_ease=self.may_ease, paused=pauses, has_a_tsunami=False, excerpt=excerpt
            )
            return False
        side_alarms = (time for source in self._side_sources for time in source.alarms_for(key))
        self._alarms.set_for(chat, now, *pauses.values(), *side_alarms)
        try:
            parts, unspoken, upgrades = self._large.take_draft(key) or self._drafter.draft(
                chat, self.situation, now, may_ease=self.may_ease, paused=pauses, excerpt=excerpt
            )
        except Exception as error:  # one chat's fault must not silence the others
            self._report_fault(key, error, now)
            return False
        for subject, beliefs in upgrades.items():
            outbox.set_beliefs(key, subject, beliefs)
        for change in unspoken:
            outbox.note(key, change.subject, change.memo)
        if any(change.subject == CONFIRMATION for change in unspoken):
            self._alarms.set_for(chat, now)
        if parts:
            self._directory.remember(chat)
            for fault in (fault for part in parts for fault in part.faults):
                about, _, cause = fault.partition(": ")
                self._troubles.report(TroubleKind.FAULT, about, cause, now)
        elif chat.interests.ships:
            self._settled_offices.append(chat)
        changed = outbox.post(key, chat.name, self._with_side_messages(chat, parts, now), now)
        # While a ship waits to be planned, its office does not trust its confirmation, so the office must look again.
        asked = self._crews.asked(key)
        if changed or unspoken or (asked and asked.confirmed_at):
            self.ship_changed(key)
        return changed

    def _with_side_messages(self, chat: Chat, weather: Sequence[PlannedMessage], now: datetime) -> list[PlannedMessage]:
        parts = list(weather)
        for source in self._side_sources if chat.key in self._directory.chats else ():
            try:
                parts += source.messages_for(chat, weather, self.situation, now)
            except Exception as error:  # The weather must go all the same.
                self._report_fault(chat.key, error, now)
        return parts

    def _report_fault(self, key: str, error: Exception, now: datetime) -> None:
        log.error(text("engine.planning_failed", name=key), exc_info=error)
        name = chat.name if (chat := self.chat(key)) else key
        self._troubles.report(TroubleKind.FAULT, text("engine.planning", name=name), repr(error), now)

    # A chat that has a fallback

    @cached_property
    def _fallbacks(self) -> "Fallbacks":
        from bot.engine.fallback.planning import Fallbacks

        return Fallbacks(self, self._directory, self._outbox, self._crews, self._office_alerts)

    def _concerns_a_fallback(self, key: str) -> bool:
        """Whether the chat is a fallback or has one, or had one until the file changed."""
        if key in self._directory.fallbacks or FALLBACK in self._outbox.told.get(key, ()):
            return True
        chat = self.chat(key)
        return bool(chat and chat.address.fallback_of)

    def _plan_both_ways(self, key: str, now: datetime) -> list[str]:
        keys = self._directory.both_ways(key) or (key,)
        for one in keys:
            self._stale.pop(one, None)
        try:
            return self._fallbacks.plan(key, now)
        except Exception as error:  # The main chat is planned first, so its alert still goes.
            self._report_fault(key, error, now)
            return [one for one in keys if self.chat(one)]

    def _post_to_a_fallback(self, excerpt: Excerpt, now: datetime) -> list[str]:
        """Posts the draft for a large office's fallback, which `plan_chat` began when the office was planned."""
        key = excerpt.chat.key
        changed = self.plan_chat(key, now, excerpt)
        try:
            self._fallbacks.note_outcomes(key, now)
        except Exception as error:
            self._report_fault(key, error, now)
        return [key] if changed else []

    def is_deferred(self, key: str) -> bool:
        return key in self._deferred

    def untold(self, chat: Chat, now: datetime) -> list[PlannedMessage]:
        """All that a chat just planned has yet to be told, even what is kept from its outbox by a send in flight.

        For a large office that would take too long, so its outbox must do until the send has ended.
        """
        if chat.key in self._deferred and not chat.interests.is_a_large_office:
            return list(self._drafter.draft(chat, self.situation, now, may_ease=self.may_ease).parts)
        return [queued.planned for queued in self._outbox.queues.get(chat.key, ())]

    def plan_again_at(self, chat: Chat, due: datetime, now: datetime) -> None:
        self._alarms.set_for(chat, now, due)

    def make_way(self, key: str, gravity: int) -> None:
        """Has the chat's send in flight cut short, if that is less grave than the tsunami warning which awaits it."""
        if key in self._deferred:
            self._first[key] = gravity
