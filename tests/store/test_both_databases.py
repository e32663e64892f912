"""What must hold wherever the state is kept."""

import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import timedelta
from pathlib import Path

import pytest

from bot.environment import state_at
from bot.errors import StateError
from bot.rules.told import NoticeMemo, Subject, Topic
from bot.store import log as log_module
from bot.store import opening
from bot.store.records import Backlog, Contact, Invitation, Outcome, StoredBulletin
from bot.store.schema import FORMAT_VERSION
from bot.store.store import Store
from bot.subscriptions.choices import Choices
from tests.support.harbour import ROOT
from tests.support.postgres import PASSWORD, execute
from tests.support.release import run_once_released
from tests.support.weather import at, minutes_ago, office

AWKWARD = "第八北星丸 '; DROP TABLE log; -- 100% %s ? \\ $$"


@pytest.fixture
def store(state):
    with closing(Store(opening.to_add_to(state))) as store:
        yield store


def everything(state):
    with closing(opening.to_read(state_at(str(state), "URL"))) as database:
        return {table: sorted(database.read(f"SELECT * FROM {table}"), key=repr) for table in database.tables()}


def test_every_record_comes_back_as_it_was_saved(store, state):
    bulletin = StoredBulletin("slot", AWKWARD, at(0), at(1), bytes(range(256)))
    subject, memo = Subject(Topic.UNKNOWN, "", AWKWARD), NoticeMemo(at(0), AWKWARD)
    for _ in range(2):  # the second time replaces the first
        store.save_bulletin(bulletin)
        store.save_told("chat", subject, (memo, None), "7")
        store.save_contact("chat", Contact(AWKWARD))
        store.save_choices("chat", Choices(title=AWKWARD))
        store.save_backlog("other", Backlog(at(2), {"news": 1}))
        store.commit()
    store.post("chat", 0, at(3))
    store.commit()
    store.mark_sending("chat", 0, AWKWARD, at(3), "text", "[]", "[]")
    store.commit()
    with closing(Store(opening.to_read(state))) as other:
        assert list(other.bulletins()) == [bulletin]
        assert list(other.told()) == [("chat", subject, (memo, None), "7")]
        assert (other.contacts(), other.choices()) == ({"chat": Contact(AWKWARD)}, {"chat": Choices(title=AWKWARD)})
        assert other.backlogs() == {"chat": Backlog(at(3)), "other": Backlog(at(2), {"news": 1})}
        assert ([entry.name for entry, _ in other.interrupted()], other.waiting()) == ([AWKWARD], 1)


def test_a_commit_is_all_or_nothing(store):
    store.save_fact("first", 1)
    for _ in range(2):
        store.invitations.add("token", at(0), Invitation("ship", "office"))
    with pytest.raises(StateError, match=r"(?i)unique"):
        store.commit()
    assert store.fact("first", int) is None


def test_a_nul_in_a_chats_title_stops_no_commit(store):
    store.log.add(at(0), "chat", "a\0b", Outcome.DELIVERED, "text", "[]")
    store.commit()
    assert [entry.name[::2] for entry in store.log.entries()] == ["ab"]


def test_an_invitation_expires_and_works_once(store):
    store.invitations.add("token", at(1), Invitation("Aoba", "Ops", "slack:#ops"))
    store.commit()
    assert [store.invitations.redeem("token", at(hours)) for hours in (2, 0, 0)] == [
        None,
        Invitation("Aoba", "Ops", "slack:#ops"),
        None,
    ]


def test_the_log_keeps_its_order_and_is_capped_in_days_and_rows(store, monkeypatch):
    for number in range(1200):
        store.log.add(at(number), "chat", "name", Outcome.DELIVERED, str(number), "[]")
    store.log.prune(at(100) + timedelta(days=90))
    store.commit()
    assert [int(entry.text) for entry in store.log.entries()] == list(range(100, 1200))
    monkeypatch.setattr(log_module, "MOST_LOG_ROWS", 2)
    store.log.prune(at(1200))
    store.commit()
    assert [entry.text for entry in store.log.entries()] == ["1198", "1199"]


def test_a_state_never_used_reads_as_empty(state):
    with closing(Store(opening.to_read(state))) as store:
        assert (store.choices(), list(store.log.entries())) == ({}, [])


def test_a_newer_format_is_refused(store, state):
    if isinstance(state, Path):
        with closing(sqlite3.connect(state)) as connection:
            connection.execute(f"PRAGMA user_version = {FORMAT_VERSION + 1}")
    else:
        execute(state.secret, "UPDATE umiwatch_lead SET format = format + 1")
    for way in (opening.to_read, opening.to_add_to, opening.scratch_copy):
        with pytest.raises(StateError, match="from a newer umiwatch"):
            way(state)


