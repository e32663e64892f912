"""Names that people give to ships, chats and themselves, made safe to show wherever they go."""

import re

LONGEST_SHIP_NAME = 100  # in an invitation

_BREAKS = re.compile(r"\r\n|[\t-\r\x1c-\x1e\x85\u2028\u2029]")
# Control characters drive a terminal, and the bidirectional ones reverse the text after them. Half a surrogate pair
# cannot be encoded at all.
_UNSEEN = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def harmless(name: str) -> str:
    """Returns the name on one line, with no character that can change how other text is shown.

    It works character by character. An upgrade relies on that to clean a stored key that has a name inside it.
    """
    return _UNSEEN.sub("", _BREAKS.sub(" ", name))


def harmless_lines(text: str) -> str:
    """Returns the text with its lines kept, and nothing in it by which a name or a bulletin could drive a terminal."""
    return "\n".join(map(harmless, text.split("\n")))
