"""Puts what crews read into one language. The wording is all in the catalogue, and this only fills the blanks."""

import re
from collections.abc import Mapping
from copy import copy
from datetime import UTC, date, datetime
from enum import Enum
from functools import cache
from string import Formatter
from zoneinfo import ZoneInfo

from bot.catalogue import crew_phrases, own_name
from bot.catalogue.text import Text, in_language
from bot.sea.geography.areas import AREAS, SEAS, KnownArea, SeaArea
from bot.sea.geography.position import Position
from bot.sea.measures import Amount, Measure, Unit
from bot.sea.systems import CycloneName
from bot.sea.warnings import Hazard
from bot.sea.words import Name, Phrase
from bot.slicing import pause_point
from bot.subscriptions.subscription import DEFAULT_TIMEZONE, Language, Limit

OWN_POSITION = "place.your_position"
_CLASSES_OF_TYPHOON = {f"term.{one}": f"graded.{one}" for one in ("tropical_storm", "severe_tropical_storm", "typhoon")}
_OWN_COMMA = re.compile(r", (?![^(]*\))")  # one that is not within brackets
_REGIONAL_NAMES = {area.name.en for area in AREAS.values() if not area.is_sea}
_NAMESAKES = {code for code, sea in SEAS.items() if sea.name.en in _REGIONAL_NAMES}  # in English only


@cache
def table_of(kind: type[Enum]) -> str:
    """Returns the name of the catalogue's table for an enum's members, such as `trouble_kind` for TroubleKind."""
    return re.sub("(?<=[a-z])(?=[A-Z])", "_", kind.__name__).lower()


@cache
def _pieces(template: str) -> list[tuple[str, str | None, str | None, str | None]]:
    return list(Formatter().parse(template))


@cache
def _phrases_for_mail(language: Language) -> Mapping[str, str]:
    phrases = crew_phrases(language)
    chat, address = phrases["reader.chat"], phrases["reader.address"]
    return {key: phrases.get(f"by_mail.{key}", words).replace(chat, address) for key, words in phrases.items()}


def _with_hemispheres(at: Position) -> list[tuple[str, float]]:
    return [("south" if at.lat < 0 else "north", abs(at.lat)), ("west" if at.lon < 0 else "east", abs(at.lon))]


@cache
def phrasebook(language: Language, timezone: str = DEFAULT_TIMEZONE) -> "Phrasebook":
    return Phrasebook(language, timezone)


