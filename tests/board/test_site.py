"""What a board says, and to whom, as the bot writes it."""

import json
import re
from datetime import timedelta

import pytest

from bot.board import chart
from bot.channels.channel import SendError
from bot.demo.ashore import OnCoast, coastal, in_town, tsunami
from bot.demo.invented import Stage, typhoon
from bot.sea.geography.gazetteer import PORTS
from bot.store.records import Invitation, LogEntry, Outcome
from tests.support.board import Board, words
from tests.support.fleet import OPS, ship
from tests.support.stories import JAPANESE
from tests.support.voyages import EAST_OF_OKINAWA, southbound
from tests.support.weather import START, arrival, at, forecast, high_seas, low, office

AOBA, KAEDE = ship("Aoba", 1), ship("Kaede", 2, "33N 137E")
OTHERS = {"name": "Others", "slack": "#others"}
TYPHOON = typhoon(START, [Stage(0, 31, 137, 85, storm=60, gale=200), Stage(24, 34, 138, 80, storm=120, circle=50)])


async def test_ships_that_need_action_come_first_and_each_count_is_a_true_total():
    fleet = (
        ship("A clear", 1, "33N 137E"),
        ship("B confirmed", 2),
        ship("C outside", 3, "10N 175W"),
        ship("D unreachable", 4, "36N 142E"),
        ship("E silent", 5),
    )
    async with Board(OPS, *fleet).served(office(START, "storm")) as board:
        board.confirms("B confirmed")
        board.engine.take([arrival(office(START, "gale", code="3010"))], board.now)
        board.engine.plan(board.now)
        (refused,) = board.engine.waiting(board.key_of("D unreachable"))
        board.engine.failed(refused, SendError("blocked", lasting=True), board.now)
        page = await board.page()
    assert words(page, "li.ship b") == ["E silent", "D unreachable", "C outside", "B confirmed", "A clear"]
    assert words(page, "li.group") == ["Needs action 3", "Under a warning 1", "No warning 1"]
    counts = ["1 Not confirmed", "1 Unreachable", "1 Position unknown", "3 Under a warning", "1 No warning"]
    assert words(page, ".counts li") == counts
    assert len({one.get("href") for one in page.cssselect("li.ship use")}) == 5  # Each has a shape of its own.


async def test_an_invited_ship_is_listed_as_unknown_until_it_joins():
    async with Board(OPS, AOBA).served() as board:
        board.store.invitations.add("token", at(24), Invitation("Sumire", "Ops", board.key_of("Ops")))
        board.store.commit()
        page = await board.page("?ship=Sumire")
    assert words(page, "li.ship")[0] == "Sumire Position unknown Invited, not joined"
    assert "no warning" not in words(page, "#details")[0]


async def test_the_map_has_the_gravest_warning_of_each_area_a_cyclone_with_its_times_and_the_offices_ports():
    towns = dict.fromkeys(PORTS["kushiro"].towns, (in_town("波浪警報", 6),))
    weather = (office(START, "storm", "fog"), TYPHOON, coastal(START, "波浪", towns))
    async with Board(OPS | {"ports": ["釧路"]}, KAEDE).served(
        *weather, high_seas(at(0.01), low("gale", 40, 160))
    ) as board:
        page = await board.page()
    areas = [(one.get("class"), one.get("href")) for one in page.cssselect("[data-part=sea] use")]
    assert areas == [("area storm", "#area-1030"), ("hatch fog", "#area-1030")]
    assert [one.get("class") for one in page.cssselect("[data-part=sea] path")] == ["wide gale"]
    drawn = [one.get("class") for one in page.cssselect("[data-part=sky] path")]
    assert drawn == ["zone gale", "zone storm", "swept", "circle", "track"]
    labels = words(page, "[data-part=labels] .pin:not(.quiet)")
    assert {"Storm 50 kt, Fog Sea off Abashiri", "6 Jan 05:00", "Typhoon DEMO 5 Jan 05:00", "Kushiro"} <= set(labels)
    assert words(page, ".ports li") == ["Kushiro Coastal high wave warning"]
    assert words(page, ".cyclone li") == ["Gale area 1 ship"]
    assert {"Storm", "Fog", "Gale area", "Forecast circle", "Warnings not known"} <= set(words(page, ".legend li"))
    assert "Tropical cyclones 5 Jan 05:35" in words(page, ".products div")
    assert re.search("Japan Meteorological Agency.*edited by Test Line", words(page, "footer")[0])


