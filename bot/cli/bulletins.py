"""Bulletin files named on the command line."""

from pathlib import Path

from bot.catalogue.text import joined, text
from bot.decoding import decode
from bot.errors import BulletinError, InputError
from bot.jma.parsers.printout import looks_like_printout, read_printout
from bot.jma.reader import read_bulletin
from bot.sea.bulletin import Bulletin
from bot.sea.high_seas import Printout


def bulletin_or_printout(path: Path, data: bytes) -> Bulletin | Printout:
    try:
        words = decode(data)
    except UnicodeDecodeError:
        words = data.decode("ascii", errors="replace")  # It may be a printout that was received with noise in it.
    try:
        return read_printout(words) if looks_like_printout(words) else read_bulletin(data)
    except BulletinError as error:
        raise type(error)(joined(": ", (path, error))) from None


def bulletin_in(path: Path, data: bytes) -> Bulletin:
    found = bulletin_or_printout(path, data)
    if isinstance(found, Printout):
        raise InputError(text("cli.text_edition", path=path))
    return found
