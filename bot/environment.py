"""The variables that configure the process, read from the environment and the .env beside the subscriptions file."""

import io
import math
import os
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path
from typing import Any, Generic, TypeVar
from urllib.parse import urlsplit

from dotenv import dotenv_values

from bot.catalogue.text import text
from bot.errors import InputError
from bot.redaction import keep_login_secret, keep_secret

T = TypeVar("T")

DEFAULT_KEEP_DAYS = 90
_MOST_KEEP_DAYS = 36_500  # A larger value is cut to this, so that subtracting it from today cannot overflow.


def read_variables(file: Path) -> Mapping[str, str]:
    """Returns the variables that have a value. Where both set one, the process's environment wins over .env."""
    path = file.parent / ".env"
    try:
        data = path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        data = b""
    except OSError as error:
        raise InputError(text("common.unreadable", path=path, cause=error)) from None
    lines = re.sub(r"(?m)^([A-Za-z_]+)\s*＝\s*", r"\1=", _decoded(data))  # A Japanese keyboard types a full-width sign.
    found = {**dotenv_values(stream=io.StringIO(lines, newline=None), interpolate=False)}
    found |= {name: value for name, value in os.environ.items() if value}
    return {name: value.strip() for name, value in found.items() if value and value.strip()}


def _decoded(data: bytes) -> str:
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16", errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp932", errors="replace")


def found_beside(folder: Path, path: str) -> str:
    """Returns the path if it exists as given. A relative one that does not is looked for in `folder`, beside .env."""
    with suppress(OSError):  # This user may not be allowed to look into the working folder.
        if Path(path).exists():
            return path
    with suppress(OSError):
        if (folder / path).exists():
            return str(folder / path)
    return path


@dataclass(frozen=True)
class PostgresUrl:
    secret: str = field(repr=False)  # The whole URL, which may hold a password.
    shown: str  # The URL without its login and options, which is safe to print.

    def __str__(self) -> str:
        return self.shown


def state_at(words: str, name: str) -> Path | PostgresUrl:
    """Reads where a state is kept: a file's path, or a PostgreSQL URL.

    An error calls the value `name` and never quotes it, since it may hold a password.
    """
    scheme, is_a_url, rest = words.partition("://")
    if not is_a_url and not re.search(r"^postgres(ql)?:|\bpassword *=", words):
        return Path(words).expanduser()
    if not is_a_url or scheme not in ("postgresql", "postgres"):
        raise InputError(text("environment.not_a_state", name=name))
    login, _, place = rest.rpartition("@")
    if re.search("[@/?]", login):  # Part of the password would be taken for the host, and shown.
        raise InputError(text("environment.unescaped_login", name=name))
    place = re.split("[?&]", place)[0]
    if re.search(r":(?!\d*(?:[,/]|$))", re.sub(r"\[.*?\]", "", place)):  # This is a login with its @ left out.
        raise InputError(text("environment.not_a_database_url", name=name))
    shown = f"{scheme}://{place}"
    if words != shown:
        keep_secret(words)
    return PostgresUrl(words, shown)


@dataclass(frozen=True)
class AisSource:
    is_udp: bool
    host: str
    port: int

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{'udp' if self.is_udp else 'tcp'}://{host}:{self.port}"


def _ais_source(words: str) -> AisSource:
    """Reads one source. Its error does not quote it, since someone may have put a provider's password in it."""
    found = re.fullmatch(r"(?ai)(tcp|udp)://((?:[\w-]{1,63}\.)*[\w-]{1,63}|\[[0-9a-f:.]+\]):([0-9]{1,5})/?", words)
    if found is None or not 0 < int(found[3]) < 2**16:
        raise InputError(text("ais.not_a_source"))
    return AisSource(found[1].lower() == "udp", found[2].strip("[]"), int(found[3]))


def _ais_sources(words: str) -> tuple[AisSource, ...]:
    if words.lower() == "off":
        return ()
    return tuple(dict.fromkeys(map(_ais_source, filter(None, re.split(r"[,\s]+", words)))))


@dataclass(frozen=True)
class Variable(Generic[T]):
    """A variable that a channel declares in its own folder. `environment[variable]` gives its value."""

    name: str
    read: Callable[[Mapping[str, str], str, T], T]  # Such as `read_secret`, `read_url` or `read_number`.
    default: T


