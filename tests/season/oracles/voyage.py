"""What the master of a ship on a voyage would hold against the bot."""

import re
from functools import cache

from bot.sea.geography.areas import AREAS
from tests.season.chats import HERE
from tests.season.mishaps import GRACE, STOPPED
from tests.season.oracles.base import Oracle, throughout_grace
from tests.season.oracles.reading import ENDING, ROUTE, is_of_a_warning, read, sections_of, time_in, times_in
from tests.season.oracles.shore_reading import read_ashore
from tests.season.truth import family, rank
from tests.season.waters import OUTLINES, area_at, areas_near
from tests.season.weather import DAY, HOUR

_SLACK_NM = 10  # two honest plots of one route, or of one plan, can differ by this
_EVERY_NM = 10  # how closely the route is sampled
_CLEARLY_OFF_NM = 40
_CLEARLY_LATE = 4 * HOUR

_LATE, _OFF_ROUTE, ARRIVED = "Late against the plan", "Off the planned route", "⚓ Arrived"
_PASSED = "Passed, now astern"
_WITHIN = re.compile(r"\(within (\d+) h\)")  # JMA gives these hours, which run from one of its own times.
_OF_THE_PLAN = ("Your plan:", "By your plan")  # The times in these lines are the ship's, and are called so.
_INSIDE_AT = "At JMA's forecast time"
_STORM_WINDS = re.compile(
    "inside the storm-warning area|crosses the band|enters its storm-warning area|Storm winds (possible|may go on)"
    "|in its storm area|storm area (now )?reaches"
)