async def test_a_tsunami_on_any_coast_takes_the_top_with_the_offices_coasts_first():
    coasts = (OnCoast("800", "津波警報", 3), OnCoast("102", "津波注意報", 1), OnCoast("100", "津波警報", 3, at(0.5)))
    async with Board(OPS, ship("Aoba", 1, "42.5N 144.5E")).served(tsunami(START, *coasts, quake=START)) as board:
        page = await board.page()
    assert words(page, ".top .tsunami h2") == ["Tsunami warning", "Tsunami advisory"]
    assert words(page, ".tsunami li")[:2] == [
        "Eastern Part of Pacific Coast of Hokkaido 3 m, arrival 5 Jan 06:05 1 ship",
        "Okinawa Main Island Region 3 m",
    ]
    assert len(page.cssselect("#map .coast")) == 3


async def test_a_chosen_ship_has_its_warnings_limits_messages_confirmations_and_decisions():
    limited = AOBA | {"limits": {"waves": "3 m"}}
    async with Board(OPS, limited).served(office(START, "storm"), forecast(START, waves=5)) as board:
        await board.hears()
        board.confirms("Aoba")
        decision = LogEntry(
            at(0.1), board.key_of("Aoba"), "Aoba", Outcome.DECISION, "Sheltering", [], (), "Sato", "Storm"
        )
        board.store.log.add_decision("1", decision)
        await board.hears(minutes=10)
        page, nobody = await board.page("?ship=Aoba"), await board.page("?ship=Nobody")
    assert "max 50 kt (25 m/s)" in words(page, "#details .passage.storm")[0]
    assert any("3 m" in one and "5 m" in one for one in words(page, "#details .passage"))
    assert "Forecast past its limit" in words(page, "li.ship")[0]
    records = words(page, ".record")
    assert records[:2] == ["5 Jan 05:41 Decision Sheltering Sato Storm", "5 Jan 05:37 Confirmed by the mate"]
    assert any(one.startswith("5 Jan 05:36 Sent") and "STORM WARNING" in one for one in records)
    assert words(nobody, "#details") == ["This office has no ship of that name."]


async def test_before_jma_has_been_read_and_after_it_is_lost_nothing_is_called_clear():
    def looks_calm(page):
        return bool(re.search("No warning|no warning|None in force", words(page, "main")[0]))

    async with Board(OPS | {"ports": ["横浜"]}, KAEDE).served(down=True) as board:
        unread = await board.page("?ship=Kaede")
        await board.hears(minutes=5)
        calm = await board.page("?ship=Kaede")
        await board.hears(minutes=25, down=True)
        lost, feed = await board.page("?ship=Kaede"), json.loads((await board.get("fleet.json")).body)
    assert [looks_calm(page) for page in (unread, calm, lost)] == [False, True, False]
    assert [len(page.cssselect("[data-part=sea] .unknown")) for page in (unread, calm, lost)] == [1, 0, 1]
    assert "not been able to reach JMA since 5 Jan 05:41" in words(lost, "[data-part=notices]")[0]
    assert words(calm, "[data-part=notices]") == [""]
    assert {"regional-warnings", "tsunami"} <= set(feed["unknown"])
    assert [(one["known"], one["standing"]) for one in feed["ships"]] == [(False, "unknown")]


async def test_one_distant_area_that_is_overdue_is_hatched_alone():
    async with Board(OPS, KAEDE).served(office(START, "gale")) as board:
        await board.hears(high_seas(at(22)), minutes=22 * 60)
        page = await board.page()
    assert [one.get("href") for one in page.cssselect("[data-part=sea] .unknown")] == ["#area-1030"]
    assert words(page, ".listing.unknown") == ["Warnings not known Sea off Abashiri"]
    assert words(page, "li.group") == ["No warning 1"]


async def test_a_part_that_fails_costs_only_itself_and_the_page_says_so(monkeypatch):
    monkeypatch.setattr(chart, "_cyclone", None)
    async with Board(OPS, KAEDE).served(TYPHOON, tsunami(START, OnCoast("100", "津波警報"), quake=START)) as board:
        page = await board.page()
    assert "A fault in this bot hides part of this page." in words(page, "[data-part=notices]")[0]
    assert (words(page, ".tsunami h2"), words(page, "li.ship b")) == (["Tsunami warning"], ["Kaede"])


@pytest.mark.parametrize(("language", "is_japanese"), [("en", False), ("ja", True), ("ja-easy", True)])
async def test_it_is_in_the_offices_language_and_zone(language, is_japanese):
    ops = OPS | {"language": language, "timezone": "Asia/Manila", "ports": ["釧路"]}
    async with Board(ops, AOBA).served(office(START, "storm"), TYPHOON, forecast(START)) as board:
        page = await board.page("?ship=Aoba")
    assert page.get("lang") == language[:2]
    assert bool(JAPANESE.search(page.text_content())) is is_japanese
    assert words(page, ".clock b") == ["04:36"]
    assert words(page, ".products dd")[0].endswith("04:35")


