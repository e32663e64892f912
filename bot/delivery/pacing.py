"""Rate limits. Times are seconds on any steady clock."""

from collections import deque
from dataclasses import dataclass
from math import inf

# A request's trip to the server varies, so requests that leave a second apart can arrive less than a second apart.
_ALLOWED_FOR_JITTER = 1.02
_LONGEST_HOLD_UP_SECONDS = 0.25  # A slow request counts as having left late, but by no more than this.
_CATCH_UP_SECONDS = 0.04  # If a timer runs late, the next sends may make up this much of the lost time.


@dataclass
class Departure:
    at: float
    trip: float = 0  # seconds until it was answered


class Window:
    """At most `count` events in any `seconds`."""

    def __init__(self, count: int, seconds: float) -> None:
        self._seconds = seconds
        self._times: deque[Departure] = deque(maxlen=count)

    def free_at(self, leaving: int = 0, usual_trip: float = 0) -> float:
        """Returns the time at which one more event fits, with room left for `leaving` others."""
        allowed = (self._times.maxlen or 1) - leaving
        if len(self._times) < allowed:
            return -inf
        oldest = self._times[-allowed]
        # A request that took longer than usual may have arrived late, so it counts as having left late.
        held_up = min(oldest.trip - usual_trip, _LONGEST_HOLD_UP_SECONDS)
        return oldest.at + max(self._seconds + held_up, self._seconds * _ALLOWED_FOR_JITTER)

    def take(self, now: float) -> Departure:
        self._times.append(Departure(now))
        return self._times[-1]


class PlatformPace:
    """A platform's limit over all chats, spread evenly so that a graver message never waits for a whole window."""

    def __init__(self, per_second: float) -> None:
        self._spacing = _ALLOWED_FOR_JITTER / per_second
        self._window = Window(max(1, min(int(per_second), 10_000)), min(1.0, 10_000 / per_second))
        self._next = -inf
        self._trips: deque[float] = deque(maxlen=16)

    def free_at(self) -> float:
        return max(self._next, self._window.free_at(usual_trip=min(self._trips, default=0)))

    def take(self, now: float) -> Departure:
        self._next = max(self._next, now - _CATCH_UP_SECONDS) + self._spacing
        return self._window.take(now)

    def answered(self, departure: Departure, now: float) -> None:
        departure.trip = now - departure.at
        self._trips.append(departure.trip)

    def hold(self, until: float) -> None:
        self._next = max(self._next, until)


class ChatPace:
    """One chat's limits. Forum topics share their group's."""

    def __init__(self, spacing: float, per_minute: int | None) -> None:
        self._spacing = spacing
        self._minute = Window(per_minute, 60) if per_minute else None
        self._kept_for_alerts = per_minute * 2 // 5 if per_minute else 0
        self.next = -inf

    def free_at(self, *, alert: bool) -> float:
        if self._minute is None:
            return self.next
        return max(self.next, self._minute.free_at(0 if alert else self._kept_for_alerts))

    def take(self, now: float) -> None:
        self.rest(now)
        if self._minute:
            self._minute.take(now)

    def rest(self, now: float, seconds: float = 0) -> None:
        """Allows no send to this chat for `seconds`, or for its usual spacing if that is longer."""
        self.next = max(self.next, now + max(seconds, self._spacing))