def test_both_databases_have_the_same_tables_and_columns(postgres, tmp_path):
    url = postgres.new_database()
    opening.to_add_to(state_at(url, "URL")).close()
    with closing(opening.to_add_to(tmp_path / "state")) as file:
        assert list(everything(url)) == file.tables()
        for table in file.tables():
            sql = f"SELECT column_name FROM information_schema.columns WHERE table_name = '{table}'"
            columns = execute(url, f"{sql} ORDER BY ordinal_position")
            assert columns == list(file.read("SELECT name FROM pragma_table_info(?)", table))


def test_a_released_state_is_copied_there_and_back_and_nothing_is_told_again(harbour, postgres, umiwatch, monkeypatch):
    harbour.subscribe({"telegram": 1, "areas": [1030], "language": "en"}, join="invite")
    harbour.jma.publish(office(minutes_ago(30), "storm"))
    assert run_once_released(harbour).returncode == 0
    url, back, before = postgres.new_database(), harbour.folder / "back.db", harbour.state.read_bytes()
    assert umiwatch("copy-state", harbour.state, url).status == 0
    assert umiwatch("copy-state", url, back).status == 0
    assert everything(harbour.state) == everything(url) == everything(back)
    for source, target in ((back, url), (url, harbour.state)):
        refused = umiwatch("copy-state", source, target)
        assert (refused.status, "has been left as it is" in refused.err) == (1, True)
    assert harbour.state.read_bytes() == before

    harbour.env["UMIWATCH_STATE"] = url
    harbour.jma.publish(office(minutes_ago(5)))
    copied = everything(url)
    assert "lifted" in harbour.command("run", "--once", "--dry-run").stdout
    assert everything(url) == copied
    assert harbour.command("run", "--once").returncode == 0
    assert ["lifted" in one.text for one in harbour.telegram.to(1)] == [False, True]
    monkeypatch.setenv("UMIWATCH_STATE", url)
    assert len(umiwatch("log", "--json").out.splitlines()) == 2
    for command in ("status", "export", "invite", "check"):
        ran = umiwatch(command)
        assert (ran.status, PASSWORD in ran.out) == (0, False)


def test_a_running_bots_state_is_not_copied(umiwatch, tmp_path):
    with closing(opening.Database.open(tmp_path / "state", exclusive=True)):
        assert "already running" in umiwatch("copy-state", "state", "copy").err
    assert "no state at" in umiwatch("copy-state", "missing", "copy").err
    assert not (tmp_path / "copy").exists()


@pytest.mark.parametrize(
    ("login", "options", "cause"),
    [
        ("umiwatch:zq9x@", "", "password authentication failed"),
        ("umiwatch@", "?password=zq9x", "password authentication failed"),
        ("umiwatch:a@zq9x@", "", "write @ as %40"),
        ("umiwatch:a/zq9x@", "", "write @ as %40"),
        ("umiwatch:zq9x", "", "must be of the form"),
        ("umiwatch:%zq9x@", "", "percent-encoded"),
    ],
)
def test_a_wrong_password_is_named_and_never_shown(postgres, umiwatch, monkeypatch, login, options, cause):
    monkeypatch.setenv("UMIWATCH_STATE", f"postgresql://{login}127.0.0.1:{postgres.port}/postgres{options}")
    ran = umiwatch("status")
    assert (ran.status > 0, cause in ran.err, "zq9x" in ran.out + ran.err) == (True, True, False)


@pytest.mark.parametrize("words", ["postgresql+psycopg://a:zq9x@127.0.0.1/c", "host=127.0.0.1 password=zq9x"])
def test_another_way_of_naming_a_database_is_not_taken_for_a_file(umiwatch, monkeypatch, words):
    monkeypatch.setenv("UMIWATCH_STATE", words)
    ran = umiwatch("status")
    assert (ran.status, "postgresql://" in ran.err, "zq9x" in ran.err) == (2, True, False)


def test_another_programs_database_is_left_alone(postgres):
    url = postgres.new_database()
    execute(url, "CREATE TABLE invoices (number INTEGER)")
    with pytest.raises(StateError, match="another program's database"):
        opening.to_add_to(state_at(url, "URL"))


def test_without_the_driver_sqlite_works_and_postgres_says_what_to_install(tmp_path):
    program = "import sys; sys.modules['psycopg'] = None; import bot.cli.run; bot.cli.main()"
    for state, error in ((tmp_path / "state", ""), ("postgresql://127.0.0.1:9/state", "pip install '.[postgres]'")):
        env = {"UMIWATCH_STATE": str(state)}
        ran = subprocess.run([sys.executable, "-c", program, "status"], cwd=ROOT, env=env, capture_output=True)
        assert (ran.returncode, error in ran.stderr.decode()) == (int(bool(error)), True)
