"""The bot without its network or its clock: bulletins and subscriptions go in, and each chat's messages come out.

`run`, `demo` and `replay` all drive this one class.
"""

import logging
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from bot.catalogue.text import text
from bot.channels.channel import Receipt, SendError
from bot.channels.registry import address_in
from bot.engine import staleness
from bot.engine.bounces import Bounces
from bot.engine.directory import ChatDirectory
from bot.engine.fleet.crews import Confirmed, Crews
from bot.engine.fleet.office_alerts import OfficeAlert, OfficeAlerts
from bot.engine.handover import PendingHandover
from bot.engine.housekeeping import Housekeeping
from bot.engine.lost_records import LostRecords
from bot.engine.outbox import Outbox, QueuedMessage
from bot.engine.pictures import PictureStore
from bot.engine.planning.planner import Planner
from bot.engine.record.decisions import Decisions
from bot.engine.record.drills import Drills
from bot.engine.record.side_messages import SideMessage
from bot.engine.troubles import Troubles
from bot.errors import StateError
from bot.jma.feed.bookmark import Bookmark
from bot.jma.reader import Arrival
from bot.rules.coastal.unlisted import towns_to_report
from bot.rules.fleet.drills import Drill
from bot.rules.fleet.news import Crew
from bot.rules.positions import next_report
from bot.rules.situation import Situation
from bot.rules.troubles import TroubleKind
from bot.sea.bulletin import Bulletin
from bot.sea.geography.atlas import Atlas
from bot.sea.words import unknown_words
from bot.ships.positions import NO_POSITION, Fix, ReportedPosition, Source, Tracked
from bot.store.choices import choices_as_stored, choices_from
from bot.store.records import DrillRequest, Handover, UnsavedChoice
from bot.store.store import Store
from bot.subscriptions.address import Address
from bot.subscriptions.choices import Choices
from bot.subscriptions.subscription import Chat, Subscriptions

log = logging.getLogger(__name__)

_SAVE_AGAIN_AFTER = timedelta(seconds=2)
_DRILL_REQUEST_LASTS = timedelta(minutes=2)  # One that is older was left behind by a command that was killed.


