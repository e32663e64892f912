"""The release that wrote state format 3 is stopped in the middle of a storm, and this one carries on from its state."""

import json
import re

from bot.demo.ashore import OnCoast, coastal, coastal_summary, in_town, tsunami
from bot.demo.invented import Stage, typhoon
from tests.support.fleet import OFF_KUSHIRO, OPS, ship
from tests.support.release import FORMAT_3, as_released
from tests.support.states import used_by
from tests.support.weather import forecast, high_seas, low, minutes_ago, office

AOBA, KAEDE, INVITED, NAHA, OCEAN, SKIPPER, CAUTIOUS = range(1, 8)
TRACK = [Stage(0, 25.5, 128, 80, storm=70, gale=240), Stage(24, 27, 128, 85, storm=130, circle=45)]
QUAKE, STORM_BEGAN = minutes_ago(70), minutes_ago(60)

# Some words of what the old release tells each chat.
TOLD = {
    AOBA: ["STORM WARNING"],
    KAEDE: ["STORM WARNING"],
    INVITED: ["STORM WARNING"],
    NAHA: ["TSUNAMI WARNING", "COASTAL STORM WARNING", "DEMO"],
    OCEAN: ["STORM WARNING"],
    SKIPPER: ["limit"],
    CAUTIOUS: ["Nearby"],
}
# What this release must end for each, once the storm is over.
ENDED = {
    "Aoba": {"storm"},
    "Kaede": {"storm"},
    "Naha": {"tsunami", "coastal_wind", "cyclone"},
    "Ocean": {"storm"},
    "Skipper": {"limit"},
    "Ops": {"storm"},
}


def subscribe(harbour):
    entries = [
        OPS | {"charts": "off"},
        ship("Aoba", AOBA),
        ship("Kaede", KAEDE),
        {"name": "Naha", "telegram": NAHA, "ports": ["那覇"]},
        {"name": "Ocean", "telegram": OCEAN, "position": "45N 166E"},
        {"name": "Skipper", "telegram": SKIPPER, "areas": [1030], "warnings": "none", "limits": {"waves": "1 m"}},
        {"name": "Cautious", "telegram": CAUTIOUS, "position": OFF_KUSHIRO, "nearby": "150 NM"},
    ]
    harbour.subscribe(*(entry | {"language": "en"} for entry in entries), join="invite", notify_operator="Ops")


def storm(time):
    return (
        office(time, "storm"),
        forecast(time),
        high_seas(time, low("storm", 45, 165)),
        typhoon(time, TRACK),
        tsunami(time, OnCoast("800", "津波警報", 3), quake=QUAKE),
        coastal(time, "暴風", {"4720100": [in_town("暴風警報", 25)], "4720800": ()}),
    )


def calm(time):
    return (
        office(time),
        forecast(time, waves=0.5),
        high_seas(time),
        typhoon(time, [Stage(0, 30, 135, 0)], remark="台風消滅（温帯低気圧化）"),
        tsunami(time, OnCoast("800", "津波なし"), quake=QUAKE),
        coastal(time, "暴風", {"4720100": (), "4720800": ()}),
    )


def confirm(harbour, chat):
    """With the button that the old release sent."""
    alert = harbour.told(chat, "STORM WARNING")
    harbour.telegram.press(chat, alert.buttons["☑️ I have read this"], on=alert.id)


def run_into_the_storm(harbour):
    """Returns the office's alert, which shows that Aoba has confirmed and the other two have not."""
    token = re.search(r"start=(\w+)", harbour.command("invite", "--ship", "Momiji", "--office", "Ops").stdout)[1]
    harbour.start()
    harbour.telegram.say(INVITED, f"/start {token}")
    harbour.telegram.share(INVITED, 44.3, 144.5)
    harbour.told(INVITED, "Abashiri")
    harbour.jma.publish(*storm(STORM_BEGAN))
    for chat, phrases in TOLD.items():
        for words in phrases:
            harbour.told(chat, words)
    alert = harbour.told("#ops", "STORM WARNING: Sea off Abashiri (3 ships)")
    confirm(harbour, AOBA)
    harbour.until(lambda: "• Aoba: confirmed" in alert.text)
    assert harbour.stop() == 0
    assert harbour.command("run", "--once").returncode == 0  # so that it leaves nothing unsent
    return alert


def all_sent(harbour):
    return [one.text for one in (*harbour.telegram.sent, *harbour.slack.posted)]


def log_of(harbour):
    return [json.loads(line) for line in harbour.command("log", "--json").stdout.splitlines()]


def test_an_upgrade_resends_nothing_and_carries_on_with_confirmations_edits_and_endings(harbour, state):
    used_by(harbour, state)
    harbour.telegram.per_second = None
    subscribe(harbour)
    with as_released(harbour, FORMAT_3):
        alert = run_into_the_storm(harbour)
    sent = all_sent(harbour)

    summary = coastal_summary(minutes_ago(5), {"4720100": [in_town("暴風警報", 25)]}, issued=STORM_BEGAN)
    harbour.jma.publish(summary)
    assert harbour.command("run", "--once").returncode == 0
    assert harbour.jma.downloads[summary.name] == 1
    assert all_sent(harbour) == sent
    harbour.jma.publish(*storm(minutes_ago(40)))  # routine reissues
    assert harbour.command("run", "--once").returncode == 0
    assert all_sent(harbour) == sent

    harbour.start()
    assert "Kaede: not confirmed" in alert.text
    confirm(harbour, KAEDE)
    harbour.until(lambda: "Kaede: confirmed" in alert.text)
    assert "Aoba: confirmed" in alert.text
    assert "Momiji: not confirmed" in alert.text
    assert harbour.stop() == 0

    harbour.jma.publish(*calm(minutes_ago(20)))
    assert harbour.command("run", "--once").returncode == 0
    log, ended = log_of(harbour), {}
    assert [entry["to"] for entry in log if entry["outcome"] == "confirmed"] == ["Aoba", "Kaede"]
    for entry in log:
        ended.setdefault(entry["to"], set()).update(c["what"] for c in entry["changes"] if c["change"] == "lifted")
    assert {name: ended[name] for name in ENDED} == ENDED
    assert "lifted" in harbour.telegram.to(INVITED)[-1].text
