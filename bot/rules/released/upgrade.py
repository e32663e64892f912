"""Turns released memos into today's, the first time that a chat is planned after an upgrade.

The store cannot do this, because a checksum cannot be converted. It can only be compared with the bulletin that stands
now. If the released checksum of that bulletin matches, the memo takes today's checksum of it, so nothing is sent. If it
does not, the memo gets one that matches nothing, so a 訂正 is still told. What a released memo did not keep at all is
taken from what stands now, and the figures that it did keep stay, so that a real rise is still news.
"""

import logging
from collections.abc import Mapping
from dataclasses import fields, replace
from datetime import datetime
from typing import Any, TypeVar

from bot.rules.checksums import checksum
from bot.rules.coastal.news import CoastalMemo
from bot.rules.coastal.sources import wants
from bot.rules.coastal.standing import standing_at
from bot.rules.coastal.towns import Peak, SideMemo, TownMemo
from bot.rules.cyclones.news import CycloneMemo
from bot.rules.cyclones.rule import Approach
from bot.rules.cyclones.track import Track
from bot.rules.fleet.ship_limits import subject_of_ship
from bot.rules.fleet.ships import scope_of
from bot.rules.limits import strictest_limits, strictness
from bot.rules.probabilities.rule import memos_at_upgrade
from bot.rules.released import memos
from bot.rules.released.checksums import released_checksum
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import Beliefs, LimitMemo, Memo, SubAreaMemo, Subject, Told, Topic, WarningMemo
from bot.rules.tsunami.coasts import by_coast
from bot.rules.tsunami.news import TsunamiMemo
from bot.rules.warnings.high_seas import standing_over, whereabouts
from bot.rules.warnings.lows import lows_in
from bot.rules.warnings.sub_areas import sub_area_memo
from bot.sea.coastal import CoastalClass, Quantity
from bot.sea.outlook import Element
from bot.sea.picture import Picture
from bot.sea.words import unknown_words
from bot.slicing import pausable

log = logging.getLogger(__name__)

T = TypeVar("T")

_KEPT_AS_PEAK = (Quantity.WIND, Quantity.WAVES, Quantity.PEAK_TIDE)


def upgraded(told: Told, scope: Scope, situation: Situation, now: datetime) -> dict[Subject, Beliefs]:
    """The beliefs that take the place of those with a released memo. It is empty for a chat that has none."""
    found: dict[Subject, Beliefs] = {}
    for subject, beliefs in pausable(told.items()):
        if any(isinstance(memo, memos.ReleasedMemo) for memo in beliefs):
            try:
                each = [_upgraded(subject, memo, scope, situation) for memo in beliefs]
            except Exception:  # Without the bulletins, the chat may hear this warning again, but it misses nothing.
                log.debug("Upgrading %s failed", subject, exc_info=True)
                each = [_upgraded(subject, memo, scope, Situation(Picture(), situation.atlas)) for memo in beliefs]
            found |= {heir: tuple(one.get(heir) for one in each) for heir in {subject}.union(*each)}
            if subject.topic is Topic.CYCLONE:
                found |= {new: (memo,) for new, memo in memos_at_upgrade(subject.tag, scope, now).items()}
    return found


def _upgraded(subject: Subject, old: Memo | None, scope: Scope, situation: Situation) -> Mapping[Subject, Memo | None]:
    match old:
        case memos.ReleasedWarning() if subject.topic is Topic.WARNING:
            return {subject: _regional(subject, old, situation)}
        case memos.ReleasedWarning():
            return {subject: _high_seas(subject, old, scope, situation)}
        case memos.ReleasedCyclone():
            return {subject: _cyclone(subject, old, scope, situation)}
        case memos.ReleasedCoastal():
            return {subject: _coastal(subject, old, scope, situation)}
        case memos.ReleasedTsunami():
            return {subject: _tsunami(subject, old, situation)}
        case memos.ReleasedLimit():
            return _limits(subject, old, scope, situation)
    return {subject: old}


def _as(kind: type[T], old: Any, **changes: object) -> T:
    """Today's type, with the fields that it shares with `old`."""
    return kind(**{field.name: getattr(old, field.name) for field in fields(kind)} | changes)  # type: ignore[arg-type]


def _warning(old: memos.ReleasedWarning, content: object, standing: Mapping[int, SubAreaMemo]) -> WarningMemo:
    """Upgrades a marine warning's memo.

    `content` is what JMA says now, and `standing` has its sub-areas by the released checksums of their names.
    """
    sub_areas = []
    for told in old.gists:
        now = standing.get(told.sub_area, SubAreaMemo(str(told.sub_area or "")))
        sub_areas.append(_as(SubAreaMemo, told, name=now.name, course=told.course or now.course))
    return _as(
        WarningMemo,
        old,
        sub_areas=tuple(sorted(sub_areas, key=lambda one: one.name)),
        checksum=checksum(content) if released_checksum(content) == old.digest else 0,
        lows=old.lows or (),
        unknown_words=old.unknown,
        is_unknown=old.unconfirmed,
    )


def _regional(subject: Subject, old: memos.ReleasedWarning, situation: Situation) -> WarningMemo:
    for one in reversed(situation.picture.never_lifted):
        if (one.warning.area.code, one.warning.hazard.tag) == (subject.place, subject.tag):
            parts = {released_checksum(part.outlook.sub_area): part for part in one.warning.parts}
            return _warning(old, one.warning, {key: sub_area_memo(its, one.issue.issued) for key, its in parts.items()})
    return _warning(old, None, {})


