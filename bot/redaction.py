"""Keeps tokens and secret URLs out of everything that is logged, printed or stored."""

import logging
import re
from base64 import b64encode
from urllib.parse import quote, unquote, urlsplit

_LOOKS_SECRET = re.compile(
    r"[0-9]{5,}(?::|%3A)[\w-]{30,}|\bx(?:ox[a-z]|app)-[\w-]{8,}|hooks\.slack\.com/\S+|ticket=[\w-]+"
    r"|(?<=/board/)[\w-]{43}"  # the secret in a board's link
    r"|(?<=://)[^\s/]+(?=@)"  # a login in any URL
)
_secrets: set[str] = set()


def keep_secret(secret: str | None) -> None:
    if secret:
        path = urlsplit(secret).path if secret.startswith("http") else ""
        _secrets.update(form for form in (secret, quote(secret), path) if len(form) > 6)


def forget_secret(secret: str) -> None:
    """Stops hiding a token that has expired, so that the set of secrets does not grow without end."""
    _secrets.difference_update((secret, quote(secret)))


def keep_login_secret(url: str) -> None:
    """Hides the password in a URL, in each form in which a library may quote it.

    The URL is split by hand, because it is the malformed ones that errors quote, and a parser would refuse those.
    """
    login = url.split("://", 1)[-1].rpartition("@")[0]
    if password := login.partition(":")[2]:
        _secrets.update((f"{login}@", f"{unquote(login)}@"))
        header = b64encode(unquote(login).encode("latin-1", "replace")).decode()
        _secrets.update(form for form in (password, unquote(password), header) if len(form) > 6)


def redact(text: str) -> str:
    for secret in sorted((secret for secret in tuple(_secrets) if secret in text), key=len, reverse=True):
        text = text.replace(secret, "[secret]")
    return _LOOKS_SECRET.sub("[secret]", text)


class RedactingFormatter(logging.Formatter):
    """Takes secrets out of each log line after it has been formatted, so that tracebacks are covered too."""

    def format(self, record: logging.LogRecord) -> str:
        return redact(super().format(record))
