"""The terms of a town's warning that make news when they change. They are stored, as a part of a `CoastalMemo`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

from bot.rules.checksums import checksum
from bot.sea.coastal import CoastalClass, CoastalWarning, Figure, Quantity, Spell
from bot.sea.measures import Amount, Compass
from bot.sea.words import Name, Phrase, phrase, unknown_words, verbatim

_KNOWN_CLASS = "coastal_name."
_KNOWN_NOTE = "coastal_note."


@dataclass(frozen=True)
class Peak:
    quantity: Quantity
    amount: Amount
    time: datetime | None = None


@dataclass(frozen=True)
class Danger:
    """A period in which JMA expects the conditions of an alert level."""

    level: int  # 0 if JMA's words name no level that we can read
    start: datetime
    end: datetime | None = None


@dataclass(frozen=True)
class SideMemo:
    """A part of a town that JMA gives figures of its own, such as Yokosuka's side on Tokyo Bay."""

    where: Name | None  # None: the whole town
    peaks: tuple[Peak, ...] = ()
    directions: frozenset[Compass] = frozenset()
    dangers: tuple[Danger, ...] = ()


@dataclass(frozen=True)
class TownMemo:
    code: str
    level: CoastalClass
    called: str  # as `key_of` gives it
    sides: tuple[SideMemo, ...] = ()
    notes: frozenset[str] = frozenset()  # also as `key_of` gives them
    checksum: int = 0  # of all that JMA said of the town, to tell whether a 訂正 has changed it
    is_unknown: bool = False  # a bulletin has left the town out, and the chat was told so


def key_of(words: Phrase) -> str:
    """How a class or a note is stored: as the phrasebook's key, or in JMA's own words if we do not know it."""
    return next(unknown_words(words), words.key)


def is_known(called: str) -> bool:
    return called.startswith(_KNOWN_CLASS)


def class_name(called: str) -> Phrase:
    """The words for a stored class."""
    return phrase(called) if is_known(called) else phrase("coastal.unknown_name", name=called)


def note_words(note: str) -> Phrase:
    return phrase(note) if note.startswith((_KNOWN_NOTE, _KNOWN_CLASS)) else verbatim(note)


def town_memo(code: str, warnings: Sequence[CoastalWarning]) -> TownMemo:
    """Makes the memo of a town's warnings, which must be given gravest first.

    A town has several only if JMA has split it or has added a class.
    """
    figures = [figure for warning in warnings for figure in warning.figures]
    spells = [spell for warning in warnings for spell in warning.spells]
    places = dict.fromkeys((*(spell.where for spell in spells), *(figure.where for figure in figures)))
    notes = {key_of(remark) for warning in warnings for remark in warning.remarks}
    notes.update(key_of(warning.called) for warning in warnings if warning.called != warnings[0].called)
    return TownMemo(
        code=code,
        level=warnings[0].level,
        called=key_of(warnings[0].called),
        sides=tuple(_side(where, figures, spells) for where in places),
        notes=frozenset(notes),
        checksum=checksum(warnings),
    )


def _side(where: Name | None, figures: Iterable[Figure], spells: Iterable[Spell]) -> SideMemo:
    own = [figure for figure in figures if figure.where == where]
    rising = sorted(own, key=lambda figure: figure.measure.amounts[0].high)
    highest = {one.quantity: Peak(one.quantity, one.measure.amounts[0], one.time) for one in rising}
    return SideMemo(
        where=where,
        peaks=tuple(highest[quantity] for quantity in Quantity if quantity in highest),
        directions=frozenset(figure.direction for figure in own if figure.direction),
        dangers=tuple(Danger(spell.alert_level, spell.start, spell.end) for spell in spells if spell.where == where),
    )
