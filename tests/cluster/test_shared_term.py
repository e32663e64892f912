"""What may leave while the database is slow, or after a pause. The test plays the database."""

import asyncio
from datetime import UTC, datetime, timedelta

import pytest

from bot.channels.channel import SendError
from bot.cluster import term as term_module
from bot.cluster.peers import PeerReporter, digest
from bot.cluster.term import SharedTerm
from bot.engine.troubles import Troubles
from bot.errors import StateError
from bot.store.database import Database
from bot.store.mirror import Mirror
from bot.store.records import Process, Role
from bot.store.schema import FORMAT_VERSION
from bot.store.store import Store
from tests.support.stories import subscriptions
from tests.support.weather import at


class Clock:
    now = 0.0

    def monotonic(self):
        return self.now

    time = monotonic


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(term_module, "time", Clock())
    return term_module.time


@pytest.fixture
def term(clock):
    return SharedTerm(1, Mirror.holding(Database.scratch(), FORMAT_VERSION, []), wake=lambda: None)


def run_for(term, clock, seconds):
    for _ in range(seconds):
        clock.now += 1
        term.tick()


async def test_a_send_waits_for_the_commit_that_records_it_and_no_earlier_one_will_do(term):
    term.store.save_fact("earlier", 1)
    term.store.commit()
    earlier, _ = term.mirror.next_batch()
    term.store.save_fact("sending", 1)
    term.store.commit()
    waiting = asyncio.create_task(term.record(eases=True))
    term.mirror.server_has(earlier)
    term.answered()
    await asyncio.sleep(0.01)
    assert not waiting.done()
    term.mirror.server_has(term.mirror.next_batch()[0])
    term.answered()
    assert await waiting


def test_a_database_that_owes_an_answer_for_long_is_a_full_disk_and_a_rival_then_gets_the_commands(term, clock):
    term.question_sent()
    run_for(term, clock, 2)
    term.store.commit()
    term.rival_listens()
    assert term.may_listen
    run_for(term, clock, 2)
    with pytest.raises(StateError, match="slow"):
        term.store.commit()
    term.rival_listens()
    assert not term.may_listen


async def test_after_a_pause_nothing_leaves_without_a_later_answer_or_fresh_news(term, clock, monkeypatch):
    monkeypatch.setattr(term_module, "LAGGING_SECONDS", 0.01)
    for proof in (
        lambda: term.still_leads(clock.now),
        lambda: term.caught_up(datetime.now(UTC) + timedelta(minutes=1)),
    ):
        asked_at, checked_at = clock.now, datetime.now(UTC)
        clock.now += 60
        term.still_leads(asked_at)
        term.caught_up(checked_at)
        with pytest.raises(SendError, match="pause"):
            await term.check()
        proof()
        await term.check()


def troubles_after(*spells):
    """Each spell is its seconds, and the other processes then as names and digests."""
    troubles, seconds = Troubles(Store(Database.scratch())), 0
    reporter = PeerReporter(troubles)
    for length, others in spells:
        for _ in range(length):
            seconds += 1
            present = others and [Process(0, name, its, Role.STANDBY) for name, its in others.items()]
            reporter.review(present, lambda: "ours", at(0) + timedelta(seconds=seconds))
    return [(one.kind, one.about) for one in troubles.current]


def test_the_operator_hears_of_a_standby_that_has_gone_until_there_is_another():
    there = 9, {"a": "ours"}
    assert troubles_after(there, (9, {})) == [("standby", "a")]
    assert troubles_after(there, (9, {}), (9, {"b": "ours"})) == []
    assert troubles_after(there, (3, {}), (60, None), (3, {})) == []  # a restart of the database
    assert troubles_after((1, {"once": "ours"}), (9, {})) == []


def test_and_of_subscriptions_that_differ_in_meaning():
    assert troubles_after((9, {"a": "other"})) == [("subscriptions_differ", "a")]
    assert troubles_after((9, {"a": "other"}), (1, {"a": "ours"})) == []
    one, same, other = (
        digest(subscriptions({"telegram": 1, "areas": areas})) for areas in ([1030, 3010], [3010, 1030], [1030])
    )
    assert one == same != other
