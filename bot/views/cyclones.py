"""Every live cyclone, as it stands for one chat's places. /typhoon reads it."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING

from bot.rules.changes import Change, Unknown, UnknownPosition
from bot.rules.cyclones import rule as cyclones
from bot.rules.cyclones.news import CycloneNews
from bot.rules.positions import unknown_positions
from bot.rules.probabilities.chances import PortChances, current_chances, ports_following_cyclones
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.sea.bulletin import Issued, Product
from bot.sea.geography.gazetteer import Port
from bot.sea.systems import Cyclone
from bot.views.verdict import Verdict

if TYPE_CHECKING:
    from bot.views.voyages import Encounters


@dataclass(frozen=True)
class CycloneView:
    live: Mapping[str, Issued[Cyclone]]  # By series, which is also the tag of a change's subject.
    concerning: tuple[Change, ...]  # Those that are near the chat's places, or forecast to be.
    chances: tuple[PortChances, ...]  # JMA's current chances of each one's storm area, at the chat's ports.
    without_chance: Mapping[str, tuple[Port, ...]]  # By series: the ports that it concerns which have no such figure.
    encounters: Mapping[str, tuple["Encounters", ...]]  # By series: its positions against each of the chat's voyages.
    unknown_positions: tuple[UnknownPosition, ...]
    notice: Unknown | None
    is_complete: bool  # Whether JMA can have no cyclone but these.

    @property
    def verdict(self) -> Verdict:
        return Verdict.of(any_in_force=bool(self.live), is_complete=self.is_complete)


def cyclone_view(scope: Scope, situation: Situation, now: datetime) -> CycloneView:
    notice = next((one for one in situation.lasting_unknowns if one.product in (None, Product.TYPHOON)), None)
    concerning, chances = tuple(cyclones.changes(scope, situation, {}, now)), current_chances(scope, situation, now)
    is_unread = any(one.product is Product.TYPHOON for one in situation.current_unknowns)
    return CycloneView(
        live=situation.picture.live_cyclones,
        concerning=concerning,
        chances=tuple(one for one in chances.values() if one.at),
        without_chance={one.subject.tag: _without_chance(one, scope, chances) for one in concerning},
        encounters=_encounters(scope, situation),
        unknown_positions=unknown_positions(scope.interests.watches, now),
        notice=notice,
        is_complete=not notice and not is_unread and chances.keys() <= situation.picture.live_cyclones.keys(),
    )


def _encounters(scope: Scope, situation: Situation) -> dict[str, tuple["Encounters", ...]]:
    """Compares each cyclone with the chat's voyages. An office gets none, since it may have a thousand ships."""
    if not scope.routes or scope.interests.ships:
        return {}
    from bot.views.voyages import encounters

    live, watches = situation.picture.live_cyclones, scope.interests.watches
    return {series: tuple(encounters(watches, said.what, situation)) for series, said in live.items()}


def _without_chance(cyclone: Change, scope: Scope, chances: Mapping[str, PortChances]) -> tuple[Port, ...]:
    concerned = {one.place for one in cyclone.news.sightings} if isinstance(cyclone.news, CycloneNews) else set()
    given = dict(chances[cyclone.subject.tag].at) if cyclone.subject.tag in chances else {}
    return tuple(port for port in ports_following_cyclones(scope) if port.name in concerned and port not in given)
