"""Loads the templates and the page's own files. Everything that a template is given is escaped, unless it is Markup."""

import gzip
from collections.abc import Callable
from functools import cache
from hashlib import sha256
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from bot.board.words import Words

_MACROS = ("fleet.html", "details.html", "weather.html", "map.html", "paper.html", "page.html")
_TYPES = {"css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}

_environment = Environment(
    loader=PackageLoader(__package__),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)


@cache
def static_files() -> dict[str, tuple[bytes, bytes, str]]:
    """Returns each file's content, plain and compressed, and its content type, by the file's name."""
    found = {}
    for file in sorted(files(__package__).joinpath("static").iterdir(), key=lambda one: one.name):
        if kind := _TYPES.get(file.name.rpartition(".")[2]):
            content = file.read_bytes()
            found[file.name] = content, gzip.compress(content), kind
    return found


@cache
def _version() -> bytes:
    """Returns a digest of the templates and the files, by which an open page knows to reload after an upgrade."""
    sources = (files(__package__).joinpath("templates", name).read_bytes() for name in _MACROS)
    return sha256(b"".join((*sources, *(content for content, _, _ in static_files().values())))).digest()


def prepare() -> None:
    """Compiles the templates, which is slow enough to be done in a thread."""
    for name in _MACROS:
        _environment.get_template(name)
    _version()


class Templates:
    """Every template's macros, as methods, in one language. A template calls the board's words `t`."""

    def __init__(self, words: Words) -> None:
        self.version = _version()
        self._macros: dict[str, Callable[..., Markup]] = {}
        for name in _MACROS:
            module = _environment.get_template(name).make_module({"t": words, "book": words.book, "m": self})
            self._macros |= {key: macro for key, macro in vars(module).items() if not key.startswith("_")}

    def __getattr__(self, name: str) -> Callable[..., Markup]:
        try:
            return self._macros[name]
        except KeyError:
            raise AttributeError(name) from None
