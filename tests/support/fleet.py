"""An office and its ships, with the real rules and no network."""

from dataclasses import replace
from datetime import timedelta

from bot.channels.incoming import Request
from bot.channels.telegram import TELEGRAM
from bot.chat.commands import respond
from bot.chat.confirmations import ConfirmationDesk
from bot.chat.conversation import Conversation
from bot.chat.fleet import FleetDesk
from bot.sea.geography.position import Position
from bot.subscriptions.address import Address
from bot.subscriptions.choices import Choices
from tests.support.stories import Story

OPS = {"name": "Ops", "slack": "#ops"}
OFF_ABASHIRI, OFF_KUSHIRO = "44.3N 144.5E", "42.5N 144.5E"


def ship(name, number, position=OFF_ABASHIRI, **more):
    return {"name": name, "telegram": number, "position": position, "office": "Ops", **more}


class Fleet(Story):
    def __init__(self, *entries, atlas=None):
        super().__init__(*entries, atlas=atlas)
        self.notices = []

    def to(self, name):
        """What the last poll told one chat."""
        return "\n".join(one.planned.text for one in self.told if one.chat.name == name and not one.edited)

    def button_of(self, name):
        buttons = [b for one in self.told if one.chat.name == name for row in one.planned.message.buttons for b in row]
        (command,) = [button.command for button in buttons if button.command.startswith("ok")] or [None]
        return command

    def waits(self, minutes):
        self.hears(at=self.now + timedelta(minutes=minutes))

    def says(self, name, words, *, admin=True, **more):
        named = (chat.address for chat in self.directory.chats.values() if chat.name == name)
        address = next(named, Address(TELEGRAM, "999"))
        entries, choices = self.directory.entries(address.key), self.directory.choices.get(address.key, Choices())
        request = Request(address, words, sender="the mate", **more)
        talk = Conversation(
            request,
            entries,
            choices,
            "Test",
            self.engine.situation,
            None,
            self.now,
            self.directory.position(address.key),
        )
        if chat := self.directory.chats.get(address.key):
            talk = replace(talk, ships=chat.interests.ships)
        parts = self.engine, self.directory, lambda _: None
        confirmations, fleet = ConfirmationDesk(*parts), FleetDesk(*parts, self._tell)
        self.reply = confirmations.respond(talk) or fleet.respond(talk, admin=admin) or respond(talk, admin=admin)
        if self.reply.choices:
            self.engine.choose(address, self.reply.choices, self.reply.position)
        self.hears()
        return self.reply.message.text if self.reply.message else ""

    def sails(self, name, lat, lon):
        self.says(name, "position", location=Position.at(lat, lon), live=True)

    def _tell(self, address, messages):
        self.notices += [(address.key, message.text) for message in messages]
