import csv
import io
import json
import subprocess
import sys
from pathlib import Path

import pytest

from bot.jma.reader import read_bulletin
from bot.store.database import Database
from bot.store.records import Outcome
from bot.store.store import Store
from tests.support.harbour import ROOT
from tests.support.stories import SHARED, needs_jma, real
from tests.support.weather import at, forecast, office


def subscribe(entry):
    Path("subscriptions.yaml").write_text(f"operator: x\nsubscriptions:\n- {{name: a, {entry}}}\n", encoding="utf-8")


def saved(bulletin):
    Path(bulletin.name).write_bytes(bulletin.xml)
    return bulletin.name


def replayed(umiwatch, *paths):
    ran = umiwatch("replay", "--json", *paths)
    assert ran.status == 0, ran.err
    return [json.loads(line) for line in ran.out.splitlines()]


def changes(line):
    return [" ".join(filter(None, one.values())) for one in line["changes"]]


def test_init_writes_the_shipped_file_once_and_it_checks(umiwatch):
    assert "umiwatch init" in umiwatch("check").err
    assert umiwatch("init").status == 0
    assert Path("subscriptions.yaml").read_bytes() == (ROOT / "subscriptions.yaml").read_bytes()
    assert "is valid" in umiwatch("check").out
    Path("subscriptions.yaml").write_text("mine")
    assert (umiwatch("init").status, Path("subscriptions.yaml").read_text()) == (1, "mine")


def test_check_says_that_join_does_not_close_slacks_commands(umiwatch, monkeypatch):
    subscribe("slack: '#ops', areas: 1030")
    assert "anyone" not in umiwatch("check").out
    monkeypatch.setenv("SLACK_BOT_TOKEN", "xoxb-1")
    monkeypatch.setenv("SLACK_APP_TOKEN", "xapp-1")
    assert "On Slack, anyone who can reach the bot may use its commands" in umiwatch("check").out


def test_check_says_what_a_subscription_will_get_and_what_is_rough_or_ambiguous(umiwatch):
    subscribe("telegram: 1, areas: 日本海中部, position: 35.45N 139.65E, warnings: storm")
    ran = umiwatch("check")
    assert ran.status == 0
    for words in (
        "storm (海上暴風警報) and worse",
        "within 300 NM",
        "rough bounds",
        "write 9015 for the sea",
        "@BotFather",
    ):
        assert words in ran.out


@pytest.mark.parametrize(
    ("arguments", "environment", "cause"),
    [
        (["run"], {}, "TELEGRAM_BOT_TOKEN is not set. Send /newbot to @BotFather"),
        (["run"], {"UMIWATCH_POLL_SECONDS": "soon"}, "UMIWATCH_POLL_SECONDS is 'soon'"),
        (["check"], {"UMIWATCH_LISTEN": "http"}, "must be HOST:PORT"),
        (["areas", "35N", "140E"], {"UMIWATCH_OUTLINES": "none.json"}, "cannot be read"),
        (["send-test", "b"], {}, "No subscription is called 'b'"),
        (["show", "none.xml"], {}, "none.xml cannot be read"),
        (["show", "subscriptions.yaml"], {}, "not well-formed XML"),
        (["demo", "--lang", "fr"], {}, "use ja, ja-easy or en"),
        (["areas", "abasiri"], {}, "Did you mean 網走沖"),
        (["replay", "."], {}, "holds no .xml file"),
        (["invite"], {}, "join: invite"),
    ],
)
def test_bad_input_gets_status_2_and_its_cause(umiwatch, monkeypatch, arguments, environment, cause):
    subscribe("telegram: 1, areas: 1030")
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    ran = umiwatch(*arguments)
    assert (ran.status, cause in ran.err) == (2, True), ran.err


