"""The codes that a crew types. Anyone can forge a From line, so a code is what shows that a mail came from the ship.

An alert's token is no secret: it is the same for every ship, and can be worked out from JMA's bulletins. So a code is
a keyed hash of the token and the ship's address. The key is kept in the state, where a standby finds it too.
"""

import hmac
import re
import secrets

from bot.channels.connector import ChannelState

_KEY = "email key"
_LETTERS = "23456789BCDFGHJKMNPQRSTVWXZ"  # With no vowel it spells no word, and it has no 0 or 1 to take for O or I.
_LENGTH = 6

CODE = re.compile(rf"(?<![A-Z0-9])[{_LETTERS}]{{{_LENGTH}}}(?![A-Z0-9])", re.IGNORECASE)
# Every code that we send comes below this line. So a reply is read only down to here, however it quotes our mail.
DIVIDER = "-- umiwatch --"


class Codes:
    def __init__(self, state: ChannelState) -> None:
        self._state = state
        self._key = state.fact(_KEY, str)

    @property
    def has_key(self) -> bool:
        return bool(self._key)

    def make_key(self) -> None:
        """Makes the key, when the bot first reads a mailbox. Until then no codes are sent, since none would be read."""
        if not self._key:
            self._key = secrets.token_hex(32)
            self._state.save_fact(_KEY, self._key)

    def to_confirm(self, address: str, token: str) -> str:
        return self._code(f"{address} {token}")

    def of_ship(self, address: str) -> str:
        return self._code(address)

    def _code(self, subject: str) -> str:
        digest = hmac.digest((self._key or "").encode(), subject.encode(), "sha256")
        return "".join(_LETTERS[byte % len(_LETTERS)] for byte in digest[:_LENGTH])
