"""A shared location, a live location, and /position."""

import re
from dataclasses import replace
from datetime import timedelta

from bot.chat.conversation import Conversation, Reply
from bot.chat.place_names import buttons_for
from bot.errors import InputError
from bot.messages.answers import heading
from bot.messages.message import Button
from bot.messages.phrasebook import Phrasebook
from bot.messages.sections.forecasts import idle_limit_lines
from bot.rules.positions import fault_at, is_by_an_edge, next_report, waters_of
from bot.sea.geography.position import Position
from bot.ships.positions import NO_POSITION, Source
from bot.subscriptions.choices import own_report
from bot.subscriptions.coordinates import OutsideError, SwappedError
from bot.subscriptions.places import AmbiguousError, read_place, unique_name
from bot.subscriptions.typed import is_off
from bot.views.forecasts import idle_limits
from bot.views.place import place_view

# A noon report's longitude has five figures, or seven with seconds. 1403E is a slip, not 14°03′E.
_LONGITUDE_MISTYPED = re.compile(r"(?<![\d.．])(\d{4}|\d{6})([.．]\d+)?\D*$")
_A_REPORTS_PRECISION = timedelta(minutes=1)


def position(talk: Conversation, source: Source = Source.TYPED) -> Reply:
    """Sets, removes or asks for the chat's position. `source` is what is recorded for one that is given in words."""
    request = talk.request
    if request.live and not talk.entries and not talk.choices.member:
        return Reply(None)  # a live location that is still running must not bring back a chat that has stopped
    if request.location:
        return _move(talk, request.location, Source.LIVE if request.live else Source.PIN)
    if not request.argument:
        return _how(talk)
    if request.address.platform.by_mail:
        source, known_since = Source.MAIL, talk.chat.interests.position_at
        if request.sent_at and known_since and request.sent_at < known_since - _A_REPORTS_PRECISION:
            return talk.aside(talk.say("reply_by_mail.older_position", time=request.sent_at))
    if is_off(request.argument):
        return _remove(talk)
    try:
        return _move(talk, typed_position(request.argument), source)
    except InputError as error:
        return _refuse(talk, error)


def typed_position(words: str) -> Position:
    """Reads a typed position.

    Unlike the file, it accepts one outside JMA's waters, since a ship may really be there.
    """
    try:
        return read_place(words)
    except OutsideError as error:
        if _LONGITUDE_MISTYPED.search(words):
            raise
        return error.position


def why_refused(talk: Conversation, error: InputError) -> str:
    if isinstance(error, AmbiguousError):
        return talk.say("chat.position_ambiguous", places=tuple(map(unique_name, error.choices)))
    return talk.say("chat.position_swapped" if isinstance(error, SwappedError) else "chat.position_unreadable")


def warning_about(book: Phrasebook, position: Position) -> tuple[str, ...]:
    """Returns a line of caution if the position is on land or outside JMA's waters, and otherwise nothing."""
    fault = fault_at(position)
    return (book.say(f"chat.position_{fault}"),) if fault else ()


def _how(talk: Conversation, *before: str) -> Reply:
    request, buttons = talk.request, []
    if not request.address.platform.shares_locations:
        return talk.aside(*before, talk.say("plain.position_typed"))
    if request.private:
        buttons.append(Button(talk.say("button.share_location"), "position", shares_location=True))
    return talk.aside(*before, talk.say("chat.position_how"), buttons=buttons)


def _remove(talk: Conversation) -> Reply:
    in_the_file = [talk.say("chat.position_in_the_file")] if any(one.watch.position for one in talk.entries) else []
    if any(one.watch.mmsi for one in talk.entries):
        in_the_file = [talk.say("position_request.ais_stays")]
    if talk.position == NO_POSITION:
        return talk.aside(talk.say("chat.position_none_sent"), *in_the_file)
    talk = talk.at(NO_POSITION)
    no_waters = [] if talk.interests.watches else [talk.say("chat.no_waters")]
    return talk.saved(talk.answer(talk.say("chat.position_removed"), *in_the_file, *no_waters))


def _refuse(talk: Conversation, error: InputError) -> Reply:
    """Answers a position that could not be read.

    A ship keeps the alerts for its old position. But it was trying to say that it has moved, so its position becomes
    unknown.
    """
    interests = talk.chat.interests
    own = (watch for watch in interests.watches if not watch.label)
    is_a_ship = any(watch.position or watch.mmsi or interests.reporting for watch in own)
    outcome = talk.say("chat.position_now_unknown" if is_a_ship else "chat.position_unchanged")
    if isinstance(error, AmbiguousError):
        reply = talk.aside(talk.say("naming.which"), outcome, buttons=buttons_for(talk, error.choices, "position"))
    else:
        reply = _how(talk, why_refused(talk, error), outcome)
    if not is_a_ship:
        return reply
    return talk.at(replace(talk.position, refused=True)).saved(replace(reply, private=False))


def _move(talk: Conversation, to: Position, source: Source) -> Reply:
    atlas, before = talk.situation.atlas, own_report(talk.entries, talk.position, talk.tracked)
    sent_at = min(talk.request.sent_at or talk.now, talk.now)
    if (talk.request.live or talk.request.redelivered) and before.time and sent_at < before.time:
        return Reply(None)
    was_idle = idle_limits(talk.chat.interests.watches, atlas)
    talk = talk.at(next_report(before, to, sent_at, source, atlas))
    warning = warning_about(talk.book, to)
    if talk.request.live:
        if warning:
            return talk.saved(Reply(None) if is_by_an_edge(waters_of(before, atlas)) else talk.answer(*warning))
        newly_idle = (one for one in idle_limits(talk.chat.interests.watches, atlas) if one not in was_idle)
        lines = list(idle_limit_lines(talk.composer.book, newly_idle))
        return talk.saved(talk.answer(*lines) if lines else Reply(None))
    said = [talk.say("chat.position_set", at=to)]
    if any(watch.mmsi and not watch.label for watch in talk.chat.interests.watches):
        said.append(talk.say("position_request.until_ais"))
    elif len({entry.watch.position for entry in talk.entries} - {None}) == 1:
        said.append(talk.say("chat.position_replaces"))
    if warning:
        return talk.saved(talk.answer(*said, *warning))
    view = place_view(talk.scope, talk.situation, talk.now)
    said += idle_limit_lines(talk.composer.book, view.idle_limits)
    return talk.saved(talk.report(heading(talk.composer.book, view, "overview.watching"), *said))
