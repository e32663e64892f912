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


class Sender:
    def __init__(
        self,
        engine: Engine,
        failures: FailureReporter,
        channels: Mapping[Platform, Channel],
        renderer: ChartRenderer | None,
        clock: Callable[[], datetime],
        replan: Callable[[], None],
        gate: SendGate,
    ) -> None:
        self._engine, self._directory, self._failures = engine, engine.directory, failures
        self._channels, self._renderer, self._clock, self._replan = channels, renderer, clock, replan
        self._gate = gate
        self.dispatchers = {
            platform: Dispatcher(channel.limits, lambda: engine.save(clock()), gate)
            for platform, channel in channels.items()
        }
        self.outcomes: Counter[tuple[str, str]] = Counter()

    @property
    def settled(self) -> bool:
        drawn = self._renderer is None or self._renderer.idle
        return drawn and all(one.settled for one in self.dispatchers.values())

    def post(self, key: str) -> None:
        """Gives the dispatcher the chat's outbox as it now stands, in place of what it had waiting for that chat."""
        chat, waiting = self._engine.chat(key), self._engine.waiting(key)
        if not waiting:
            self._failures.nothing_waiting(key)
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
            self._replan()

        for alert in self._engine.office_alerts.to_edit(office.key)[:1]:
            job = EditJob(self._channels[address.platform], self._directory, address, self._engine, alert, then)
            self.dispatchers[address.platform].put(f"edit {office.key}", address.target, [job])

    def make_way(self) -> None:
        """Cuts short each send that holds up a tsunami warning. Any other message waits for the chat's last to end."""
        for key in self._engine.overtaken():
            self.dispatchers[platform_in(key)].cut_short(key)

    def hurry(self, address: Address) -> None:
        self.dispatchers[address.platform].hurry(address.key)

    def reply(self, address: Address, messages: Sequence[Message], menu: str | None = None) -> None:
        """Queues answers to a command. They have a queue of their own, which goes after every alert."""
        channel, dispatcher = self._channels[address.platform], self.dispatchers[address.platform]
        parts = [part for message in messages for part in split(message, driver_of(address.platform).fits_for(address))]
        queue = f"reply {address.key}"
        if parts and dispatcher.queued(queue) < _MOST_REPLIES_WAITING:
            jobs = [ReplyJob(channel, self._directory, address, parts[0], menu)]
            jobs += [ReplyJob(channel, self._directory, address, part, None) for part in parts[1:]]
            dispatcher.put(queue, address.target, jobs)

    def chart(self, address: Address, chart: Chart, book: Phrasebook, after: Receipt) -> None:
        """Has a chart drawn and then sent. It has a queue of its own, so a slow or failed upload holds up no text."""
        operator, queue = self._directory.subscriptions.operator, f"{chart.kind} chart {address.key}"
        chart = for_reader(chart, book.language, own_name(self._directory.entries(address.key)))

        def ready(png: bytes | Exception) -> None:
            if isinstance(png, Exception):
                self._no_chart(address, book, png)
                return
            caption = caption_of(chart, book, operator)
            job = ChartJob(self._channels[address.platform], self._directory, address, png, caption, after)
            self.dispatchers[address.platform].put(queue, address.target, [job], replace=True)

        if self._renderer and address.platform.takes_charts:
            has_room = self.dispatchers[address.platform].has_room_for_an_upload
            self._renderer.order(queue, chart, self._engine.situation.atlas, ready, has_room)

    def _no_chart(self, address: Address, book: Phrasebook, error: Exception) -> None:
        self._failures.chart_failed(error, self._clock())
        self.reply(address, [Message((Section("", (book.say("fault.no_chart"),)),))])

    # The steps of one alert, in the order that its job calls them

    def alert_must_wait(self, queued: QueuedMessage) -> bool:
        return self._engine.holds_back(queued)

    def alert_begins(self, queued: QueuedMessage) -> None:
        self._engine.sending(queued)
        if platform_in(queued.chat).marks_retries:
            self._engine.identify(queued, self._clock())

    async def alert_recorded(self, queued: QueuedMessage) -> bool:
        """Returns whether this send is safely recorded in the state, even if the process is killed now."""
        if not self._engine.saved:
            return False
        return await self._gate.record(eases=queued.planned.eases)

    async def send_alert(
        self, chat: Chat, queued: QueuedMessage, without: frozenset[Extra], *, recorded: bool
    ) -> Receipt:
        if recorded:
            return await self._send(chat, queued, without)
        if queued.planned.eases:
            raise SendError(text("delivery.awaits_save"))
        planned = queued.planned
        deed = UnsavedSend(
            self._clock(), queued.chat, queued.name, planned.text, planned.logged_json, planned.memos_json
        )
        self._engine.pending_handover.add(deed)
        try:
            return await self._send(chat, queued, without)
        except SendError as error:
            if not error.maybe_delivered:
                self._engine.pending_handover.discard(deed)
            raise

    async def _send(self, chat: Chat, queued: QueuedMessage, without: frozenset[Extra]) -> Receipt:
        planned, chat = queued.planned, self._directory.chats.get(chat.key, chat)
        options = SendOptions(
            silent=planned.is_silent(in_quiet_hours=is_quiet(chat, self._clock())),
            follows=queued.follows,
            broadcast=planned.broadcast,
            mention=chat.settings[MENTION] if planned.pings else None,
            without=without,
            identity=queued.identity,
            charts=await self._charts_to_attach(chat, queued) if chat.address.platform.by_mail else (),
            language=chat.language,
            changes_json=planned.summaries_json,
            urgent=planned.gravity >= LEAST_ALERT_GRAVITY,
            # A long message goes in order, so a part that is held would hold those behind it.
            essential=any(one.planned.is_essential for one in (queued, *self._engine.waiting(chat.key))),
        )
        message = planned.message
        if queued.unknown_sends and not platform_in(chat.key).drops_repeats:
            message = marked(message, phrasebook(chat.language).say("delivery.possible_repeat"))
        channel = self._channels[chat.address.platform]
        return await channel.send(self._directory.destination(chat.address), message, options)

    async def _charts_to_attach(self, chat: Chat, queued: QueuedMessage) -> tuple[bytes, ...]:
        """A tsunami alert waits for no chart, and no other alert waits long. Charts that are left out follow it."""
        if not (self._renderer and chat.settings[CHARTS]) or queued.planned.gravity >= LEAST_ALERT_GRAVITY:
            return ()
        situation, name, pngs = self._engine.situation, own_name(self._directory.entries(chat.key)), []
        with suppress(Exception):  # A chart that cannot be drawn is reported when it is tried again, after the alert.
            async with asyncio.timeout(_ATTACHING_SECONDS):
                for chart in charts_of(queued.planned.charted, chat.interests, situation.picture):
                    pngs.append(
                        await self._renderer.drawn(chat.key, for_reader(chart, chat.language, name), situation.atlas)
                    )
            return tuple(pngs)
        return ()

    def alert_delivered(self, chat: Chat, queued: QueuedMessage, receipt: Receipt, without: frozenset[Extra]) -> None:
        # It went to General. Later messages must not reply to it, or they would stay there once the topic is open
        # again.
        in_general = Extra.TOPIC in without
        now = self._clock()
        self._engine.delivered(queued, replace(receipt, thread=None) if in_general else receipt, now)
        self._failures.delivered(chat, now, outside_its_topic=in_general)
        if chat.settings[CHARTS] and not receipt.has_charts and chat.key in self._directory.chats:
            book = phrasebook(chat.language, chat.interests.timezone)
            try:
                for chart in charts_of(queued.planned.charted, chat.interests, self._engine.situation.picture):
                    self.chart(chat.address, chart, book, receipt)
            except Exception as error:  # An error here would end the task that sends to the whole platform.
                self._no_chart(chat.address, book, error)
        self.outcomes[chat.address.platform.name, "delivered"] += 1
        self._replan()

    def alert_failed(self, chat: Chat, queued: QueuedMessage, error: SendError, failures: int) -> bool:
        """Records a failed try, and returns whether the message is still to be sent."""
        log.info(text("delivery.failed", name=chat.key, cause=error))
        self._engine.failed(queued, error, self._clock())
        self._failures.failed(chat, error, failures, self._clock())
        self.outcomes[chat.address.platform.name, _outcome(error)] += 1
        self._replan()
        return queued in self._engine.waiting(chat.key)


