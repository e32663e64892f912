"""/decision, which records a decision with the weather as it stood."""

from dataclasses import replace

from bot.chat.conversation import Conversation, Reply
from bot.chat.desk import Desk
from bot.chat.fleet import named_first, nearly_named
from bot.messages.record.decisions import read_back
from bot.rules.fleet.ships import scope_of
from bot.subscriptions.offices import is_shared, ships_in
from bot.subscriptions.subscription import Chat, Join, Ship
from bot.views.decision import Decision, weather_view


class DecisionDesk(Desk):
    def respond(self, talk: Conversation) -> Reply | None:
        """Any member may record a decision, since a master need not be the group's admin. The record says who did."""
        if talk.request.command != "decision":
            return None
        chat = self.directory.chats.get(talk.request.address.key)
        if chat is None or not self._may_record(chat):
            return talk.aside(talk.say("decision.no_record"))
        aboard, typed = tuple(ships_in(chat)), talk.request.argument
        to_be_named = (*chat.interests.ships, *(aboard if is_shared(chat) else ()))
        ship, rest = named_first(to_be_named, typed) if to_be_named else (next(iter(aboard), None), typed)
        # `argument` is cut short, so it serves only to count the words of the ship's name.
        words = _after(talk.request.words, 1 + len(typed.split()) - len(rest.split()))
        hint = talk.say("decision.how_for" if to_be_named else "decision.how")
        if to_be_named and not ship:
            if near := nearly_named(to_be_named, typed):
                return talk.aside(talk.say("decision.not_recorded"), talk.say("fleet.did_you_mean", ship=near.name))
            if aboard or not talk.chat.interests.watches:  # Only an office with waters of its own can mean itself.
                return talk.aside(talk.say("decision.not_recorded"), hint)
        return self._record(talk, chat, ship, words) if words else talk.aside(talk.say("decision.not_recorded"), hint)

    def with_note_on_stop(self, talk: Conversation, stopped: Reply) -> Reply:
        """Adds to the answer to /stop, which says that all is deleted, that the chat's decisions are kept."""
        if stopped.message is None or not self.engine.decisions.has_any(talk.request.address.key):
            return stopped
        first, *rest = stopped.message.sections
        first = replace(first, lines=(first.lines[0], talk.say("decision.kept"), *first.lines[1:]))
        return replace(stopped, message=replace(stopped.message, sections=(first, *rest)))

    def _may_record(self, chat: Chat) -> bool:
        """Whether the operator listed or invited the chat. Decisions are never pruned, so no other chat may add any."""
        is_invited = self.directory.subscriptions.join is Join.INVITE
        return bool(is_invited or self.directory.entries(chat.key) or chat.interests.reporting)

    def _record(self, talk: Conversation, chat: Chat, ship: Ship | None, words: str) -> Reply:
        is_by_its_office = ship is not None and ship.chat != chat.key
        scope = scope_of(ship.watches, talk.situation.atlas) if ship else talk.scope
        name = ship.name if ship else chat.name
        decision = Decision(
            ship=name,
            chat=ship.chat if ship else chat.key,
            words=words,
            by=talk.request.sender,
            written_in=ship.reporting.office if ship and is_by_its_office else name,
            is_by_its_office=is_by_its_office,
            time=talk.now,
            sent_at=talk.request.sent_at,
            weather=weather_view(scope, talk.situation, talk.checked_at, talk.now),
            operator=talk.operator,
        )
        other_side = self._other_side(chat, ship)
        told = "" if not (ship and other_side) else name if is_by_its_office else ship.reporting.office
        message = read_back(talk.book, decision, told)
        if not self.engine.decisions.add(decision, chat, other_side):
            return replace(talk.answer(talk.say("decision.already")), is_a_record=True)
        self.changed(chat.key)
        return Reply(message, is_a_record=True)

    def _other_side(self, writer: Chat, ship: Ship | None) -> Chat | None:
        """Returns the chat to tell of the decision: the office's if the ship wrote it, and otherwise the ship's."""
        keys = (ship.chat, self.directory.fleets.chats_by_name[ship.reporting.office]) if ship else ()
        return next((self.directory.chats[key] for key in keys if key != writer.key), None)


def _after(words: str, count: int) -> str:
    """Returns all that follows the first few words, exactly as it was written."""
    return "".join(words.split(maxsplit=count)[count:]).strip()
