"""A message that is ready to send, and what sending it will have told the chat."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from hashlib import sha256

import msgspec

from bot.channels.registry import driver_of
from bot.messages.message import Message, split
from bot.rules.changes import GRAVITY_OF_LIMIT, GRAVITY_OF_ROUTINE, Change, Reason, Verb
from bot.rules.fleet.news import ConfirmationMemo
from bot.rules.told import Memo, NoticeMemo, Subject, Topic
from bot.rules.troubles import Trouble, TroubleKind
from bot.sea.geography.areas import SeaArea
from bot.sea.warnings import Kind
from bot.store.encoding import as_json
from bot.store.records import ChangeSummary, LoggedNews
from bot.subscriptions.address import Address

ROOM_FOR_A_MARK = 100  # Each part leaves room for this many characters, in case it must be marked as a possible repeat.
_NOT_NEWS = ("told_at", "whereabouts")  # These fields of a memo change while its news stays the same.


@dataclass(frozen=True, eq=False)
class PlannedMessage:
    """One message of a plan. Chats with the same news share one, so its properties are worked out only once."""

    message: Message
    gravity: int
    charted: tuple[Change, ...] = ()  # Only the last part has these: the changes that the chart after it should show.
    continues: bool = False  # An earlier part has pinged, and one ping is enough.
    bulletins: tuple[str, ...] = ()  # The names of the JMA files that it rests on.

    @cached_property
    def changes(self) -> tuple[Change, ...]:
        return self.message.changes

    @cached_property
    def text(self) -> str:
        """The text, kept for the log. Before a send, use `message.text`, so that a waiting message holds no copy."""
        return self.message.text

    @cached_property
    def summaries_json(self) -> str:
        return as_json(summaries(self.changes))

    @cached_property
    def logged_json(self) -> str:
        return as_json(LoggedNews(summaries(self.changes), self.bulletins))

    @cached_property
    def memos_json(self) -> str:
        return as_json([(change.subject, change.memo) for change in self.changes])

    def write_out(self) -> None:
        """Works out now what sending it will need, which for a long list of ships takes a while."""
        _ = self.logged_json, self.memos_json

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint([(change.subject, change.memo) for change in self.changes], self.message.text)

    @cached_property
    def faults(self) -> tuple[str, ...]:
        """The errors that kept something out of the message, each as "where: what"."""
        return tuple(section.fault for section in self.message.sections if section.fault)

    @cached_property
    def asks(self) -> ConfirmationMemo | None:
        """The request to confirm that this message makes of a crew, if it makes one."""
        return next((one.memo for one in self.changes if isinstance(one.memo, ConfirmationMemo)), None)

    @property
    def is_alert(self) -> bool:
        """Whether it is more than a notice or a lifting."""
        return self.gravity > GRAVITY_OF_LIMIT

    @cached_property
    def is_essential(self) -> bool:
        """Whether it is worth one of the last messages of a platform's allowance."""
        return any(map(_is_essential, self.changes))

    @cached_property
    def wakes(self) -> bool:
        return not self.changes or any(change.wakes for change in self.changes)

    def is_silent(self, *, in_quiet_hours: bool) -> bool:
        return not self.wakes if in_quiet_hours else self._has_only_silent_changes

    @cached_property
    def _has_only_silent_changes(self) -> bool:
        return bool(self.changes) and all(change.silent for change in self.changes)

    @cached_property
    def eases(self) -> bool:
        return any(change.eases for change in self.changes)

    @cached_property
    def pings(self) -> bool:
        if self.continues:
            return False
        return any(one.grave and not one.hushed and one.reason is not Reason.ROUTINE for one in self.changes)

    @cached_property
    def broadcast(self) -> bool:
        """Whether it must be seen by those who do not follow its thread."""
        verbs = (Verb.ISSUED, Verb.RAISED, Verb.LIFTED, Verb.UNWATCHED)
        return any(change.verb in verbs or change.reason is Reason.SOONER for change in self.changes)


def _is_essential(change: Change) -> bool:
    """A grave alert is essential, and so is its end, or a crew would stay in shelter. So is news of the allowance."""
    grave = Kind.OTHER.gravity  # A class that we do not know may be the gravest of all.
    if change.gravity >= grave or (isinstance(change.news, Trouble) and change.news.kind is TroubleKind.QUOTA):
        return True
    may_have_been_grave = change.verb is Verb.LOWERED or change.subject.topic is Topic.CYCLONE
    return change.eases and (may_have_been_grave or bool(change.news and change.news.weight >= grave))


def planned_parts(
    message: Message, address: Address, label: Callable[[Message], Message] | None = None
) -> tuple[PlannedMessage, ...]:
    """Cuts a message to fit its platform. `label` adds whatever each part must have."""
    fits = driver_of(address.platform).fits_for(address)
    label = label or (lambda part: part)
    pieces = split(message, lambda part: fits(marked(label(part), "x" * ROOM_FOR_A_MARK)))
    parts: list[PlannedMessage] = []
    gravity = GRAVITY_OF_ROUTINE
    for part in map(label, reversed(pieces)):  # a part that only leads up to a change is as urgent as that change
        gravity = max([gravity, *(change.gravity for change in part.changes)])
        parts.append(PlannedMessage(part, gravity, () if parts else message.changes))
    parts.reverse()
    first_ping = next((place for place, part in enumerate(parts) if part.pings), len(parts))
    return (*parts[: first_ping + 1], *(replace(part, continues=True) for part in parts[first_ping + 1 :]))


def marked(message: Message, mark: str) -> Message:
    """Returns the message with a line added. It goes under the headline, since a notification shows the headline."""
    first, *rest = message.sections
    return replace(message, sections=(replace(first, lines=(mark, *first.lines)), *rest))


def fingerprint(memos: Iterable[tuple[Subject, Memo | None]], text: str) -> str:
    """Returns a digest of a message's news, by which a repeat is known even if it is planned later and reworded."""
    news = []
    for subject, memo in sorted(memos, key=lambda pair: pair[0]):
        # A stored memo must match a fresh one, even if its sets are in another order or its 0 has become 0.0.
        fields = json.loads(msgspec.json.encode(memo, order="deterministic"), parse_int=float) or {}
        if isinstance(memo, NoticeMemo) and subject.topic is not Topic.BRIEFING:
            del fields["at"]  # Many notices hold the time of their planning. Only a briefing is known by its time.
        news.append((subject, {name: value for name, value in fields.items() if name not in _NOT_NEWS}))
    return sha256(as_json(news or text).encode()).hexdigest()[:16]


def summaries(changes: Sequence[Change]) -> list[ChangeSummary]:
    """The changes as the JSON output gives them. Notices and briefings have none."""
    found = []
    for change in changes:
        if change.news and (what := change.news.what):
            area = change.place.code if isinstance(change.place, SeaArea) else None
            found.append(ChangeSummary(change=change.verb, what=what, area=area))
            if change.ahead:
                found[-1]["ahead"] = True
    return found
