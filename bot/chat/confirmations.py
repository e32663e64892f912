"""/ok and its button, with which a crew confirms an alert, in its own chat or at its fallback."""

import re
from collections.abc import Sequence
from dataclasses import replace

from bot.channels.incoming import Request
from bot.chat.conversation import Conversation, Reply
from bot.chat.desk import Desk
from bot.engine.fleet.crews import Confirmed
from bot.subscriptions.address import Address
from bot.subscriptions.subscription import Chat

_TOKEN = re.compile("[0-9a-f]{8}")


class ConfirmationDesk(Desk):
    def respond(self, talk: Conversation) -> Reply | None:
        if talk.request.command != "ok":
            return None
        request, token = talk.request, token_in(talk.request)
        main = self.directory.chats.get(request.address.fallback_of)  # At a fallback, this is the ship's own chat.
        if main:
            meant = self._meant(self.directory.fallbacks_at(request.address), token)
            if len(meant) > 1:
                return talk.aside(talk.say("fallback.which"))
            token = meant[0][1] if meant else token
        outcome = self.engine.confirm(request.address.key, token, request.sender, talk.now, request.sent_at)
        if outcome not in (Confirmed.THANKS, Confirmed.EARLIER):
            return replace(talk.aside(talk.say(f"crew.{outcome}")), confirms=outcome is Confirmed.ALREADY)
        self.changed(request.address.key)
        offices = tuple(dict.fromkeys(one.office for one in (main or talk.chat).interests.reporting))
        said = talk.say(f"crew.{outcome}", who=request.sender or "?", office=offices)
        if main:
            said = talk.say("fallback.title", name=main.name, title=said)
        return replace(talk.answer(said), confirms=True)

    def for_the_chat_meant(self, request: Request, *other_names: Address) -> Request:
        """Readdresses a confirmation that was given at a fallback's address, to the fallback that it is for.

        One address may be the fallback of several ships, and a subscription too. If that subscription is itself asked
        to confirm, a typed /ok is its own.
        """
        fallbacks = self.directory.fallbacks_at(request.address, *other_names) if request.command == "ok" else []
        if not fallbacks:
            return request
        own, token = request.address.key, token_in(request)
        meant = [key for key, _ in self._meant(fallbacks, token)]
        if self.engine.tokens_asked(own) and not (token and meant):
            return request
        keys = [*meant, *(chat.key for chat in fallbacks if self.engine.tokens_asked(chat.key))]
        key = keys[0] if keys else own if own in self.directory.chats else fallbacks[0].key
        return replace(request, address=self.directory.chats[key].address)

    def tokens_shown(self, address: Address) -> list[str]:
        """Returns the tokens of a chat's requests to confirm, in the form in which its messages show them."""
        tokens = self.engine.tokens_asked(address.key)
        if not address.fallback_of:
            return tokens
        from bot.engine.fallback.tokens import own_token

        return [own_token(address.key, token) for token in tokens]

    def _meant(self, fallbacks: Sequence[Chat], token: str) -> list[tuple[str, str]]:
        from bot.engine.fallback.tokens import requests_meant

        return requests_meant((chat.key for chat in fallbacks), token, self.engine.tokens_asked, self.engine.crew)


def token_in(request: Request) -> str:
    """Returns the token after /ok, which on Slack can be typed. Other words, as in "/ok thanks", are ignored."""
    return request.argument if request.pressed or _TOKEN.fullmatch(request.argument) else ""
