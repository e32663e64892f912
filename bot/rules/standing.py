"""Lists everything that is in force for a chat, as opposed to what has changed.

It does so by running the rules as if the chat had been told nothing, which makes everything in force news.
"""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from functools import partial

from bot.rules.changes import Change
from bot.rules.content import CONTENT_RULES
from bot.rules.faults import Fault, contained
from bot.rules.rule import Rule
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import Told, Topic, WarningMemo
from bot.rules.tsunami import rule as tsunami
from bot.rules.tsunami.news import TsunamiMemo
from bot.rules.warnings import high_seas
from bot.sea.bulletin import Product
from bot.subscriptions.subscription import ALL_KINDS

_WARNING_RULES = tuple(rule for rule in CONTENT_RULES if rule.is_warning)


def still_in_force(scope: Scope, situation: Situation, told: Told, now: datetime) -> list[Change]:
    """The warnings that a chat subscribes to, and those that it was told of and is following to their end."""
    found, _ = warnings_standing(scope, situation, now)
    if any(getattr(memo, "below", False) for beliefs in told.values() for memo in beliefs):
        known = {*told, *(change.subject for change in found)}
        of_every_kind, _ = warnings_standing(for_every_kind(scope), situation, now)
        found = [change for change in of_every_kind if change.subject in known]
    followed = [*_followed_on_the_high_seas(scope, situation, told, now), *_tsunami_told(scope, situation, told, now)]
    return list({change.subject: change for change in (*found, *followed)}.values())


def _tsunami_told(scope: Scope, situation: Situation, told: Told, now: datetime) -> list[Change]:
    """Returns the tsunami alerts that the chat was told of and that still stand.

    The rule holds an old alert back from a new chat while a later bulletin is unread, so it would leave these out.
    """
    if all(subject.topic is not Topic.TSUNAMI for subject in told):
        return []
    found, _ = standing_by([tsunami.RULE], replace(scope, listing=True), situation, now)
    alerts = (one for one in found if isinstance(one.memo, TsunamiMemo) and one.memo.level.is_alert)
    return [one for one in alerts if one.subject in told]


def _followed_on_the_high_seas(scope: Scope, situation: Situation, told: Told, now: datetime) -> list[Change]:
    """Returns the high-seas warnings that the chat was told of and has not left."""
    heard = {
        subject: memo
        for subject, beliefs in told.items()
        for memo in beliefs
        if subject.topic is Topic.HIGH_SEAS and isinstance(memo, WarningMemo)
    }
    if not heard:
        return []
    found = contained(high_seas.RULE, partial(high_seas.still_covering, scope, situation, heard), now)
    return scope.in_its_names(one for one in found if not isinstance(one.news, Fault))


def standing_beside(
    changes: Iterable[Change], scope: Scope, situation: Situation, told: Told, now: datetime
) -> list[Change]:
    """Returns what is still in force, so that a message with these changes cannot be read as an all-clear.

    That is the warnings, and also the cyclones, limits or nearby warnings if the message ends one of those.
    """
    eased = {change.subject.topic for change in changes if change.eases}
    rules = (rule for rule in CONTENT_RULES if not rule.is_warning and rule.topic in eased)
    others, _ = standing_by(rules, scope, situation, now)
    return [*still_in_force(scope, situation, told, now), *others]


def warnings_standing(scope: Scope, situation: Situation, now: datetime) -> tuple[list[Change], list[Product]]:
    return standing_by(_WARNING_RULES, scope, situation, now)


def standing_by(
    rules: Iterable[Rule], scope: Scope, situation: Situation, now: datetime
) -> tuple[list[Change], list[Product]]:
    """Returns all that these rules find in force, and the products that are unknown because their rule has failed."""
    found = [one for rule in rules for one in contained(rule, partial(rule.changes, scope, situation, {}, now), now)]
    failed = [product for one in found if isinstance(one.news, Fault) for product in one.news.products]
    return scope.in_its_names(one for one in found if not isinstance(one.news, Fault)), failed


def for_every_kind(scope: Scope) -> Scope:
    """The same places, as if the chat had subscribed to every class of warning there."""
    return replace(
        scope,
        regional=dict.fromkeys(scope.regional, ALL_KINDS),
        high_seas=dict.fromkeys(scope.high_seas, ALL_KINDS),
        every_class=True,
    )
