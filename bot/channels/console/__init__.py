"""The terminal, which needs no token."""

from bot.catalogue.text import say
from bot.channels.driver import Driver
from bot.messages.message import Message
from bot.names import harmless_lines
from bot.subscriptions.address import Address, Key


def print_message(message: Message, heading: str | None = None) -> None:
    from rich.console import Console  # It is slow to load, and most commands never get here.
    from rich.text import Text

    console = Console(soft_wrap=True)
    text = Text(harmless_lines(message.text))
    text.highlight_words([section.title for section in message.sections if section.title], "bold")
    if heading:
        console.print(Text(f"── {harmless_lines(heading)} ──", "cyan"))
    console.print(text, end="\n\n")


class Terminal(Driver):
    connector = "bot.channels.console.connecting:ConsoleConnector"
    key = Key(
        "console",
        lambda name: " ".join(name.splitlines()),  # The name is in the chat's stored key, so this must not change.
        {"description": "Print to the terminal.", "type": ["string", "boolean"]},
    )
    has_no_target = True

    def described(self, address: Address) -> str:
        return say("console.destination")


CONSOLE = Terminal()
