"""Sends on one platform: the gravest first, within its limits, each queue in order, and again after a failure."""

import asyncio
import heapq
import logging
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from math import inf

from bot.catalogue.text import text
from bot.channels.channel import Extra, RateLimits, Receipt, SendError
from bot.delivery.gate import SendGate
from bot.delivery.pacing import ChatPace, Departure, PlatformPace
from bot.delivery.retries import LONGEST_BACK_OFF, retry_for

log = logging.getLogger(__name__)

_MANY_IN_FLIGHT = 64
_GATHER_SECONDS = 0.02  # This is less than the 33 ms between two sends to Telegram.
_ASK_AGAIN_SECONDS = 0.05
_MOST_UPLOADS_IN_FLIGHT, _MOST_UPLOADS_QUEUED = 8, 40
_REFUSALS_THAT_HOLD_EVERYONE = 3
_GRACE_SECONDS = 1  # A send that holds up a tsunami warning gets this long. Most have ended by then.


class SendJob(ABC):
    """Something to send, and what to do about the outcome."""

    gravity: int
    needed_by = inf  # Of jobs that are equally grave, the one with the earliest goes first.
    is_alert = False  # Part of a group's limit for each minute is kept for alerts.
    is_urgent = False  # An urgent job is sent even when the limit on sends in flight has been reached.
    is_upload = False  # Uploads go after everything else, and only a few at a time.
    unknown_sends = 0  # How many of its tries may or may not have arrived.

    @property
    def has_been_repeated(self) -> bool:
        """Whether it has twice been sent with an unknown outcome.

        It has then probably arrived, so further copies are sent slowly and give way to other news.
        """
        return self.unknown_sends > 1

    def must_wait(self) -> bool:
        """Whether the job must not be sent yet, although its turn has come. If so, it is asked again shortly."""
        return False

    def begin(self) -> None:  # noqa: B027
        """Called just before the commit that precedes the send."""

    async def recorded(self) -> None:  # noqa: B027
        """Waits until the commit before the send is durable, which takes time on a database server."""

    @abstractmethod
    async def send(self, without: frozenset[Extra]) -> Receipt: ...

    def delivered(self, receipt: Receipt) -> None:  # noqa: B027
        """Called once, on success."""

    @abstractmethod
    def failed(self, error: SendError, failures: int) -> bool:
        """Called after each failed try. Returns whether to try again."""


@dataclass(eq=False)
class _Queue:
    """Jobs that are sent one at a time and in order, such as one chat's alerts."""

    key: str
    room: str  # The chat whose rate limit it counts against. Several queues may share one.
    jobs: list[SendJob] = field(default_factory=list)
    ticket: int = 0  # Only the heap entry with this number counts. Any other for this queue is out of date.
    busy: bool = False
    left_at: float = 0
    deadline: asyncio.Timeout | None = None  # The timeout of the send in flight, which `cut_short` brings forward.
    departure: Departure | None = None
    failures: int = 0
    repeat_at: float | None = None  # Until this time, no job that has been repeated is sent again.
    hopeless: bool = False  # `run --once` exits without waiting for such a queue.
    without: frozenset[Extra] = frozenset()

    @property
    def rank(self) -> tuple[int, float]:
        return -self.jobs[0].gravity, self.jobs[0].needed_by


