"""The picture: the newest bulletins of every series, and what is in force according to them.

Each bulletin belongs in a slot, and a slot keeps only its newest bulletin. Everything else is derived from the slots,
so the picture does not depend on the order in which bulletins arrive.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import TypeVar

from bot.sea.bulletin import Action, Bulletin, Issue, Issued, Product, product_and_event
from bot.sea.forecasts import AreaForecast, RegionalForecast
from bot.sea.geography.areas import AREAS, REGIONAL_AREAS, expand, region_of, whole_sea
from bot.sea.high_seas import HighSeas, HighSeasWarning
from bot.sea.systems import Cyclone, Fix
from bot.sea.warnings import AreaWarning, AreaWarnings, Kind
from bot.sea.words import Phrase

T = TypeVar("T")

_EDITIONS_ARRIVE_WITHIN = timedelta(minutes=10)


def slot_of(bulletin: Bulletin) -> str:
    """Returns the name of the slot in which the picture keeps a bulletin.

    Two bulletins share a slot only if the newer replaces all of the older. For example, a cyclone's hourly analysis has
    no forecast, so it has a slot of its own and the last forecast is kept.
    """
    issue, content = bulletin.issue, bulletin.content
    if content is None:
        part = str(issue.action)
    elif issue.product is Product.HIGH_SEAS_EXTRA:
        part = issue.issued.isoformat()
    elif isinstance(content, Cyclone) and not content.forecast:
        part = "analysis"
    else:
        part = "whole"
    return f"{issue.series}/{issue.edition}/{part}"


@dataclass(frozen=True)
class InForce:
    """A warning for one area, with the issue that stated it and the low or front that causes it."""

    warning: AreaWarning
    issue: Issue
    cause: Phrase | None
    # The areas that the warning concerns. If its own area is unknown to us, these are all of its bulletin's areas.
    waters: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Picture:
    slots: Mapping[str, Bulletin] = field(default_factory=dict)
    # JMA may have replaced these issues during a time when we could not read its feeds.
    unknown_issues: frozenset[Issue] = frozenset()

    def with_(self, bulletin: Bulletin) -> "Picture":
        """Returns the picture with this bulletin in it, or this same object if the bulletin is a drill or not newer."""
        slot = slot_of(bulletin)
        held = self.slots.get(slot)
        if bulletin.issue.drill or (held and _order(held.issue) >= _order(bulletin.issue)):
            return self
        return replace(self, slots={**self.slots, slot: bulletin})

    def redated(self, bulletin: Bulletin, now: datetime) -> Bulletin:
        """Gives a bulletin that is dated in the future a time just after the newest of its series.

        It then counts as the newest, but does not make the correctly dated bulletins that follow it look old.
        """
        held = (one.issue.sent for one in self.slots.values() if one.issue.series == bulletin.issue.series)
        sent = max(held, default=now - timedelta(days=1)) + timedelta(microseconds=1)
        return replace(bulletin, issue=replace(bulletin.issue, sent=sent))

    def without(self, slots: Iterable[str]) -> "Picture":
        gone = set(slots)
        return replace(self, slots={slot: bulletin for slot, bulletin in self.slots.items() if slot not in gone})

    def newest_in(self, series: str) -> Issue | None:
        """Returns the newest issue of a series, which may be a cancellation. A notice of a delay does not count."""
        bulletins = self._series.get(series)
        return bulletins[0].issue if bulletins else None

    def newest(self, product: Product) -> Issue | None:
        issues = (bulletin.issue for bulletin in self.newest_of_each(product))
        return max(issues, key=_order, default=None)

    def newest_of_each(self, product: Product) -> list[Bulletin]:
        """Returns the newest bulletin of each series of a product, including cancellations, oldest first."""
        firsts = (bulletins[0] for bulletins in self._series.values() if bulletins[0].issue.product is product)
        return sorted(firsts, key=lambda bulletin: _order(bulletin.issue))

    def newest_about(self, areas: Iterable[str], series: str) -> Issue | None:
        """Returns the newest issue that confirms or replaces what a series said about these areas.

        It may be of another series of the same product and event, if that covers all of the areas' regions or cancels
        everywhere.
        """
        subject, regions = product_and_event(series), set(map(region_of, areas))
        newest = (bulletins[0].issue for bulletins in self._series.values())
        about_them = (
            issue
            for issue in newest
            if (issue.product, issue.event) == subject
            and (issue.series == series or regions <= set(issue.waters) or _withdraws_everywhere(issue))
        )
        return max(about_them, key=_order, default=None)

    @cached_property
    def warnings(self) -> tuple[InForce, ...]:
        """The regional and volcano warnings that are known to be in force."""
        return tuple(one for one in self.never_lifted if one.issue not in self.unknown_issues)

    @cached_property
    def unknown_warnings(self) -> tuple[InForce, ...]:
        """Warnings that may be in force, or may have been lifted unseen."""
        return tuple(one for one in self.never_lifted if one.issue in self.unknown_issues)

    @cached_property
    def never_lifted(self) -> tuple[InForce, ...]:
        """The warnings that no bulletin we have read has ended: `warnings` and `unknown_warnings` together."""
        stated = (
            InForce(warning, said.issue, _cause(warning, said.what), _waters(warning, said.what))
            for said in self.current(AreaWarnings)
            for warning in said.what.warnings
        )
        return tuple(one for one in stated if self.newest_about(one.waters, one.issue.series) == one.issue)

    @cached_property
    def fullest_high_seas(self) -> Issue | None:
        """The last routine high-seas issue in the newest edition, which is the only edition that has icing warnings."""
        issues = (one.issue for one in self.slots.values() if one.issue.product is Product.HIGH_SEAS and one.content)
        return max(issues, key=lambda issue: (issue.edition, issue.sent), default=None)

    @cached_property
    def routine_high_seas(self) -> Issue | None:
        """The last routine high-seas issue of any edition. Unlike a 臨時 one, it states everything that is in force."""
        return self.newest(Product.HIGH_SEAS)

    @cached_property
    def high_seas(self) -> tuple[Issued[HighSeasWarning], ...]:
        """The warnings of the last routine bulletin and of every 臨時 (extra) bulletin since, newest first."""
        routine = self.routine_high_seas
        said = list(self.current(HighSeas, Product.HIGH_SEAS))[-1:]
        found = [Issued(warning, one.issue) for one in said for warning in one.what.warnings]
        # Only the 2026 edition has icing, so an older edition cannot lift it.
        found += [
            Issued(warning, newer.issue)
            for one in said
            for newer in self._all(HighSeas, one.issue.series)
            if newer.issue.edition > one.issue.edition
            for warning in newer.what.warnings
            if warning.hazard.kind is Kind.ICING
        ]
        found += [
            Issued(warning, extra.issue)
            for series in self._series
            for extra in self._all(HighSeas, series)
            if extra.issue.product is Product.HIGH_SEAS_EXTRA
            and not (routine and routine.issued >= extra.issue.issued and routine.sent >= extra.issue.sent)
            for warning in extra.what.warnings
        ]
        return tuple(sorted(found, key=lambda one: one.issue.sent, reverse=True))

    @cached_property
    def forecasts(self) -> Mapping[str, Issued[AreaForecast]]:
        """The newest forecast for each regional area and named sea, by its code."""
        said: list[Issued[RegionalForecast | HighSeas]] = [*self.current(RegionalForecast)]
        said += [one for series in self._series for one in reversed(self._all(HighSeas, series))]
        return {forecast.area.code: Issued(forecast, one.issue) for one in said for forecast in one.what.forecasts}

    def forecast_for(self, code: str) -> Issued[AreaForecast] | None:
        """Returns the forecast for an area. JMA forecasts only for whole seas, so a part of a sea gets the sea's."""
        return self.forecasts.get(code) or (self.forecasts.get(whole_sea(code)) if AREAS[code].is_sea else None)

    @cached_property
    def live_cyclones(self) -> Mapping[str, Issued[Cyclone]]:
        return {series: said for series, said in self.cyclones.items() if not said.what.ending}

    @cached_property
    def cyclones(self) -> Mapping[str, Issued[Cyclone]]:
        """Every cyclone by its series, including those that have ended.

        A live one is given JMA's last forecast track, because the hourly bulletins carry none.
        """
        found = {}
        for latest in self.current(Cyclone):
            ahead = () if latest.what.ending else self._forecast_track(latest)
            found[latest.issue.series] = Issued(replace(latest.what, forecast=ahead), latest.issue)
        return found

    def _forecast_track(self, latest: Issued[Cyclone]) -> tuple[Fix, ...]:
        """Returns a cyclone's newest forecast positions, and then any later ones that only a newer edition gives."""
        track: list[Fix] = []
        edition = -1
        for said in self._all(Cyclone, latest.issue.series):
            if said.what.forecast and said.issue.edition > edition:  # a newer edition looks further ahead
                after = track[-1].time if track else latest.what.present[-1].time
                track += [fix for fix in said.what.forecast if fix.time > after]
                edition = said.issue.edition
        return tuple(track)

    @cached_property
    def _series(self) -> Mapping[str, list[Bulletin]]:
        """The bulletins of each series, newest first, back to its last cancellation.

        If one issue came in two editions, the newer edition is put first even if it was sent a little earlier.
        """
        found: dict[str, list[Bulletin]] = defaultdict(list)
        for bulletin in sorted(self.slots.values(), key=lambda one: _order(one.issue), reverse=True):
            if bulletin.content is None and bulletin.issue.action is not Action.CANCELLATION:
                continue
            later = found[bulletin.issue.series]
            if later and later[-1].content is None:
                continue
            later.insert(0 if later and _fuller_twin(bulletin.issue, later[0].issue) else len(later), bulletin)
        return dict(found)

    def _all(self, kind: type[T], series: str) -> list[Issued[T]]:
        """Returns each content of this type that a series holds, newest first."""
        return [Issued(one.content, one.issue) for one in self._series[series] if isinstance(one.content, kind)]

    def current(self, kind: type[T], product: Product | None = None) -> Iterator[Issued[T]]:
        """Yields the newest content of each series that holds content of this type, oldest first."""
        for first, *_ in reversed(list(self._series.values())):
            if isinstance(first.content, kind) and product in (None, first.issue.product):
                yield Issued(first.content, first.issue)


