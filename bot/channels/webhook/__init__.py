"""A webhook of the operator's own, which gets each message as JSON, signed as Standard Webhooks specifies."""

import base64
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from bot.catalogue.text import say, text
from bot.channels.driver import Driver, read_secret_url
from bot.errors import InputError
from bot.messages.message import Message
from bot.redaction import keep_secret
from bot.subscriptions.address import Address, Key

_MOST_BYTES = 18_000  # The specification asks for bodies under 20 KB. The rest is left for the other fields.
_BYTES_FOR_A_CHANGE = 80


def signing_keys(secrets: str) -> list[bytes]:
    """Returns the key in each secret. While a secret is being changed there are several, separated by spaces."""
    return [base64.b64decode(one.removeprefix("whsec_").rstrip("=") + "==") for one in secrets.split()]


def _read_secrets(words: str) -> str:
    for secret in words.split():
        keep_secret(secret)
    is_base64 = all(re.fullmatch("(whsec_)?[A-Za-z0-9+/]+=*", secret) for secret in words.split())
    with suppress(ValueError):
        if is_base64 and all(24 <= len(key) <= 64 for key in signing_keys(words)):
            return words
    raise InputError(text("webhook.not_a_secret"))


SECRET = Key(
    "webhook_secret",
    _read_secrets,
    {
        "description": "The secret that signs each post: whsec_ and 24 to 64 bytes in base64. Keep it in a variable.",
        "type": "string",
        "examples": ["${PLANNER_SECRET}"],
    },
    if_absent=text("webhook.no_secret"),
    stand_in="whsec_CopyTheSecretFromYourOwnFile0000",
)


class Webhook(Driver):
    connector = "bot.channels.webhook.connecting:WebhookConnector"
    key = Key(
        "webhook",
        partial(read_secret_url, complaint="webhook.not_a_url"),
        {
            "description": "A URL that gets each message as signed JSON. Keep it in a variable.",
            "type": "string",
            "examples": ["${PLANNER_URL}"],
        },
    )
    other_keys = (SECRET,)
    target_is_secret = connects_on_first_use = marks_retries = drops_repeats = True

    def fits(self, message: Message) -> bool:
        size = len(message.text.encode(errors="replace")) + message.text.count("\n")  # JSON writes \n as two bytes.
        return size + _BYTES_FOR_A_CHANGE * len(message.changes) <= _MOST_BYTES

    def described(self, address: Address) -> str:
        return say("webhook.destination")

    def notes(self, address: Address) -> Iterator[str]:
        if not address.target.lower().startswith("https:"):
            yield say("webhook.unencrypted")


WEBHOOK = Webhook()
