"""Saves decisions, and tells the other side of each: the ship's office, or the ship if its office wrote it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from hashlib import sha256

from bot.channels.channel import Receipt
from bot.engine.planned import PlannedMessage
from bot.engine.record.side_messages import SideMessage, Sound, book_of, side_messages
from bot.messages.message import Message, Section
from bot.messages.phrasebook import phrasebook
from bot.messages.record.decisions import notice, weather_message
from bot.rules.situation import Situation
from bot.store.records import LogEntry, Outcome
from bot.store.store import Store
from bot.subscriptions.subscription import Chat, Language
from bot.views.decision import Decision

_NOTICES = "decision notices"
_MOST_REMEMBERED = 20  # for each ship's chat
_MOST_NOTICES_WAITING = 200  # for a chat that cannot be reached. The decisions themselves are in the log regardless.


@dataclass(frozen=True)
class _Notice:
    decision: str  # its id
    title: str
    lines: tuple[str, ...]


class Decisions:
    """Adds decisions to the state, and keeps the notice of each until it is delivered.

    A running bot never reads a decision back.
    """

    def __init__(self, store: Store) -> None:
        self._store = store
        self._notices = store.fact(_NOTICES, dict[str, list[_Notice]]) or {}  # by the chat that is to be told
        self._unsaved: dict[str, tuple[int, str]] = {}  # By a decision's id: its commit, and the chat to be told.
        self._recent: dict[str, list[str]] = {}

    def add(self, decision: Decision, writer: Chat, other_side: Chat | None) -> bool:
        """Records a decision, and queues its notice for the other side.

        Returns False if this very command has been recorded already, as when Telegram sends it again after a restart.
        """
        said = (writer.key, decision.ship, decision.by, decision.words, (decision.sent_at or decision.time).timestamp())
        name, recent = _digest(repr(said)), self._recent_of(decision.chat)
        if name in recent:
            return False
        office = writer if decision.is_by_its_office else other_side or writer
        self._store.log.add_decision(name, self._entry(decision, office))
        recent[:] = [*recent, name][-_MOST_REMEMBERED:]
        self._store.save_fact(_fact_of(decision.chat), recent)
        if other_side:
            section = notice(book_of(other_side), decision)
            waiting = self._notices.get(other_side.key, [])
            self._keep(other_side.key, [*waiting, _Notice(name, section.title, section.lines)])
            self._unsaved[name] = self._store.commits + 1, other_side.key
        return True

    def has_any(self, key: str) -> bool:
        """Whether a decision has ever been recorded for a ship of this chat."""
        return bool(self._recent_of(key))

    def take_newly_saved(self) -> list[str]:
        """Returns the chats that can now be told of a decision. Nobody is told of one that a kill could still undo."""
        saved = [name for name, (commit, _) in self._unsaved.items() if commit <= self._store.durable_commits]
        return [self._unsaved.pop(name)[1] for name in saved]

    def forget(self, key: str) -> None:
        """Drops what was waiting to be told to a chat that has left."""
        if key in self._notices:
            self._keep(key, [])

    def messages_for(
        self, chat: Chat, weather: Sequence[PlannedMessage], situation: Situation, now: datetime
    ) -> list[SideMessage]:
        found = []
        for one in self._notices.get(chat.key, ()):
            if one.decision not in self._unsaved:
                message = Message((Section(one.title, one.lines),))
                found += side_messages(message, chat, Sound.OUTSIDE_QUIET_HOURS, partial(self._told, chat.key, one))
        return found

    def alarms_for(self, key: str) -> list[datetime]:
        return []

    def _told(self, key: str, told: _Notice, receipt: Receipt, now: datetime) -> None:
        self._keep(key, [one for one in self._notices.get(key, ()) if one != told])

    def _keep(self, key: str, notices: list[_Notice]) -> None:
        self._notices[key] = notices[-_MOST_NOTICES_WAITING:]
        self._notices = {chat: its for chat, its in self._notices.items() if its}
        self._store.save_fact(_NOTICES, self._notices)

    def _recent_of(self, key: str) -> list[str]:
        if key not in self._recent:
            self._recent[key] = self._store.fact(_fact_of(key), list[str]) or []
        return self._recent[key]

    def _entry(self, decision: Decision, office: Chat) -> LogEntry:
        """Returns a decision's entry in the log, with the weather in the office's language.

        Easy Japanese omits figures, so ordinary Japanese is used in its place.
        """
        language = Language.JA if office.language is Language.JA_EASY else office.language
        book = phrasebook(language, office.interests.timezone)
        return LogEntry(
            decision.time,
            decision.chat,
            decision.ship,
            Outcome.DECISION,
            decision.words,
            changes=[],
            bulletins=decision.weather.bulletins,
            by=decision.by,
            weather=weather_message(book, decision).text,
        )


def _fact_of(key: str) -> str:
    """Returns the name under which the ids of a chat's recent decisions are stored.

    The name and the ids are digests, so they give nothing away once the operator has deleted the chat's decisions.
    """
    return f"recent decisions {_digest(key)}"


def _digest(words: str) -> str:
    return sha256(words.encode()).hexdigest()[:24]
