"""What the real process does when something breaks."""

import json
import resource
import signal
import sqlite3
import sys
from contextlib import closing

import pytest

from tests.support import fake_slack, fake_telegram
from tests.support.fake_slack import BOT_TOKEN
from tests.support.fake_telegram import RefusedError
from tests.support.weather import minutes_ago, office

ABASHIRI = {"areas": ["網走沖"], "language": "en"}
OPS = {"name": "ops", "telegram": 99, "language": "en"}
BLOCKED = RefusedError(403, "Forbidden: bot was blocked by the user")


def crews(*chats):
    return [{"telegram": chat, **ABASHIRI} for chat in chats]


def test_each_refusal_gets_its_own_remedy_and_stops_no_other_chat(harbour):
    slack = [{"slack": name, "charts": "off", **ABASHIRI} for name in ("#blocks", "#gone", "#busy")]
    harbour.subscribe(
        *crews(1, 2, 3, -4, 5, 6), {"telegram": -7, "topic": 3, **ABASHIRI}, *slack, OPS, notify_operator="ops"
    )
    telegram = harbour.telegram
    telegram.script[1].append(RefusedError(400, "Bad Request: can't parse entities"))
    telegram.script[2].append(RefusedError(429, "Too Many Requests: retry after 3", retry_after=3))
    telegram.always[3] = BLOCKED
    telegram.always[-4] = RefusedError(400, "Bad Request: group chat was upgraded", migrate_to_chat_id=-1004)
    telegram.script[5].append("drop")
    telegram.script[-7].append(RefusedError(400, "Bad Request: message thread not found"))
    harbour.slack.script["#blocks"].append("invalid_blocks")
    harbour.slack.always["#gone"] = "is_archived"
    harbour.slack.script["#busy"].extend(["ratelimited", "service_unavailable"])
    harbour.jma.publish(storm := office(minutes_ago(9), "storm"))
    harbour.start()

    harbour.told(6, "STORM")
    assert "parse_mode" not in harbour.told(1, "STORM").form
    assert harbour.told(2, "STORM").at - harbour.jma.served_at[storm.name] > 3
    assert "message_thread_id" not in harbour.told(-7, "STORM").form
    assert "blocks" not in harbour.told("#blocks", "STORM").payload
    harbour.told("#busy", "STORM")
    harbour.told(-1004, "STORM")
    harbour.until(lambda: len(telegram.to(5)) == 2)
    harbour.told(99, "blocked by the user")
    harbour.told(99, "is_archived")

    del telegram.always[3], harbour.slack.always["#gone"]
    telegram.say(3, "/help")
    harbour.told(3, "STORM")
    harbour.told("#gone", "STORM")
    harbour.told(99, "recovered")
    harbour.stop()
    harbour.jma.publish(office(minutes_ago(5)))
    harbour.command("run", "--once")
    assert "lifted" in telegram.to(-1004)[-1].text
    assert sum("upgraded" in refusal["description"] for refusal in telegram.refusals) == 1


def test_after_an_outage_a_chat_gets_one_message_about_now(harbour):
    harbour.subscribe(
        *crews(1), {"telegram": 2, "warnings": "fog", **ABASHIRI}, {"slack": "#ops", "charts": "off", **ABASHIRI}
    )
    harbour.telegram.down = True
    harbour.start()
    for minutes, kinds, words in (
        (30, ["gale", "fog"], "GALE"),
        (20, ["typhoon"], "TYPHOON"),
        (10, ["storm"], "lowered"),
    ):
        harbour.jma.publish(office(minutes_ago(minutes), *kinds))
        harbour.told("#ops", words)
    harbour.telegram.down = False
    harbour.told(1, "STORM WARNING")
    harbour.stop()
    harbour.command("run", "--once")
    assert [one.chat for one in harbour.telegram.sent] == [1]


