"""What a ship is told of the warnings on its route. The route is described in tests/support/voyages.py."""

import pytest

from bot.demo.ashore import OnCoast, coastal, in_town, tsunami
from tests.support.voyages import AMAMI, EAST, EAST_OF_OKINAWA, KAGOSHIMA, SOUTH_OF_OKINAWA, southbound, until, written
from tests.support.weather import at, forecast, high_seas, low, office


def test_with_no_departure_the_whole_line_is_watched_for_good(sails):
    story = sails(**southbound(None))
    assert story.hears(office(at(0), "gale", code=SOUTH_OF_OKINAWA)) == ["issued gale 6030 ahead"]
    assert story.text.startswith("🧭🟠 GALE WARNING: Sea South of Okinawa (on the route)")
    assert story.hears(office(at(0), "gale", code="1030")) == []
    assert story.engine.next_due is None
    assert story.hears(office(at(30), code=SOUTH_OF_OKINAWA)) == ["lifted gale 6030 ahead"]


def test_a_warning_is_told_ahead_then_on_entering_and_then_as_passed(sails):
    story = sails(**southbound())
    assert story.hears(office(at(0), "storm", code=AMAMI)) == ["issued storm 5230 ahead"]
    assert story.text.startswith("🧭🔴 STORM WARNING: Sea around Amami (ahead on the route)")
    assert "you are there from about 5 Jan 08:30 JST" in story.text  # 60 NM at 20 kt, from 05:35
    assert "Your plan: 31°N 129.8°E to 15°N 129.8°E, leaving 5 Jan 05:35 JST, 20 kt" in story.text
    assert story.hears(at=at(2.9)) == []
    assert story.hears(at=at(3.1)) == ["issued storm 5230"]
    assert story.text.startswith("🔴 STORM WARNING: Sea around Amami (ship now entering)")
    assert until(story, 12.1) == []  # It leaves at 240 NM, and is clear 5 NM later.
    assert story.hears(at=at(12.5)) == ["unwatched storm 5230"]
    assert story.text.startswith("⚪ Passed, now astern: storm warning, Sea around Amami")
    assert "lifted" not in story.text
    assert story.hears(office(at(13), code=AMAMI)) == []


def test_a_warning_is_told_when_the_ship_is_24_hours_from_it(sails):
    story = sails(**southbound(depart=30))
    assert story.hears(office(at(0), "gale", code=KAGOSHIMA), office(at(0), "fog", code=EAST_OF_OKINAWA)) == []
    assert "watched from 24 hours before departure" in story.asks("now")
    assert "no marine warning" not in story.asks("now")
    assert until(story, 29) == [(5.8, "issued gale 5220 ahead"), (17.9, "issued fog 6020 ahead")]


def test_a_restart_tells_nothing_again_and_still_tells_the_entering(sails):
    story = sails(**southbound())
    story.hears(office(at(0), "gale", code=AMAMI))
    story.restarts()
    assert story.hears(at=at(1)) == []
    story.restarts()
    assert story.hears(at=at(4)) == ["issued gale 5230"]


def test_passing_one_warning_leads_with_another_that_is_still_ahead(sails):
    story = sails(**southbound())
    story.hears(office(at(0), "gale", code=KAGOSHIMA), office(at(0), "storm", code=EAST_OF_OKINAWA))
    assert story.hears(at=at(4)) == ["unwatched gale 5220"]
    assert story.text.startswith("🔴 Storm warning STILL IN FORCE: Sea East of Okinawa")


def test_a_ferry_that_sails_every_day_hears_of_a_warning_twice_however_long_it_stands(sails):
    story = sails(**southbound(depart="18:00", to=28))
    assert story.hears(office(at(0), "gale", code=AMAMI)) == ["issued gale 5230 ahead"]
    assert "every day at 18:00" in story.text
    assert until(story, 47) == [(15.4, "issued gale 5230")]  # at 21:00


def test_a_high_seas_warning_on_the_line_is_ahead_entered_and_passed(sails):
    story = sails(**southbound(to=5))
    assert story.hears(high_seas(at(0), low("storm", 14, EAST, miles=60), low("gale", 14, 140, miles=60))) == []
    # It lies from 13N to 15N, which is from 960 to 1,080 NM along. A ship leaves it 20 NM further on.
    heard = until(story, 60)
    assert [one for _, one in heard] == ["issued storm ahead", "issued storm", "unwatched storm"]
    assert [hour for hour, _ in heard] == pytest.approx([24, 48, 55.3], abs=0.3)


