"""Every channel that the bot has. To add one, follow "A channel" in docs/architecture.md."""

import re
from dataclasses import replace

from bot.channels.console import CONSOLE
from bot.channels.driver import Driver
from bot.channels.line import LINE
from bot.channels.mail import MAIL
from bot.channels.slack import SLACK, SLACK_WEBHOOK
from bot.channels.telegram import TELEGRAM
from bot.channels.webhook import WEBHOOK
from bot.subscriptions.address import FALLBACK_OF, Address, Platform

PLATFORMS: tuple[Driver, ...] = (TELEGRAM, SLACK, SLACK_WEBHOOK, MAIL, LINE, WEBHOOK, CONSOLE)

VARIABLES = tuple(variable for platform in PLATFORMS for variable in platform.variables)
LIBRARIES = tuple(library for platform in PLATFORMS for library in platform.libraries)
_BY_NAME = {platform.name: platform for platform in PLATFORMS}
_BEFORE_THE_MAIN_CHAT = re.compile(f"{FALLBACK_OF}(?=(?:{'|'.join(_BY_NAME)}):)")  # A console's name may have "for".


def driver_of(platform: Platform) -> Driver:
    return _BY_NAME[platform.name]


def platform_in(key: str) -> Driver:
    """Returns the platform of the chat that has this key."""
    return _BY_NAME[key.partition(":")[0]]


def address_in(key: str) -> Address | None:
    """Returns the address in a chat's key, or None if its target is a secret or the stored key is damaged."""
    own, *main = _BEFORE_THE_MAIN_CHAT.split(key, maxsplit=1)
    try:
        address = platform_in(own).stored_address(own.partition(":")[2])
    except (KeyError, ValueError):
        return None
    return replace(address, fallback_of=main[0]) if address and main else address
