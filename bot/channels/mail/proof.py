"""Whether our own mail server found that a mail really came from the domain in its From line."""

import re

from bot.channels.mail.received import Received

# These put their verdict above any other on every mail, though below some of their own Received lines.
_SERVERS_THAT_ALWAYS_CHECK = re.compile(r"outlook\.office(365)?\.com|imap\.gmail\.com")
# For each method of checking, the fields that name the domain that it vouches for.
_DOMAIN_FIELDS = {"dmarc": ("header.from=",), "dkim": ("header.d=", "header.i="), "spf": ("smtp.mailfrom=",)}


def sender_is_proved(mail: Received, imap_host: str) -> bool:
    verdict, domain = _our_servers_verdict(mail, imap_host), mail.address.partition("@")[2]
    passed = False
    for result in _without_remarks(verdict.lower()).split(";"):
        first, *fields = result.split() or [""]
        method, _, outcome = first.partition("=")
        if (method, outcome) == ("dmarc", "fail"):
            return False
        if method in _DOMAIN_FIELDS and outcome == "pass":
            named = (one.partition("=")[2] for one in fields if one.startswith(_DOMAIN_FIELDS[method]))
            passed |= any(one.rpartition("@")[2] == domain for one in named)
    return bool(domain) and passed


def _our_servers_verdict(mail: Received, imap_host: str) -> str:
    """Returns our own server's Authentication-Results header. A sender can write one too, so only the topmost counts.

    Even that one is the sender's if our server adds none. But a sender cannot put it above our server's Received line.
    """
    names = (name.lower() for name in mail.parsed)
    first = next((name for name in names if name in ("received", "authentication-results")), "")
    if first == "authentication-results" or _SERVERS_THAT_ALWAYS_CHECK.fullmatch(imap_host):
        return mail.header("Authentication-Results")
    return ""


def _without_remarks(verdict: str) -> str:
    """Removes comments and quoted strings, since the sender chose their text and it could pass for a result."""
    kept, depth, quoted = [], 0, False
    for character in re.sub(r"\\.", "", verdict):
        if character == '"' and not depth:
            quoted = not quoted
        elif character in "()" and not quoted:
            depth = max(0, depth + (1 if character == "(" else -1))
        elif not depth and not quoted:
            kept.append(character)
    return "".join(kept)