def test_a_high_seas_warning_that_jma_ends_is_not_called_passed(sails):
    story = sails(**southbound(depart=-30))
    assert story.hears(high_seas(at(0), low("storm", 16, EAST, miles=60))) == ["issued storm ahead"]
    assert story.text.startswith("🧭🔴 STORM WARNING: your route (ahead)")
    assert story.hears(high_seas(at(6))) == ["lifted storm ahead"]


def test_a_storm_that_runs_on_more_than_24_hours_ahead_is_not_called_passed(sails):
    story = sails(**southbound(depart=-30, to=5))  # It is at 21N, and is watched to 13N.
    assert story.hears(high_seas(at(0), low("storm", 12.5, EAST, miles=60))) == ["issued storm ahead"]
    assert story.hears(high_seas(at(3), low("storm", 10, EAST, miles=60))) == []
    assert [one for _, one in until(story, 31)] == ["issued storm"]  # It enters at 11N.


def test_a_high_seas_warning_that_jma_lowers_ahead_is_not_said_to_have_been_left(sails):
    story = sails(**southbound(depart=-30, to=5))
    story.hears(high_seas(at(0), low("storm", 14, EAST, miles=60)))
    assert story.hears(high_seas(at(6), low("gale", 14, EAST, miles=60))) == ["lowered gale ahead"]
    assert "where you were" not in story.text


def test_a_ship_that_reports_itself_into_a_high_seas_warning_gets_one_section(sails):
    story = sails(**southbound(depart=-40))
    story.hears(high_seas(at(0), low("storm", 16, EAST, miles=60)))
    assert story.sails_to(16.5, EAST) == ["issued storm"]


def test_limits_are_held_against_the_forecast_for_the_day_that_the_ship_is_there(sails):
    story = sails(**southbound(depart=22, limits={"waves": "3 m"}))  # It is off Amami from hour 25 to hour 34.
    assert story.hears(forecast(at(0), waves=4, code=AMAMI), at=at(2)) == []  # That forecast ends at hour 24.
    assert story.hears(forecast(at(12), waves=4, code=AMAMI)) == ["issued limit 5230 ahead"]
    assert [one for _, one in until(story, 35)] == ["issued limit 5230", "unwatched limit 5230"]
    assert story.hears(forecast(at(36), waves=1, code=AMAMI)) == []


def test_the_ports_left_and_bound_for_bring_their_tsunami_and_coastal_warnings(sails):
    story = sails(route=["鹿児島", "那覇"], depart=written(0), speed="10 kt")  # Naha is 36 hours away.
    storm = [in_town("暴風警報", 25)]
    at_naha = coastal(at(0), "暴風", {"4720100": storm, "4720800": []})
    assert story.hears(at_naha, office(at(0), "gale", code="6010")) == ["issued coastal_wind naha ahead"]
    assert "Kagoshima to Naha (assumed route)" in story.text
    assert story.hears(coastal(at(0), "暴風", {"4620100": storm})) == ["issued coastal_wind kagoshima"]
    assert story.hears(at=at(3)) == ["unwatched coastal_wind kagoshima"]
    assert "Passed, now astern: coastal storm warning, Kagoshima" in story.text
    waves = tsunami(at(3), OnCoast("800", "津波警報", 3), OnCoast("802", "津波警報", 3), quake=at(2.9))
    assert story.hears(waves) == ["issued tsunami 800 ahead"]
    assert story.text.startswith("🚨 TSUNAMI WARNING")


def test_passing_into_a_lesser_high_seas_warning_speaks_of_the_route_and_of_no_position(sails):
    story = sails(**southbound(depart=-33))  # It is at 20N.
    story.hears(high_seas(at(0), low("storm", 20, EAST, miles=30), low("gale", 17, EAST, miles=120)))
    assert story.hears(at=at(5)) == ["lowered gale"]
    assert "The storm warning is no longer on the watched part of your route, but may still be in force" in story.text
    assert "Your position" not in story.text
