"""Draws charts off the event loop, one at a time, and once for all the chats that share one."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from typing import NamedTuple

from bot.background import stand_aside
from bot.messages.charts import Chart
from bot.sea.geography.atlas import Atlas

Drawn = Callable[[bytes | Exception], None]  # It is called with the PNG, or with the error that prevented it.

# Charts have a thread of their own, so that nothing else waits for one.
_THREAD = ThreadPoolExecutor(1, "charts")
_ASK_AGAIN_SECONDS = 0.2


class _Order(NamedTuple):
    """A chart that is waiting to be drawn."""

    chart: Chart
    atlas: Atlas
    ready: Drawn
    has_room: Callable[[], bool]


@lru_cache(maxsize=64)
def _drawn(chart: Chart, atlas: Atlas) -> bytes:
    from bot.messages.charts.drawing import draw

    return draw(chart, atlas)


class ChartRenderer:
    def __init__(self, is_busy: Callable[[], bool] = lambda: False) -> None:
        """Drawing slows the event loop, so each chart first stands aside for a while if `is_busy`."""
        self._is_busy = is_busy
        self._orders: dict[str, _Order] = {}
        self._wake = asyncio.Event()

    @property
    def idle(self) -> bool:
        return not self._wake.is_set()

    def order(self, queue: str, chart: Chart, atlas: Atlas, ready: Drawn, has_room: Callable[[], bool]) -> None:
        """Asks for a chart. If an earlier one for the same queue has not been drawn yet, this takes its place.

        It is not drawn until its platform `has_room`. Charts go after every alert, so in a storm their pictures would
        pile up in memory, and many would be out of date before their turn.
        """
        self._orders[queue] = _Order(chart, atlas, ready, has_room)
        self._wake.set()

    async def drawn(self, queue: str, chart: Chart, atlas: Atlas) -> bytes:
        """Orders a chart and waits for it. It raises whatever stopped the drawing."""
        result: asyncio.Queue[bytes | Exception] = asyncio.Queue()
        self.order(queue, chart, atlas, result.put_nowait, lambda: True)
        if isinstance(png := await result.get(), Exception):
            raise png
        return png

    async def run(self) -> None:
        while await self._wake.wait():
            while self._orders:
                await stand_aside(self._is_busy)
                queue = next((queue for queue, order in self._orders.items() if order.has_room()), None)
                if queue is None:
                    await asyncio.sleep(_ASK_AGAIN_SECONDS)
                    continue
                chart, atlas, ready, _ = self._orders.pop(queue)
                try:
                    ready(await asyncio.get_running_loop().run_in_executor(_THREAD, _drawn, chart, atlas))
                except Exception as error:
                    ready(error)
            self._wake.clear()
