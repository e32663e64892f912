import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from bot.errors import StateError
from bot.jma.feed.bookmark import Bookmark
from bot.rules.troubles import Trouble
from bot.service.health import Health
from bot.store.database import Database
from bot.store.schema import FORMAT_VERSION
from bot.store.store import Store
from bot.subscriptions.settings.table import QUIET_HOURS
from tests.support.stories import Story, engine_on, subscriptions
from tests.support.weather import at, office

VERSION_1 = Path(__file__).with_name("version_1.sql")


def opened(path):
    return closing(Store(Database.open(path, exclusive=True)))


def execute(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def test_a_state_written_at_version_1_opens_whole(tmp_path):
    execute(tmp_path / "state", VERSION_1.read_text(encoding="utf-8"))
    file = subscriptions({"telegram": 1, "areas": [1030, 9050, 5230], "limits": {"waves": "1 m"}}, join="invite")
    with opened(tmp_path / "state") as store:
        engine, directory, _ = engine_on(store, file)
        assert engine.plan(at(1)) == ["telegram:2"]  # its send was in flight
        assert {subject.topic for chat, subject, *_ in store.told() if chat == "telegram:1"} == {
            "warning",
            "high_seas",
            "cyclone",
            "limit",
        }
        chat = directory.chats["telegram:2"]
        assert (chat.language, str(chat.settings[QUIET_HOURS]), chat.interests.watches[0].position.lat) == (
            "ja-easy",
            "22:00-05:00",
            45,
        )
        assert directory.destination(chat.address).target == "-1002"
        assert [entry.outcome for entry in store.log.entries()] == ["delivered"]
        assert store.invitations.redeem("token", at(1))
        assert store.fact("bookmark", Bookmark).floors == {"VPCU51_016000": at(0)}
        assert store.fact("troubles", list[Trouble])[0].kind == "delivery"
        assert store.fact("health", Health).at == at(0)


@pytest.mark.parametrize(
    ("harm", "cause"),
    [
        (lambda path: execute(path, f"PRAGMA user_version = {FORMAT_VERSION + 1}"), "from a newer umiwatch"),
        (lambda path: execute(path, "PRAGMA application_id = 0"), "another program's database"),
        (lambda path: path.write_bytes(b"not a database" * 99), "is damaged .* move it"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "is damaged .* move it"),
    ],
)
def test_a_state_that_cannot_be_trusted_is_refused_unchanged(tmp_path, harm, cause):
    path = tmp_path / "state"
    with opened(path):
        pass
    harm(path)
    before = path.read_bytes()
    with pytest.raises(StateError, match=cause), opened(path) as store:
        store.choices()
    assert path.read_bytes() == before


def test_a_commit_that_fails_changes_nothing_and_loses_nothing(tmp_path):
    with opened(tmp_path / "state") as store:
        connection = store._database._connection
        connection.execute("PRAGMA max_page_count = 1")
        store.save_fact("small", 1)
        store.save_fact("large", "x" * 100_000)
        with pytest.raises(StateError, match="full"):
            store.commit()
        assert store.fact("small", int) is None
        connection.execute("PRAGMA max_page_count = 1000")
        store.commit()
        assert store.fact("small", int) == 1


def test_a_years_running_does_not_grow_the_state():
    story, sizes = Story(areas=1030), []
    for day in range(365):
        story.hears(office(at(day * 24), *["storm"] * (day % 2)))
        sizes.append(story.store._database._connection.execute("PRAGMA page_count").fetchone()[0])
    assert len(list(story.store.log.entries())) == 91
    assert sizes[-1] <= sizes[120] + 2
