"""The harbour master's oracle must catch what it is there for, and let a faithful bot pass."""

import pytest

from tests.season.chats import Harbour
from tests.season.mishaps import NO_QUAKE_FEED, NO_TYPHOON_FEED, Outage
from tests.season.oracles.shore import ShoreOracle
from tests.season.oracles.trial import Trial
from tests.season.oracles.unknown_data import UnknownDataOracle
from tests.season.truth import HUGE, InForce, Issue
from tests.support.weather import at

ADVISORY = "🚨 TSUNAMI ADVISORY: Kushiro\nExpected height 1 m"
WARNING = "🚨 TSUNAMI WARNING: Kushiro\nExpected height 3 m, earliest arrival 5 Jan 08:35 JST"
LIFTED = "⚪ Tsunami warning lifted: Kushiro"
UNKNOWN = "⚠️ Not known whether the tsunami warning still stands: Kushiro"
WIND = "⚓ COASTAL STORM WARNING: Kushiro\n• Kushiro City (Kushiro) (at sea): N wind, max 20 m/s"
OUT_OF_DATE = "⚠️ Warnings here may be out of date"


def tsunami(hours, kind="tsunami warning", event="A", coast="100", **more):
    in_force = InForce(kind, coast, issued=at(hours), **{"figure": 3, "arrival": at(3), **more})
    return Issue(f"tsunami {event}", at(hours), (), (in_force,) if kind else ())


def wind(hours, kind="wind warning", figure=20):
    return Issue("kushiro wind", at(hours), (), (InForce(kind, "0120601", figure=figure, issued=at(hours)),))


def oracle_of(issues, *outages):
    return Trial(Harbour("harbour", ("kushiro",)), (UnknownDataOracle, ShoreOracle), issues, outages)


def found(trial, alerts):
    for hours in (0, 1):
        trial.tell(hours, *filter(None, [alerts.get(hours)]))
    return trial.found


@pytest.mark.parametrize(
    ("issues", "alerts"),
    [
        ([tsunami(0), tsunami(1, None)], {0: WARNING, 1: LIFTED}),
        ([tsunami(0), wind(0)], {0: f"{WARNING}\n\n{WIND}"}),
        ([tsunami(0, coast="210"), wind(0, "wind advisory")], {}),
        ([wind(0), wind(1, figure=21)], {0: WIND}),
    ],
)
def test_a_faithful_bot_passes(issues, alerts):
    assert found(oracle_of(issues), alerts) == []


@pytest.mark.parametrize(
    ("issues", "alerts", "fault"),
    [
        ([tsunami(1)], {}, "warning never told"),
        ([wind(1)], {}, "warning never told"),
        ([tsunami(0)], {0: ADVISORY}, "worse class than told"),
        ([tsunami(0), tsunami(1, "tsunami advisory")], {0: WARNING}, "lowering never told"),
        ([tsunami(0), tsunami(1, None)], {0: WARNING}, "ending never told"),
        ([tsunami(0), tsunami(1, figure=5)], {0: WARNING}, "higher figure than told"),
        ([tsunami(0), tsunami(1, figure=HUGE)], {0: WARNING}, "higher figure than told"),
        ([tsunami(0), tsunami(1, quakes=(at(1),))], {0: WARNING}, "earthquake never told"),
        ([tsunami(0, arrival=None), tsunami(1)], {0: WARNING.partition(",")[0]}, "new arrival never told"),
        (
            [tsunami(0, observed=2.9), tsunami(1, observed=3.1)],
            {0: f"{WARNING}\nObserved 2.9 m"},
            "wave above the forecast never told",
        ),
        ([wind(0), wind(1, figure=25)], {0: WIND}, "higher figure than told"),
        ([tsunami(0), tsunami(1, arrival=at(2))], {0: WARNING}, "earlier arrival than told"),
        ([tsunami(0), tsunami(1, observed=0.3)], {0: WARNING}, "observation never told"),
        ([tsunami(0), tsunami(0, event="B"), tsunami(1, None, "B")], {0: WARNING, 1: LIFTED}, "false lifting"),
        ([], {0: WARNING}, "told what is not in force"),
        ([], {0: LIFTED}, "ending of what was never told"),
        (
            [tsunami(0, coast="210")],
            {0: WARNING.replace("Kushiro", "Iwate Prefecture")},
            "told what it did not ask for",
        ),
        ([tsunami(0)], {0: WARNING, 1: WARNING}, "told again as news"),
        ([tsunami(0), wind(0)], {0: f"{WIND}\n\n{WARNING}"}, "tsunami not first"),
        ([tsunami(0)], {0: WARNING, 1: UNKNOWN}, "unknown without cause"),
    ],
)
def test_a_fault_is_caught_at_the_next_poll(issues, alerts, fault):
    assert found(oracle_of(issues), alerts)[:1] == [fault]


@pytest.mark.parametrize(
    ("outage", "alerts", "excused"),
    [(NO_QUAKE_FEED, {0: OUT_OF_DATE}, True), (NO_QUAKE_FEED, {}, False), (NO_TYPHOON_FEED, {0: OUT_OF_DATE}, False)],
)
def test_silence_in_a_tsunami_takes_both_a_cause_and_a_notice_of_it(outage, alerts, excused):
    findings = found(oracle_of([tsunami(0)], Outage(outage, at(0), at(5))), alerts)
    assert findings == ([] if excused else ["warning never told"])


def test_an_answer_must_have_the_tsunami():
    oracle = oracle_of([tsunami(0), wind(0, "wind advisory")])
    for answer in ("JMA has no marine warning in force here.", ADVISORY, WARNING):
        oracle.answer(1, "now", f"📋 Now: Kushiro\n\n{answer}")
    assert oracle.found == ["false none", "left out of an answer"]
