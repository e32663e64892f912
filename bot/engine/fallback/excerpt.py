"""The part of a chat's news that its fallback gets, and the label that says whose news it is."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from bot.channels.registry import platform_in
from bot.engine.fallback.escalation import is_grave
from bot.engine.fallback.tokens import own_token
from bot.messages.fleet.ways import way_called
from bot.messages.message import Message
from bot.messages.phrasebook import Phrasebook
from bot.rules.changes import Change
from bot.rules.fleet.news import FallbackMemo, Way, WayState
from bot.rules.told import WARNING_TOPICS, Subject, Topic
from bot.subscriptions.fallbacks import NAME_ENDING
from bot.subscriptions.subscription import Chat

_LONGEST_NAME = 60  # The name is in every part of a message, and a part may have only 2 KB.
_FROM_THE_REST = (Topic.CONFIRMATION, Topic.FLEET)  # These rules see only the changes that were kept anyway.
_OF_SILENCE = (Topic.UNKNOWN, Topic.FAULT)  # These say that silence no longer means no change.


def way_to(key: str, state: WayState) -> Way:
    platform = platform_in(key)
    title = "" if platform.by_mail else platform.title or platform.name.replace("_", " ").capitalize()
    return Way(platform.name, title, state)


@dataclass(frozen=True)
class FallbackExcerpt:
    """Picks and labels what a fallback is told. It implements `Excerpt`, in engine/planning/drafter.py."""

    chat: Chat  # The fallback, with the main chat's interests.
    own_name: str
    told: Collection[Subject]
    memo: FallbackMemo

    def keeps(self, change: Change) -> bool:
        subject = change.subject
        if subject in self.told or subject in self.memo.followed or subject.topic in _FROM_THE_REST:
            return True
        if subject.topic in _OF_SILENCE:
            return any(one.topic in WARNING_TOPICS for one in self.told)
        return self._is_overdue(subject) and is_grave(change, self.chat.interests)

    def _is_overdue(self, subject: Subject) -> bool:
        return self.memo.cause is not None and subject in dict(self.memo.waiting)

    def labelled(self, book: Phrasebook, part: Message) -> Message:
        """Adds to one part of a message whose news it is, and why it has come this way.

        Of the buttons, only the one to confirm stays. The others would ask about the fallback's own waters.
        """
        name = self.chat.name.removesuffix(NAME_ENDING)[:_LONGEST_NAME]
        first, *rest = part.sections
        title = book.say("fallback.title", name=name, title=first.title).strip()
        commands = ((button, *button.command.partition(" ")) for row in part.buttons for button in row)
        buttons = tuple(
            (replace(button, command=f"ok {own_token(self.chat.key, token)}"),)
            for button, command, _, token in commands
            if command == "ok"
        )
        return Message((replace(first, title=title), *rest), (*self._why(book, name, part), *part.footer), buttons)

    def _why(self, book: Phrasebook, name: str, part: Message) -> tuple[str, ...]:
        cause = self.memo.cause
        if cause is None or not any(self._is_overdue(one.subject) and not one.eases for one in part.changes):
            return (book.say("fallback.follows", name=name),)
        way = way_called(way_to(self.chat.address.fallback_of, cause))
        key = "fallback.unconfirmed" if cause is WayState.UNCONFIRMED else "fallback.undelivered"
        return book.say(key, name=name, way=way), book.say("fallback.only_this")
