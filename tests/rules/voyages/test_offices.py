"""What an office is told of its ships' voyages. A warning ahead of a ship is not one that it is under."""

from dataclasses import replace

import pytest

from bot.ships.routes.route import Route
from bot.ships.voyages import Voyage
from bot.subscriptions.choices import Choices
from bot.subscriptions.route_stops import read_stop
from tests.support.fleet import OPS, ship
from tests.support.stories import subscriptions
from tests.support.voyages import AMAMI, EAST, southbound, westbound_typhoon
from tests.support.weather import at, high_seas, low, office

IN_AMAMI = "28.5N 130.5E"


def voyager(name, number, **more):
    return {"name": name, "telegram": number, "office": "Ops", **southbound(**more)}


def test_each_ship_is_listed_as_under_it_or_as_having_it_on_its_route(sails):
    fleet = sails(voyager("Aoba", 1), ship("Kaede", 2, IN_AMAMI), OPS)
    fleet.hears(office(at(0), "gale", code=AMAMI))
    assert fleet.to("Ops").startswith("🟠 GALE WARNING: Sea around Amami (ships in it: 1, with it on their route: 1)")
    assert "• Kaede\nNot in it, but it is on their route:\n• Aoba\n" in fleet.to("Ops")
    fleet.hears(at=at(3.1))
    assert fleet.to("Ops").startswith("🚢 Under the gale warning (Sea around Amami): Aoba")
    fleet.hears(at=at(13))
    assert fleet.to("Ops").startswith(
        "⚪ Passed the gale warning (Sea around Amami), which may still be in force: Aoba"
    )


def test_a_warning_that_no_ship_is_in_says_so_in_its_first_line_and_ends_as_passed(sails):
    fleet = sails(voyager("Aoba", 1), OPS)
    assert fleet.hears(office(at(0), "gale", code=AMAMI)) == ["issued gale 5230 ahead"] * 2
    assert fleet.to("Ops").startswith("🧭🟠 GALE WARNING: Sea around Amami (on the route) (1 ship)")
    fleet.hears(at=at(13))
    assert fleet.to("Ops").startswith("⚪ Passed, now astern: gale warning, Sea around Amami (1 ship)")
    assert "• Aoba\n" in fleet.to("Ops")


@pytest.mark.parametrize("storm", [office(at(0), "storm", code=AMAMI), high_seas(at(0), low("storm", 16, EAST, 60))])
def test_a_storm_ahead_is_confirmed_like_any_other(sails, storm):
    fleet = sails(voyager("Aoba", 1, depart=0 if "VPC" in storm.stream else -30), OPS)
    fleet.hears(storm)
    assert fleet.to("Ops").startswith("🧭🔴 STORM WARNING")
    assert "• Aoba: not confirmed" in fleet.to("Ops")
    fleet.says("Aoba", fleet.button_of("Aoba"))
    (edit,) = [one.planned.text for one in fleet.told if one.edited]
    assert "• Aoba: confirmed" in edit
    fleet.waits(60)
    assert fleet.text == ""


def test_a_crew_is_not_chased_for_a_storm_that_it_has_passed(sails):
    fleet = sails(voyager("Aoba", 1, depart=-12), OPS)
    fleet.hears(office(at(0), "storm", code=AMAMI))
    fleet.waits(30)
    assert "Passed" in fleet.to("Aoba")
    assert "not yet confirmed" not in fleet.to("Aoba").lower()
    fleet.waits(30)
    assert fleet.text == ""


def test_it_hears_which_ships_plan_meets_a_cyclone(sails):
    fleet = sails(voyager("Aoba", 1), voyager("Kaede", 2, depart=30), OPS)
    fleet.hears(westbound_typhoon(0, 25, crosses_in=18))
    assert "the planned route of Aoba enters its storm-warning area (a forecast)" in fleet.to("Ops")
    assert "• Aoba: not confirmed" in fleet.to("Ops")
    assert "Kaede" not in fleet.to("Ops")


def test_a_large_fleets_cyclone_names_the_ships_whose_plans_meet_it_and_counts_each_once(sails):
    fleet = sails(*(voyager(f"S{n}", n, depart=n // 4 * 30) for n in range(1, 6)), OPS)
    fleet.hears(at=at(1))
    fleet.sails("S1", 30.7, EAST)
    fleet.hears(westbound_typhoon(1, 25, crosses_in=18))
    assert fleet.to("Ops").splitlines()[0].endswith("S1 (by its plan), S2 (by its plan), S3 (by its plan)")
    assert "Ships: 3 in its storm-warning area" in fleet.to("Ops")


def test_it_hears_of_straying_and_of_arrival_and_not_that_the_ship_has_dropped_out(sails):
    fleet = sails(voyager("Aoba", 1, to=28), voyager("Kaede", 2), OPS)
    fleet.hears(at=at(1))
    fleet.sails("Kaede", 31, 133.5)
    assert fleet.to("Ops").startswith("⚠️ Off the planned route: Kaede")
    fleet.hears(at=at(9.1))
    assert "only the destination is still watched: Aoba" in fleet.to("Ops").splitlines()[0]
    assert "no longer followed" not in fleet.to("Ops").lower()


def test_it_hears_when_a_crew_sets_and_ends_a_voyage(sails):
    fleet = sails({"name": "Aoba", "telegram": 1, "office": "Ops"}, OPS)
    fleet.hears()
    address = fleet.directory.subscriptions.entries[0].address
    voyage = Voyage(Route((read_stop(IN_AMAMI), read_stop("25N 131E"))), at(2), 12, from_chat=True)
    fleet.engine.choose(address, Choices(voyage=voyage))
    fleet.hears()
    assert fleet.to("Ops").startswith("🧭 Voyage set: Aoba\nPlan of Aoba: 28.5°N 130.5°E to 25°N 131°E, leaving")
    fleet.engine.choose(address, Choices(voyage=replace(voyage, depart=at(5))))
    fleet.hears()
    assert "leaving 5 Jan 10:35 JST, 12 kt" in fleet.to("Ops")
    assert "ended" not in fleet.to("Ops")
    fleet.engine.choose(address, Choices())
    fleet.hears()
    assert fleet.to("Ops").startswith("🧭 Voyage ended from the chat: Aoba")
    assert "no longer followed" not in fleet.to("Ops").lower()


def test_renaming_a_ship_on_a_voyage_tells_nothing_again(sails):
    fleet = sails(voyager("Aoba", 1, depart=-30), OPS)
    fleet.hears(high_seas(at(0), low("gale", 16, EAST, 60)), westbound_typhoon(0, 18, crosses_in=9))
    fleet.engine.use_subscriptions(subscriptions(voyager("Aoba Maru", 1, depart=-30), OPS))
    assert fleet.hears() == []
    assert fleet.text == ""
