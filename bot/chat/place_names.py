"""The places that a chat names: sea areas, bays and straits, ports, or a position."""

import re
from dataclasses import dataclass

from bot.chat.conversation import Conversation, Reply
from bot.errors import InputError
from bot.messages.message import Button
from bot.sea.geography.gazetteer import WATERS, Port, Waters
from bot.subscriptions.lookup import area_codes, areas_like
from bot.subscriptions.places import AmbiguousError, place_called, places_like, unique_name
from bot.subscriptions.subscription import Watch, names_for

_MOST_SUGGESTIONS = 6


class UnknownPlaceError(InputError):
    """No place has this name. The error's text is the words as they were typed."""


@dataclass(frozen=True)
class Places:
    areas: frozenset[str] = frozenset()
    bays: tuple[str, ...] = ()
    ports: tuple[str, ...] = ()

    def __or__(self, other: "Places") -> "Places":
        bays, ports = dict.fromkeys(self.bays + other.bays), dict.fromkeys(self.ports + other.ports)
        return Places(self.areas | other.areas, tuple(bays), tuple(ports))

    @property
    def watch(self) -> Watch:
        return Watch(self.areas, ports=self.ports, names=names_for(WATERS[bay] for bay in self.bays))


def read_places(words: str) -> Places:
    """Reads one place or several, parted by commas or spaces. Raises UnknownPlaceError or AmbiguousError."""
    found = Places()
    for piece in filter(str.strip, re.split("[,、，;]", words)):
        found |= _one(piece) or _several(piece.split())
    if found == Places():
        raise UnknownPlaceError(words)
    return found


def _one(words: str) -> Places | None:
    if codes := area_codes(words):
        return Places(codes)
    place = place_called(words)
    if isinstance(place, Port):
        return Places(ports=(place.id,))
    return Places(frozenset(place.areas), bays=(place.id,)) if place else None


def _several(words: list[str]) -> Places:
    """Reads places parted only by spaces. An English name has spaces of its own, so the longest match is taken."""
    for length in range(len(words), 0, -1):
        if first := _one(" ".join(words[:length])):
            return first | _several(words[length:]) if words[length:] else first
    raise UnknownPlaceError(" ".join(words))


def not_found(talk: Conversation, error: InputError, command: str) -> Reply:
    """Answers with buttons: the places that share an ambiguous name, or those that an unknown name resembles."""
    if isinstance(error, AmbiguousError):
        return talk.aside(talk.say("naming.which"), buttons=buttons_for(talk, error.choices, command))
    buttons = suggestions(talk, str(error), command)
    return talk.aside(talk.say("chat.did_you_mean" if buttons else "chat.no_such_area"), buttons=buttons)


def suggestions(talk: Conversation, words: str, command: str) -> list[Button]:
    buttons = [Button(talk.book.words(area), f"{command} {area.code}") for area in areas_like(words)]
    buttons += buttons_for(talk, places_like(words), command)
    return buttons[:_MOST_SUGGESTIONS]


def buttons_for(talk: Conversation, places: list[Waters], command: str) -> list[Button]:
    return [Button(_label(talk, place), f"{command} {unique_name(place)}") for place in places]


def _label(talk: Conversation, place: Waters) -> str:
    if isinstance(place, Port):
        return talk.say("format.port_in_prefecture", port=place.name, ja=place.prefecture.ja, en=place.prefecture.en)
    return talk.book.words(place.name)
