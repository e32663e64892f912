"""Recognises a bounce, and finds whose mail it returns and why."""

import re
from dataclasses import dataclass
from email.message import Message

from bot.channels.mail.automatic import AUTO_REPLY_SUBJECT, is_a_notice
from bot.channels.mail.codes import DIVIDER
from bot.channels.mail.composing import ID_DIGITS, NO_AUTO_REPLIES
from bot.channels.mail.received import Received, text_of

_ADDRESS = re.compile(r"(?<![\w.+=-])[\w.+='-]{1,100}@[\w-]+(?:\.[\w-]+)*", re.ASCII)
# A notice that is plain text is known by its words. Our own subject, which it may repeat, is not at the start.
_NOT_A_FAILURE = re.compile(
    r"^(warning|delivered|relayed|success)|\((success|relay)|(?<!not )(successfully|has been|was) delivered"
    r"|delay|not yet been delivered|will (keep|continue) trying|will (be )?retr|遅延|遅れ",
    re.IGNORECASE,
)
_FAILURE = re.compile(
    r"fail|undeliver|non-?delivery|not (be )?delivered|returned mail|rejected|配信不能|不達|(送信|配信)でき",
    re.IGNORECASE,
)
# A subject that starts like this is a failure whatever follows, since our own subject follows and may mention a delay.
_GIVEN_UP = re.compile(r"undeliver|returned mail|配信不能", re.IGNORECASE)
_RETURNED_HEADERS = re.compile(r"(?im)^(received|return-path|from|message-id|subject):")
_SERVERS_REPLY = re.compile(r"\b5\d\d[ -].*")
_RETURNED_ID = re.compile(r"(?im)^message-id:")
# Some relays replace the Message-ID, so another header of ours, or the line above the codes, will do as well.
_MARK_OF_OURS = re.compile(rf"<[0-9a-f]{{{ID_DIGITS}}}@|{NO_AUTO_REPLIES}|{re.escape(DIVIDER)}", re.IGNORECASE)


@dataclass(frozen=True)
class Bounce:
    addresses: frozenset[str]  # It is about one of these. A forwarded mail fails under another address than ours.
    reason: str
    is_of_other_mail: bool  # It returns a mail that the bot did not write, such as spam sent in our name.


def bounce_in(mail: Received) -> Bounce | None:
    """Returns the bounce that this mail is, or None. A notice of a delay or of a delivery is not a bounce."""
    reports = [part for part in mail.parsed.walk() if part.get_content_type().endswith("delivery-status")]
    if reports and mail.parsed.get_content_type() == "multipart/report":
        return _reported_failure(mail, reports[0])
    has_no_return_path = mail.header("Return-Path") == "<>" and not AUTO_REPLY_SUBJECT.match(mail.subject)
    if is_a_notice(mail) or (has_no_return_path and _FAILURE.search(mail.subject)):
        return _failure_in_words(mail)
    return None


def _reported_failure(mail: Received, report: Message) -> Bounce | None:
    """Reads a bounce in the standard form, RFC 3464, which has a block of fields for each recipient."""
    blocks = (block for block in report.walk() if str(block.get("Action", "")).strip().lower().startswith("failed"))
    if not (failed := list(blocks)):
        return None
    named = " ".join(str(block.get(name, "")) for block in failed for name in ("Original-Recipient", "Final-Recipient"))
    reason = str(failed[0].get("Diagnostic-Code", "")).partition(";")[2] or str(failed[0].get("Status", ""))
    return Bounce(_addresses_in(named) | _first_sent_to(mail), " ".join(reason.split()), _returns_other_mail(mail))


def _failure_in_words(mail: Received) -> Bounce | None:
    notice = _RETURNED_HEADERS.split(mail.text, maxsplit=1)[0][:4000]
    said = f"{mail.subject}\n{notice}"
    is_given_up = "X-Failed-Recipients" in mail.parsed or _GIVEN_UP.match(mail.subject)
    if not is_given_up and (_NOT_A_FAILURE.search(said) or not _FAILURE.search(said)):
        return None
    reason = _SERVERS_REPLY.search(notice)
    addresses = _addresses_in(mail.header("X-Failed-Recipients") or notice) | _first_sent_to(mail)
    return Bounce(addresses, reason[0].strip() if reason else mail.subject, _returns_other_mail(mail))


def _returns_other_mail(mail: Received) -> bool:
    """Whether the returned mail is clearly not ours.

    One with no Message-ID counts as ours, since overlooking a real bounce would hide a missed warning.
    """
    pieces = [mail.header("In-Reply-To")]
    for part in mail.parsed.walk():
        if part is not mail.parsed:
            pieces += (f"{name}: {value}" for name, value in part.items())
        if part.get_content_maintype() == "text":
            pieces.append(text_of(part))
    returned = "\n".join(pieces)
    return bool(_RETURNED_ID.search(returned)) and not _MARK_OF_OURS.search(returned)


def _first_sent_to(mail: Received) -> frozenset[str]:
    """Returns the recipient of the mail that came back, if it had only one, as ours do."""
    lines = []
    for part in mail.parsed.walk():
        if part is not mail.parsed and "To" in part:
            lines.append(str(part["To"]))
        if part.get_content_maintype() == "text":
            lines += re.findall(r"(?m)^To:(.*)", text_of(part))
    addresses = _addresses_in("".join(lines[:1]))
    return addresses if len(addresses) == 1 else frozenset()


def _addresses_in(words: str) -> frozenset[str]:
    return frozenset(_ADDRESS.findall(words[:4000].lower()))
