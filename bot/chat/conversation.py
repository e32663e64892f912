"""One command, all that is needed to answer it, and the answer."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import TYPE_CHECKING

from bot.channels.incoming import Request
from bot.chat.days import Day, split_day
from bot.chat.undo import Stop
from bot.errors import InputError
from bot.messages.charts import Chart
from bot.messages.compose import Composer, Dated
from bot.messages.message import Button, Message, Section
from bot.messages.phrasebook import Phrasebook, phrasebook
from bot.messages.wording.places import own_name
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.ships.positions import NO_POSITION, ReportedPosition, Tracked
from bot.ships.progress import Progress
from bot.subscriptions.choices import Choices, chat_of
from bot.subscriptions.offices import as_office
from bot.subscriptions.settings.table import LANGUAGE
from bot.subscriptions.subscription import Chat, Interests, Ship, Subscription

if TYPE_CHECKING:
    from bot.chat.voyages.orders import Order


@dataclass(frozen=True)
class Reply:
    message: Message | None
    choices: Choices | None = None  # The chat's new choices, or None if they have not changed.
    position: ReportedPosition | None = None  # It is kept along with `choices`. None leaves it as it is.
    forget: bool = False
    charts: tuple[Chart, ...] = ()
    private: bool = False  # only whoever asked sees it, where the platform allows
    confirms: bool = False  # it tells a crew that an alert is confirmed
    is_a_record: bool = False  # it reads a decision back, so it must wait until that is saved
    moves_a_ship: bool = False  # an office has changed what one of its ships chose

    @property
    def changes_settings(self) -> bool:
        return self.choices is not None or self.forget or self.moves_a_ship


@dataclass(frozen=True)
class Conversation:
    request: Request
    entries: Sequence[Subscription]  # what the file gives this chat
    choices: Choices
    operator: str
    situation: Situation
    checked_at: datetime | None  # when JMA last answered
    now: datetime
    position: ReportedPosition = NO_POSITION
    stopped: Stop | None = None  # what a recent /stop deleted
    ships: tuple[Ship, ...] = ()  # The ships that report to this chat.
    day: Day | None = None  # The day that a question is about, once `about_its_day` has taken it from the words.
    tracked: Tracked = field(default_factory=dict)
    progress: tuple[Progress, ...] = ()  # on its voyages
    voyage_order: "Order | InputError | None" = None  # What the router has made of an admin's /voyage or route file.

    @cached_property
    def chat(self) -> Chat:
        chat = chat_of(self.request.address, self.entries, self.choices, None, self.position, self.tracked)
        if not any(watch.voyage for watch in chat.interests.watches):
            return chat
        from bot.subscriptions.sailings import at_sea

        return at_sea(chat, self.progress, self.now).chat

    @property
    def interests(self) -> Interests:
        """What the chat's alerts are about. For an office, that includes its ships' waters."""
        return as_office(self.chat, self.ships).interests

    @property
    def scope(self) -> Scope:
        return Scope.of(self.chat.interests, self.situation.atlas)

    @property
    def book(self) -> Phrasebook:
        chat, settled = self.chat, self.entries or LANGUAGE in self.choices.settings
        book = phrasebook(chat.language if settled else self.request.language or chat.language, chat.interests.timezone)
        return book.for_mail() if chat.address.platform.by_mail else book

    @property
    def composer(self) -> Composer:
        sent_at = self.chat.interests.position_at
        book = self.book.for_reader(own_name(self.entries))
        return Composer(book, self.operator, self.now - sent_at if sent_at else None)

    def choosing(self, choices: Choices) -> "Conversation":
        """Returns the conversation with these new choices. A newcomer keeps the language it was answered in."""
        if not self.entries and LANGUAGE not in choices.settings:
            choices = choices.with_value(LANGUAGE, self.book.language)
        member = choices.member or not self.entries
        title = self.request.title or choices.title
        return replace(self, choices=replace(choices, member=member, title=title))

    def at(self, position: ReportedPosition) -> "Conversation":
        """Returns the conversation with this new position. Like a choice, it makes a newcomer a member."""
        return replace(self.choosing(self.choices), position=position)

    @property
    def has_own_records(self) -> bool:
        """Whether /stop would delete anything."""
        return self.choices != Choices() or self.position != NO_POSITION

    def about_its_day(self) -> "Conversation":
        """Returns the same question, with a day that it names moved from its words into `day`."""
        day, rest = split_day(self.request.argument)
        if day is None:
            return self
        return replace(self, day=day, request=replace(self.request, words=f"{self.request.command} {rest}"))

    def say(self, key: str, **values: object) -> str:
        return self.book.say(key, slash=self.request.slash, operator=self.operator, **values)

    def answer(self, *lines: str, buttons: Iterable[Button] = (), per_row: int = 1) -> Reply:
        each = tuple(buttons)
        rows = tuple(each[at : at + per_row] for at in range(0, len(each), per_row))
        return Reply(Message((Section("", lines),), buttons=rows, menu=True))

    def aside(self, *lines: str, buttons: Iterable[Button] = ()) -> Reply:
        """Returns an answer for the sender alone, such as help or an error, which the rest of the chat can skip."""
        return replace(self.answer(*lines, buttons=buttons), private=True)

    def report(self, sections: Sequence[Dated], *notes: str) -> Reply:
        """Returns an answer about the weather, with a line that says when JMA was last checked."""
        if self.checked_at:
            minutes = max(0, (self.now - self.checked_at) // timedelta(minutes=1))
            notes += (self.say("overview.checked", minutes=minutes, time=self.checked_at),)
        return Reply(self.composer.message(sections, notes))

    def saved(self, reply: Reply) -> Reply:
        """Returns the reply with this conversation's choices and position attached, for the router to save."""
        return replace(reply, choices=self.choices, position=self.position)
