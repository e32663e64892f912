"""Tsunami and coastal warnings, from the feed to the chat."""

import json

from bot.demo.ashore import OnCoast, coastal, coastal_summary, in_town, tsunami
from tests.support.weather import minutes_ago, office

NAHA = {"ports": ["那覇"], "language": "en"}


def test_a_tsunami_waits_for_no_other_download_and_marine_warnings_for_no_coastal_one(harbour):
    harbour.subscribe(
        {"telegram": 1, "quiet_hours": "00:00-23:59", **NAHA}, {"slack": "#ops", "mention": "@here", **NAHA}
    )
    harbour.start()
    town = coastal(minutes_ago(9), "暴風", {"4720100": [in_town("暴風警報", 25)], "4720800": ()})
    harbour.jma.hanging.add(town.name)
    harbour.jma.publish(town, office(minutes_ago(9), "fog", code="6010"))
    harbour.told(1, "FOG WARNING")

    quake = minutes_ago(5)
    older = tsunami(minutes_ago(3), OnCoast("800", "津波注意報"), quake=quake)
    harbour.jma.hanging |= {"other.xml", "extra.xml", "eqvol_l.xml", older.name}
    harbour.jma.publish(older, tsunami(minutes_ago(2), OnCoast("800", "津波警報", 3), quake=quake))
    assert not harbour.told(1, "TSUNAMI WARNING").silent
    assert harbour.told("#ops", "TSUNAMI WARNING").pings == {"<!here>"}

    harbour.jma.hanging.clear()
    harbour.told(1, "COASTAL STORM WARNING")
    in_force = json.loads(harbour.command("status", "--json").stdout)["in_force"]
    assert {("tsunami", "800"), ("coastal_wind", "naha")} <= {(one["what"], one["area"]) for one in in_force}


def test_a_tsunami_does_not_wait_for_a_send_to_the_same_chat_that_hangs(harbour):
    harbour.subscribe({"telegram": 1, **NAHA})
    harbour.start()
    harbour.telegram.script[1].append("hold")
    harbour.jma.publish(office(minutes_ago(9), "fog", code="6010"))
    harbour.told(1, "FOG WARNING")
    harbour.jma.publish(tsunami(minutes_ago(2), OnCoast("800", "津波警報", 3), quake=minutes_ago(5)))
    assert "FOG WARNING" in harbour.told(1, "TSUNAMI WARNING").text  # which, for all that the bot knows, never arrived
    assert "to make way for a tsunami warning" in harbour.output


def test_a_first_start_finds_an_old_warning_in_the_summary_which_holds_up_no_tsunami_and_is_downloaded_once(harbour):
    harbour.subscribe({"telegram": 1, **NAHA})
    summary = coastal_summary(minutes_ago(5), {"4720100": [in_town("波浪警報", 6)]}, issued=minutes_ago(9 * 24 * 60))
    harbour.jma.hanging.add(summary.name)
    harbour.jma.publish(summary)
    harbour.start()
    harbour.until(lambda: harbour.jma.requests[summary.name])
    harbour.jma.publish(tsunami(minutes_ago(2), OnCoast("800", "津波警報", 3), quake=minutes_ago(5)))
    harbour.told(1, "TSUNAMI WARNING")
    harbour.jma.hanging.clear()
    harbour.told(1, "waves 6 m")
    assert harbour.stop() == 0

    harbour.start()
    harbour.jma.publish(coastal(minutes_ago(1), "波浪", {"4720100": (), "4720800": ()}))
    [third] = harbour.until(lambda: harbour.telegram.to(1)[2:])
    assert "high wave warning lifted" in third.text
    assert harbour.jma.requests["regular.xml"] == harbour.jma.requests[summary.name] == 1
