"""Runs the tasks that alerts can go without, so that a fault in one of them does not end the process."""

import asyncio
import logging
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import NoReturn

from bot.catalogue.text import text
from bot.channels.connector import Connector, Listen
from bot.cluster.term import Term
from bot.engine.troubles import Troubles
from bot.rules.troubles import TroubleKind

log = logging.getLogger(__name__)


@dataclass
class Supervisor:
    _term: Term
    _troubles: Troubles
    _clock: Callable[[], datetime]

    async def keep_up(self, connector: Connector) -> None:
        """Runs a channel's background work, such as reading its quota. A fault there must not end the process."""
        try:
            await connector.keep_up()
        except Exception as error:
            log.exception(repr(error))
            self._troubles.report(TroubleKind.FAULT, type(connector).__name__, repr(error), self._clock())

    async def keep_listening(self, listen: Listen) -> NoReturn:
        """Alerts can go without commands, AIS or DMDATA, so a listener that dies is restarted and the bot goes on."""
        while True:
            try:
                await self._listen_while_allowed(listen)
            except Exception as error:
                log.exception(text("service.listener_crashed"))
                self._troubles.report(TroubleKind.FAULT, text("service.listening"), repr(error), self._clock())
            await asyncio.sleep(5)

    async def _listen_while_allowed(self, listen: Listen) -> None:
        """Runs a listener until it ends, or until another process may have taken the lead."""
        if self._term.may_listen:
            async with asyncio.TaskGroup() as group:
                listening = group.create_task(listen())
                while self._term.may_listen and not listening.done():
                    await asyncio.wait([listening], timeout=0.5)
                listening.cancel()
