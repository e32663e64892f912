"""Downloads the areas' outlines, until it has them."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from bot.engine.engine import Engine
from bot.environment import Environment
from bot.errors import FetchError, InputError
from bot.jma.feed.fetch import Fetch, Validators
from bot.rules.troubles import TroubleKind
from bot.store.outlines import LARGEST_OUTLINES, keep_atlas

_POLLS_PER_TRY = 15


@dataclass
class OutlineFetcher:
    environment: Environment
    download: Fetch
    engine: Engine
    clock: Callable[[], datetime]
    wanted: bool

    def __post_init__(self) -> None:
        self._report_from = self.clock() + self.environment.stale
        self.tried = asyncio.Event()

    async def keep_trying(self) -> None:
        await self.fetch()
        while self.wanted:
            await asyncio.sleep(self.environment.poll_seconds * _POLLS_PER_TRY)
            await self.fetch()

    async def fetch(self) -> None:
        source = self.environment.outlines
        try:
            if self.wanted:
                download = await self.download(source, LARGEST_OUTLINES, Validators())
                self.engine.use_atlas(keep_atlas(source, download.body or b"", self.engine.store))
                self.wanted = False
            self.engine.troubles.clear(TroubleKind.OUTLINES, "")
        except (FetchError, InputError) as error:
            if self.clock() >= self._report_from:
                self.engine.troubles.report(TroubleKind.OUTLINES, "", error.words, self.clock())
        self.tried.set()
