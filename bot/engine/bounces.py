"""Chats whose messages came back after the platform had accepted them, as a mail can, even days later.

Such a chat counts as not reached. After an hour it is told again of the warnings that stand, in case the cause has
passed. If a lifting may be what came back, it is also sent a briefing of all that is in force. It counts as reached
again when it confirms, or when the mail that told it again has not come back within an hour.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from bot.catalogue.text import Words, text
from bot.engine.directory import ChatDirectory
from bot.engine.outbox import Outbox, QueuedMessage
from bot.engine.troubles import Troubles
from bot.rules import recap
from bot.rules.told import WARNING_TOPICS, NoticeMemo, possibly_told
from bot.rules.troubles import TroubleKind
from bot.store.store import Store

_WAIT = timedelta(hours=1)
_SERVERS_KEEP_TRYING = timedelta(days=5)  # A mail that is older than this is not the one that came back.
_ENDINGS = "mailed endings"  # The fact that holds when each chat was last mailed a lifting or a lowering.


@dataclass(frozen=True)
class Bounce:
    reason: str  # The server's own words.
    at: datetime
    told_again: bool = False
    accepted_at: datetime | None = None  # When the first message since then was accepted.
    may_be_an_ending: bool = False


def stored_bounces(store: Store) -> dict[str, Bounce]:
    return store.fact("bounces", dict[str, Bounce]) or {}


class Bounces:
    def __init__(self, store: Store, directory: ChatDirectory, outbox: Outbox, troubles: Troubles) -> None:
        self._store, self._directory, self._outbox, self._troubles = store, directory, outbox, troubles
        self._by_chat = stored_bounces(store)
        self._endings = store.fact(_ENDINGS, dict[str, datetime]) or {}

    @property
    def by_chat(self) -> Mapping[str, Bounce]:
        return self._by_chat

    def add(self, key: str, reason: str, now: datetime) -> None:
        self._by_chat[key] = Bounce(reason, now, may_be_an_ending=key in self._recent_endings(now))
        self._save(now)

    def accepted(self, queued: QueuedMessage, now: datetime) -> None:
        """Notes that the platform has accepted a message, and whether it was a lifting that might yet come back."""
        key = queued.chat
        chat = self._directory.chats.get(key)
        # A fallback follows only single warnings, so it cannot be told all that is in force.
        if chat and chat.address.platform.by_mail and not chat.address.fallback_of and queued.planned.eases:
            self._endings = {**self._recent_endings(now), key: now}
            self._store.save_fact(_ENDINGS, self._endings)
        if (bounce := self._by_chat.get(key)) and bounce.accepted_at is None:
            self._by_chat[key] = replace(bounce, accepted_at=now)
            self._save(now)

    def end(self, key: str, now: datetime) -> bool:
        """Notes that the chat can be reached. Returns whether its messages had been coming back."""
        if key not in self._by_chat:
            return False
        self._tell_again(key, now)
        del self._by_chat[key]
        self._save(now)
        return True

    def review(self, now: datetime) -> list[str]:
        """Tells chats again, or ends their bounces, where an hour has passed. Returns the chats to be planned again."""
        changed = []
        for key, bounce in list(self._by_chat.items()):
            stayed_away = bounce.told_again and bounce.accepted_at and abs(now - bounce.accepted_at) >= _WAIT
            if stayed_away or key not in self._directory.chats:
                self.end(key, now)
                changed.append(key)
            elif not bounce.told_again and abs(now - bounce.at) >= _WAIT:
                self._tell_again(key, now)
                self._save(now)
                changed.append(key)
        return changed

    def _recent_endings(self, now: datetime) -> dict[str, datetime]:
        return {key: time for key, time in self._endings.items() if now - time < _SERVERS_KEEP_TRYING}

    def _tell_again(self, key: str, now: datetime) -> None:
        """Marks each of the chat's warnings as only possibly told, since a bounce does not say which message it was."""
        bounce = self._by_chat[key]
        if bounce.told_again:
            return
        warnings = {one: its for one, its in self._outbox.told.get(key, {}).items() if one.topic in WARNING_TOPICS}
        for subject, beliefs in warnings.items():
            self._outbox.set_beliefs(key, subject, possibly_told(beliefs, None))
        if bounce.may_be_an_ending:
            self._outbox.note(key, recap.IN_FORCE, NoticeMemo(now))
        is_sent_mail = warnings or bounce.may_be_an_ending
        self._by_chat[key] = replace(bounce, told_again=True, accepted_at=None if is_sent_mail else bounce.accepted_at)

    def _save(self, now: datetime) -> None:
        self._store.save_fact("bounces", self._by_chat)
        chats = self._directory.chats
        troubles: dict[Words, Words] = {
            f"{chats[key].name} ({key})": text("mail.bounced", reason=bounce.reason)
            for key, bounce in self._by_chat.items()
            if key in chats
        }
        self._troubles.keep_only(TroubleKind.BOUNCE, troubles, now)
