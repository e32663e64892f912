"""Which language the command line speaks."""

import os
import re
import sys
from itertools import pairwise, takewhile

from bot.catalogue import operator_language
from bot.catalogue.text import terminal_language

_LOCALE_VARIABLES = ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")
_WINDOWS_JAPANESE = 0x11


def lang_option() -> str | None:
    """Returns the value of the last --lang. It is read before Typer runs, since Typer's errors must be in it too."""
    options = [*takewhile(lambda word: word != "--", sys.argv[1:]), ""]
    asked = None
    for word, following in pairwise(options):
        if word == "--lang":
            asked = following
        elif word.startswith("--lang="):
            asked = word.removeprefix("--lang=")
    return asked


def choose() -> None:
    """Sets the language of help, errors and output, from --lang or else from the locale."""
    terminal_language.set("ja" if locale_is_japanese() else "en")
    if asked := lang_option():
        from bot.subscriptions.typed import read_language

        terminal_language.set(operator_language(read_language(asked)))


def locale_is_japanese() -> bool:
    """Whether the system is set to Japanese.

    The first variable that is set decides, as for gettext. LANGUAGE may list several, the preferred first.
    """
    if locales := next(filter(None, map(os.environ.get, _LOCALE_VARIABLES)), None):
        languages = (re.split("[_.@-]", one)[0] for one in locales.lower().split(":"))
        return next((one for one in languages if one in ("ja", "japanese", "en")), "en") != "en"
    if sys.platform == "win32":
        import ctypes

        return bool(ctypes.windll.kernel32.GetUserDefaultUILanguage() & 0x3FF == _WINDOWS_JAPANESE)
    return False
