"""`areas`: lists the sea areas, or finds an area, a port or a bay."""

import re
from pathlib import Path

from bot.catalogue.text import say, text
from bot.cli.check import describe_position
from bot.cli.inputs import atlas_for, environment_for
from bot.cli.output import listed, spelt
from bot.errors import InputError
from bot.sea.geography.areas import AREAS, REGIONS, SEAS, expand
from bot.sea.geography.gazetteer import COASTS, TOWNS, Port, Waters
from bot.subscriptions.coordinates import read_position
from bot.subscriptions.lookup import areas_called, areas_containing
from bot.subscriptions.places import near_misses, places_called, places_containing, unique_name
from bot.subscriptions.typed import plain


def areas(file: Path, query: str) -> None:
    if len(re.findall(r"[0-9]+", plain(query))) > 1:  # One number may be an area's code, but two are a position.
        print(*describe_position(read_position(query), atlas_for(environment_for(file))), sep="\n")
        return
    found, places = areas_called(query) if query else list(AREAS.values()), []
    if not found:
        found, places = areas_containing(query), places_called(query) or places_containing(query)
    if not found and not places:
        near = near_misses(query)
        hint = text("areas.did_you_mean", choices=", ".join(near)) if near else text("areas.give_a_position")
        raise InputError(text("areas.unknown", query=query, hint=hint))
    for code in sorted({code for area in found for code in (area.code, *expand(area.code))}):
        name, indent = AREAS[code].name, "" if code in REGIONS or code in SEAS else "  "
        print(f"{indent}{code}  {name.ja}（{name.reading}）  {name.en}")
    for place in places:
        _print_place(place)


def _print_place(place: Waters) -> None:
    locode = place.locode if isinstance(place, Port) else ""
    columns = f"{place.name.ja}（{place.name.reading}）", unique_name(place), locode, str(place.position)
    print(*filter(None, columns), sep="  ")
    print("  " + say("areas.sea_area", areas=listed(f"{code} {spelt(AREAS[code].name)}" for code in place.areas)))
    if isinstance(place, Port):
        print("  " + say("areas.coast", coasts=listed(spelt(COASTS[code].name) for code in place.coasts)))
        print("  " + say("areas.towns", towns=listed(TOWNS[code].name.ja for code in place.towns)))
