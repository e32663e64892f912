"""A notice that JMA's data is unknown excuses silence, so it must have a cause, and its time is counted."""

from tests.season.oracles.base import Oracle
from tests.season.oracles.reading import says_unknown
from tests.season.oracles.shore import has_unreadable_tsunami
from tests.season.weather import DAY

LONGEST_UNKNOWN_WITHOUT_CAUSE = DAY


class UnknownDataOracle(Oracle):
    looks = looks_unknown = 0
    _last_cause = None

    def alerted(self, post, now):
        if not post.edits and (is_unknown := says_unknown(post.text)) is not None:
            self.beliefs.data_unknown = is_unknown
            self.note("unknown data", post.text, now)

    def look(self, now):
        self.looks += 1
        self.looks_unknown += self.beliefs.data_unknown
        if self._last_cause is None or self._has_cause(now):
            self._last_cause = now
        faults = {}
        if self.beliefs.data_unknown and now - self._last_cause > LONGEST_UNKNOWN_WITHOUT_CAUSE:
            faults["unknown data without cause", "unknown data"] = (
                f"nothing has been amiss since {self._last_cause:%d %b %H:%M}"
            )
        self.find_lasting(faults, now)

    def resumed(self, now):
        self._last_cause = now

    def _has_cause(self, now):
        if self.mishaps.at(now) or has_unreadable_tsunami(self.truth, self.mishaps, now):
            return True
        return any(self.mishaps.spoils(issue) for issue in self.truth.newest(now) if not issue.is_tsunami)
