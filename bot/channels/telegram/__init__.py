"""Telegram, through python-telegram-bot."""

import re
from collections.abc import Iterator, Mapping

from bot.catalogue.text import say, text
from bot.channels.driver import Driver
from bot.channels.telegram.markup import fits_telegram
from bot.environment import Variable, read_number, read_secret, read_url
from bot.errors import InputError
from bot.subscriptions.address import Address, Key
from bot.subscriptions.typed import plain

TOKEN = Variable("TELEGRAM_BOT_TOKEN", read_secret, "")
URL = Variable("UMIWATCH_TELEGRAM_URL", read_url, "https://api.telegram.org/bot")
RATE = Variable("UMIWATCH_TELEGRAM_RATE", read_number, 30.0)

_GENERAL = 1  # The topic that stands for the group as a whole.


def _read_chat(words: str) -> str:
    if not re.fullmatch(r"-?[0-9]{1,19}|@\w{4,32}", chat := plain(words).lower().replace("ー", "-"), re.ASCII):
        raise InputError(text("telegram.not_a_chat"))
    return chat if chat.startswith("@") else str(int(chat))


def _read_topic(words: str) -> str:
    if not re.fullmatch("[0-9]{1,10}", plain(words)):
        raise InputError(text("telegram.not_a_topic", words=words))
    return plain(words)


class Telegram(Driver):
    connector = "bot.channels.telegram.connecting:TelegramConnector"
    libraries = ("telegram",)
    variables, needs, listens_with = (TOKEN, URL, RATE), (TOKEN,), TOKEN
    how_to_set_up = "telegram.how_to_set_up"
    if_token_refused = "telegram.token_refused"
    finding_if_unset = ("telegram.no_token", "telegram_token")
    key = Key(
        "telegram",
        _read_chat,
        {"description": "A Telegram chat id. Send /start to the bot to learn it.", "type": ["integer", "string"]},
    )
    other_keys = (
        Key(
            "topic",
            _read_topic,
            {"description": "A Telegram forum topic's number.", "type": ["integer", "string"]},
            if_misplaced=text("telegram.misplaced_topic"),
        ),
    )
    takes_charts = hears_commands = shares_locations = takes_invitations = True
    how_to_send_a_route = "voyage.how_file"
    title = "Telegram"
    allows_one_listener = True
    fits = staticmethod(fits_telegram)

    def address(self, target: str, options: Mapping[str, str]) -> Address:
        topic = int(options.get("topic", _GENERAL))
        return Address(self, target, None if topic == _GENERAL else topic)

    def stored_address(self, rest: str) -> Address:
        target, _, topic = rest.partition("/")
        return Address(self, target, int(topic) if topic else None)

    def follows_new_id(self, address: Address) -> bool:
        """A group gets a new id when it becomes a supergroup. A public @name stays good whatever its id."""
        return not address.target.startswith("@")

    def described(self, address: Address) -> str:
        if address.topic:
            return say("telegram.topic", chat=address.target, topic=address.topic)
        return say("telegram.chat", chat=address.target)

    def exported(self, address: Address) -> dict[str, object]:
        target = address.target if address.target.startswith("@") else int(address.target)
        return {self.name: target, "topic": address.topic} if address.topic else {self.name: target}

    def invitation_lines(self, username: str | None, token: str) -> Iterator[str]:
        if username:
            yield say("telegram.link_for_a_person", link=f"https://t.me/{username}?start={token}")
            yield say("telegram.link_for_a_group", link=f"https://t.me/{username}?startgroup={token}")
        else:
            yield say("telegram.link_without_username", link=f"https://t.me/YOUR_BOT?start={token}")


TELEGRAM = Telegram()
