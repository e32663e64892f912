"""News of high-seas warnings.

Lows have no identifier, so what is compared is the gravest warning over each of the chat's places, whichever low
brings it. That is also why a low that only moves is not news.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from functools import partial

from bot.rules.changes import Change, WarningNews
from bot.rules.newsworthy import Standing, judge
from bot.rules.scope import Place, Scope
from bot.rules.situation import Situation
from bot.rules.told import Gist, Subject, Topic, WarningMemo
from bot.sea.areas import AREAS, whole_sea
from bot.sea.bulletin import Issued
from bot.sea.high_seas import HighSeasWarning
from bot.sea.shapes import warned_waters
from bot.sea.warnings import CLASS_BEGINS_KT
from bot.sea.words import digest, phrase, unknown_words

_EDGE_MARGIN_NM = 10  # once told, a position must be this far outside to be clear
_SAME_SYSTEM_NM = 300


def changes(scope: Scope, situation: Situation, heard: Mapping[Subject, WarningMemo]) -> Iterator[Change]:
    places = {place.key: place for place in scope.high_seas}
    current = {subject: now for place in scope.high_seas for subject, now in _over(place, situation, heard).items()}
    for subject in {**current, **heard}:
        told, now, place = heard.get(subject), current.get(subject), places.get(subject.place)
        sailed_out = told and place and not now and told.whereabouts != _whereabouts(place)
        change = judge(
            subject,
            AREAS.get(subject.place) or subject.place.partition(":")[2],
            told,
            now,
            wanted=scope.high_seas[place] if place and not sailed_out else None,
            lifted_by=situation.picture.routine_high_seas,
            all_updates=scope.interests.all_updates,
        )
        if change:
            yield change


def _over(place: Place, situation: Situation, heard: Mapping[Subject, WarningMemo]) -> dict[Subject, Standing]:
    covering: dict[Subject, tuple[int, ...]] = {}
    for index, said in enumerate(situation.picture.high_seas):
        subject = Subject(Topic.HIGH_SEAS, place.key, said.what.hazard.tag)
        margin = _EDGE_MARGIN_NM if place.position and subject in heard else 0
        if _covers(said.what, index, place, margin, situation):
            covering[subject] = (*covering.get(subject, ()), index)
    found = {}
    for subject, indexes in covering.items():
        now = situation.once(("high seas", indexes), partial(_standing, situation, indexes))
        found[subject] = replace(now, memo=replace(now.memo, whereabouts=_whereabouts(place)))
    return found


def _whereabouts(place: Place) -> int:
    return digest(place.position) % 2**16 if place.position else 0  # too few bits to give the position away


def _covers(warning: HighSeasWarning, index: int, place: Place, margin: float, situation: Situation) -> bool:
    if warning.sea is None:
        if not place.position and warning.analysis:
            named = phrase("place.named", name=AREAS[place.code].name)
            if warning.analysis.landmark == named:
                return True
        return situation.touches(place, ("waters", index, margin), partial(warned_waters, warning, margin))
    code = warning.sea.code
    if code not in AREAS:
        return True  # we cannot tell where it is
    if not place.position and whole_sea(code) != whole_sea(place.code):
        return False
    return situation.touches(place, ("sea", code, margin), lambda: situation.atlas.shape(code).buffer(margin / 60))


def _standing(situation: Situation, indexes: tuple[int, ...]) -> Standing:
    distinct: list[Issued[HighSeasWarning]] = []
    for said in (situation.picture.high_seas[index] for index in indexes):
        if not any(_restates(newer, said) for newer in distinct):
            distinct.append(said)
    distinct.sort(key=lambda said: (said.what.hazard.kind.gravity, said.what.peak_knots), reverse=True)
    hazard = distinct[0].what.hazard
    gravest = [said.what for said in distinct if said.what.hazard == hazard]
    issue = max((said.issue for said in distinct if said.what.hazard == hazard), key=lambda one: one.sent)
    onsets = [_onset(warning) for warning in gravest]
    gist = Gist(
        begun=None in onsets,
        onset=min(filter(None, onsets), default=None),
        kind=hazard.kind,
        peak=max(warning.icing.grade if warning.icing else warning.peak_knots for warning in gravest),
        directions=frozenset(side for warning in gravest for winds in warning.winds for side in winds.step.directions),
    )
    memo = WarningMemo(
        hazard=hazard,
        area=None,
        series=issue.series,
        sent=issue.sent,
        issued=issue.issued,
        edition=issue.edition,
        gists=(gist,),
        digest=digest(gravest),
        unknown=frozenset(unknown_words(tuple(warning.remarks for warning in gravest))),
        systems=sum(bool(warning.track) for warning in gravest),
    )
    return Standing(memo, WarningNews(hazard, sources=tuple(said.what for said in distinct)), issue)


def _onset(warning: HighSeasWarning) -> datetime | None:
    """By when JMA expects the wind of its class; None if it is blowing already."""
    stated = [(winds.step.deadline, winds.step.measure) for winds in warning.winds]
    stated += [(None if fix is warning.analysis else fix.time, fix.wind) for fix in warning.track]
    begins_at = CLASS_BEGINS_KT.get(warning.hazard.kind, 0)
    return next((time for time, wind in stated if wind and wind.knots >= begins_at), None)


def _restates(newer: Issued[HighSeasWarning], older: Issued[HighSeasWarning]) -> bool:
    """Whether a 臨時 bulletin tells of the same system again, no less gravely."""
    one, other = newer.what, older.what
    if newer.issue == older.issue or not (one.track and other.track):
        return False
    near = one.track[0].centre.miles_to(other.track[0].centre) <= _SAME_SYSTEM_NM
    return near and one.hazard.kind.gravity >= other.hazard.kind.gravity
