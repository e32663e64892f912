"""Which chats are not being reached, and when the operator hears of it."""

import logging
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta

from bot.catalogue.text import Words, text
from bot.channels.channel import SendError
from bot.channels.driver import Driver
from bot.engine.engine import Engine
from bot.rules.troubles import TroubleKind
from bot.subscriptions.subscription import Chat

log = logging.getLogger(__name__)

_FAILURES_BEFORE_REPORTING = 4


class FailureReporter:
    def __init__(self, engine: Engine, stale: timedelta) -> None:
        self._engine, self._directory, self._troubles, self._stale = engine, engine.directory, engine.troubles, stale
        self._errors: dict[str, SendError] = {}  # by chat
        self._looked_at = self._none_held_before = datetime.min.replace(tzinfo=UTC)
        self._reported_held: set[str] = set()
        self._unset_variables: set[str] = set()
        self.refused_tokens: dict[str, bool] = {}  # By the catalogue's key for what to say of it.

    def token_refused(self, platform: Driver, *, refused: bool) -> None:
        """Notes whether a platform refused the listener's token. If that token also sends, alerts will fail too."""
        if platform.if_token_refused:
            self.refused_tokens[platform.if_token_refused] = refused

    def tokens_missing(self, variables: Iterable[str], now: datetime) -> None:
        """Reports the variables that the file's platforms lack, and ends the troubles of what the file has dropped."""
        self._unset_variables = set(variables)
        self.drop_former_chats()
        for variable in sorted(self._unset_variables):
            self._troubles.report(TroubleKind.DELIVERY, variable, text("service.token_missing", variable=variable), now)

    def last_error(self, key: str) -> SendError | None:
        return self._errors.get(key)

    def nothing_waiting(self, key: str) -> None:
        self._errors.pop(key, None)

    def delivered(self, chat: Chat, now: datetime, *, outside_its_topic: bool) -> None:
        self._errors.pop(chat.key, None)
        if outside_its_topic:
            detail = text("delivery.topic_gone")
            self._troubles.report(TroubleKind.DELIVERY, _label(chat), detail, now)
        elif not self._is_held(chat.key, now):
            self._troubles.clear(TroubleKind.DELIVERY, _label(chat))

    def failed(self, chat: Chat, error: SendError, failures: int, now: datetime) -> None:
        if chat.key not in self._directory.chats:
            self._errors.pop(chat.key, None)
            return
        self._errors[chat.key] = error
        if error.lasting or failures >= _FAILURES_BEFORE_REPORTING:
            self._troubles.report(TroubleKind.DELIVERY, _label(chat), error.words, now)

    def shut_out(self, chat: Chat, cause: Words | None, now: datetime) -> None:
        """Reports that a chat has blocked or removed the bot, before a warning is missed. None ends the report.

        A chat that joined by itself and reports to no office is free to leave, so it is not reported.
        """
        if cause and (chat.interests.reporting or self._directory.entries(chat.key)):
            self._troubles.report(TroubleKind.DELIVERY, _label(chat), cause, now, reword=True)
        elif cause is None and not self._engine.waiting(chat.key):  # Otherwise the next try will show.
            self._troubles.clear(TroubleKind.DELIVERY, _label(chat))

    def chart_failed(self, error: Exception, now: datetime) -> None:
        log.error(text("delivery.chart_failed"), exc_info=error)
        self._troubles.report(TroubleKind.FAULT, text("delivery.drawing_a_chart"), repr(error), now)

    def held(self, now: datetime) -> list[str]:
        """The chats whose news has waited too long, for whatever reason."""
        # This is asked at every poll, and thousands of chats may be waiting. None can be held before the one that has
        # waited longest, so they are not looked at again until then, unless the clock is set back.
        if self._looked_at <= now < self._none_held_before:
            return []
        self._looked_at, self._none_held_before = now, (self._engine.longest_waiting_since or now) + self._stale
        if now < self._none_held_before:
            return []
        return [key for key in self._engine.chats_waiting if self._is_held(key, now)]

    def report_held(self, now: datetime) -> None:
        """Tells the operator of each chat whose news has just waited too long, even if it has another trouble."""
        held = set(self.held(now))
        newly_held, self._reported_held = held - self._reported_held, held
        for key in sorted(newly_held):
            since = (self._engine.waiting_since(key) or now).astimezone()
            cause = self._errors.get(key, text("delivery.awaits_turn"))
            detail = text("delivery.held", since=f"{since:%Y-%m-%d %H:%M %Z}", cause=cause)
            self._troubles.report(TroubleKind.DELIVERY, _label(self._directory.chats[key]), detail, now, reword=True)

    def drop_former_chats(self) -> None:
        known = {_label(chat) for chat in self._directory.chats.values()} | self._unset_variables
        for trouble in self._troubles.current:
            if trouble.kind is TroubleKind.DELIVERY and trouble.about not in known:
                self._troubles.clear(TroubleKind.DELIVERY, trouble.about)

    def _is_held(self, key: str, now: datetime) -> bool:
        since, error = self._engine.waiting_since(key), self._errors.get(key)
        if since is None or now - since < self._stale or key not in self._directory.chats:
            return False
        # A chat that joined by itself and then blocked the bot has only left.
        return bool(self._directory.entries(key)) or error is None or not error.lasting or error.bad_token


def _label(chat: Chat) -> str:
    return f"{chat.name} ({chat.key})"