@pytest.mark.parametrize("others", [OTHERS, OTHERS | {"slack": "#ops"}], ids=["its own chat", "the same chat"])
async def test_a_link_shows_nothing_of_another_offices_ships_even_those_that_share_a_chat(others):
    rival = ship("Rival", 1, "44.6N 144.2E", office="Others", ports=["網走"])
    async with Board(OPS, others, AOBA, rival).served(office(START, "storm")) as board:
        files = ("", "?ship=Aoba", "?ship=Rival", "parts?ship=Aoba", "fleet.json", "fleet.geojson")
        bodies = [(await board.get(file)).body.decode() for file in files]
    assert all("Aoba" in body for body in bodies)
    assert not any("Rival" in body or "pin port" in body for body in bodies)


async def test_a_wrong_link_gets_the_same_404_as_an_address_that_does_not_exist():
    async with Board(OPS, AOBA).served() as board:
        paths = ("/nothing", "/board/", f"/board/{'A' * 43}/", f"/board/{'A' * 43}", f"/board/{'A' * 43}/board.css")
        answers = [await board.get(path, at=board.origin) for path in paths] + [await board.get("page.html")]
        unslashed = await board.get(at=board.url.rstrip("/"))
    assert {(one.status, one.body, frozenset(one.headers)) for one in answers[1:]} == {
        (404, answers[0].body, frozenset(answers[0].headers))
    }
    assert (unslashed.status, str(unslashed.url)) == (200, board.url)


@pytest.mark.parametrize("file", ["", "parts", "fleet.json"])
async def test_an_unchanged_poll_is_a_304_and_every_answer_has_the_strict_headers(file):
    async with Board(OPS, AOBA).served() as board:
        first = await board.get(file)
        asking = {"headers": {"If-None-Match": first.headers["ETag"]}}
        await board.hears()
        same = await board.get(file, **asking)
        await board.hears(office(START, "gale"))
        changed = await board.get(file, **asking)
    assert [one.status for one in (first, same, changed)] == [200, 304, 200]
    checked = [json.loads(one.headers["X-Board"])["checked"] for one in (first, same)]
    assert checked[1] - checked[0] == timedelta(minutes=1).total_seconds()
    for answer in (first, same):
        assert answer.headers["Content-Security-Policy"].startswith("default-src 'none'")
        assert "unsafe" not in answer.headers["Content-Security-Policy"]
        assert (answer.headers["Referrer-Policy"], answer.headers["Cache-Control"]) == ("no-referrer", "no-store")


async def test_the_feeds_have_the_same_ships_and_one_with_no_position_has_no_geometry():
    unplaced = {"name": "Sumire", "telegram": 3, "areas": [3010], "office": "Ops"}
    async with Board(OPS, AOBA, unplaced).served(office(START, "storm")) as board:
        fleet, geo = [json.loads((await board.get(file)).body) for file in ("fleet.json", "fleet.geojson")]
    assert (fleet["office"], fleet["checked_jma_at"], fleet["unknown"]) == ("Ops", "2027-01-04T20:36:00Z", [])
    assert [(one["ship"], one["standing"], one["in_force"]) for one in fleet["ships"]] == [
        ("Aoba", "unconfirmed", [{"what": "storm", "area": "1030"}]),
        ("Sumire", "clear", []),
    ]
    assert [one["properties"] for one in geo["features"]] == fleet["ships"]
    assert [one["geometry"] for one in geo["features"]] == [{"type": "Point", "coordinates": [144.5, 44.3]}, None]


async def test_a_ship_on_a_voyage_has_its_route_is_drawn_where_its_plan_puts_it_and_shows_what_is_ahead():
    sailing = {"name": "Aoba", "telegram": 1, "office": "Ops", **southbound(depart=-1)}
    async with Board(OPS, sailing).served(office(START, "gale", code=EAST_OF_OKINAWA)) as board:
        page = await board.page("?ship=Aoba")
    assert [one.get("class") for one in page.cssselect("[data-part=routes] [data-ship=Aoba] path")] == ["route"]
    assert words(page, ".pin.ship") == ["Aoba (plan)"]
    assert words(page, "li.group") == ["Weather ahead 1"]
    assert words(page, "li.ship .chip") == ["On its route: gale warning"]
    assert words(page, "#details dd")[0] == "30°40′N 129°48′E (plan)"
    assert "Sea East of Okinawa" in words(page, "#details [data-key=ahead] + .passage")[0]
    assert {"Route", "Where its plan puts it"} <= set(words(page, ".legend li"))


async def test_a_port_with_no_coastal_bulletin_yet_says_so_without_a_notice_across_the_page():
    async with Board(OPS | {"ports": ["横浜"]}, KAEDE).served() as board:
        page = await board.page()
    assert "not known" in words(page, ".ports li")[0]
    assert words(page, "[data-part=notices]") == [""]
