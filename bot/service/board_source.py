"""Gives the board what it shows: a leader's from its engine, and a standby's from the state that the leader writes."""

import asyncio
import time
from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Protocol

from bot.board.source import Record
from bot.engine.directory import ChatDirectory
from bot.engine.fleet.crews import stored_crews
from bot.engine.pictures import stored_bookmark
from bot.engine.staleness import stored_situation
from bot.environment import Environment
from bot.jma.streams import MARINE
from bot.rules.fleet.news import Crew
from bot.rules.situation import Situation
from bot.sea.geography.atlas import Atlas
from bot.service.board_log import LogReader
from bot.service.leader import Leader
from bot.service.state_reader import StateReader
from bot.slicing import pausable
from bot.store import opening
from bot.store.outlines import known_atlas
from bot.store.records import LogEntry, Outcome
from bot.store.store import Store
from bot.subscriptions.subscription import Ship, Subscriptions
from bot.views.office import Office

_FIRST_SENDS_SECONDS = 0.25  # After news, the board waits this long for the first messages to leave.
_STANDBY_REREADS_SECONDS = 1.5

ReadLog = Callable[[str], Awaitable[Sequence[LogEntry] | None]]  # A chat's latest entries, or None if it cannot tell.


class Knowledge(Protocol):
    """The part of `Engine` that the board reads."""

    @property
    def situation(self) -> Situation: ...

    @property
    def behind(self) -> bool: ...

    def crew(self, key: str) -> Crew: ...


@dataclass
class BoardSource:
    """It implements `Source`, which board/source.py explains."""

    _directory: ChatDirectory
    _knowledge: Knowledge
    now: Callable[[], datetime]
    checked_at: Callable[[], datetime | None]
    stale_after: timedelta
    _read_log: ReadLog
    caption: str = ""

    def __post_init__(self) -> None:
        self._seen, self._seen_at = self._knowledge.situation, 0.0

    @property
    def subscriptions(self) -> Subscriptions:
        return self._directory.subscriptions

    @property
    def is_busy(self) -> bool:
        if self._knowledge.situation is not self._seen:
            self._seen, self._seen_at = self._knowledge.situation, time.monotonic()
        return self._knowledge.behind or time.monotonic() - self._seen_at < _FIRST_SENDS_SECONDS

    def office(self, name: str) -> Office:
        """Returns the office with only its own ships, since another office may share its chat."""
        directory, situation = self._directory, self._knowledge.situation
        chat = directory.chats[directory.fleets.chats_by_name[name]]
        ships = tuple(ship for ship in chat.interests.ships if ship.reporting.office == name)
        invitations = [one for one in directory.unused_invitations(self.now()) if one.office == name]
        crews = {}
        for ship in pausable(ships):
            crews[ship.chat] = self._knowledge.crew(ship.chat)
        ships_names = {ship.name for ship in chat.interests.ships}
        return Office(
            name,
            directory.subscriptions.operator,
            chat.language,
            chat.interests.timezone,
            watches=tuple(watch for watch in chat.interests.watches if watch.label not in ships_names),
            ships=ships,
            invited=tuple(directory.invited_to(chat.key, invitations)),
            crews=crews,
            situation=situation,
        )

    async def records(self, ship: Ship) -> Sequence[Record] | None:
        chat = self._directory.chats.get(ship.chat)
        if chat is None:  # It has been invited, and has not joined.
            return ()
        reports_to = {one.ship: one.office for one in chat.interests.reporting}
        named = {watch.label for watch in chat.interests.watches if watch.label} | reports_to.keys()
        if any(reports_to.get(name) != ship.reporting.office for name in named):
            return None  # The chat's messages also speak of ships or places that are not this office's.
        entries = await self._read_log(ship.chat)
        if entries is None:
            return None
        is_shared = len(reports_to) > 1
        return [
            _record(one)
            for one in entries
            if not (is_shared and one.outcome is Outcome.DECISION and one.name != ship.name)
        ]


def _record(entry: LogEntry) -> Record:
    if entry.outcome is Outcome.DECISION:
        return Record(entry.time, entry.outcome, entry.text, entry.by, entry.weather)
    is_a_drills = entry.outcome is Outcome.CONFIRMED and any(change["what"] == "drill" for change in entry.changes)
    first, _, rest = entry.text.partition("\n")
    return Record(entry.time, "drill" if is_a_drills else entry.outcome, first, more=rest.strip())


@dataclass(frozen=True)
class _Stored:
    """What a standby has read from its copy of the state. It stands in for the engine, as a `Knowledge`."""

    store: Store
    situation: Situation
    crews: Mapping[str, Crew]
    checked_at: datetime | None
    behind: bool = False

    def crew(self, key: str) -> Crew:
        return self.crews.get(key, Crew())


class BoardSources:
    """Keeps the source for whichever role the process has."""

    def __init__(self, environment: Environment, reader: StateReader) -> None:
        self._environment, self._read_log = environment, LogReader(reader)
        self._leader: Leader | None = None
        self._source: BoardSource | None = None
        self._atlas = Atlas()
        self._copied_at = 0.0
        self._lock = asyncio.Lock()

    async def current(self, leader: Leader | None, subscriptions: Subscriptions) -> BoardSource:
        """A standby has no engine. While a page is open, it keeps copying the state that the leader writes."""
        stale = self._environment.stale
        async with self._lock:
            if leader is not self._leader:
                self._leader, self._source = leader, None
            if leader:
                self._source = self._source or BoardSource(
                    leader.engine.directory, leader.engine, leader.clock, leader.checked_at, stale, self._read_log
                )
            elif self._source is None or time.monotonic() - self._copied_at > _STANDBY_REREADS_SECONDS:
                stored = await asyncio.to_thread(self._read)
                directory = ChatDirectory(stored.store, subscriptions)
                directory.move_ships(_now())
                self._source = BoardSource(directory, stored, _now, lambda: stored.checked_at, stale, self._read_log)
                self._copied_at = time.monotonic()
            return self._source

    def _read(self) -> _Stored:
        store, now = Store(opening.scratch_copy(self._environment.state)), _now()
        if not self._atlas.exact and (atlas := known_atlas(self._environment.outlines, store)[0]).exact:
            self._atlas = atlas  # Much is cached for each atlas, so one is kept.
        situation = stored_situation(store, self._atlas, self._environment.stale, now)
        return _Stored(store, situation, stored_crews(store), stored_bookmark(store, now).feed(MARINE.short).read_at)


def _now() -> datetime:
    return datetime.now(UTC)
