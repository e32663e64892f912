"""News of regional and volcano warnings."""

from collections.abc import Iterator
from datetime import datetime

from bot.rules.changes import Change, Reason, Unknown, Verb, WarningNews
from bot.rules.checksums import checksum
from bot.rules.rule import Rule
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import Memos, Subject, Topic, WarningMemo
from bot.rules.warnings.judgement import Standing, judge
from bot.rules.warnings.replacements import with_replacements
from bot.rules.warnings.sub_areas import sub_area_memo
from bot.sea.bulletin import Product
from bot.sea.picture import InForce, Picture
from bot.sea.warnings import Kind
from bot.sea.words import unknown_words
from bot.subscriptions.settings.table import UPDATES


def changes(scope: Scope, situation: Situation, heard: Memos[WarningMemo], _: datetime) -> list[Change]:
    by_area = situation.once("regional", lambda: _by_area(situation))
    current = {subject: standing for code in scope.regional for subject, standing in by_area.get(code, ())}
    found = []
    for subject in {**current, **heard}:
        told, now = heard.get(subject), current.get(subject)
        memo = now.memo if now else heard[subject]
        watched = [scope.regional[code] for code in memo.waters if code in scope.regional]
        change = judge(
            subject,
            memo.area or "",
            told,
            now,
            wanted=frozenset().union(*watched) if watched else None,
            lifted_by=None if now else situation.picture.newest_about(memo.waters, memo.series),
            all_updates=scope.interests.settings[UPDATES],
        )
        if change:
            found.append(change)
    return with_replacements(found, current, heard)


def unknown_warnings(scope: Scope, situation: Situation) -> Iterator[Change]:
    for one in situation.picture.unknown_warnings:
        if not scope.regional.keys().isdisjoint(one.waters):
            hazard, area = one.warning.hazard, one.warning.area
            subject = Subject(Topic.WARNING, area.code, hazard.tag)
            yield Change(Verb.UNWATCHED, subject, WarningNews(hazard), None, hazard.kind.gravity, Reason.UNKNOWN, area)


def _by_area(situation: Situation) -> dict[str, list[tuple[Subject, Standing]]]:
    found: dict[str, list[tuple[Subject, Standing]]] = {}
    for one in situation.picture.never_lifted:
        entry = Subject(Topic.WARNING, one.warning.area.code, one.warning.hazard.tag), _standing(one, situation.picture)
        for code in one.waters:
            found.setdefault(code, []).append(entry)
    return found


def _standing(one: InForce, picture: Picture) -> Standing:
    warning, issue = one.warning, one.issue
    sub_areas = (sub_area_memo(part, issue.issued) for part in warning.parts)
    memo = WarningMemo(
        hazard=warning.hazard,
        area=warning.area,
        series=issue.series,
        sent=issue.sent,
        issued=issue.issued,
        edition=issue.edition,
        sub_areas=tuple(sorted(sub_areas, key=lambda terms: terms.name)),
        checksum=checksum(warning),
        unknown_words=frozenset(unknown_words((warning.parts, warning.remarks))),
        waters=one.waters,
        seen=issue.sent,
    )
    news = WarningNews(warning.hazard, None, warning.parts, warning.remarks, one.cause)
    return Standing(memo, news, issue, is_unknown=issue in picture.unknown_issues)


def _watches_its_areas(unknown: Unknown, scope: Scope, situation: Situation) -> bool:
    return any(code in scope.regional for code in unknown.areas)


def _watches_volcanoes(unknown: Unknown, scope: Scope, situation: Situation) -> bool:
    return any(Kind.VOLCANO in scope.regional.get(code, ()) for code in unknown.areas)


RULE = Rule(
    Topic.WARNING,
    WarningMemo,
    changes,
    {Product.REGIONAL_WARNINGS: _watches_its_areas, Product.VOLCANO: _watches_volcanoes},
    is_warning=True,
)