def _order(issue: Issue) -> tuple[object, ...]:
    return issue.sent, issue.edition, issue.action is not Action.ISSUE


def _withdraws_everywhere(issue: Issue) -> bool:
    return issue.action is Action.CANCELLATION and not issue.waters


def _fuller_twin(issue: Issue, of: Issue) -> bool:
    """Whether `issue` is the same issue as `of`, in a newer edition of the format."""
    same = (issue.issued, issue.action) == (of.issued, of.action) and of.sent - issue.sent < _EDITIONS_ARRIVE_WITHIN
    return same and issue.edition > of.edition


def _cause(warning: AreaWarning, said: AreaWarnings) -> Phrase | None:
    """Returns the first low or front in the bulletin's synopsis, which is shown as the cause. Fog is given none."""
    foggy = warning.hazard.kind is Kind.FOG
    leads = (statement.lead for statement in said.synopsis)
    return None if foggy else next((lead for lead in leads if not lead.holds("synopsis.fog")), None)


def _waters(warning: AreaWarning, said: AreaWarnings) -> tuple[str, ...]:
    """Returns the areas that a warning concerns. For an area that we do not know, they are all that it may be in."""
    code = warning.area.code
    if code in AREAS:
        return (code,)
    regions = said.regions or ((region_of(code),) if region_of(code) in AREAS else ())
    return tuple(area for region in regions for area in expand(region)) or REGIONAL_AREAS
