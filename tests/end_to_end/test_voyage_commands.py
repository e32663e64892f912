"""/voyage and route files, on the real process."""

import json
import time

import yaml

from tests.ships.routes.samples import rtz
from tests.support import fake_line
from tests.support.fake_slack import APP_TOKEN
from tests.support.fake_telegram import MEMBER
from tests.support.fleet import OPS
from tests.support.loopback import Loopback
from tests.support.weather import minutes_ago, office


def test_a_master_sends_a_route_file_and_the_office_follows_and_changes_the_voyage(harbour):
    telegram, slack = harbour.telegram, harbour.slack
    telegram.per_second = None
    harbour.env["SLACK_APP_TOKEN"] = APP_TOKEN
    harbour.subscribe({**OPS, "language": "en"}, {"name": "Sakura", "telegram": -1, "office": "Ops", "language": "en"})
    harbour.jma.publish(office(minutes_ago(9), "gale", code="5230"))
    harbour.start()

    telegram.send_file(-1, "menu.pdf", b"%PDF")
    telegram.send_file(-1, "large.rtz", rtz().encode(), size=6_000_000)
    document = telegram.send_file(-1, "naha.rtz", rtz().encode(), user=MEMBER)
    harbour.told(-1, "Only this group's admins")
    assert "larger than 5 MB" in harbour.told(-1, "No voyage has been set").text
    assert telegram.downloaded == []

    departs = time.strftime("%Y-%m-%d %H:%M", time.gmtime(time.time() + 3600))
    telegram.say(-1, f"/voyage {departs}Z 20kt", reply_to_message=document)
    assert "Voyage set: Kagoshima to Naha\n" in harbour.told(-1, "Route name: Naha").text
    assert "ahead" in harbour.told(-1, "GALE WARNING").text
    assert "No warning or weather is drawn" in harbour.until(lambda: telegram.to(-1, "sendPhoto"))[0].text
    assert "voyage" in [one["command"] for one in telegram.menus["ja"]]

    (row,) = json.loads(harbour.command("fleet", "--json").stdout)["ships"]
    assert (row["in_force"], row["voyage"]["ahead"]) == ([], [{"what": "gale", "area": "5230"}])
    assert (row["voyage"]["to"]["name"], row["voyage"]["speed_kt"]) == ("Naha", 20)
    entry = yaml.safe_load(harbour.command("export").stdout)["subscriptions"][0]
    assert (entry["route"], entry["speed"]) == (["Kagoshima", "31.05N 130.55E", "Naha"], "20 kt")

    assert "Yokohama to Busan (assumed route)" in slack.command("#ops", "voyage Sakura Yokohama Busan").text
    assert "Yokohama to Busan" in harbour.told(-1, "Ops has set this ship's voyage").text
    assert telegram.refusals == []


def test_route_files_are_taken_on_line_and_through_slacks_shortcut(harbour):
    slack, line, crew, route = harbour.slack, fake_line.FakeLine(), fake_line.CREW, rtz().encode()
    with Loopback(line):
        harbour.listen()
        harbour.env |= {"UMIWATCH_LINE_URL": line.url, "LINE_CHANNEL_TOKEN": fake_line.TOKEN}
        harbour.env |= {"LINE_CHANNEL_SECRET": fake_line.SECRET, "SLACK_APP_TOKEN": APP_TOKEN}
        line.forwarded_to = f"http://{harbour.env['UMIWATCH_LISTEN']}/line"
        harbour.subscribe(
            {**OPS, "language": "en"}, {"name": "Sakura", "line": crew, "office": "Ops", "language": "en"}
        )
        harbour.start()
        harbour.until(lambda: line.to(crew) and slack.sockets)

        assert line.post(line.sending(crew, "menu.pdf", b"%PDF")) == 200
        assert "larger than 5 MB" in line.answer_to(line.sending(crew, "large.rtz", route, size=6_000_000)).text
        assert line.downloaded == []
        assert "larger than 5 MB" in line.answer_to(line.sending(crew, "larger.rtz", b" " * 5_000_001, size=9)).text
        deleted = line.sending(crew, "old.rtz", route)
        line.files.clear()
        assert "could not be downloaded" in line.answer_to(deleted).text
        asked = line.answer_to(line.sending(crew, "naha.rtz", route)).text
        assert "Voyage set: Kagoshima to Naha" in asked
        assert "When do you leave, and at what speed?" in asked
        words = line.saying(crew, "When do we leave?")
        assert "20 kt" in line.answer_to(line.saying(crew, "/voyage now 20kt", quoting=words)).text
        line.post(unnamed := line.sending(crew, "export.xml", route))
        assert "Route name: Naha" in line.answer_to(line.saying(crew, "/voyage", quoting=unnamed)).text

        assert "Whose route is that? Edit" in slack.shortcut("#ops", "", "naha.rtz", route).text
        assert "no uploaded file" in slack.shortcut("#ops", "Sakura").text
        linked = slack.shortcut("#ops", "Sakura", "naha.rtz", route, url_private_download=f"{line.url}/v2/bot/info")
        assert "not a link" in linked.text
        assert "larger than 5 MB" in slack.shortcut("#ops", "Sakura", "naha.rtz", route, size=6_000_000).text
        slack.reads_files = False
        assert "files:read" in slack.shortcut("#ops", "Sakura", "naha.rtz", route).text
        assert slack.downloaded == []
        slack.reads_files = True
        answer = slack.shortcut("#ops", "Sakura now 15kt", "naha.rtz", route)
        assert ("Voyage set: Kagoshima to Naha" in answer.text, answer.ephemeral) == (True, False)
        harbour.until(lambda: any("Ops has set" in one.text and "15 kt" in one.text for one in line.to(crew)))
        assert line.refusals == []  # It would have refused Slack's token.
