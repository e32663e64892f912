"""Answers words that are not a command, by finding the question that they ask."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace

from bot.channels.presses import fits_a_button
from bot.chat import questions
from bot.chat.conversation import Conversation, Reply
from bot.chat.place_names import suggestions
from bot.chat.plain_words import Question, read_question
from bot.errors import InputError
from bot.messages.message import Button
from bot.subscriptions.lookup import folded
from bot.subscriptions.places import AmbiguousError
from bot.subscriptions.typed import plain

# Near misses are offered only for words that match this. Almost any short word, or word in kana, resembles some place's
# name, but is far more likely to be a greeting.
_MAY_BE_A_NAME = re.compile("[a-z ]{5,}|[一-龥][一-龥ァ-ヶー]+")
_ACKNOWLEDGING = (
    "ok",
    "okay",
    "noted",
    "roger",
    "received",
    "了解",
    "了解しました",
    "確認しました",
    "わかりました",
    "はい",
)


def answer_words(
    talk: Conversation, words: str, commands: Collection[str], run: Callable[[Conversation], Reply]
) -> Reply:
    question = Question(None, words) if _is_a_place(words) else read_question(words)
    topic, place = question.topic, question.rest
    ships = {folded(ship.name) for ship in talk.ships}
    if folded(words) in ships:
        return run(_asking(talk, f"now {words}"))
    asks_of_a_day = question.day and topic in (None, "forecast", "now")
    if asks_of_a_day and (not place or folded(place) in ships or _is_a_place(place)):
        return run(_asking(talk, f"forecast {question.day} {place}"))
    if place and folded(place) in ships:
        return run(_asking(talk, f"now {place}"))
    if topic != "typhoon" and _is_a_place(place):
        return _about(talk, place, with_forecast=topic == "forecast")
    if "ok" in commands and folded(words) in _ACKNOWLEDGING:  # The crew may think that this confirms an alert.
        return talk.aside(talk.say("plain.to_confirm"))
    if talk.choices.voyage and topic is None:
        from bot.chat.voyages.answers import as_plain_words

        if reply := as_plain_words(talk, words):
            return reply
    first = plain(words).lower().partition(" ")[0]
    if topic is None and first in commands:  # a stray "stop" must not stop the alerts
        return talk.aside(talk.say("plain.as_a_command", command=talk.request.slash + words))
    if topic == "forecast" and not place:
        return questions.now_and_forecast(_asking(talk, "forecast"))
    if topic == "typhoon" or (topic and not place):  # /typhoon lists every cyclone, so it answers for any place.
        return run(_asking(talk, topic))
    command = f"forecast {question.day}" if question.day else "now"
    buttons = suggestions(talk, place, command) if topic or _MAY_BE_A_NAME.fullmatch(place) else []
    lines = [talk.say("plain.hint")]
    if buttons:
        lines.append(talk.say("plain.perhaps"))
    return talk.aside(*lines, buttons=buttons)


def _is_a_place(words: str) -> bool:
    try:
        questions.watch_for(words)
    except InputError as error:
        return isinstance(error, AmbiguousError)
    return True


def _asking(talk: Conversation, words: str) -> Conversation:
    return replace(talk, request=replace(talk.request, words=words))


def _about(talk: Conversation, place: str, *, with_forecast: bool) -> Reply:
    """Answers about a place. Asking neither subscribes to it nor moves the ship, so a button offers to do that."""
    answer = questions.now_and_forecast if with_forecast else questions.now
    reply = answer(_asking(talk, f"now {place}"))
    if reply.message is None or reply.message.buttons:  # The reply asks which of several places is meant.
        return reply
    offers = [] if with_forecast else ["forecast"]
    offers.append("position" if questions.watch_for(place).position else "subscribe")
    buttons = (Button(talk.say(f"button.{one}"), f"{one} {place}", optional=True) for one in offers)
    return replace(reply, message=replace(reply.message, buttons=(tuple(filter(fits_a_button, buttons)),)))
