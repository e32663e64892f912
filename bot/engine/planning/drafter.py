"""What one chat is to be sent: the rules' changes, put into words and cut to fit its platform."""

from collections.abc import Callable, Collection, Hashable
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache, partial
from typing import NamedTuple, Protocol
from weakref import WeakValueDictionary

from bot.engine.directory import ChatDirectory
from bot.engine.fleet.schedule import kind_of_notice
from bot.engine.outbox import Outbox
from bot.engine.planned import PlannedMessage, planned_parts
from bot.messages.alerts import alert
from bot.messages.buttons import alert_buttons
from bot.messages.compose import Composer
from bot.messages.fleet.listing import rows_under_warnings, with_rows
from bot.messages.fleet.sections import confirm_buttons
from bot.messages.message import Message
from bot.messages.phrasebook import Phrasebook, phrasebook
from bot.messages.wording.places import own_name
from bot.rules.changes import BriefingDue, Change
from bot.rules.decide import decide
from bot.rules.fleet.news import Crew
from bot.rules.fleet.tsunami_alone import decide_tsunami
from bot.rules.positions import unknown_positions
from bot.rules.released.upgrade import upgraded
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.standing import standing_beside
from bot.rules.told import Beliefs, Subject
from bot.rules.unknowns import widest_unknown
from bot.sea.geography.atlas import Atlas
from bot.slicing import pausable
from bot.subscriptions.subscription import Chat, Interests
from bot.views.place import PlaceView, place_view
from bot.views.sources import files_behind, issues_in

_SHARED_FOR = timedelta(seconds=1)


class Draft(NamedTuple):
    parts: tuple[PlannedMessage, ...]
    unspoken: list[Change]  # These update a memo, and need no message.
    upgrades: dict[Subject, Beliefs]  # to be stored in place of the memos that an earlier release wrote


class Excerpt(Protocol):
    """What makes a chat hear only a part of another's news, as a fallback does."""

    @property
    def chat(self) -> Chat:
        """The chat to plan, with the other's interests."""

    @property
    def own_name(self) -> str:
        """What to call the other's position."""

    def keeps(self, change: Change) -> bool: ...

    def labelled(self, book: Phrasebook, part: Message) -> Message:
        """Adds to one part of a message whose news it is."""


