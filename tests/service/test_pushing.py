"""How long the bot waits before it tries DMDATA again."""

import asyncio
from contextlib import asynccontextmanager
from datetime import UTC, datetime
from pathlib import Path
from types import SimpleNamespace

import pytest

from bot.environment import Environment
from bot.net.http import new_session
from bot.service.pushing import PushListener
from tests.support.fake_dmdata import FakeDmdata
from tests.support.loopback import Loopback, wait_for
from tests.support.stories import Story


class Waits:
    """Stands in for the clock. Each wait lasts until the test ends it."""

    def __init__(self, real_sleep):
        self._real_sleep, self._begun, self._over = real_sleep, asyncio.Queue(), asyncio.Event()

    async def sleep(self, seconds):
        if not seconds:
            return await self._real_sleep(0)
        self._over.clear()
        self._begun.put_nowait(seconds)
        return await self._over.wait()

    def end(self):
        self._over.set()

    async def current(self):
        return await asyncio.wait_for(self._begun.get(), 20)

    async def are(self, *longest):
        """Each wait is between half and all of its figure, so that many bots do not all come back at once."""
        for most in longest:
            self.end()
            assert most / 2 <= await self.current() <= most


@pytest.fixture
def dmdata():
    with Loopback(fake := FakeDmdata()):
        yield fake


@pytest.fixture
def waits(monkeypatch):
    monkeypatch.setattr(asyncio, "sleep", (waits := Waits(asyncio.sleep)).sleep)
    return waits


@asynccontextmanager
async def listening(dmdata, **variables):
    story = Story(areas=[1030])
    environment = Environment.read(Path("subscriptions.yaml"), dmdata.env | variables)
    polling = SimpleNamespace(take_pushed=pytest.fail, first_poll_over=asyncio.Event())
    async with new_session() as session:
        listener = PushListener(environment, session, polling, story.engine, lambda: datetime.now(UTC))
        task = asyncio.create_task(listener.listen())
        try:
            yield story
        finally:
            task.cancel()
            await asyncio.wait([task])


async def reconnects(dmdata, waits):
    dmdata.down = False
    waits.end()
    await asyncio.to_thread(dmdata.connected)


async def test_the_wait_doubles_with_each_failure_up_to_a_minute(dmdata, waits):
    dmdata.down = True
    async with listening(dmdata):
        await waits.are(1, 2, 4, 8, 16, 32, 60, 60, 60)


async def test_a_socket_that_drops_as_soon_as_it_opens_is_not_tried_any_faster(dmdata, waits):
    dmdata.down = True
    async with listening(dmdata):
        await waits.are(1, 2, 4)
        await reconnects(dmdata, waits)
        await asyncio.to_thread(dmdata.restart)
        assert 4 <= await waits.current() <= 8


async def test_the_wait_starts_again_from_a_second_once_a_socket_has_lasted(dmdata, waits):
    dmdata.scopes, scopes = set(), dmdata.scopes  # A refusal is reported at once, so its end can be waited for.
    async with listening(dmdata, UMIWATCH_STALE_SECONDS="0.05") as story:
        await waits.are(1, 2, 4, 8)
        assert story.troubles.current
        dmdata.scopes = scopes
        await reconnects(dmdata, waits)
        await asyncio.to_thread(wait_for, lambda: not story.troubles.current)
        dmdata.down = True
        await asyncio.to_thread(dmdata.restart)
        assert 0.5 <= await waits.current() <= 1
        await waits.are(2, 4)
