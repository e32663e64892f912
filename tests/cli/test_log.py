"""`log`: its filters, its CSV, and what is kept for how long."""

import csv
import io
import json
import re
import time
from contextlib import closing
from datetime import timedelta
from pathlib import Path

import pytest

from bot.sea.geography.position import Position
from bot.ships.positions import ReportedPosition
from bot.store import log as log_module
from bot.store import opening
from bot.store.records import LogEntry, Outcome
from bot.store.store import Store
from tests.support.harbour import ROOT
from tests.support.states import execute
from tests.support.stories import Story
from tests.support.weather import arrival, at, forecast, high_seas, minutes_ago, office

FILE = """operator: Test
subscriptions:
  - {name: Ops, slack: "#ops"}
  - {name: New Aoba, telegram: 1, areas: 1030, office: Ops}
  - {name: Kaede, telegram: 2, position: 35N 141E, office: Ops}
  - {name: Momiji, telegram: 2, position: 34N 141E, office: Ops}
"""


def decide(store, hours, chat, ship, words):
    entry = LogEntry(at(hours), chat, ship, Outcome.DECISION, words, [], ("a.xml", "b.xml"), "@sato", "=gale\nwaves")
    store.log.add_decision(words[:20], entry)


@pytest.fixture
def kept(state, umiwatch, monkeypatch):
    """Its messages are rows as the last release wrote them. The first is of 5 January 05:35 JST."""
    monkeypatch.setenv("UMIWATCH_STATE", str(state) if isinstance(state, Path) else state.secret)
    Path("subscriptions.yaml").write_text(FILE, encoding="utf-8")
    with closing(Store(opening.to_add_to(state))) as store:
        for hours, chat, name in ((0, "telegram:1", "Aoba"), (24, "telegram:2", "Kaede"), (48, "telegram:9", "Sold")):
            store.log.add(at(hours), chat, name, Outcome.DELIVERED, f"to {name}", "[]")
        decide(store, 1, "telegram:1", "Aoba", "=欠航")
        decide(store, 25, "telegram:2", "Momiji", "go")
        store.commit()
    return state


@pytest.fixture
def in_japan(monkeypatch):
    with monkeypatch.context() as patched:
        patched.setenv("TZ", "JST-9")
        time.tzset()
        yield
    time.tzset()


def texts(umiwatch, *options):
    return [json.loads(line)["text"] for line in umiwatch("log", "--json", *options).out.splitlines()]


@pytest.mark.usefixtures("kept", "in_japan")
def test_the_log_is_filtered_by_ship_and_time(umiwatch):
    everything = ["to Aoba", "=欠航", "to Kaede", "go", "to Sold"]
    for options, wanted in {
        (): everything,
        ("--ship", "new aoba"): everything[:2],
        ("--ship", "Sold"): ["to Sold"],
        ("--ship", "Kaede"): ["to Kaede"],
        ("--ship", "Momiji"): ["to Kaede", "go"],
        ("--since", "2027-01-06"): everything[2:],
        ("--since", "２０２７/1/6", "--until", "2027-01-06"): everything[2:4],
        ("--since", "2027-01-05 5:36", "--until", "2027-01-05T20:35:00Z"): everything[1:3],
        ("--until", "2027-01-05 06:35+09:00", "--ship", "Aoba"): everything[:2],
    }.items():
        assert texts(umiwatch, *options) == wanted, options


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--ship", "Nobody"), "No ship or subscription is called 'Nobody'"),
        (("--since", "yesterday"), "--since is 'yesterday'"),
        (("--until", "2027-02-30"), "--until is '2027-02-30'"),
        (("--until", "9999-12-31"), "--until is"),
        (("--since", "2027-02-02", "--until", "2027-02-01"), "later than"),
    ],
)
def test_a_mistaken_filter_is_an_error_and_not_an_empty_log(umiwatch, options, cause):
    ran = umiwatch("log", "--csv", *options)
    assert (ran.status, ran.out, cause in ran.err) == (2, "", True)


def test_a_decision_is_in_each_format_and_the_csv_begins_with_the_released_columns(umiwatch, kept):
    assert json.loads(umiwatch("log", "--json").out.splitlines()[1]) == {
        "time": "2027-01-04T21:35:00Z",
        "to": "Aoba",
        "chat": "telegram:1",
        "outcome": "decision",
        "by": "@sato",
        "text": "=欠航",
        "changes": [],
        "bulletins": ["a.xml", "b.xml"],
        "weather": "=gale\nwaves",
    }
    assert "(decision, written by @sato) ──\n=欠航\n\n=gale\nwaves\n\nJMA's files: a.xml, b.xml" in umiwatch("log").out
    with closing(Store(opening.to_add_to(kept))) as store:
        decide(store, 99, "telegram:1", "Aoba", "🌀" * 20_000)
        store.commit()
    header, _, row, *_, long = csv.reader(io.StringIO(umiwatch("log", "--csv").out))
    assert header[:6] == ["\ufefftime", "to", "chat", "outcome", "changes", "text"]
    assert row[3:] == ["decision", "", "'=欠航", "'@sato", "'=gale\nwaves", "a.xml; b.xml", "2027-01-05 06:35:00"]
    assert len(long[5].encode("utf-16-le")) // 2 < 32_767


