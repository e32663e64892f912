"""`route`: shows the line that would be watched, and the areas along it."""

import re
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from bot.catalogue.text import Text, say, shown, text
from bot.cli.inputs import atlas_for, environment_for
from bot.cli.output import asked_language, operators_language, print_json, spelt, write_chart
from bot.errors import InputError
from bot.messages.charts import chart_of_route
from bot.sea.geography.areas import AREAS
from bot.sea.geography.atlas import Atlas
from bot.sea.words import Name
from bot.ships.routes.joining import route_through
from bot.ships.routes.route import Route, Waypoint
from bot.ships.routes.stretches import codes_of, stretches_of
from bot.subscriptions.places import foreign_port_called, places_called
from bot.subscriptions.route_stops import read_stops

_MOST_LISTED = 100  # A recorded track has thousands of waypoints, which would push all else off the screen.


def route(file: Path, words: Sequence[str], *, as_json: bool, chart: Path | None) -> None:
    line, notes = _route_in(words)
    atlas = atlas_for(environment_for(file))
    if chart:
        write_chart(chart, chart_of_route(line, asked_language() or operators_language()), atlas)
    remarks = [*map(shown, notes), *remarks_on(line, atlas)]
    if as_json:
        waypoints = [{"lat": round(one.position.lat, 6), "lon": round(one.position.lon, 6)} for one in line.waypoints]
        miles, areas = round(line.miles, 1), codes_of(stretches_of(line, atlas).waters)
        print_json({"waypoints": waypoints, "distance_nm": miles, "assumed": bool(line.assumed), "areas": areas})
        print(*remarks, sep="\n", file=sys.stderr)
    else:
        print(heading_of(line), "", *_waypoints(line), "", *_waters(line, atlas), "", *remarks, sep="\n")


def _route_in(words: Sequence[str]) -> tuple[Route, tuple[Text, ...]]:
    if unknown := next((word for word in words if re.match(r"--?[A-Za-z]", word)), None):
        raise InputError(text("route_command.no_such_option", option=unknown))
    if len(words) > 1:
        return route_through(read_stops(words)), ()
    if (places_called(words[0]) or foreign_port_called(words[0])) and not Path(words[0]).exists():
        raise InputError(text("route_command.one_place", words=words[0]))
    from bot.ships.routes.files.reading import read_route_file

    found = read_route_file(Path(words[0]))
    return found.route, found.notes


def heading_of(line: Route) -> str:
    start, end = (_called(one) or str(one.position) for one in (line.waypoints[0], line.waypoints[-1]))
    key = "route_command.heading_assumed" if line.assumed else "route_command.heading"
    heading = say(key, start=start, end=end, miles=_miles(line.miles))
    return say("route_command.named", heading=heading, name=line.name) if line.name else heading


def _waypoints(line: Route) -> Iterator[str]:
    yield say("route_command.waypoints")
    listed = list(line.with_miles())
    left_out = range(_MOST_LISTED // 2, len(listed) - _MOST_LISTED // 2)
    for number, (mile, waypoint) in enumerate(listed):
        if number not in left_out:
            legs = {"route_command.assumed_leg": waypoint.assumed, "route_command.great_circle": waypoint.great_circle}
            words = (_called(waypoint), *(say(key) for key, applies in legs.items() if applies and number))
            yield f"{_miles(mile):>8}  {waypoint.position!s:<19} {' '.join(filter(None, words))}".rstrip()
        elif number == left_out.start:
            yield " " * 10 + say("route_command.left_out", count=len(left_out))


def _waters(line: Route, atlas: Atlas) -> Iterator[str]:
    """Yields a line for each area, with the miles at which the route first enters it and last leaves it."""
    waters = stretches_of(line, atlas).waters
    yield say("route_command.areas" if waters else "route_command.no_areas")
    for code in codes_of(waters):
        its = [one for one in waters if one.code == code]
        yield f"{_miles(its[0].enters):>8} - {_miles(its[-1].leaves):<7} {code} {spelt(AREAS[code].name)}"


def remarks_on(line: Route, atlas: Atlas) -> Iterator[str]:
    stretches = stretches_of(line, atlas)
    for start, end in stretches.unwatched:
        if (start, end) == (0, line.miles):
            yield say("route_command.all_unwatched")
        else:
            yield say("route_command.unwatched", start=_miles(start), end=_miles(end))
    if stretches.areas and not atlas.exact:
        yield say("route_command.rough")
    if line.assumed:
        yield say("route_command.assumed")
    yield say("route_command.not_for_navigation")


def _called(waypoint: Waypoint) -> str:
    return spelt(waypoint.called) if isinstance(waypoint.called, Name) else waypoint.called


def _miles(miles: float) -> str:
    return f"{miles:,.1f}" if 0 < miles < 10 else f"{miles:,.0f}"