def test_a_send_in_flight_at_a_kill_counts_as_possibly_told(harbour):
    harbour.subscribe(*crews(1))
    harbour.telegram.script[1].append("hold")
    harbour.jma.publish(office(minutes_ago(9), "storm"))
    harbour.start()
    harbour.told(1, "STORM")
    harbour.kill()
    harbour.jma.publish(office(minutes_ago(5)))
    harbour.command("run", "--once")
    assert "Storm warning lifted" in harbour.telegram.to(1)[1].text
    log = [json.loads(line) for line in harbour.command("log", "--json").stdout.splitlines()]
    assert [(one["outcome"], one["changes"][0]["change"]) for one in log] == [
        ("unknown", "issued"),
        ("delivered", "lifted"),
    ]


def test_sigterm_finishes_the_sends_in_flight_and_a_second_process_is_refused(harbour):
    harbour.subscribe(*crews(1, 2))
    harbour.telegram.script[1].append("hold")
    harbour.jma.publish(office(minutes_ago(9), "storm"))
    harbour.start()
    harbour.told(2, "STORM")
    harbour.process.send_signal(signal.SIGTERM)
    second = harbour.command("run", "--once")
    assert (second.returncode, "already running" in second.stderr) == (1, True)
    assert harbour.process.poll() is None
    harbour.telegram.holding.clear()
    assert harbour.process.wait(30) == 0
    harbour.command("run", "--once")
    assert len(harbour.telegram.sent) == 2


def test_chats_are_told_once_that_jma_is_lost_and_once_that_it_is_back(harbour):
    harbour.subscribe(*crews(1), OPS, notify_operator="ops")
    harbour.env |= {"UMIWATCH_STALE_SECONDS": "1", "UMIWATCH_HEARTBEAT_URL": f"{harbour.watchdog.url}/beat"}
    harbour.listen()
    harbour.jma.publish(office(minutes_ago(9), "gale"))
    harbour.start()
    harbour.told(1, "GALE")
    assert harbour.get("/healthz") == (200, "ok\n")
    harbour.until(lambda: harbour.watchdog.beats)

    harbour.jma.down = True
    notice = harbour.told(1, "not been able to reach JMA since").text
    assert "still stand" in notice
    assert "NAVTEX" in notice
    assert "Still in force: gale warning" in notice
    harbour.told(99, "JMA is unreachable")
    assert harbour.get("/healthz")[0] == 503
    assert "umiwatch_healthy 0.0" in harbour.get("/metrics")[1]
    beats = harbour.watchdog.beats
    assert "NOT healthy" in harbour.command("status").stdout
    harbour.polls(8)
    assert harbour.watchdog.beats == beats

    harbour.jma.down = False
    harbour.told(1, "arriving again")
    harbour.told(99, "recovered")
    assert harbour.get("/healthz")[0] == 200
    assert len(harbour.telegram.to(1)) == 3
    status = json.loads(harbour.command("status", "--json").stdout)
    assert (status["healthy"], status["in_force"][0]["what"]) == (True, "gale")


def test_it_starts_with_everything_unreachable_and_healthz_sees_stuck_delivery(harbour):
    harbour.subscribe(*crews(1), {"slack": "#ops", "charts": "off", **ABASHIRI})
    harbour.env |= {"SLACK_APP_TOKEN": fake_slack.APP_TOKEN, "UMIWATCH_STALE_SECONDS": "2"}
    harbour.listen()
    harbour.jma.publish(office(minutes_ago(9), "gale"))
    harbour.jma.down = harbour.telegram.down = harbour.slack.down = True
    harbour.start()
    harbour.until(lambda: "JMA is unreachable" in harbour.output)
    harbour.jma.down = harbour.slack.down = False
    harbour.told("#ops", "GALE")
    harbour.until(lambda: harbour.get("/healthz") == (503, "delivery to 1 chat(s) is stuck\n"))
    harbour.telegram.down = False
    harbour.told(1, "GALE")
    assert "gale warning" in harbour.slack.command("#ops", "now").text


def test_one_run_says_so_when_jma_is_unreachable(harbour):
    harbour.subscribe(*crews(1))
    harbour.jma.down = True
    ran = harbour.command("run", "--once")
    assert ran.returncode == 1
    assert ran.stderr.splitlines()[-1].startswith("JMA is unreachable at http://127.0.0.1")


