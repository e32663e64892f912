"""The board's words, in an office's language and time zone."""

import re
from dataclasses import dataclass
from datetime import datetime

from bot.catalogue import operator_language
from bot.catalogue.text import in_language, text
from bot.messages.compose import Dated
from bot.messages.phrasebook import phrasebook
from bot.rules.changes import Change, WarningNews
from bot.rules.coastal.news import CoastalNews
from bot.rules.cyclones.news import CycloneNews, Zone
from bot.rules.tsunami.news import TsunamiNews
from bot.sea.coastal import CoastalClass
from bot.sea.geography.position import Position
from bot.subscriptions.subscription import Language

_ICON = re.compile(r"^[\u2190-\u2bff\ufe0f\U0001f000-\U0001faff]+ ")
_COASTAL_TONES = {CoastalClass.ADVISORY: "wind", CoastalClass.WARNING: "storm"}


@dataclass(frozen=True)
class Passage:
    """A section of a message, as the page shows it."""

    title: str
    lines: tuple[str, ...]
    tone: str
    issued: datetime | None


class Words:
    def __init__(self, language: Language, timezone: str) -> None:
        """The board is for an office, so easy Japanese falls back to Japanese, as the operator's text does."""
        self.language, self.timezone = Language(operator_language(language)), timezone
        self.book = phrasebook(self.language, timezone)

    def __call__(self, key: str, /, **blanks: object) -> str:
        """A phrase on the catalogue's page `board`."""
        return in_language(text(f"board.{key}", **blanks), self.language)

    def ships(self, count: int) -> str:
        return self("one_ship") if count == 1 else self("ships", count=count)

    def clock(self, moment: datetime) -> str:
        return f"{self.book.local(moment):%H:%M}"

    def time(self, moment: datetime) -> str:
        """Writes the date and the time without the zone, which the page gives once."""
        return f"{self.book.words(self.book.local(moment).date())} {self.clock(moment)}"

    def position(self, position: Position) -> str:
        """Writes a position as a plotter does, in either language, since the Japanese words are too long for a list."""
        return phrasebook(Language.EN).words(position, "minutes")

    def zone(self, moment: datetime) -> str:
        zone = self.book.local(moment).tzname() or ""
        return f"UTC{zone}" if zone[:1] in "+-" else zone

    def passages(self, sections: list[Dated]) -> list[Passage]:
        """Turns a message's sections into passages. The coloured circle that a chat sees becomes the passage's tone."""
        return [
            Passage(
                without_icon(section.title),
                tuple(without_icon(line) for lines in section.lines for line in lines.splitlines()),
                tone_of(section.changes[0]) if section.changes else "plain",
                issued,
            )
            for section, issued in sections
        ]


def without_icon(line: str) -> str:
    return _ICON.sub("", line)


def tone_of(change: Change) -> str:
    """The name of its colour in the stylesheet. Each colour means what it does in the chats and on their charts."""
    match change.news:
        case WarningNews(hazard):
            return hazard.kind
        case TsunamiNews(level):
            return f"tsunami-{level}"
        case CoastalNews(level=level):
            return _COASTAL_TONES.get(level, "typhoon")
        case CycloneNews(sightings=sightings):
            zones = {one.zone for one in sightings}
            return next((zone for zone in (Zone.STORM, Zone.GALE) if zone in zones), "plain")
    return "plain"
