"""What the commands' output has in common."""

import json
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from bot.catalogue.text import say, terminal_language, text
from bot.cli.language import lang_option
from bot.errors import UmiwatchError
from bot.sea.words import Name
from bot.subscriptions.subscription import Language
from bot.subscriptions.typed import read_language

if TYPE_CHECKING:
    from bot.messages.charts import Chart
    from bot.sea.geography.atlas import Atlas

LOCAL_TIME = "%Y-%m-%d %H:%M:%S %Z"


def local(moment: datetime) -> str:
    """Returns a time for people to read, in this computer's time zone, which it names."""
    return moment.astimezone().strftime(LOCAL_TIME)


def operators_language() -> Language:
    return Language(terminal_language.get())


def asked_language() -> Language | None:
    """Returns the language given with --lang. Unlike the locale, it also sets the language of messages and charts."""
    asked = lang_option()
    return read_language(asked) if asked else None


def listed(names: Iterable[str]) -> str:
    return say("common.comma").join(names)


def spelt(name: Name) -> str:
    """Returns a place's name for the operator. English comes with JMA's spelling, by which bulletins name the place."""
    return name.ja if operators_language() is Language.JA else f"{name.ja} {name.en}"


def print_json(document: object) -> None:
    print(json.dumps(document, ensure_ascii=False))


def write_chart(out: Path, chart: "Chart", atlas: "Atlas") -> None:
    from bot.messages.charts.drawing import draw

    try:
        out.write_bytes(draw(chart, atlas))
    except OSError as error:
        raise UmiwatchError(text("common.unwritable", file=out, cause=error)) from None
