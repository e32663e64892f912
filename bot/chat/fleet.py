"""An office's commands: /fleet, and those that name one of its ships, such as "/now Aoba"."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches

from bot.chat import positions
from bot.chat.commands import respond
from bot.chat.conversation import Conversation, Reply
from bot.chat.desk import Desk
from bot.chat.questions import watch_for
from bot.errors import InputError
from bot.messages.charts import chart_for, warned_in
from bot.messages.fleet.roll import roll_row, roll_section
from bot.messages.message import Message, Section
from bot.messages.phrasebook import phrasebook
from bot.ships.positions import Source
from bot.slicing import pausable
from bot.subscriptions.address import Address
from bot.subscriptions.choices import Choices
from bot.subscriptions.lookup import folded
from bot.subscriptions.offices import is_shared
from bot.subscriptions.settings.table import LANGUAGE, TIMEZONE
from bot.subscriptions.subscription import LARGE_FLEET, Ship
from bot.subscriptions.typed import is_off
from bot.views.everywhere import everywhere_view
from bot.views.fleet import ShipView, fleet_view, invited_views

_QUESTIONS = ("now", "forecast", "typhoon", "map", "fleet")


def is_a_long_question(talk: Conversation) -> bool:
    """Whether the command changes nothing, and comes from an office so large that its answer takes a while."""
    return len(talk.ships) > LARGE_FLEET and talk.request.command in _QUESTIONS


@dataclass(frozen=True)
class FleetDesk(Desk):
    """Answers an office's commands, which read and change its ships' chats."""

    tell: Callable[[Address, Sequence[Message]], None]

    def respond(self, talk: Conversation, *, admin: bool) -> Reply | None:
        command, words, ships = talk.request.command, talk.request.argument, talk.ships
        if not ships:
            return self._fleet(talk) if command == "fleet" else None
        ship, rest = named_first(ships, words)
        if command == "voyage":
            return self._voyage(ship, talk, admin=admin)
        if command in ("now", "forecast") and (rest or not ship):
            talk = talk.about_its_day()
            words = talk.request.argument
            ship, rest = named_first(ships, words)
        if ship and not rest and command in (*_QUESTIONS, "position"):
            return self._ask_about(ship, talk)
        if ship and command == "position":
            return self._move(ship, rest, talk) if admin else talk.aside(talk.say("chat.admins_only"))
        if command in (*_QUESTIONS, "position") and (near := nearly_named(ships, words)):
            return talk.aside(talk.say("fleet.did_you_mean", ship=near.name))
        if command == "fleet" and words:
            return talk.aside(talk.say("fleet.no_such_ship"))
        if command == "fleet":
            return self._fleet(talk)
        return None

    def voyage_words(self, talk: Conversation) -> str | None:
        """Returns the words of /voyage that give a route or its times, or None if the command sets no voyage."""
        ship, words = _ship_and_the_rest(talk)
        if (_speaks_for_ships(talk) and not ship) or is_off(words):
            return None
        return words if words or talk.request.attachment else None

    def _roll(self, ships: tuple[Ship, ...], talk: Conversation) -> list[ShipView]:
        crews = {ship.chat: self.engine.crew(ship.chat) for ship in pausable(ships)}
        return fleet_view(ships, crews, talk.situation, talk.now)

    def _fleet(self, talk: Conversation) -> Reply:
        interests, picture = talk.interests, talk.situation.picture
        invited = self.directory.invited_to(talk.request.address.key, self.directory.unused_invitations(talk.now))
        views = self._roll(interests.ships, talk)
        views += invited_views(invited, talk.chat.name, interests.ships, talk.situation, talk.now)
        if not views:
            return talk.aside(talk.say("fleet.no_ships"))
        reply = talk.report([(roll_section(talk.book, views, talk.now), None)])
        everywhere = everywhere_view(talk.situation, talk.now)
        if everywhere.issued is None or not interests.ships:
            return reply
        blank, pressing = chart_for(interests, everywhere.issued), [one.ship.name for one in views if one.needs_action]
        # The ships under the gravest warnings come first, since a crowded chart has room for only a few names.
        order = {name: place for place, name in enumerate(pressing)}
        marks = sorted(blank.marks, key=lambda mark: order.get(str(mark.name), len(order)))
        chart = replace(
            blank,
            marks=tuple(replace(mark, needs_action=mark.name in order) for mark in marks),
            warned=warned_in(picture),
            high_seas=tuple(said.what for said in everywhere.high_seas),
            cyclones=tuple(said.what for said in everywhere.cyclones),
        )
        return replace(reply, charts=(chart,))

    def _as_the_ship(self, ship: Ship, talk: Conversation, words: str) -> Conversation:
        """Returns the conversation as if the ship's own chat had sent these words."""
        entries, choices = self.directory.entries(ship.chat), self.directory.choices.get(ship.chat, Choices())
        address = self.directory.chats[ship.chat].address
        request = replace(talk.request, address=address, words=words, title=choices.title, language=None)
        position, progress = self.directory.position(ship.chat), self.directory.voyages.progress(ship.chat)
        return replace(
            talk, request=request, entries=entries, choices=choices, position=position, ships=(), progress=progress
        )

    def _ask_about(self, ship: Ship, talk: Conversation) -> Reply:
        """Returns the answer that the ship would get, in the office's language, under the ship's line from /fleet."""
        command = talk.request.command if talk.request.command in ("forecast", "typhoon", "map") else "now"
        reply = respond(self._for_the_office(ship, talk, command), admin=False)
        row = Section(f"🚢 {roll_row(talk.book, self._roll((ship,), talk)[0], talk.now)}")
        answer = reply.message or Message(())
        # The answer's buttons are left out, because they would act on the office's own waters.
        return replace(reply, message=Message((row, *answer.sections), answer.footer))

    def _for_the_office(self, ship: Ship, talk: Conversation, words: str) -> Conversation:
        """Like `_as_the_ship`, but in the office's language and time zone. So its choices must not be saved."""
        aboard = self._as_the_ship(ship, talk, words)
        choices = aboard.choices.with_value(LANGUAGE, talk.book.language)
        aboard = replace(aboard, choices=choices.with_value(TIMEZONE, talk.chat.interests.timezone))
        if is_shared(self.directory.chats[ship.chat]):
            own = [entry for entry in aboard.entries if entry.name == ship.name]
            aboard = replace(aboard, entries=own, position=replace(aboard.position, position=None, time=None))
        return aboard

    def _voyage(self, ship: Ship | None, talk: Conversation, *, admin: bool) -> Reply | None:
        from bot.chat.voyages import answers, office

        if ship is None:
            if not _speaks_for_ships(talk) or (talk.choices.voyage and is_off(talk.request.argument)):
                return None
            if near := nearly_named(talk.ships, talk.request.argument):
                return talk.aside(talk.say("fleet.did_you_mean", ship=near.name))
            return office.without_a_ship(talk)
        words = f"voyage {_ship_and_the_rest(talk)[1]}"
        if self.voyage_words(talk) is not None and is_shared(self.directory.chats[ship.chat]):
            return talk.aside(talk.say("voyage.shared_chat"))
        reply = answers.voyage(self._for_the_office(ship, talk, words), ship.name, talk.request.address.platform)
        if reply.choices and not admin:
            return talk.aside(talk.say("chat.admins_only"))
        if reply.message is None:
            return reply
        sections = (Section(f"🚢 {ship.name}"), *reply.message.sections)
        if reply.choices:
            aboard = self._as_the_ship(ship, talk, "voyage")
            aboard = replace(aboard, choices=replace(aboard.choices, voyage=reply.choices.voyage))
            address = aboard.request.address
            self.engine.choose(address, aboard.choices)
            self.changed(ship.chat)
            self.tell(address, [office.notice_to_the_crew(aboard, ship.reporting.office)])
            sections += (Section("", (talk.say("voyage_office.crew_told", ship=ship.name),)),)
        message = replace(reply.message, sections=sections)
        return Reply(message, charts=reply.charts, private=reply.private, moves_a_ship=reply.choices is not None)

    def _move(self, ship: Ship, words: str, talk: Conversation) -> Reply:
        if is_shared(self.directory.chats[ship.chat]):
            return talk.aside(talk.say("fleet.shares_a_chat", ship=ship.name))
        aboard = self._as_the_ship(ship, talk, f"position {words}")
        moving = positions.position(aboard, Source.OFFICE)
        choices = moving.choices
        if choices:
            self.engine.choose(aboard.request.address, choices, moving.position)
            self.changed(ship.chat)
        if not is_off(words):
            try:
                positions.typed_position(words)
            except InputError as error:  # The crew's answer would be in its language, and about "your position".
                lines = positions.why_refused(talk, error), talk.say("ship_position.not_set", ship=ship.name)
                return replace(talk.aside(*lines), moves_a_ship=choices is not None)
        if choices is None:
            return talk.aside(talk.say("ship_position.none_to_remove", ship=ship.name))
        chat, office = self.directory.chats[ship.chat], ship.reporting.office
        ships_now = self.directory.chats[talk.request.address.key].interests.ships
        moved = next(one for one in ships_now if one.chat == chat.key)
        book = phrasebook(chat.language, chat.interests.timezone)
        notice = book.say("crew.moved_by_office", office=office, at=moved.position or book.say("roll.no_position"))
        warning = positions.warning_about(book, moved.position) if moved.position else ()
        self.tell(chat.address, [Message((Section(notice, warning),))])
        said = talk.say("fleet.moved", ship=ship.name, at=moved.position or talk.say("roll.no_position"))
        return replace(talk.answer(said), moves_a_ship=True)


