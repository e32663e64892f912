"""News of high-seas warnings.

What is compared is the gravest warning over each of the chat's places, whichever low brings it, and which lows there
are. So a low that only moves is not news, and one that the chat has not heard of is.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial

from bot.rules.changes import Change, Unknown, Verb, WarningNews
from bot.rules.checksums import checksum
from bot.rules.rule import Rule
from bot.rules.scope import Place, Scope, shown_as
from bot.rules.situation import Situation
from bot.rules.told import LowMemo, Memos, SubAreaMemo, Subject, Topic, WarningMemo
from bot.rules.warnings.judgement import Standing, judge
from bot.rules.warnings.lows import followed, lows_in
from bot.rules.warnings.replacements import with_replacements
from bot.rules.warnings.sub_areas import Course, course_of, strongest
from bot.sea.bulletin import Issued, Product
from bot.sea.geography.areas import AREAS, whole_sea
from bot.sea.geography.shapes import warned_waters, waters_ahead
from bot.sea.high_seas import HighSeasWarning
from bot.sea.warnings import CLASS_BEGINS_KT, Kind
from bot.sea.words import phrase, unknown_words
from bot.slicing import pause_point
from bot.subscriptions.settings.table import UPDATES

_EDGE_MARGIN_NM = 20  # once told of a warning, a position must be this far outside it to be clear


def changes(scope: Scope, situation: Situation, heard: Memos[WarningMemo], _: datetime) -> list[Change]:
    known = {subject: _with_lows_followed(memo, situation) for subject, memo in heard.items()}
    watched = _watched(scope, situation, heard)
    places = {place.key: place for place in watched}
    current = {subject: now for place in watched for subject, now in _followed_at(place, situation, known).items()}
    found = []
    for subject in {**current, **heard}:
        told, now, place = known.get(subject), current.get(subject), places.get(subject.place)
        sailed_out = told and place and not now and _has_sailed_out(subject, told, place, situation)
        change = judge(
            subject,
            shown_as(subject.place),
            told,
            now,
            wanted=watched[place] if place and not sailed_out else None,
            lifted_by=situation.picture.routine_high_seas,
            all_updates=scope.interests.settings[UPDATES],
        )
        if change and told and place and change.verb is Verb.LOWERED and _jma_lowered(subject, told, place, situation):
            change = replace(change, reason=None)
        if change:
            found.append(replace(change, ahead=True) if _is_ahead(place, told, now, situation) else change)
        elif told != heard.get(subject):
            found.append(Change.noted(subject, told))
    return with_replacements(found, current, heard)


def _followed_at(place: Place, situation: Situation, known: Memos[WarningMemo]) -> dict[Subject, Standing]:
    """What stands over a place. For a route, also what was told and has since moved further than 24 hours ahead.

    Otherwise a storm that runs on ahead of the ship would be ended as if the ship had passed it.
    """
    found = standing_over(place, situation, known)
    course = place.course
    if course is None or course.parts[-1].leaves >= course.sailing.route.miles or course.sailing.voyage.awaits_line:
        return found
    for subject, told in known.items():
        gravity = told.hazard.kind.gravity
        if subject.place != place.key or (subject in found and found[subject].memo.hazard.kind.gravity >= gravity):
            continue
        further = standing_over(replace(place, course=course.onward()), situation, {}).get(subject)
        if further is None or (subject in found and further.memo.hazard.kind.gravity < gravity):
            continue
        is_the_same_low = any(one.centre == other.centre for one in told.lows for other in further.memo.lows)
        if is_the_same_low or told.ahead:
            memo = replace(further.memo, whereabouts=whereabouts(place), lows=_all_known(further.memo, told))
            found[subject] = replace(further, memo=memo)
    return found


def _jma_lowered(subject: Subject, told: WarningMemo, place: Place, situation: Situation) -> bool:
    """Whether nothing as grave is left anywhere on a route, so that a lower class is not due to the ship's moving."""
    if place.course is None:
        return False
    anywhere = standing_over(replace(place, course=place.course.whole()), situation, {}).get(subject)
    is_less_grave = anywhere is None or anywhere.memo.hazard.kind.gravity < told.hazard.kind.gravity
    return is_less_grave and _is_reissued(told, situation)


def _has_sailed_out(subject: Subject, told: WarningMemo, place: Place, situation: Situation) -> bool:
    """Whether a warning that no longer covers a place may have been left behind, and not lifted."""
    if told.whereabouts == whereabouts(place) and not (place.course and place.course.sailing.has_ended):
        return False
    if place.course is None or not _is_reissued(told, situation):
        return True
    # A route's watched part is always moving, or is only its end, so a new bulletin is held against the whole route.
    return subject in standing_over(replace(place, course=place.course.whole()), situation, {})


def _is_reissued(told: WarningMemo, situation: Situation) -> bool:
    """Whether a routine bulletin has come since the last one that had this warning."""
    newest = situation.picture.routine_high_seas
    return newest is not None and newest.sent > (told.seen or told.sent)


