import asyncio

import pytest

from bot.channels.channel import SendError, SendOptions
from bot.channels.slack import SLACK_WEBHOOK
from bot.channels.slack.webhook import SlackWebhookChannel
from bot.messages.message import Message, Section
from bot.net.http import new_session
from bot.subscriptions.address import Address
from tests.support.fake_slack import HOOK, WORKFLOW, FakeSlack
from tests.support.loopback import Loopback


@pytest.fixture
def slack():
    with Loopback(slack := FakeSlack()):
        yield slack


def send(url):
    async def sending():
        async with new_session() as session:
            message = Message((Section("GALE WARNING", ("Max 40 kt",)),))
            await SlackWebhookChannel(session).send(Address(SLACK_WEBHOOK, url), message, SendOptions())

    asyncio.run(sending())


@pytest.mark.parametrize(
    ("status", "body"), [(200, ""), (200, '{"ok":true}'), (200, "1"), (202, "queued"), (204, None)]
)
def test_any_success_is_success(slack, status, body):
    slack.webhook_answer = {"status": status, "text": body}
    send(slack.url + HOOK)
    assert len(slack.to(HOOK)) == 1


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ({"text": '{"ok": false, "error": "no_team"}'}, "no_team"),
        ({"text": '{"ok": false}'}, "refused"),
        ({"status": 302, "headers": {"Location": "/welcome"}}, "HTTP 302"),
    ],
)
def test_a_refusal_in_json_and_a_redirect_are_not_success(slack, answer, cause):
    slack.webhook_answer = answer
    with pytest.raises(SendError, match=cause) as refusal:
        send(slack.url + HOOK)
    assert (refusal.value.lasting, refusal.value.maybe_delivered) == (True, False)


def test_a_workflow_gets_one_flat_variable_and_check_names_it(slack, umiwatch, tmp_path):
    send(slack.url + WORKFLOW)
    assert [one.payload for one in slack.posted] == [{"text": "GALE WARNING\nMax 40 kt"}]
    entry = f"{{name: Agent, areas: 1030, slack_webhook: '{slack.url}{WORKFLOW}'}}"
    (tmp_path / "subscriptions.yaml").write_text(f"operator: Test Line\nsubscriptions: [{entry}]")
    assert "Workflow Builder webhook. Its workflow must post a variable named `text`" in umiwatch("check").out
