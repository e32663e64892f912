"""`show`: prints the whole of one bulletin, and can draw its chart."""

from dataclasses import fields, is_dataclass, replace
from datetime import datetime
from pathlib import Path

from bot.catalogue.text import text
from bot.channels.console import print_message
from bot.cli.bulletins import bulletin_or_printout
from bot.cli.inputs import atlas_for, environment_for, read_file
from bot.cli.output import asked_language, print_json, write_chart
from bot.errors import InputError
from bot.jma.reader import LARGEST_BULLETIN
from bot.messages.charts import can_be_drawn, chart_of_bulletin
from bot.messages.document import utc
from bot.messages.phrasebook import Phrasebook, phrasebook
from bot.messages.whole import whole_bulletin, whole_printout
from bot.sea.bulletin import Bulletin, Product
from bot.sea.geography.areas import SeaArea
from bot.sea.high_seas import Printout
from bot.sea.measures import Measure
from bot.sea.words import Name, Phrase
from bot.subscriptions.subscription import Language


def show(file: Path, path: Path, *, as_json: bool, chart: Path | None) -> None:
    book = phrasebook(asked_language() or Language.JA)
    found = bulletin_or_printout(path, read_file(path, LARGEST_BULLETIN))
    if chart:
        _draw(found, chart, file, book)
    head: dict[str, object]
    if isinstance(found, Printout):
        message, content, head = whole_printout(book, found), _plain(found, book), {"product": Product.HIGH_SEAS}
    else:
        message, content, issue = whole_bulletin(book, found), _plain(found.content, book), found.issue
        head = {
            "product": issue.product,
            "office": issue.office,
            "event": issue.event or None,
            "time": utc(issue.sent),
            "issued": utc(issue.issued),
            "valid_until": utc(issue.valid_until),
            "action": issue.action,
            "drill": issue.drill,
        }
    if as_json:
        print_json({**head, "language": book.language, "text": message.text, "content": content})
    else:
        print_message(message)


def _plain(value: object, book: Phrasebook) -> object:
    """Returns a bulletin's content as JSON values. This makes its field names public, so a test guards them."""
    match value:
        case Phrase() | Name():
            return book.words(value)
        case SeaArea(code, name):
            return {"code": code, "name": book.words(name)}
        case Measure(amounts):
            return {amount.unit: {"low": amount.low, "high": amount.high} for amount in amounts}
        case datetime():
            return utc(value)
        case tuple() | bytes():
            return [_plain(item, book) for item in value]
        case _ if is_dataclass(value):
            return {field.name: _plain(getattr(value, field.name), book) for field in fields(value)}
    return value


def _draw(found: Bulletin | Printout, out: Path, file: Path, book: Phrasebook) -> None:
    if isinstance(found, Printout) or found.content is None:
        raise InputError(text("cli.nothing_to_draw"))
    if not can_be_drawn(found):
        raise InputError(text("cli.no_map"))
    chart = replace(chart_of_bulletin(found), language=book.language)
    write_chart(out, chart, atlas_for(environment_for(file)))
