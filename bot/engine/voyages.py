"""Keeps how far each ship has come on its voyage, and when it is next to be moved along its plan."""

from datetime import datetime, timedelta

from bot.ships.progress import Progress
from bot.store.store import Store
from bot.subscriptions.subscription import Chat

_CLOCK_SET_BACK = timedelta(minutes=1)


class Voyages:
    """Part of the directory. It works as of the last time that `take_due` was given."""

    def __init__(self, store: Store) -> None:
        self._store, self._progress = store, store.progress()
        self._moves: dict[str, datetime | None] = {}  # for every chat that has a voyage
        self._now: datetime | None = None
        self.next_move: datetime | None = None  # It may be earlier than any that is still due.

    def progress(self, key: str) -> tuple[Progress, ...]:
        return self._progress.get(key, ())

    def at_sea(self, chat: Chat) -> Chat:
        """The chat with its voyages as they now stand."""
        if not any(watch.voyage for watch in chat.interests.watches):
            self.forget(chat.key)
            return chat
        move = None
        if self._now:
            from bot.subscriptions.sailings import at_sea

            chat, progress, move = at_sea(chat, self.progress(chat.key), self._now)
            self._keep(chat.key, progress)
        self._moves[chat.key] = move
        self.next_move = min(filter(None, (self.next_move, move)), default=None)
        return chat

    def follow_new_id(self, old: str, new: str) -> None:
        """Moves a chat's progress to its new key. Call it before the chat is given to `at_sea` under either key."""
        self._keep(new, (*self.progress(new), *self.progress(old)))
        self._keep(old, ())

    def forget(self, key: str) -> None:
        self._moves.pop(key, None)
        self._keep(key, ())

    def take_due(self, now: datetime) -> list[str]:
        """The chats that must be given to `at_sea` again. At first, and after the clock is set back, that is all."""
        before, self._now = self._now, now
        if before is None or before - now > _CLOCK_SET_BACK:
            self.next_move = None
            return list(self._moves)
        if self.next_move is None or now < self.next_move:
            return []
        moves = [(key, move) for key, move in self._moves.items() if move]
        self.next_move = min((move for _, move in moves if move > now), default=None)
        return [key for key, move in moves if move <= now]

    def _keep(self, key: str, progress: tuple[Progress, ...]) -> None:
        if progress != self._progress.pop(key, ()):
            self._store.save_progress(key, progress)
        if progress:
            self._progress[key] = progress
