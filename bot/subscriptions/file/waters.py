"""The keys of a subscription that say where: `areas`, `ports` and `position`."""

from bot.catalogue.text import Words, joined, text
from bot.errors import InputError
from bot.sea.geography.gazetteer import Port, Waters
from bot.subscriptions.file.fields import Fields
from bot.subscriptions.file.tree import Value
from bot.subscriptions.lookup import UnknownNameError, area_codes, areas_called
from bot.subscriptions.places import (
    described,
    near_misses,
    place_called,
    places_called,
    places_like,
    port_called,
    read_place,
)
from bot.subscriptions.subscription import Watch, names_for

WATERS_KEYS = ("areas", "ports", "position")


def read_waters(fields: Fields, notes: list[Words]) -> Watch:
    """Returns a watch with the default settings, and adds to `notes` what `check` should point out."""
    named: list[Waters] = []
    areas = fields.many("areas", lambda words: _areas(words, named, notes))
    ports = fields.many("ports", _port)
    if "position" in fields and (pair := fields.values["position"]).text is None and not pair.is_mapping:
        fields.values["position"] = Value(pair.line, ", ".join(item.text or "?" for item in pair.items))
    return Watch(
        areas=frozenset().union(*areas),
        position=fields.one("position", read_place),
        ports=tuple(dict.fromkeys(port.id for port in ports)),
        names=names_for(named),
    )


def _areas(words: str, named: list[Waters], notes: list[Words]) -> frozenset[str]:
    if place := place_called(words):
        named.append(place)
        if isinstance(place, Port):
            notes.append(text("file.port_under_areas", words=words))
        return frozenset(place.areas)
    codes = area_codes(words)
    if codes is None:
        raise UnknownNameError(words, _no_such_area)
    if len(both := areas_called(words)) > 1:
        notes.append(text("file.regional_and_sea", words=words, regional=both[0].code, sea=both[1].code))
    return codes


def _no_such_area(words: str) -> Words:
    hint = _after_near_misses(near_misses(words, most=1), text("file.areas_are_listed"))
    return text("file.unknown_area", words=words[:60], hint=hint)


def _port(words: str) -> Port:
    if port := port_called(words):
        return port
    if area_codes(words) or places_called(words):
        raise InputError(text("file.not_a_port", words=words[:60]))
    raise UnknownNameError(words, _no_such_port)


def _no_such_port(words: str) -> Words:
    near = [described(place) for place in places_like(words, most=8) if isinstance(place, Port)][:3]
    hint = _after_near_misses(near, text("file.unlisted_port"))
    return text("file.unknown_port", words=words[:60], hint=hint)


def _after_near_misses(near: list[str], hint: Words) -> Words:
    choices = joined(text("common.or"), near)
    return text("file.near_misses", choices=choices, hint=hint) if near else hint