def _is_ahead(place: Place | None, told: WarningMemo | None, now: Standing | None, situation: Situation) -> bool:
    """Whether a warning is on a route, but nothing as grave is where the plan puts the ship."""
    if place is None or place.course is None:
        return False
    if now is None:
        return told is not None and told.ahead
    at, hazard = place.course.sailing.position, now.memo.hazard
    here = (one.memo.hazard for one in standing_over(Place(position=at), situation, {}).values()) if at else ()
    return not any(one.tag == hazard.tag and one.kind.gravity >= hazard.kind.gravity for one in here)


def still_covering(scope: Scope, situation: Situation, heard: Memos[WarningMemo]) -> Iterator[Change]:
    """The warnings that a chat was told of and has not left.

    Some of them would not be told to a newcomer at the same place: one that a ship is just outside, within the margin,
    and one that it is following into a regional area.
    """
    known = {subject: _with_lows_followed(memo, situation) for subject, memo in heard.items()}
    for place in _watched(scope, situation, heard):
        for subject, now in _followed_at(place, situation, known).items():
            if subject in heard:
                gravity = now.memo.hazard.kind.gravity
                change = Change(Verb.ISSUED, subject, now.news, now.memo, gravity, None, place.shown, now.issue)
                yield replace(change, ahead=_is_ahead(place, None, now, situation))


def said_locally(change: Change, scope: Scope, standing: Sequence[Change]) -> bool:
    """Whether this is a high-seas warning, and a regional one for the same place already says as much."""
    if change.subject.topic is not Topic.HIGH_SEAS:
        return False
    areas = next((areas for place, areas in scope.inshore.items() if place.key == change.subject.place), ())
    local = (one for one in standing if one.subject.topic is Topic.WARNING and one.subject.place in areas)
    return any(one.subject.tag == change.subject.tag and one.gravity >= change.gravity for one in local)


def _watched(scope: Scope, situation: Situation, heard: Memos[WarningMemo]) -> dict[Place, frozenset[Kind]]:
    """Returns the places at which a chat gets high-seas warnings, each with the kinds that it wants.

    A position in a regional area normally gets only the regional warnings. It gets high-seas ones too while the
    regional ones are unknown, and until any high-seas warning that it was told of has ended.
    """
    watched = dict(scope.high_seas)
    unknown_areas = situation.once("unknown regional areas", lambda: _unknown_areas(situation))
    if not unknown_areas and not heard:
        return watched
    following = {subject.place for subject in heard}
    for place, areas in scope.inshore.items():
        if place.position and (place.key in following or not unknown_areas.isdisjoint(areas)):
            watched[place] = frozenset().union(*(scope.regional[code] for code in areas))
    return watched


def _unknown_areas(situation: Situation) -> frozenset[str]:
    unknowns = (unknown for unknown in situation.lasting_unknowns if unknown.product is Product.REGIONAL_WARNINGS)
    return frozenset(code for unknown in unknowns for code in unknown.areas)


def _with_lows_followed(memo: WarningMemo, situation: Situation) -> WarningMemo:
    return replace(memo, lows=followed(memo.lows, situation)) if memo.lows else memo


def standing_over(place: Place, situation: Situation, known: Memos[WarningMemo]) -> dict[Subject, Standing]:
    """The warnings that cover a place or are heading for it. `known` is what the chat was told."""
    pause_point()
    covering: dict[Subject, tuple[int, ...]] = {}
    heading_here: set[int] = set()
    lows_here: set[LowMemo | None] = set()
    # The oldest warning comes first. If a low covers the place in the routine bulletin, a 臨時 about the same low then
    # gets the margin at once. Otherwise the chat would be told the older figures, and the newer ones straight after.
    for index, said in reversed(list(enumerate(situation.picture.high_seas))):
        subject, low = Subject(Topic.HIGH_SEAS, place.key, said.what.hazard.tag), lows_in(situation).get(index)
        is_known = _was_told(said.what, low, known.get(subject)) or (low is not None and low in lows_here)
        margin = _EDGE_MARGIN_NM if is_known and not place.is_area else 0
        if not _covers(said.what, index, place, margin, situation):
            if not situation.touches(place, ("ahead", index, margin), partial(waters_ahead, said.what, margin)):
                continue
            heading_here.add(index)
        lows_here.add(low)
        covering[subject] = (index, *covering.get(subject, ()))
    found = {}
    for subject, indexes in covering.items():
        now = situation.once(("high seas", indexes), partial(_standing, situation, indexes))
        memo = replace(now.memo, whereabouts=whereabouts(place), lows=_all_known(now.memo, known.get(subject)))
        news = replace(now.news, remarks=(phrase("high_seas.by_motion"),)) if heading_here >= {*indexes} else now.news
        found[subject] = replace(now, memo=memo, news=news)
    return found


def _was_told(warning: HighSeasWarning, low: LowMemo | None, told: WarningMemo | None) -> bool:
    """Whether the chat knows of this low, and of a warning at least as grave.

    Only such a warning gets the margin. If a graver one got it too, a ship would enter and leave that one at the same
    line, 20 NM further out, and could flap there.
    """
    if told is None or (low and all(one.centre != low.centre for one in told.lows)):
        return False
    return (warning.hazard.kind.gravity, _peak(warning)) <= (told.hazard.kind.gravity, told.sub_areas[0].peak)


