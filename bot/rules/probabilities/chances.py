"""Which of JMA's probabilities are current, and what they are at a chat's ports."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from bot.rules.scope import Place, Scope
from bot.rules.situation import Situation
from bot.sea.bulletin import Issue, Issued, Product
from bot.sea.geography.gazetteer import PORTS, Port, town_groups_of
from bot.sea.picture import Picture
from bot.sea.probabilities import Chance, StormProbabilities
from bot.sea.systems import CycloneName, Fix

LEVELS = (30, 70)  # In per cent. Reaching each is news once, and a figure below the first is called low.

# Base times are six hours apart, and a bulletin has been seen to come 98 minutes after its own. JMA may also stop
# issuing them for days while the cyclone lives on, so their age is all that shows them to be out of date.
CURRENT_FOR = timedelta(hours=9)


@dataclass(frozen=True)
class PortChances:
    """What one bulletin says of a chat's ports."""

    series: str  # The cyclone's own series, and not the bulletin's.
    name: CycloneName
    analysis: Fix | None  # None if the cyclone's own bulletin has not been read.
    issue: Issue
    at: tuple[tuple[Port, Chance], ...]  # The highest comes first. A port that the bulletin lacks is left out.


def ports_following_cyclones(scope: Scope) -> list[Port]:
    return [PORTS[port] for port in scope.ports if Place.of_port(PORTS[port]) in scope.typhoons]


def newest_by_cyclone(picture: Picture) -> dict[str, Issued[StormProbabilities]]:
    """Returns the newest figures, however old, of each cyclone that is not known to have ended or been withdrawn.

    They are keyed by the cyclone's series. A file's name does not tell the cyclone, but its event id does.
    """
    found = {}
    for said in picture.current(StormProbabilities):
        series = f"{Product.TYPHOON}/{said.issue.event}/"
        if series in picture.live_cyclones or picture.newest_in(series) is None:
            found[series] = said
    return found


def current_chances(scope: Scope, situation: Situation, now: datetime) -> dict[str, PortChances]:
    """Returns the current figures for a chat's ports, by the cyclone's series."""
    picture, found = situation.picture, {}
    for series, said in situation.once("probabilities", lambda: newest_by_cyclone(picture)).items():
        if now - min(said.what.base, said.issue.sent) >= CURRENT_FOR:
            continue
        each = ((port, _chance_at(port, said, situation)) for port in ports_following_cyclones(scope))
        at = sorted(((port, chance) for port, chance in each if chance), key=lambda pair: -pair[1].percent)
        cyclone = picture.live_cyclones.get(series)
        name, analysis = (cyclone.what.name, cyclone.what.analysis) if cyclone else (said.what.name, None)
        found[series] = PortChances(series, name, analysis, said.issue, tuple(at))
    return found


def _chance_at(port: Port, said: Issued[StormProbabilities], situation: Situation) -> Chance | None:
    return situation.once((said.issue.series, port.id), lambda: said.what.chance_in(town_groups_of(port)))
