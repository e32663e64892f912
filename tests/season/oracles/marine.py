"""What a master would hold against the bot, of marine warnings and cyclones."""

from tests.season.oracles.base import Oracle, throughout_grace
from tests.season.oracles.reading import read, says_unknown
from tests.season.oracles.shore_reading import read_ashore
from tests.season.truth import WINDS, family, is_at_least, rank, wind_class
from tests.season.waters import OUTLINES, areas_near
from tests.season.weather import DAY, HOUR

MOST_ALERTS_A_DAY = 24
MOST_TO_A_SHIP_OF_AN_OFFICE = 36  # these sail through typhoons with every kind of news turned on
LEAST_BETWEEN_REPEATS = 17 * HOUR  # an easing promised within 24 hours is told again three issues later


class MarineOracle(Oracle):
    def __init__(self, chat, world):
        super().__init__(chat, world)
        self._believed = self.beliefs.at_sea
        self._lows = {}  # the last statement to give a centre, and its time, by that centre
        self._retold = {}
        self._lows_seen, self._after_a_gap = set(), False  # each low goes by the first centre that JMA gave it
        self._mistakable = set()
        self._counted = []  # the times of the alerts that count towards a flood

    def alerted(self, post, now):
        text = post.text
        ashore, at_sea = read_ashore(text, now)
        reading, is_notice = read(at_sea, now, self.chat), says_unknown(text.partition("\n")[0]) is not None
        # Every word of a tsunami or of a port's towns is checked for being news, and reminders are counted elsewhere.
        if reading.statements or is_notice or not (ashore or post.button):
            self._check_flooding(text, now)
        if says_unknown(text) is not None:
            self._retold.clear()  # after a gap, saying again what stands is news
        for statement in sorted(reading.statements, key=lambda one: not one.ended):
            subject = self._subject(statement)
            self.check_flapping(subject, text, now)
            self.note(subject, text, now)
            if statement.ended:
                # Leaving a warning reads as being clear of it, unless the same message says that this is not known.
                if not (statement.left and reading.unsure):
                    self._check_ending(subject, statement, text, now)
                self._believed.pop(subject, None)
                self._retold.pop(subject, None)
            else:
                self._check_warning(subject, statement, text, now)
                self._check_repeating(subject, text, now)
                self._believed[subject] = statement
                if statement.winds:
                    self._lows |= dict.fromkeys(statement.centres, (now, statement))

    def answered(self, command, text, now):
        if command == "now":
            self._check_now(text, now)
        elif command == "typhoon":
            self._check_typhoon(text, now)

    def look(self, now):
        """Compare what the chat believes with what is so."""
        self._follow_lows(now)
        self.find_lasting({} if self.beliefs.data_unknown else throughout_grace(self._faults, now), now)

    def resumed(self, now):
        self._after_a_gap = True

    def _follow_lows(self, now):
        """If one low dies and another forms while the bot cannot see, it may fairly take them for the same."""
        if self.beliefs.data_unknown:
            self._after_a_gap = True
            return
        lows = {warning.centres[0] for warning in self.truth.in_force(now) if warning.centres}
        if self._after_a_gap and self._lows_seen - lows:
            self._mistakable |= lows - self._lows_seen
        self._lows_seen, self._after_a_gap = lows, False

    def _check_now(self, text, now):
        reading = read(read_ashore(text, now)[1], now, self.chat)
        if reading.no_warning and not self.chat.is_covered:
            self.find("false none", now, "it is outside JMA's waters, or its position was refused", text)
        listed = [statement.kind for statement in reading.statements]

        def left_out(time):
            for place, point in self.chat.posts:
                for warning in self.truth.in_force(time):
                    # A chat that watches a regional area asks about that area's product; a ship, about its position.
                    by_position = self.chat.position or place not in OUTLINES
                    here = not warning.cyclone and (warning.area == place or (by_position and warning.covers(point)))
                    if here and not any(is_at_least(kind, warning.kind) for kind in listed):
                        yield family(warning.kind), warning

        for warning in throughout_grace(left_out, now).values():
            if reading.no_warning:
                self.find("false none", now, str(warning), text)
            elif listed and not reading.unsure:
                self.find("left out of an answer", now, str(warning), text)

    def _check_typhoon(self, text, now):
        def cyclones(time):
            return ((warning.cyclone, warning) for warning in self.truth.in_force(time) if warning.cyclone)

        if read(text, now, self.chat).no_cyclone:
            for warning in throughout_grace(cyclones, now).values():
                self.find("false none", now, str(warning), text)

    def _subject(self, statement):
        """A high-seas warning told for a regional area stands beside that area's own warning, not in its place."""
        own = statement.place, family(statement.kind)
        beside = f"high seas over {statement.place}", family(statement.kind)
        if statement.place not in OUTLINES:
            return own
        if statement.high_seas or (statement.left and beside in self._believed):
            return beside
        return own

    def _faults(self, time):
        owed = list(self._owed(time))
        for subject, warning in owed:
            if kind := self._shortfall(self._believed.get(subject), warning, time):
                yield (kind, subject), str(warning)
        standing = {(warning.area or warning.cyclone, family(warning.kind)) for warning in self.truth.in_force(time)}
        for place, its_family in self._believed:
            # A high-seas warning has no clear outer edge, so it is only surely over when there is none anywhere.
            known_as = place if place in OUTLINES or its_family == "cyclone" else ""
            if (known_as, its_family) not in standing:
                yield ("ending never told", (place, its_family)), "it is no longer in force"

    def _owed(self, time):
        return owed_to(self.chat, self.truth, time)

    def _shortfall(self, told, warning, time):
        if told is None:
            return "warning never told"
        if rank(told.kind) < rank(warning.kind):
            return "worse class than told"
        if warning.centres:
            named = [self._lows[centre] for centre in warning.centres if centre in self._lows]
            if not named:
                return None if warning.centres[0] in self._mistakable else "low never told"
            _, told = max(named, key=lambda one: one[0])
        if not warning.winds:
            return None
        if _most(warning.winds) >= _most(told.winds) + 5:
            return "higher peak than told"
        blowing = _most(warning.winds, by=warning.issued)
        if blowing >= _most(told.winds, by=time) + 15:
            return "more wind sooner than told"
        expected = _most(told.winds, by=time + 3 * HOUR)
        if wind_class(blowing) == told.kind and rank(wind_class(expected)) < rank(told.kind):
            return "class sooner than told"
        return None

    def _check_ending(self, subject, statement, text, now):
        def standing(time):
            """What it is owed, any class in its own area, and any that it has left but is told that JMA has lifted."""
            yield from self._owed(time)
            for one in self.truth.in_force(time):
                if one.area and (not statement.left or one.area in dict(self.chat.posts)):
                    yield (one.area, family(one.kind)), one
                if one.replaces and not (statement.left or statement.replaced):
                    yield (one.area, one.replaces), one

        if warning := throughout_grace(standing, now).get(subject):
            self.find("false lifting", now, str(warning), text)
        elif subject not in self._believed and not statement.high_seas:
            self.find("ending of what was never told", now, f"the chat knows nothing of {subject}", text)

    def _check_warning(self, subject, statement, text, now):
        """A regional warning is JMA's, in JMA's figures, and one that the chat asked for."""
        area, chat = subject[0], self.chat
        if area not in OUTLINES or self.mishaps.hinders(f"region {area[:2]}", self.truth, now):
            return
        in_force = (one for one in self.truth.in_force(now) if (one.area, family(one.kind)) == subject)
        warning = next(in_force, None)
        if warning is None and statement.kind == "volcano":
            return  # it has a series of its own, whose lifting may be unreadable
        if warning is None or warning.kind != statement.kind:
            self.find("told what is not in force", now, str(warning or "nothing of its kind stands there"), text)
        elif not {knots for _, knots in statement.winds} <= {knots for _, knots in warning.winds}:
            self.find("not JMA's figure", now, str(warning), text)
        elif subject not in self._believed and not (
            _wants(chat, warning) and area in (*(place for place, _ in chat.posts), *areas_near(chat.position))
        ):
            self.find("told what it did not ask for", now, str(warning), text)

    def _check_flooding(self, text, now):
        self._counted = [*(time for time in self._counted if now - time < DAY), now]
        most = MOST_TO_A_SHIP_OF_AN_OFFICE if self.chat.office else MOST_ALERTS_A_DAY
        if len(self._counted) == most + 1:
            self.find("flood", now, f"more than {most} alerts in a day", text)

    def _check_repeating(self, subject, text, now):
        if subject[0] not in OUTLINES:
            return
        warning = dict(self._owed(now)).get(subject)
        then, before = self._retold.get(subject, (None, None))
        if warning and warning == before and now - then < LEAST_BETWEEN_REPEATS:
            self.find("reissue told as news", now, f"unchanged since {then:%d %b %H:%M}: {warning}", text)
        self._retold[subject] = warning.issued if warning else now, warning  # it may have been told late


def owed_to(chat, truth, time):
    """What a chat must have been alerted to, by subject. Inside a regional area that is not the high-seas warnings."""
    for place, point in chat.posts:
        for warning in truth.in_force(time):
            if warning.cyclone:
                if warning.covers(point):
                    yield (warning.cyclone, "cyclone"), warning
            elif (warning.area == place or (place not in OUTLINES and warning.covers(point))) and _wants(chat, warning):
                yield (place, family(warning.kind)), warning


def _wants(chat, warning):
    """A chat that names a class of wind wants that or worse, and no other kind."""
    return chat.least == WINDS[0] or is_at_least(warning.kind, chat.least)


def _most(winds, by=None):
    return max((knots for time, knots in winds if by is None or time is None or time <= by), default=0)
