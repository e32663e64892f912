"""A message as every channel gets it: plain text in sections, with no markup."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # `check` loads this module with the channels, and should not wait for the rules.
    from bot.rules.changes import Change
from bot.slicing import pause_point


@dataclass(frozen=True)
class Section:
    title: str
    lines: tuple[str, ...] = ()
    changes: tuple["Change", ...] = ()  # what a chat has been told once it has this section
    background: str = ""  # a last line, which a message has only once however many of its sections share it
    first_issued: datetime | None = None  # the earliest issue time, if it gathers several bulletins
    # A line on what is still in force, which must come first so that this section is not read as an all-clear.
    lead: "Section | None" = None
    standing: tuple["Change", ...] = ()  # in a lead, the changes that it says are still in force
    fault: str = ""  # for the operator: the error that this section stands in for

    @property
    def text(self) -> str:
        return "\n".join(filter(None, (self.title, *self.lines)))


@dataclass(frozen=True)
class Button:
    label: str
    # Pressing the button is the same as typing this command, so a button needs no stored state or rights of its own.
    command: str
    optional: bool = False  # it only offers details, so it is left out where it cannot be pressed
    shares_location: bool = False  # it sends the reader's position, on a platform that `shares_locations`


@dataclass(frozen=True, eq=False)
class Message:
    """One message. Chats with the same news share the same object, so a channel can cache its markup by identity."""

    sections: tuple[Section, ...]
    footer: tuple[str, ...] = ()
    buttons: tuple[tuple[Button, ...], ...] = ()
    menu: bool = False  # the answer to one of its buttons may take its place

    @property
    def text(self) -> str:
        return "\n\n".join(filter(None, (*(section.text for section in self.sections), "\n".join(self.footer))))

    @property
    def changes(self) -> tuple["Change", ...]:
        return tuple(change for section in self.sections for change in section.changes)


def with_leads(sections: Iterable[Section]) -> tuple[Section, ...]:
    """Puts each section's lead above it, unless a section above already tells of something that the lead names."""
    found: list[Section] = []
    for section in sections:
        if section.lead:
            above = {change.subject for one in found for change in (*one.changes, *one.standing)}
            if above.isdisjoint(change.subject for change in section.lead.standing):
                found.append(section.lead)
        found.append(section)
    return tuple(found)


def split(message: Message, fits: Callable[[Message], bool]) -> list[Message]:
    """Splits a message between sections into parts that each fit and each have the footer. Nothing is left out.

    A part may be read alone, so each has the leads that its own sections need.
    """
    if fits(message):
        return [message]
    empty, some_text = replace(message, sections=()), (Section("x" * 1000),)
    # The footer is too long to repeat, so all of it but the credit becomes a last section.
    if not fits(replace(empty, sections=some_text, buttons=())):
        *long, credit = message.footer
        message = replace(message, sections=(*message.sections, Section("", tuple(long))))
        empty = replace(empty, footer=(credit,))
    if not fits(replace(empty, sections=some_text)):  # the buttons are too many to keep room for in every part
        empty = replace(empty, buttons=())
    parts: list[Message] = []
    for section in message.sections:
        for piece in _pieces(section, lambda one: fits(replace(empty, sections=with_leads([one])))):
            if parts and fits(longer := replace(empty, sections=with_leads([*parts[-1].sections, piece]))):
                parts[-1] = longer
            else:
                parts.append(replace(empty, sections=with_leads([piece])))
    return [*(replace(part, buttons=()) for part in parts[:-1]), replace(parts[-1], buttons=message.buttons)]


def _pieces(section: Section, fits: Callable[[Section], bool]) -> Iterator[Section]:
    """Halves a section until its pieces fit, between lines where it can.

    Only the last piece carries the section's changes, so the chat counts as told only when it has all of them.
    """
    pause_point()
    if fits(section) or len(section.text) < 2:
        yield section
        return
    lines, half = section.lines, len(section.lines) // 2
    start = Section(section.title, lead=section.lead)
    if len(section.title) > 500 or not lines:
        cut = len(section.title) // 2
        first = replace(start, title=section.title[:cut])
        second = replace(section, title="", lines=(section.title[cut:], *lines))
    elif half:
        first, second = replace(start, lines=lines[:half]), replace(section, lines=lines[half:])
    elif len(lines[0]) > 1:
        cut = len(lines[0]) // 2
        first, second = replace(start, lines=(lines[0][:cut],)), replace(section, lines=(lines[0][cut:],))
    else:
        yield section
        return
    yield from _pieces(first, fits)
    yield from _pieces(second, fits)
