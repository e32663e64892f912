"""Buttons and edits, through each platform's real library."""

import asyncio
from dataclasses import replace

import pytest

from bot.channels.channel import Extra, SendError, SendOptions
from bot.channels.slack import SLACK, SLACK_WEBHOOK
from bot.channels.slack.sending import SlackChannel, new_client
from bot.channels.slack.webhook import SlackWebhookChannel
from bot.channels.telegram import TELEGRAM
from bot.channels.telegram.api import new_bot
from bot.channels.telegram.sending import TelegramChannel
from bot.messages.message import Button, Message, Section
from bot.net.http import new_session
from bot.subscriptions.address import Address
from tests.support.fake_slack import BOT_TOKEN, HOOK, FakeSlack
from tests.support.fake_telegram import TOKEN, FakeTelegram
from tests.support.loopback import Loopback

pytestmark = pytest.mark.filterwarnings("ignore:Please use .Bot")  # as the bot itself does

BUTTONS = ((Button("Read", "ok"),), (Button("Map", "map", optional=True),))
ALERT = Message((Section("STORM WARNING", ("Not confirmed",)),), ("Issued by JMA",), BUTTONS)
CONFIRMED = Message((Section("STORM WARNING", ("Confirmed",)),), ("Issued by JMA",))
CHANNEL, CHAT = Address(SLACK, "#ops"), Address(TELEGRAM, "1")


@pytest.fixture
def slack():
    with Loopback(slack := FakeSlack()):
        yield slack


@pytest.fixture
def telegram():
    with Loopback(telegram := FakeTelegram()):
        telegram.per_second = None
        yield telegram


def send(service, address, message, *, pressable=True, **options):
    async def sending():
        async with new_session() as session:
            if address.platform is TELEGRAM:
                channel = TelegramChannel(new_bot(TOKEN, f"{service.url}/bot", session), 30)
            elif address.platform is SLACK:
                channel = SlackChannel(new_client(BOT_TOKEN, f"{service.url}/api/", session), pressable=pressable)
            else:
                channel = SlackWebhookChannel(session)
            return await channel.send(address, message, SendOptions(**options))

    return asyncio.run(sending())


def test_slack_edits_a_reply_in_a_thread_and_not_its_parent(slack):
    receipt = send(slack, CHANNEL, ALERT, follows="1600000000.000001")
    assert send(slack, CHANNEL, CONFIRMED, replaces=receipt.message, follows=receipt.thread) == receipt
    (posted,) = slack.posted
    assert ("Confirmed" in posted.text, posted.buttons, receipt.thread) == (True, {}, "1600000000.000001")


def test_telegram_edits_in_place(telegram):
    receipt = send(telegram, CHAT, ALERT)
    assert send(telegram, CHAT, CONFIRMED, replaces=receipt.message) == receipt
    first, edit = telegram.sent
    assert (edit.method, edit.id, edit.text, edit.buttons) == ("editMessageText", first.id, CONFIRMED.text, {})


@pytest.mark.parametrize(("platform", "address"), [("slack", CHANNEL), ("telegram", CHAT)])
@pytest.mark.parametrize(("edit_only", "way_on"), [(False, Extra.EDIT), (True, None)])
def test_a_refused_edit_becomes_a_new_message_unless_told_not_to(request, platform, address, edit_only, way_on):
    service = request.getfixturevalue(platform)
    with pytest.raises(SendError, match=r"not.found") as refusal:
        send(service, address, ALERT, replaces="1:404", edit_only=edit_only)
    assert (refusal.value.lasting, refusal.value.drop) == (True, way_on)
    if way_on:
        assert send(service, address, ALERT, replaces="1:404", without=frozenset({way_on})).message != "1:404"


def test_on_slack_a_needed_button_can_always_be_typed_and_an_optional_one_is_only_pressed(slack):
    send(slack, CHANNEL, ALERT)
    send(slack, replace(CHANNEL, target="#deaf"), ALERT, pressable=False)
    assert send(slack, Address(SLACK_WEBHOOK, slack.url + HOOK), ALERT).message is None
    assert [one.buttons for one in slack.posted] == [{"Read": "ok", "Map": "map"}, {}, {}]
    for posted in slack.posted:
        assert "Read → /umiwatch ok" in posted.text
        assert "Map" not in posted.text + posted.payload["text"]


def test_slack_edits_a_japanese_alert_of_more_than_4000_bytes(slack):
    def roll(state):
        return Message(
            (
                Section(
                    "海上暴風警報",
                    tuple(f"・第{n}大漁北星海幸丸あおばかえでもみじ{'丸' * 20}　{state}" for n in range(40)),
                ),
            )
        )

    sent = send(slack, CHANNEL, roll("未確認"))
    assert len(roll("確認済み").text.encode()) > 4000
    send(slack, CHANNEL, roll("確認済み"), replaces=sent.message, edit_only=True)
    (edit,) = slack.edits
    assert str(edit.payload["blocks"]).count("確認済み") == 40
