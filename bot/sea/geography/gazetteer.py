"""Ports, named waters and tsunami coasts, from the model-compiled tables beside this module."""

import csv
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from bot.sea.geography.areas import whole_sea
from bot.sea.geography.position import Position
from bot.sea.words import Name

_DEFAULT_REACH_NM = 2


@dataclass(frozen=True, eq=False)
class Waters:
    """A bay, a strait or a 灘."""

    id: str  # stored in the state, so it never changes
    name: Name
    position: Position
    areas: tuple[str, ...]
    aliases: tuple[str, ...]
    reach: float  # a position within this many NM of it belongs to all of its areas


@dataclass(frozen=True, eq=False)
class Port(Waters):
    prefecture: Name
    locode: str  # the UN/LOCODE, which a few small ports lack
    coasts: tuple[str, ...]
    towns: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Coast:
    """One of JMA's tsunami forecast regions."""

    code: str
    name: Name
    areas: tuple[str, ...]  # the sea areas that it lies on
    seas: tuple[str, ...]  # and the named seas
    lines: tuple[tuple[Position, ...], ...]  # a sketch for charts


@dataclass(frozen=True)
class Town:
    name: Name
    office: str  # the code that ends the file names of its coastal bulletins
    group: str  # the code of JMA's group of towns (class15) that it belongs to


def _rows(table: str) -> Iterator[dict[str, str]]:
    lines = files(__package__).joinpath("tables", f"{table}.tsv").read_text(encoding="utf-8").splitlines()
    return csv.DictReader((line for line in lines if not line.startswith("#")), delimiter="\t")


def _name(row: Mapping[str, str]) -> Name:
    return Name(row["ja"], row["reading"], row["en"])


def _list(cell: str, between: str = ",") -> tuple[str, ...]:
    return tuple(filter(None, cell.split(between)))


def _position(row: Mapping[str, str]) -> Position:
    return Position(float(row["lat"]), float(row["lon"]))


def _waters(row: Mapping[str, str], *more_aliases: str) -> Waters:
    """Reads a row of the table `waters`, or of `foreign_ports`, which has no columns for the areas and the reach."""
    areas, aliases = _list(row.get("areas", "")), (*_list(row["aliases"], "|"), *more_aliases)
    return Waters(row["id"], _name(row), _position(row), areas, aliases, float(row.get("reach") or _DEFAULT_REACH_NM))


def _line(points: str) -> tuple[Position, ...]:
    return tuple(Position(*map(float, point.split())) for point in _list(points))


PORTS = {
    row["id"]: Port(
        id=row["id"],
        name=_name(row),
        position=_position(row),
        areas=_list(row["area"]),
        aliases=_list(row["aliases"], "|"),
        reach=_DEFAULT_REACH_NM,
        prefecture=Name(row["prefecture"], en=row["prefecture_en"]),
        locode=row["locode"],
        coasts=_list(row["coasts"]),
        towns=_list(row["towns"]),
    )
    for row in _rows("ports")
}
WATERS = {row["id"]: _waters(row) for row in _rows("waters")}
# A foreign port is only a place on a route. It is not a `Port`, since JMA has no coast or town for it.
FOREIGN_PORTS = {row["id"]: _waters(row, row["locode"]) for row in _rows("foreign_ports")}
IN_SEVERAL_AREAS = tuple(place for place in (*WATERS.values(), *PORTS.values()) if len(place.areas) > 1)
COASTS = {
    row["code"]: Coast(
        row["code"], _name(row), _list(row["areas"]), _list(row["seas"]), tuple(map(_line, _list(row["line"], "|")))
    )
    for row in _rows("coasts")
}
TOWNS = {row["code"]: Town(_name(row), row["office"], row["class15"]) for row in _rows("towns")}


def town_groups_of(port: Port) -> frozenset[str]:
    return frozenset(TOWNS[town].group for town in port.towns)


@cache
def coasts_on(area: str) -> tuple[str, ...]:
    """Returns the codes of the tsunami coasts that lie on a regional area or a named sea."""
    sea = whole_sea(area) if area.startswith("9") else None
    return tuple(code for code, coast in COASTS.items() if area in coast.areas or sea in coast.seas)


@cache
def names_in(table: str) -> Mapping[str, Name]:
    """Returns the names in the table `stations` or `epicentres`, keyed by JMA's spelling."""
    return {row["ja"]: _name(row) for row in _rows(table)}


@cache
def station_positions() -> Mapping[str, Position]:
    """Where each tide station is, keyed by JMA's spelling. Offshore gauges are left out."""
    return {row["ja"]: _position(row) for row in _rows("stations") if row["lat"]}