def test_a_message_and_a_confirmation_fill_the_first_six_columns_as_the_last_release_did(umiwatch):
    storm = '{"change": "issued", "what": "storm", "area": "1030"}'
    cyclone = '{"change": "lifted", "what": "cyclone", "area": null}'
    confirmed = '{"change": "confirmed", "what": "storm", "area": null}'
    with closing(Store(opening.to_add_to(Path("umiwatch.db")))) as store:
        store.log.add(at(0), "telegram:1", "=Aoba", Outcome.DELIVERED, 'a,"b"\nc', f"[{storm}, {cyclone}]")
        store.log.add(at(0), "telegram:1", "Aoba", Outcome.CONFIRMED, "@sato", f"[{confirmed}]")
        store.commit()
    assert [row[:6] for row in csv.reader(io.StringIO(umiwatch("log", "--csv").out))] == [
        ["\ufefftime", "to", "chat", "outcome", "changes", "text"],
        ["2027-01-04T20:35:00Z", "'=Aoba", "telegram:1", "delivered", "issued storm 1030; lifted cyclone", 'a,"b"\nc'],
        ["2027-01-04T20:35:00Z", "Aoba", "telegram:1", "confirmed", "confirmed storm", "Confirmed as read by @sato"],
    ]


def test_no_age_row_limit_or_stop_deletes_a_decision_and_the_manuals_sql_does(umiwatch, kept, monkeypatch):
    monkeypatch.setattr(log_module, "MOST_LOG_ROWS", 1)
    with closing(Store(opening.to_add_to(kept))) as store:
        store.log.kept = timedelta(days=180)
        store.log.prune(at(0) + timedelta(days=179))
        store.commit()
        assert texts(umiwatch) == ["=欠航", "to Kaede", "go", "to Sold"]  # Twice the days allow twice the rows.
        store.log.erase_chat("telegram:1")
        store.log.prune(at(0) + timedelta(days=3650))
        store.commit()
    assert umiwatch("copy-state", kept if isinstance(kept, Path) else kept.secret, "copy.db").status == 0
    assert texts(umiwatch) == ["=欠航", "go"]
    assert len(execute(Path("copy.db"), "SELECT * FROM decisions")) == 2
    for page in ("docs/record.md", "docs/ja/record.md"):
        for sql in re.findall(r'"(DELETE FROM decisions .*?)"', (ROOT / page).read_text(encoding="utf-8")):
            execute(kept, re.sub(r"'\d{4}-.*?'", "'2027-01-05'", sql))
    assert texts(umiwatch) == ["go"]


def test_a_message_names_the_files_behind_it_even_after_a_restart_or_a_kill():
    story = Story(areas=[1030], briefing="12:00")
    gale, outlook, lifting = office(at(0), "gale"), forecast(at(1)), office(at(8))
    story.hears(high_seas(at(0)), gale, outlook)
    story.restarts()
    story.hears(at=at(7))
    story.engine.take([arrival(lifting)], at(8))
    (key,) = story.engine.plan(at(8))
    story.engine.sending(story.engine.waiting(key)[0])
    story.restarts()
    story.engine.save(at(8))
    assert [(one.outcome, one.bulletins) for one in story.store.log.entries()] == [
        ("delivered", (gale.name,)),
        ("delivered", (gale.name, outlook.name)),
        ("unknown", (lifting.name,)),
    ]


def test_the_fleet_as_csv_has_a_row_for_each_ship_and_no_formula(umiwatch):
    Path("subscriptions.yaml").write_text(FILE.replace("Kaede", '"=楓丸"'), encoding="utf-8")
    with closing(Store(opening.to_add_to(Path("umiwatch.db")))) as store:
        store.save_position("telegram:1", ReportedPosition(Position(-6, 141), minutes_ago(1)))
        store.commit()
    out = umiwatch("fleet", "--csv").out
    rows = {row["ship"]: row for row in csv.DictReader(io.StringIO(out.removeprefix("\ufeff")))}
    assert (out[0], sorted(rows)) == ("\ufeff", ["'=楓丸", "Momiji", "New Aoba"])
    assert [rows["New Aoba"][key] for key in ("lat", "lon", "known", "confirmed")] == ["-6.0", "141.0", "false", ""]
    assert "not known" in rows["Momiji"]["text"]
    assert umiwatch("fleet", "--csv", "--json").status == 2
