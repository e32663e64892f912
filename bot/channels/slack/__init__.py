"""Slack: through slack-sdk with a bot token, or through a webhook, which needs neither."""

import re
from collections.abc import Iterator
from functools import partial
from urllib.parse import urlsplit

from bot.catalogue.text import say, text
from bot.channels.driver import Driver, read_secret_url
from bot.channels.slack.markup import SLACK_COMMAND, fits_slack
from bot.environment import Variable, read_secret, read_url
from bot.errors import InputError
from bot.subscriptions.address import Address, Key
from bot.subscriptions.typed import plain

BOT_TOKEN = Variable("SLACK_BOT_TOKEN", read_secret, "")
APP_TOKEN = Variable("SLACK_APP_TOKEN", read_secret, "")
URL = Variable("UMIWATCH_SLACK_URL", read_url, "https://slack.com/api")


def _read_channel(words: str) -> str:
    channel = plain(words)
    if re.fullmatch("[CGDU][A-Z0-9]+", channel) and re.search("[0-9]", channel):
        return channel
    if not re.fullmatch(r"#?[^\s#/:<>]{1,80}", channel):
        raise InputError(text("slack.not_a_channel"))
    return "#" + channel.removeprefix("#").lower()


def starts_a_workflow(url: str) -> bool:
    """Whether this is a Workflow Builder webhook, which takes flat variables and not a message with blocks."""
    return urlsplit(url).path.startswith(("/triggers/", "/workflows/"))


class Slack(Driver):
    connector = "bot.channels.slack.connecting:SlackConnector"
    libraries = ("slack_sdk",)
    variables, needs, listens_with = (BOT_TOKEN, APP_TOKEN, URL), (BOT_TOKEN,), APP_TOKEN
    how_to_set_up = "slack.how_to_set_up"
    finding_if_unset = ("slack.no_token", "slack_token")
    key = Key(
        "slack",
        _read_channel,
        {"description": "A Slack channel, in quotes, or its ID.", "type": "string", "examples": ["#port-ops"]},
        if_empty=text("slack.empty"),
    )
    takes_charts = charts_by_default = takes_mentions = hears_commands = takes_words_after_slash = True
    title = "Slack"
    admits_every_chat = must_be_added_to_chats = has_names_and_ids = True
    slash, how_to_send_a_route = SLACK_COMMAND, "voyage.how_file_by_shortcut"
    replies_to_files = False
    most_listed_buttons = 30  # Each is also written out as a command.
    fits = staticmethod(fits_slack)

    def described(self, address: Address) -> str:
        return say("slack.channel", channel=address.target)


class SlackWebhook(Driver):
    connector = "bot.channels.slack.webhook:SlackWebhookConnector"
    key = Key(
        "slack_webhook",
        partial(read_secret_url, complaint="slack.not_a_url"),
        {
            "description": "An incoming webhook's URL. Keep it in a variable.",
            "type": "string",
            "examples": ["${PORT_HOOK}"],
        },
    )
    target_is_secret = takes_mentions = True
    fits = staticmethod(fits_slack)

    def described(self, address: Address) -> str:
        return say("slack.webhook")

    def notes(self, address: Address) -> Iterator[str]:
        if starts_a_workflow(address.target):
            yield say("slack.workflow")


SLACK, SLACK_WEBHOOK = Slack(), SlackWebhook()
