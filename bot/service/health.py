"""Whether the bot can be trusted just now."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from bot.catalogue.text import Text, Words, text
from bot.rules.troubles import TroubleKind
from bot.service.delays import Delay

if TYPE_CHECKING:  # `status` reads a Health, and should not have to load the engine and the channels for it.
    from bot.delivery.failures import FailureReporter
    from bot.engine.engine import Engine


@dataclass(frozen=True)
class Health:
    at: datetime
    problems: tuple[Words, ...]  # They name no chat, since /healthz has no password.
    checked_jma_at: datetime | None
    next_report_by: datetime | None  # If this is None or has passed, the bot has stopped.
    delays: tuple[Delay, ...] = ()

    def is_running(self, now: datetime) -> bool:
        return self.next_report_by is not None and now < self.next_report_by


def problems(engine: "Engine", failures: "FailureReporter", stale: timedelta, now: datetime) -> tuple[Text, ...]:
    """Returns the reasons why the bot is unhealthy. /healthz passes only if there are none."""
    situation = engine.situation
    causes = sorted({unknown.cause for unknown in situation.lasting_unknowns})
    found = [text("health.stale", cause=text(f"health.cause_{cause}")) for cause in causes]
    if not situation.has_read_every_product:
        found.append(text("health.unread"))
    if stuck := failures.held(now):
        found.append(text("health.stuck", count=len(stuck)))
    found += (text(key) for key, refused in failures.refused_tokens.items() if refused)
    if not engine.saved:
        found.append(text("health.unsaved"))
    if any(one.kind is TroubleKind.FAULT and now - one.since < stale for one in engine.troubles.current):
        found.append(text("health.fault"))
    return tuple(found)
