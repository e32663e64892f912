"""An office and two ships, whose commands go through the router."""

from datetime import timedelta

from bot.channels.telegram import TELEGRAM
from bot.subscriptions.address import Address
from tests.chat.routed import Routed
from tests.support.fleet import OFF_KUSHIRO, ship
from tests.support.weather import at, high_seas, office

AOBA, KAEDE, OPS = (Address(TELEGRAM, number) for number in "123")
OFFICE = {"name": "Ops", "telegram": 3}
ENTRIES = (ship("Aoba", 1, limits={"waves": "2.5 m"}), ship("Kaede Maru", 2, OFF_KUSHIRO), OFFICE)


class Desk(Routed):
    def __init__(self, *entries):
        super().__init__(*entries or ENTRIES)
        self.hears(high_seas(at(0)), office(at(0)))

    def types(self, chat, words, **more):
        """The answer. What the command makes the bot tell others is then in `told`."""
        answer = self.sends(chat, words, **{"sender": "Sato", **more})
        self.hears()
        return answer

    def to(self, chat):
        return [one.planned.text for one in self.told if one.chat.key == chat.key and not one.edited]

    def button(self, chat):
        (message,) = [one.planned.message for one in self.told if one.chat.key == chat.key]
        return message.buttons[0][0].command

    def waits(self, **time):
        self.hears(at=self.now + timedelta(**time))

    def logged(self, outcome):
        return [entry for entry in self.store.log.entries() if entry.outcome == outcome]

    def disk_is_full(self, is_full):
        list(self.store._read(f"PRAGMA query_only = {is_full}"))
        self.now += timedelta(seconds=5)
