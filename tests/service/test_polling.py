import asyncio
from datetime import UTC, datetime

from bot.demo.invented import feed
from bot.environment import Environment
from bot.jma.feed.fetch import Download
from bot.jma.products import FEEDS
from bot.service.polling import Polling
from tests.support.stories import Story


async def test_polling_ends_though_a_download_finishes_just_as_it_is_stopped(tmp_path):
    async def fetch(url, largest, validators):
        return Download(feed(()))

    story, polled, outlines_tried = Story(areas=[1030]), asyncio.Event(), asyncio.Event()
    environment = Environment.read(tmp_path / "subscriptions.yaml", {"UMIWATCH_JMA_URL": "http://127.0.0.1/feed"})
    polling = Polling(environment, fetch, story.engine, lambda: datetime.now(UTC), lambda _: polled.set())
    outlines_tried.set()
    task = asyncio.create_task(polling.keep_polling(outlines_tried))
    await polled.wait()
    await asyncio.sleep(0.1)  # until every feed is waiting for its next turn
    for one in FEEDS:
        polling._poller.progress(one).set()
    task.cancel()
    await asyncio.wait([task], timeout=10)
    ended = task.done()
    for other in asyncio.all_tasks() - {asyncio.current_task()}:
        other.cancel()
    assert ended
