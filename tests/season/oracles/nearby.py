"""Gale or worse near a ship and not over it."""

import re

from tests.season.chats import HERE
from tests.season.oracles.base import Oracle, throughout_grace
from tests.season.oracles.reading import ENDING, is_of_nearby, places_in, sections_of
from tests.season.truth import WINDS, rank
from tests.season.waters import OUTLINES, areas_near

_GRAVE = WINDS[1:]
_KIND = re.compile("|".join(_GRAVE))
_SLACK_NM = 5  # two honest measures of one distance can differ by this
_CLEARLY_FAR_NM = 60  # this far beyond the ship's distance, whatever margin the bot allows has been passed
_A_LOW_MOVES_NM = 100  # between a routine bulletin and a 臨時, which does not lift the routine one's warning
_AWAY_FROM_AREAS_NM = 60  # within the regional areas, their own warnings speak and those of the high seas do not


class NearbyOracle(Oracle):
    """A subject is a regional area, or HERE for all the high seas."""

    def __init__(self, chat, world):
        super().__init__(chat, world)
        self._told = {}  # by subject: the class that it was told is nearby
        self._aware = {}  # by subject: the highest class that the crew knows of there, as nearby or as its own

    def alerted(self, post, now):
        for section in filter(is_of_nearby, sections_of(post.text)):
            for row in section.splitlines()[1:]:
                if kind := _KIND.search(row.lower()):
                    subject = next(iter(places_in(row)), HERE)
                    self.check_flapping(subject, section, now)
                    self.note(subject, section, now)
                    judge = self._judge_ending if section.startswith(ENDING) else self._judge_news
                    judge(subject, kind[0], section, now)

    def polled(self, now):
        for (place, _), told in self.beliefs.at_sea.items():
            if told.kind in _GRAVE and (place in OUTLINES or place == HERE):
                self._aware[place] = max(rank(told.kind), self._aware.get(place, 0))
                self._told.pop(place, None)  # it has sailed into it, and hears of its end as of its own

    def look(self, now):
        around = self._around(now)
        self._aware = {subject: known for subject, known in self._aware.items() if subject in around}
        faults = {} if self.beliefs.data_unknown else throughout_grace(self._faults, now)
        # A chat hears of unknown data only in its own waters, so it is not told of a missed bulletin for those nearby.
        self.find_lasting({key: truth for key, truth in faults.items() if not self._is_hindered(key[1], now)}, now)

    def _judge_news(self, subject, kind, section, now):
        near = self._around(now).get(subject)
        if not self._is_hindered(subject, now) and (near is None or rank(near.kind) < rank(kind)):
            self.find("told nearby what is not", now, str(near or "no gale is near"), section)
        elif subject != HERE and subject in self._told and self._told[subject] >= rank(kind):
            self.find("nearby told again as news", now, "it is no worse than was told", section)
        self._told[subject] = self._aware[subject] = rank(kind)

    def _judge_ending(self, subject, kind, section, now):
        if near := throughout_grace(self._clearly_near, now).get(subject):
            self.find("false end of nearby", now, str(near), section)
        self._told.pop(subject, None)
        self._aware.pop(subject, None)

    def _faults(self, time):
        own = max((rank(one.kind) for one in self.beliefs.at_sea.values() if one.kind in WINDS), default=0)
        for subject, warning in self._clearly_near(time):
            if rank(warning.kind) > max(own, self._aware.get(subject, 0)):
                yield ("nearby never told", subject), str(warning)
        for subject in self._told.keys() - self._around(time).keys():
            yield ("end of nearby never told", subject), "no gale is near there"

    def _around(self, time):
        """The gravest that a bot could fairly call near, by subject."""
        miles = self.chat.nearby + _CLEARLY_FAR_NM
        lows = (pair for pair in self._within(miles + _A_LOW_MOVES_NM, time) if pair[0] == HERE)
        return dict((*self._within(miles, time), *lows))

    def _clearly_near(self, time):
        at_sea = not areas_near(self.chat.position, self.chat.nearby + _AWAY_FROM_AREAS_NM)
        return [pair for pair in self._within(self.chat.nearby - _SLACK_NM, time) if pair[0] != HERE or at_sea]

    def _within(self, miles, time):
        """The gravest last, so that it is the one that a dict keeps."""
        for warning in sorted(self.truth.in_force(time), key=lambda one: rank(one.kind)):
            if warning.kind in _GRAVE:
                waters = OUTLINES[warning.area] if warning.area else warning.shapes[0]
                if waters.miles_from(self.chat.position) <= miles:
                    yield warning.area or HERE, warning

    def _is_hindered(self, subject, now):
        return self.mishaps.hinders("high seas" if subject == HERE else f"region {subject[:2]}", self.truth, now)