def _outcome(error: SendError) -> str:
    if error.maybe_delivered:
        return "unknown"
    return "refused" if error.lasting else "failed"


@dataclass
class _AlertJob(SendJob):
    sender: Sender
    chat: Chat
    queued: QueuedMessage
    without: frozenset[Extra] = frozenset()
    is_recorded: bool = False
    is_alert = True

    def __post_init__(self) -> None:
        self.gravity, self.needed_by = gravity_in_line(self.queued.planned), needed_by(self.queued.planned)
        self.is_urgent, self.unknown_sends = self.gravity >= LEAST_ALERT_GRAVITY, self.queued.unknown_sends

    def must_wait(self) -> bool:
        return self.sender.alert_must_wait(self.queued)

    def begin(self) -> None:
        self.sender.alert_begins(self.queued)

    async def recorded(self) -> None:
        self.is_recorded = await self.sender.alert_recorded(self.queued)

    async def send(self, without: frozenset[Extra]) -> Receipt:
        self.without = without
        return await self.sender.send_alert(self.chat, self.queued, without, recorded=self.is_recorded)

    def delivered(self, receipt: Receipt) -> None:
        self.sender.alert_delivered(self.chat, self.queued, receipt, self.without)

    def failed(self, error: SendError, failures: int) -> bool:
        return self.sender.alert_failed(self.chat, self.queued, error, failures)
