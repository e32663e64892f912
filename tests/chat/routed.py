"""Commands through the router, on a story's clock, with the replies kept instead of sent."""

import asyncio
from types import SimpleNamespace

from bot.channels.incoming import Incoming, Request
from bot.chat.router import CommandRouter
from tests.support.stories import Story


def _ignore(*_):
    pass


class Routed(Story):
    def __init__(self, *entries, **entry):
        super().__init__(*entries, **entry)
        self.replies, self.charts = [], []

    def _start(self, replayer):
        super()._start(replayer)
        sender = SimpleNamespace(reply=self._replied, hurry=_ignore, post=_ignore, chart=self._charted)
        failures = SimpleNamespace(drop_former_chats=lambda: None)
        unused = (lambda: None, lambda: None, lambda: asyncio.sleep(0), lambda: None)
        self.router = CommandRouter(self.engine, sender, failures, lambda: self.now, *unused)

    def _replied(self, address, messages, menu=None):
        self.replies += messages

    def _charted(self, address, chart, book, after):
        self.charts.append(chart)

    def sends(self, origin, words, *, admin=True, **more):
        async def is_admin():
            return admin

        self.replies, self.charts = [], []
        asyncio.run(self.router.heard(Incoming(Request(origin, words, **more), is_admin)))
        return "".join(message.text for message in self.replies)
