"""Tells the operator, and the chats concerned, of the records that the state has lost."""

from datetime import datetime

from bot.catalogue.text import text
from bot.channels.registry import address_in
from bot.engine.directory import ChatDirectory
from bot.engine.outbox import Outbox
from bot.engine.troubles import Troubles
from bot.rules import recap
from bot.rules.told import NoticeMemo
from bot.rules.troubles import TroubleKind
from bot.store.set_aside import Table
from bot.store.store import Store
from bot.subscriptions.subscription import Chat


class LostRecords:
    def __init__(self, store: Store, directory: ChatDirectory, outbox: Outbox, troubles: Troubles) -> None:
        self._store, self._directory, self._outbox, self._troubles = store, directory, outbox, troubles
        self._reported, self._emptied = 0, store.was_emptied()

    def report(self, now: datetime) -> list[str]:
        """Reports each record newly set aside, and returns the chats that must be told all that is in force again.

        Call it before the next commit, so that a record's removal and the notice of its loss are saved together.
        """
        if self._emptied:
            self._emptied = False
            self._troubles.report(TroubleKind.EMPTIED, "", text("engine.emptied"), now)
        new = self._store.unreadable[self._reported :]
        self._reported += len(new)
        for one in new:
            self._troubles.report(TroubleKind.SET_ASIDE, one.name, one.cause, now, reword=True)
            if one.chat:
                self._owe_recap(one.chat, now, of_settings=one.table in (Table.CHOICES, Table.POSITIONS))
        return [one.chat for one in new if one.chat]

    def _owe_recap(self, key: str, now: datetime, *, of_settings: bool) -> None:
        is_known = key in self._directory.chats or self._directory.departed(key)
        if not is_known and (address := address_in(key)):  # The lost record was all that made it known.
            self._directory.remember(Chat(address, key))
        for subject in (recap.LOST_SETTINGS if of_settings else recap.LOST_RECORD, recap.IN_FORCE):
            self._outbox.note(key, subject, NoticeMemo(now))