def _all_known(now: WarningMemo, told: WarningMemo | None) -> tuple[LowMemo, ...]:
    """Returns the lows here now and those told before, so that a low that leaves and returns is not told as new."""
    before = told.lows if told else ()
    return tuple({(low.centre, low.time): low for low in (*before, *now.lows)}.values())


def whereabouts(place: Place) -> int:
    """A number that changes when a position does. It has too few bits to give the position away."""
    if place.course:
        return checksum(place.course.parts) % 2**16
    return checksum((place.position.lat, place.position.lon)) % 2**16 if place.position else 0


def _covers(warning: HighSeasWarning, index: int, place: Place, margin: float, situation: Situation) -> bool:
    """Whether a warning, widened by `margin` NM, covers a place."""
    if warning.sea is None:
        if place.is_area and warning.analysis:
            named = phrase("place.named", name=AREAS[place.code].name)
            if warning.analysis.landmark == named:
                return True
        return situation.touches(place, ("waters", index, margin), partial(warned_waters, warning, margin))
    code = warning.sea.code
    if code not in AREAS:
        return True  # we cannot tell where it is
    if place.is_area and AREAS[place.code].is_sea and whole_sea(code) != whole_sea(place.code):
        return False
    return situation.touches(place, ("sea", code, margin), lambda: situation.atlas.shape(code).buffer(margin / 60))


def _standing(situation: Situation, indexes: tuple[int, ...]) -> Standing:
    """Sums up several warnings of one kind over a place. `indexes` are their places in `Picture.high_seas`."""
    warnings, lows = situation.picture.high_seas, lows_in(situation)
    kept: list[int] = []
    # The newest comes first, so a 臨時 bulletin's warning replaces an older one for the same low unless it is less
    # grave.
    for index in indexes:
        same_low = (warnings[newer].what for newer in kept if index in lows and lows.get(newer) == lows[index])
        if not any(newer.hazard.kind.gravity >= warnings[index].what.hazard.kind.gravity for newer in same_low):
            kept.append(index)
    distinct = [warnings[index] for index in kept]
    distinct.sort(key=lambda said: (said.what.hazard.kind.gravity, said.what.peak_knots), reverse=True)
    hazard = distinct[0].what.hazard
    gravest = [said.what for said in distinct if said.what.hazard == hazard]
    issue = max((said.issue for said in distinct if said.what.hazard == hazard), key=lambda one: one.sent)
    onsets = [_onset(warning) for warning in gravest]
    terms = SubAreaMemo(
        begun=None in onsets,
        onset=min(filter(None, onsets), default=None),
        kind=hazard.kind,
        peak=max(map(_peak, gravest)),
        directions=frozenset(side for warning in gravest for winds in warning.winds for side in winds.step.directions),
        course=strongest([course for said in distinct for course in _courses(said)]),
    )
    memo = WarningMemo(
        hazard=hazard,
        area=None,
        series=issue.series,
        sent=issue.sent,
        issued=issue.issued,
        edition=issue.edition,
        sub_areas=(terms,),
        checksum=checksum(gravest),
        unknown_words=frozenset(unknown_words(tuple(warning.remarks for warning in gravest))),
        lows=tuple(dict.fromkeys(lows[index] for index in kept if index in lows)),
        seen=issue.sent,
    )
    return Standing(memo, WarningNews(hazard, sources=tuple(said.what for said in distinct)), issue)


def _peak(warning: HighSeasWarning) -> float:
    return warning.icing.grade if warning.icing else warning.peak_knots


def _courses(said: Issued[HighSeasWarning]) -> tuple[Course, Course]:
    """Returns two courses of the wind over time: one from the warning's stated winds, and one from its track."""
    warning, issued = said.what, said.issue.issued
    along_track = tuple((max(fix.time, issued), fix.wind.knots) for fix in warning.track if fix.wind)
    return course_of((winds.step for winds in warning.winds), issued), along_track


def _onset(warning: HighSeasWarning) -> datetime | None:
    """By when JMA expects the wind of its class; None if it is blowing already."""
    stated = [(winds.step.deadline, winds.step.measure) for winds in warning.winds]
    stated += [(None if fix is warning.analysis else fix.time, fix.wind) for fix in warning.track]
    begins_at = CLASS_BEGINS_KT.get(warning.hazard.kind, 0)
    return next((time for time, wind in stated if wind and wind.knots >= begins_at), None)


def _on_the_high_seas(unknown: Unknown, scope: Scope, situation: Situation) -> bool:
    return bool(scope.high_seas)


RULE = Rule(
    Topic.HIGH_SEAS,
    WarningMemo,
    changes,
    {Product.HIGH_SEAS: _on_the_high_seas, Product.HIGH_SEAS_EXTRA: _on_the_high_seas},
    is_warning=True,
)
