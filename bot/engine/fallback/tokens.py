"""Which ship a confirmation is for, when it comes from an address that may be the fallback of several."""

from collections.abc import Callable, Iterable, Sequence
from zlib import crc32

from bot.rules.fleet.news import Crew


def own_token(key: str, token: str) -> str:
    """The token for a fallback's button. Ships with the same alert have the same token, so the chat is mixed in."""
    return f"{crc32(f'{key} {token}'.encode()):08x}"


def requests_meant(
    keys: Iterable[str], token: str, tokens_asked: Callable[[str], Sequence[str]], crew_of: Callable[[str], Crew]
) -> list[tuple[str, str]]:
    """Returns each of these fallbacks that a confirmation could be for, with the token that its request is stored by.

    A button or a code fits at most one. A typed /ok has no token, and could be for any that is waiting.
    """
    if token:
        return [(key, one) for key in keys for one in tokens_asked(key) if own_token(key, one) == token]
    return [(key, "") for key in keys if (asked := crew_of(key).asked) and not asked.confirmed_at]
