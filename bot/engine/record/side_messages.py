"""Messages that are not about the weather, such as a drill or word of a decision.

They wait in a chat's outbox as alerts do, so they are retried and logged. But each is a message of its own, behind all
of the chat's weather and below every alert in the order of sending. So none can be read as part of a warning.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import Enum, auto
from typing import Protocol

from bot.channels.channel import Receipt
from bot.engine.planned import PlannedMessage, planned_parts
from bot.messages.message import Message
from bot.messages.phrasebook import Phrasebook, phrasebook
from bot.rules.situation import Situation
from bot.subscriptions.subscription import Chat

OnDelivery = Callable[[Receipt, datetime], None]


class Sound(Enum):
    ALWAYS = auto()
    OUTSIDE_QUIET_HOURS = auto()
    NEVER = auto()


@dataclass(frozen=True, eq=False)
class SideMessage(PlannedMessage):
    sound: Sound = Sound.NEVER
    on_delivery: OnDelivery | None = None  # Only the last part of a long message has it.

    def is_silent(self, *, in_quiet_hours: bool) -> bool:
        return self.sound is Sound.NEVER or (in_quiet_hours and self.sound is Sound.OUTSIDE_QUIET_HOURS)


class SideSource(Protocol):
    """Something that has side messages to send. The planner asks each whenever it plans a chat."""

    def messages_for(
        self, chat: Chat, weather: Sequence[PlannedMessage], situation: Situation, now: datetime
    ) -> list[SideMessage]:
        """Returns what the chat is still owed. `weather` is what has just been planned for it."""

    def alarms_for(self, key: str) -> list[datetime]:
        """Returns the times at which the chat must be planned again."""


def side_messages(message: Message, chat: Chat, sound: Sound, on_delivery: OnDelivery) -> list[SideMessage]:
    *first, last = planned_parts(message, chat.address)
    return [
        *(SideMessage(part.message, part.gravity) for part in first),
        SideMessage(last.message, last.gravity, sound=sound, on_delivery=on_delivery),
    ]


def book_of(chat: Chat) -> Phrasebook:
    book = phrasebook(chat.language, chat.interests.timezone)
    return book.for_mail() if chat.address.platform.by_mail else book
