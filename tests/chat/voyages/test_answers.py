"""The other commands follow the route. The ship is the southbound one of tests/support/voyages.py."""

from bot.demo.invented import Stage, typhoon
from bot.messages.charts import charts_of
from bot.views.fleet import fleet_view
from bot.views.ship_standing import Standing, standing_of
from tests.support.fleet import OPS
from tests.support.stories import Story
from tests.support.voyages import AMAMI, EAST, southbound, westbound_typhoon, written
from tests.support.weather import at, forecast, high_seas, low, office


def rows(text):
    return [line for line in text.splitlines() if line.startswith("•")]


def test_now_gives_each_leg_in_order_with_its_own_warnings_and_says_what_is_not_yet_watched(aboard):
    ship = aboard(areas=[], **southbound(0))
    ship.hears(office(at(0), "gale", code=AMAMI))
    first, second, *_, last = rows(ship.types("now").split("\n\n")[1])
    assert first.startswith("• Sea off Kagoshima (now, until")
    assert first.endswith("no marine warning now")
    assert second.startswith("• Sea around Amami")
    assert second.endswith("🟠 gale warning")
    assert "NOT YET WATCHED" in last
    ship.hears(at=at(5))
    assert rows(ship.types("now"))[0].startswith("• Sea around Amami (now")


def test_a_leg_on_the_high_seas_has_the_warnings_that_cover_it(aboard):
    ship = aboard(areas=[], route=["25N 150E", "25N 160E"])
    ship.hears(high_seas(at(1), low("storm", 25, 158, miles=100)))
    assert rows(ship.types("now"))[0].endswith("🔴 storm warning")


def test_no_leg_is_called_clear_before_jma_has_been_read(outlines):
    ship = Story(route=["25N 150E", "25N 160E"], atlas=outlines)
    ship.hears(at=at(0))
    assert rows(ship.asks("now"))[0].endswith("not known")


def test_the_forecast_and_the_briefing_go_leg_by_leg(aboard):
    ship = aboard(areas=[], briefing=f"{at(1):%H:%M}", **southbound(2, to=29))
    ship.hears(forecast(at(0), code=AMAMI, knots=30))
    said = ship.types("forecast")
    assert said.startswith("Forecast: Sea around Amami\nBy the plan:")
    assert "No forecast has been received for Sea off Kagoshima" in said
    ship.hears(at=at(1))
    assert "Your plan:" in ship.text
    assert "By the plan:" in ship.text


def test_a_forecast_that_ends_before_the_ship_is_there_is_said_not_to_cover_it(aboard):
    ship = aboard(areas=[], **southbound(23, to=29))
    ship.hears(forecast(at(0), code=AMAMI))
    assert "does not yet cover all of the plan's time in Sea around Amami" in ship.types("forecast")


def test_typhoon_sets_every_one_of_jmas_points_against_the_plan_and_marks_only_those_that_cover_it(aboard):
    ship = aboard(areas=[], **southbound(0))
    ship.hears(westbound_typhoon(0, lat=27, crosses_in=12, every=6))
    each = rows(ship.types("typhoon"))
    assert len(each) == 13
    assert [number for number, row in enumerate(each) if "IN THE STORM-WARNING AREA" in row] == [2]
    # JMA's times are on the hour, so this one is 11 h 25 min after the ship left: 228 NM, and 12 NM short of 27N.
    assert "(27.2°N 129.8°E); centre about 10 NM S of the ship" in each[2]
    assert "ship arrived" in each[-1]


def test_charts_of_the_weather_draw_the_route(aboard):
    ship = aboard(areas=[], **southbound(0))
    ship.hears(office(at(0), "gale", code=AMAMI))
    interests, picture = ship.directory.chats["telegram:1"].interests, ship.engine.situation.picture
    (chart,) = charts_of(ship.told[0].planned.changes, interests, picture)
    ship.types("map")
    assert chart.routes == ship.charts[0].routes == (ship.voyage.route,)


def test_fleet_counts_a_warning_only_once_the_ship_is_in_it_and_never_calls_the_ship_clear_before(aboard):
    ship = aboard(OPS, areas=[], office="Ops", **southbound(0))
    ship.hears(office(at(0), "gale", code=AMAMI))
    said = ship.types("fleet", "slack:#ops")
    assert "Under a warning: 0" in said
    assert rows(said)[0].startswith("• Sakura: on its route: gale warning; 31°00′N 129°48′E (by its plan); 🧭 ")
    ship.hears(at=at(4))
    said = ship.types("fleet", "slack:#ops")
    assert "Under a warning: 1" in said
    assert rows(said)[0].startswith("• Sakura: gale warning;")


def test_fleet_puts_a_ship_in_a_typhoons_winds_only_if_its_plan_does(aboard):
    ferry = {"name": "Ferry", "telegram": 2, "office": "Ops", **southbound(None)}
    ship = aboard(OPS, ferry, areas=[], office="Ops", **southbound(0))
    ship.hears(typhoon(at(0), [Stage(0, 31, EAST, 70, storm=50)]))
    said = ship.types("fleet", "slack:#ops")
    by_name = dict(row[2:].split(": ", 1) for row in rows(said))
    assert "Under a warning: 1" in said
    assert "on its route" not in by_name["Sakura"]
    assert "(in its storm area" in by_name["Sakura"]
    assert by_name["Ferry"].startswith("on its route:")
    assert "its storm area reaches the route" in by_name["Ferry"]


def test_the_board_calls_a_ship_with_a_warning_ahead_neither_warned_nor_clear(aboard):
    ship = aboard(OPS, areas=[], office="Ops", **southbound(0))
    ship.hears(office(at(0), "gale", code=AMAMI))
    (view,) = fleet_view(ship.directory.chats["slack:#ops"].interests.ships, {}, ship.engine.situation, ship.now)
    assert standing_of(view) is Standing.THREATENED


def test_a_long_voyages_forecast_has_a_row_for_each_leg_in_the_order_of_sailing(aboard):
    ship = aboard(areas=[], route=["Yokohama", "Naha"], depart=written(0), speed="40 kt")
    winds = {"5230": 35, "3010": 15, "4030": 25, "3210": 20}
    ship.hears(*(forecast(at(0), code=code, knots=knots) for code, knots in winds.items()))
    each = rows(ship.types("forecast"))
    assert [row.partition(" (")[0] for row in each] == [
        "• Northern Sea off Kanto",
        "• Eastern Sea off Tokai",
        "• Southern Sea off Shikoku",
        "• Sea around Amami",
    ]
    assert "wind 35 kt" in each[-1]
