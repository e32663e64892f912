"""An answer to a button that only its presser sees. Telegram shows it as a short pop-up."""

from bot.channels.markup import cut_to_units, utf16_units
from bot.messages.message import Message

_MOST_UNITS = 200


def popup_text(message: Message, cut_short: str) -> str:
    """Returns as much of the message as fits. If some is left out, `cut_short` ends it."""
    text = "\n".join(filter(None, message.text.splitlines()))
    if utf16_units(text) <= _MOST_UNITS:
        return text
    ending = f"…\n{cut_short}"
    text = cut_to_units(text, _MOST_UNITS - utf16_units(ending))
    # Half a figure would be a wrong figure, so the cut is at the end of a line, or else of a word.
    for separator in ("\n", " ", "、"):
        if (cut := text.rfind(separator)) > len(text) // 2:
            return text[:cut] + ending
    return text.rstrip("0123456789.") + ending
