"""News of coastal warnings. A port has one subject for each phenomenon, within which each town is judged by itself."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime, timedelta

from bot.rules.changes import GRAVITY_OF_ENDING, Change, Reason, Unknown, UnknownCause, Verb
from bot.rules.coastal.news import GRAVITY, CoastalMemo, CoastalNews
from bot.rules.coastal.revisions import Revision, RevisionKind, revisions_of
from bot.rules.coastal.sources import PRODUCTS_FOR, port_as_place, sources_for, town_statements, wants
from bot.rules.coastal.standing import Standing, standing_at
from bot.rules.coastal.summary import is_from_summary, may_be_replaced
from bot.rules.coastal.towns import TownMemo, class_name, is_known
from bot.rules.rule import Rule
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import Memos, Subject, Topic
from bot.sea.bulletin import Action, Issue, Product
from bot.sea.coastal import CoastalClass, CoastalProduct, source
from bot.sea.geography.gazetteer import TOWNS
from bot.subscriptions.settings.table import UPDATES
from bot.subscriptions.subscription import Coastal

_SUMMARY_IS_FRESH_FOR = timedelta(hours=1)


def changes(scope: Scope, situation: Situation, heard: Memos[CoastalMemo], _: datetime) -> Iterator[Change]:
    by_port: dict[str, list[tuple[Subject, CoastalMemo]]] = {}
    for subject, memo in heard.items():
        by_port.setdefault(subject.place, []).append((subject, memo))
    current = {
        subject: standing
        for port, setting in scope.ports.items()
        for product in PRODUCTS_FOR[setting]
        for subject, standing in standing_at(port, product, situation, by_port.get(port, ())).items()
    }
    for subject in {**current, **heard}:
        setting, told, now = scope.ports.get(subject.place, Coastal.OFF), heard.get(subject), current.get(subject)
        if now and not scope.every_class and not wants(setting, CoastalClass.ADVISORY):
            now = now.without_advisories(except_in=told.towns if told else ())
        if told:
            change = _judge(subject, told, now, setting, scope, situation)
        else:
            change = _first(subject, now, setting, scope, situation) if now else None
        if change:
            yield change


def _first(subject: Subject, now: Standing, setting: Coastal, scope: Scope, situation: Situation) -> Change | None:
    """Returns what to tell of a warning that the chat has not heard of."""
    if not scope.every_class and not wants(setting, now.level):
        return None
    if may_be_replaced(now.issue, situation.picture):
        return _ending(Verb.UNWATCHED, subject, now.memo, Reason.UNKNOWN, now.issue) if scope.listing else None
    # A series is not downloaded while no port needs it. So a port that has just been added waits for a fresh download,
    # and is not told a warning from days ago.
    coastal = (one for one in situation.current_unknowns if one.product is Product.COASTAL)
    outdated = {area for one in coastal if one.cause is UnknownCause.LATE for area in one.areas}
    if any(_source(town, now.product) in outdated for town in now.memo.towns) or _is_overtaken(now, situation):
        return None
    place = port_as_place(subject.place)
    return Change(Verb.ISSUED, subject, now.news, now.memo, GRAVITY[now.level], None, place, now.issue)


def _is_overtaken(now: Standing, situation: Situation) -> bool:
    """Whether a warning is known only from the summary, and the feed lists an unread bulletin from long after that."""
    summary = situation.picture.newest(Product.COASTAL_SUMMARY) if is_from_summary(now.issue) else None
    if summary is None:
        return False
    sources = (_source(town, now.product) for town in now.memo.towns)
    return any(situation.awaits(Product.COASTAL, summary.sent + _SUMMARY_IS_FRESH_FOR, one) for one in sources)


def _judge(
    subject: Subject, told: CoastalMemo, now: Standing | None, setting: Coastal, scope: Scope, situation: Situation
) -> Change | None:
    subscribed = now is not None and wants(setting, now.level)
    following = told.product in PRODUCTS_FOR[setting] and (told.below or wants(setting, told.level))
    if not following and not subscribed:
        return _ending(Verb.UNWATCHED, subject, told, Reason.LEFT, None)
    if now is None or may_be_replaced(now.issue, situation.picture):
        return _gone(subject, told, situation, is_known=now is None)
    return _still_in_force(subject, told, now, setting, scope, situation)


def _gone(subject: Subject, told: CoastalMemo, situation: Situation, *, is_known: bool) -> Change | None:
    """Handles a warning that is no longer known to stand.

    It is lifted only if a newer bulletin lists every town that had it. Otherwise the chat is told once that its state
    is unknown.
    """
    statements = [town_statements(situation).get((town, told.product)) for town in sorted(told.towns)]
    issues = [said.issue for said in statements if said and said.warnings is not None]
    if len(issues) < len(statements) or not is_known:
        if told.is_unknown:
            return None if any(statements) else Change.forgotten(subject)
        unknown = _ending(Verb.UNWATCHED, subject, told, Reason.UNKNOWN, None)
        return replace(unknown, memo=replace(told, is_unknown=True))
    last = max(issues, key=lambda issue: issue.sent)
    if _too_soon_for_good_news(told, last, situation):
        return None
    return _ending(Verb.LIFTED, subject, told, Reason.WITHDRAWN if last.action is Action.CANCELLATION else None, last)


def _too_soon_for_good_news(told: CoastalMemo, issue: Issue, situation: Situation) -> bool:
    """Whether a lifting or an easing must wait.

    It must if the issue is no newer than what the chat was told, or if the feed lists a newer bulletin that we have not
    read.
    """
    sources = (_source(town, told.product) for town in told.towns)
    return issue.sent <= told.sent or any(situation.awaits(Product.COASTAL, issue.sent, one) for one in sources)


def _still_in_force(
    subject: Subject, told: CoastalMemo, now: Standing, setting: Coastal, scope: Scope, situation: Situation
) -> Change | None:
    """Returns what to tell, or to note, of a warning that the chat has heard of and that still stands."""
    before = {town.code: town for town in told.by_town}
    left_out = [town for town in before.values() if _is_left_out(town.code, told.product, situation)]
    memo = replace(
        now.memo,
        below=not wants(setting, now.level),
        towns=now.memo.towns.union(town.code for town in left_out),
        by_town=(*now.memo.by_town, *(replace(town, is_unknown=True) for town in left_out)),
    )
    revisions = sorted(_revisions(before, memo, setting), key=lambda one: one.kind.rank)
    news = replace(now.news, revisions=tuple(revisions), left_out=tuple(town.code for town in left_out))
    gravity = GRAVITY[now.level]
    change = Change(Verb.REVISED, subject, news, memo, gravity, None, port_as_place(subject.place), now.issue)

    if told.is_unknown:
        return replace(change, verb=Verb.ISSUED, news=replace(news, revisions=()))
    verb = _verb(told, memo, revisions)
    only_eases = verb is Verb.LOWERED or (bool(revisions) and all(one.kind.eases for one in revisions))
    if only_eases and _too_soon_for_good_news(told, now.issue, situation):
        return None
    if verb is Verb.ISSUED or (verb is Verb.REVISED and not only_eases):
        change = replace(change, gravity=max(gravity, GRAVITY[told.level]))  # nothing shows that it is less grave
    if verb is not Verb.REVISED:
        return replace(change, verb=verb, news=replace(news, was=told.name))
    if not memo.below and _is_corrected(before, memo, now.issue):
        return replace(change, reason=Reason.CORRECTED)
    if revisions:
        return replace(change, hushed=only_eases)
    if scope.interests.settings[UPDATES] and _is_reissue(told, now.issue) and not memo.below:
        return replace(change, reason=Reason.ROUTINE)
    noted = _noted(told, memo)
    return None if noted == told else Change.noted(subject, noted)


def _is_reissue(told: CoastalMemo, issue: Issue) -> bool:
    """Whether this is a later bulletin of the office's own than the chat was told of.

    A warning that was told from the summary has its bulletin's official time as `sent`, so that bulletin is no reissue.
    """
    return not is_from_summary(issue) and issue.sent > told.sent and issue.issued != told.sent


def _is_left_out(town: str, product: CoastalProduct, situation: Situation) -> bool:
    said = town_statements(situation).get((town, product))
    return said is None or said.warnings is None


def _revisions(before: Mapping[str, TownMemo], new: CoastalMemo, setting: Coastal) -> Iterator[Revision]:
    """Yields what has changed in each town. In a town below the chat's class, only the warning's end can be news."""
    after = {town.code: town for town in new.by_town}
    for code, town in after.items():
        told = before.get(code)
        if town.is_unknown:
            if told and not told.is_unknown and wants(setting, told.level):
                yield Revision(RevisionKind.UNKNOWN, was=class_name(told.called), town=code)
        elif wants(setting, town.level) or (told and wants(setting, told.level)):
            yield from revisions_of(told, town)
    for code, told in before.items():
        if code not in after and (wants(setting, told.level) or not new.below):
            yield Revision(RevisionKind.LIFTED, was=class_name(told.called), town=code)


def _verb(told: CoastalMemo, new: CoastalMemo, revisions: Iterable[Revision]) -> Verb:
    """Returns the verb for what has happened to the port's gravest class.

    It is ISSUED if one class has replaced another and we do not know one of the two.
    """
    kinds = {revision.kind for revision in revisions}
    are_both_known = is_known(new.called) and is_known(told.called)
    if new.called != told.called and RevisionKind.REPLACED in kinds and not are_both_known:
        return Verb.ISSUED
    if new.level.rank > told.level.rank:
        return Verb.RAISED
    if new.level.rank < told.level.rank and kinds.isdisjoint((RevisionKind.REPLACED, RevisionKind.UNKNOWN)):
        return Verb.LOWERED
    return Verb.REVISED


def _is_corrected(before: Mapping[str, TownMemo], new: CoastalMemo, issue: Issue) -> bool:
    towns = (town for town in new.by_town if town.code in before)
    return issue.action is Action.CORRECTION and any(town.checksum != before[town.code].checksum for town in towns)


def _noted(told: CoastalMemo, new: CoastalMemo) -> CoastalMemo:
    """Returns the memo to store after an issue that is not news.

    It keeps the figures that the chat was told. It takes this issue's checksums, because the next 訂正 is compared with
    this issue, and adds this issue's towns, because a lifting must cover them too.
    """
    checksums = {town.code: town.checksum for town in new.by_town}
    by_town = tuple(replace(town, checksum=checksums.get(town.code, town.checksum)) for town in told.by_town)
    return replace(told, below=new.below, towns=told.towns | new.towns, by_town=by_town)


def _source(town: str, product: CoastalProduct) -> str:
    return source(TOWNS[town].office, product)


def _ending(verb: Verb, subject: Subject, told: CoastalMemo, reason: Reason | None, issue: Issue | None) -> Change:
    news = CoastalNews(told.phenomenon, told.level, told.name)
    return Change(verb, subject, news, None, GRAVITY_OF_ENDING, reason, port_as_place(subject.place), issue)


def _needs_it(unknown: Unknown, scope: Scope, situation: Situation) -> bool:
    needed = (sources_for(port, setting) for port, setting in scope.ports.items())
    return any(sources and (not unknown.areas or not sources.isdisjoint(unknown.areas)) for sources in needed)


RULE = Rule(Topic.COASTAL, CoastalMemo, changes, {Product.COASTAL: _needs_it}, is_warning=True)
