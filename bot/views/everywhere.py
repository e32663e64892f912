"""What is true now in all of JMA's waters, whoever watches them. `status` and the maps of /map and /fleet read it."""

from dataclasses import dataclass, replace
from datetime import datetime

from bot.rules.changes import Change, Reason
from bot.rules.decide import decide
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.standing import standing_by
from bot.rules.tsunami import rule as tsunami
from bot.sea.bulletin import Issued
from bot.sea.geography.gazetteer import COASTS, PORTS
from bot.sea.high_seas import HighSeasWarning
from bot.sea.picture import InForce
from bot.sea.systems import Cyclone
from bot.subscriptions.subscription import Coastal, Interests
from bot.views.verdict import Verdict


@dataclass(frozen=True)
class EverywhereView:
    """What is in force everywhere, as of the last bulletins read. Whoever shows it must say how old those are."""

    ashore: tuple[Change, ...]  # Tsunami on every coast, and coastal warnings at the ports whose bulletins are read.
    regional: tuple[InForce, ...]  # The gravest first.
    high_seas: tuple[Issued[HighSeasWarning], ...]
    cyclones: tuple[Issued[Cyclone], ...]
    unknown_warnings: tuple[InForce, ...]  # These may have been lifted by a bulletin that the bot missed.
    unknown_tsunami: tuple[Change, ...]  # So may the alerts on these coasts.
    # The newest bulletin's issue time. It is None until every product has been read, and no map may be drawn till
    # then, because an empty map looks like an all-clear.
    issued: datetime | None

    @property
    def verdict(self) -> Verdict:
        found = self.ashore or self.regional or self.high_seas or self.cyclones
        is_complete = bool(self.issued) and not (self.unknown_warnings or self.unknown_tsunami)
        return Verdict.of(any_in_force=bool(found), is_complete=is_complete)


def everywhere_view(situation: Situation, now: datetime) -> EverywhereView:
    picture = situation.picture
    shore = Scope(Interests(), coasts=dict.fromkeys(COASTS, True), ports=dict.fromkeys(PORTS, Coastal.ADVISORIES))
    on_coasts, _ = standing_by([tsunami.RULE], replace(shore, listing=True), situation, now)
    by_gravity = sorted(picture.warnings, key=lambda one: (-one.warning.hazard.kind.gravity, one.warning.area.code))
    newest = max((one.issue.issued for one in picture.slots.values()), default=None)
    return EverywhereView(
        ashore=tuple(change for change in decide(shore, situation, {}, now) if change.news and change.news.label),
        regional=tuple(by_gravity),
        high_seas=picture.high_seas,
        cyclones=tuple(picture.live_cyclones.values()),
        unknown_warnings=picture.unknown_warnings,
        unknown_tsunami=tuple(change for change in on_coasts if change.reason is Reason.UNKNOWN),
        issued=newest if situation.has_read_every_product else None,
    )
