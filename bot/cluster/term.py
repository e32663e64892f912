"""A term is one unbroken spell in which a process leads. It tells the leader whether a send may leave."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from bot.catalogue.text import Text, text
from bot.channels.channel import SendError
from bot.delivery.gate import SendGate
from bot.errors import StateError
from bot.store.mirror import Mirror
from bot.store.records import DRILL_REQUEST, HANDOVER, Process
from bot.store.store import Store

WARNING_WAITS_SECONDS = 1  # A warning waits this long to be recorded, and is then sent without a record.
LAGGING_SECONDS = 3  # A database that has not answered for this long is treated like a full disk.
PAUSE_SECONDS = 2  # A process frozen for longer may have been replaced. No takeover is quicker than this.


class Term(SendGate):
    """The term of a process that has its state to itself. It lasts as long as the process, and never holds a send."""

    def __init__(self, store: Store) -> None:
        self.store = store
        # What the operator is told of a takeover: its subject and detail.
        self.took_over: tuple[Text, Text] | None = None
        self.others: list[Process] | None = None  # The standbys, or None while the database is not answering.
        self.handovers = store.facts_named(HANDOVER)
        self.may_listen = True

    def rival_listens(self) -> None:
        """Called when another process is asking Telegram for the bot's commands."""

    def caught_up(self, checked_jma_at: datetime | None) -> None:
        """Called when every chat has been planned against what JMA said at this time."""

    async def refresh_invitations(self) -> None:
        """Loads any invitations that the `invite` command has just written."""

    def drill_requests(self) -> dict[str, str]:
        """Returns what the `drill` command has left in the state. A state that cannot be read must stop no alert."""
        with suppress(StateError):
            return self.store.facts_named(DRILL_REQUEST)
        return {}


class SharedTerm(Term):
    """A term on a shared state. `Election` talks to the database and passes on what it hears."""

    def __init__(self, number: int, mirror: Mirror, wake: Callable[[], None]) -> None:
        super().__init__(Store(mirror))
        self.number, self.mirror, self._wake = number, mirror, wake
        self.lost = asyncio.Event()
        self.wants_invitations = False
        self.requests_on_the_server: dict[str, str] = {}
        self._updated = asyncio.Event()
        self._unanswered_since: float | None = None
        self._problem: StateError | None = None
        self._ticked = time.monotonic(), time.time()
        # When the process woke from a pause, by both clocks. It is None once there is proof that it still leads.
        self._woke: tuple[float, datetime] | None = None
        mirror.committed = self._committed

    # What the leader asks

    async def record(self, *, eases: bool) -> bool:
        commits = self.mirror.commits
        seconds = LAGGING_SECONDS if eases else WARNING_WAITS_SECONDS
        return await self._wait(lambda: self.mirror.durable_commits >= commits, seconds)

    async def check(self) -> None:
        self.tick()
        if self._woke:
            await self._wait(lambda: self._woke is None, LAGGING_SECONDS)
            raise SendError(text("cluster.held_after_pause"))
        if self.lost.is_set():
            raise SendError(text("cluster.taken_over"))

    def rival_listens(self) -> None:
        """Stops listening if the database is out of reach.

        The rival is then most likely a new leader. It can save the commands that it gets, whereas this process would
        take them from Telegram and lose them.
        """
        if self._lagging:
            self.may_listen = False

    def caught_up(self, checked_jma_at: datetime | None) -> None:
        """Lets a leader that woke from a pause send again, even though the database has not said that it still leads.

        Its messages are now up to date, so the worst that it can do is repeat a new leader's.
        """
        self.tick()
        # An answer read just on waking may have been sent before the pause.
        if self._woke and checked_jma_at and checked_jma_at - self._woke[1] > timedelta(seconds=LAGGING_SECONDS):
            self._woke = None

    async def refresh_invitations(self) -> None:
        self.wants_invitations = True
        self._wake()
        await self._wait(lambda: not self.wants_invitations, LAGGING_SECONDS)

    def drill_requests(self) -> dict[str, str]:
        return self.requests_on_the_server  # The command writes straight to the server, so the mirror has none.

    # What the database says

    def question_sent(self) -> None:
        if self._unanswered_since is None:
            self._unanswered_since = time.monotonic()

    def still_leads(self, asked_at: float) -> None:
        self.tick()
        if self._woke and asked_at >= self._woke[0]:
            self._woke = None
        self.may_listen = True
        self._wake_waiters()

    def answered(self) -> None:
        self._unanswered_since = self._problem = None
        self._wake_waiters()

    def failed(self, problem: StateError) -> None:
        self._problem, self.others = problem, None

    def end(self) -> None:
        self.lost.set()
        self._wake_waiters()

    def tick(self) -> None:
        """Notices that the process was frozen. It reads both clocks, since the monotonic one stops during sleep."""
        before, self._ticked = self._ticked, (time.monotonic(), time.time())
        if max(now - then for now, then in zip(self._ticked, before, strict=True)) > PAUSE_SECONDS:
            self._woke, self.others = (self._ticked[0], datetime.now(UTC)), None
            self._unanswered_since = self._ticked[0]  # The pause does not count against the database.
            self._wake()

    @property
    def _lagging(self) -> bool:
        return self._unanswered_since is not None and time.monotonic() - self._unanswered_since > LAGGING_SECONDS

    def _committed(self) -> None:
        self.tick()
        if self.mirror.commits > self.mirror.durable_commits:
            self._wake()
        if self._lagging:
            raise StateError(self._problem.words if self._problem else text("cluster.database_slow"))

    def _wake_waiters(self) -> None:
        self._updated.set()
        self._updated = asyncio.Event()

    async def _wait(self, done: Callable[[], bool], seconds: float) -> bool:
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while not done() and not self.lost.is_set():
                    await self._updated.wait()
        return done()