def test_a_saved_file_is_reloaded_and_a_broken_one_keeps_the_old_rules(harbour):
    harbour.subscribe(*crews(1), OPS, notify_operator="ops")
    harbour.start()
    harbour.file.write_text("operator: Test Line\nsubscriptions:\n  - name: chat 1\n    areas: [網走", encoding="utf-8")
    harbour.told(99, "subscriptions.yaml, line 4")
    harbour.jma.publish(office(minutes_ago(9), "gale"))
    harbour.told(1, "GALE")

    harbour.subscribe(*crews(2), OPS, notify_operator="ops")
    harbour.told(2, "GALE")
    assert "lifted" not in harbour.told(1, "No longer watched").text
    harbour.told(99, "recovered")
    assert "not registered" in harbour.ask(1, "/now").text


@pytest.mark.skipif(sys.platform != "linux", reason="it limits another process's file size, which needs prlimit")
def test_on_a_full_disk_warnings_still_go_out_and_nothing_is_lost(harbour):
    harbour.subscribe(*crews(1), OPS, notify_operator="ops")
    harbour.jma.publish(office(minutes_ago(30), "fog"))
    harbour.start()
    harbour.told(1, "FOG")
    resource.prlimit(harbour.process.pid, resource.RLIMIT_FSIZE, (4096, resource.RLIM_INFINITY))
    harbour.told(99, "cannot be saved")
    harbour.jma.publish(office(minutes_ago(20), "storm"))
    assert "lifted" not in harbour.told(1, "STORM").text

    resource.prlimit(harbour.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
    harbour.told(1, "Fog warning lifted")
    harbour.stop()
    harbour.command("run", "--once")
    assert len(harbour.telegram.to(1)) == 3


@pytest.mark.parametrize(("waits", "status", "sent"), [([1], 0, 1), ([1, 1, 1], 1, 0), ([600], 1, 0)])
def test_send_test_honours_a_short_wait_but_does_not_hang(harbour, waits, status, sent):
    harbour.subscribe(*crews(1))
    harbour.telegram.script[1].extend(RefusedError(429, "Too Many Requests", retry_after=wait) for wait in waits)
    assert (harbour.command("send-test", "chat 1").returncode, len(harbour.telegram.to(1))) == (status, sent)


def test_no_secret_is_logged_printed_or_stored(harbour):
    hook = {"name": "hook", "slack_webhook": "${HOOK}", **ABASHIRI}
    harbour.subscribe(
        *crews(1), {"slack": "#ops", **ABASHIRI}, hook, {"name": "ops", "console": True}, notify_operator="ops"
    )
    harbour.jma.publish(office(minutes_ago(9), "storm"))
    harbour.telegram.always[1] = RefusedError(403, f"Forbidden: {fake_telegram.TOKEN}")
    harbour.slack.always |= {"#ops": fake_slack.BOT_TOKEN, fake_slack.HOOK: "no_service"}
    commands = [("run", "--once"), ("send-test", "hook"), ("send-test", "chat 1"), ("check",), ("status",), ("log",)]
    said = "".join(ran.stdout + ran.stderr for ran in (harbour.command(*command) for command in commands))
    stored = b"".join(path.read_bytes() for path in harbour.folder.glob("umiwatch.db*"))
    assert "no_service" in said
    for secret in (fake_telegram.TOKEN.partition(":")[2], fake_slack.BOT_TOKEN, "secretsecretsecret"):
        assert secret not in said
        assert secret.encode() not in stored


def test_a_revoked_token_is_reported_and_its_messages_wait_for_the_new_one(harbour):
    harbour.subscribe(*crews(1), {"name": "ops", "slack": "#ops", "language": "en"}, notify_operator="ops")
    harbour.jma.publish(office(minutes_ago(9), "storm"))
    harbour.env["TELEGRAM_BOT_TOKEN"] = "1:revoked"
    assert harbour.command("run", "--once").returncode == 1
    harbour.told("#ops", "Telegram refuses TELEGRAM_BOT_TOKEN")
    harbour.env["TELEGRAM_BOT_TOKEN"] = fake_telegram.TOKEN
    assert harbour.command("run", "--once").returncode == 0
    harbour.told(1, "STORM")


def test_a_hanging_bulletin_holds_up_no_other_and_a_quiet_poll_plans_no_chat(harbour):
    harbour.subscribe({"telegram": 1, "areas": [1030, 3010], "language": "en"})
    harbour.listen()
    harbour.start()
    slow = office(minutes_ago(9), "fog", code="3010")
    harbour.jma.hanging.add(slow.name)
    harbour.jma.publish(slow, office(minutes_ago(9), "storm"))
    assert "FOG" not in harbour.told(1, "STORM").text
    harbour.jma.hanging.clear()
    harbour.told(1, "FOG")

    def planned():
        return next(
            line for line in harbour.get("/metrics")[1].splitlines() if line.startswith("umiwatch_chats_planned")
        )

    harbour.polls(3)
    before = planned()
    harbour.polls(15)
    assert planned() == before


def test_a_lifting_waits_while_a_newer_bulletin_is_unread(harbour):
    harbour.subscribe(*crews(1))
    harbour.jma.publish(office(minutes_ago(30), "gale"))
    harbour.command("run", "--once")
    harbour.jma.publish(office(minutes_ago(20)), storm := office(minutes_ago(10), "storm"))
    del harbour.jma.files[storm.name]
    harbour.command("run", "--once")
    harbour.jma.files[storm.name] = storm.xml
    harbour.command("run", "--once")
    assert [one.text.splitlines()[0] for one in harbour.telegram.sent][1:] == [
        "🔴 STORM WARNING: Sea off Abashiri (raised from gale)"
    ]


def test_a_warning_is_told_again_if_its_lifting_may_have_slipped_through_a_502(harbour):
    harbour.subscribe(*crews(1))
    harbour.jma.publish(office(minutes_ago(30), "gale"))
    harbour.start()
    harbour.told(1, "GALE")
    harbour.telegram.always[1] = RefusedError(502, "Bad Gateway")
    harbour.jma.publish(office(minutes_ago(20)))
    harbour.until(lambda: harbour.telegram.refusals)
    harbour.jma.publish(office(minutes_ago(10), "gale"))
    harbour.polls(3)
    del harbour.telegram.always[1]
    assert "GALE WARNING" in harbour.until(lambda: harbour.telegram.to(1)[1:])[0].text


def test_someone_elses_lock_on_the_state_stops_no_warning(harbour):
    harbour.subscribe(*crews(1))
    harbour.start()
    with closing(sqlite3.connect(harbour.state, isolation_level=None)) as browser:
        browser.execute("BEGIN IMMEDIATE")
        harbour.jma.publish(office(minutes_ago(5), "storm"))
        harbour.told(1, "STORM")


def test_a_refused_token_is_a_trouble_before_any_alert_needs_it(harbour):
    harbour.subscribe(*crews(1), {"name": "ops", "slack": "#ops", "language": "en"}, notify_operator="ops")
    harbour.env["TELEGRAM_BOT_TOKEN"] = "1:revoked"
    harbour.listen()
    harbour.start()
    harbour.told("#ops", "Telegram refuses TELEGRAM_BOT_TOKEN")
    assert harbour.get("/healthz") == (503, "Telegram refuses the bot's token\n")


def test_a_chat_added_for_a_platform_with_no_token_is_reported_before_any_warning(harbour):
    del harbour.env["SLACK_BOT_TOKEN"]
    ops = {"name": "ops", "telegram": 1, "language": "en"}
    harbour.subscribe(ops, notify_operator="ops")
    harbour.start()
    harbour.subscribe(ops, {"slack": "#ops", "areas": [1030]}, notify_operator="ops", join="open")
    harbour.told(1, "SLACK_BOT_TOKEN was not set when the bot started")
    harbour.ask(2, "/subscribe 網走沖")
    harbour.ask(2, "/stop")  # Another chat's leaving does not supply the token, so the trouble must stand.
    harbour.polls(2)
    harbour.stop()
    troubles = json.loads(harbour.command("status", "--json").stdout)["troubles"]
    assert "SLACK_BOT_TOKEN" in [one["about"] for one in troubles]
    harbour.env["SLACK_BOT_TOKEN"] = BOT_TOKEN
    harbour.start()
    harbour.until(lambda: not json.loads(harbour.command("status", "--json").stdout)["troubles"])
