"""What all the oracles share: the world that they judge by, and their findings."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime

from tests.season.mishaps import GRACE, Mishaps
from tests.season.truth import Truth
from tests.season.weather import HOUR

MOST_OF_ONE_SUBJECT_IN_SIX_HOURS = 5


@dataclass(frozen=True)
class Finding:
    kind: str
    chat: str
    time: datetime
    truth: str
    told: str

    def __str__(self):
        return f"{self.time:%d %b %H:%M} JST, {self.chat}: {self.kind}\n  truth: {self.truth}\n  told: {self.told}"


@dataclass
class Beliefs:
    """What one chat has been told, as far as one oracle needs it of another. A subject is a place and a family."""

    data_unknown: bool = False  # it has been told that the bot may be out of date
    faulty: bool = False  # it has been told that a fault in the bot leaves some of its news unknown
    at_sea: dict = field(default_factory=dict)  # the last Statement of each marine warning and cyclone, by subject
    ashore: dict = field(default_factory=dict)  # the last Notice of each tsunami and coastal warning, by subject
    on_voyage: dict = field(default_factory=dict)  # for a ship with a route: the kind in force at sea, by subject
    voyage_events: set = field(default_factory=set)  # what it has been told of each voyage, with its departure
    asks: list = field(default_factory=list)  # the alerts that its crew was asked to confirm, oldest first

    @property
    def warnings(self):
        """The kind that it takes to be in force, by subject."""
        ashore = {subject: notice.kind for subject, notice in self.ashore.items() if not notice.unknown}
        return {subject: statement.kind for subject, statement in self.at_sea.items()} | ashore


@dataclass
class World:
    truth: Truth
    mishaps: Mishaps = field(default_factory=Mishaps)
    findings: list = field(default_factory=list)
    beliefs: dict = field(default_factory=lambda: defaultdict(Beliefs))  # by the chat's name
    fault_first_seen: datetime | None = None  # when a chat was first told of a fault in the bot


class Oracle:
    """A subclass overrides the events that it judges."""

    def __init__(self, chat, world):
        self.chat, self.world, self.truth, self.mishaps = chat, world, world.truth, world.mishaps
        self.beliefs = world.beliefs[chat.name]
        self._heard = {}
        self._mentions = {}
        self._lasting = set()

    def alerted(self, post, now):
        """The bot has sent the chat a message, or edited one."""

    def answered(self, command, text, now):
        """The bot has answered a command. That excuses no missing alert, since the next watch will not have asked."""

    def polled(self, now):
        """The bot has polled JMA, and every chat has had its messages."""

    def look(self, now):
        """Every half hour, once the bot has been running for a while."""

    def resumed(self, now):
        """The bot was stopped until now."""

    def find(self, kind, now, truth, told):
        self.world.findings.append(Finding(kind, self.chat.name, now, truth, told))

    def find_lasting(self, faults, now):
        """`faults` has the truth of each fault that stands now, by kind and subject. One that lasts counts once."""
        for (kind, subject), truth in faults.items():
            if (kind, subject) not in self._lasting:
                self.find(kind, now, truth, self._heard.get(subject, "nothing"))
        self._lasting = set(faults)

    def note(self, subject, text, now):
        """Keeps the last words on a subject, for a finding to quote."""
        self._heard[subject] = f"{now:%d %b %H:%M} {text!r}"

    def check_flapping(self, subject, text, now):
        recent = [time for time in self._mentions.get(subject, ()) if now - time < 6 * HOUR]
        self._mentions[subject] = [*recent, now]
        if len(recent) == MOST_OF_ONE_SUBJECT_IN_SIX_HOURS:
            self.find("flapping", now, f"{subject} has been told {len(recent) + 1} times in six hours", text)


def throughout_grace(pairs_at, now):
    """The pairs that hold now and held a little while ago, since no bot can know what JMA has only just said."""
    present = dict(pairs_at(now))
    earlier = dict(pairs_at(now - GRACE)) if present else {}
    return {key: value for key, value in present.items() if key in earlier}
