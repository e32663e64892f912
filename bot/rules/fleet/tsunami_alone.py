"""An office's news of a tsunami, worked out apart from the rest, which for a large fleet takes much longer."""

from dataclasses import replace
from datetime import datetime

from bot.rules.changes import Change
from bot.rules.decide import decide
from bot.rules.fleet.rows import warning_of
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import Subject, Told, Topic
from bot.slicing import pausable


def decide_tsunami(scope: Scope, situation: Situation, told: Told, now: datetime) -> list[Change]:
    """Returns what `decide` would for the office's coasts and the ships on them, and nothing for any other subject."""
    coasts = replace(scope, regional={}, high_seas={}, inshore={}, limits={}, typhoons={}, nearby={})
    of_a_tsunami = {subject: beliefs for subject, beliefs in pausable(told.items()) if _is_of_a_tsunami(subject)}
    return decide(coasts, situation, of_a_tsunami, now, lambda change: _is_of_a_tsunami(change.subject))


def _is_of_a_tsunami(subject: Subject) -> bool:
    return (warning_of(subject) if subject.topic is Topic.FLEET else subject).topic is Topic.TSUNAMI
