"""/drill, and a ship's confirmation of a drill."""

from dataclasses import replace
from datetime import datetime, timedelta

from bot.channels.incoming import Request
from bot.chat.confirmations import token_in
from bot.chat.conversation import Conversation, Reply
from bot.chat.desk import Desk
from bot.engine.record.drills import new_token
from bot.messages.record import drills as drill_words
from bot.rules.fleet.drills import DRILL, Drill
from bot.subscriptions.subscription import Chat
from bot.subscriptions.typed import plain

_TOO_OLD_TO_START = timedelta(minutes=10)  # Telegram keeps a command for a day while the bot is stopped.


class DrillDesk(Desk):
    def respond(self, talk: Conversation, *, admin: bool) -> Reply | None:
        chat = self.directory.chats.get(talk.request.address.key)
        if talk.request.command == "drill":
            return self._drill(talk, chat, admin=admin)
        return self._confirm(talk, chat) if self.is_for_a_drill(talk.request, talk.now) else None

    def _drill(self, talk: Conversation, office: Chat | None, *, admin: bool) -> Reply:
        if office is None or not office.interests.ships:
            return talk.aside(talk.say("fleet.no_ships"))
        drills, request = self.engine.drills, talk.request
        if (last := drills.of_office(office.key)) and last.is_running(talk.now):
            return Reply(drills.message_to(office, drill_words.result(talk.book, last, is_final=False)))
        if request.argument:  # Someone who types "/drill help" or "/drill Aoba" does not mean to wake every crew.
            return talk.aside(talk.say("drill.how"))
        if not admin:
            return talk.aside(talk.say("drill.admins_only"))
        if request.sent_at and talk.now - request.sent_at > _TOO_OLD_TO_START:
            return talk.aside(talk.say("drill.too_old", time=request.sent_at))
        drill = self.engine.start_drill(office, new_token(), request.sender or "?", talk.now)
        self.changed(office.key)
        return Reply(drills.message_to(office, drill_words.announcement(talk.book, drill)))

    def is_for_a_drill(self, request: Request, now: datetime) -> bool:
        """Whether this /ok is for a drill. A drill's token counts even if it is old, so it never confirms an alert."""
        return request.command == "ok" and bool(_drill_token(request) or self._drill_meant(request, now))

    def _confirm(self, talk: Conversation, chat: Chat | None) -> Reply:
        key, drill = talk.request.address.key, self._drill_meant(talk.request, talk.now)
        real = [talk.say("drill.real_alert_waits")] if self._has_a_real_alert(talk.request) else []
        if drill is None or chat is None:
            return talk.aside(*real, talk.say("drill.over"))
        if drill.participants[key].confirmed_at:
            return replace(talk.aside(*real, talk.say("drill.already")), confirms=True)
        self.engine.confirm_drill(drill, chat, talk.request.sender, talk.now)
        self.changed(key)
        thanks = talk.say("drill.thanks", who=talk.request.sender or "?", office=drill.office)
        return replace(talk.answer(*real, thanks), confirms=True)

    def _drill_meant(self, request: Request, now: datetime) -> Drill | None:
        """Returns the drill that a token names, or that a plain /ok is for.

        If a real alert has come since the drill, nobody can tell which of the two a plain /ok answers. A real alert
        that is wrongly confirmed loses its reminders, so the first /ok goes to the drill, and the answer says so. Once
        the drill's time is up, the real alert comes first.
        """
        key, drills = request.address.key, self.engine.drills
        if token := _drill_token(request) or token_in(request):
            return next((drill for drill in drills.of_ship(key) if drill.token == token), None)
        for drill in drills.of_ship(key):
            one = drill.participants[key]
            is_open = not one.confirmed_at and one.had_it_by(request.sent_at)
            if is_open and (now < drill.ends or not self._has_a_real_alert(request)):
                return drill
        return None

    def _has_a_real_alert(self, request: Request) -> bool:
        chats = self.directory.chats_at(request.address)  # Other ships' alerts may come here, as to their fallback.
        return any(self.engine.drills.has_a_real_alert(chat.key) for chat in chats)


def _drill_token(request: Request) -> str:
    token = plain(request.argument).lower()
    return token if token.startswith(DRILL) else ""
