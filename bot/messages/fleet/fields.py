"""A ship as JSON, for `fleet --json` and the board's feeds. Its keys are public."""

from collections.abc import Iterable
from datetime import datetime
from typing import TYPE_CHECKING

from bot.messages.document import utc
from bot.rules.changes import Change
from bot.sea.geography.areas import SeaArea
from bot.sea.words import Name
from bot.views.fleet import ShipView

if TYPE_CHECKING:
    from bot.ships.routes.route import Waypoint


def ship_fields(view: ShipView, now: datetime) -> dict[str, object]:
    ship, asked = view.ship, view.crew.asked
    return {
        "ship": ship.name,
        "office": ship.reporting.office,
        "position": ship.position and {"lat": ship.position.lat, "lon": ship.position.lon},
        "position_at": utc(ship.position_at),
        "position_age_seconds": ship.position_at and int((now - ship.position_at).total_seconds()),
        "position_source": ship.position_source or ("file" if ship.position and not ship.position_at else None),
        "in_force": _weather(view.in_force),
        "voyage": _voyage(view),
        "joined": view.joined,
        "known": view.is_complete,
        "confirmed": view.confirmed,
        "confirmed_at": utc(view.crew.confirmed_at),
        "confirmed_by": asked.confirmed_by if asked and view.confirmed else None,
        "undelivered": bool(view.crew.unreachable),
        "ways": [{"by": one.platform, "state": one.state, "at": utc(one.at)} for one in view.crew.ways],
    }


def _weather(changes: Iterable[Change]) -> list[dict[str, object]]:
    return [{"what": one.what, "area": one.place.code if isinstance(one.place, SeaArea) else None} for one in changes]


def _voyage(view: ShipView) -> dict[str, object] | None:
    sailing = view.sailing
    if sailing is None:
        return None
    route, at, timetable = sailing.route, sailing.position, sailing.timetable
    start, end = (
        {"lat": one.position.lat, "lon": one.position.lon, "name": _name(one)}
        for one in (route.waypoints[0], route.waypoints[-1])
    )
    return {
        "from": start,
        "to": end,
        "distance_nm": round(route.miles, 1),
        "assumed": bool(route.assumed),
        "depart": utc(sailing.departs),
        "daily": sailing.voyage.every_day is not None,
        "speed_kt": sailing.voyage.knots or None,
        "arrive": utc(timetable.arrives) if timetable and not sailing.deviation else None,
        "planned_position": at and {"lat": round(at.lat, 4), "lon": round(at.lon, 4)},
        "deviation": sailing.deviation,
        "ahead": _weather(view.ahead),
    }


def _name(waypoint: "Waypoint") -> str | None:
    called = waypoint.called
    return called.en if isinstance(called, Name) else called or None
