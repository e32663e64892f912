"""Builds Slack's sender, listener and checks from its variables."""

from collections.abc import Sequence

from slack_sdk.web.async_client import AsyncWebClient

from bot.channels.connector import Checkup, Connector, Listen
from bot.channels.incoming import Listener
from bot.channels.slack import APP_TOKEN, BOT_TOKEN, URL
from bot.channels.slack.checkup import check_app_token, check_bot_token
from bot.channels.slack.files import SlackFiles
from bot.channels.slack.sending import SlackChannel, new_client


class SlackConnector(Connector):
    def channel(self) -> SlackChannel:
        return SlackChannel(self._client(self.environment[BOT_TOKEN]), pressable=bool(self.environment[APP_TOKEN]))

    def listening(self, listener: Listener, menu: Sequence[str]) -> Listen:
        from bot.channels.slack.listening import SlackListener  # A bot that only sends need not load Socket Mode.

        files = SlackFiles(self.session, self.environment[URL], self.environment[BOT_TOKEN])
        return SlackListener(self.environment[APP_TOKEN], self._client(""), self.session, listener, files).run

    async def examine(self, checkup: Checkup) -> None:
        token, app_token = self.environment[BOT_TOKEN], self.environment[APP_TOKEN]
        if token:
            await check_bot_token(self._client(token), checkup.chats, checkup.report, commands=bool(app_token))
        if app_token:
            await check_app_token(self._client(token), app_token, self.session, checkup.report)

    def _client(self, token: str) -> AsyncWebClient:
        return new_client(token or None, self.environment[URL].rstrip("/") + "/", self.session)
