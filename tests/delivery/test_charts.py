"""Charts give way to alerts, and one that fails costs only itself. No input makes one fail, so errors are planted."""

import asyncio

import pytest

from bot.channels.channel import RateLimits, Receipt
from bot.channels.telegram import TELEGRAM
from bot.delivery import charts, sender
from bot.delivery.failures import FailureReporter
from bot.delivery.gate import SendGate
from bot.demo.invented import Stage, typhoon
from tests.support.stories import Story
from tests.support.weather import arrival, at


class Inbox(asyncio.Queue):
    limits = RateLimits()

    async def send(self, address, message, options):
        self.put_nowait(message.text)
        return Receipt()


@pytest.mark.parametrize("step", [(sender, "charts_of"), (sender, "caption_of"), (charts, "_drawn")])
async def test_the_chat_gets_its_alert_and_a_line_in_place_of_the_chart(monkeypatch, step):
    monkeypatch.setattr(*step, lambda *_: 1 / 0)
    story, inbox, renderer = Story(telegram=1, position="30N 130E", charts="on"), Inbox(), charts.ChartRenderer()
    engine = story.engine
    failures = FailureReporter(engine, at(1) - at(0))
    channels = {TELEGRAM: inbox}
    post = sender.Sender(engine, failures, channels, renderer, lambda: at(0), lambda: None, SendGate())
    engine.take([arrival(typhoon(at(0), [Stage(0, 29, 130, 90, 80, 200)]))], at(0))
    post.post(*engine.plan(at(0)))
    tasks = [asyncio.create_task(one.run()) for one in (renderer, *post.dispatchers.values())]
    alert, line = [await asyncio.wait_for(inbox.get(), 30) for _ in range(2)]
    assert "storm area" in alert
    assert "chart could not be drawn" in line
    assert [one.about for one in story.troubles.current] == ["drawing a chart"]
    assert not any(task.done() for task in tasks)
    for task in tasks:
        task.cancel()


async def test_a_chart_is_not_drawn_while_its_platform_is_busy_and_holds_up_no_other(monkeypatch):
    monkeypatch.setattr(charts, "_drawn", lambda chart, _: chart)
    renderer, drawn, room = charts.ChartRenderer(), asyncio.Queue(), asyncio.Event()
    renderer.order("ship", "old", None, drawn.put_nowait, room.is_set)
    renderer.order("office", "office's", None, drawn.put_nowait, lambda: True)
    task = asyncio.create_task(renderer.run())
    assert await drawn.get() == "office's"
    renderer.order("ship", "new", None, drawn.put_nowait, room.is_set)
    room.set()
    assert await drawn.get() == "new"
    task.cancel()