class Engine:
    """Whatever is given the engine also takes the `store`, the `directory` and the `troubles` from it."""

    def __init__(self, store: Store, directory: ChatDirectory, troubles: Troubles, atlas: Atlas) -> None:
        self.store, self.directory, self.troubles = store, directory, troubles
        self._pictures = PictureStore(store)
        self._outbox = Outbox(store)
        self.pending_handover = PendingHandover(store)
        situation = Situation(self._pictures.picture, atlas, troubles=troubles.published)
        self._bounces = Bounces(store, directory, self._outbox, troubles)
        self._crews = Crews(self._outbox, store, self._bounces.by_chat)
        self.office_alerts = OfficeAlerts(store, self._outbox)
        self.decisions, self.drills = Decisions(store), Drills(store, self._crews)
        self._planner = Planner(
            directory, self._outbox, self._crews, self.office_alerts, troubles, situation, (self.decisions, self.drills)
        )
        self._lost = LostRecords(store, directory, self._outbox, troubles)
        self._unknown_finder = staleness.UnknownFinder()
        self._housekeeping = Housekeeping(store, directory, troubles, self._pictures, self._outbox, self.office_alerts)
        self._save_failed_at: datetime | None = None

    # What it knows

    @property
    def situation(self) -> Situation:
        return self._planner.situation

    @property
    def live_cyclones(self) -> frozenset[str]:
        return frozenset(said.issue.event for said in self._pictures.picture.cyclones.values() if not said.what.ending)

    def chat(self, key: str) -> Chat | None:
        """Returns the chat with this key. One that has left is still returned while it has something to hear."""
        return self._planner.chat(key)

    def tokens_asked(self, key: str) -> list[str]:
        return self._crews.tokens_asked(key)

    def crew(self, key: str) -> Crew:
        return self._planner.crew(key)

    # What goes in

    def take(self, arrivals: Iterable[Arrival], now: datetime) -> None:
        fresh = []
        for arrival in arrivals:
            if not self._pictures.add(arrival, now):
                continue
            log.info(text("engine.read", file=arrival.name))
            fresh.append(arrival.bulletin)
            if arrival.misdated:
                detail = text("engine.dated", time=arrival.bulletin.issue.sent)
                self.troubles.report(TroubleKind.MISDATED, arrival.name, detail, now)
            for words in unknown_words(arrival.bulletin.content):
                self.troubles.report(TroubleKind.UNKNOWN_WORDS, words, arrival.name, now)
            for town in towns_to_report(arrival.bulletin, self.directory.chats.values()):
                self.troubles.report(TroubleKind.UNLISTED_TOWN, town, arrival.name, now)
        if self._pictures.picture is not self.situation.picture:
            self._use_situation(replace(self.situation, picture=self._pictures.picture), fresh)

    def review(self, bookmark: Bookmark, stale: timedelta, now: datetime) -> None:
        """Works out, after a poll, which of JMA's data is unknown, and has the chats planned again if that changed."""
        old = self.situation
        new, findings = self._unknown_finder.review(old, self._pictures, bookmark, stale, now)
        self.troubles.keep_only(TroubleKind.JMA, {about: detail for _, about, detail in findings}, now)
        same_unknowns = new.lasting_unknowns == old.lasting_unknowns and new.current_unknowns == old.current_unknowns
        if new.picture is not old.picture or not same_unknowns:
            self._use_situation(new)

    def use_subscriptions(self, subscriptions: Subscriptions) -> None:
        self.directory.use(subscriptions)
        self._planner.reconsider_all()

    def use_atlas(self, atlas: Atlas) -> None:
        self._use_situation(replace(self.situation, atlas=atlas))

    def _use_situation(self, situation: Situation, fresh: Collection[Bulletin] = ()) -> None:
        """Has every chat planned again against it, beginning with those that the `fresh` bulletins concern."""
        self._planner.situation = situation
        self._planner.reconsider_all(fresh)

    def choose(self, address: Address, choices: Choices | None, position: ReportedPosition | None = None) -> None:
        """Keeps what a chat chose for itself, and its position if one is given.

        If `choices` is None, as after /stop, its choices and its position are deleted. If the chat is not in the file,
        so is everything else that is stored about it, except its decisions.
        """
        chosen, was_at = self.directory.choices.get(address.key), self.directory.position(address.key)
        position = position or (was_at if choices else NO_POSITION)
        before, after = choices_as_stored(chosen), choices_as_stored(choices)
        self.pending_handover.add(UnsavedChoice(address.key, before, after, was_at, position))
        self._planner.ship_changed(address.key)  # It may be leaving its office, which must hear of that.
        self.directory.choose(address, choices, position)
        self._planner.ship_changed(address.key)
        if choices is None and not self.directory.entries(address.key):
            self._outbox.forget(address.key)
            self.store.log.erase_chat(address.key)
            self.decisions.forget(address.key)
            self.drills.forget(address.key)
            self.directory.release(address.key)
        self._planner.reconsider([address.key])

    def take_fixes(self, fixes: Iterable[Fix]) -> None:
        """Moves ships to where AIS has them. Each call costs a write and a plan for each, so the caller thins them."""
        directory, atlas = self.directory, self.situation.atlas
        reports = {
            fix.mmsi: next_report(directory.last_report(fix.mmsi), fix.position, fix.time, Source.AIS, atlas)
            for fix in fixes
            if fix.mmsi in directory.tracked.entries
        }
        self._track(reports)

    def _track(self, reports: Tracked) -> None:
        if reports:
            self._changed(*self.directory.track(reports))

    def note_ais(self, *, is_starting: bool) -> None:
        """While AIS is starting, nobody is told that a tracked ship's position has grown old."""
        self._use_situation(replace(self.situation, ais_is_starting=is_starting))

    def confirm(self, key: str, token: str, who: str, now: datetime, given_at: datetime | None = None) -> Confirmed:
        """Records that a crew has read the alert that has this token.

        A typed /ok has no token. It confirms whatever had reached the chat by `given_at`.
        """
        chat = self.directory.chats.get(key)
        if chat is None:
            return Confirmed.NOTHING
        outcome = self._crews.confirm(chat, token, who, now, given_at)
        self._changed(key)
        return outcome

    def start_drill(self, office: Chat, token: str, by: str, now: datetime) -> Drill:
        drill = self.drills.start(office, token, by, now)
        self._planner.reconsider([office.key, *drill.participants], last=True)
        return drill

    def take_drill_request(self, request: DrillRequest, now: datetime) -> None:
        """Starts the drill that the `drill` command has asked for, unless the request is old or has been met."""
        office, last = self.directory.chats.get(request.office), self.drills.of_office(request.office)
        is_met = last and (last.token == request.token or last.is_running(now))
        if office and office.interests.ships and not is_met and abs(now - request.time) < _DRILL_REQUEST_LASTS:
            self.start_drill(office, request.token, "", now)

    def confirm_drill(self, drill: Drill, chat: Chat, who: str, now: datetime) -> None:
        self.drills.confirm(drill, chat, who, now)
        self._changed(chat.key)

    def bounced(self, key: str, reason: str, now: datetime) -> None:
        """Notes that a message came back after the platform had accepted it."""
        self._bounces.add(key, reason, now)
        self._changed(key)

    def heard_from(self, key: str, now: datetime) -> bool:
        """Notes that a chat can be reached. Returns whether its messages had been coming back."""
        if was_bouncing := self._bounces.end(key, now):
            self._changed(key)
        return was_bouncing

    def _changed(self, *keys: str) -> None:
        """Has these chats planned again, and the offices of any that are ships."""
        self._planner.reconsider(keys)
        for key in keys:
            self._planner.ship_changed(key)

    def take_handover(self, handover: Handover) -> None:
        """Takes in what a former leader sent, and what chats chose with it, while it could not save.

        A choice is dropped if the chat has since made another, or sent another position, because that one is newer.
        """
        for choice in handover.choices:
            address = address_in(choice.chat)
            current = self.directory.choices.get(choice.chat), self.directory.position(choice.chat)
            before, after = (None if one is None else choices_from(one) for one in (choice.before, choice.after))
            if address and current == (before, choice.position_before):
                self.choose(address, after, choice.position_after)
        self._outbox.told_by_another(handover.sends)
        self._planner.reconsider(sent.chat for sent in handover.sends)

    def tick(self, now: datetime) -> None:
        """Does whatever has fallen due, such as reminders and pruning. With nothing due, it does no work per chat."""
        self._move_ships(now)
        self._planner.reconsider_due(now)
        self.drills.prune(now)
        if to_be_told := self.decisions.take_newly_saved():
            self._planner.reconsider(to_be_told)
        self._track(self.directory.tracked.newly_awaited(now))
        for key in self._bounces.review(now):
            self._changed(key)
        if owed := self._lost.report(now):
            self._planner.reconsider(owed)
        if self._housekeeping.mend_dates(now):
            self._planner.reconsider_all()
        if self._housekeeping.prune(now):
            self.take((), now)
        if self.troubles.publish(now):
            self._planner.situation = replace(self.situation, troubles=self.troubles.published)
            self._planner.reconsider(self.directory.operator_chats)

    def _move_ships(self, now: datetime) -> None:
        if moved := self.directory.move_ships(now):
            self._changed(*moved)

    # Planning

    def plan(self, now: datetime, enough: Callable[[], bool] = lambda: False) -> list[str]:
        """Brings outboxes up to date until `enough` says to pause, and returns the chats with something new to send."""
        self._move_ships(now)
        changed = self._planner.plan(now, enough)
        for office in self._planner.take_settled_offices():
            self.office_alerts.follow(office, self.crew)
            if self.office_alerts.to_edit(office.key) and office.key not in changed:
                changed.append(office.key)
        return changed

    def overtaken(self) -> list[str]:
        """Returns the chats whose tsunami warning is waiting for a lesser message in flight to end."""
        return self._planner.overtaken()

    def holds_back(self, queued: QueuedMessage) -> bool:
        """Whether the message must not be sent just now, because its chat is about to be planned again."""
        return self._planner.holds_back(queued)

    @property
    def behind(self) -> bool:
        """Whether any chat is still waiting to be planned."""
        return self._planner.behind

    @property
    def next_due(self) -> datetime | None:
        return min(filter(None, (self._planner.next_due, self.directory.voyages.next_move)), default=None)

    @property
    def chats_planned(self) -> int:
        return self._planner.chats_planned

    # What comes out

    @property
    def chats_waiting(self) -> Collection[str]:
        return self._outbox.queues.keys()

    def waiting(self, key: str) -> Sequence[QueuedMessage]:
        return tuple(self._outbox.queues.get(key, ()))

    def waiting_since(self, key: str) -> datetime | None:
        backlog = self._outbox.backlogs.get(key)
        return backlog.since if backlog else None

    @property
    def longest_waiting_since(self) -> datetime | None:
        return min((backlog.since for backlog in self._outbox.backlogs.values()), default=None)

    def sending(self, queued: QueuedMessage) -> None:
        """Marks a message as being sent. Call `save` before the request leaves, so a crash counts as possibly told."""
        self._outbox.sending(queued)

    def identify(self, queued: QueuedMessage, now: datetime) -> None:
        self._outbox.identify(queued, now)

    def delivered(self, queued: QueuedMessage, receipt: Receipt, now: datetime) -> None:
        asked = self._crews.asked(queued.chat)
        self._outbox.delivered(queued, receipt.thread, now)
        self._bounces.accepted(queued, now)
        self._crews.delivered(queued, asked, receipt, now)
        if chat := self.directory.chats.get(queued.chat):
            self.directory.remember(chat, receipt.target)
            self.office_alerts.delivered(chat, queued.planned, receipt.message, now)
        if isinstance(queued.planned, SideMessage) and queued.planned.on_delivery:
            queued.planned.on_delivery(receipt, now)
        self._planner.delivered(queued, now)

    def edit_refused(self, alert: OfficeAlert) -> None:
        """Stops editing an alert that can no longer be edited. Its office hears of confirmations in new messages."""
        self.office_alerts.give_up(alert)
        self._planner.reconsider([alert.office])

    def failed(self, queued: QueuedMessage, error: SendError, now: datetime) -> None:
        self._outbox.failed(queued, now, maybe_delivered=error.maybe_delivered, server_error=error.server_error)
        self._crews.failed(queued, error, now)
        if error.moved_to and (chat := self.chat(queued.chat)):
            self.directory.remember(chat, error.moved_to)
        if error.lasting and queued.chat not in self.directory.chats:
            self._outbox.forget(queued.chat)  # The chat has left, so nobody will mend whatever blocks it.
        self._planner.failed(queued, error)

    # Saving

    @property
    def saved(self) -> bool:
        """Whether the last commit succeeded."""
        return self._save_failed_at is None

    def save(self, now: datetime) -> None:
        """Commits all that has changed. If that fails, it all waits for the next try, and warnings still go out.

        Liftings do not: were one sent but not recorded, a restart would take the chat to be still warned, and say
        nothing when the warning returned.
        """
        if self._save_failed_at and abs(now - self._save_failed_at) < _SAVE_AGAIN_AFTER:
            return  # A failing commit can take time that the sends need.
        try:
            self.store.commit()
        except StateError as error:
            self._save_failed_at = now
            self.troubles.report(TroubleKind.DISK, "", error.words, now)
        else:
            self._save_failed_at = None
            self.troubles.clear(TroubleKind.DISK, "")
            self.pending_handover.drop_recorded()
        if self.saved != self._planner.may_ease:
            self._planner.may_ease = self.saved
            self._planner.reconsider_all()
