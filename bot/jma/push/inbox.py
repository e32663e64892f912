"""Turns data frames into bulletins, in such a way that a tsunami warning waits for no other."""

import asyncio
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from typing import NoReturn

from bot.catalogue.text import Words, words_of
from bot.jma.products import row_of
from bot.jma.push.frames import Frame, xml_in
from bot.jma.push.plans import TYPES
from bot.jma.reader import MISDATED, Arrival, read_bulletin
from bot.sea.bulletin import Product

GATHER_SECONDS = 0.5  # JMA sends related bulletins together, such as two editions, and a chat should get one message.
_MOST_WAITING = 100
_FEED_CATCHES_UP_WITHIN = timedelta(minutes=10)


class Inbox:
    """Holds frames until they are parsed. The tsunami products have a queue of their own, so they wait for no other."""

    def __init__(
        self,
        take: Callable[[Sequence[Arrival]], None],
        dropped: Callable[[str, Words], None],
        needed: Callable[[], Collection[str]],
        clock: Callable[[], datetime],
    ) -> None:
        """`dropped` is given the type of a bulletin that cannot be read, and why. `needed` is as for the poller."""
        self._take, self._dropped, self._needed, self._clock = take, dropped, needed, clock
        self._urgent: asyncio.Queue[Frame] = asyncio.Queue(_MOST_WAITING)
        self._ordinary: asyncio.Queue[Frame] = asyncio.Queue(_MOST_WAITING)
        self._left_to_the_feed: dict[str, datetime] = {}  # until when, by series

    def put(self, frame: Frame) -> None:
        """A tsunami warning is read and handed on at once. Anything else is queued, to be read in a thread."""
        if frame.head.test or frame.head.type not in TYPES:
            return
        row = row_of(frame.head.type)
        if row.product is Product.TSUNAMI:
            self._hand_on([(frame, self._read(frame))])
        elif self._needed() or not row.on_demand:
            with suppress(asyncio.QueueFull):  # The feed will bring it.
                (self._urgent if row.feed.urgent else self._ordinary).put_nowait(frame)

    async def keep_reading_urgent(self) -> NoReturn:
        while True:
            frame = await self._urgent.get()
            self._hand_on([(frame, await asyncio.to_thread(self._read, frame))])

    async def keep_reading_ordinary(self) -> NoReturn:
        while True:
            frames = [await self._ordinary.get()]
            await asyncio.sleep(GATHER_SECONDS)
            frames += (self._ordinary.get_nowait() for _ in range(self._ordinary.qsize()))
            self._hand_on([(frame, await asyncio.to_thread(self._read, frame)) for frame in frames])

    def _read(self, frame: Frame) -> Arrival | Words:
        """Returns the frame's bulletin, or why it cannot be read."""
        try:
            data = xml_in(frame)
            bulletin = read_bulletin(data)
        except Exception as error:  # Even a fault in a parser must not hold up the other bulletins.
            return words_of(error) or repr(error)
        sent = bulletin.issue.sent
        return Arrival(f"{sent:%Y%m%d%H%M%S}_{frame.head.type}_dmdata", data, bulletin, sent > self._clock() + MISDATED)

    def _hand_on(self, results: Sequence[tuple[Frame, Arrival | Words]]) -> None:
        """Reports each frame that could not be read, and passes on the bulletins that are wanted, all together."""
        arrivals = []
        for frame, result in results:
            if not isinstance(result, Arrival):
                self._dropped(frame.head.type, result)
            elif not result.bulletin.issue.drill and self._is_needed(frame, result) and self._is_in_order(result):
                arrivals.append(result)
        if arrivals:
            self._take(arrivals)

    def _is_needed(self, frame: Frame, arrival: Arrival) -> bool:
        row, issue = row_of(frame.head.type), arrival.bulletin.issue
        places = (place for office in issue.waters for place in row.places(office))
        return not row.on_demand or any(place in self._needed() for place in places)

    def _is_in_order(self, arrival: Arrival) -> bool:
        """Whether the bulletin's own date can place it in its series.

        One that is dated in the future counts as the newest whenever it arrives. The feed's copy of it would thus undo
        any later bulletin that we had taken from the socket, so the series is left to the feed for a while.
        """
        now, series = self._clock(), arrival.bulletin.issue.series
        self._left_to_the_feed = {one: until for one, until in self._left_to_the_feed.items() if until > now}
        if arrival.misdated:
            self._left_to_the_feed[series] = now + _FEED_CATCHES_UP_WITHIN
        return series not in self._left_to_the_feed
