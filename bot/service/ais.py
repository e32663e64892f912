"""Listens to the sources in UMIWATCH_AIS while this process leads, and moves the file's ships by their fixes."""

import asyncio
import logging
import time
from collections.abc import Callable
from contextlib import aclosing
from datetime import datetime
from typing import NoReturn

from bot.catalogue.text import Words, text, words_of
from bot.engine.engine import Engine
from bot.environment import AisSource, Environment
from bot.net.nmea import open_source, received
from bot.rules.troubles import TroubleKind
from bot.ships.ais.sentences import SentenceFinder, fix_in
from bot.ships.ais.tracks import Tracks
from bot.subscriptions.settings.table import POSITION_WITHIN
from bot.subscriptions.subscription import Subscriptions

log = logging.getLogger(__name__)

# For this long after the start, nobody is told that a position is old. A ship at a berth reports every three minutes.
_STARTING_SECONDS = 240
_IDLE_SECONDS = 120  # A TCP connection may die without a word, so one that is quiet for this long is made again.
_FIRST_RETRY_SECONDS, _LAST_RETRY_SECONDS = 1, 30

_LOOK_EVERY_SECONDS = 0.5
# A move has the ship's office planned again, which costs more the larger its fleet. So a large fleet's moves are
# gathered for longer: 30 seconds for 1,000 ships.
_GATHER_SECONDS_FOR_EACH_SHIP = 0.03
_MOST_GATHER_SECONDS = 60
_SHIPS_AT_ONCE = 25  # After moving this many, it waits until their chats have been planned.


class AisListener:
    def __init__(
        self, environment: Environment, engine: Engine, clock: Callable[[], datetime], replan: Callable[[], None]
    ) -> None:
        self._engine, self._directory, self._troubles = engine, engine.directory, engine.troubles
        self._clock, self._replan = clock, replan
        self._silent_after = environment.stale.total_seconds()
        self._tracks = Tracks()
        self._following: Subscriptions | None = None
        self._starting_seconds: float = _STARTING_SECONDS
        self._started = time.monotonic()
        self._heard_at = dict.fromkeys(environment.ais, self._started)
        self._problems: dict[AisSource, Words] = {}  # For each source that is failing, the cause.
        engine.note_ais(is_starting=True)

    async def listen(self) -> None:
        self._follow_the_file()
        async with asyncio.TaskGroup() as group:
            for source in self._heard_at:
                group.create_task(self._keep_reading(source))
            group.create_task(self._keep_moving_ships())

    async def _keep_reading(self, source: AisSource) -> NoReturn:
        wait = _FIRST_RETRY_SECONDS
        while True:
            heard_before = self._heard_at[source]
            problem = await self._read(source)
            if problem and source not in self._problems:
                log.warning(text("ais.lost", source=source, cause=problem))
            if problem:
                self._problems[source] = problem
            if self._heard_at[source] != heard_before:
                wait = _FIRST_RETRY_SECONDS
            await asyncio.sleep(wait)
            wait = min(2 * wait, _LAST_RETRY_SECONDS)

    async def _read(self, source: AisSource) -> Words:
        """Reads from one connection for as long as it lasts. Returns why it ended, or nothing if it was only quiet."""
        finder = SentenceFinder()
        try:
            link = await open_source(source)
        except OSError as error:
            return text("ais.no_answer") if isinstance(error, TimeoutError) else words_of(error)
        try:
            with link:
                async with aclosing(received(link, None if source.is_udp else _IDLE_SECONDS)) as stream:
                    async for data in stream:
                        self._hear(source, finder, data)
        except TimeoutError:
            self._problems.pop(source, None)
            return ""
        except OSError as error:
            return words_of(error)
        return text("ais.hung_up")

    def _hear(self, source: AisSource, finder: SentenceFinder, data: bytes) -> None:
        now, sentences = self._clock(), list(finder.find(data))
        for sentence in sentences:
            if fix := fix_in(sentence, self._tracks, now):
                self._tracks.hear(fix, now)
        if sentences:
            if self._problems.pop(source, None) or self._heard_at[source] == self._started:
                log.info(text("ais.heard", source=source))
            self._heard_at[source] = time.monotonic()
            self._troubles.clear(TroubleKind.AIS, str(source))

    async def _keep_moving_ships(self) -> NoReturn:
        next_round = 0.0
        while True:
            await asyncio.sleep(_LOOK_EVERY_SECONDS)
            self._follow_the_file()
            self._report_silence()
            if time.monotonic() >= next_round and await self._move_ships():
                gather_for = min(len(self._tracks) * _GATHER_SECONDS_FOR_EACH_SHIP, _MOST_GATHER_SECONDS)
                next_round = time.monotonic() + gather_for
            if self._engine.situation.ais_is_starting and time.monotonic() - self._started >= self._starting_seconds:
                self._engine.note_ais(is_starting=False)
                self._replan()

    async def _move_ships(self) -> bool:
        """Returns whether any ship had a new fix. Moves wait while chats are being planned, perhaps for a warning."""
        fixes = self._tracks.take_news(self._clock())
        for first in range(0, len(fixes), _SHIPS_AT_ONCE):
            while self._engine.behind:  # noqa: ASYNC110
                await asyncio.sleep(0.02)
            self._engine.take_fixes(fixes[first : first + _SHIPS_AT_ONCE])
            self._replan()
        return bool(fixes)

    def _follow_the_file(self) -> None:
        """Follows the ships that have an MMSI, if the subscriptions have changed since the last call."""
        if self._following is self._directory.subscriptions:
            return
        self._following, tracked = self._directory.subscriptions, self._directory.tracked
        within = {
            mmsi: min(filter(None, (entry.settings[POSITION_WITHIN] for entry in entries)), default=None)
            for mmsi, entries in tracked.entries.items()
        }
        self._tracks.follow(within, tracked.positions)
        # The start must not hold back a notice for longer than the strictest ship may go unheard.
        self._starting_seconds = min((_STARTING_SECONDS, *(one.total_seconds() for one in within.values() if one)))

    def _report_silence(self) -> None:
        for source, heard_at in self._heard_at.items():
            if time.monotonic() - heard_at >= self._silent_after:
                cause = self._problems.get(source) or text("ais.silent")
                self._troubles.report(TroubleKind.AIS, str(source), cause, self._clock())
