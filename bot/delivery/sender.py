"""Carries alerts, replies and charts to the channels, and the alerts' outcomes back to the engine."""

import asyncio
import logging
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime

from bot.catalogue.text import text
from bot.channels.channel import Channel, Extra, Receipt, SendError, SendOptions
from bot.channels.registry import driver_of, platform_in
from bot.delivery.charts import ChartRenderer
from bot.delivery.dispatcher import Dispatcher, SendJob
from bot.delivery.extras import ChartJob, EditJob, ReplyJob
from bot.delivery.failures import FailureReporter
from bot.delivery.gate import SendGate
from bot.delivery.order import gravity_in_line, needed_by
from bot.delivery.quiet_hours import is_quiet
from bot.engine.engine import Engine
from bot.engine.outbox import QueuedMessage
from bot.engine.planned import marked
from bot.messages.charts import Chart, caption_of, charts_of, for_reader
from bot.messages.message import Message, Section, split
from bot.messages.phrasebook import Phrasebook, phrasebook
from bot.messages.wording.places import own_name
from bot.rules.tsunami.news import LEAST_ALERT_GRAVITY
from bot.store.records import UnsavedSend
from bot.subscriptions.address import Address, Platform
from bot.subscriptions.settings.table import CHARTS, MENTION
from bot.subscriptions.subscription import Chat

log = logging.getLogger(__name__)

_MOST_REPLIES_WAITING = 8
_ATTACHING_SECONDS = 10


@dataclass(eq=False)
class Sender:
    """Queues each chat's messages with the dispatcher of its platform."""

    engine: Engine
    failures: FailureReporter
    channels: Mapping[Platform, Channel]
    renderer: ChartRenderer | None
    clock: Callable[[], datetime]
    replan: Callable[[], None]
    gate: SendGate

    def __post_init__(self) -> None:
        self.directory = self.engine.directory
        self.dispatchers = {
            platform: Dispatcher(channel.limits, lambda: self.engine.save(self.clock()), self.gate)
            for platform, channel in self.channels.items()
        }
        self.outcomes: Counter[tuple[str, str]] = Counter()

    @property
    def settled(self) -> bool:
        drawn = self.renderer is None or self.renderer.idle
        return drawn and all(one.settled for one in self.dispatchers.values())

    def post(self, key: str) -> None:
        """Gives the dispatcher the chat's outbox as it now stands, in place of what it had waiting for that chat."""
        chat, waiting = self.engine.chat(key), self.engine.waiting(key)
        if not waiting:
            self.failures.nothing_waiting(key)
        # A message in flight keeps the job that is sending it, and a second job would send it again.
        jobs = [_AlertJob(self, chat, queued) for queued in waiting if not queued.sending] if chat else []
        room = chat.address.target if chat else ""
        dispatcher = self.dispatchers[platform_in(key)]
        dispatcher.put(key, room, jobs, replace=True)
        if chat and chat.interests.ships and not dispatcher.queued(f"edit {key}"):
            self._edit(chat)

    def _edit(self, office: Chat) -> None:
        """Queues the edit of one of an office's alerts, and of the next when that is done.

        An edit sends the alert as it stands by then, so a burst of confirmations takes only a few edits.
        """
        address = office.address

        def then() -> None:
            self._edit(office)
            self.replan()

        for alert in self.engine.office_alerts.to_edit(office.key)[:1]:
            job = EditJob(self.channels[address.platform], self.directory, address, self.engine, alert, then)
            self.dispatchers[address.platform].put(f"edit {office.key}", address.target, [job])

    def make_way(self) -> None:
        """Cuts short each send that holds up a tsunami warning. Any other message waits for the send before it."""
        for key in self.engine.overtaken():
            self.dispatchers[platform_in(key)].cut_short(key)

    def hurry(self, address: Address) -> None:
        self.dispatchers[address.platform].hurry(address.key)

    def reply(self, address: Address, messages: Sequence[Message], menu: str | None = None) -> None:
        """Queues answers to a command. They have a queue of their own, which goes after every alert."""
        channel, dispatcher = self.channels[address.platform], self.dispatchers[address.platform]
        parts = [part for message in messages for part in split(message, driver_of(address.platform).fits_for(address))]
        queue = f"reply {address.key}"
        if parts and dispatcher.queued(queue) < _MOST_REPLIES_WAITING:
            jobs = [ReplyJob(channel, self.directory, address, parts[0], menu)]
            jobs += [ReplyJob(channel, self.directory, address, part, None) for part in parts[1:]]
            dispatcher.put(queue, address.target, jobs)

    def chart(self, address: Address, chart: Chart, book: Phrasebook, after: Receipt) -> None:
        """Has a chart drawn and then sent. It has a queue of its own, so a slow or failed upload holds up no text."""
        operator, queue = self.directory.subscriptions.operator, f"{chart.kind} chart {address.key}"
        chart = for_reader(chart, book.language, own_name(self.directory.entries(address.key)))

        def ready(png: bytes | Exception) -> None:
            if isinstance(png, Exception):
                self.chart_failed(address, book, png)
                return
            caption = caption_of(chart, book, operator)
            job = ChartJob(self.channels[address.platform], self.directory, address, png, caption, after)
            self.dispatchers[address.platform].put(queue, address.target, [job], replace=True)

        if self.renderer and address.platform.takes_charts:
            has_room = self.dispatchers[address.platform].has_room_for_an_upload
            self.renderer.order(queue, chart, self.engine.situation.atlas, ready, has_room)

    def chart_failed(self, address: Address, book: Phrasebook, error: Exception) -> None:
        self.failures.chart_failed(error, self.clock())
        self.reply(address, [Message((Section("", (book.say("fault.no_chart"),)),))])