class Phrasebook:
    """Writes phrases and values in one language and time zone.

    A blank may name a style. `{sides:or}` joins a list with "or", and `{more:after}` continues a sentence.
    `{time:full}` adds the month, and `{time:issued}` also adds UTC. `{x:upper}` and `{x:sentence}` set capitals.
    `{x:graded}` spells out a typhoon's class, and `{at:minutes}` gives a position in degrees and minutes.
    """

    def __init__(self, language: Language, timezone: str) -> None:
        self.language = language
        self.plain = language is Language.JA_EASY  # easy Japanese leaves out some details
        self._templates = crew_phrases(language)
        self._zone = ZoneInfo(timezone)
        self.slash = "/"  # what the reader types before a command
        self._own_name = ""
        self._unit: Unit | None = None

    def for_reader(self, own_name: str, slash: str = "/") -> "Phrasebook":
        """Returns a copy that calls the reader's position by `own_name`, if that is not empty."""
        book = copy(self)
        book._own_name, book.slash = own_name, slash
        return book

    def for_mail(self) -> "Phrasebook":
        """Returns a copy in which no phrase speaks of a button or a command, since e-mail has neither."""
        book = copy(self)
        book._templates = _phrases_for_mail(self.language)
        return book

    def in_unit(self, unit: Unit) -> "Phrasebook":
        """Returns a copy that prefers this unit. Only easy Japanese uses it, to show one of JMA's two units."""
        book = copy(self)
        book._unit = unit
        return book

    def local(self, moment: datetime) -> datetime:
        return moment.astimezone(self._zone)

    def say(self, key: str, /, **values: object) -> str:
        pause_point()
        return "".join(
            fixed + (self.words(values[blank], style or "") if blank else "")
            for fixed, blank, style, _ in _pieces(self._templates[key])
        )

    def line(self, key: str, /, **values: object) -> str:
        """Like `say`, but for the start of a line, so it begins with a capital."""
        return self.sentence(self.say(key, **values))

    def sentence(self, value: object) -> str:
        words = self.words(value)
        return words[:1].upper() + words[1:]

    def words(self, value: object, style: str = "") -> str:
        """Puts any value that a blank may hold into words, in one of the styles that the class describes."""
        if style in ("upper", "sentence"):
            return self.words(value).upper() if style == "upper" else self.sentence(value)
        if style == "after":
            return self._templates["join.clauses"] + words if (words := self.words(value)) else ""
        if style == "minutes" and isinstance(value, Position):
            return self._in_minutes(value)
        if style == "graded" and isinstance(value, Phrase) and value.key in _CLASSES_OF_TYPHOON:
            return self.say(_CLASSES_OF_TYPHOON[value.key])
        match value:
            case Language():
                return self._templates.get(f"language.{value}") or own_name(value)
            case Enum():
                return self.say(f"{table_of(type(value))}.{value.value}")
            case str():
                return value
            case Phrase(key) if key == OWN_POSITION and self._own_name:
                return self._own_name
            case Phrase():
                return self.say(value.key, **dict(value.values))
            case tuple() | list():
                return self._joined([words for one in value if (words := self.words(one))], style or "clauses")
            case int() | float():
                return f"{value:g}"
            case datetime():
                return self._time(value, style)
            case date():
                return self.say("format.date", **self._date_blanks(value))
            case _:
                return self._sea_value(value)

    def _joined(self, items: list[str], style: str) -> str:
        """Joins a list. Names are separated by semicolons if any has a comma, as "Noto Area, Ishikawa Prefecture" has.

        The style `some` is for names with "and 2 more" after them, which must not seem to be part of the last name.
        """
        if style not in ("names", "some"):
            return self._templates[f"join.{style}"].join(items)
        if not any(_OWN_COMMA.search(one) for one in items):
            return self._templates["join.names"].join(items)
        semicolon = self._templates["join.terms"]
        return semicolon.join(items) + (semicolon.strip() if style == "some" else "")

    def _sea_value(self, value: object) -> str:
        match value:
            case Text():
                return in_language(value, self.language)
            case KnownArea(code, name, known_as):
                return self.say("place.known_as", names=known_as, area=SeaArea(code, name))
            case SeaArea(code, name):
                return self.say("format.namesake", name=name) if code in _NAMESAKES else self._sea_value(name)
            case Name(ja, reading, en):
                return self.say("format.name" if en else "verbatim", words=ja, ja=ja, reading=reading, en=en)
            case Measure(amounts) if self.plain:
                return self._sea_value(next((one for one in amounts if one.unit is self._unit), amounts[0]))
            case Measure((first, *others)):
                return self.say("format.in_two_units", first=first, others=others) if others else self._sea_value(first)
            case Amount(unit, low, high):
                figure = low if low == high else self.say("format.range", low=low, high=high)
                return self.say(f"unit.{unit.name.lower()}", figure=figure)
            case Limit(_, figure, unit):
                return self._sea_value(Amount(unit, figure, figure))
            case Position():
                halves = _with_hemispheres(value)
                return " ".join(self.say(f"format.{side}", degrees=round(angle, 2)) for side, angle in halves)
            case Hazard(kind, name):
                return self.say(f"hazard.{kind}", name=name)
            case CycloneName(number, kana, latin):
                called = self.say("format.cyclone_called", kana=kana or latin, latin=latin)
                if not number:
                    return called
                key = "format.cyclone_named" if called else "format.cyclone_numbered"
                return self.say(key, called=called, number=number, serial=number[-2:].lstrip("0"))
        raise TypeError(f"no phrasebook has words for a {type(value).__name__}")

    def _in_minutes(self, at: Position) -> str:
        """Writes a position in degrees and minutes, as crews do, so that 42.5 is never taken for 42°05′."""
        halves = []
        for side, angle in _with_hemispheres(at):
            degrees, minutes = divmod(round(angle * 60), 60)
            halves.append(self.say(f"format.{side}_minutes", degrees=degrees, minutes=f"{minutes:02}"))
        return " ".join(halves)

    def _date_blanks(self, day: date) -> dict[str, object]:
        months, days = self._templates["format.months"].split(), self._templates["format.days"].split()
        return {"month": months[day.month - 1], "day": days[day.day - 1] if days else day.day}

    def _time(self, moment: datetime, style: str) -> str:
        local = moment.astimezone(UTC if style == "utc" else self._zone)
        zone = local.tzname() or ""
        zone = f"UTC{zone}" if zone[:1] in "+-" else zone
        counters = self._templates["format.minute_words"].split() or [""]  # Easy Japanese reads 分 by the last digit.
        minutes = self.say("format.minutes", minute=local.minute, word=counters[local.minute % len(counters)])
        blanks = self._date_blanks(local) | {
            "hh": f"{local:%H}",
            "mm": f"{local:%M}",
            "hour": local.hour,
            "hour12": local.hour % 12,
            "half": self.say("format.am" if local.hour < 12 else "format.pm"),
            "minutes": minutes if local.minute else "",
            "zone": self.say("format.home_zone" if zone == "JST" else "format.zone", zone=zone),
        }
        said = self.say("format.full_time" if style else "format.time", **blanks)
        if style == "issued" and local.utcoffset():
            return self.say("format.issue_time", local=said, utc=self._time(moment, "utc"))
        return said
