"""A chat's own limits, held against JMA's forecast. An office hears of its ships' limits, and must know whose."""

import re

from tests.season.oracles.base import Oracle, throughout_grace
from tests.season.oracles.reading import ENDING, UNWATCHED, is_of_a_limit, places_in, sections_of, without_names
from tests.season.waters import OUTLINES, areas_near

_UNITS = {"kt": "wind", "m": "waves"}
_LIMIT = re.compile(r"limit of ([\d.]+) (kt|m)\b")
_RISE_THAT_MATTERS = {"wind": 5, "waves": 1}


class LimitOracle(Oracle):
    """A subject is whose limit it is, an area and an element."""

    def __init__(self, chat, world):
        super().__init__(chat, world)
        self._owners = [one for one in chat.ships or (chat,) if one.limits]
        self._told = {}  # by subject: the figure last told
        self._told_at = {}
        self._least = {}  # by subject: the least that the bot has surely seen forecast since then

    def alerted(self, post, now):
        if post.edits:
            return
        for section in filter(is_of_a_limit, sections_of(post.text)):
            title, _, body = section.partition("\n")
            limit, unit = _LIMIT.search(title).groups()
            if "warning" in title.lower():
                self.find("a limit called a warning", now, "it is the reader's own limit", section)
            figure = max(map(float, re.findall(rf"([\d.]+) {unit}\b(?!/)", body)), default=0)
            for owner in self._owners_of(section, _UNITS[unit], float(limit), now):
                for area in self._areas_of(owner, section, _UNITS[unit]):
                    self._judge((owner.name, area, _UNITS[unit]), float(limit), figure, section, now)

    def look(self, now):
        excused = self.beliefs.data_unknown or self.beliefs.faulty
        if excused:
            self._least.clear()  # the bot may not have weighed what JMA said meanwhile
        for subject, figure in self._told.items():
            self._least[subject] = min(self._least.get(subject, figure), self._figure(subject, now))
        self.find_lasting({} if excused else throughout_grace(self._faults, now), now)

    def _owners_of(self, section, element, limit, now):
        named = [ship for ship in self.chat.ships if ship.name in section] if self.chat.ships else [self.chat]
        if not named:
            self.find("limit of no named ship", now, "it is a limit of some ships only", section)
        if others := [one.name for one in named if one.limits.get(element) != limit]:
            self.find("another's limit", now, f"it is not the limit of {others}", section)
        return [one for one in named if one.limits.get(element) == limit]

    def _areas_of(self, owner, section, element):
        """Those of the section's areas that it can mean for this chat or ship."""
        named = places_in(without_names(section, self.chat))
        told = {area for name, area, its in self._told if (name, its) == (owner.name, element)}
        return [area for area in named if area in {*owner.areas, *areas_near(owner.position), *told}]

    def _judge(self, subject, limit, figure, section, now):
        self.check_flapping(subject, section, now)
        self.note(subject, section, now)
        truth, told = self._figure(subject, now), self._told.get(subject)
        known = not self.mishaps.hinders(f"forecast {subject[1][:2]}", self.truth, now)
        fault = None
        if section.startswith(ENDING):
            left = UNWATCHED in section.lower()
            fault = "false return within a limit" if known and not left and truth > limit else None
            self._told.pop(subject, None)
            self._least.pop(subject, None)
        else:
            if figure <= limit or (known and figure != truth):
                fault = "not JMA's figure above the limit"
            elif told is not None and figure <= told and not self._has_fallen(subject, figure, now):
                fault = "limit told again as news"
            self._told[subject] = self._least[subject] = figure
            self._told_at[subject] = now
        if fault:
            self.find(fault, now, f"JMA forecasts {truth:g} for {subject}", section)

    def _has_fallen(self, subject, figure, now):
        since = self.truth.between(self._told_at[subject], now)
        return any(self._figure(subject, issue.time) < figure for issue in since if issue.forecasts)

    def _faults(self, time):
        for owner in self._owners:
            here = {place for place, _ in owner.posts}
            for area in OUTLINES:
                for element, limit in owner.limits.items():
                    subject = owner.name, area, element
                    if area in here or subject in self._told:
                        figure = self._figure(subject, time)
                        if fault := self._shortfall(subject, figure, limit, area in here):
                            yield (fault, subject), f"JMA forecasts {figure:g} for {subject}"

    def _shortfall(self, subject, figure, limit, is_here):
        told, step = self._told.get(subject), _RISE_THAT_MATTERS[subject[2]]
        if told is None:
            return "limit never told" if figure > limit else None
        if figure <= limit:
            return "return within a limit never told"
        # A crew that has seen the sea go down counts on that, so a large rise from there is news as well.
        risen = figure >= told + step or figure >= self._least.get(subject, told) + 2 * step
        return "further above a limit than told" if is_here and risen else None

    def _figure(self, subject, time):
        return next((one.figure for one in self.truth.forecasts(time) if (one.area, one.element) == subject[1:]), 0)
