"""LINE, through its Messaging API. Pushing needs only a token; hearing from chats needs a public address."""

import re
from collections.abc import Iterator
from urllib.parse import quote

from bot.catalogue.text import say, text
from bot.channels.driver import Driver
from bot.channels.line.markup import fits_line
from bot.environment import Environment, Variable, read_secret, read_url
from bot.errors import InputError
from bot.subscriptions.address import Address, Key
from bot.subscriptions.subscription import Subscription
from bot.subscriptions.typed import plain

TOKEN = Variable("LINE_CHANNEL_TOKEN", read_secret, "")
SECRET = Variable("LINE_CHANNEL_SECRET", read_secret, "")
URL = Variable("UMIWATCH_LINE_URL", read_url, "https://api.line.me/")

ROUTE = "/line"
CHAT_ID = "[UCR][0-9a-f]{32}"  # The letter stands for a user, a group, or a room, which is an older kind of group.


def _read_chat(words: str) -> str:
    if not re.fullmatch(CHAT_ID, chat := plain(words).capitalize()):
        raise InputError(text("line.not_a_chat"))
    return chat


def is_a_person(chat: str) -> bool:
    return chat.startswith("U")


def webhook_url(environment: Environment) -> str | None:
    """Where LINE can reach the bot. LINE accepts only HTTPS."""
    public = environment.public_url
    return public + ROUTE if public and public.lower().startswith("https://") else None


def has_a_route(environment: Environment) -> bool:
    return bool(environment[SECRET] and environment.listen)


def missing_for_commands(environment: Environment) -> list[str]:
    present = {
        SECRET.name: environment[SECRET],
        "UMIWATCH_LISTEN": environment.listen,
        "UMIWATCH_PUBLIC_URL (https://…)": webhook_url(environment),
    }
    return [name for name, value in present.items() if not value]


class Line(Driver):
    connector = "bot.channels.line.connecting:LineConnector"
    variables, needs, listens_with = (TOKEN, SECRET, URL), (TOKEN,), SECRET
    how_to_set_up = "line.how_to_set_up"
    if_token_refused = "line.token_refused"
    finding_if_unset = ("line.no_token", "line_token")
    key = Key(
        "line",
        _read_chat,
        {
            "description": "A LINE user's or group's id. The bot tells a new chat its id.",
            "type": "string",
            "pattern": f"^{CHAT_ID}$|^\\$\\{{",
        },
    )
    route, title = ROUTE, "LINE"
    takes_charts = hears_commands = shares_locations = takes_invitations = True
    how_to_send_a_route = "voyage.how_file"
    marks_retries = drops_repeats = True
    most_listed_buttons = 30  # A card may have at most 30 KB of JSON.
    fits = staticmethod(fits_line)

    def described(self, address: Address) -> str:
        return say("line.person" if is_a_person(address.target) else "line.group", chat=address.target)

    def set_up_notes(self, entry: Subscription, environment: Environment) -> Iterator[str]:
        if entry.reporting and entry.reporting.confirm and not has_a_route(environment):
            yield say("line.cannot_confirm")

    def closing_notes(self, environment: Environment) -> Iterator[str]:
        if missing := missing_for_commands(environment):
            yield say("line.push_only", missing=", ".join(missing))
        else:
            yield say("line.webhook_url", url=webhook_url(environment))

    def invitation_lines(self, username: str | None, token: str) -> Iterator[str]:
        if username:
            typed = quote(f"/start {token}", safe="")
            yield say("line.link", link=f"https://line.me/R/oaMessage/{quote(username)}/?{typed}")


LINE = Line()
