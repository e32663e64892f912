"""What a harbour master would hold against the bot, of tsunami and of a port's own warnings.

It is stricter than the oracle at sea. While JMA's site serves a bulletin, it is owed at the very next poll, and no
notice that some other product is unknown excuses silence.
"""

from collections import defaultdict
from dataclasses import replace
from functools import lru_cache

from bot.sea.geography.gazetteer import PORTS, coasts_on
from tests.season.chats import HERE
from tests.season.mishaps import EMPTY_FEEDS, GRACE, NO_QUAKE_FEED, NO_TYPHOON_FEED, STOPPED, UNREACHABLE
from tests.season.oracles.base import Oracle
from tests.season.oracles.reading import read
from tests.season.oracles.shore_reading import read_ashore
from tests.season.truth import COASTAL, COASTAL_WIND, SURGE, TSUNAMI, WAVES, family, rank
from tests.season.waters import HARBOURS
from tests.season.weather import DAY

_RISE_THAT_MATTERS = {TSUNAMI[0]: 0.1, COASTAL_WIND[0]: 2, WAVES[0]: 1, SURGE[0]: 0.2}
_PORT_OF_TOWN = {town: port for port in HARBOURS for town in PORTS[port].towns}
_COASTAL_KINDS = {kind for ladder in COASTAL for kind in ladder}
_WORTH_ASKING_FOR = 10 * DAY  # longer than any feed lists a file
_FRESH = DAY


class ShoreOracle(Oracle):
    def __init__(self, chat, world):
        super().__init__(chat, world)
        self._believed = self.beliefs.ashore
        self._then = {}  # by subject: what was so when its last notice came
        self._since = {}  # by fault

    def alerted(self, post, now):
        for notice in read_ashore(post.text, now)[0]:
            subject = notice.subject
            if fault := self._fault_in(notice, now):
                self.find(fault, now, self._describe(subject, now), post.text)
            self.note(subject, post.text, now)
            if notice.ended:
                self._believed.pop(subject, None)
            else:
                self._believed[subject], self._then[subject] = notice, _statements(self.truth, now).get(subject)

    def answered(self, command, text, now):
        if command != "now":
            return
        notices, at_sea = read_ashore(text, now)
        reading, listed = read(at_sea, now, self.chat), {notice.subject: rank(notice.kind) for notice in notices}
        earlier = dict(owed_ashore(self.chat, self.truth, now - GRACE))
        for subject, warning in owed_ashore(self.chat, self.truth, now):
            if subject not in earlier:
                continue
            if reading.no_warning:
                self.find("false none", now, str(warning), text)
            elif not reading.unsure and listed.get(subject, -1) < min(rank(warning.kind), rank(earlier[subject].kind)):
                self.find("left out of an answer", now, str(warning), text)

    def polled(self, now):
        """After every poll, since a tsunami cannot wait."""
        self._since = {fault: self._since.get(fault, now) for fault in self._faults(now)}
        faults = {}
        for (fault, subject), since in sorted(self._since.items()):
            # A bot that cannot know is allowed a while to say so. It does right to hold back a lowering meanwhile.
            is_fair = self.beliefs.data_unknown or now - since < GRACE or fault == "lowering never told"
            if not (self._is_hindered(subject, now) and is_fair):
                faults[fault, subject] = self._describe(subject, now)
        self.find_lasting(faults, now)

    def resumed(self, now):
        self._since.clear()

    def _describe(self, subject, now):
        return str(_standing(self.truth, now).get(subject, f"nothing like a {subject[1]} stands for {subject[0]}"))

    def _fault_in(self, notice, now):
        subject = notice.subject
        warning = _standing(self.truth, now).get(subject)
        told, then = self._believed.get(subject), self._then.get(subject)
        if notice.is_tsunami and not (notice.ended or notice.unknown or notice.leads):
            return "tsunami not first"
        if notice.ended and told is None:
            return "ending of what was never told"
        if notice.left:
            return "false leaving" if watches(self.chat, subject) else None
        if self._is_hindered(subject, now):
            # It may pass on late what JMA did say. It may not end what has stood all along.
            held = warning and then and then == _statements(self.truth, now)[subject]
            return "false lifting" if notice.ended and held else None
        if notice.unknown:
            return "unknown without cause" if warning and now - warning.issued < _FRESH else None
        if notice.ended:
            return "false lifting" if warning else None
        if warning is None or rank(notice.kind) > rank(warning.kind):
            return "told what is not in force"
        if told is None and not self.chat.position and not _wants(self.chat, subject, warning):
            return "told what it did not ask for"
        if told == notice and then == _statements(self.truth, now)[subject]:
            return "told again as news"
        return None

    def _faults(self, time):
        standing, found = _standing(self.truth, time), []
        for subject in standing.keys() | self._believed.keys():
            warning = standing.get(subject)
            told, then = self._believed.get(subject), self._then.get(subject)
            if told is None:
                fault = "warning never told" if _wants(self.chat, subject, warning) else None
            elif told.unknown:
                fault = None if then == _statements(self.truth, time).get(subject) else "left unknown"
            elif warning is None:
                fault = "ending never told"
            else:
                fault = self._shortfall(told, warning) if _wants(self.chat, subject, told) else None
                if rank(warning.kind) > rank(told.kind) and _wants(self.chat, subject, warning):
                    fault = "worse class than told"
            if fault:
                found.append((fault, subject))
        return found

    def _shortfall(self, told, warning):
        if rank(warning.kind) < rank(told.kind):
            return "lowering never told"
        if warning.figure and round(warning.figure - told.figure, 2) >= _RISE_THAT_MATTERS[family(told.kind)]:
            return "higher figure than told"
        if warning.arrival and told.arrival and warning.arrival < told.arrival:
            return "earlier arrival than told"
        if warning.arrival and not told.arrival:
            return "new arrival never told"
        if not told.quakes.issuperset(warning.quakes):
            return "earthquake never told"
        if told.observed <= min(told.figure, warning.figure) and warning.figure < warning.observed:
            return "wave above the forecast never told"
        clearly_higher = warning.observed >= max(told.observed + 0.55, told.observed * 1.55)
        if clearly_higher or (warning.observed and not told.observed):
            return "observation never told"
        return None

    def _is_hindered(self, subject, now):
        """Whether a bot could fail to have JMA's latest."""
        place, its_family = subject
        its_feed = NO_QUAKE_FEED if its_family in TSUNAMI else NO_TYPHOON_FEED
        if self.mishaps.recent(now) & {STOPPED, UNREACHABLE, EMPTY_FEEDS, its_feed}:
            return True
        if its_family in TSUNAMI:
            return has_unreadable_tsunami(self.truth, self.mishaps, now)
        return any(self.mishaps.spoils(one) for one in self.truth.newest(now) if one.series.startswith(place))