def test_dot_env_beside_the_file_is_read_and_c_works_on_either_side(umiwatch):
    Path("site").mkdir()
    Path("site/s.yaml").write_text("operator: ${WHO}\nsubscriptions: []")
    Path("site/.env").write_text('WHO="北星"\r\n', encoding="utf-8-sig")
    assert umiwatch("-c", "site/s.yaml", "check") == umiwatch("check", "-c", "site/s.yaml")
    assert "Messages name 北星" in umiwatch("check", "-c", "site/s.yaml").out


@pytest.mark.parametrize("query", ["あばしり", "ABASHIRI", "１０３０", "44.9N 144.2E"])
def test_areas_finds_by_reading_name_code_or_position(umiwatch, query):
    assert "網走沖" in umiwatch("areas", query).out


def test_demo_tells_the_story_in_both_languages(umiwatch):
    out = umiwatch("demo").out
    story = [
        "海上強風警報：網走沖",
        "nobody is disturbed",
        "引き上げ",
        "着氷",
        "lowered to gale",
        "Gale warning lifted",
        "in its storm area",
    ]
    assert sorted(story, key=out.index) == story


def test_diff(umiwatch):
    gale, storm = saved(office(at(0), "gale", "fog")), saved(office(at(6), "storm"))
    assert changes(json.loads(umiwatch("diff", gale, storm, "--json").out)) == ["raised storm 1030", "lifted fog 1030"]
    assert umiwatch("diff", gale, gale, "--lang", "en").out == "Nothing that the bot would tell has changed.\n"
    assert (
        "Waves: 4 m" in umiwatch("diff", saved(forecast(at(0))), saved(forecast(at(12), waves=4)), "--lang", "en").out
    )
    assert "different series" in umiwatch("diff", gale, saved(office(at(6), code="3010"))).err


def test_replay_goes_in_issue_order_with_briefings_and_past_a_bad_file(umiwatch):
    subscribe("console: true, areas: 1030, briefing: '12:00', quiet_hours: 22:00-06:00")
    Path("0.xml").write_text("<Report>")
    ran = umiwatch("replay", "--json", saved(office(at(12))), "0.xml", saved(office(at(0), "gale")))
    lines = [json.loads(line) for line in ran.out.splitlines()]
    assert list(lines[0]) == ["time", "to", "language", "silent", "text", "changes"]
    assert [(line["time"], line["silent"], changes(line)) for line in lines] == [
        ("2027-01-04T20:35:00Z", True, ["issued gale 1030"]),
        ("2027-01-05T03:00:00Z", False, []),
        ("2027-01-05T08:35:00Z", False, ["lifted gale 1030"]),
    ]
    assert (ran.status, "0.xml" in ran.err) == (2, True)


def test_the_log_as_csv_is_safe_to_open_in_excel(umiwatch):
    store = Store(Database.open(Path("umiwatch.db"), exclusive=False))
    for name in ("=1+1", "＝1", " @a", "北星丸"):
        store.log.add(at(0), "telegram:1", name, Outcome.DELIVERED, 'a,"b"\nc', "[]")
    store.commit()
    store.close()
    out = umiwatch("log", "--csv").out
    rows = list(csv.DictReader(io.StringIO(out.removeprefix("\ufeff"))))
    assert out.startswith("\ufeff")
    assert [(row["to"], row["text"]) for row in rows] == [
        (name, 'a,"b"\nc') for name in ("'=1+1", "'＝1", "' @a", "北星丸")
    ]


def test_status_without_a_state_does_not_claim_that_nothing_is_in_force(umiwatch):
    assert "In force: unknown" in umiwatch("status").out
    assert not Path("umiwatch.db").exists()


def test_help_and_check_load_no_heavy_library(tmp_path):
    script = "import sys, bot.cli, bot.cli.check; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT).stdout.split()
    assert "typer" in loaded
    assert {"aiohttp", "telegram", "slack_sdk", "shapely", "PIL", "lxml", "feedparser", "rich"}.isdisjoint(loaded)
    assert {"bot.rules.changes", "bot.store"}.isdisjoint(loaded)


