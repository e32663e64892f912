"""The running process: it leads, or on a shared state stands by until it may. If a task dies, it ends and says why."""

import asyncio
import logging
from contextlib import AsyncExitStack, closing
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

import aiohttp

from bot.catalogue import ENGLISH, operator_pages
from bot.catalogue.text import Words, text
from bot.channels.connector import connect_configured
from bot.cluster import peers
from bot.cluster.term import SharedTerm, Term
from bot.environment import Environment, PostgresUrl
from bot.errors import InputError, StateError
from bot.messages.phrasebook import phrasebook
from bot.net.http import Network, new_session
from bot.service import reloading
from bot.service.board_links import BoardLinks
from bot.service.leader import Leader
from bot.service.memory import collect_when_quiet, share_one_heap
from bot.service.signals import stopping_on_signals
from bot.service.state_reader import StateReader
from bot.store import opening
from bot.store.database import Database
from bot.store.records import Role
from bot.store.store import Store
from bot.subscriptions.subscription import Language, Subscriptions

if TYPE_CHECKING:
    from bot.cluster.election import Election
    from bot.service.board_source import BoardSource, BoardSources

log = logging.getLogger(__name__)


async def run(
    environment: Environment, subscriptions: Subscriptions, loaded: reloading.Signature, *, once: bool, dry: bool
) -> None:
    share_one_heap()
    async with new_session(Network.for_file(environment.file)) as session:
        await _Process(environment, subscriptions, session, once, dry).run(loaded)


@dataclass
class _Process:
    _environment: Environment
    _subscriptions: Subscriptions
    _session: aiohttp.ClientSession
    _once: bool
    _dry: bool

    def __post_init__(self) -> None:
        # The mistake in the file, if it has been saved with one since those subscriptions were read.
        self._mistake: InputError | None = None
        self._digest: str | None = None
        self._stop = asyncio.Event()
        self._election: Election | None = None
        self.leader: Leader | None = None
        self._reader = StateReader(self._environment.state)
        self.board_links = BoardLinks(self._reader)
        self._board_sources: BoardSources | None = None

    # What /healthz, /metrics and the boards say

    @property
    def role(self) -> Role | None:
        """Whether this process leads or stands by, or None if its state cannot be shared."""
        if self._election is None:
            return None
        return Role.LEADER if self.leader else Role.STANDBY

    def problems(self) -> tuple[Words, ...]:
        if self.leader:
            return self.leader.health().problems
        if self._election and self._election.ready:
            return ()
        return (text("health.cannot_take_over"),)

    async def board_source(self) -> "BoardSource":
        from bot.service.board_source import BoardSources

        self._board_sources = self._board_sources or BoardSources(self._environment, self._reader)
        return await self._board_sources.current(self.leader, self._subscriptions)

    # Running

    async def run(self, loaded: reloading.Signature) -> None:
        state = self._environment.state
        async with AsyncExitStack() as stack:
            stack.enter_context(stopping_on_signals(self._stop.set))
            if isinstance(state, PostgresUrl) and not self._dry:
                self._election = await self._join(state, stack)
            else:
                store = stack.enter_context(closing(Store(self._open_alone(state))))
                self.leader = self._new_leader(Term(store))
            stack.push_async_callback(self._reader.close)
            if self._environment.listen and not self._once and not self._dry:
                from bot.service.endpoints import serving

                await stack.enter_async_context(serving(*self._environment.listen, self, self._environment))
            for language in Language:
                phrasebook(language)  # the first warning must not wait for its words to be loaded
            operator_pages(ENGLISH)  # They are read now, so that a disk which fails later can still be described.
            async with asyncio.TaskGroup() as group:
                tasks: list[asyncio.Task[None]] = [group.create_task(collect_when_quiet(self._is_busy))]
                if not self._once:
                    following = reloading.follow(self._environment.file, loaded, self._subscriptions, self._reloaded)
                    tasks.append(group.create_task(following))
                if self._election:
                    tasks.append(group.create_task(self._election.run()))
                    await self._lead_when_elected(self._election)
                elif self.leader:
                    await self.leader.run(self._stop)
                for task in tasks:
                    task.cancel()

    def _is_busy(self) -> bool:
        engine = self.leader and self.leader.engine
        return bool(engine and (engine.behind or engine.chats_waiting))

    def _open_alone(self, state: Path | PostgresUrl) -> Database:
        if isinstance(state, Path) and not self._dry:
            return Database.open(state, exclusive=True)
        return opening.scratch_copy(state)

    async def _join(self, url: PostgresUrl, stack: AsyncExitStack) -> "Election":
        from bot.cluster.election import Election

        election = Election(url, self._subscriptions_digest, stand_by=not self._once)
        await election.join()
        stack.push_async_callback(election.leave)
        connect_configured(self._environment, self._session)  # A takeover must not wait for imports.
        if self._environment.ais:
            import_module("bot.service.ais")
        return election

    async def _lead_when_elected(self, election: "Election") -> None:
        stopped = asyncio.create_task(self._stop.wait())
        while not self._stop.is_set():
            gained = asyncio.create_task(election.next_term())
            await asyncio.wait([gained, stopped], return_when=asyncio.FIRST_COMPLETED)
            if gained.done():
                await self._lead(gained.result(), election)
            gained.cancel()

    async def _lead(self, term: SharedTerm, election: "Election") -> None:
        """Leads for one term, with a new engine that is built from the state as the last leader left it."""
        with closing(term.store):
            leader = self.leader = self._new_leader(term)
            try:
                async with asyncio.TaskGroup() as group:
                    watching = group.create_task(_fail_when_lost(term))
                    await leader.run(self._stop)
                    watching.cancel()
            except* _LeadLostError:
                if self._once:
                    raise
            finally:
                self.leader = None
                election.hand_over(leader.handover())

    def _new_leader(self, term: Term) -> Leader:
        leader = Leader(
            self._environment,
            self._subscriptions,
            self._subscriptions_digest,
            term,
            self._session,
            self.board_links,
            once=self._once,
            dry=self._dry,
        )
        if self._mistake:
            leader.reloaded(self._mistake)
        return leader

    def _reloaded(self, result: Subscriptions | InputError) -> None:
        if isinstance(result, InputError):
            self._mistake = result
        else:
            self._subscriptions, self._mistake, self._digest = result, None, None
        if self.leader:
            self.leader.reloaded(result)
        else:
            log.info(self._mistake or text("service.reloaded_on_standby", file=self._environment.file.name))

    def _subscriptions_digest(self) -> str:
        if self._digest is None:
            self._digest = peers.digest(self._subscriptions)
        return self._digest


class _LeadLostError(StateError):
    """Raised when another process has taken the lead. It cancels every task of the term, even the sends in flight."""


async def _fail_when_lost(term: SharedTerm) -> NoReturn:
    await term.lost.wait()
    raise _LeadLostError(text("cluster.lead_lost"))
