"""A ship that has arrived lies at its destination, and hears of it until it is known to have gone."""

import pytest

from bot.demo.ashore import OnCoast, coastal, in_town, tsunami
from tests.rules.voyages.test_events import sets
from tests.support.voyages import AMAMI, EAST, KAGOSHIMA, southbound, until, westbound_typhoon, written
from tests.support.weather import at, high_seas, low, office

OKINAWA_COAST, AT_NAHA, OFF_KUME = "800", (26.22, 127.66), (26.2, 126.5)
TO_NAHA = {"route": ["鹿児島", "那覇"], "depart": written(-18), "speed": "20 kt"}  # It is due in within the hour.


def waves(hour, level="津波警報"):
    return tsunami(at(hour), OnCoast(OKINAWA_COAST, level, 3 if level == "津波警報" else None), quake=at(-0.1))


def at_naha(hour, *warnings):
    return coastal(at(hour), "暴風", {"4720100": list(warnings), "4720800": []})


def test_a_tsunami_and_a_coastal_warning_at_the_port_are_heard_through_to_their_lifting(sails):
    story = sails(**TO_NAHA)
    story.hears(waves(0), at_naha(0, in_town("暴風警報", 25)))
    assert story.hears(at=at(1)) == []
    assert story.text.startswith("⚓ Arrived, or due in by now: only the destination is still watched")
    assert "no alert will come" not in story.text
    story.restarts()
    assert story.hears(waves(5, "津波予報（若干の海面変動）")) == ["lifted tsunami 800"]
    assert story.hears(at_naha(60)) == ["lifted coastal_wind naha"]
    assert story.hears(at_naha(70, in_town("暴風警報", 25))) == ["issued coastal_wind naha"]


def test_the_office_goes_on_listing_the_ship_under_its_ports_warning_and_never_as_clear(sails):
    story = sails({"name": "Sakura", "office": "Ops", **TO_NAHA}, {"name": "Ops"})
    story.hears(office(at(0), code="6010"), high_seas(at(0)))
    story.hears(at=at(1))
    assert "only the destination is still watched: Sakura" in story.to("Ops")
    assert "no longer followed" not in story.to("Ops")
    assert "voyage ended at Naha" in story.says("Ops", "fleet")
    answer = story.says("Sakura", "now")
    assert "only the end of your route is watched" in answer
    assert "no marine warning" not in answer.lower()
    story.hears(waves(2))
    assert "Sakura" in story.to("Ops")
    assert "TSUNAMI" in story.to("Sakura")


def test_a_cyclone_is_told_for_the_port(sails):
    story = sails(**TO_NAHA)
    story.hears(at=at(1))
    story.hears(westbound_typhoon(2, 26.2, crosses_in=6))
    assert "Naha" in story.text.splitlines()[0]


def test_the_waters_at_the_end_of_a_route_of_positions_are_watched_and_those_astern_are_not(sails):
    story = sails(**southbound(to=28))
    story.hears(office(at(0), "gale", code=AMAMI))
    until(story, 8.9)
    assert story.hears(at=at(9.1)) == []
    assert story.hears(office(at(10), "storm", code=AMAMI), office(at(10), "gale", code=KAGOSHIMA)) == [
        "raised storm 5230"
    ]


def test_on_the_high_seas_a_warning_that_moves_back_along_the_route_is_not_called_lifted(sails):
    story = sails(**southbound(depart=-47))
    story.hears(high_seas(at(0), low("storm", 15, EAST, miles=30)))
    assert story.hears(at=at(2)) == []
    assert story.hears(high_seas(at(6), low("storm", 19, EAST, miles=30))) == ["unwatched storm"]


def test_once_it_has_left_the_port_that_is_said_and_coming_near_again_tells_nothing(sails):
    story = sails(**TO_NAHA)
    story.hears(at_naha(0, in_town("暴風警報", 25)))
    story.hears(at=at(1))
    assert story.sails_to(*AT_NAHA) == []
    assert story.sails_to(*OFF_KUME) == ["unwatched coastal_wind naha"]
    assert "May STILL BE IN FORCE, but no longer watched" in story.text
    story.restarts()
    assert story.sails_to(26.22, 127.4) == []


@pytest.mark.parametrize(("hour", "heard"), [(3, []), (26, ["unwatched coastal_wind naha"])])
def test_a_ship_that_reports_from_far_off_just_after_it_was_due_may_still_be_bound_for_the_port(sails, hour, heard):
    story = sails(**TO_NAHA)
    story.hears(at_naha(0, in_town("暴風警報", 25)))
    story.hears(at=at(hour))
    assert story.sails_to(*OFF_KUME) == heard


def test_a_crew_can_stop_hearing_of_the_port_and_its_next_voyage_does_so_too(sails):
    story = sails(areas="網走沖")
    sets(story, "31N 129.8E", "那覇", depart=-30)
    assert story.hears(at_naha(0, in_town("暴風警報", 25))) == ["issued coastal_wind naha"]
    assert "The last one ended at Naha, which is still watched.\nTo stop that: /voyage off" in story.asks("voyage")
    story.asks("voyage off")
    assert story.hears() == ["unwatched coastal_wind naha"]
    sets(story, "31N 129.8E", "那覇", depart=-30)
    assert sets(story, "31N 129.8E", "29N 129.8E") == ["unwatched coastal_wind naha"]


def test_the_files_next_departure_takes_the_ship_from_where_the_chats_voyage_ended(sails):
    story = sails(**southbound(depart=5, to=28))
    sets(story, "31N 129.8E", "那覇", depart=-30)
    assert story.hears(at_naha(0, in_town("暴風警報", 25))) == ["issued coastal_wind naha"]
    assert until(story, 30) == [(5, "unwatched coastal_wind naha")]


def test_a_voyage_that_ends_outside_jmas_waters_says_that_nothing_is_watched(sails):
    story = sails(route=["40N 179E", "40N 179W"], depart=written(0), speed="20 kt")
    story.hears()
    story.hears(at=at(6))
    assert "no alert will come until it has a position or a new voyage" in story.text
