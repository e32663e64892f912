"""The oracle must catch what it is there for, and let a faithful bot pass."""

import subprocess
import sys
from pathlib import Path

from tests.season.chats import Agent, Ship
from tests.season.oracles.marine import MarineOracle
from tests.season.oracles.trial import Trial
from tests.season.oracles.unknown_data import UnknownDataOracle
from tests.season.truth import InForce, Issue
from tests.season.waters import Circle, Point
from tests.support.weather import at

GALE = "🟠 GALE WARNING: Eastern Sea off Sanriku\nNW wind, max 35 kt"
STORM_LATER = "🔴 STORM WARNING: Eastern Sea off Sanriku\nNW wind, max 35 kt\n• By 5 Jan 23:35 JST: max 60 kt"
LIFTED = "⚪ Gale warning lifted: Eastern Sea off Sanriku"
OUT_OF_DATE = "⚠️ Warnings here may be out of date"
NONE = "📋 Now: your position\nJMA has no marine warning in force here."
LOW = "🟠 GALE WARNING: your position\nLow at 30°N 160°E\nMax 40 kt"


def issue(hours, kind=None, *winds):
    return Issue("Sanriku", at(hours), (), (InForce(kind, "2010", winds=winds, issued=at(hours)),) if kind else ())


def lows(*centres):
    warnings = (
        InForce("gale", shapes=(Circle(centre, 300),), winds=((None, 40),), centres=(centre,), issued=at(0))
        for centre in centres
    )
    return Issue("high seas", at(0), (), tuple(warnings))


def oracle_of(*issues, position=None, **wants):
    chat = Ship("ship", [position]) if position else Agent("agent", ("2010",), **wants)
    return Trial(chat, (UnknownDataOracle, MarineOracle), issues)


def found(trial, *alerts, hours):
    for then, text in alerts:
        trial.tell(then, text)
    return trial.look(hours)


A_GALE = issue(0, "gale", (None, 35))


def test_a_gale_told_and_its_lifting_told_is_no_fault():
    assert found(oracle_of(A_GALE), (0, GALE), hours=1) == []
    assert found(oracle_of(A_GALE, issue(6)), (0, GALE), (6, LIFTED), hours=7) == []


def test_a_dropped_warning_is_caught():
    assert found(oracle_of(A_GALE), hours=1) == ["warning never told"]


def test_a_dropped_rise_in_class_or_peak_is_caught():
    assert found(oracle_of(A_GALE, issue(6, "storm", (None, 50))), (0, GALE), hours=7) == ["worse class than told"]
    assert found(oracle_of(A_GALE, issue(6, "gale", (None, 40))), (0, GALE), hours=7) == ["higher peak than told"]


def test_wind_that_comes_sooner_is_caught_but_not_5_kt_on_the_way_to_the_peak():
    def six_hours_on(knots):
        first, second = (issue(hours, "storm", (None, now), (at(18), 60)) for hours, now in ((0, 35), (6, knots)))
        return found(oracle_of(first, second), (0, STORM_LATER), hours=7)

    assert six_hours_on(55) == ["more wind sooner than told"]
    assert six_hours_on(40) == []


def test_a_second_low_must_be_named():
    here, first, second = Point(31, 160), Point(30, 160), Point(33, 158)
    assert found(oracle_of(lows(first), position=here), (0, LOW), hours=1) == []
    assert found(oracle_of(lows(first, second), position=here), (0, LOW), hours=1) == ["low never told"]


def test_an_invented_lifting_is_caught_even_while_data_is_unknown():
    assert found(oracle_of(A_GALE), (0, GALE), (1, OUT_OF_DATE), (2, LIFTED), hours=3) == ["false lifting"]


def test_a_dropped_lifting_is_caught():
    assert found(oracle_of(A_GALE, issue(6)), (0, GALE), hours=7) == ["ending never told"]


def test_unknown_data_excuses_silence_but_not_for_ever():
    oracle = oracle_of(A_GALE)
    assert found(oracle, (0, OUT_OF_DATE), hours=1) == []
    assert found(oracle, hours=30) == ["unknown data without cause"]


def test_none_is_false_under_a_warning_and_beyond_jmas_waters():
    for position, findings in ((Point(31, 160), ["false none"]), (Point(50, 188), ["false none"]), (Point(9, 160), [])):
        oracle = oracle_of(lows(Point(30, 160)), position=position)
        assert oracle.answer(1, "now", NONE) == findings


def test_a_warning_must_be_jmas_in_jmas_figures():
    assert found(oracle_of(), (0, GALE), hours=0)[:1] == ["told what is not in force"]
    assert found(oracle_of(A_GALE), (0, GALE.replace("35", "40")), hours=0) == ["not JMA's figure"]


def test_a_chat_that_wants_storms_is_owed_no_gale_but_may_not_be_told_that_a_lowered_storm_is_lifted():
    assert found(oracle_of(A_GALE, least="storm"), hours=1) == []
    assert found(oracle_of(A_GALE, least="storm"), (0, GALE), hours=1) == ["told what it did not ask for"]
    lowered = oracle_of(issue(0, "storm", (None, 35), (at(18), 60)), issue(6, "gale", (None, 35)), least="storm")
    assert found(lowered, (0, STORM_LATER), (6, LIFTED), hours=7) == ["false lifting"]


def test_the_end_of_what_was_never_told_is_caught():
    assert found(oracle_of(), (0, LIFTED), hours=1) == ["ending of what was never told"]


def test_a_flood_is_caught_whatever_it_says():
    assert found(oracle_of(), *((half / 2, "Hello") for half in range(30)), hours=15) == ["flood"]


def test_a_reissue_told_again_is_caught():
    reissued = oracle_of(A_GALE, issue(6, "gale", (None, 35)))
    assert found(reissued, (0, GALE), (6, GALE), hours=7) == ["reissue told as news"]


def test_a_flapping_edge_is_caught():
    left = "⚪ No longer watched for this chat: gale warning, your position"
    on_the_edge = oracle_of(lows(Point(30, 160)), position=Point(35.01, 160))
    assert found(on_the_edge, *enumerate([LOW, left] * 3), hours=6) == ["flapping"]


def test_the_oracles_load_nothing_of_the_bot_but_the_names_of_the_sea():
    script = "import sys, tests.season.oracles.listener; print(*sys.modules)"
    root = Path(__file__).parents[3]
    loaded = subprocess.run([sys.executable, "-c", script], cwd=root, capture_output=True, text=True, check=True)
    assert {name.split(".")[1] for name in loaded.stdout.split() if name.startswith("bot.")} == {"sea"}
