"""What the office of ships on voyages would hold against the bot."""

from tests.season.chats import Harbour
from tests.season.oracles.base import Oracle, throughout_grace
from tests.season.oracles.office_reading import roll_in
from tests.season.oracles.reading import ENDING, sections_of
from tests.season.oracles.shore import owed_ashore
from tests.season.oracles.voyage import ARRIVED
from tests.season.truth import COASTAL, TSUNAMI, WINDS, family, rank
from tests.season.waters import area_at

_NAMED_AT_ONCE = {*WINDS[2:], *TSUNAMI, *(kind for ladder in COASTAL for kind in ladder[1:])}


class VoyageOfficeOracle(Oracle):
    """Each crew has oracles of its own, so the office need only hear of grave news in the same poll as the crew."""

    def __init__(self, chat, world):
        super().__init__(chat, world)
        self._sections = []  # those of this poll, other than endings
        self._gravest = {}  # by ship and family: the rank of the gravest warning that the crew knew of at the last poll
        self._arrivals = set()

    def alerted(self, post, now):
        if not post.edits:
            self._sections += [one for one in sections_of(post.text) if not one.startswith(ENDING)]

    def polled(self, now):
        before, self._gravest = self._gravest, {}
        for ship in self.chat.ships:
            beliefs, named = self.world.beliefs[ship.name], [one for one in self._sections if ship.name in one]
            kinds = sorted({*beliefs.warnings.values(), *beliefs.on_voyage.values()} & _NAMED_AT_ONCE, key=rank)
            for its_family, kind in {family(kind): kind for kind in kinds}.items():
                self._gravest[ship, its_family] = rank(kind)
                if rank(kind) > before.get((ship, its_family), -1) and not named:
                    self.find("warned ship not named at once", now, f"{ship.name} has heard of a {kind}", "nothing")
            if (ARRIVED, ship.departs) in beliefs.voyage_events and (ship, ship.departs) not in self._arrivals:
                self._arrivals.add((ship, ship.departs))
                if not any(one.startswith(ARRIVED) for one in named):
                    self.find("arrival not told to the office", now, f"{ship.name} has heard of it", "nothing")
        self._sections = []

    def answered(self, command, text, now):
        rows = roll_in(text, self.chat)
        for ship in self.chat.ships if command == "fleet" else ():
            if ship not in rows:
                self.find("ship left off the roll", now, f"{ship.name} reports to it", text)
            elif rows[ship].clear and (over := throughout_grace(lambda time, ship=ship: self._over(ship, time), now)):
                self.find("false none on the roll", now, str(over), rows[ship].text)

    def _over(self, ship, time):
        """The warnings of the port that it lies in, or of the area that it is well inside."""
        if port := ship.port_at(time):
            return owed_ashore(Harbour(ship.name, (port,)), self.truth, time)
        areas = {area_at(ship.point_at(ship.mile_at(time) + miles)) for miles in (-15, 0, 15)}
        return [((one.area, one.kind), one) for one in self.truth.in_force(time) if one.area and {one.area} == areas]