class VoyageOracle(Oracle):
    """A subject is a place and a family. A place is an area, ROUTE or HERE on the high seas, or a cyclone's name."""

    def __init__(self, chat, world):
        super().__init__(chat, world)
        self._kinds, self._events = self.beliefs.on_voyage, self.beliefs.voyage_events
        self._storm_winds = set()  # the cyclones whose last message said that storm winds may reach the ship
        self._jmas_times = {time for issue in self.truth.issues for time in issue.times}

    def alerted(self, post, now):
        if post.edits:
            return
        sections = sections_of(read_ashore(post.text, now)[1])
        for section in sorted(sections, key=lambda one: not one.startswith(ENDING)):
            title = section.partition("\n")[0]
            if event := next((one for one in (_LATE, _OFF_ROUTE, ARRIVED) if one in title), None):
                self._judge_event(event, section, now)
            elif is_of_a_warning(section):
                for statement in read(section, now, self.chat).statements:
                    self._judge_statement(statement, section, now)

    def look(self, now):
        faults = {} if self.beliefs.data_unknown else throughout_grace(self._faults, now)
        for event in self._deviations():
            if self._is_followed(now) and not self._was_told(event):
                faults["deviation never told", event] = f"it reported from {self.chat.reported}"
        self.find_lasting(faults, now)

    def _judge_statement(self, statement, section, now):
        subject = statement.place, family(statement.kind)
        if statement.high_seas and statement.place in OUTLINES and not _has_a_regional_row(statement.place, section):
            subject = HERE, subject[1]
        self.note(subject, section, now)
        self.check_flapping(subject, section, now)
        self._check_times(statement, section, now)
        self._storm_winds.discard(statement.place)
        if statement.ended:
            self._kinds.pop(subject, None)
            if not (statement.left or statement.replaced or _PASSED in section):
                self._check_lifting(subject, section, now)
        else:
            self._kinds[subject] = statement.kind
            if _STORM_WINDS.search(section):
                self._storm_winds.add(statement.place)

    def _check_lifting(self, subject, section, now):
        """A warning that still stands anywhere on the route has not been lifted, though the ship may have passed it."""
        whole = _samples(self.chat, 0, self.chat.miles)
        warning = throughout_grace(lambda time: self._warnings_over(whole, ROUTE, time), now).get(subject)
        if warning and not (warning.centres and self._may_be_new(warning, now)):
            self.find("what is astern told as lifted", now, str(warning), section)

    def _may_be_new(self, low, now):
        """A new bulletin may truly take one low's warning off the rest of the route, and leave another's far astern."""
        return now - low.issued < GRACE or self.mishaps.hinders("high seas", self.truth, now)

    def _check_times(self, statement, section, now):
        """Rule 15. A cyclone's times must be those of its latest bulletin, unless the bot may not have that."""
        issue = next((one for one in self.truth.newest(now) if one.series == statement.place), None)
        is_latest = issue and not self.mishaps.hides_cyclone(issue, now)
        for line in section.splitlines():
            if line.startswith(_OF_THE_PLAN):
                continue
            hours = int(found[1]) if (found := _WITHIN.search(line)) else 0
            if not {time - hours * HOUR for time in times_in(line, now)} <= (
                issue.times if is_latest else self._jmas_times
            ):
                self.find("a time that is not JMA's", now, "no bulletin gives it", line)
            elif is_latest and line.startswith(_INSIDE_AT) and self._keeps_to_plan:
                time = time_in(line, now)
                circle, at = dict(issue.circles).get(time), self.chat.point_at(self.chat.mile_at(time))
                if circle is None or circle.miles_from(at) > 3 * _SLACK_NM:
                    self.find("not where the plan puts it", now, f"it will be at {at}, and JMA has {circle}", line)

    def _judge_event(self, event, section, now):
        chat = self.chat
        has_cause = {
            _LATE: chat.pace < 1,
            _OFF_ROUTE: chat.strays,
            ARRIVED: chat.departs and (chat.mile_at(now) > chat.miles - 2 * _SLACK_NM or not self._is_followed(now)),
        }
        if not has_cause[event] or self._was_told(event):
            self.find("false or repeated news of a voyage", now, "it is not so, or has been told", section)
        self._events.add((event, chat.departs))

    def _was_told(self, event):
        return (event, self.chat.departs) in self._events

    @property
    def _keeps_to_plan(self):
        return self.chat.departs and self.chat.pace == 1 and not self.chat.strays

    def _is_followed(self, now):
        """Whether the bot can know how the voyage stands. A ship that ran late during a long stop could not tell it."""
        stops = (one for one in self.mishaps.outages if one.kind == STOPPED and one.ends - one.begins > 3 * HOUR)
        return self._keeps_to_plan or not any(one.begins < now and self.chat.departs < one.ends for one in stops)

    def _deviations(self):
        """What its last report showed beyond dispute."""
        chat, then = self.chat, self.chat.reported_at
        if then and 0 < chat.mile_at(then) < chat.miles - 2 * _SLACK_NM:
            if (then - chat.departs) * (1 - chat.pace) > _CLEARLY_LATE:
                yield _LATE
            if chat.miles_off_at(then) > _CLEARLY_OFF_NM:
                yield _OFF_ROUTE

    def _ahead(self, time):
        """The points whose warnings it is owed, and whether it may be at any of them at any time."""
        chat = self.chat
        if chat.departs is None:
            return _samples(chat, 0, chat.miles), True
        # Where a stray is along its route is a matter of opinion, by up to half as far as it is off it.
        slack = _SLACK_NM + chat.strays / 2
        mile = chat.mile_at(time)
        if mile > chat.miles - 2 * _SLACK_NM or not self._is_followed(time):
            return (), False
        if any(self._deviations()):
            return _samples(chat, mile + slack, chat.miles), True
        return _samples(chat, mile + slack, chat.mile_at(time + DAY) - slack), False

    def _faults(self, time):
        points, at_any_time = self._ahead(time)
        reported = [(self.chat.reported, area_at(self.chat.reported) or HERE)] if self.chat.reported else []
        for subject, warning in (*self._warnings_over(points, ROUTE, time), *self._warnings_over(reported, HERE, time)):
            if subject not in self._kinds or rank(self._kinds[subject]) < rank(warning.kind):
                yield ("warning on the voyage never told", subject), str(warning)
        for issue in self.truth.newest(time):
            if issue.circles and issue.series not in self._storm_winds:
                if at_any_time:
                    meets = any(circle.holds(point) for _, circle in issue.circles for point, _ in points)
                else:
                    meets = self._keeps_to_plan and self._plan_meets(issue, time)
                if meets:
                    yield ("storm-warning area on the voyage never told", (issue.series, "cyclone")), str(issue.circles)

    def _plan_meets(self, issue, now):
        """Whether the ship will be in JMA's storm-warning area at one of JMA's times, or in the band between two."""
        chat = self.chat
        miles = ((chat.mile_at(time), circle) for time, circle in issue.band if time >= now)
        at_sea = ((chat.point_at(mile), circle) for mile, circle in miles if 0 <= mile < chat.miles - 2 * _SLACK_NM)
        return any(circle.centre.miles_to(point) < circle.miles - _SLACK_NM for point, circle in at_sea)

    def _warnings_over(self, points, at_sea, time):
        """By subject, the gravest last. `at_sea` is the place that the high-seas warnings are told for."""
        places = {place for _, place in points}
        open_sea = [point for point, place in points if place == HERE]
        for warning in sorted(self.truth.in_force(time), key=lambda one: rank(one.kind)):
            if warning.area in places:
                yield (warning.area, family(warning.kind)), warning
            elif warning.shapes and not warning.cyclone and any(map(warning.covers, open_sea)):
                yield (at_sea, family(warning.kind)), warning


def _has_a_regional_row(area, section):
    """A crowded section may have rows of both products."""
    rows = (line for line in section.splitlines() if line.startswith(f"• {AREAS[area].name.en}:"))
    return any("high-seas" not in row for row in rows)


def _samples(ship, first, last):
    """Points along a part of its route, each with its area or HERE. Those close to an area's edge are left out."""
    return [(point, place) for mile, point, place in _all_samples(ship, ship.route) if first <= mile <= last]


@cache
def _all_samples(ship, route):
    found = []
    for mile in range(0, int(ship.miles), _EVERY_NM):
        point = ship.point_at(mile)
        around = {area_at(point.moved(bearing, _SLACK_NM)) for bearing in (45, 135, 225, 315)}
        if around == {area_at(point)} and (area_at(point) or not areas_near(point, _SLACK_NM)):
            found.append((mile, point, area_at(point) or HERE))
    return found
