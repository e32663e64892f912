"""E-mail's variables. No error quotes a value, since it may hold a password."""

import re
from base64 import b64encode
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from urllib.parse import unquote

from bot.catalogue.text import text
from bot.environment import Variable
from bot.errors import InputError
from bot.names import harmless
from bot.redaction import keep_login_secret, keep_secret

_LONGEST_ADDRESS = 100
_ADDRESS = re.compile(r"[\w!#$%&'*+/=?^`{|}~-]+(\.[\w!#$%&'*+/=?^`{|}~-]+)*@[\w-]+(\.[\w-]+)*", re.ASCII)
# The login runs to the last @, so that a user's name may be an address, and a password may hold / or @ as it is.
_URL = re.compile(
    r"(?P<scheme>[a-z+]+)://(?:(?P<user>[^:]*)(?::(?P<password>.*))?@)?"
    r"(?P<place>(?P<host>[\w.-]+|\[[\da-fA-F:]+\])(?::(?P<port>\d{1,5}))?(?P<path>/[^@]*)?)",
    re.ASCII,
)
_LOOPBACK = ("127.0.0.1", "localhost", "[::1]")
_OAUTH = "UMIWATCH_MAIL_OAUTH"


class Security(Enum):
    STARTTLS = auto()
    TLS = auto()
    NONE = auto()


_SMTP_SCHEMES = {"smtp": (Security.STARTTLS, 587), "smtps": (Security.TLS, 465), "smtp+plain": (Security.NONE, 25)}
_IMAP_SCHEMES = {"imaps": (Security.TLS, 993)}


@dataclass(frozen=True)
class Server:
    host: str
    port: int
    security: Security
    user: str = ""
    password: str = field(default="", repr=False)  # A user without one logs in by OAuth.
    folder: str = ""

    def __str__(self) -> str:
        return f"{self.host}:{self.port}"


@dataclass(frozen=True)
class OAuthClient:
    token_url: str
    id: str
    secret: str = field(repr=False)


@dataclass(frozen=True)
class Sender:
    name: str
    address: str

    @property
    def domain(self) -> str:
        return self.address.partition("@")[2]


def is_address(words: str) -> bool:
    return len(words) <= _LONGEST_ADDRESS and bool(_ADDRESS.fullmatch(words))


def _parts(url: str) -> dict[str, str] | None:
    """Returns the parts of a URL, with their %-escapes undone. From now on its password is kept out of the log."""
    keep_login_secret(url)
    found = _URL.fullmatch(url)
    if found is None or not 0 < int(found["port"] or 1) < 2**16:
        return None
    parts = {name: unquote(value) for name, value in found.groupdict("").items()}
    return parts if all(value.isascii() and value.isprintable() for value in parts.values()) else None


def _server(variables: Mapping[str, str], name: str, schemes: Mapping[str, tuple[Security, int]]) -> Server:
    parts = _parts(variables[name])
    if parts is None or parts["scheme"] not in schemes or (parts["password"] and not parts["user"]):
        raise InputError(text("mail.not_a_server", name=name, schemes=", ".join(f"{one}://" for one in schemes)))
    (security, usual_port), user, password = schemes[parts["scheme"]], parts["user"], parts["password"]
    if user and security is Security.NONE:
        raise InputError(text("mail.login_in_clear", name=name))
    if user and not password and not variables.get(_OAUTH):
        raise InputError(text("mail.no_password", name=name))
    if password:  # A server's refusal may quote these forms, in which SMTP sends it.
        for sent in (password, f"\0{user}\0{password}"):
            keep_secret(b64encode(sent.encode()).decode())
    host, port = parts["host"].strip("[]").lower(), int(parts["port"] or usual_port)
    return Server(host, port, security, user, password, parts["path"].strip("/"))


def _read_smtp(variables: Mapping[str, str], name: str, default: Server | None) -> Server | None:
    return _server(variables, name, _SMTP_SCHEMES) if variables.get(name) else default


def _read_imap(variables: Mapping[str, str], name: str, default: Server | None) -> Server | None:
    if not variables.get(name):
        return default
    if not (server := _server(variables, name, _IMAP_SCHEMES)).user:
        raise InputError(text("mail.no_user", name=name))
    return server


def _read_oauth(variables: Mapping[str, str], name: str, default: OAuthClient | None) -> OAuthClient | None:
    if not variables.get(name):
        return default
    parts = _parts(variables[name])
    schemes = ("https", "http") if parts and parts["host"] in _LOOPBACK else ("https",)
    if parts is None or parts["scheme"] not in schemes or not parts["user"] or not parts["password"]:
        raise InputError(text("mail.not_an_oauth_client", name=name))
    return OAuthClient(f"{parts['scheme']}://{parts['place']}", parts["user"], parts["password"])


def _read_sender(variables: Mapping[str, str], name: str, default: Sender) -> Sender:
    if not (words := variables.get(name)):
        return default
    named = re.fullmatch(r"([^<>]*)<([^<>]*)>", words)
    sender = Sender(harmless(named[1]).strip(' "'), named[2].strip()) if named else Sender("", words)
    if not is_address(sender.address):
        raise InputError(text("mail.not_a_sender", name=name))
    return sender


SMTP = Variable[Server | None]("UMIWATCH_SMTP", _read_smtp, None)
IMAP = Variable[Server | None]("UMIWATCH_IMAP", _read_imap, None)
OAUTH = Variable[OAuthClient | None](_OAUTH, _read_oauth, None)
MAIL_FROM = Variable("UMIWATCH_MAIL_FROM", _read_sender, Sender("", ""))
