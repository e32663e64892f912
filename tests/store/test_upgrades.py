"""The migration to format 4 on either database, for states that a healthy release would not leave behind."""

import json
from contextlib import closing
from pathlib import Path

import pytest

from bot.engine.fleet.office_alerts import OfficeAlert
from bot.sea.geography.position import Position
from bot.ships.positions import ReportedPosition
from bot.store import opening, upgrades
from bot.store.postgres.database import PostgresDatabase
from bot.store.records import Invitation
from bot.store.store import Store
from bot.subscriptions.choices import Choices
from tests.support.states import execute
from tests.support.stories import engine_on, subscriptions
from tests.support.weather import at

OLD_CHOICES = {
    "member": True,
    "position": {"lat": 44.3, "lon": 144.5},
    "position_at": at(0).isoformat(),
    "lingering": ["1110"],
    "position_refused": True,
}
REPORTED = ReportedPosition(Position(44.3, 144.5), at(0), None, frozenset({"1110"}), refused=True)


@pytest.fixture
def old(state):
    """A state in format 3 with one ship."""
    opening.to_add_to(state).close()
    for sql in (
        "DROP TABLE positions",
        "DROP TABLE decisions",
        "DROP TABLE boards",
        "DROP TABLE office_alerts",
        "ALTER TABLE invitations DROP COLUMN office_chat",
        "PRAGMA user_version = 3" if isinstance(state, Path) else "UPDATE umiwatch_lead SET format = 3",
        f"INSERT INTO choices VALUES ('telegram:1', '{json.dumps(OLD_CHOICES)}')",
    ):
        execute(state, sql)
    return state


def migrated(state):
    if not isinstance(state, Path):
        with closing(PostgresDatabase(state)) as database:
            database.migrate()
    return closing(Store(opening.to_add_to(state)))


def test_a_position_leaves_the_choices_whole_and_damaged_records_cost_only_themselves(old):
    execute(old, "INSERT INTO choices VALUES ('telegram:2', '{'), ('telegram:3', '[1]')")
    execute(old, "INSERT INTO facts VALUES ('office_alerts', '[1]')")
    with migrated(old) as store:
        assert store.positions() == {"telegram:1": REPORTED}
        assert store.choices() == {"telegram:1": Choices(member=True)}
        assert list(store.office_alerts(OfficeAlert)) == []
        assert [one.name for one in store.unreadable] == ["choices telegram:2", "choices telegram:3", "office_alerts 1"]
    assert "44.3" not in str(execute(old, "SELECT * FROM choices"))


def test_a_migration_that_fails_changes_nothing_and_can_be_run_again(old, monkeypatch):
    def failing(read):
        raise MemoryError

    with monkeypatch.context() as patched:
        patched.setitem(upgrades.STEPS, 4, (*upgrades.STEPS[4], failing))
        with pytest.raises(MemoryError):
            migrated(old)
    with migrated(old) as store:
        assert store.positions() == {"telegram:1": REPORTED}


def test_an_invitation_can_be_made_before_the_migration_and_then_follows_its_renamed_office(old):
    with closing(Store(opening.to_add_to(old))) as store:  # This leaves a shared state in its old format.
        store.invitations.add("token", at(1), Invitation("Aoba", "Ops"))
        store.commit()
    with migrated(old) as store:
        engine, *_ = engine_on(store, subscriptions({"name": "Ops", "slack": "#ops"}, join="invite"))
        engine.save(at(0))
        assert store.invitations.redeem("token", at(0)) == Invitation("Aoba", "Ops", "slack:#ops")


def test_a_position_that_a_leader_of_the_old_release_could_not_save_is_taken_over(old):
    moved = OLD_CHOICES | {"position": {"lat": 35, "lon": 141}, "lingering": [], "position_refused": False}
    document = json.dumps({"sends": [], "choices": [{"chat": "telegram:1", "before": OLD_CHOICES, "after": moved}]})
    with migrated(old) as store:
        engine, directory, _ = engine_on(store, subscriptions({"areas": [1030]}, join="invite"))
        engine.take_handover(store.take_handover("handover 1", document))
        assert directory.position("telegram:1") == ReportedPosition(Position(35, 141), at(0))
