"""Setting, seeing and ending a voyage, by a crew and by its office."""

import asyncio
import threading
from datetime import UTC, datetime, timedelta

import pytest

from bot.channels.incoming import PLAIN_WORDS, Incoming, Request
from bot.channels.registry import address_in
from bot.cli.export import voyage_keys
from bot.ships.routes import joining
from bot.ships.voyages import Voyage
from tests.ships.routes.samples import drawn, rtz, zipped
from tests.support.fleet import OPS
from tests.support.stories import JAPANESE, subscriptions
from tests.support.voyages import southbound, written
from tests.support.weather import at

SOUTH = "31N 129.8E 25N 129.8E"
OFFICE = "slack:#ops"


def test_a_plan_is_read_back_with_a_chart_and_an_assumed_line_is_called_so(aboard):
    ship = aboard()
    said = ship.types(f"voyage 鹿児島 那覇 {written(2)} 20kt")
    assert said.startswith("🧭 Voyage set: Kagoshima to Naha (assumed route)")
    assert "Sea around Amami" in said
    assert "ASSUMED" in said
    assert "not for navigation" in said
    assert not JAPANESE.search(said)
    assert (ship.voyage.depart, ship.voyage.knots) == (at(2), 20)
    assert [chart.routes for chart in ship.charts] == [(ship.voyage.route,)]
    ship.restarts()
    ship.hears()
    assert ship.types("voyage", admin=False).startswith("🧭 Voyage: Kagoshima to Naha")
    assert "Voyage: Kagoshima to Naha" in ship.types("settings")
    assert "Voyage ended" in ship.types("voyage off")
    assert "No voyage is set" in ship.types("voyage")


@pytest.mark.parametrize(
    ("stops", "words"),
    [("40N 170E 40N 170W", "UNWATCHED: 46"), ("20N 170W 20N 160W", "UNWATCHED: the whole route")],
)
def test_a_part_outside_jmas_waters_is_named(aboard, stops, words):
    said = aboard().types(f"voyage {stops}")
    assert words in said
    assert "ASSUMED" not in said


def test_a_file_is_watched_at_once_and_its_times_are_asked_for(aboard):
    ship = aboard()
    assert "When do you leave, and at what speed?" in ship.sends_file(rtz(), "route for tomorrow")
    route = ship.voyage.route
    assert (route.name, ship.voyage.depart) == ("Naha", None)
    assert "At what speed? The departure is NOT SET" in ship.types(f"voyage {written(2)}")
    ship.types(ship.buttons["18 kt"], pressed=True)
    assert (ship.voyage.route, ship.voyage.depart, ship.voyage.knots) == (route, at(2), 18)
    assert "Nothing has changed. To do that, send: /voyage 12kt" in ship.types(f"{PLAIN_WORDS} 12kt", private=True)
    assert ship.voyage.knots == 18
    ship.types(ship.buttons["Set this"], pressed=True)
    assert (ship.voyage.depart, ship.voyage.knots) == (at(2), 12)


def test_a_time_that_has_just_passed_is_today_and_a_button_makes_it_tomorrow(aboard):
    ship = aboard()
    ship.types(f"voyage {SOUTH} {at(-1):%H:%M} 20kt")
    assert ship.voyage.depart == at(-1)
    (button,) = ship.buttons.values()
    ship.types(button, pressed=True)
    assert ship.voyage.depart == at(23)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (" ", "empty"),
        (rtz()[:-30], "broken or cut short"),
        (rtz([(45, 105), (46, 106)]), "on land"),
        (zipped({"a.rtz": rtz() + " " * 6_000_000}), "unpack to more than 5 MB"),
        (rtz([(30, 135 + n / 10_000) for n in range(10_001)]), "more than 10,000 waypoints"),
        (" " * 5_000_001, "larger than 5 MB"),
    ],
    ids=["empty", "broken", "landlocked", "bomb", "waypoints", "larger than it was said to be"],
)
def test_a_bad_file_is_refused_with_its_cause_and_the_old_voyage_stays(aboard, content, cause):
    ship = aboard()
    ship.types(f"voyage {SOUTH}")
    before = ship.voyage
    said = ship.sends_file(content, size=100)
    assert cause in said
    assert "the voyage that was set before stays" in said
    assert ship.voyage == before


def test_a_file_that_is_too_large_or_not_from_an_admin_is_never_downloaded(aboard):
    ship = aboard()
    assert "larger than 5 MB" in ship.sends_file(rtz(), size=5_000_001)
    assert ship.downloads == 0
    assert "admins" in ship.sends_file(rtz(), admin=False)
    assert (ship.downloads, ship.voyage) == (0, None)


def test_a_groups_own_spreadsheet_gets_no_answer(aboard):
    assert aboard().sends_file("name,rank\nSato,master\n", may_be_unrelated=True) == ""


