"""Runs this process's side of the election: it stands by, and takes the lead when the lead is vacant.

While it leads, the same loop writes the leader's commits to the database. Every call to the database is made in a
thread, so a slow server never stops the event loop.
"""

import asyncio
import logging
import os
import secrets
import socket
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import NoReturn, TypeVar, TypeVarTuple

from bot.background import wait_for_event
from bot.catalogue.text import text
from bot.cluster.states import Leading, LeadVacant, StandingBy, State
from bot.cluster.term import LAGGING_SECONDS, SharedTerm
from bot.environment import PostgresUrl
from bot.errors import StateError
from bot.store.encoding import as_json
from bot.store.postgres.lease import Lease, Roster
from bot.store.records import HANDOVER, Handover
from bot.store.schema import refuse_newer

log = logging.getLogger(__name__)
T = TypeVar("T")
Args = TypeVarTuple("Args")

# The lease and the grace together are longer than a send may take, so a frozen leader's sends have timed out by the
# time that another process takes over.
LEASE_SECONDS = 15
GRACE_SECONDS = 2.5  # A leader has this long to reconnect, for example after the database restarts.
_RENEW_EVERY_SECONDS = 0.5
_RETRY_SECONDS = 0.25


class Election:
    def __init__(self, url: PostgresUrl, subscriptions: Callable[[], str], *, stand_by: bool) -> None:
        """`subscriptions` returns a digest of the file in use. Without `stand_by`, finding a leader is an error."""
        self._url, self._subscriptions, self._stand_by = url, subscriptions, stand_by
        self._name = f"{socket.gethostname()}:{os.getpid()}"
        self._lease = Lease(url, self._name, LEASE_SECONDS)
        self._thread = ThreadPoolExecutor(1)
        self._wake = asyncio.Event()
        self._terms: asyncio.Queue[SharedTerm] = asyncio.Queue()
        self._state: State = StandingBy()
        self._led_in = 0  # The number of the last term in which this process led.
        self._was_used = False  # Some leader has saved here. Taking the lead resets the count that shows it.
        self._handovers: dict[str, str] = {}
        self._renew_at = 0.0
        self._answered_at = time.monotonic()
        self._problem: StateError | None = None

    @property
    def ready(self) -> bool:
        """Whether the database has answered lately enough for this process to take over."""
        return time.monotonic() - self._answered_at < LAGGING_SECONDS

    @property
    def _term(self) -> SharedTerm | None:
        return self._state.term if isinstance(self._state, Leading) else None

    async def join(self) -> None:
        await self._call(self._lease.create_state)
        self._answered_at = time.monotonic()

    async def next_term(self) -> SharedTerm:
        return await self._terms.get()

    def hand_over(self, handover: Handover) -> None:
        """Leaves what this process did and could not save for the new leader, at the next renewal."""
        if handover.sends or handover.choices:
            self._handovers[HANDOVER + secrets.token_hex(8)] = as_json(handover)

    async def leave(self) -> None:
        """Gives up the lead, so that a standby need not wait for the lease to run out. Call it after `run` ends."""
        if self._problem is None:
            with suppress(StateError):
                if self._handovers:
                    await self._call(self._lease.renew, self._subscriptions(), self._handovers)
                await self._call(self._lease.leave)
        await self._call(self._lease.close)
        self._thread.shutdown()

    async def run(self) -> None:
        async with asyncio.TaskGroup() as group:
            group.create_task(self._keep_ticking())
            group.create_task(self._keep_renewing())

    async def _keep_renewing(self) -> NoReturn:
        while True:
            self._wake.clear()
            if roster := await self._try_a_round():
                self._check_may_go_on(roster)
            if self._problem:
                await asyncio.sleep(_RETRY_SECONDS)
                continue
            await wait_for_event(self._wake, self._renew_at - time.monotonic())

    async def _keep_ticking(self) -> NoReturn:
        while True:
            await asyncio.sleep(_RETRY_SECONDS)
            if self._term:
                self._term.tick()

    async def _try_a_round(self) -> Roster | None:
        """Renews the lease if that is due, and saves a leader's commits. Returns the roster if it read one."""
        roster = None
        try:
            if self._term:
                self._term.question_sent()
            if time.monotonic() >= self._renew_at:
                roster = await self._renew()
                if not isinstance(self._state, Leading):
                    await self._watch_the_lead(self._state, roster)
            if self._term:
                await self._save(self._term)
        except StateError as problem:
            if self._problem is None:
                log.warning(problem.words)
            # The next round starts with a renewal, which shows whether we still lead and the last commit was made.
            self._problem, self._renew_at = problem, 0
            if isinstance(self._state, LeadVacant):
                self._state = StandingBy(self._state.leader)
            if self._term:
                self._term.failed(problem)
        else:
            if self._problem:
                log.info(text("cluster.database_answers"))
            self._problem, self._answered_at = None, time.monotonic()
        return roster

    async def _renew(self) -> Roster:
        asked_at, handovers = time.monotonic(), dict(self._handovers)
        roster = await self._call(self._lease.renew, self._subscriptions(), handovers)
        self._was_used |= roster.commits > 0
        self._renew_at = asked_at + _RENEW_EVERY_SECONDS
        for name in handovers:
            del self._handovers[name]
        if term := self._term:
            if (roster.holder, roster.term) == (self._lease.id, term.number):
                self._inform(term, roster)
                term.still_leads(asked_at)
            else:
                log.warning(text("cluster.taken_over_by", name=roster.holder_name))
                self._state = StandingBy()
                term.end()
        return roster

    def _inform(self, term: SharedTerm, roster: Roster) -> None:
        term.mirror.server_has(roster.commits)
        term.others = [one for one in roster.present if one.id != self._lease.id]
        term.handovers, term.requests_on_the_server = roster.handovers, roster.drill_requests

    async def _save(self, term: SharedTerm) -> None:
        if batch := term.mirror.next_batch():
            await self._call(self._lease.write, term.number, *batch)
            term.mirror.server_has(batch[0])
        if term.wants_invitations:
            term.mirror.use_invitations(await self._call(self._lease.invitations))
            term.wants_invitations = False
        term.answered()
        if term.mirror.commits > term.mirror.durable_commits:
            self._wake.set()

    async def _watch_the_lead(self, state: StandingBy | LeadVacant, roster: Roster) -> None:
        if roster.holder == self._lease.id and roster.term > self._led_in:
            await self._begin_leading(roster, state.leader)
        elif self._has_another_leader(roster):
            self._state = StandingBy(roster.holder_name)
            if self._stand_by and self._state != state:
                log.info(text("cluster.standing_by", name=roster.holder_name))
        else:
            now = time.monotonic()
            since = state.since if isinstance(state, LeadVacant) and state.term == roster.term else now
            self._state = LeadVacant(state.leader if roster.holder is None else roster.holder_name, roster.term, since)
            if roster.holder is None or now - since >= GRACE_SECONDS:  # A leader that gave up the lead needs no grace.
                refuse_newer(roster.format, self._url)
                await self._call(self._lease.take, roster.term)
                self._renew_at = 0  # The next roster shows whether this process or another one got it.
            else:
                self._renew_at = min(self._renew_at, since + GRACE_SECONDS)

    async def _begin_leading(self, roster: Roster, in_place_of: str | None) -> None:
        mirror = await self._call(self._lease.load)
        mirror.was_used = self._was_used
        term = SharedTerm(roster.term, mirror, self._wake.set)
        if in_place_of:
            term.took_over = (
                text("cluster.term", number=roster.term),
                text("cluster.replaced", name=self._name, former=in_place_of),
            )
        self._inform(term, roster)
        self._state, self._led_in = Leading(term), roster.term
        log.info(text("cluster.leading", name=self._name))
        self._terms.put_nowait(term)

    def _has_another_leader(self, roster: Roster) -> bool:
        return roster.holder != self._lease.id and any(one.id == roster.holder for one in roster.present)

    def _check_may_go_on(self, roster: Roster) -> None:
        """Raises StateError if the state's format is too new, or if another leads and this one may not stand by."""
        refuse_newer(roster.format, self._url)
        if not self._stand_by and self._has_another_leader(roster):
            raise StateError(text("cluster.already_running", name=roster.holder_name, url=self._url))

    async def _call(self, work: Callable[[*Args], T], *arguments: *Args) -> T:
        return await asyncio.get_running_loop().run_in_executor(self._thread, work, *arguments)
