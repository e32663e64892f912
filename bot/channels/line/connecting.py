"""Builds LINE's sender, listener and checks from its variables."""

import asyncio
from collections.abc import Mapping, Sequence
from functools import cached_property, partial

from bot.channels.connector import Checkup, Connector, Listen
from bot.channels.incoming import Listener
from bot.channels.line import LINE, SECRET, TOKEN, URL, has_a_route, webhook_url
from bot.channels.line.api import LineApi
from bot.channels.line.charts import HostedCharts
from bot.channels.line.checkup import check_line
from bot.channels.line.events import events_in, is_signed
from bot.channels.line.listening import LineListener
from bot.channels.line.quota import Quota
from bot.channels.line.sending import LineChannel

_READ_QUOTA_SECONDS = 300


class LineConnector(Connector):
    _listener: LineListener | None = None

    def channel(self) -> LineChannel:
        return self._channel

    async def keep_up(self) -> None:
        """Reads the allowance even while nothing is sent, since others may use the account and a month may end."""
        while True:
            await self._quota.refresh()
            self._channel.note_renewal()
            await asyncio.sleep(_READ_QUOTA_SECONDS)

    def listening(self, listener: Listener, menu: Sequence[str]) -> Listen:
        self._listener = LineListener(self._api, self._channel, listener)
        return self._listener.run

    async def receive(self, body: bytes, headers: Mapping[str, str], listener: Listener) -> int:
        if not is_signed(body, headers.get("x-line-signature", ""), self.environment[SECRET]):
            return 401
        if (events := events_in(body)) is None:
            return 400
        return await self._listener.take(events) if self._listener else 503

    def chart_named(self, name: str) -> bytes | None:
        return self._charts.named(name) if self._charts else None

    async def examine(self, checkup: Checkup) -> None:
        if self.environment[TOKEN]:
            await check_line(self._api, self.environment, checkup)

    @cached_property
    def _api(self) -> LineApi:
        return LineApi(self.session, self.environment[URL], self.environment[TOKEN])

    @cached_property
    def _quota(self) -> Quota:
        return Quota(self._api, partial(self.state.report_quota, LINE))

    @cached_property
    def _channel(self) -> LineChannel:
        return LineChannel(self._api, self._quota, self.state, self._charts, pressable=has_a_route(self.environment))

    @cached_property
    def _charts(self) -> HostedCharts | None:
        url = webhook_url(self.environment)
        return HostedCharts(url) if url and has_a_route(self.environment) else None
