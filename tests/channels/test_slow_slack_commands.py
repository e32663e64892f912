"""Slack shows an error for a command that is not acknowledged in 3 seconds, and finding a line by sea may be slower."""

import asyncio

from slack_sdk.web.async_client import AsyncWebClient

from bot.channels.slack import listening
from bot.messages.message import Message, Section
from bot.net.http import new_session
from tests.support.fake_slack import APP_TOKEN, FakeSlack
from tests.support.loopback import Loopback


class AnswersOnlyOnceAcknowledged:
    def __init__(self, slack):
        self.slack = slack

    def listening(self, *_):
        pass

    async def heard(self, incoming):
        while not self.slack.acknowledgements:  # noqa: ASYNC110
            await asyncio.sleep(0.01)
        incoming.answer_now(Message((Section("Voyage set"),)), private=False, replacing=False)


def test_a_slow_command_is_acknowledged_first_and_answered_when_it_is_ready(monkeypatch):
    monkeypatch.setattr(listening, "_ACKNOWLEDGE_SECONDS", 0.05)
    slack = FakeSlack()

    async def typed():
        async with new_session() as session:
            web = AsyncWebClient(base_url=f"{slack.url}/api/", session=session)
            listener = listening.SlackListener(APP_TOKEN, web, session, AnswersOnlyOnceAcknowledged(slack), None)
            running = asyncio.create_task(listener.run())
            answer = await asyncio.to_thread(slack.command, "#ops", "voyage Yokohama Busan")
            running.cancel()
            await asyncio.wait([running])
            return answer

    with Loopback(slack):
        assert "Voyage set" in asyncio.run(typed()).text
