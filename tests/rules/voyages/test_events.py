"""What a ship is told of its voyage: progress, straying, JMA's waters, and arrival."""

from dataclasses import replace

from bot.ships.routes.route import Route
from bot.ships.voyages import Voyage
from bot.subscriptions.choices import Choices
from bot.subscriptions.route_stops import read_stop
from tests.support.voyages import AMAMI, EAST, EAST_OF_OKINAWA, KAGOSHIMA, SOUTH_OF_OKINAWA, southbound, until, written
from tests.support.weather import at, high_seas, low, office


def sets(story, *stops, depart=0):
    """The first chat sets a voyage at 20 kt, or with no stops ends it."""
    chat = next(iter(story.directory.chats.values()))
    voyage = Voyage(Route(tuple(map(read_stop, stops))), at(depart), 20, from_chat=True) if stops else None
    story.engine.choose(chat.address, replace(story.directory.choices.get(chat.key, Choices()), voyage=voyage))
    return story.hears()


def test_a_reported_position_moves_the_plan_along(sails):
    story = sails(**southbound(depart=-1))
    story.hears(office(at(0), "gale", code=KAGOSHIMA), high_seas(at(0), low("storm", 19, EAST, miles=30)))
    assert story.sails_to(27, EAST - 0.1) == ["issued storm ahead", "unwatched gale 5220"]
    assert "Passed" in story.text


def test_a_warning_at_the_edge_of_24_hours_does_not_come_and_go_with_the_ships_speed(sails):
    story = sails(**southbound(depart=-9))
    story.hears(high_seas(at(0), low("storm", 19, EAST, miles=30)))  # It begins at mile 690.
    heard = []
    for mile in (180, 215, 170, 215, 150, 215):
        heard += story.sails_to(31 - mile / 60, EAST)
        story.restarts()
    assert heard == ["issued storm ahead"]


def test_off_the_route_is_said_once_and_both_the_ship_and_the_rest_of_the_line_are_watched(sails):
    story = sails(**southbound(depart=-3))
    story.hears(high_seas(at(0), low("gale", 16, EAST, miles=30)), office(at(0), "fog", code="4020"))
    assert story.sails_to(31, 133.5) == ["issued gale ahead", "issued fog 4020"]
    assert "⚠️ Off the planned route" in story.text
    for lat, lon in ((31, 133.6), (29.8, EAST), (31, 133.5)):
        story.sails_to(lat, lon)
        assert "Off the planned route" not in story.text


def test_a_late_ship_is_told_once_and_passes_nothing_by_the_clock(sails):
    story = sails(**southbound(to=26))
    story.hears(office(at(0), "gale", code=AMAMI), at=at(2))
    story.sails_to(31, EAST)
    assert story.text == ""
    story.hears(at=at(4))
    story.sails_to(31, EAST)
    assert story.text.startswith("⚠️ Late against the plan")
    story.hears(at=at(5))
    story.sails_to(31, EAST)
    assert story.text == ""
    assert until(story, 30) == []  # By the plan it would have passed Amami, and arrived at hour 15.


def test_a_position_from_before_departure_does_not_move_the_plan(sails):
    story = sails(**southbound(depart=2, to=28))
    story.sails_to(28, EAST)  # It is still at the far end, on its way in.
    assert story.text == ""
    assert story.hears(office(at(3), "gale", code=KAGOSHIMA)) == ["issued gale 5220"]


def test_a_ship_that_reports_its_arrival_early_stays_arrived_when_it_sails_on(sails):
    story = sails(**southbound(depart=-6, to=28))
    story.hears()
    story.sails_to(28, EAST)
    assert story.text.startswith("⚓ Arrived")
    story.restarts()
    story.sails_to(29, EAST)
    assert story.text == ""
    assert not any(watch.sailing for chat in story.directory.chats.values() for watch in chat.interests.watches)


def test_a_ship_that_stops_at_a_berth_some_miles_short_has_arrived_and_is_not_late(sails):
    story = sails(**southbound(depart=-8.5, to=28))
    story.hears()
    story.sails_to(28.1, EAST)
    assert story.text == ""
    story.waits(3)
    story.sails_to(28.1001, EAST)
    assert story.text.startswith("⚓ Arrived")


