"""News of a gale warning or worse that is near a ship but does not cover it."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial

from shapely import Polygon

from bot.rules.changes import GRAVITY_OF_ENDING, GRAVITY_OF_LIMIT, Change, News, UnknownCause, Verb
from bot.rules.rule import Rule
from bot.rules.scope import Scope, shown_as
from bot.rules.situation import Situation
from bot.rules.told import LowMemo, Memo, Memos, Subject, Topic
from bot.rules.warnings.lows import followed, lows_in
from bot.sea.bulletin import Issue, Product
from bot.sea.geography.areas import AREAS, SeaArea
from bot.sea.geography.atlas import OPEN_SEA
from bot.sea.geography.nearest import nearest_point
from bot.sea.geography.position import Position
from bot.sea.geography.shapes import Shape, warned_waters
from bot.sea.high_seas import HighSeasWarning
from bot.sea.measures import Compass
from bot.sea.warnings import Kind
from bot.sea.words import Phrase
from bot.subscriptions.subscription import DEFAULT_NEARBY_MILES

_EDGE_MARGIN_NM = 20  # once told, a warning must be this much further off before it stops being near
_HIGH_SEAS = "high seas"


@dataclass(frozen=True)
class NearbyMemo(Memo):
    kind: Kind
    sent: datetime
    lows: tuple[LowMemo, ...] = ()
    # The warning has since covered the ship, so the ordinary rule tells the ship of its end.
    entered: bool = False


@dataclass(frozen=True)
class NearbyNews(News):
    kind: Kind
    area: SeaArea | None  # None: on the high seas
    side: Compass | None = None  # to its nearest edge
    miles: float = 0
    knots: float = 0
    sub_area: Phrase | None = None  # the part of the area that has those knots

    def likeness(self, change: Change) -> Hashable:
        return "nearby", change.verb in (Verb.LIFTED, Verb.UNWATCHED), change.issue and change.issue.issued


@dataclass(frozen=True)
class _Near:
    """One warning, as seen from a ship."""

    news: NearbyNews
    issue: Issue
    here: bool  # It covers the ship.
    low: LowMemo | None = None
    # It is a high-seas warning whose nearest edge is in the regional areas, where the regional warnings apply instead.
    inshore: bool = False


def changes(scope: Scope, situation: Situation, heard: Memos[NearbyMemo], _: datetime) -> Iterator[Change]:
    judged = set()
    for place, miles in scope.nearby.items():
        miles = miles or (DEFAULT_NEARBY_MILES if scope.listing else None)
        if not miles or place.position is None:
            continue
        found = _near(place.position, miles + _EDGE_MARGIN_NM, scope, situation)
        over_it = (one for its in found.values() for one in its if one.here and not one.inshore)
        worst_here = max((one.news.kind.gravity for one in over_it), default=0)
        for tag, its in found.items():
            subject = Subject(Topic.NEARBY, place.key, tag)
            told = heard.get(subject)
            if within := [one for one in its if _is_near(one, miles, told, situation)]:
                judged.add(subject)
                yield from _judge(subject, told, within, worst_here, scope, situation)
    for subject in heard.keys() - judged:
        yield from _gone(subject, heard[subject], situation)


def _is_near(near: _Near, miles: float, told: NearbyMemo | None, situation: Situation) -> bool:
    """Whether a warning counts as near.

    One that the chat was told of stays near within the margin, and also if its nearest edge moves inshore as the ship
    moves. A graver class or another low gets no such allowance.
    """
    if near.news.miles <= miles and not near.inshore:
        return True
    if told is None or near.news.kind.gravity > told.kind.gravity:
        return False
    return near.low is None or any(one.centre == near.low.centre for one in followed(told.lows, situation))


def _judge(
    subject: Subject, told: NearbyMemo | None, within: list[_Near], worst_here: int, scope: Scope, situation: Situation
) -> Iterator[Change]:
    known = followed(told.lows, situation) if told else ()
    lows = tuple({one.centre: one for one in (*known, *(near.low for near in within if near.low))}.values())
    gravest = max(within, key=lambda one: (one.news.kind.gravity, -one.news.miles))
    memo = NearbyMemo(gravest.news.kind, gravest.issue.sent, lows)
    if gravest.here:
        # The warning covers the ship, so this rule says nothing. It is still noted, so that when the ship sails out of
        # it, the ship is not then told that it is near.
        if not scope.listing and not (told and told.entered and (told.kind, told.lows) == (memo.kind, lows)):
            yield Change.noted(subject, replace(memo, entered=True))
        return
    is_new = told is None or memo.kind.gravity > told.kind.gravity or len(lows) > len(known)
    if is_new and (scope.listing or memo.kind.gravity > worst_here):
        verb = Verb.RAISED if told else Verb.ISSUED
        yield Change(verb, subject, gravest.news, memo, GRAVITY_OF_LIMIT, None, shown_as(subject.place), gravest.issue)
    elif told and told.lows != known:
        yield Change.noted(subject, replace(told, lows=known))


def _gone(subject: Subject, told: NearbyMemo, situation: Situation) -> Iterator[Change]:
    """Ends a warning that is no longer near, unless an unread bulletin may show that it still is."""
    product = Product.HIGH_SEAS if subject.tag == _HIGH_SEAS else Product.REGIONAL_WARNINGS
    of_its_product = (one for one in situation.current_unknowns if one.product in (None, product))
    unread = any(one.cause is UnknownCause.UNREAD for one in of_its_product)
    if not unread and not situation.awaits(product, told.sent, None if subject.tag == _HIGH_SEAS else subject.tag):
        news = None if told.entered else NearbyNews(told.kind, AREAS.get(subject.tag))
        yield Change(Verb.UNWATCHED, subject, news, None, GRAVITY_OF_ENDING, None, shown_as(subject.place))


def _near(at: Position, miles: float, scope: Scope, situation: Situation) -> dict[str, list[_Near]]:
    """Returns the warnings within `miles` of a position, by area code. High-seas warnings all share one key."""
    atlas, found = situation.atlas, dict[str, list[_Near]]()
    for one in situation.picture.warnings:
        area, kind = one.warning.area, one.warning.hazard.kind
        if kind not in Kind.GALE.and_worse or area.code not in AREAS:
            continue
        if edge := nearest_point(atlas.shape(area.code), at, miles):
            outlooks = (part.outlook for part in one.warning.parts)
            winds = ((step.measure.knots, its.sub_area) for its in outlooks for step in its.steps if step.measure)
            knots, sub_area = max(winds, key=lambda wind: wind[0], default=(0, None))
            news = NearbyNews(kind, area, *_offset(at, edge), knots, sub_area)
            found[area.code] = [_Near(news, one.issue, here=kind in scope.regional.get(area.code, ()) or edge == at)]
    for index, said in enumerate(situation.picture.high_seas):
        if said.what.hazard.kind not in Kind.GALE.and_worse:
            continue
        edge = nearest_point(situation.once(("nearby", index), partial(_waters, said.what, situation)), at, miles)
        if edge:
            news = NearbyNews(said.what.hazard.kind, None, *_offset(at, edge), said.what.peak_knots)
            inshore = OPEN_SEA not in atlas.locate(edge)
            near = _Near(news, said.issue, edge == at, lows_in(situation).get(index), inshore)
            found.setdefault(_HIGH_SEAS, []).append(near)
    return found


def _waters(warning: HighSeasWarning, situation: Situation) -> Shape:
    if warning.sea is None:
        return warned_waters(warning)
    return situation.atlas.shape(warning.sea.code) if warning.sea.code in AREAS else Polygon()


def _offset(at: Position, edge: Position) -> tuple[Compass, float]:
    return Compass.nearest(at.bearing_to(edge)), at.miles_to(edge)


RULE = Rule(Topic.NEARBY, NearbyMemo, changes)
