"""Ships with a route in the subscriptions file: where each plans to be, and where it truly is."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise
from math import pi, sin

from bot.sea.geography.gazetteer import PORTS
from tests.season.chats import Chat
from tests.season.waters import Point
from tests.season.weather import HOUR

_IN_PORT = 26 * HOUR  # so that each voyage is in the file for a while before it comes within a day of leaving
_REPORT_EVERY = 2 * HOUR


@dataclass(eq=False)
class Voyager(Chat):
    """With neither `departs` nor `daily_at`, it has a standing watch on its route."""

    name: str
    route: tuple
    knots: int = 0
    departs: datetime | None = None
    daily_at: str = ""
    reports: bool = False
    pace: float = 1  # its true speed, as a share of the planned one
    strays: int = 0  # how many miles it is off its route at half way
    between: tuple = ()  # the ids of the ports at its route's two ends, if it has any
    lies_for: timedelta = 3 * HOUR  # at its destination, before its next voyage is in the file

    reported = reported_at = None  # the last position that it sent, and when

    def __post_init__(self):
        self._legs = [(start, end, start.miles_to(end)) for start, end in pairwise(self.route)]
        self.miles = sum(miles for _, _, miles in self._legs)

    def point_at(self, mile):
        mile = max(mile, 0)
        for start, end, miles in self._legs:
            if mile <= miles:
                return start.towards(end, mile / miles)
            mile -= miles
        return self.route[-1]

    def mile_at(self, time):
        """How far it has truly come. It is negative before it leaves, and beyond `miles` after it arrives."""
        hours = (time - self.departs) / HOUR
        return self.knots * hours * (self.pace if hours > 0 else 1)

    def port_at(self, time):
        """The port that it lies in, if any."""
        mile = self.mile_at(time)
        return self.between[mile > 0] if self.between and not 0 < mile < self.miles else None

    def ports_at(self, time):
        """Those whose warnings it is owed: the one that it is bound for or has reached, and one not yet left."""
        return self.between if time < self.departs else self.between[1:]

    def miles_off_at(self, time):
        return self.strays * sin(pi * min(max(self.mile_at(time) / self.miles, 0), 1))

    def report(self, now):
        """Its position, if it is time to send one."""
        if not self.reports or (self.reported_at and now - self.reported_at < _REPORT_EVERY):
            return None
        # Every route here runs roughly north-east or back, so south-east is abeam.
        position = self.point_at(self.mile_at(now)).moved(135, self.miles_off_at(now))
        # In port it swings at anchor, since a live location that has not moved at all is no new report.
        self.reported = position.moved(0, 0.2) if position == self.reported else position
        self.reported_at = now
        return self.reported

    def turn_round(self, now):
        """Plans the voyage back once it has been in for a while, and returns whether it has."""
        if self.departs is None or self.mile_at(now - self.lies_for) < self.miles:
            return False
        self.route, self.between, self.departs = self.route[::-1], self.between[::-1], now + _IN_PORT
        self.__post_init__()
        return True


def voyagers(begins):
    def route(*waypoints):
        return tuple(Point(*one) for one in waypoints)

    coastwise = route((23, 132), (26, 136), (29, 138), (31, 142), (35, 143), (39, 144), (41.5, 147))
    ocean = route((23, 137), (26, 139), (29, 143.5), (33, 149), (38, 154), (43, 162))
    northern = route((33, 142), (36, 145), (39, 148), (42, 153))
    ports = ("ishinomaki", "kushiro")
    start, end = ((PORTS[port].position.lat, PORTS[port].position.east) for port in ports)
    return [
        Voyager("Reckoner", coastwise, 18, begins + 3 * HOUR),
        Voyager("Timekeeper", ocean, 20, begins + HOUR, reports=True),
        Voyager("Laggard", coastwise[1:5], 20, begins + HOUR, reports=True, pace=0.6),
        Voyager("Rover", northern, 14, begins + HOUR, reports=True, strays=90),
        Voyager("Night boat", route((36, 142.5), (39, 143), (41.5, 144)), 20, daily_at="18:00"),
        Voyager("Shuttle", route((25, 132), (27, 136), (31, 139.5))),
        Voyager(
            "Packet",
            route(start, (38.1, 141.4), (38.2, 142.3), end),
            16,
            begins + 2 * HOUR,
            between=ports,
            lies_for=48 * HOUR,
        ),
    ]
