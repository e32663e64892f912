"""Reads the mailbox, and passes on the confirmations, positions and bounces in it."""

import asyncio
import logging
import time
from dataclasses import dataclass, field
from datetime import datetime
from math import inf
from typing import NoReturn

from bot.catalogue.text import text
from bot.channels.channel import SendError
from bot.channels.connector import ChannelState
from bot.channels.incoming import Incoming, Listener, Request
from bot.channels.mail import MAIL
from bot.channels.mail.automatic import is_a_machines_answer, is_unattended
from bot.channels.mail.bounces import Bounce, bounce_in
from bot.channels.mail.codes import Codes
from bot.channels.mail.imap import Cursor, Fetched, Mailbox
from bot.channels.mail.proof import sender_is_proved
from bot.channels.mail.received import Received
from bot.channels.mail.replies import Reply, reply_in
from bot.messages.message import Message, Section
from bot.messages.phrasebook import phrasebook
from bot.names import harmless
from bot.subscriptions.address import Address
from bot.subscriptions.subscription import Chat

log = logging.getLogger(__name__)

_CURSOR = "email cursor"
_AFTER_A_REFUSED_LOGIN_SECONDS = 300  # Trying more often could lock the account, and alerts are sent from it.
# A mail without its code may be forged, and each answer costs the price of a satellite message.
_BETWEEN_HINTS_SECONDS = 3600


@dataclass(frozen=True)
class _FromAShip:
    """A mail that is neither a bounce nor an automatic answer."""

    address: str
    name: str
    reply: Reply
    is_proved: bool
    is_unattended: bool


@dataclass
class MailListener:
    mailbox: Mailbox
    host: str
    poll_seconds: float
    state: ChannelState
    codes: Codes
    listener: Listener
    _hinted_at: dict[tuple[str, str], float] = field(default_factory=dict)
    _waiting_for_saves: set[asyncio.Future[None]] = field(default_factory=set)

    def __post_init__(self) -> None:
        self._cursor = self.state.fact(_CURSOR, Cursor)

    async def run(self) -> NoReturn:
        try:
            while True:
                problem = None
                try:
                    await self.read_new_mail()
                except SendError as error:
                    problem = error
                self.listener.listening(MAIL, problem)
                await asyncio.sleep(
                    _AFTER_A_REFUSED_LOGIN_SECONDS if problem and problem.bad_token else self.poll_seconds
                )
        finally:
            self.mailbox.close()
            for waiting in self._waiting_for_saves:
                waiting.cancel()

    async def read_new_mail(self) -> None:
        """Deals with each new mail, and then saves the cursor. A kill may thus repeat a mail, but never skips one."""
        for cursor in await self.mailbox.waiting(self._cursor):
            fetched = await self.mailbox.fetch(cursor)
            found = await asyncio.to_thread(self._classify, fetched) if fetched else None
            if isinstance(found, Bounce):
                self._bounced(found)
            elif found:
                await self._take(found)
            self._cursor = cursor
            self.state.save_fact(_CURSOR, cursor)

    def _classify(self, fetched: Fetched) -> Bounce | _FromAShip | None:
        """Reads a mail as a bounce or as a crew's reply. It returns None for any other mail.

        A bounce may quote our whole mail with its code, so automatic mail is ruled out before any code is looked for.
        """
        try:
            mail = Received(fetched.start, fetched.arrived)
            if bounce := bounce_in(mail):
                return None if bounce.is_of_other_mail else bounce
            if is_a_machines_answer(mail):
                return None
            is_proved = sender_is_proved(mail, self.host)
            return _FromAShip(mail.address, mail.name, reply_in(mail), is_proved, is_unattended(mail))
        except Exception as error:  # Anyone can send anything, and the standard parser fails on it in many ways.
            log.info(text("mail.malformed", cause=type(error).__name__))
            return None

    def _bounced(self, bounce: Bounce) -> None:
        for address in sorted(bounce.addresses):
            for chat in self.state.chats_at(Address(MAIL, address)):
                self.listener.bounced(chat.address, harmless(bounce.reason)[:200])

    async def _take(self, mail: _FromAShip) -> None:
        """Passes on a reply's confirmations and position, if they have the right code, and hints at what is wrong."""
        chats, reply = self.state.chats_at(Address(MAIL, mail.address)), mail.reply
        if not chats:
            return
        chat = chats[0]
        asked = [(one, token) for one in chats for token in self.listener.tokens_asked(one.address)]
        tokens = [(one, token) for one, token in asked if self.codes.to_confirm(mail.address, token) in reply.codes]
        has_the_ships_code = self.codes.of_ship(mail.address) in reply.codes
        if not mail.is_unattended:
            for one, token in tokens:
                await self._pass_on(mail, one, f"ok {token}")
        if reply.report and chat.address.fallback_of:
            self._hint(mail, chat, "fallback.no_positions")
        elif reply.report and not chat.interests.ships:  # An office that forwards a ship's report is not there itself.
            if tokens or has_the_ships_code or mail.is_proved:
                await self._pass_on(mail, chat, f"position {reply.report.position}", reply.report.time)
            else:
                self._hint(mail, chat, "reply_by_mail.position_not_taken")
        is_only_a_report = reply.report and has_the_ships_code and len(reply.codes) == 1
        if reply.means_to_confirm and asked and not tokens and not is_only_a_report:
            self._hint(mail, chat, "reply_by_mail.not_confirmed")

    async def _pass_on(self, mail: _FromAShip, chat: Chat, words: str, sent_at: datetime | None = None) -> None:
        request = Request(chat.address, words, sent_at=sent_at, sender=mail.name or mail.address, private=True)
        incoming = Incoming(request, answer_now=_no_answer if mail.is_unattended else None)
        if until_saved := await self.listener.heard(incoming):
            self._waiting_for_saves.add(waiting := asyncio.ensure_future(until_saved()))
            waiting.add_done_callback(self._waiting_for_saves.discard)

    def _hint(self, mail: _FromAShip, chat: Chat, key: str) -> None:
        """Tells a crew that its mail was not accepted, at most once an hour. Silence would suggest that it was."""
        log.info(text("mail.no_code", name=chat.name))
        now = time.monotonic()
        if not mail.is_unattended and now - self._hinted_at.get((chat.key, key), -inf) >= _BETWEEN_HINTS_SECONDS:
            self._hinted_at[chat.key, key] = now
            self.listener.tell(chat.address, Message((Section(phrasebook(chat.language).say(key)),)))


def _no_answer(message: Message, *, private: bool, replacing: bool) -> list[Message]:
    """Drops the answer to a program's report, since nobody would read it."""
    return []
