"""What alerts and answers share: grouping changes into sections, and closing a message with its times and credit."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from bot.messages.grouping import grouped
from bot.messages.message import Message, Section, with_leads
from bot.messages.phrasebook import Phrasebook
from bot.messages.sections import many
from bot.messages.sections.cyclones import detailed_section
from bot.messages.sections.faults import unwritten_section
from bot.messages.sections.table import section_for, with_its_route
from bot.messages.sections.warnings import has_ended
from bot.messages.wording.places import MOST_IN_A_TITLE, own_names
from bot.rules.changes import Change
from bot.rules.cyclones.news import CycloneNews
from bot.rules.told import Subject
from bot.sea.geography.areas import KnownArea

LINES_ON_A_SCREEN = 16
SHOW_POSITION_AGE_AFTER = timedelta(hours=6)

Dated = tuple[Section, datetime | None]  # with JMA's issue time


@dataclass(frozen=True)
class Composer:
    book: Phrasebook
    operator: str
    position_age: timedelta | None = None
    unabridged: bool = False  # give every place a full section, however many there are

    def message(self, dated: Sequence[Dated], closing: Iterable[str] = ()) -> Message:
        """Makes a message, and adds the credit. If the sections' issue times differ, each section shows its own."""
        book = self.book
        times = {time for section, issued in dated for time in (section.first_issued, issued) if time}
        sections = with_leads(
            self._dated(section, issued) if issued and len(times) > 1 else section for section, issued in dated
        )
        footer = list(closing)
        if self.position_age and self.position_age > SHOW_POSITION_AGE_AFTER:
            footer.append(book.say("position.age", hours=self.position_age // timedelta(hours=1)))
        key = "footer.issued_credit" if len(times) == 1 else "footer.credit"
        return Message(sections, (*footer, book.say(key, time=max(times, default=None), operator=self.operator)))

    def _dated(self, section: Section, issued: datetime) -> Section:
        key = "footer.issued" if section.first_issued in (None, issued) else "footer.issued_between"
        line = self.book.say(key, time=issued, first=section.first_issued, last=issued)
        return replace(section, lines=(*section.lines, line))

    def sections(self, changes: Sequence[Change], *, as_news: bool = True, detailed: bool = False) -> list[Dated]:
        """Writes a section for each group of changes with the same news, or short rows if there are many places.

        Without `as_news`, the sections say only what is in force. `detailed` gives a cyclone's full details.
        """
        if not self.is_crowded(changes):
            return self._in_full(changes, as_news=as_news, detailed=detailed)
        found: list[Dated] = []
        for group in _gravest_groups(changes, lambda change: many.heading_of(change) or _likeness(change)):
            if many.heading_of(group[0]):
                try:
                    section, issued = many.gathered_section(self.book, group, as_news=as_news)
                    found.append((with_its_route(self.book, section, group), issued))
                except Exception:  # Written one by one, only the place that is at fault loses its details.
                    found += self._in_full(group, as_news=as_news)
            else:
                found += self._in_full(group, as_news=as_news)
        if any(many.heading_of(change) and not has_ended(change) for change in changes):
            found.append((Section("", (self.book.say("many.detail"),)), None))
        return found

    def is_crowded(self, changes: Sequence[Change]) -> bool:
        """Whether the places are too many to have a section each."""
        gathered = [change for change in changes if many.heading_of(change)]
        places = own_names(change.place for change in gathered)
        if self.unabridged or len(places) <= MOST_IN_A_TITLE:
            return False
        if any(isinstance(change.place, KnownArea) for change in gathered):
            return True
        sections = self._in_full(gathered, as_news=True)
        return sum(2 + len(section.lines) for section, _ in sections) > LINES_ON_A_SCREEN

    def _in_full(self, changes: Sequence[Change], *, as_news: bool, detailed: bool = False) -> list[Dated]:
        found: list[Dated] = []
        backgrounds: set[str] = set()
        for group in _gravest_groups(changes, _likeness):
            first, news = group[0], group[0].news
            try:
                if detailed and isinstance(news, CycloneNews):
                    section = detailed_section(self.book, news, first)
                else:
                    section = section_for(self.book, group, as_news=as_news)
            except Exception as error:  # The other sections must go all the same.
                section = unwritten_section(self.book, group, error)
            if section.background and section.background not in backgrounds:
                section = replace(section, lines=(*section.lines, section.background))
                backgrounds.add(section.background)
            found.append((section, first.issue.issued if first.issue else None))
        return found


def _likeness(change: Change) -> Hashable:
    """Returns a key that is the same for changes which may share a section.

    A warning on the route ahead never shares one with a warning where the ship is. All news of one cyclone does share.
    """
    likeness = change.news.likeness(change) if change.news else None
    if isinstance(likeness, Subject):
        return likeness
    return likeness, change.ahead, change.entered, change.is_left_by_a_voyage and change.reason


def _gravest_groups(changes: Iterable[Change], key: Callable[[Change], Hashable]) -> list[list[Change]]:
    """Groups the changes that have news by a key, with the gravest group first."""
    gravest_first = sorted(changes, key=lambda one: -one.gravity)
    groups = grouped((key(change), change) for change in gravest_first if change.news is not None)
    return list(groups.values())