def _speaks_for_ships(talk: Conversation) -> bool:
    """Whether the chat is an office and not also a ship, so that a voyage cannot be its own."""
    return bool(talk.ships) and not talk.chat.interests.reporting


def _ship_and_the_rest(talk: Conversation) -> tuple[Ship | None, str]:
    """Like `named_first`, but the words after the name come from `whole_argument`, since `argument` is cut short."""
    request = talk.request
    ship, rest = named_first(talk.ships, request.argument)
    if ship is None:
        return None, request.whole_argument
    return ship, request.whole_argument[len(request.argument.rstrip()) - len(rest) :].strip()


def named_first(ships: tuple[Ship, ...], words: str) -> tuple[Ship | None, str]:
    """Returns the ship with the longest name that the words begin with, and the words after it."""
    by_name, each = {folded(ship.name): ship for ship in pausable(ships)}, words.split()
    for length in range(len(each), 0, -1):
        if ship := by_name.get(folded("".join(each[:length]))):
            return ship, " ".join(each[length:])
    return None, words


def nearly_named(ships: tuple[Ship, ...], words: str) -> Ship | None:
    """Returns the ship whose name the first word begins or misspells, unless the words name a place."""
    by_name, first = {folded(ship.name): ship for ship in pausable(ships)}, folded("".join(words.split()[:1]))
    begun = [name for name in by_name if len(first) > 2 and name.startswith(first)]
    close = begun or get_close_matches(first, by_name, n=1, cutoff=0.7)
    if not close or is_off(words):
        return None
    try:
        watch_for(words)
    except InputError:
        return by_name[close[0]]
    return None
