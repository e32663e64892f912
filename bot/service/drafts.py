"""A message that is ready to send, and what sending it will have told the chat."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from bot.channels.markup import FITS
from bot.messages.message import Message, split
from bot.rules.changes import GRAVITY_OF_ROUTINE, Change, CycloneNews, LimitNews, Reason, Verb, WarningNews
from bot.rules.subscription import Platform
from bot.rules.told import Topic
from bot.sea.areas import SeaArea
from bot.store.records import ChangeSummary
from bot.store.store import as_json


@dataclass(frozen=True, eq=False)
class Draft:
    """Chats with the same news share one, so what is worked out here is worked out once."""

    message: Message
    gravity: int
    charted: tuple[Change, ...] = ()  # on the last part: what the chart after it should show

    @cached_property
    def changes(self) -> tuple[Change, ...]:
        return self.message.changes

    @cached_property
    def text(self) -> str:
        return self.message.text

    @cached_property
    def summaries_json(self) -> str:
        return as_json(summaries(self.changes))

    @cached_property
    def memos_json(self) -> str:
        return as_json([(change.subject, change.memo) for change in self.changes])

    @property
    def wakes(self) -> bool:
        return not self.changes or any(change.wakes for change in self.changes)

    @property
    def pings(self) -> bool:
        return any(change.grave and change.reason is not Reason.ROUTINE for change in self.changes)

    @property
    def broadcast(self) -> bool:
        """Whether it must be seen by those who do not follow its thread."""
        verbs = (Verb.ISSUED, Verb.RAISED, Verb.LIFTED, Verb.UNWATCHED)
        return any(change.verb in verbs for change in self.changes)


def drafts_of(message: Message, platform: Platform) -> tuple[Draft, ...]:
    parts = split(message, FITS[platform])
    drafts: list[Draft] = []
    gravity = GRAVITY_OF_ROUTINE
    for part in reversed(parts):  # a part that only leads up to a change is as urgent as that change
        gravity = max([gravity, *(change.gravity for change in part.changes)])
        drafts.append(Draft(part, gravity, () if drafts else message.changes))
    return tuple(reversed(drafts))


def summaries(changes: Sequence[Change]) -> list[ChangeSummary]:
    """The changes as the JSON output gives them. Notices and briefings have none."""
    return [
        {"change": change.verb, "what": what, "area": change.place.code if isinstance(change.place, SeaArea) else None}
        for change in changes
        if (what := _what(change))
    ]


def _what(change: Change) -> str | None:
    if isinstance(change.news, WarningNews):
        return change.news.hazard.kind
    if isinstance(change.news, CycloneNews | LimitNews):
        return Topic.CYCLONE if isinstance(change.news, CycloneNews) else Topic.LIMIT
    return None
