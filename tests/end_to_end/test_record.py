"""Decisions and drills with the real process."""

import json
from contextlib import closing
from datetime import timedelta

from bot.store import opening
from bot.store.records import Outcome
from bot.store.store import Store
from tests.support import fake_line
from tests.support.fake_line import CREW, FakeLine
from tests.support.fake_mail import FakeMail
from tests.support.fake_slack import APP_TOKEN
from tests.support.fleet import OPS, ship
from tests.support.loopback import Loopback
from tests.support.states import used_by
from tests.support.weather import minutes_ago, office

OPS_ROOM = OPS | {"language": "en", "charts": "off"}


def test_decisions_and_a_drill_from_the_command_line_reach_the_office_and_the_log(
    harbour, state, umiwatch, monkeypatch
):
    used_by(harbour, state)
    monkeypatch.setenv("UMIWATCH_STATE", harbour.env["UMIWATCH_STATE"])
    harbour.env |= {"SLACK_APP_TOKEN": APP_TOKEN, "UMIWATCH_KEEP_DAYS": "7"}
    harbour.subscribe(OPS_ROOM, ship("さくら丸", 1, charts="off"))
    with closing(Store(opening.to_add_to(state))) as store:
        for days in (8, 6):
            store.log.add(minutes_ago(0) - timedelta(days), "telegram:1", "old", Outcome.DELIVERED, f"{days}", "[]")
        store.commit()
    assert "not running" in umiwatch("drill", "Ops").err
    assert "The offices are: Ops" in umiwatch("drill", "さくら丸").err
    harbour.jma.publish(gale := office(minutes_ago(9), "gale"))
    harbour.start()
    harbour.told("#ops", "GALE WARNING")

    harbour.telegram.say(1, "/decision 欠航 波高3m予報のため")
    assert "海上強風警報" in harbour.told(1, "「欠航 波高3m予報のため」").text
    harbour.told("#ops", "“欠航 波高3m予報のため”")
    assert "Decision recorded" in harbour.slack.command("#ops", "decision さくら丸 resumes at noon").text

    assert "has started. Ships: 1" in umiwatch("drill", "Ops").out
    assert "still running" in umiwatch("drill", "Ops").err
    drill = harbour.told(1, "【訓練】")
    harbour.telegram.press(1, *drill.buttons.values(), on=drill.id)
    assert "さくら丸: confirmed in" in harbour.told("#ops", "DRILL result: 1 of 1").text
    harbour.jma.publish(office(minutes_ago(5), "storm"))
    harbour.told(1, "海上暴風警報")
    assert "No ship has been sent the drill" in umiwatch("drill", "Ops").out
    assert harbour.stop() == 0

    log = [json.loads(line) for line in umiwatch("log", "--json", "--ship", "さくら丸").out.splitlines()]
    assert [one["text"] for one in log if one["to"] == "old"] == ["6"]
    assert [(one["by"], one["bulletins"]) for one in log if "by" in one] == [
        ("User", [gale.name]),
        ("sato", [gale.name]),
        ("User", []),
    ]


def test_a_drills_mail_code_and_line_button_confirm_the_drill_and_not_the_real_alert_after_it(harbour):
    address = "aoba@ship.example"
    with FakeMail(harbour.folder) as mail, Loopback(line := FakeLine()):
        harbour.listen()
        harbour.env |= mail.env | {"UMIWATCH_LINE_URL": line.url, "UMIWATCH_PUBLIC_URL": "https://127.0.0.1:9"}
        harbour.env |= {"LINE_CHANNEL_TOKEN": fake_line.TOKEN, "LINE_CHANNEL_SECRET": fake_line.SECRET}
        line.endpoint, line.forwarded_to = "https://127.0.0.1:9/line", f"http://{harbour.env['UMIWATCH_LISTEN']}/line"
        afloat = {"areas": 1030, "office": "Ops", "language": "en", "charts": "off"}
        harbour.subscribe(
            {"name": "Ops", "telegram": 9, "language": "en", "charts": "off"},
            {"name": "Aoba", "email": address, "email_style": "ascii", **afloat},
            {"name": "Kaiko", "line": CREW, **afloat},
        )
        harbour.start()

        def arrived(service, chat, words):
            return harbour.until(lambda: next((one for one in service.to(chat) if words in one.text), None))

        harbour.telegram.say(9, "/drill")
        mailed, pushed = arrived(mail, address, "DRILL"), arrived(line, CREW, "DRILL")
        assert mailed.parsed["Subject"] == "DRILL. This is a test, not a warning."
        harbour.jma.publish(office(minutes_ago(1), "storm"))
        assert arrived(mail, address, "STORM WARNING").code != mailed.code
        arrived(line, CREW, "STORM WARNING")

        mail.reply(mailed, mailed.code)
        assert "Drill confirmed" in arrived(mail, address, "REAL alert is NOT yet confirmed").text
        assert "REAL alert is NOT yet confirmed" in line.answer_to(line.pressing(pushed, "Confirm the drill")).text
        ships = json.loads(harbour.command("fleet", "--json").stdout)["ships"]
        assert [one["confirmed"] for one in ships] == [False, False]
        harbour.kill()
