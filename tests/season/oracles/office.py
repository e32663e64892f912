"""What an office would hold against the bot: its ships' rows under each heading, and its roll."""

from tests.season.chats import HERE
from tests.season.mishaps import GRACE
from tests.season.oracles.base import Oracle, throughout_grace
from tests.season.oracles.marine import owed_to
from tests.season.oracles.office_reading import headings_in, roll_in
from tests.season.oracles.shore import owed_ashore
from tests.season.truth import TSUNAMI, WINDS, family, is_at_least, rank

_NAMED_AT_ONCE = {*WINDS[2:], *TSUNAMI}


class OfficeOracle(Oracle):
    """A subject is a ship's name, a place and a family.

    What an office is owed comes from the weather. Whether a ship that has just left a warning's waters is still under
    it is a matter of margins, so there the office need only agree with the ship's own chat, which has its own oracles.
    """

    def __init__(self, chat, world):
        super().__init__(chat, world)
        self._under = {}  # the kind, by subject
        self._grave = {}  # the grave warnings that the crews knew of at the last poll
        self._new = []  # the headings of this poll, which are judged once the ships have had their own messages

    def alerted(self, post, now):
        if not post.edits:
            self._new += headings_in(post.text, self.chat)

    def polled(self, now):
        standing = [heading for heading in self._new if not heading.ended]
        for heading in sorted(self._new, key=lambda one: not one.ended):
            if heading.count not in (None, len(heading.ships)):
                self.find("ships miscounted", now, f"it lists {len(heading.ships)}", heading.text)
            for ship in heading.ships:
                if heading.ended:
                    self._judge_ending(ship, heading, standing, now)
                else:
                    self._judge_row(ship, heading, now)
        self._new = []
        self._check_named_at_once(now)

    def look(self, now):
        self.find_lasting({} if self.beliefs.data_unknown else throughout_grace(self._faults, now), now)

    def answered(self, command, text, now):
        if command != "fleet":
            return
        rows = roll_in(text, self.chat)
        for ship in self.chat.ships:
            if ship not in rows:
                self.find("ship left off the roll", now, f"{ship.name} reports to it", text)
            else:
                self._judge_roll(ship, rows[ship], now)

    def _check_named_at_once(self, now):
        """An office must hear of a storm or a tsunami warning over a ship in the same poll as that ship's crew."""
        grave = {
            (ship.name, _as_an_office_has_it(place), its_family): (ship, kind)
            for ship in self.chat.ships
            for (place, its_family), kind in self.world.beliefs[ship.name].warnings.items()
            if kind in _NAMED_AT_ONCE
        }
        for subject, (ship, kind) in grave.items() - self._grave.items():
            owed = dict(self._owed(ship, now)).get(subject[1:])
            if owed and owed.kind == kind and not is_at_least(self._under.get(subject, ""), kind):
                self.find("warned ship not named at once", now, f"{ship.name}: {owed}", "nothing")
        self._grave = grave

    def _judge_row(self, ship, heading, now):
        aboard = self._told_aboard(ship, family(heading.kind)).items()
        its_own = {place: kind for place, kind in aboard if place in heading.places or not heading.places}
        if not any(rank(kind) >= rank(heading.kind) for kind in its_own.values()):
            self.find("ship under a heading not true of it", now, f"{ship.name} is under {its_own}", heading.text)
        for place, kind in its_own.items():
            subject = ship.name, place, family(kind)
            self._heard_of(subject, heading, now)
            if heading.places or kind == heading.kind:
                self._under[subject] = heading.kind

    def _judge_ending(self, ship, heading, standing, now):
        """It may list a ship that is still warned elsewhere only if the same message says so."""
        its_family = family(heading.kind)
        shown = any(ship in one.ships and family(one.kind) == its_family for one in standing)
        for (place, its), warning in throughout_grace(lambda time: self._owed(ship, time), now).items():
            # While data is unknown, the bot may not have the warning elsewhere, and the message says so.
            if its == its_family and (place in heading.places or not (shown or self.beliefs.data_unknown)):
                self.find("warned ship shown as clear", now, f"{ship.name}: {warning}", heading.text)
                break
        still_aboard = self._told_aboard(ship, its_family) if shown else ()
        for subject in [one for one in self._under if (one[0], one[2]) == (ship.name, its_family)]:
            if subject[1] in heading.places or subject[1] not in still_aboard:
                self._heard_of(subject, heading, now)
                del self._under[subject]

    def _heard_of(self, subject, heading, now):
        self.note(subject, heading.text, now)
        if heading.kind not in TSUNAMI:  # a tsunami has real news every few minutes
            self.check_flapping(subject, heading.text, now)

    def _told_aboard(self, ship, its_family):
        """The kinds of one family that the ship's own chat takes to be in force, by place."""
        warnings = self.world.beliefs[ship.name].warnings.items()
        return {_as_an_office_has_it(place): kind for (place, its), kind in warnings if its == its_family}

    def _faults(self, time):
        for ship in self.chat.ships:
            for (place, its_family), warning in self._owed(ship, time):
                subject = ship.name, place, its_family
                if subject not in self._under or rank(self._under[subject]) < rank(warning.kind):
                    yield ("office not told of a warned ship", subject), f"{ship.name}: {warning}"
            aboard = {its_family for _, its_family in self.world.beliefs[ship.name].warnings}
            for subject in self._under:
                if subject[0] == ship.name and subject[2] not in aboard:
                    yield ("office not told that a ship is clear", subject), f"{ship.name} has heard that it is over"

    def _owed(self, ship, time):
        yield from (pair for pair in owed_to(ship, self.truth, time) if not pair[1].cyclone)
        yield from owed_ashore(ship, self.truth, time)

    def _judge_roll(self, ship, row, now):
        if row.clear and not ship.is_covered:
            self.find(
                "false none on the roll", now, "it is outside JMA's waters, or its position was refused", row.text
            )
        for warning in throughout_grace(lambda time: self._owed(ship, time), now).values():
            if row.clear:
                self.find("false none on the roll", now, str(warning), row.text)
            elif not row.unsure and not any(is_at_least(kind, warning.kind) for kind in row.kinds):
                earlier = dict(self._owed(ship, now - GRACE)).values()
                if any(is_at_least(one.kind, warning.kind) for one in earlier):
                    self.find("left off the roll", now, str(warning), row.text)


def _as_an_office_has_it(place):
    return HERE if place.startswith("high seas") else place
