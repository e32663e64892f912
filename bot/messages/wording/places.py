"""Words for the places that a message is about."""

from collections.abc import Iterable

from bot.messages.phrasebook import OWN_POSITION
from bot.rules.changes import Change, LimitNews, WarningNews, Where
from bot.sea.geography.areas import KnownArea, SeaArea, gathered, region_of
from bot.sea.outlook import is_whole_area
from bot.sea.words import Name, Phrase, phrase
from bot.subscriptions.subscription import Subscription

MOST_IN_A_TITLE = 3


def own_name(entries: Iterable[Subscription]) -> str:
    """Returns the file's name for a chat's only position. It is empty if the chat has no position, or several.

    It is also empty if the chat could not be sent that name, so that "your position" is said instead.
    """
    placed = [entry for entry in entries if entry.watch.position or entry.watch.mmsi]
    if len({entry.watch.mmsi or entry.watch.position for entry in placed}) != 1:
        return ""
    name, address = placed[0].name, placed[0].address
    return "" if address.platform.is_telex(address) and not name.isascii() else name


def place_of(change: Change) -> Where:
    """Returns the place that a heading may name for a warning or a limit.

    If JMA gives the warning only to some sub-areas, that is "part of Setonaikai", and never the reader's own port or
    bay. JMA publishes no outlines of sub-areas, so we cannot tell which of them a port is in.
    """
    place, sub_areas = change.place, _sub_areas(change)
    if not isinstance(place, SeaArea) or not place.name.en or not sub_areas or is_whole_area(sub_areas):
        return place
    return Name(f"{place.name.ja}の一部", f"{place.name.reading}のいちぶ", f"part of {place.name.en}")


def _sub_areas(change: Change) -> tuple[Phrase | None, ...]:
    match change.news:
        case WarningNews(hazard, parts=parts):
            return tuple(part.outlook.sub_area for part in parts if part.kind is hazard.kind)
        case LimitNews(passed_in=passed_in):
            return passed_in
    return ()


def own_names(places: Iterable[Where]) -> list[Where]:
    """Replaces each area by the reader's ports or ships in it, since those are what the reader asked about."""
    found: list[Where] = []
    for place in places:
        if isinstance(place, KnownArea):
            found += (name if name.en else name.ja for name in place.known_as)  # a ship's Name is only its label
            if place.is_also_chosen:
                found.append(SeaArea(place.code, place.name))
        else:
            found.append(place)
    return list(dict.fromkeys(found))


def listed(places: Iterable[Where]) -> tuple[Where | Phrase, ...]:
    """Returns the places in the order given, with a region in place of a complete set of its areas."""
    each = list(dict.fromkeys(places))
    whole = {area.code: area for area in gathered(place for place in each if isinstance(place, SeaArea))}
    names: list[Where | Phrase] = []
    for place in each:
        if isinstance(place, SeaArea):
            names.append(place if place.code in whole else whole[region_of(place.code)])
        else:
            names.append(place or phrase(OWN_POSITION))
    return tuple(dict.fromkeys(names))


def in_full(places: Iterable[Where]) -> Phrase:
    return phrase("place.all", places=listed(places))


def briefly(places: Iterable[Where], most: int = MOST_IN_A_TITLE) -> Phrase:
    """Lists places briefly enough for a lock screen: over `most` of them become, for example, "A, B and 3 more"."""
    names = listed(places)
    if len(names) <= most:
        return phrase("place.all", places=names)
    return phrase("place.and_more", places=names[: most - 1], more=len(names) - most + 1)


def left_out_of_title(places: Iterable[Where]) -> tuple[Phrase, ...]:
    """Returns the line that lists all the places, or nothing if the title names them all."""
    names = listed(places)
    return (phrase("place.listed", places=names),) if len(names) > MOST_IN_A_TITLE else ()
