"""Reads a latitude and longitude, in any of the forms that people type."""

import re

from bot.catalogue.text import Words, text
from bot.errors import InputError
from bot.sea.geography.position import Position
from bot.subscriptions.typed import plain

_FIGURE = r"[0-9]{1,3}(?:\.[0-9]{1,15})?"
_SIXTIETHS = r"([0-9]{1,2}(?:\.[0-9]+)?)"
_ANGLE = rf"({_FIGURE})(?:\s*[-°度d:\s]\s*{_SIXTIETHS}(?:\s*[-'分:\s]\s*{_SIXTIETHS})?)?[°度'分\"秒\s]*"
# As in a noon report: 3510N, 14030.5E, or with seconds, 351030N.
_RUN_TOGETHER = re.compile(r"(?<![0-9.])([0-9]{2,3}?)([0-9]{2})([0-9]{2})?(?![0-9])")


class SwappedError(InputError):
    """Longitude came before latitude."""


class OutsideError(InputError):
    """A real position, but not in JMA's waters."""

    def __init__(self, position: Position) -> None:
        super().__init__(text("typed.outside", position=position))
        self.position = position


def read_position(words: str) -> Position:
    """Reads decimal degrees, or degrees and minutes, with the hemispheres before, after or left out.

    Raises OutsideError for a position far from JMA's waters, and InputError for words that are no position.
    """
    position = _position(words)
    if not position.near_jma_waters:
        raise OutsideError(position)
    return position


def not_a_position(words: str) -> Words:
    return text("typed.not_a_position", words=words, hint=text("typed.position_forms"))


def _position(words: str) -> Position:
    typed = " ".join(plain(words).split())[:100].upper().replace("D", "d").replace("''", '"').strip("()[] ")
    for japanese, letter in (("北緯", "N"), ("南緯", "S"), ("東経", "E"), ("西経", "W")):
        typed = typed.replace(japanese, letter)
    typed = _RUN_TOGETHER.sub(lambda found: "-".join(filter(None, found.groups())), typed)
    between = r"[\s,、/;]*"
    if found := re.fullmatch(rf"{_ANGLE}([NSEW]){between}{_ANGLE}([NSEW])", typed):
        angles = {found[4]: found.group(1, 2, 3), found[8]: found.group(5, 6, 7)}
    elif found := re.fullmatch(rf"([NSEW])\s*{_ANGLE}{between}([NSEW])\s*{_ANGLE}", typed):
        angles = {found[1]: found.group(2, 3, 4), found[5]: found.group(6, 7, 8)}
    elif found := re.fullmatch(rf"([+-]?)({_FIGURE})°?[\s,、/;]+([+-]?)({_FIGURE})°?", typed):
        angles = {"S" if found[1] == "-" else "N": (found[2],), "W" if found[3] == "-" else "E": (found[4],)}
    elif typed.count("分") == 2 and (found := re.fullmatch(rf"{_ANGLE}(?<=分){between}{_ANGLE}", typed)):
        angles = {"N": found.group(1, 2, 3), "E": found.group(4, 5, 6)}
    else:
        raise InputError(not_a_position(words))
    signed = {side: _degrees(parts, words) * (-1 if side in "SW" else 1) for side, parts in angles.items()}
    lat, lon = signed.get("N", signed.get("S")), signed.get("E", signed.get("W"))
    if lat is None or lon is None:
        raise InputError(text("typed.one_of_each", words=words, hint=text("typed.position_forms")))
    if abs(lat) > 90 >= abs(lon):
        raise SwappedError(text("typed.swapped", words=words, position=Position.at(lon, lat)))
    if abs(lat) > 90 or not -180 <= lon <= 360:
        raise InputError(text("typed.off_the_globe", words=words, hint=text("typed.position_forms")))
    return Position.at(lat, lon)


def _degrees(parts: tuple[str | None, ...], words: str) -> float:
    figures = [float(part) for part in parts if part]
    if any(figure >= 60 for figure in figures[1:]) or any(figure % 1 for figure in figures[:-1]):
        raise InputError(text("typed.bad_minutes", words=words, hint=text("typed.position_forms")))
    return sum(figure / 60**place for place, figure in enumerate(figures))