def _high_seas(subject: Subject, old: memos.ReleasedWarning, scope: Scope, situation: Situation) -> WarningMemo:
    place = next((one for one in (*scope.high_seas, *scope.inshore) if one.key == subject.place), None)
    if place and old.whereabouts == released_checksum(place.position) % 2**16:
        old = replace(old, whereabouts=whereabouts(place))
    memo, lows = _warning(old, None, {}), lows_in(situation)
    # A ship that is just outside a warning that it was told of is still under it, whichever low that was.
    now = place and standing_over(place, situation, {subject: replace(memo, lows=(*lows.values(),))}).get(subject)
    if not now:
        return memo
    gravest = [warning for warning in now.news.sources if warning.hazard == now.memo.hazard]
    if old.lows is None and sum(bool(warning.track) for warning in gravest) <= old.systems:
        here = (low for index, low in lows.items() if situation.picture.high_seas[index].what in now.news.sources)
        old = replace(old, lows=tuple(dict.fromkeys(here)))
    return _warning(old, gravest, {0: now.memo.sub_areas[0]})


def _cyclone(subject: Subject, old: memos.ReleasedCyclone, scope: Scope, situation: Situation) -> CycloneMemo:
    """Upgrades a cyclone's memo. It did not say which places the cyclone concerned, so all the chat's are taken."""
    memo = _as(CycloneMemo, old, passages=old.passages or (), places=tuple(place.key for place in scope.typhoons))
    said = situation.picture.cyclones.get(subject.tag)
    if said is None or said.what.ending:
        return memo
    track = Track(said.what, subject.tag, situation)
    now = Approach(track, said.issue, scope, memo).memo(old.told_at)
    if situation.once((subject.tag, "released checksum"), lambda: released_checksum(said.what)) == old.digest:
        memo = replace(memo, checksum=now.checksum)
    if old.passages is not None or not now.places:
        return memo
    # Format 1 kept no times and no wind. Unless this bulletin is news anyway, later ones are compared with it.
    memo = replace(memo, passages=now.passages)
    change = Approach(track, said.issue, scope, memo).news(subject, old.told_at)
    return memo if change and change.news else replace(now, name=old.name, zones=old.zones, rank=old.rank)


def _coastal(subject: Subject, old: memos.ReleasedCoastal, scope: Scope, situation: Situation) -> CoastalMemo:
    """Upgrades a coastal memo.

    The chat is taken to know what stands in each town, except what is worse than anything that it was told.
    """
    towns = [TownMemo(code, old.level, old.called) for code in sorted(old.towns)]
    memo = _as(CoastalMemo, old, product=old.part, by_town=tuple(towns), is_unknown=old.unconfirmed)
    if subject.place not in scope.ports:
        return memo
    now = standing_at(subject.place, old.part, situation, [(subject, memo)]).get(subject)
    if now is None or now.memo.called != old.called:
        return memo
    if not wants(scope.ports[subject.place], CoastalClass.ADVISORY):
        now = now.without_advisories(except_in=old.towns)
    gravest = tuple(one.warning for one in now.warnings if one.warning.level is now.level)
    is_reworded = now.issue.sent > old.sent and released_checksum(gravest) != old.digest
    new_words = set(unknown_words(tuple(warning.remarks for warning in gravest))) - old.unknown
    towns = [town for town in now.memo.by_town if town.level is not now.level]
    for town in now.memo.by_town:
        if town.level is now.level and town.code in old.towns:
            town = replace(town, sides=tuple(_no_worse(one, old) for one in town.sides), notes=town.notes - new_words)
            towns.append(replace(town, checksum=0) if is_reworded else town)
    return replace(memo, by_town=tuple(towns), level=now.level)  # Format 3 ranked every unknown class alike.


def _no_worse(side: SideMemo, old: memos.ReleasedCoastal) -> SideMemo:
    """Returns a side of a town with its peaks and onsets cut back to what the released memo says was told."""

    def capped(peak: Peak) -> Peak:
        if peak.quantity in _KEPT_AS_PEAK and 0 < old.peak < peak.amount.high:
            return replace(peak, amount=replace(peak.amount, low=old.peak, high=old.peak))
        return peak

    dangers = tuple(replace(one, start=max(one.start, old.onset or one.start)) for one in side.dangers)
    return SideMemo(side.where, tuple(map(capped, side.peaks)), old.directions, dangers)


def _tsunami(subject: Subject, old: memos.ReleasedTsunami, situation: Situation) -> TsunamiMemo:
    """Upgrades a tsunami's memo. It had no earthquakes and no heights in words, so those that stand now are taken."""
    memo = _as(TsunamiMemo, old, earthquakes=frozenset(), unknown_words=old.unknown, is_unknown=old.unconfirmed)
    if now := by_coast(situation).get(subject.place):
        memo = replace(memo, earthquakes=now.memo.earthquakes, estimated_in_words=now.memo.estimated_in_words)
        return memo if old.height else replace(memo, height_in_words=now.memo.height_in_words)
    return memo


def _limits(subject: Subject, old: memos.ReleasedLimit, scope: Scope, situation: Situation) -> dict[Subject, Memo]:
    """Upgrades a limit's memo, which for an office becomes one memo for itself and one for each ship.

    An office was told of the strictest of its own and its ships' limits, as if that were its own. Every limit that the
    figure in the memo passes is taken as told.
    """
    limits = {
        subject_of_ship(subject, ship.name): strictest_limits(scope_of(ship.watches, situation.atlas)).get(subject)
        for ship in scope.interests.ships
    }
    limits[subject] = strictest_limits(scope).get(subject) if old.limit in limits.values() else old.limit
    figure = old.worst if old.limit.element is Element.VISIBILITY else -old.worst  # on the scale of `strictness`
    return {
        heir: LimitMemo(limit, old.sent, (("", old.worst),))
        for heir, limit in limits.items()
        if limit and (limit == old.limit or strictness(limit) > figure)
    }
