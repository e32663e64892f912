"""Runs the real rules and store with no network, taking every message as delivered. `replay` and `demo` use it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import groupby

from bot.channels.channel import Receipt
from bot.delivery.quiet_hours import is_quiet
from bot.engine.directory import ChatDirectory
from bot.engine.engine import Engine
from bot.engine.planned import PlannedMessage
from bot.engine.troubles import Troubles
from bot.jma.reader import Arrival
from bot.sea.geography.atlas import Atlas
from bot.store.database import Database
from bot.store.store import Store
from bot.subscriptions.subscription import Chat, Subscriptions

_LONGEST_GAP_WITH_BRIEFINGS = timedelta(days=2)  # past this, the bulletins are not one run of weather


@dataclass(frozen=True)
class ReplayedMessage:
    time: datetime
    chat: Chat
    planned: PlannedMessage
    edited: bool = False  # it takes the place of an earlier one

    @property
    def silent(self) -> bool:
        return self.planned.is_silent(in_quiet_hours=is_quiet(self.chat, self.time))


class Replay:
    def __init__(self, subscriptions: Subscriptions, atlas: Atlas, store: Store | None = None) -> None:
        self.store = store or Store(Database.scratch())
        self.directory, self.troubles = ChatDirectory(self.store, subscriptions), Troubles(self.store)
        self.engine = Engine(self.store, self.directory, self.troubles, atlas)

    def poll(self, arrivals: Sequence[Arrival], now: datetime) -> list[ReplayedMessage]:
        """Takes in one poll's bulletins, and returns the messages and edits that they cause."""
        engine, told = self.engine, []
        engine.take(arrivals, now)
        engine.tick(now)
        while (changed := engine.plan(now)) or engine.behind:  # delivering to a ship can give its office news
            for key in changed:
                chat = engine.chat(key)
                if chat is None:  # Its id has changed, or it has left, so its outbox has only been emptied.
                    continue
                for queued in engine.waiting(key):
                    engine.delivered(queued, Receipt(message="replayed"), now)
                    told.append(ReplayedMessage(now, chat, queued.planned))
                for alert in engine.office_alerts.to_edit(key):
                    engine.office_alerts.shown(alert, alert.edits)
                    told.append(ReplayedMessage(now, chat, PlannedMessage(alert.message, 0), edited=True))
        engine.save(now)
        return told

    def replay(self, arrivals: Iterable[Arrival]) -> Iterator[ReplayedMessage]:
        """Yields the messages for these bulletins in the order they were sent, moving the clock along with them."""

        def sent(arrival: Arrival) -> datetime:
            return arrival.bulletin.issue.sent

        for now, together in groupby(sorted(arrivals, key=sent), key=sent):
            while (due := self.engine.next_due) and timedelta(0) < now - due < _LONGEST_GAP_WITH_BRIEFINGS:
                yield from self.poll((), due)
            yield from self.poll(list(together), now)
