"""What has been done but is not yet safe in the state. A leader that loses the lead hands it to the next."""

from bot.store.records import Handover, UnsavedChoice, UnsavedSend
from bot.store.store import Store


class PendingHandover:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._unsaved: dict[UnsavedSend | UnsavedChoice, int] = {}  # with the number of the commit that will save each

    def add(self, change: UnsavedSend | UnsavedChoice) -> None:
        self._unsaved[change] = self._store.commits + 1

    def discard(self, send: UnsavedSend) -> None:
        self._unsaved.pop(send, None)

    def drop_recorded(self) -> None:
        if self._unsaved:
            self._unsaved = {
                one: commit for one, commit in self._unsaved.items() if commit > self._store.durable_commits
            }

    def handover(self) -> Handover:
        self.drop_recorded()
        return Handover(
            tuple(one for one in self._unsaved if isinstance(one, UnsavedSend)),
            tuple(one for one in self._unsaved if isinstance(one, UnsavedChoice)),
        )
