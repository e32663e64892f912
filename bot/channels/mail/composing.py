"""Writes one mail, as the bytes that go to the server."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC
from email import policy
from email.header import Header
from email.message import EmailMessage
from email.utils import format_datetime, formataddr

from bot.channels.channel import Identity
from bot.channels.mail import telex
from bot.channels.mail.variables import Sender
from bot.messages.message import Message
from bot.names import harmless

ID_DIGITS = 24  # A Message-ID starts with this many hexadecimal digits.
NO_AUTO_REPLIES = "OOF, AutoReply"  # "All" would stop bounces too.

_LONGEST_SUBJECT = 200
_LONGEST_ID = 65  # A longer one is folded, and some programs then lose the thread.
_POLICY = policy.SMTP.clone(cte_type="7bit")  # A server need not take 8-bit mail.


@dataclass(frozen=True)
class Letter:
    sender: Sender
    to: str
    message: Message
    identity: Identity
    follows: str = ""  # The `thread` of the letter that this one updates.
    closing: Sequence[str] = ()  # The lines that say how to reply.
    charts: Sequence[bytes] = ()
    is_telex: bool = False

    @property
    def message_id(self) -> str:
        """The Message-ID, which is the same on every try. A long domain is cut from the left to keep it on one line."""
        name = self.identity.id[:ID_DIGITS]
        return f"<{name}@{self.sender.domain[len(name) + 3 - _LONGEST_ID :].lstrip('.-')}>"

    @property
    def thread(self) -> str:
        """The ids of the first mail about a warning and of the latest, which is all that a mail program needs."""
        return " ".join((*self.follows.split()[:1], self.message_id))

    def as_bytes(self) -> bytes:
        """Writes the mail. We write the headers ourselves, as EmailMessage would decode a name like =?utf-8?q?=0A?=."""
        earlier = self.follows.split()
        headers = {
            "From": self._from,
            "To": self.to,
            "Subject": self._subject,
            "Date": format_datetime(self.identity.first_tried.astimezone(UTC)),
            "Message-ID": self.message_id,
            "In-Reply-To": "".join(earlier[-1:]),
            "References": "\r\n ".join(earlier[-1:] if self.is_telex else earlier),
            "Auto-Submitted": "auto-generated",
            "X-Auto-Response-Suppress": NO_AUTO_REPLIES,
        }
        return "".join(f"{name}: {value}\r\n" for name, value in headers.items() if value).encode() + self._body()

    @property
    def _from(self) -> str:
        named = formataddr((self.sender.name, self.sender.address))
        is_too_much = self.is_telex and (len(named) > telex.LONGEST_SENDER or not self.sender.name.isascii())
        return self.sender.address if is_too_much else named

    @property
    def _subject(self) -> str:
        first_line = harmless(self.message.text.partition("\n")[0])
        if self.is_telex:  # A terminal decodes nothing, so what looks like an encoded word is broken up.
            words = telex.as_ascii(first_line).replace("=?", "= ?")
            return textwrap.shorten(words, telex.LONGEST_SUBJECT, placeholder=" ...", break_on_hyphens=False)
        words = first_line if len(first_line) <= _LONGEST_SUBJECT else first_line[: _LONGEST_SUBJECT - 1] + "…"
        if words.isascii() and "=?" not in words:
            return words
        return Header(words, "utf-8", header_name="Subject").encode(linesep="\r\n")

    def _body(self) -> bytes:
        body, closing = EmailMessage(_POLICY), "\n".join(self.closing)
        if self.is_telex:
            name = self.sender.name if self._from != self.sender.address else ""
            text = telex.telex_text(self.message, name or self.sender.address), telex.wrapped(closing)
            body.set_content("\n\n".join(filter(None, text)), charset="us-ascii", cte="7bit")
        else:
            body.set_content("\n\n".join(filter(None, (self.message.text, closing))))
        for number, png in enumerate(self.charts, start=1):
            body.add_attachment(png, "image", "png", filename=f"chart-{number}.png")
        return body.as_bytes()
