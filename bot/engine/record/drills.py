"""Runs each office's drill: sends it to the ships, takes their confirmations, and tells the office."""

import secrets
from collections.abc import Sequence
from datetime import datetime
from functools import partial

from bot.channels.channel import Receipt
from bot.engine.fleet.crews import Crews
from bot.engine.planned import PlannedMessage
from bot.engine.record.side_messages import SideMessage, Sound, book_of, side_messages
from bot.messages.message import Message, Section
from bot.messages.record import drills as words
from bot.rules.fleet.drills import DRILL, Drill, Participant
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.store.store import Store
from bot.subscriptions.subscription import Chat
from bot.views.place import place_view

_DRILLS = "drills"


def stored_drills(store: Store) -> dict[str, Drill]:
    """Returns each office's last drill, by the key of the office's chat."""
    return store.fact(_DRILLS, dict[str, Drill]) or {}


def new_token() -> str:
    return DRILL + secrets.token_hex(3)


class Drills:
    def __init__(self, store: Store, crews: Crews) -> None:
        self._store, self._crews = store, crews
        self._by_office = stored_drills(store)

    def of_office(self, key: str) -> Drill | None:
        return self._by_office.get(key)

    def of_ship(self, key: str) -> list[Drill]:
        """Returns the drills that a chat is in. There are several only if ships of different offices share it."""
        return [drill for drill in self._by_office.values() if key in drill.participants]

    def has_a_real_alert(self, key: str) -> bool:
        """Whether a real alert that the crew must confirm is unconfirmed, or on its way."""
        crew = self._crews.of(key)
        return crew.to_be_asked or (crew.asked is not None and crew.asked.confirmed_at is None)

    def start(self, office: Chat, token: str, by: str, now: datetime) -> Drill:
        """Starts a drill in place of the office's last. The office and its ships must then be planned again."""
        drill = self._by_office[office.key] = Drill.of(office.interests.ships, token, by, now)
        drill.is_announced = bool(by)  # The answer to /drill announces it.
        for key, one in drill.participants.items():
            one.is_excused = self.has_a_real_alert(key)
        self._save()
        return drill

    def confirm(self, drill: Drill, chat: Chat, who: str, now: datetime) -> None:
        one = drill.participants[chat.key]
        one.confirmed_at, one.confirmed_by = now, who
        self._crews.log_confirmation(chat, DRILL, who, now)
        self._save()

    def forget(self, key: str) -> None:
        """Takes a chat that has sent /stop out of every drill."""
        for drill in self.of_ship(key):
            del drill.participants[key]
            self._save()

    def prune(self, now: datetime) -> None:
        for office in [office for office, drill in self._by_office.items() if drill.is_spent(now)]:
            del self._by_office[office]
            self._save()

    def alarms_for(self, key: str) -> list[datetime]:
        times = [drill.ends for drill in self.of_ship(key)]
        if own := self._by_office.get(key):
            times += (own.ends, own.next_report)
        return times

    def messages_for(
        self, chat: Chat, weather: Sequence[PlannedMessage], situation: Situation, now: datetime
    ) -> list[SideMessage]:
        found = []
        for drill in self.of_ship(chat.key):
            one = drill.participants[chat.key]
            if now < drill.ends and one.is_awaited and self._gives_way(chat.key, one, weather):
                one.is_excused = True
                self._save()
            if drill.is_owed_to(chat.key, now):
                in_force = place_view(Scope.of(chat.interests, situation.atlas), situation, now).standing
                message = words.to_a_ship(book_of(chat), drill, in_force)
                found += side_messages(message, chat, Sound.ALWAYS, partial(self._delivered, one))
        if own := self._by_office.get(chat.key):
            found += self._report(chat, own, now)
        return found

    def message_to(self, office: Chat, section: Section) -> Message:
        return words.to_the_office(book_of(office), section, self._with_real_alerts(office))

    def _gives_way(self, key: str, one: Participant, weather: Sequence[PlannedMessage]) -> bool:
        """Whether real weather ends the drill for this ship.

        An alert to confirm always does. So does any alert if the drill has not gone yet, since the drill would follow
        it at once and take its place on the lock screen.
        """
        if self.has_a_real_alert(key) or any(part.asks for part in weather):
            return True
        return one.delivered_at is None and any(part.is_alert for part in weather)

    def _report(self, office: Chat, drill: Drill, now: datetime) -> list[SideMessage]:
        """Returns what an office is owed of its drill: the announcement, the newest confirmations, or the result."""
        book, unreported = book_of(office), drill.unreported
        closes = not drill.is_closed and not drill.is_running(now)
        if closes:
            section, sound = words.result(book, drill, is_final=True), Sound.OUTSIDE_QUIET_HOURS
        elif not drill.is_announced:
            section, sound, unreported = words.announcement(book, drill), Sound.OUTSIDE_QUIET_HOURS, []
        elif unreported and now >= drill.next_report and not self._with_real_alerts(office):
            section, sound = words.progress(book, drill, unreported), Sound.NEVER
        else:
            return []
        told = partial(self._reported, drill, [drill.participants[key] for key in unreported], closes)
        return side_messages(self.message_to(office, section), office, sound, told)

    def _with_real_alerts(self, office: Chat) -> list[str]:
        return [ship.name for ship in office.interests.ships if self.has_a_real_alert(ship.chat)]

    def _delivered(self, one: Participant, receipt: Receipt, now: datetime) -> None:
        one.delivered_at, one.dated = now, receipt.dated or now
        self._save()

    def _reported(self, drill: Drill, told: list[Participant], closes: bool, receipt: Receipt, now: datetime) -> None:
        drill.is_announced, drill.is_closed = True, drill.is_closed or closes
        for one in told:
            one.is_reported, drill.reported_at = True, now
        self._save()

    def _save(self) -> None:
        self._store.save_fact(_DRILLS, self._by_office)
