"""What is true now for the places that one chat or ship watches. /now, /forecast, /map and briefings read it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import TYPE_CHECKING

from bot.rules import nearby
from bot.rules.changes import Change, Reason, Unknown, UnknownCause, UnknownPosition, UnwatchedRoute, Where
from bot.rules.coastal.unlisted import lacks_a_town
from bot.rules.cyclones import rule as cyclones
from bot.rules.positions import unknown_positions
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.standing import for_every_kind, standing_by, warnings_standing
from bot.rules.unknowns import concerns, widest_unknown
from bot.rules.warnings import high_seas, regional
from bot.sea.bulletin import Issued, Product
from bot.sea.forecasts import AreaForecast
from bot.sea.geography.areas import AREAS
from bot.subscriptions.subscription import ALL_KINDS
from bot.views.forecasts import IdleLimit, idle_limits, warnings_not_received, without_forecast
from bot.views.limits import LimitCheck, limit_checks
from bot.views.verdict import Verdict

if TYPE_CHECKING:
    from bot.views.voyages import VoyageView

_OLD_COASTAL = {Product.COASTAL: UnknownCause.UNHEARD}


@dataclass(frozen=True)
class PlaceView:
    """What is in force, forecast and unknown for some places.

    Each thing that stands is given as the `Change` that would tell a chat of it for the first time.
    """

    places: tuple[Where, ...]
    warnings: tuple[Change, ...]
    cyclones: tuple[Change, ...]
    nearby: tuple[Change, ...]  # Gales and worse that are near a position, but not over it.
    forecasts: tuple[Issued[AreaForecast], ...]
    without_forecast: tuple[Where, ...]
    idle_limits: tuple[IdleLimit, ...]
    limits: tuple[LimitCheck, ...]
    unknown_products: Mapping[Product, UnknownCause]  # Those that could hold a warning here which the bot has not seen.
    unknown_warnings: tuple[Change, ...]  # These may have been lifted by a bulletin that the bot missed.
    unknown_positions: tuple[UnknownPosition, ...]
    unwatched_routes: tuple[UnwatchedRoute, ...]
    voyages: tuple["VoyageView", ...]  # An office's own view has none. Each of its ships' views has that ship's.
    not_received: tuple[Change, ...]  # A forecast lists these as in force, but their own bulletin has not been read.
    notice: Unknown | None  # The unknown that has lasted long enough for the chat to be told of it unasked.

    @property
    def standing(self) -> tuple[Change, ...]:
        return (*self.warnings, *self.cyclones)

    @property
    def is_complete(self) -> bool:
        """Whether nothing can be in force but what is listed."""
        return not (self.unknown_products or self.unknown_warnings or self.unknown_positions or self.unwatched_routes)

    @property
    def lacks_only_old_coastal(self) -> bool:
        """Whether all is known but whether a port has a coastal warning from before the bot could read the feed."""
        return self.unknown_products == _OLD_COASTAL and replace(self, unknown_products={}).is_complete

    @property
    def verdict(self) -> Verdict:
        """The verdict on warnings alone. A distant cyclone is listed beside "no warning in force"."""
        return Verdict.of(any_in_force=bool(self.warnings), is_complete=self.is_complete)


def place_view(scope: Scope, situation: Situation, now: datetime) -> PlaceView:
    """Returns the view of a scope's places. It has every kind of warning, subscribed or not, so that "none" is true."""
    everything = replace(
        for_every_kind(scope),
        high_seas=dict.fromkeys((*scope.high_seas, *scope.inshore), ALL_KINDS),
        coasts=dict.fromkeys(scope.coasts, True),
        listing=True,
    )
    found, failed = warnings_standing(everything, situation, now)
    storms, failed_too = standing_by([cyclones.RULE], scope, situation, now)
    near, _ = standing_by([] if scope.interests.ships else [nearby.RULE], everything, situation, now)
    known = [one for one in found if one.reason is not Reason.UNKNOWN]
    unknown = (one for one in found if one.reason is Reason.UNKNOWN)
    causes = dict(_unknown_products(everything, situation))
    causes |= dict.fromkeys((*failed, *failed_too), UnknownCause.FAULT)
    return PlaceView(
        places=(
            *(scope.called(AREAS[code]) for code in scope.regional),
            *(place.shown for place in scope.high_seas),
            *(watch.label for watch in scope.interests.watches if watch.mmsi and not watch.has_waters),
        ),
        warnings=tuple(one for one in known if not high_seas.said_locally(one, scope, found)),
        cyclones=tuple(storms),
        nearby=tuple(near),
        forecasts=tuple(dict.fromkeys(filter(None, map(situation.picture.forecast_for, scope.limits)))),
        without_forecast=without_forecast(scope, situation),
        limits=tuple(limit_checks(scope, situation, now)),
        idle_limits=idle_limits(scope.interests.watches, situation.atlas),
        unknown_products={product.family: cause for product, cause in causes.items()},
        unknown_warnings=(*regional.unknown_warnings(scope, situation), *unknown),
        unknown_positions=unknown_positions(scope.interests.watches, now),
        unwatched_routes=tuple(scope.routes.unwatched if scope.routes else ()),
        voyages=_voyages(scope, known, situation),
        not_received=tuple(warnings_not_received(scope, situation)),
        notice=widest_unknown(scope, situation),
    )


def _voyages(scope: Scope, warnings: Sequence[Change], situation: Situation) -> tuple["VoyageView", ...]:
    if not scope.routes or scope.interests.ships:
        return ()
    from bot.views.voyages import voyage_views

    return tuple(voyage_views(scope.interests.watches, warnings, situation))


def _unknown_products(scope: Scope, situation: Situation) -> Iterator[tuple[Product, UnknownCause]]:
    """Yields each product that is unknown here, with a cause.

    The caller keeps the last cause, so the most telling come last.
    """
    if any(warnings_not_received(scope, situation)):
        yield Product.REGIONAL_WARNINGS, UnknownCause.UNREAD
    if scope.high_seas and situation.picture.routine_high_seas is None:
        yield Product.HIGH_SEAS, UnknownCause.UNREAD
    if lacks_a_town(scope, situation):
        yield Product.COASTAL, UnknownCause.OMITTED
    marine = {Product.REGIONAL_WARNINGS: scope.regional, Product.HIGH_SEAS: scope.high_seas}
    for unknown in (*situation.current_unknowns, *situation.lasting_unknowns):
        if unknown.product is None:
            yield from ((product, unknown.cause) for product, places in marine.items() if places)
        elif unknown.product is not Product.REGIONAL_FORECAST and concerns(unknown, scope, situation):
            yield unknown.product, unknown.cause


def said_as(products: Iterable[Product]) -> tuple[Product, ...]:
    """Returns the families of these products, each once and in order. A forecast holds no warning, and is left out."""
    found = {product.family for product in products} - {Product.REGIONAL_FORECAST}
    return tuple(product for product in Product if product in found)
