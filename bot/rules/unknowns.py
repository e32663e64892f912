"""Tells a chat that some of JMA's data is unknown, if that could hide news for it, and when it is known again."""

from collections.abc import Iterator
from datetime import datetime

from bot.rules.changes import GRAVITY_OF_ENDING, GRAVITY_OF_NOTICE, Change, Unknown, UnknownCause, Verb
from bot.rules.content import CONTENT_RULES
from bot.rules.rule import Rule
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import Memos, NoticeMemo, Subject, Topic
from bot.sea.bulletin import Product

_UNKNOWN = Subject(Topic.UNKNOWN)


def widest_unknown(scope: Scope, situation: Situation) -> Unknown | None:
    """Of the lasting unknowns that concern a chat, the one that hides the most. Among equals it is the oldest."""
    concerning = (unknown for unknown in situation.lasting_unknowns if concerns(unknown, scope, situation))
    return min(concerning, key=lambda unknown: (-_breadth(unknown), unknown.since), default=None)


def _breadth(unknown: Unknown) -> int:
    """Returns how much an unknown hides: 2 if JMA is out of reach, 0 for only volcanoes or forecasts, and else 1."""
    if unknown.product is None and unknown.cause is UnknownCause.UNREACHABLE:
        return 2
    return 0 if unknown.product in (Product.VOLCANO, Product.REGIONAL_FORECAST) else 1


def concerns(unknown: Unknown, scope: Scope, situation: Situation) -> bool:
    """Whether this unknown could hide something that the chat would be told."""
    if unknown.product is None:
        return bool(scope.interests.watches)
    readers = (rule.reads[unknown.product] for rule in CONTENT_RULES if unknown.product in rule.reads)
    try:
        return any(reads_it(unknown, scope, situation) for reads_it in readers)
    except Exception:  # The failure is reported when the rule itself runs. Here, saying yes is the safe answer.
        return True


def _changes(scope: Scope, situation: Situation, heard: Memos[NoticeMemo], now: datetime) -> Iterator[Change]:
    """Tells a chat that JMA's data is unknown, and when it is known again.

    One outage causes several unknowns in turn, so the chat hears again only when the breadth of what is unknown
    changes.
    """
    unknown, told = widest_unknown(scope, situation), heard.get(_UNKNOWN)
    if unknown and (told is None or told.breadth != _breadth(unknown)):
        memo = NoticeMemo(unknown.since, unknown.cause, _breadth(unknown))
        yield Change(Verb.ISSUED, _UNKNOWN, unknown, memo, GRAVITY_OF_NOTICE)
    elif told and not unknown:
        over = Unknown(told.at, UnknownCause(told.about)) if scope.interests.watches else None
        yield Change(Verb.LIFTED, _UNKNOWN, over, None, GRAVITY_OF_ENDING)


RULE = Rule(Topic.UNKNOWN, NoticeMemo, _changes)