@dataclass(frozen=True)
class Environment:
    file: Path
    state: Path | PostgresUrl
    jma_url: str
    outlines: str
    poll_seconds: float
    stale: timedelta
    log_kept: timedelta
    listen: tuple[str, int] | None
    ais: tuple[AisSource, ...]
    public_url: str | None  # How others reach `listen`. It has no slash at its end.
    heartbeat_url: str | None = field(repr=False)
    dmdata_key: str = field(repr=False)  # Empty unless bulletins are to be taken from DMDATA too.
    dmdata_url: str
    variables: Mapping[str, str] = field(repr=False, compare=False)

    def __getitem__(self, variable: Variable[T]) -> T:
        return variable.read(self.variables, variable.name, variable.default)

    @classmethod
    def read(cls, file: Path, variables: Mapping[str, str], declared: Iterable[Variable[Any]] = ()) -> "Environment":
        """Reads every variable, including those that channels have `declared`, so that a wrong one stops the start."""
        get = variables.get
        for name, value in variables.items():
            if name.lower().endswith("_proxy"):
                keep_login_secret(value)
        for variable in declared:
            variable.read(variables, variable.name, variable.default)
        read_secret(variables, "UMIWATCH_HEARTBEAT_URL", "")
        outlines = get("UMIWATCH_OUTLINES", "https://www.jma.go.jp/bosai/common/const/geojson/marines.json")
        return cls(
            file=file,
            state=state_at(get("UMIWATCH_STATE") or str(file.parent / "umiwatch.db"), "UMIWATCH_STATE"),
            jma_url=_folder_url(variables, "UMIWATCH_JMA_URL", "https://www.data.jma.go.jp/developer/xml/feed"),
            outlines=outlines if is_url(outlines) else found_beside(file.parent, outlines),
            poll_seconds=read_number(variables, "UMIWATCH_POLL_SECONDS", 20),
            stale=timedelta(seconds=read_number(variables, "UMIWATCH_STALE_SECONDS", 1200)),
            log_kept=timedelta(min(read_number(variables, "UMIWATCH_KEEP_DAYS", DEFAULT_KEEP_DAYS), _MOST_KEEP_DAYS)),
            listen=_listen(get("UMIWATCH_LISTEN", "off")),
            public_url=_public_url(variables),
            ais=_ais_sources(get("UMIWATCH_AIS", "off")),
            heartbeat_url=read_url(variables, "UMIWATCH_HEARTBEAT_URL", "") or None,
            dmdata_key=read_secret(variables, "DMDATA_API_KEY", ""),
            dmdata_url=_folder_url(variables, "UMIWATCH_DMDATA_URL", "https://api.dmdata.jp/v2"),
            variables=variables,
        )


def is_url(words: str) -> bool:
    try:
        parts = urlsplit(words)
        return (
            parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0 and len(words.split()) == 1
        )
    except ValueError:
        return False


def read_secret(variables: Mapping[str, str], name: str, default: str) -> str:
    """Reads a token or the like, and from now on keeps it out of everything that is logged, printed or stored."""
    keep_secret(value := variables.get(name, default))
    if not value.isascii() or len(value.split()) > 1:
        raise InputError(text("environment.not_a_token", name=name))
    return value


def read_url(variables: Mapping[str, str], name: str, default: str) -> str:
    if name in variables and not is_url(variables[name]):
        raise InputError(text("environment.not_a_url", name=name))
    return variables.get(name, default)


def read_number(variables: Mapping[str, str], name: str, default: float) -> float:
    try:
        value = float(variables.get(name, default))
    except ValueError:
        value = math.nan
    if not 0 < value <= 10**10:
        raise InputError(text("environment.not_a_number", name=name, words=variables[name], example=f"{default:g}"))
    return value


def _folder_url(variables: Mapping[str, str], name: str, default: str) -> str:
    return read_url(variables, name, default).rstrip("/") + "/"


def _public_url(variables: Mapping[str, str]) -> str | None:
    """Reads UMIWATCH_PUBLIC_URL. Paths are added to it and it is shown to others, so it may have no query or login."""
    url = read_url(variables, "UMIWATCH_PUBLIC_URL", "")
    if re.search("[?#]", url) or "@" in urlsplit(url).netloc:
        raise InputError(text("environment.not_a_base_url", name="UMIWATCH_PUBLIC_URL"))
    return url.rstrip("/") or None


def _listen(words: str) -> tuple[str, int] | None:
    if words.lower() == "off":
        return None
    host, _, port = words.rpartition(":")
    if not (port.isdecimal() and len(port) < 6 and int(port) < 2**16):
        raise InputError(text("environment.not_an_address", words=words))
    return host.strip("[]") or "127.0.0.1", int(port)
