"""Takes commands from the platforms: decides who may, has them answered, and keeps what they change."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import partial
from typing import TYPE_CHECKING

from bot.background import in_background
from bot.catalogue.text import Words, text
from bot.channels.channel import Receipt, SendError
from bot.channels.driver import Driver
from bot.channels.incoming import Incoming, Request, UntilSaved
from bot.chat.commands import may_change_something, respond, to_a_stranger
from bot.chat.confirmations import ConfirmationDesk
from bot.chat.conversation import Conversation, Reply
from bot.chat.decisions import DecisionDesk
from bot.chat.drills import DrillDesk
from bot.chat.fleet import FleetDesk, is_a_long_question
from bot.chat.save_watcher import SaveWatcher
from bot.chat.undo import RecentStops, Stop
from bot.delivery.failures import FailureReporter
from bot.delivery.sender import Sender
from bot.engine.engine import Engine
from bot.engine.token_bucket import TokenBucket
from bot.errors import InputError
from bot.messages.message import Message, Section
from bot.rules.troubles import TroubleKind
from bot.subscriptions.address import Address
from bot.subscriptions.choices import Choices
from bot.subscriptions.subscription import Join

if TYPE_CHECKING:
    from bot.chat.voyages.orders import Order

log = logging.getLogger(__name__)

_DEAF_BEFORE_REPORTING = timedelta(seconds=30)
_MOST_TRIES_AT_AN_ANSWER = 3
_MOST_ROUTES_READ_AT_ONCE = 2  # The other threads are left for charts and for looking up hosts.


@dataclass
class CommandRouter:
    _engine: Engine
    _sender: Sender
    _failures: FailureReporter
    _clock: Callable[[], datetime]
    _replan: Callable[[], None]
    _checked_at: Callable[[], datetime | None]  # when JMA last answered
    _refresh_invitations: Callable[[], Awaitable[None]]
    _rival_listens: Callable[[], None]
    _boards_of: Callable[[str], Awaitable[list[str]]] | None = None  # A chat's links, if others can reach them.

    def __post_init__(self) -> None:
        self._directory, self._troubles, self._store = self._engine.directory, self._engine.troubles, self._engine.store
        self._allowances: dict[str, TokenBucket] = {}
        self._told_to_slow_down: set[str] = set()
        self._deaf_since: dict[str, datetime] = {}
        self._stops = RecentStops()
        self._route_threads = asyncio.Semaphore(_MOST_ROUTES_READ_AT_ONCE)
        self._long_questions = asyncio.Lock()
        self._usernames: dict[str, str] = {}
        self._saves = SaveWatcher(self._engine, self._clock)
        self._last_changes: dict[str, int] = {}  # By chat, the commit with its last confirmation, decision or move.
        self._confirmations = ConfirmationDesk(self._engine, self._directory, self._changed)
        self._decisions = DecisionDesk(self._engine, self._directory, self._changed)
        self._drills = DrillDesk(self._engine, self._directory, self._changed)
        self._fleet = FleetDesk(self._engine, self._directory, self._changed, self._sender.reply)

    async def heard(self, incoming: Incoming) -> UntilSaved | None:
        try:
            return await self._answer(self._in_its_topic(incoming))
        except Exception as error:  # no command may stop the alerts
            log.exception(text("service.command_failed"))
            self._troubles.report(TroubleKind.FAULT, f"/{incoming.request.command[:32]}", repr(error), self._clock())
            self._say_that_it_failed(incoming)
            return None

    def moved(self, address: Address, target: str) -> None:
        if chat := self._directory.chats.get(self._directory.known_as(address).key):
            self._directory.remember(chat, target)

    def reachable(self, address: Address) -> None:
        self._sender.hurry(self._directory.known_as(address))

    def shut_out(self, address: Address, cause: Words | None) -> None:
        for chat in self._directory.chats_at(address):
            self._failures.shut_out(chat, cause, self._clock())
            self._sender.hurry(chat.address)

    def bounced(self, address: Address, reason: str) -> None:
        self._engine.bounced(address.key, reason, self._clock())
        self._replan()

    def tokens_asked(self, address: Address) -> Sequence[str]:
        drills = self._engine.drills.of_ship(address.key)
        return [*self._confirmations.tokens_shown(address), *(drill.token for drill in drills)]

    def tell(self, address: Address, message: Message) -> None:
        self._sender.reply(address, [message])

    def listening(self, platform: Driver, problem: SendError | None, username: str | None = None) -> None:
        now, name = self._clock(), platform.name
        self._failures.token_refused(platform, refused=problem is not None and problem.bad_token)
        if platform.allows_one_listener and problem and problem.lasting and not problem.bad_token:
            self._rival_listens()
        if problem is None:
            self._deaf_since.pop(name, None)
            self._troubles.clear(TroubleKind.COMMANDS, name)
        elif now - self._deaf_since.setdefault(name, now) >= _DEAF_BEFORE_REPORTING or problem.bad_token:
            self._troubles.report(TroubleKind.COMMANDS, name, problem.words, now)
        elif self._deaf_since[name] == now:
            log.warning(text("service.commands_unheard", platform=name, cause=problem))
        if username and username != self._usernames.get(name):
            self._usernames[name] = username
            self._store.save_fact(f"{name}_username", username)  # for `invite`, which stays off the network

    def _say_that_it_failed(self, incoming: Incoming) -> None:
        """Tells the chat that its command failed, since silence could pass for success, or for "no warning"."""
        if incoming.request.live:
            return
        try:
            talk = self._conversation(self._request_in(incoming))
            self._send(incoming, talk, talk.aside(talk.say("chat.failed")))
        except Exception:
            log.exception(text("service.command_failed"))

    def _in_its_topic(self, incoming: Incoming) -> Incoming:
        """Gives a button whose topic is not known to the group's subscribed topic, if the group has only one."""
        if not incoming.topic_unknown:
            return incoming
        origin = incoming.request.address
        topics = self._directory.topics_in(origin)
        if len(topics) > 1:
            return incoming
        request = replace(incoming.request, address=replace(origin, topic=next(iter(topics), None)))
        return replace(incoming, request=request, topic_unknown=False)

    def _request_in(self, incoming: Incoming) -> Request:
        """Returns the request under the address that we know its chat by, which may not be the one it came from."""
        origin = incoming.request.address
        address = self._directory.known_as(origin, *incoming.also_known_as)
        if address in incoming.also_known_as and address.target != origin.target:
            self.moved(address, origin.target)  # a private Slack channel's buttons give only its id
        return replace(incoming.request, address=address)

    async def _answer(self, incoming: Incoming) -> UntilSaved | None:
        origin = incoming.request.address
        request = self._request_in(incoming)
        if incoming.topic_unknown:
            talk = self._conversation(request)
            self._send(replace(incoming, popup_only=True), talk, talk.aside(talk.say("press.too_old")))
            return None
        if not self._drills.is_for_a_drill(request, self._clock()):
            request = self._confirmations.for_the_chat_meant(request, origin, *incoming.also_known_as)
        undoing = self._stops.find(origin, self._clock()) if request.command == "undo" else None
        if undoing:
            request = replace(request, address=undoing.address)
        key, pin, position = request.address.key, incoming.live_pin, request.location
        if request.live and pin and position and not self._directory.pin_has_moved(key, pin, position):
            return None  # This edit was only a reaction, which says nothing of where the ship is now.
        # Mail is exempt, since much of it arrives at once after an outage, and the newest report comes last.
        flooding = not (request.live or origin.platform.by_mail) and self._is_flooding(origin.target)
        if flooding and not request.location:  # a position is never dropped
            if origin.target not in self._told_to_slow_down and self._directory.admits(request.address):
                self._told_to_slow_down.add(origin.target)
                talk = self._conversation(request)
                self._send(incoming, talk, talk.aside(talk.say("chat.slow_down")))
            return None
        inviting = request.command == "start" and self._directory.subscriptions.join is not Join.CLOSED
        invitation = request.argument if inviting else ""
        needs_admin = bool(invitation) or (self._admits(request, undoing) and may_change_something(request))
        admin = needs_admin and await incoming.sender_is_admin()
        if (admin and invitation) or (request.command == "fleet" and self._directory.subscriptions.join is Join.INVITE):
            await self._refresh_invitations()
        order = await self._voyage_order(request) if admin and request.command == "voyage" else None
        # There is no `await` from here until the change is made, so no other command or reload can come in between.
        commit = self._saves.next_commit
        redeemed = admin and bool(invitation) and self._redeem(request.address, invitation)
        if self._admits(request, undoing):
            stopped = self._stops.find(origin, self._clock())
            talk = replace(self._conversation(request), stopped=stopped, voyage_order=order)
            if is_a_long_question(talk):
                talk, reply = await self._respond_in_background(talk)
            else:
                reply = self._respond(talk, admin=admin)
            self._keep(request.address, reply)
            self._note_stop(origin, talk, reply)
            if pin and position and reply.choices:
                self._directory.remember_pin(key, pin, position)
                self._engine.save(self._clock())
            self._sender.hurry(request.address)
            # Only a confirmation shows that messages arrive, since a full mailbox can still send a position.
            if reply.confirms and self._engine.heard_from(key, self._clock()):
                self._replan()
        else:
            talk = self._conversation(request)
            reply = to_a_stranger(request, talk.operator, tried_invitation=admin and bool(invitation))
        if reply.confirms or reply.is_a_record:
            return await self._thank(incoming, talk, reply)
        if not flooding:
            if redeemed or reply.changes_settings:
                reply = await self._with_warning_if_unsaved(talk, reply, commit)
            if request.command == "fleet" and not request.argument and talk.entries:
                reply = await self._with_its_board(talk, reply)
            self._send(incoming, talk, reply)
        return None

    async def _with_its_board(self, talk: Conversation, reply: Reply) -> Reply:
        """Adds the board's link to /fleet. It comes first, since a large fleet's list takes several messages."""
        links = await self._boards_of(talk.request.address.key) if self._boards_of else []
        if reply.message is None or not links:
            return reply
        offer = Section("", tuple(talk.say("board_link.offer", link=link) for link in links))
        return replace(reply, message=replace(reply.message, sections=(offer, *reply.message.sections)))

    async def _voyage_order(self, request: Request) -> "Order | InputError | None":
        """Reads the route of /voyage in a thread, so that alerts go out and other chats are answered meanwhile."""
        talk = self._conversation(request)
        words = self._fleet.voyage_words(talk)
        if words is None:
            return None
        from bot.chat.voyages.reading import read_order

        typed_at, timezone = min(request.sent_at or talk.now, talk.now), talk.chat.interests.timezone
        return await read_order(words, request.attachment, typed_at, timezone, self._route_threads)

    async def _with_warning_if_unsaved(self, talk: Conversation, reply: Reply, commit: int) -> Reply:
        if reply.message is None or await self._saves.saved_soon(commit):
            return reply
        warning = Section(replace(talk, choices=reply.choices or talk.choices).say("unsaved.change"))
        return replace(reply, message=replace(reply.message, sections=(warning, *reply.message.sections)))

    async def _thank(self, incoming: Incoming, talk: Conversation, thanks: Reply) -> UntilSaved | None:
        """Thanks a crew once its confirmation is saved, since a crew that has been thanked will not confirm again.

        A decision is read back in the same way. If it cannot be saved soon, the crew is told so, and a function is
        returned that waits for the save and then thanks it.
        """
        commit = self._last_changes.get(talk.request.address.key, 0)
        if await self._saves.saved_soon(commit):
            self._send(incoming, talk, thanks)
            return None
        unsaved = talk.say("unsaved.confirmation" if thanks.confirms else "decision.unsaved")
        self._send(incoming, talk, talk.answer(unsaved))

        async def until_saved() -> None:
            await self._saves.until_saved(commit)
            if thanks.message and not thanks.private and not incoming.popup_only:
                self._sender.reply(incoming.request.address, [thanks.message])

        return until_saved

    async def _respond_in_background(self, talk: Conversation) -> tuple[Conversation, Reply]:
        """Answers a question about a large fleet. If a bulletin comes meanwhile, the answer is worked out again."""
        async with self._long_questions:
            for _ in range(_MOST_TRIES_AT_AN_ANSWER):
                talk = self._conversation(talk.request)
                reply = await in_background(partial(self._respond, talk, admin=False), lambda: self._engine.behind)
                if talk.situation.picture is self._engine.situation.picture:
                    break
        return talk, reply

    def _respond(self, talk: Conversation, *, admin: bool) -> Reply:
        reply = (
            self._drills.respond(talk, admin=admin)  # It goes first, since it takes the /ok that is for a drill.
            or self._confirmations.respond(talk)
            or self._decisions.respond(talk)
            or self._fleet.respond(talk, admin=admin)
            or respond(talk, admin=admin, ask=partial(self._respond, admin=False))
        )
        return self._decisions.with_note_on_stop(talk, reply) if reply.forget else reply

    def _admits(self, request: Request, undoing: Stop | None) -> bool:
        """Whether the chat may use commands. One that was invited needs no new invitation to undo its /stop."""
        if undoing and undoing.choices.member and self._directory.subscriptions.join is Join.INVITE:
            return True
        return self._directory.admits(request.address)

    def _note_stop(self, origin: Address, talk: Conversation, reply: Reply) -> None:
        """Remembers what /stop deleted, so that it can be undone.

        After a second /stop, the first can still be undone. After a new choice it cannot, as that would overwrite the
        choice.
        """
        address = talk.request.address
        if reply.forget:
            if deleted := talk.stopped or (talk if talk.has_own_records else None):
                self._stops.add(origin, Stop(address, deleted.choices, deleted.position, self._clock()))
        elif reply.choices and not talk.request.live:
            self._stops.drop(origin)
            if talk.request.command == "undo" and address.target != origin.target:
                self.moved(address, origin.target)

    def _is_flooding(self, chat: str) -> bool:
        now = time.monotonic()
        if len(self._allowances) > 10_000:
            self._allowances = {one: bucket for one, bucket in self._allowances.items() if bucket.full_at > now}
        bucket = self._allowances.setdefault(chat, TokenBucket(burst=20, seconds_each=3))
        if bucket.full_at < now:
            self._told_to_slow_down.discard(chat)
        return not bucket.take(now)

    def _redeem(self, address: Address, token: str) -> bool:
        invitation = self._store.invitations.redeem(token, self._clock())
        if invitation is None:
            return False
        choices = replace(self._directory.choices.get(address.key, Choices()), member=True)
        if invitation.office:
            choices = replace(
                choices, ship=invitation.ship, office=invitation.office, office_chat=invitation.office_chat
            )
        self._keep(address, Reply(None, choices))
        return True

    def _changed(self, key: str) -> None:
        self._last_changes[key] = self._saves.next_commit
        self._sender.post(key)
        self._engine.save(self._clock())
        self._replan()

    def _conversation(self, request: Request) -> Conversation:
        key, directory = request.address.key, self._directory
        chat = directory.chats.get(key)
        return Conversation(
            request=request,
            entries=directory.entries(key),
            choices=directory.choices.get(key, Choices()),
            operator=directory.subscriptions.operator,
            situation=self._engine.situation,
            checked_at=self._checked_at(),
            now=self._clock(),
            position=directory.position(key),
            ships=chat.interests.ships if chat else (),
            tracked=directory.tracked.positions,
            progress=directory.voyages.progress(key),
        )

    def _keep(self, address: Address, reply: Reply) -> None:
        if reply.choices is None and not reply.forget:
            return
        self._engine.choose(address, reply.choices, reply.position)
        if reply.forget and not self._directory.entries(address.key):
            self._sender.post(address.key)
            self._failures.drop_former_chats()
        self._engine.save(self._clock())
        self._replan()

    def _send(self, incoming: Incoming, talk: Conversation, reply: Reply) -> None:
        origin = incoming.request.address
        if incoming.popup and incoming.popup_only:
            message = reply.message or Message((Section(talk.say("press.no_chart")),))
            incoming.popup(message, talk.say("press.cut_short"))
            return
        if reply.message:
            # A refusal must not wipe out the menu that an admin is using.
            menu = incoming.menu if reply.choices or reply.message.buttons else None
            if incoming.answer_now:
                rest = incoming.answer_now(reply.message, private=reply.private, replacing=menu is not None)
                self._sender.reply(origin, rest)
            else:
                self._sender.reply(origin, [reply.message], menu)
        for chart in reply.charts:
            self._sender.chart(origin, chart, talk.book, Receipt())