class Drafter:
    """Works out each chat's messages.

    Chats with the same interests, language, platform, name and memos share one draft. Call `forget` when anything else
    that a draft depends on has changed.
    """

    def __init__(self, directory: ChatDirectory, outbox: Outbox, crew_of: Callable[[str], Crew]) -> None:
        self._directory, self._outbox, self._crew_of = directory, outbox, crew_of
        self._shared: dict[Hashable, Draft] = {}
        self._as_of: datetime | None = None
        self._scopes: dict[str, tuple[Interests, Atlas, Scope]] = {}
        self._scopes_in_use: WeakValueDictionary[tuple[Interests, Atlas], Scope] = WeakValueDictionary()

    def forget(self) -> None:
        self._shared, self._as_of = {}, None

    def moment(self, now: datetime) -> datetime:
        """Returns the time to plan at. It stands still for up to a second, since a draft holds for only one time.

        A round of planning is done in many slices, which could otherwise share no drafts.
        """
        if self._as_of is None or abs(now - self._as_of) >= _SHARED_FOR:
            self._shared, self._as_of = {}, now
        return self._as_of

    def scope_of(self, chat: Chat, atlas: Atlas) -> Scope:
        """A scope changes with every move of a ship, so only each chat's last is kept. Chats alike share one."""
        interests, last = chat.interests, self._scopes.get(chat.key)
        if last and last[0] is interests and last[1] is atlas:
            return last[2]
        if interests.ships:
            scope = Scope.of(interests, atlas)
        else:
            shared = self._scopes_in_use.get((interests, atlas))
            scope = shared or self._scopes_in_use.setdefault((interests, atlas), Scope.of(interests, atlas))
        self._scopes[chat.key] = interests, atlas, scope
        return scope

    def last_scope_of(self, key: str) -> Scope | None:
        return self._scopes[key][2] if key in self._scopes else None

    def draft(
        self,
        chat: Chat,
        situation: Situation,
        now: datetime,
        *,
        may_ease: bool,
        paused: Collection[Hashable] = (),
        excerpt: Excerpt | None = None,
    ) -> Draft:
        """Returns the chat's draft. An office's notices of a `paused` kind wait, unless other news is going anyway."""
        beliefs = self._outbox.told.get(chat.key, {})
        if chat.interests.ships or excerpt:  # An office's draft also depends on its crews, so it is never shared.
            return self.draft_from(beliefs, chat, situation, now, may_ease=may_ease, paused=paused, excerpt=excerpt)
        name, told = own_name(self._directory.entries(chat.key)), frozenset(beliefs.items())
        platform = chat.address.platform
        alone = chat.key if platform.is_telex(chat.address) else None  # How much fits depends on its address.
        likeness = self.scope_of(chat, situation.atlas), chat.language, platform, alone, name, told
        draft = self._shared.get(likeness)
        if draft is None:
            draft = self._shared[likeness] = self.draft_from(beliefs, chat, situation, now, may_ease=may_ease)
        return draft

    def draft_from(
        self,
        told: dict[Subject, Beliefs],
        chat: Chat,
        situation: Situation,
        now: datetime,
        *,
        may_ease: bool,
        paused: Collection[Hashable] = (),
        excerpt: Excerpt | None = None,
        tsunami_alone: bool = False,
    ) -> Draft:
        name = excerpt.own_name if excerpt else own_name(self._directory.entries(chat.key))
        scope = self.scope_of(chat, situation.atlas)
        if ships := chat.interests.ships:
            scope = replace(scope, crews={ship.chat: self._crew_of(ship.chat) for ship in pausable(ships)})
        if upgrades := upgraded(told, scope, situation, now):
            told = told | upgrades
        if tsunami_alone:
            changes = decide_tsunami(scope, situation, told, now)
        else:
            changes = decide(scope, situation, told, now, excerpt.keeps if excerpt else None)
        spoken = [change for change in changes if change.news and (may_ease or not change.eases)]
        unspoken = [change for change in changes if change.news is None]
        if all(kind_of_notice(change) in paused for change in spoken):
            return Draft((), unspoken, upgrades)
        sent_at = chat.interests.position_at
        book = phrasebook(chat.language, chat.interests.timezone).for_reader(name, chat.address.platform.slash)
        if chat.address.platform.by_mail or excerpt:  # A command from a fallback would not be about the main chat.
            book = book.for_mail()
        composer = Composer(book, self._directory.subscriptions.operator, now - sent_at if sent_at else None)
        told_in_sections, rows = rows_under_warnings(spoken) if ships else (spoken, [])
        in_force, unknown = standing_beside(spoken, scope, situation, told, now), widest_unknown(scope, situation)
        unknown_ships = unknown_positions((watch for watch in chat.interests.watches if watch.label), now)
        view = cache(lambda: place_view(scope, situation, now))
        message = alert(composer, told_in_sections, in_force, unknown, view, unknown_ships)
        if rows:
            message = with_rows(book, message, rows)
        buttons = (*confirm_buttons(book, spoken), alert_buttons(book, spoken))
        message = replace(message, buttons=tuple(row for row in buttons if row))
        cut = planned_parts(message, chat.address, partial(excerpt.labelled, book) if excerpt else None)
        parts = (_with_bulletins(part, view, situation) for part in cut)
        return Draft(tuple(parts), unspoken, upgrades)


def _with_bulletins(part: PlannedMessage, view: Callable[[], PlaceView], situation: Situation) -> PlannedMessage:
    issues = [change.issue for change in part.changes if change.issue]
    if any(isinstance(change.news, BriefingDue) for change in part.changes) and not part.faults:
        issues += issues_in(view())
    return replace(part, bulletins=files_behind(issues, situation.picture)) if issues else part
