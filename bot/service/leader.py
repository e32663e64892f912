"""The bot while it leads: a few tasks round one Engine, which poll, plan, send and listen."""

import asyncio
import logging
import time
from collections.abc import Callable, Coroutine, Mapping
from datetime import datetime, timedelta
from typing import Any, NoReturn

import aiohttp

from bot.catalogue.text import Words, joined, text
from bot.channels.channel import Channel, OnFirstUse, Unconfigured
from bot.channels.connector import connect, connect_configured
from bot.channels.console.connecting import ConsoleChannel
from bot.channels.driver import Driver
from bot.channels.registry import PLATFORMS
from bot.chat.commands import MENU
from bot.chat.router import CommandRouter
from bot.cluster.peers import PEER_TROUBLES, PeerReporter
from bot.cluster.term import Term
from bot.delivery.charts import ChartRenderer
from bot.delivery.failures import FailureReporter
from bot.delivery.sender import Sender
from bot.engine.channel_state import StoredChannelState
from bot.engine.directory import ChatDirectory
from bot.engine.engine import Engine
from bot.engine.troubles import Troubles
from bot.environment import Environment
from bot.errors import InputError, UmiwatchError
from bot.jma.feed.download import Downloader
from bot.rules.troubles import TroubleKind
from bot.service.board_links import BoardLinks
from bot.service.clock import SteadyClock
from bot.service.health import Health, problems
from bot.service.heartbeat import Heartbeat
from bot.service.outline_fetcher import OutlineFetcher
from bot.service.polling import Polling
from bot.service.supervisor import Supervisor
from bot.service.tokens import unset_variables
from bot.store.outlines import known_atlas
from bot.store.records import Handover
from bot.store.store import Store
from bot.subscriptions.address import Address, Platform
from bot.subscriptions.fallbacks import platforms_of
from bot.subscriptions.subscription import Subscriptions

log = logging.getLogger(__name__)

_PLANNING_SLICE_SECONDS = 0.005  # Planning pauses after this long, so that the sends get their turn.
_ENDED_BY_A_START = (TroubleKind.FILE, TroubleKind.COMMANDS, *PEER_TROUBLES)

_now = SteadyClock()  # The process keeps one clock through all its terms as leader.


def _with_lines(subscriptions: Subscriptions, store: Store, troubles: Troubles) -> Subscriptions:
    """Gives the file's voyages the lines by sea that are known, and reports those that can have none."""
    impossible: dict[Words, Words] = {}
    if any(entry.watch.voyage for entry in subscriptions.entries):
        from bot.service.sea_lines import impossible_routes, with_stored_lines

        subscriptions = with_stored_lines(subscriptions, store)
        impossible = impossible_routes(subscriptions)
    troubles.keep_only(TroubleKind.ROUTE, impossible, _now())
    return subscriptions