@dataclass
class _AlertJob(SendJob):
    """Sends one message of a chat's outbox, and tells the engine of each step. The steps are in order below."""

    sender: Sender
    chat: Chat
    queued: QueuedMessage
    without: frozenset[Extra] = frozenset()  # What the last try left out.
    is_recorded: bool = False  # Whether the state will show this send, even if the process is killed now.
    is_alert = True

    def __post_init__(self) -> None:
        self.gravity, self.needed_by = gravity_in_line(self.queued.planned), needed_by(self.queued.planned)
        self.is_urgent, self.unknown_sends = self.gravity >= LEAST_ALERT_GRAVITY, self.queued.unknown_sends

    def must_wait(self) -> bool:
        return self.sender.engine.holds_back(self.queued)

    def begin(self) -> None:
        self.sender.engine.sending(self.queued)
        if platform_in(self.queued.chat).marks_retries:
            self.sender.engine.identify(self.queued, self.sender.clock())

    async def recorded(self) -> None:
        self.is_recorded = self.sender.engine.saved and await self.sender.gate.record(eases=self.queued.planned.eases)

    async def send(self, without: frozenset[Extra]) -> Receipt:
        """A warning goes even if it could not be recorded, and is then noted for the next leader. A lifting waits."""
        self.without = without
        if self.is_recorded:
            return await self._send()
        sender, queued, planned = self.sender, self.queued, self.queued.planned
        if planned.eases:
            raise SendError(text("delivery.awaits_save"))
        unsaved = UnsavedSend(
            sender.clock(), queued.chat, queued.name, planned.text, planned.logged_json, planned.memos_json
        )
        sender.engine.pending_handover.add(unsaved)
        try:
            return await self._send()
        except SendError as error:
            if not error.maybe_delivered:
                sender.engine.pending_handover.discard(unsaved)
            raise

    async def _send(self) -> Receipt:
        sender, queued, planned = self.sender, self.queued, self.queued.planned
        chat = sender.directory.chats.get(self.chat.key, self.chat)  # Its settings may have changed while it waited.
        options = SendOptions(
            silent=planned.is_silent(in_quiet_hours=is_quiet(chat, sender.clock())),
            follows=queued.follows,
            broadcast=planned.broadcast,
            mention=chat.settings[MENTION] if planned.pings else None,
            without=self.without,
            identity=queued.identity,
            charts=await self._charts_to_attach(chat) if chat.address.platform.by_mail else (),
            language=chat.language,
            changes_json=planned.summaries_json,
            urgent=planned.gravity >= LEAST_ALERT_GRAVITY,
            # A long message goes in order, so a part that is held would hold those behind it.
            essential=any(one.planned.is_essential for one in (queued, *sender.engine.waiting(chat.key))),
        )
        message = planned.message
        if queued.unknown_sends and not platform_in(chat.key).drops_repeats:
            message = marked(message, phrasebook(chat.language).say("delivery.possible_repeat"))
        channel = sender.channels[chat.address.platform]
        return await channel.send(sender.directory.destination(chat.address), message, options)

    async def _charts_to_attach(self, chat: Chat) -> tuple[bytes, ...]:
        """A tsunami alert waits for no chart, and no other alert waits long. Charts that are left out follow it."""
        sender, planned = self.sender, self.queued.planned
        if not (sender.renderer and chat.settings[CHARTS]) or planned.gravity >= LEAST_ALERT_GRAVITY:
            return ()
        situation, name, pngs = sender.engine.situation, own_name(sender.directory.entries(chat.key)), []
        with suppress(Exception):  # A chart that cannot be drawn is reported when it is tried again, after the alert.
            async with asyncio.timeout(_ATTACHING_SECONDS):
                for chart in charts_of(planned.charted, chat.interests, situation.picture):
                    readers_chart = for_reader(chart, chat.language, name)
                    pngs.append(await sender.renderer.drawn(chat.key, readers_chart, situation.atlas))
            return tuple(pngs)
        return ()

    def delivered(self, receipt: Receipt) -> None:
        sender, chat, now = self.sender, self.chat, self.sender.clock()
        # If its topic was closed, it went to the group's General topic. Later messages must not reply to it, or they
        # would stay in General once the topic is open again.
        in_general = Extra.TOPIC in self.without
        sender.engine.delivered(self.queued, replace(receipt, thread=None) if in_general else receipt, now)
        sender.failures.delivered(chat, now, outside_its_topic=in_general)
        if chat.settings[CHARTS] and not receipt.has_charts and chat.key in sender.directory.chats:
            book = phrasebook(chat.language, chat.interests.timezone)
            try:
                for chart in charts_of(self.queued.planned.charted, chat.interests, sender.engine.situation.picture):
                    sender.chart(chat.address, chart, book, receipt)
            except Exception as error:  # An error here would end the task that sends to the whole platform.
                sender.chart_failed(chat.address, book, error)
        sender.outcomes[chat.address.platform.name, "delivered"] += 1
        sender.replan()

    def failed(self, error: SendError, failures: int) -> bool:
        """It is tried again for as long as it is in the chat's outbox."""
        sender, chat = self.sender, self.chat
        log.info(text("delivery.failed", name=chat.key, cause=error))
        sender.engine.failed(self.queued, error, sender.clock())
        sender.failures.failed(chat, error, failures, sender.clock())
        sender.outcomes[chat.address.platform.name, _outcome(error)] += 1
        sender.replan()
        return self.queued in sender.engine.waiting(chat.key)


def _outcome(error: SendError) -> str:
    if error.maybe_delivered:
        return "unknown"
    return "refused" if error.lasting else "failed"
