"""What a ship is told while its line by sea has not been found, and if there is none."""

from dataclasses import replace

import pytest

from bot.demo.ashore import OnCoast, coastal, in_town, tsunami
from bot.ships.routes.route import Route
from bot.subscriptions.route_stops import read_stop
from tests.support.voyages import AMAMI, EAST, EAST_OF_OKINAWA, SOUTH_OF_OKINAWA, southbound, written
from tests.support.weather import at, office

OKINAWA_COAST = "800"


def without_its_line(story, *stops, **flags):
    """Takes the first entry's line away, and returns the subscriptions that had it."""
    whole = story.directory.subscriptions
    entry, *others = whole.entries
    voyage = replace(entry.watch.voyage, route=Route(tuple(map(read_stop, stops))), awaits_line=True, **flags)
    waiting = replace(entry, watch=replace(entry.watch, voyage=voyage))
    story.engine.use_subscriptions(replace(whole, entries=(waiting, *others)))
    return whole


@pytest.mark.parametrize("times", [{}, {"depart": "05:00"}, {"depart": written(-1)}, {"depart": written(50)}])
def test_its_ports_are_watched_from_the_first_moment_and_the_line_tells_nothing_twice(sails, times):
    story = sails(route=["鹿児島", "那覇"], **times, **({"speed": "20 kt"} if times else {}))
    whole = without_its_line(story, "鹿児島", "那覇")
    waves = tsunami(at(0), OnCoast(OKINAWA_COAST, "津波警報", 3), quake=at(-0.1))
    at_naha = coastal(at(0), "暴風", {"4720100": [in_town("暴風警報", 25)], "4720800": []})
    assert story.hears(waves, at_naha) == ["issued tsunami 800 ahead", "issued coastal_wind naha ahead"]
    assert "still finding its line" in story.asks("now")
    story.engine.use_subscriptions(whole)
    assert story.hears() == []


def test_a_leg_to_a_position_is_watched_and_the_straight_line_between_two_ports_is_not(sails):
    stops = ["鹿児島", "那覇", "22N 130E"]
    story = sails(route=stops)
    whole = without_its_line(story, *stops)
    gales = (office(at(0), "gale", code=code) for code in (AMAMI, SOUTH_OF_OKINAWA))
    assert story.hears(*gales) == ["issued gale 6030 ahead"]
    story.engine.use_subscriptions(whole)
    assert story.hears() == ["issued gale 5230 ahead"]


def test_a_route_of_positions_keeps_to_its_timetable_meanwhile(sails):
    story = sails(**southbound(depart=-13))
    whole = without_its_line(story, f"31N {EAST}E", f"15N {EAST}E")
    assert story.hears(*(office(at(0), "gale", code=one) for one in (AMAMI, EAST_OF_OKINAWA))) == ["issued gale 6020"]
    story.engine.use_subscriptions(whole)
    assert story.hears() == []


@pytest.mark.parametrize(("left", "heard"), [(-20, ["issued tsunami 100 ahead"]), (-200, ["issued tsunami 100"])])
def test_a_voyage_is_not_over_because_the_straight_line_is_shorter_than_the_way_by_sea(sails, left, heard):
    story = sails(**southbound(depart=left))
    without_its_line(story, "小樽", "釧路")  # It is under 160 NM straight, and over 400 NM by sea.
    assert story.hears(tsunami(at(0), OnCoast("100", "津波警報", 3), quake=at(-0.1))) == heard


def test_with_no_line_the_ship_and_its_office_are_told_once_and_it_is_never_clear(sails):
    story = sails({"name": "Sakura", "office": "Ops", "route": ["鹿児島", "那覇"]}, {"name": "Ops"})
    without_its_line(story, "鹿児島", "那覇", has_no_line=True)
    story.hears()
    assert story.text.count("The route has a mistake, and is not fully watched") == 2
    assert "issued gale 6010 ahead" in story.hears(office(at(0), "gale", code="6010"))
    assert "mistake" not in story.text
    assert "lifted gale 6010 ahead" in story.hears(office(at(1), code="6010"))  # Endings do not wait for ever.
    answer = story.asks("now")
    assert "no way by sea was found" in answer
    assert "no marine warning" not in answer.lower()
