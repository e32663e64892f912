"""The oracles of voyages, of a position's age and of an office's cyclones must catch their faults and no more."""

import pytest

from tests.season.chats import Office, Ship
from tests.season.oracles.age import AgeOracle
from tests.season.oracles.office_cyclones import OfficeCycloneOracle
from tests.season.oracles.ports import PortOracle
from tests.season.oracles.test_shore import WARNING, tsunami
from tests.season.oracles.trial import Trial
from tests.season.oracles.voyage import VoyageOracle
from tests.season.oracles.voyage_office import VoyageOfficeOracle
from tests.season.post import Post
from tests.season.truth import InForce, Issue
from tests.season.voyagers import Voyager
from tests.season.waters import Circle, Point
from tests.support.weather import at

AHEAD = "🧭🟠 GALE WARNING: Eastern Sea off Sanriku (ahead on the route)"
PASSED = "⚪ Passed, now astern: gale warning, Eastern Sea off Sanriku"
LIFTED = "⚪ Gale warning lifted: Eastern Sea off Sanriku"
ENTERS = "🧭🌀 Typhoon TCAA: your planned route enters its storm-warning area"
REQUEST = "📍 Please send your position"
NOTICE = "⚠️ Position unknown: Alpha\n• Alpha: no position since 5 Jan 05:35 JST\nAsk the crew for its position."
IN_GALE = "🟠🌀 Typhoon TCAA: now in its gale area: Alpha"
THREATENED = "Storm winds possible within 48 hours, the first by 6 Jan 05:35 JST: Alpha"

GALE = Issue("region 20", at(0), (), (InForce("gale", "2010", issued=at(0)),))


def eastbound(*issues):
    """It is off Sanriku from about 9 to 19 hours out, and at 38.5N 151.2E after 24 hours."""
    return Trial(Voyager("ship", (Point(38.5, 141), Point(38.5, 160)), 20, at(0)), (VoyageOracle,), issues)


def cyclone(*centres):
    """Its storm-warning circles are 12 hours apart, and its gale area reaches 300 NM."""
    times = tuple(at(12 * step) for step in range(len(centres)))
    circles = tuple((time, Circle(Point(*centre), 60)) for time, centre in zip(times, centres, strict=True))
    gale = InForce("gale area", shapes=(Circle(Point(*centres[0]), 300),), cyclone="TCAA", issued=at(0))
    return Issue("TCAA", at(0), (), (gale,), analysed=times, circles=circles)


@pytest.mark.parametrize(
    ("alerts", "hours", "faults"),
    [
        ({0: AHEAD}, 1, []),
        ({0: "🧭🟠 GALE WARNING: Sea off Kushiro and 1 more\n• Eastern Sea off Sanriku: NW 35 kt"}, 1, []),
        ({}, 1, ["warning on the voyage never told"]),
        ({0: AHEAD, 21: PASSED}, 22, []),
        ({0: AHEAD, 21: LIFTED}, 22, ["what is astern told as lifted"]),
        ({0: AHEAD, 12: PASSED}, 13, ["warning on the voyage never told"]),
        ({0: f"{AHEAD}\nBy your plan you are there from about 5 Jan 14:50 JST."}, 1, []),
        ({0: f"{AHEAD}\nGale from 5 Jan 14:50 JST"}, 1, ["a time that is not JMA's"]),
        ({0: AHEAD, 5: "⚠️ Late against the plan"}, 6, ["false or repeated news of a voyage"]),
    ],
)
def test_a_warning_on_the_way_is_told_ahead_and_ends_as_passed(alerts, hours, faults):
    trial = eastbound(GALE)
    for then, text in alerts.items():
        trial.tell(then, text)
    assert trial.look(hours) == faults


@pytest.mark.parametrize(
    ("centres", "meets"),
    [
        ([(30, 151), (34, 151), (38.5, 151)], True),
        ([(30, 148.7), (35.5, 148.7), (41.5, 148.7)], True),  # only the band between two circles
        ([(34, 155), (38.5, 155), (43, 155)], False),  # It crosses the route long before the ship is there.
    ],
)
def test_a_storm_warning_area_is_owed_where_the_plan_meets_it(centres, meets):
    assert eastbound(cyclone(*centres)).look(1) == ["storm-warning area on the voyage never told"] * meets
    told = eastbound(cyclone(*centres))
    told.tell(0, ENTERS)
    assert told.look(1) == []


@pytest.mark.parametrize("to_its_office", [False, True])
@pytest.mark.parametrize(
    ("told_at", "faults"),
    [
        ([12], []),
        ([], ["old position untold"]),
        ([11], ["position called old without cause"]),
        ([12, 13], ["old position told again"]),
    ],
)
def test_an_old_position_is_told_once(to_its_office, told_at, faults):
    ship = Ship("Alpha", [Point(30, 150)])
    ship.reported_at, ship.is_overdue = at(0), True
    trial = Trial(Office("desk", (ship,)) if to_its_office else ship, (AgeOracle,))
    for hours in told_at:
        trial.tell(hours, NOTICE if to_its_office else REQUEST)
    assert trial.look(14) == faults


@pytest.mark.parametrize(
    ("post", "faults"),
    [
        (f"{IN_GALE}\n{THREATENED}", set()),
        (IN_GALE, {"ship in a cyclone's danger not named at once"}),
        (f"🌀 Typhoon TCAA: {THREATENED}", {"ship in a cyclone's danger not named at once"}),
        (Post(f"{IN_GALE}\n{THREATENED}", silent=True), {"ship in danger named without sound"}),
        (f"{IN_GALE}, Bravo\n{THREATENED}", {"ship named in a danger that it is not in"}),
    ],
)
def test_an_office_is_told_at_once_of_each_ship_in_a_cyclones_danger(post, faults):
    office = Office("desk", (Ship("Alpha", [Point(34, 151)]), Ship("Bravo", [Point(45, 170)])))
    assert set(Trial(office, (OfficeCycloneOracle,), [cyclone((30, 151), (34, 151))]).tell(0, post)) == faults


def packet():
    """It is at Kushiro after about 17 hours."""
    return Voyager("Packet", (Point(38.4, 141.3), Point(43, 144.4)), 18, at(0), between=("ishinomaki", "kushiro"))


@pytest.mark.parametrize(
    ("alerts", "faults"),
    [
        ([WARNING, ""], []),
        (["", ""], ["warning never told"]),
        ([WARNING, "⚠️ May STILL BE IN FORCE, but no longer watched: tsunami warning, Kushiro"], ["false leaving"]),
    ],
)
def test_a_ship_is_owed_its_destinations_tsunami_before_and_after_it_arrives(alerts, faults):
    trial = Trial(packet(), (PortOracle,), [tsunami(16)])
    for hours, text in zip((16, 18), alerts, strict=True):
        trial.tell(hours, *filter(None, [text]))
    assert trial.found[:1] == faults


@pytest.mark.parametrize(
    ("row", "faults"), [("\n• Packet: not confirmed", []), ("", ["warned ship not named at once"])]
)
def test_an_office_hears_of_a_tsunami_with_its_ship_and_its_roll_is_not_clear_in_port(row, faults):
    ship = packet()
    aboard = Trial(ship, (PortOracle,), [tsunami(20)])
    ashore = Trial(Office("desk", (ship,)), (VoyageOfficeOracle,), world=aboard.world)
    aboard.tell(20, WARNING)
    assert ashore.tell(20, WARNING + row) == faults
    assert ashore.answer(21, "fleet", "• Packet: no warning") == [*faults, "false none on the roll"]