def test_a_fault_in_a_route_costs_only_that_route_and_is_told(sails, monkeypatch):
    monkeypatch.setattr("bot.rules.voyages.waters.stretches_of", lambda *_: 1 / 0)
    story = sails(areas="網走沖", **southbound())
    assert story.hears(office(at(0), "gale")) == ["issued gale 1030"]
    assert "fault" in story.text
    assert "Warnings on your route are not known" in story.asks("now")


def test_while_a_start_is_finding_the_line_nothing_that_was_told_of_the_route_is_ended_or_told_again(sails):
    story = sails(**southbound(depart=-1))
    story.hears(office(at(0), "gale", code=AMAMI))
    story.sails_to(29.9, EAST)
    whole = story.directory.subscriptions
    (entry,) = whole.entries
    stops_only = Route((read_stop("31N 129E"), read_stop("15N 129E")))
    waiting = replace(entry.watch, voyage=replace(entry.watch.voyage, route=stops_only, awaits_line=True))
    story.hears(office(at(0), "fog", code=EAST_OF_OKINAWA))
    progress = story.store.progress()
    for file in (replace(whole, entries=(replace(entry, watch=waiting),)), whole):
        story.engine.use_subscriptions(file)
        story.hears()
        assert story.text == ""
        assert story.store.progress() == progress != {}


def test_a_round_trip_does_not_end_where_it_begins(sails):
    story = sails(route=[f"31N {EAST}E", f"29N {EAST}E", f"31N {EAST}E"], depart=written(0), speed="20 kt")
    for hour, lat in ((0, 31), (3, 30), (6, 29), (9, 30)):
        story.hears(at=at(hour))
        story.sails_to(lat, EAST)
        assert story.text == ""
    story.hears(at=at(11.5))
    story.sails_to(31, EAST)
    assert story.text.startswith("⚓ Arrived")


def test_a_voyage_that_was_over_before_the_bot_knew_it_is_not_announced(sails):
    story = sails(**southbound(depart=-100))
    story.hears(office(at(0), "storm", code=AMAMI))
    assert story.text == ""


def test_a_voyage_from_the_chat_replaces_the_files_until_it_ends_and_survives_a_restart(sails):
    story = sails(route=["23N 130E", "21N 130E"], warnings="storm")
    assert story.hears(office(at(0), "storm", code=SOUTH_OF_OKINAWA), office(at(0), "gale", code=AMAMI)) == [
        "issued storm 6030 ahead"
    ]
    assert sets(story, f"29N {EAST}E", f"26N {EAST}E") == [
        "unwatched storm 6030 ahead"
    ]  # and it keeps the file's classes
    story.restarts()
    storms = office(at(1), "storm", code=EAST_OF_OKINAWA)
    assert story.hears(storms) == ["issued storm 6020 ahead"]
    story.hears(at=at(9.1))
    assert "⚓ Arrived" in story.text
    heard = story.hears(office(at(10), "storm", code=SOUTH_OF_OKINAWA))
    assert heard == ["issued storm 6030 ahead", "lifted storm 6020"]  # It lies in the second.


def test_the_part_outside_jmas_waters_is_said_to_be_unwatched_and_is_never_none(sails):
    story = sails(route=["40N 178E", "40N 170W"], depart=written(0), speed="20 kt")
    story.hears(high_seas(at(0)))
    assert story.text.startswith("⚠️ Part of the route is unwatched")
    answer = story.asks("now")
    assert "Unwatched: part of your route is outside JMA's waters" in answer
    assert "no marine warning" not in answer
    story.hears(at=at(4))
    assert story.text == ""
    story.hears(at=at(5))
    assert story.text.startswith("⚠️ Now outside JMA's waters")
    story.hears(at=at(6))
    assert story.text == ""


def test_a_ships_progress_goes_with_its_chat_to_a_new_id(sails):
    story = sails(telegram=-7, **southbound(depart=-6, to=28))
    story.hears()
    story.sails_to(28, EAST)  # It is in three hours early,
    story.sails_to(29, EAST)  # and has sailed again, back along its route.
    (chat,) = story.directory.chats.values()
    story.directory.remember(chat, "-1007")
    story.edits(telegram=-1007, **southbound(depart=-6, to=28))
    (chat,) = story.directory.chats.values()
    assert not any(watch.sailing for watch in chat.interests.watches)
    assert list(story.store.progress()) == ["telegram:-1007"]
