"""/fleet serves as a handover between watches."""

from datetime import timedelta

import pytest

from bot.demo.invented import Stage, typhoon
from bot.messages.charts.drawing import sheet_of
from bot.store.records import Invitation
from tests.support.fleet import OPS, Fleet, ship
from tests.support.weather import at, high_seas, office


def test_it_opens_with_the_ships_that_need_the_office_whatever_their_warnings():
    fleet = Fleet(OPS, ship("Aoba", 1), ship("Kaede", 2), ship("Momiji", 3, "35N 141E"), ship("Ume", 4, "35N 141E"))
    fleet.store.invitations.add("unused", at(24), Invitation("Sakura", "Ops", "slack:#ops"))
    fleet.store.invitations.add("expired", at(0) - timedelta(hours=1), Invitation("Yuri", "Ops", "slack:#ops"))
    fleet.hears(high_seas(at(0)), office(at(0), "storm"))
    fleet.says("Aoba", "ok")
    fleet.says("Ume", "position 0600S 10650E")
    lines = fleet.says("Ops", "fleet").partition("\n\n")[0].splitlines()
    assert [line.partition(":")[0] for line in lines[1:]] == [
        "Needs action (3)",
        "• Kaede",
        "• Ume",
        "• Sakura",
        "Under a warning or near a cyclone (1)",
        "• Aoba",
        "Others (1)",
        "• Momiji",
    ]
    assert "NOT JOINED" in lines[4]


def test_it_says_so_when_no_ship_needs_the_office():
    fleet = Fleet(OPS, ship("Aoba", 1))
    fleet.hears(high_seas(at(0)), office(at(0)))
    assert fleet.says("Ops", "fleet").splitlines()[1] == "No ship is unconfirmed, unreachable or of unknown position."


def test_a_ships_row_says_where_it_is_in_a_cyclone():
    fleet = Fleet(OPS, ship("Aoba", 1, "26N 127E"), ship("Kaede", 2, "28.5N 127E"), ship("Ume", 3, "26N 132E"))
    track = [Stage(0, 26, 127, 80, storm=60, gale=180), Stage(24, 28, 127, 80, storm=90, circle=40)]
    fleet.hears(high_seas(at(0)), typhoon(at(0), track))
    rows = dict(line[2:].split(": ", 1) for line in fleet.says("Ops", "fleet").splitlines() if line.startswith("•"))
    assert "(in its storm area)" in rows["Aoba"]
    assert "(in its gale area, storm winds possible by 6 Jan 05:00 JST)" in rows["Kaede"]
    assert "area" not in rows["Ume"]


@pytest.mark.parametrize(("count", "names"), [(40, range(1, 13)), (300, [0])])
def test_the_chart_of_a_large_fleet_names_only_a_few_ships_and_those_need_action(count, names):
    places = {f"Ship {n}": f"{22 + n % 20 * 0.6:.1f}N {126 + n // 20 * 0.9:.1f}E" for n in range(count)}
    fleet = Fleet(OPS, *(ship(name, n, place) for n, (name, place) in enumerate(places.items(), 1)))
    fleet.hears(high_seas(at(0)), typhoon(at(0), [Stage(0, 27, 126, 80, storm=120, gale=200)]))
    waiting = {line[2:].partition(":")[0] for line in fleet.says("Ops", "fleet").splitlines() if "NOT CONF" in line}
    (chart,) = fleet.reply.charts
    sheet = sheet_of(chart, fleet.engine.situation.atlas)
    named = {label.wordings[0] for label in sheet.labels} & places.keys()
    assert len(named) in names
    assert named <= waiting
    assert {"chart.key.ships", "chart.key.ships_to_act_on"} <= sheet.legend.keys()