class Dispatcher:
    def __init__(self, limits: RateLimits, commit: Callable[[], None], gate: SendGate | None = None) -> None:
        self._limits, self._commit, self._gate = limits, commit, gate or SendGate()
        self._overall = PlatformPace(limits.per_second) if limits.per_second else None
        self._queues: dict[str, _Queue] = {}
        self._rooms: dict[str, ChatPace] = {}
        self._ready: list[tuple[tuple[int, float], int, _Queue]] = []
        self._waiting: list[tuple[float, int, _Queue]] = []
        self._tickets = count(1)
        self._in_flight = self._uploading = 0
        self._with_uploads: set[str] = set()  # The keys of the queues that hold an upload.
        self._told_to_wait: set[str] = set()
        self._wake = asyncio.Event()
        self._stopping = False
        self._tidy_at = 0.0

    @property
    def settled(self) -> bool:
        """Whether nothing is in flight, and nothing that is waiting is likely to be delivered soon."""
        return not self._in_flight and all(queue.hopeless for queue in self._queues.values())

    def queued(self, key: str) -> int:
        return len(self._queues[key].jobs) if key in self._queues else 0

    def has_room_for_an_upload(self) -> bool:
        return len(self._with_uploads) < _MOST_UPLOADS_QUEUED

    def put(self, key: str, room: str, jobs: Iterable[SendJob], *, replace: bool = False) -> None:
        """Adds jobs to a queue. Queues with the same `room`, such as a group's topics, share a rate limit.

        `replace` first drops the jobs that are waiting. It also ends the queue's back-off, except for a repeat.
        """
        queue = self._queues.setdefault(key, _Queue(key, room))
        idle = all(job.has_been_repeated for job in queue.jobs)  # Nothing but slow repeats is waiting.
        if replace:
            queue.jobs = queue.jobs[:1] if queue.busy else []
            queue.without, queue.hopeless = frozenset(), False
        queue.jobs += jobs
        if any(job.is_upload for job in queue.jobs):
            self._with_uploads.add(key)
        if not queue.busy and (idle or replace):
            self._schedule(queue)

    def hurry(self, key: str) -> None:
        """Retries a failing queue now, because something suggests that it will work, like a command from its chat."""
        if (queue := self._queues.get(key)) and queue.failures and not queue.busy:
            queue.repeat_at = None
            self._schedule(queue)

    def cut_short(self, key: str) -> None:
        """Gives up this queue's send in flight unless it ends soon, because something graver is waiting for it."""
        queue = self._queues.get(key)
        if queue and queue.deadline and not queue.deadline.expired():
            queue.deadline.reschedule(queue.left_at + _GRACE_SECONDS)

    def stop(self) -> None:
        """Starts no more sends. `run` returns once those in flight have ended."""
        self._stopping = True
        self._wake.set()

    async def run(self) -> None:
        loop = asyncio.get_running_loop()
        async with asyncio.TaskGroup() as sends:
            while not self._stopping:
                self._wake.clear()
                batch = self._take_batch(loop.time())
                for queue in batch:
                    queue.jobs[0].begin()
                self._commit()  # One commit records the whole batch, and the outcomes since the last.
                for queue in batch:
                    sends.create_task(self._send(queue))
                next_at = self._next_chance()
                alarm = loop.call_at(next_at, self._wake.set) if next_at < inf else None
                await self._wake.wait()
                if alarm:
                    alarm.cancel()
                await self._let_a_batch_gather()
        self._commit()

    async def _let_a_batch_gather(self) -> None:
        """Pauses briefly while many sends are in flight, so that more of them share the next commit.

        A commit waits for the disk however little it holds.
        """
        with suppress(TimeoutError):
            async with asyncio.timeout(_GATHER_SECONDS):
                while self._in_flight > _MANY_IN_FLIGHT and not self._next_is_urgent:
                    self._wake.clear()
                    await self._wake.wait()

    def _take_batch(self, now: float) -> list[_Queue]:
        """Takes the queues whose first job may be sent now, the gravest first, and counts them against the limits."""
        while self._waiting and self._waiting[0][0] <= now:
            _, ticket, queue = heapq.heappop(self._waiting)
            if ticket == queue.ticket:
                heapq.heappush(self._ready, (queue.rank, ticket, queue))
        batch = []
        while self._has_room and not (self._overall and self._overall.free_at() > now):
            _, ticket, queue = heapq.heappop(self._ready)
            if ticket != queue.ticket:
                continue
            room = self._room(queue.room)
            if (free_at := room.free_at(alert=queue.jobs[0].is_alert)) > now:
                heapq.heappush(self._waiting, (free_at, ticket, queue))
                continue
            if queue.jobs[0].must_wait():
                heapq.heappush(self._waiting, (now + _ASK_AGAIN_SECONDS, ticket, queue))
                continue
            room.take(now)
            queue.departure = self._overall.take(now) if self._overall else None
            queue.busy, queue.ticket = True, 0
            self._in_flight += 1
            self._uploading += queue.jobs[0].is_upload
            batch.append(queue)
        if now > self._tidy_at:
            self._tidy_at = now + 60
            self._rooms = {name: room for name, room in self._rooms.items() if room.next > now - 120}
        return batch

    @property
    def _next_is_urgent(self) -> bool:
        return bool(self._ready) and any(job.is_urgent for job in self._ready[0][2].jobs)

    @property
    def _has_room(self) -> bool:
        """Whether there is something ready, and room in flight for it."""
        if not self._ready:
            return False
        _, ticket, queue = self._ready[0]
        if ticket != queue.ticket or queue.jobs[0].is_urgent:
            return True
        if queue.jobs[0].is_upload and self._uploading >= _MOST_UPLOADS_IN_FLIGHT:
            return False
        return self._in_flight < self._limits.at_once

    def _next_chance(self) -> float:
        paced = self._overall.free_at() if self._overall and self._has_room else inf
        return min(paced, self._waiting[0][0] if self._waiting else inf)

    def _room(self, name: str) -> ChatPace:
        if name not in self._rooms:
            per_minute = self._limits.per_minute_in_a_group if name.startswith(self._limits.group_prefixes) else None
            self._rooms[name] = ChatPace(self._limits.seconds_per_chat, per_minute)
        return self._rooms[name]

    def _schedule(self, queue: _Queue, at: float | None = None) -> None:
        """Puts a queue in line for its next send, at once or at the time `at`. An empty queue is dropped."""
        queue.ticket = next(self._tickets)
        if queue.jobs and queue.repeat_at is not None:
            queue.jobs.sort(key=lambda job: job.has_been_repeated)
            if queue.jobs[0].has_been_repeated:
                at, queue.hopeless = max(queue.repeat_at, at or 0), True
        if not queue.jobs:
            del self._queues[queue.key]
            self._with_uploads.discard(queue.key)
        elif at is None:
            heapq.heappush(self._ready, (queue.rank, queue.ticket, queue))
        else:
            heapq.heappush(self._waiting, (at, queue.ticket, queue))
        self._wake.set()

    async def _send(self, queue: _Queue) -> None:
        job, loop = queue.jobs[0], asyncio.get_running_loop()
        try:
            await job.recorded()
            await self._gate.check()
            queue.left_at = loop.time()
            async with asyncio.timeout(None) as queue.deadline:
                outcome: Receipt | SendError = await job.send(queue.without)
        except TimeoutError:
            outcome = SendError(text("delivery.gave_way"), maybe_delivered=True)
        except SendError as error:
            outcome = error
        except Exception as error:
            log.exception(text("delivery.send_crashed", name=queue.key))
            outcome = SendError(repr(error), maybe_delivered=True)
        queue.busy, queue.deadline = False, None
        self._in_flight -= 1
        self._uploading -= job.is_upload
        self._room(queue.room).rest(loop.time())
        if isinstance(outcome, SendError):
            self._after_failure(queue, outcome, loop.time())
        else:
            if self._overall and queue.departure:
                self._overall.answered(queue.departure, loop.time())
            self._told_to_wait.clear()
            queue.failures = 0
            self._next_job(queue)
            job.delivered(outcome)

    def _next_job(self, queue: _Queue) -> None:
        queue.jobs.pop(0)
        queue.without, queue.hopeless = frozenset(), False
        self._schedule(queue)

    def _after_failure(self, queue: _Queue, error: SendError, now: float) -> None:
        job = queue.jobs[0]
        retry = retry_for(error, queue.failures, job.unknown_sends, queue.without)
        delay = retry.after
        if retry.without:
            queue.without |= {retry.without}
            error.lasting = False
        if retry.asked_for:
            self._room(queue.room).rest(now, delay)
            self._told_to_wait.add(queue.room)
            # When several chats in a row are told to wait, it is the whole bot that has reached a limit.
            if self._overall and len(self._told_to_wait) >= _REFUSALS_THAT_HOLD_EVERYONE:
                self._overall.hold(now + min(delay, 5))
        if retry.repeat:
            job.unknown_sends += 1
            if job.has_been_repeated:
                queue.repeat_at, delay = now + delay, 0.0
        queue.failures += 1
        queue.hopeless = error.lasting or delay > LONGEST_BACK_OFF or queue.failures > 3
        if job.failed(error, queue.failures):
            if error.maybe_delivered and job.has_been_repeated:
                queue.jobs.append(queue.jobs.pop(0))  # the parts of a long message take turns
            self._schedule(queue, now + delay)
        else:
            self._next_job(queue)