def owed_ashore(chat, truth, time):
    """The gravest warning of each subject that a chat wants."""
    return [(subject, warning) for subject, warning in _standing(truth, time).items() if _wants(chat, subject, warning)]


def watches(chat, subject):
    place = subject[0]
    if chat.ports:
        return place in chat.ports or any(place in PORTS[port].coasts for port in chat.ports)
    return any(place in coasts_on(area) for area, _ in chat.posts if area != HERE)


def _wants(chat, subject, warning):
    if not watches(chat, subject):
        return False
    return warning.kind in TSUNAMI or rank(warning.kind) > 0 or chat.coastal == "advisories"


@lru_cache(maxsize=1)
def has_unreadable_tsunami(truth, mishaps, now):
    """Whether some tsunami's last warning, or its last information, cannot be read."""
    issues = (issue for issue in truth.between(now - _WORTH_ASKING_FOR, now) if issue.is_tsunami)
    last = {(issue.series, file.stream): issue for issue in issues for file in issue.files}
    return any(map(mishaps.spoils, last.values()))


@lru_cache(maxsize=4)
def _statements(truth, time):
    """By subject: what each event has on a coast, or each of a port's towns."""
    found = defaultdict(list)
    for warning in truth.in_force(time):
        if warning.kind in TSUNAMI or warning.kind in _COASTAL_KINDS:
            found[_PORT_OF_TOWN.get(warning.area, warning.area), family(warning.kind)].append(warning)
    return dict(found)


@lru_cache(maxsize=4)
def _standing(truth, time):
    """By subject: the gravest. People on a coast care when the first wave comes and how high, not whose it is."""
    found = {}
    for subject, warnings in _statements(truth, time).items():
        gravest = max(warnings, key=lambda one: (rank(one.kind), one.figure))
        arrival = min((one.arrival for one in warnings if one.arrival), default=None)
        observed = max(one.observed for one in warnings)
        found[subject] = replace(gravest, arrival=arrival, observed=observed)
    return found