class Leader:
    clock = _now

    def __init__(
        self,
        environment: Environment,
        subscriptions: Subscriptions,
        digest: Callable[[], str],
        term: Term,
        session: aiohttp.ClientSession,
        board_links: BoardLinks,
        *,
        once: bool,
        dry: bool,
    ) -> None:
        """`digest` returns a digest of the subscriptions in use, to compare with the standbys'."""
        store = self._store = term.store
        self._environment, self._digest, self._term, self._session = environment, digest, term, session
        self._board_links, self._once, self._dry = board_links, once, dry
        store.log.kept = environment.log_kept
        atlas, lacks_outlines = known_atlas(environment.outlines, store)
        self._troubles = Troubles(store)
        self._directory = ChatDirectory(store, _with_lines(subscriptions, store, self._troubles))
        self.engine = Engine(store, self._directory, self._troubles, atlas)
        download = Downloader(session)
        self._polling = Polling(environment, download, self.engine, _now, self._after_a_poll)
        self._outlines = OutlineFetcher(environment, download, self.engine, _now, lacks_outlines)
        self._heartbeat = Heartbeat(None if dry else environment.heartbeat_url, session, self.health)
        self._more_to_plan, self._polled = asyncio.Event(), asyncio.Event()
        self._slices_planned = 0
        self._picture_as_of: datetime | None = None
        self._peers = PeerReporter(self._troubles)
        self._handovers_seen: dict[str, datetime] = {}
        self._handovers_taken: set[str] = set()
        self._drill_requests_taken: set[str] = set()
        state = StoredChannelState(store, self._directory, self._troubles, _now)
        self._connectors = {} if dry else connect_configured(environment, session, self._name_of, state)
        for unused in (one for one in PLATFORMS if one not in self._connectors):
            state.report_quota(unused, None)  # A platform that is no longer used cannot end its own trouble.
        self._router: CommandRouter | None = None
        channels: dict[Platform, Channel] = {platform: self._channel(platform) for platform in PLATFORMS}
        self._renderer = None if dry else ChartRenderer(lambda: self.engine.behind)
        self._failures = FailureReporter(self.engine, environment.stale)
        self._review_tokens()
        self.sender = Sender(self.engine, self._failures, channels, self._renderer, _now, self._replan, term)
        for kind in _ENDED_BY_A_START:
            self._troubles.keep_only(kind, {}, _now())
        self._review_ais_set_up()
        if not environment.dmdata_key:
            self._troubles.keep_only(TroubleKind.PUSH, {}, _now())
        if term.took_over:
            self._troubles.report(TroubleKind.TAKEOVER, *term.took_over, _now())
        store.fact("health", Health)  # If the last one is damaged, it is set aside before it is replaced.
        self._review()
        store.save_fact("health", self.health())
        # If this fails, the bot does not start. It could not record its downloads, and would repeat them at each
        # restart.
        store.commit()

    async def run(self, stop: asyncio.Event) -> None:
        work: list[Coroutine[Any, Any, None]] = [self._keep_planning()]
        if self._renderer:
            work.append(self._renderer.run())
        work += [self._poll_once_and_deliver(stop)] if self._once else self._long_running_work()
        log.info(text("service.watching", count=self._directory.subscribed))
        try:
            async with asyncio.TaskGroup() as group:
                for dispatcher in self.sender.dispatchers.values():
                    group.create_task(dispatcher.run())
                tasks = [group.create_task(one) for one in work]
                await stop.wait()
                for task in tasks:
                    task.cancel()
                for dispatcher in self.sender.dispatchers.values():
                    dispatcher.stop()
        finally:
            await self._close()
        saved = self.engine.saved and await self._term.record(eases=True)
        if self._once:
            self._raise_if_unfinished(saved=saved)

    def _channel(self, platform: Driver) -> Channel:
        if self._dry:
            return ConsoleChannel(self._name_of)
        if connector := self._connectors.get(platform):
            return connector.channel()
        if platform.connects_on_first_use:
            return OnFirstUse(lambda: connect(platform, self._environment, self._session, self._name_of).channel())
        return Unconfigured(platform.unset(self._environment)[0])

    def handover(self) -> Handover:
        return self.engine.pending_handover.handover()

    @property
    def standbys(self) -> int:
        return len(self._term.others or ())

    def checked_at(self) -> datetime | None:
        """Returns when JMA last answered."""
        return self._polling.checked_at

    async def _boards_of(self, key: str) -> list[str]:
        links = await self._board_links.of_chat(key, self._directory.subscriptions)
        return [link.under(self._environment.public_url or "") for link in links]

    def _long_running_work(self) -> list[Coroutine[Any, Any, None]]:
        work: list[Coroutine[Any, Any, None]] = [self._polling.keep_polling(self._outlines.tried), self._keep_ticking()]
        work += [self._outlines.keep_trying(), self._heartbeat.keep_beating(self._environment.poll_seconds)]
        supervisor = Supervisor(self._term, self._troubles, _now)
        if self._environment.ais:
            from bot.service.ais import AisListener

            ais = AisListener(self._environment, self.engine, _now, self._replan)
            work.append(supervisor.keep_listening(ais.listen))
        if self._environment.dmdata_key and not self._dry:  # A dry run would take the running bot's only connection.
            from bot.service.pushing import PushListener

            push = PushListener(self._environment, self._session, self._polling, self.engine, _now)
            work.append(supervisor.keep_listening(push.listen))
        if not self._dry:
            router = self._router = CommandRouter(
                self.engine,
                self.sender,
                self._failures,
                _now,
                self._replan,
                self.checked_at,
                self._term.refresh_invitations,
                self._term.rival_listens,
                self._boards_of if self._environment.public_url else None,
            )
            for platform, connector in self._connectors.items():
                work.append(supervisor.keep_up(connector))
                if platform.listens(self._environment) and (listen := connector.listening(router, MENU)):
                    work.append(supervisor.keep_listening(listen))
        return work

    async def _close(self) -> None:
        await self._polling.close()
        self._store.save_fact("health", self.health(running=False))
        self.engine.save(_now())

    # Polling

    async def _poll_once_and_deliver(self, stop: asyncio.Event) -> None:
        await self._outlines.fetch()
        await self._polling.poll_once()
        for _ in range(2):  # The second round tells the operator what went wrong in the first.
            self._review()
            self._plan()
            while self.engine.behind or not self.sender.settled:  # noqa: ASYNC110
                await asyncio.sleep(0.02)
        if not self._polling.problem and not self.engine.chats_waiting:
            await self._heartbeat.beat()
        stop.set()

    def _after_a_poll(self, gives_way: bool) -> None:
        self._picture_as_of = self._polling.checked_at
        self._tick()
        self._store.save_fact("health", self.health())
        self._polled.set()
        if self.engine.behind and gives_way:
            self._slices_planned += 1  # Taking in the poll counts as one.
            self._replan()
        else:
            self._plan()

    # Planning

    def _review(self) -> None:
        self._polling.review()
        self._tick()

    def _tick(self) -> None:
        self._failures.report_held(_now())
        self._peers.review(self._term.others, self._digest, _now())
        self._take_handovers()
        self.engine.tick(_now())

    def _take_handovers(self) -> None:
        """Takes in each former leader's handover, once JMA has been polled since it appeared.

        That leader may have told chats of a bulletin that we have not read, and we would otherwise contradict it.
        """
        for name in self._term.handovers.keys() - self._handovers_taken:
            seen_at = self._handovers_seen.setdefault(name, _now())
            if self._picture_as_of and self._picture_as_of > seen_at:
                self._handovers_taken.add(name)
                self.engine.take_handover(self._store.take_handover(name, self._term.handovers[name]))

    def _take_drill_requests(self) -> None:
        for name, document in self._term.drill_requests().items():
            if name not in self._drill_requests_taken:  # It can be read again until its deletion has been saved.
                self._drill_requests_taken.add(name)
                if request := self._store.take_drill_request(name, document):
                    self.engine.take_drill_request(request, _now())

    def _plan(self) -> None:
        """Plans for one slice of time, and gives the sender each outbox that changed."""
        self._slices_planned += 1
        until = time.perf_counter() + _PLANNING_SLICE_SECONDS
        for key in self.engine.plan(_now(), lambda: time.perf_counter() > until):
            self.sender.post(key)
        self.sender.make_way()
        if not self.engine.behind:  # Until then, each batch of sends commits what has been planned.
            self.engine.save(_now())
            self._term.caught_up(self._picture_as_of)
        self._replan()

    def _replan(self) -> None:
        """Wakes the planning task if any chat is waiting to be planned."""
        if self.engine.behind:
            self._more_to_plan.set()

    async def _keep_planning(self) -> NoReturn:
        """Plans a slice at a time whenever chats need it.

        It waits for the first poll, because after an outage the stored picture is out of date.
        """
        await self._polled.wait()
        while True:
            await self._more_to_plan.wait()
            slices = self._slices_planned
            await asyncio.sleep(_PLANNING_SLICE_SECONDS / 5)
            if slices == self._slices_planned:  # A poll may have just planned one, and two in a row are too long.
                self._more_to_plan.clear()
                self._plan()

    async def _keep_ticking(self) -> NoReturn:
        await self._polled.wait()
        while True:
            await asyncio.sleep(1)
            self._tick()
            self._take_drill_requests()
            self._plan()
            self.engine.save(_now())

    def reloaded(self, result: Subscriptions | InputError) -> None:
        """Takes the file after it has been saved. If it has a mistake, the old subscriptions stay in use."""
        if isinstance(result, InputError):
            self._troubles.report(TroubleKind.FILE, "", result.words, _now(), reword=True)
            return
        self._troubles.clear(TroubleKind.FILE, "")
        self.engine.use_subscriptions(_with_lines(result, self._store, self._troubles))
        self._review_ais_set_up()
        self._review_tokens()
        log.info(text("service.reloaded", file=self._environment.file.name, count=self._directory.subscribed))
        self._replan()

    def _review_tokens(self) -> None:
        """A platform that was added to the file without its token is reported now, not when a warning first fails."""
        in_use = () if self._dry else platforms_of(self._directory.subscriptions.entries)
        self._failures.tokens_missing(unset_variables(self._environment, in_use), _now())

    def _review_ais_set_up(self) -> None:
        """Ends the trouble of a source that is no longer set, and reports ships that have an MMSI but no source."""
        sources = set(map(str, self._environment.ais))
        lasting: dict[Words, Words] = {one.about: one.detail for one in self._troubles.current if one.about in sources}
        if self._directory.tracked.entries and not sources:
            lasting["UMIWATCH_AIS"] = text("ais.unset")
        self._troubles.keep_only(TroubleKind.AIS, lasting, _now())

    # Answering requests, and reporting on itself

    async def receive(self, platform: Driver, body: bytes, headers: Mapping[str, str]) -> int:
        """Takes a POST to a platform's route. The status 503 asks the platform to try again later."""
        if self._router and self._term.may_listen and platform in self._connectors:
            return await self._connectors[platform].receive(body, headers, self._router)
        return 503

    def chart_named(self, platform: Driver, name: str) -> bytes | None:
        return self._connectors[platform].chart_named(name) if platform in self._connectors else None

    def health(self, *, running: bool = True) -> Health:
        now = _now()
        found = problems(self.engine, self._failures, self._environment.stale, now)
        next_report_by = now + timedelta(seconds=self._environment.poll_seconds + 30) if running else None
        return Health(now, found, self.checked_at(), next_report_by, self._polling.delays.summary)

    def _raise_if_unfinished(self, *, saved: bool) -> None:
        """Makes `run --once` fail, with the reasons, if it could not poll, deliver or save."""
        failures = []
        if self._polling.problem:
            failures.append(text("service.jma_unreachable", url=self._environment.jma_url, cause=self._polling.problem))
        for key in self.engine.chats_waiting:
            error = self._failures.last_error(key) or text("service.stopped_first")
            failures.append(text("service.kept_for_next_run", name=self.engine.waiting(key)[0].name, cause=error))
        if not saved:
            failures.append(text("service.unsaved"))
        if failures:
            raise UmiwatchError(joined("\n", failures))

    def _name_of(self, address: Address) -> str:
        chat = self.engine.chat(self._directory.known_as(address).key)
        return chat.name if chat else address.key
