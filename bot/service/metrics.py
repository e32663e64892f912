"""The figures that /metrics gives."""

import asyncio
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NoReturn

from prometheus_client import CollectorRegistry, Histogram
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from bot.catalogue.text import Words
from bot.rules.troubles import TroubleKind
from bot.service.leader import Leader

_LOOK_EVERY_SECONDS = 0.01
_BUCKETS = (0.005, 0.01, 0.02, 0.03, 0.04, 0.05, 0.075, 0.1, 0.15, 0.25, 0.5, 1, 5)


@dataclass(eq=False)
class Metrics(Collector):
    leader: Callable[[], Leader | None]  # It returns None while the process stands by.
    problems: Callable[[], Sequence[Words]]

    def collect(self) -> Iterator[Metric]:
        leader = self.leader()
        yield GaugeMetricFamily("umiwatch_healthy", "1 while /healthz passes", not self.problems())
        yield GaugeMetricFamily("umiwatch_leader", "1 while this process leads, 0 while it stands by", bool(leader))
        if leader:
            yield from _of_a_leader(leader)


def _of_a_leader(leader: Leader) -> Iterator[Metric]:
    engine, health, picture = leader.engine, leader.health(), leader.engine.situation.picture
    checked_at = health.checked_jma_at.timestamp() if health.checked_jma_at else 0
    in_force = len(picture.warnings) + len(picture.high_seas)
    waiting = sum(len(engine.waiting(key)) for key in engine.chats_waiting)
    yield GaugeMetricFamily("umiwatch_standbys", "Processes ready to take over", leader.standbys)
    yield GaugeMetricFamily(
        "umiwatch_jma_last_success_timestamp_seconds", "When the marine feed last answered", checked_at
    )
    yield GaugeMetricFamily("umiwatch_chats", "Chats subscribed", engine.directory.subscribed)
    yield GaugeMetricFamily("umiwatch_warnings_in_force", "Regional and high-seas warnings", in_force)
    yield GaugeMetricFamily("umiwatch_outbox_messages", "Messages waiting to be delivered", waiting)
    yield CounterMetricFamily("umiwatch_chats_planned", "Times a chat was compared", engine.chats_planned)
    sends = CounterMetricFamily("umiwatch_sends", "Attempts to send an alert", labels=("platform", "outcome"))
    for labels, count in leader.sender.outcomes.items():
        sends.add_metric(labels, count)
    yield sends
    meaning = "From JMA's sending of a source's last bulletin to its arrival"
    delays = GaugeMetricFamily("umiwatch_source_delay_seconds", meaning, labels=("source",))
    for delay in health.delays:
        delays.add_metric((delay.source,), delay.last_seconds)
    yield delays
    troubles = GaugeMetricFamily("umiwatch_troubles", "Open troubles", labels=("kind",))
    counts = Counter(trouble.kind for trouble in engine.troubles.current)
    for kind in TroubleKind:
        troubles.add_metric((kind,), counts[kind])
    yield troubles


async def measure_lag(registry: CollectorRegistry) -> NoReturn:
    """Measures how late the event loop runs a timer. A tsunami warning could be held up for just as long."""
    lag = Histogram("umiwatch_loop_lag_seconds", "How late a timer runs", buckets=_BUCKETS, registry=registry)
    while True:
        due = time.perf_counter() + _LOOK_EVERY_SECONDS
        await asyncio.sleep(_LOOK_EVERY_SECONDS)
        lag.observe(max(0, time.perf_counter() - due))
