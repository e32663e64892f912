"""`import`: prints a spreadsheet of ships as a subscriptions file."""

import sys
from pathlib import Path

from bot.catalogue.text import joined, shown, text
from bot.cli.inputs import read_file
from bot.errors import InputError
from bot.importer.conversion import convert
from bot.importer.tables import LARGEST_FILE, read_table
from bot.names import harmless_lines
from bot.redaction import redact


def import_ships(file: Path, path: Path) -> None:
    """Only the subscriptions file goes to standard output, so that it can be redirected."""
    data = read_file(path, LARGEST_FILE)
    try:
        conversion = convert(read_table(data), file.parent)
    except InputError as error:
        raise InputError(joined(": ", (path, error))) from None
    print(conversion.file, end="", flush=True)
    for note in conversion.notes:
        print(harmless_lines(redact(shown(note))), file=sys.stderr)
    if not conversion.file:
        raise InputError(text("importer.nothing_usable", path=path))