@needs_jma
def test_the_keys_of_show_json_are_only_ever_added_to(umiwatch):
    def keys(value, path=""):
        if isinstance(value, dict):
            return {one for key, inner in value.items() for one in (f"{path}.{key}", *keys(inner, f"{path}.{key}"))}
        return {one for inner in value for one in keys(inner, path)} if isinstance(value, list) else set()

    names = ("*/13_08*", "*/14_07_01*", "*/11_08*", "*/*/09_01_06*", "*/46_01*", "*/wwjp27*")
    ashore = ("tsunami/2024*/*VTSE41*", "tsunami/2024*/*VTSE51*", "tsunami/*/*VTSE52*", "coastal/live/*VPWW58*")
    paths = [real(name)[0] for name in (*names, *(f"../ports/{one}" for one in ashore))]
    found = {key for path in paths for key in keys(json.loads(umiwatch("show", "--json", path).out))}
    assert set(Path(__file__).with_name("show_json_keys.txt").read_text().split()) - found == set()


@needs_jma
def test_show_draws_a_chart(umiwatch):
    assert "海上暴風警報" in umiwatch("show", real("*/13_08*")[0], "--chart", "out.png").out
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")


@needs_jma
def test_a_lifting_for_the_region_lifts_all_of_a_real_bulletin(umiwatch):
    subscribe("console: true, areas: 3000")
    issued, lifted = replayed(umiwatch, real("*/13_08_01*")[0], saved(office(at(0), code="3000")))
    assert changes(issued) == ["issued storm 3020", "issued gale 3010", "issued fog 3010", "issued fog 3020"]
    assert changes(lifted) == [one.replace("issued", "lifted") for one in changes(issued)]


@needs_jma
def test_real_forecasts_pass_a_limit_near_and_far(umiwatch):
    subscribe("console: true, language: en, areas: [網走沖, 日本の東], warnings: none, limits: {waves: 5 m}")
    (line,) = replayed(umiwatch, real("*/14_07_01*")[0], real("*/11_08*")[0])
    assert changes(line) == ["issued limit 1030"]
    assert "by 1 Feb 15:00 JST: 6 m" in line["text"]
    subscribe("console: true, language: en, position: 36N 152E, warnings: none, limits: {waves: 4 m}")
    assert "5 m, with heavy swell" in replayed(umiwatch, real("*/11_08*")[0])[0]["text"]


@needs_jma
def test_a_real_volcano_is_issued_and_lifted(umiwatch):
    subscribe("console: true, areas: 5220")
    assert [changes(line) for line in replayed(umiwatch, SHARED / "volcano")] == [
        ["issued volcano 5220"],
        ["lifted volcano 5220"],
    ]


@needs_jma
def test_shanshan_as_kagoshima_heard_it(umiwatch):
    subscribe("console: true, language: en, position: 31.59N 130.57E")
    numbers = {
        f"{read_bulletin(one.read_bytes()).issue.sent:%Y-%m-%dT%H:%M:%SZ}": n
        for n, one in enumerate(real("*/TC2412/*"), 1)
    }
    heard = {
        numbers[line["time"]]: line["text"].splitlines()[0] for line in replayed(umiwatch, SHARED / "typhoon/TC2412")
    }
    assert len(heard) <= 20
    assert min(heard) <= 9
    assert min(number for number, title in heard.items() if "its gale area" in title) == 72
    assert min(number for number, title in heard.items() if "its storm area" in title) == 93
    assert 104 not in heard


@pytest.mark.parametrize("encoding", ["utf-8", "cp932"])
def test_a_full_width_equals_sign_in_dot_env_is_read(umiwatch, encoding):
    subscribe("telegram: ー100123, areas: 1030")
    Path(".env.txt").write_text("TELEGRAM_BOT_TOKEN＝123:abc\n", encoding=encoding)
    assert ".env.txt is not read; rename it to .env" in umiwatch("check").out
    Path(".env.txt").rename(".env")
    checked = umiwatch("check").out
    assert "Telegram chat -100123" in checked
    assert "TELEGRAM_BOT_TOKEN" not in checked
