"""A story that gets its bulletins through the real poller."""

from datetime import timedelta

from bot.rules.coastal.summary import needs_summary
from tests.support.memory_jma import STALE, Jma
from tests.support.stories import Story
from tests.support.weather import high_seas


class Watch(Story):
    def __init__(self, *listed, **entry):
        super().__init__(**entry)
        self.jma = Jma(*listed)
        self.review()

    def review(self):
        self.now = self.jma.now
        self.engine.review(self.jma.bookmark, STALE, self.now)

    async def polls(self, after=timedelta(seconds=20)):
        self.jma.now += after
        self.engine.take(
            await self.jma.poller.poll(self.engine.live_cyclones, self.directory.needed_on_demand), self.jma.now
        )
        self.review()
        if needs_summary(self.engine.situation.picture, self.directory.needed_on_demand, self.now):
            self.engine.take(await self.jma.poller.summary.read(), self.now)
            self.review()
        return self.hears()

    async def comes_back(self, days, *listed):
        """After an outage, to feeds that hold only the last week."""
        now = self.jma.now + timedelta(days=days)
        self.jma.long, self.jma.short = [high_seas(now - timedelta(days=7))], []
        self.jma.oldest = now - timedelta(days=7)
        self.jma.issue(*listed, high_seas(now))
        return await self.polls(timedelta(days=days))
