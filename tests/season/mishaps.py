"""What goes wrong in a season, and when."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import cycle

from tests.season.weather import DAY, HOUR

STOPPED = "the bot is stopped"
UNREACHABLE = "JMA is unreachable"
NO_TYPHOON_FEED = "the typhoon feed is unreachable"
NO_QUAKE_FEED = "the earthquake feed is unreachable"
EMPTY_FEEDS = "the feeds are empty"
BAD_WORDS = "the bot fails to word fog, icing and swell"
BAD_RULE = "the bot fails to judge limits"

# The bot may take 20 minutes to call JMA unreachable, and a few polls more to say so.
GRACE = timedelta(minutes=42)

_LONG_FEED_LAGS = HOUR
_LONG_OUTAGE = 8 * DAY  # longer than the long feeds hold
_MOST_OF_A_SEASON_CUT_OFF = 0.03  # these outages leave chats unknown, and such a chat tests little
_SHORT_SEASON = 14 * DAY
_UNREADABLE_CHANCE = 0.006
_UNREADABLE_CHANCES = {"VPZU54": 0.02, "VTSE41": 0.02}  # where another bulletin may make up for it


@dataclass(frozen=True)
class Outage:
    kind: str
    begins: datetime
    ends: datetime


class Mishaps:
    def __init__(self, outages=(), unreadable=(), faults=()):
        """`faults` are spells in which a part of the bot itself raises an error."""
        self.outages, self.unreadable, self.faults = list(outages), set(unreadable), list(faults)

    @classmethod
    def drawn(cls, random, issues, begins, ends):
        return cls(_outages(random, begins, ends), _unreadable(random, issues, begins), _faults(random, begins, ends))

    def spoils(self, issue):
        return any(file.name in self.unreadable for file in issue.files)

    def recent(self, time):
        """The kinds of outage that may still keep a bulletin from the bot, since the long feeds lag by an hour."""
        return {one.kind for one in self.outages if one.begins <= time and time - _LONG_FEED_LAGS < one.ends}

    def hinders(self, series, truth, time):
        """Whether a bot could fail to have the latest of this series of the marine feed."""
        if self.recent(time) & {STOPPED, UNREACHABLE, EMPTY_FEEDS}:
            return True
        return any(self.spoils(issue) for issue in truth.newest(time) if issue.series == series)

    def hides_cyclone(self, issue, time):
        """Whether a bot could fail to have this bulletin of the typhoon feed."""
        return self.spoils(issue) or bool(self.recent(time) - {NO_QUAKE_FEED})

    def at(self, time):
        return _kind_at(self.outages, time)

    def fault_at(self, time):
        return _kind_at(self.faults, time)


def _kind_at(outages, time):
    return next((outage.kind for outage in outages if outage.begins <= time < outage.ends), None)


def _faults(random, begins, ends):
    for kind in cycle((BAD_WORDS, BAD_RULE)):
        begins += random.uniform(0.5, 2) * DAY
        if begins >= ends:
            return
        fault = Outage(kind, begins, begins + 7 * HOUR)  # long enough for the next regional bulletins
        yield fault
        begins = fault.ends


def _unreadable(random, issues, begins):
    """One that nothing replaces can leave chats unknown for days. A short season cannot spare those, so it has none."""
    replaced_at = {}
    for issue in reversed(issues):
        is_brief = issue.series in replaced_at and replaced_at[issue.series] - issue.time <= 6 * HOUR
        replaced_at[issue.series] = issue.time
        for file in issue.files if is_brief or issue.time > begins + _SHORT_SEASON else ():
            if random.random() < _UNREADABLE_CHANCES.get(file.stream[:6], _UNREADABLE_CHANCE):
                yield file.name


def _outages(random, begins, ends):
    """Each kind takes its turn, so that twelve days have them all. The bot starts without its typhoon feed."""
    turns = cycle(
        [
            (NO_TYPHOON_FEED, 1.5 * HOUR),
            (STOPPED, HOUR / 4),
            (UNREACHABLE, 2 * HOUR),
            (EMPTY_FEEDS, 1.5 * HOUR),
            (NO_QUAKE_FEED, 1.5 * HOUR),
            (STOPPED, 9 * HOUR),
            (STOPPED, _LONG_OUTAGE),
            (UNREACHABLE, HOUR / 2),
            (STOPPED, HOUR / 4),
            (UNREACHABLE, 14 * HOUR),
            (STOPPED, 2 * HOUR),
            (NO_QUAKE_FEED, 10 * HOUR),
            (STOPPED, HOUR / 4),
            (NO_TYPHOON_FEED, 10 * HOUR),
            (STOPPED, 3 * DAY),
            (EMPTY_FEEDS, 7 * HOUR),
            (STOPPED, HOUR),
            (UNREACHABLE, _LONG_OUTAGE),
            (STOPPED, HOUR / 4),
        ]
    )
    calm = min(max((ends - begins - _LONG_OUTAGE) / 16, 6 * HOUR), 3 * DAY)
    left = (ends - begins) * _MOST_OF_A_SEASON_CUT_OFF
    while begins < ends:
        kind, least = next(turns)
        if kind != STOPPED:
            if least > left:
                continue
            left -= least
        outage = Outage(kind, begins, begins + least * random.uniform(1, 1.1))
        yield outage
        begins = outage.ends + random.uniform(0.5, 1.5) * calm