@pytest.mark.parametrize("words", ["off", "30N 135E 30N 140E", "12kt"])
def test_only_an_admin_changes_it(aboard, words):
    ship = aboard(OPS, office="Ops")
    ship.types(f"voyage {SOUTH}")
    before = ship.voyage
    assert "admins" in ship.types(f"voyage {words}", admin=False)
    assert "admins" in ship.types(f"voyage Sakura {words}", OFFICE, admin=False)
    assert ship.voyage == before


def test_a_voyage_that_would_be_over_already_is_refused(aboard):
    ship = aboard()
    assert "would already have arrived" in ship.types(f"voyage {SOUTH} {written(-30)} 20kt")
    assert ship.voyage is None


def test_a_name_that_two_ports_have_gets_a_button_for_each(aboard):
    ship = aboard()
    assert "Several places have that name" in ship.types("voyage Miyanoura→Naze")
    ship.types(ship.buttons["Miyanoura (Kagoshima)"], pressed=True)
    assert ship.voyage.route.waypoints[0].port.prefecture.en == "Kagoshima"


def test_a_long_list_of_positions_is_not_cut_short(aboard):
    ship = aboard()
    ship.types("voyage " + " ".join(f"25.00N {east}.00E" for east in range(135, 160)))
    assert len(ship.voyage.route.waypoints) == 25


def test_a_late_departure_replaces_the_files_voyage_which_the_chat_cannot_end(aboard):
    ship = aboard(**southbound(2))
    assert "Only they can remove it" in ship.types("voyage off")
    assert "takes the place of the route that Test Line set" in ship.types(f"voyage {written(5)}")
    assert (ship.voyage.depart, ship.voyage.knots) == (at(5), 20)
    assert "is watched again" in ship.types("voyage off")
    assert ship.voyage.depart == at(2)


def test_stop_deletes_it_and_undo_brings_it_back(aboard):
    ship = aboard()
    ship.types(f"voyage {SOUTH} now 20kt")
    before = ship.voyage
    ship.types("stop")
    assert (ship.voyage, ship.store.choices()) == (None, {})
    ship.types("undo")
    assert ship.voyage == before


def test_an_office_sets_sees_and_ends_a_ships_voyage_and_the_crew_is_told_in_its_own_language(aboard):
    ship = aboard({**OPS, "timezone": "UTC"}, office="Ops", language="ja")
    assert "Put the ship's name first" in ship.types(f"voyage {SOUTH}", OFFICE)
    assert "Whose route is that?" in ship.sends_file(rtz(), chat=OFFICE)
    assert ship.directory.choices == {}
    ship.types(f"voyage Sakura {SOUTH} {at(2).astimezone(UTC):%H:%M} 20kt", OFFICE)
    to_the_crew, to_the_office = (message.text for message in ship.replies)
    assert to_the_crew.startswith("🧭 Opsがこの船の航海を設定しました")
    assert "The crew of Sakura is being told" in to_the_office
    assert (ship.voyage.depart, ship.directory.chats["telegram:1"].language) == (at(2), "ja")
    assert "• Sakura: 🧭 31°N 129.8°E to 25°N 129.8°E, leaves" in ship.types("voyage", OFFICE)
    assert "360 NM" in ship.types("voyage Sakura", OFFICE, admin=False)
    assert "Opsがこの船の航海を終了しました" in ship.types("voyage Sakura off", OFFICE)
    assert ship.voyage is None


def test_another_chat_is_answered_while_a_line_is_being_found(aboard, monkeypatch):
    ship, may_finish, route_through = aboard({"telegram": 2, "areas": [1030]}), threading.Event(), joining.route_through
    monkeypatch.setattr(joining, "route_through", lambda stops: may_finish.wait(10) and route_through(stops))

    def heard(chat, words):
        return ship.router.heard(Incoming(Request(address_in(chat), words), lambda: asyncio.sleep(0, True)))

    async def both():
        slow = asyncio.create_task(heard("telegram:1", f"voyage {SOUTH}"))
        await asyncio.sleep(0.01)
        await heard("telegram:2", "now")
        may_finish.set()
        await slow

    asyncio.run(both())
    assert [message.text[0] for message in ship.replies] == ["📋", "🧭"]


def exported(voyage):
    (entry,) = subscriptions(voyage_keys(voyage, "Asia/Tokyo", at(0))).entries
    return entry.watch.voyage


def test_an_exported_voyage_reads_back_as_the_same_plan(aboard):
    ship = aboard()
    ship.types(f"voyage Kagoshima 33.5N 135E Sakaiminato {written(2)} 17.5kt")
    again = exported(ship.voyage)
    assert (again.depart, again.knots) == (at(2), 17.5)
    assert (again.route.miles, again.route.assumed) == (ship.voyage.route.miles, ship.voyage.route.assumed)


def test_a_great_circle_is_exported_as_points_along_it():
    route = drawn((35, 142), (48, -130), great_circle=True)
    again = exported(Voyage(route, datetime.now(UTC) + timedelta(days=1), 15)).route
    assert again.miles == pytest.approx(route.miles, rel=0.001)
