"""Adds JMA's chance of the storm area to a port's cyclone alerts, and tells it when it first reaches 30% and 70%.

A level is told once for each port and cyclone. A figure that falls and rises again is therefore no news, and a fall
shows only in the next cyclone alert.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime

from bot.rules.changes import Change, News, Verb
from bot.rules.coastal.sources import port_as_place
from bot.rules.cyclones.news import CycloneNews
from bot.rules.probabilities.chances import (
    LEVELS,
    PortChances,
    current_chances,
    newest_by_cyclone,
    ports_following_cyclones,
)
from bot.rules.rule import Heard, Rule
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import Memo, Memos, Subject, Topic
from bot.sea.warnings import Kind

# The first level ranks as a distant cyclone does, and the second as entering its storm-warning area.
_GRAVITY = dict(zip(LEVELS, (Kind.ICING.gravity + 1, Kind.STORM.gravity), strict=True))


@dataclass(frozen=True)
class ProbabilityNews(News):
    chances: PortChances
    in_cyclone_alert: bool  # The same message has an alert of the cyclone, whose line on the chances tells this.

    what = "probability"

    def likeness(self, change: Change) -> Hashable:
        return Subject(Topic.CYCLONE if self.in_cyclone_alert else Topic.PROBABILITY, tag=self.chances.series)


@dataclass(frozen=True)
class ProbabilityMemo(Memo):
    level: int = 0  # The highest of LEVELS that the chat has been told of.
    # Set for a cyclone that an earlier release told of. Figures issued before the upgrade send no message of their own.
    upgraded_at: datetime | None = None


def memos_at_upgrade(series: str, scope: Scope, now: datetime) -> dict[Subject, ProbabilityMemo]:
    """Returns the memos that keep an upgrade from sending the chances of a cyclone that was already told."""
    ports = ports_following_cyclones(scope)
    return {Subject(Topic.PROBABILITY, port.id, series): ProbabilityMemo(upgraded_at=now) for port in ports}


def _with_chances(
    scope: Scope, situation: Situation, heard: Heard, changes: list[Change], now: datetime
) -> list[Change]:
    """Adds the current chances to each cyclone's alert, and a change for each port that has reached a new level."""
    told = heard[Topic.PROBABILITY]
    if not scope.ports and not told:
        return changes
    found = [*changes, *_forgotten(told, scope, situation)]
    for series, chances in current_chances(scope, situation, now).items():
        subject = Subject(Topic.CYCLONE, tag=series)
        alert = next((one for one in changes if one.subject == subject and one.news and not one.eases), None)
        risen = list(_risen(chances, told, now, has_alert=alert is not None))
        # A rise has its own headline and sound, unless the cyclone's alert is bad news that is at least as grave.
        together = alert is not None and not alert.hushed and all(one.gravity <= alert.gravity for one in risen)
        if together:  # No alert of a cyclone ranks lower than this, so the alert leads the section that they share.
            risen = [replace(one, gravity=_GRAVITY[LEVELS[0]]) for one in risen]
        found += (replace(one, news=ProbabilityNews(chances, together)) for one in risen)
        if alert and isinstance(alert.news, CycloneNews) and (together or not risen):
            found[found.index(alert)] = replace(alert, news=replace(alert.news, chances=chances))
    return found


def _risen(chances: PortChances, told: Memos[ProbabilityMemo], now: datetime, *, has_alert: bool) -> Iterator[Change]:
    """Yields a change, as yet without its news, for each port whose chance has reached a level for the first time."""
    for port, chance in chances.at:
        subject = Subject(Topic.PROBABILITY, port.id, chances.series)
        memo = told.get(subject, ProbabilityMemo())
        level = max((one for one in LEVELS if chance.percent >= one), default=0)
        predates_upgrade = memo.upgraded_at is not None and chances.issue.sent <= memo.upgraded_at <= now
        if level > memo.level and (has_alert or not predates_upgrade):
            verb, place = Verb.RAISED if memo.level else Verb.ISSUED, port_as_place(port.id)
            yield Change(verb, subject, None, ProbabilityMemo(level), _GRAVITY[level], place=place, issue=chances.issue)


def _forgotten(told: Memos[ProbabilityMemo], scope: Scope, situation: Situation) -> Iterator[Change]:
    """Drops the memos of cyclones that are over and of ports that are gone. The cyclone's own rule tells of those."""
    if not told:
        return
    ports = {port.id for port in ports_following_cyclones(scope)}
    live = {*situation.picture.live_cyclones, *newest_by_cyclone(situation.picture)}
    for subject in told:
        if subject.place not in ports or subject.tag not in live:
            yield Change.forgotten(subject)


RULE = Rule(Topic.PROBABILITY, ProbabilityMemo, follow_up=_with_chances)
