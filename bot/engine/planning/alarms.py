"""When each chat must next be planned though no bulletin has come, as for a briefing or a reminder."""

import heapq
from datetime import datetime

from bot.engine.fleet.crews import Crews
from bot.rules.briefings import next_due
from bot.rules.fleet import confirmations
from bot.rules.fleet.crew_notices import deadlines
from bot.subscriptions.subscription import Chat


class Alarms:
    def __init__(self, crews: Crews) -> None:
        self._crews = crews
        self._due: dict[str, datetime] = {}
        self._in_order: list[tuple[datetime, str]] = []  # A heap. It may hold alarms that have since been replaced.

    @property
    def next(self) -> datetime | None:
        return self._in_order[0][0] if self._in_order else None

    def set_for(self, chat: Chat, now: datetime, *others: datetime) -> None:
        """Sets the chat's alarm to the earliest time ahead, among its own deadlines and `others`.

        An earlier alarm that is already set stays, and at worst has the chat planned for nothing. Otherwise each move
        of a ship would leave an entry in the heap for hours.
        """
        interests, times = chat.interests, [next_due(chat.interests, now), *others]
        if asked := self._crews.asked(chat.key):
            times.append(confirmations.next_due(interests, asked))
        times += [due for ship in interests.ships for due in deadlines(ship, self._crews.as_asked(ship.chat))]
        due = min((time for time in times if time and time > now), default=None)
        if due and (chat.key not in self._due or due < self._due[chat.key]):
            self._due[chat.key] = due
            heapq.heappush(self._in_order, (due, chat.key))

    def take_due(self, now: datetime) -> list[str]:
        due = []
        while self._in_order and self._in_order[0][0] <= now:
            at, key = heapq.heappop(self._in_order)
            if self._due.get(key) == at:
                del self._due[key]
                due.append(key)
        return due
