"""When a tsunami is news."""

from datetime import timedelta

import pytest

from bot.demo.ashore import OnCoast, tsunami
from bot.rules.tsunami.ships import is_well_offshore
from bot.sea.geography.gazetteer import PORTS
from tests.support.stories import JAPANESE, Story, ashore, needs_jma
from tests.support.weather import at, edited, high_seas, office

MAJOR, WARNING, ADVISORY, SLIGHT = "大津波警報", "津波警報", "津波注意報", "津波予報（若干の海面変動）"
KUSHIRO, IWATE = "100", "210"


def bulletin(minutes, *coasts, **more):
    return tsunami(at(0) + timedelta(minutes=minutes), *coasts, quake=at(0), **more)


def off_kushiro(minutes, kind, height=None, arrival=None, observed=None, **more):
    return bulletin(
        minutes, OnCoast(KUSHIRO, kind, height, arrival, observed), **{"information": bool(observed), **more}
    )


def estimate(minutes, height):
    return bulletin(minutes, OnCoast(KUSHIRO, MAJOR, estimated=height))


def test_it_is_issued_raised_lowered_and_lifted_whatever_warnings_says():
    story = Story(ports="釧路", warnings="fog", quiet_hours="00:00-23:59")
    heard = []
    for minutes, kind in enumerate((SLIGHT, ADVISORY, MAJOR, WARNING, SLIGHT, SLIGHT)):
        heard += story.hears(off_kushiro(minutes, kind))
        assert not any(one.silent for one in story.told)
    assert heard == [f"{verb} tsunami 100" for verb in ("issued", "raised", "lowered", "lifted")]


def test_the_message_has_the_height_the_arrival_the_earthquake_and_jmas_advice():
    story = Story(ports="Kushiro")
    story.hears(off_kushiro(3, WARNING, 3, at(0.5)), office(at(0), "typhoon", code="1120"))
    assert story.text.startswith("🚨 TSUNAMI WARNING: ")
    for words in ("Pacific Coast of Hokkaido", "height 3 m", "arrival 5 Jan 06:05 JST", "M7.9", "Evacuate coasts"):
        assert words in story.text


@pytest.mark.parametrize(
    ("waters", "told"),
    [
        ({"ports": "釜石"}, True),
        ({"ports": "八戸"}, False),  # in the same sea area, on another coast
        ({"areas": "三陸沖西部"}, True),
        ({"position": "39N 142.5E"}, True),
        ({"position": "39N 160E"}, False),
        ({"areas": "網走沖"}, False),
        ({"ports": "釜石", "tsunami": "off"}, False),
    ],
)
def test_a_port_gets_its_own_coasts_and_an_area_all_that_lie_on_it(waters, told):
    assert bool(Story(**waters).hears(bulletin(3, OnCoast(IWATE, WARNING)))) is told


@pytest.mark.parametrize(
    ("first", "then", "news"),
    [
        ((5, at(1)), (10, at(1)), True),
        ((10, at(1)), (5, at(1)), False),
        ((10, at(1)), ("１０ｍ超", at(1)), True),
        (("巨大", at(1)), (5, at(1)), True),
        ((10, at(1)), ("巨大", at(1)), True),
        (("巨大", at(1)), ("巨大", at(1)), False),
        ((5, "津波到達中と推測"), (5, at(1)), True),
        ((5, at(1)), (5, at(0.8)), True),
        ((5, at(1)), (5, at(1.2)), False),
        ((5, at(1)), (5, "津波到達中と推測"), True),  # 50 minutes before the time it was told
        ((5, at(0.1)), (5, "第１波の到達を確認"), False),
    ],
)
def test_a_higher_or_earlier_tsunami_is_news(first, then, news):
    story = Story(ports="釧路")
    story.hears(off_kushiro(3, MAJOR, *first))
    assert story.hears(off_kushiro(10, MAJOR, *then)) == (["revised tsunami 100"] if news else [])


def test_an_observation_is_news_when_first_seen_and_when_clearly_higher():
    story = Story(ports="釧路")
    story.hears(off_kushiro(3, WARNING, 3))
    heights = (0.2, 0.3, 0.6, 0.8, 1.1, 1.3, 1.4, 2.1)
    assert [one for n, one in enumerate(heights) if story.hears(off_kushiro(10 + n, WARNING, 3, observed=one))] == [
        0.2,
        0.8,
        1.3,
        2.1,
    ]


def test_an_observation_is_news_when_it_first_passes_the_expected_height():
    story = Story(ports="釧路")
    story.hears(off_kushiro(3, ADVISORY, 1, observed=0.9))
    assert story.hears(off_kushiro(10, ADVISORY, 1, observed=1.0)) == []
    assert story.hears(off_kushiro(11, ADVISORY, 1, observed=1.1)) == ["revised tsunami 100"]
    assert story.text.startswith("🚨 TSUNAMI ADVISORY, waves above the expected height: Kushiro")
    assert story.hears(off_kushiro(12, ADVISORY, 1, observed=1.3)) == []


def test_a_first_line_gives_a_reason_only_for_the_coasts_that_it_is_true_of():
    story = Story(ports=["釧路", "釜石"])
    story.hears(bulletin(3, OnCoast(KUSHIRO, ADVISORY, 1), OnCoast(IWATE, ADVISORY, 1)))
    waves = OnCoast(KUSHIRO, ADVISORY, 1, observed=1.2), OnCoast(IWATE, ADVISORY, 1, observed=0.3)
    story.hears(bulletin(9, *waves, information=True))
    assert "above the expected height: Kushiro (Eastern Part of Pacific Coast of Hokkaido)\n" in story.text
    assert "waves observed: Kamaishi (Iwate Prefecture)\n" in story.text


@pytest.mark.parametrize("expected", [3, "巨大"])
def test_an_estimate_of_huge_is_told_once_and_so_is_the_figure_that_follows(expected):
    story = Story(ports="釧路")
    story.hears(off_kushiro(3, MAJOR, expected))
    assert story.hears(estimate(6, "巨大")) == ["revised tsunami 100"]
    assert 'estimate from offshore gauges: "Huge"' in story.text
    assert story.hears(estimate(8, "巨大")) == []
    assert story.hears(estimate(20, 10)) == ["revised tsunami 100"]


@pytest.mark.parametrize(("word", "news"), [("高い", False), ("巨大", True)])
def test_an_estimate_in_words_is_compared_by_its_meaning(word, news):
    story = Story(ports="釧路")
    story.hears(off_kushiro(3, MAJOR, 5), estimate(4, 5))
    assert bool(story.hears(estimate(9, word))) is news


@pytest.mark.parametrize("read_first", [None, ADVISORY])
def test_withdrawn_information_takes_back_its_observations_and_not_the_warning(read_first):
    story = Story(ports="釧路")
    if read_first:
        story.hears(off_kushiro(1, read_first, 1))
    story.hears(off_kushiro(9, WARNING, 3, observed=1.2))
    assert story.hears(bulletin(13, information=True, action="取消")) == []
    story.restarts()
    assert "In force: tsunami warning" in story.asks("now")
    assert "1.2 m" not in story.asks("now")
    assert story.hears(bulletin(20, action="取消")) == ["lifted tsunami 100"]


def test_information_alone_leaves_a_warning_unknown_until_a_warning_bulletin_lifts_it():
    story = Story(ports="釧路")
    story.hears(off_kushiro(9, WARNING, 3, observed=1.2))
    assert story.hears(off_kushiro(20, ADVISORY, 1, observed=1.2)) == []
    assert story.hears(off_kushiro(31, SLIGHT, observed=1.2)) == ["unwatched tsunami 100"]
    assert "Not known whether the tsunami warning still stands" in story.text
    assert story.hears() == []
    assert story.hears(off_kushiro(30, SLIGHT)) == ["lifted tsunami 100"]


@pytest.mark.parametrize("known", [ADVISORY, WARNING, MAJOR])
def test_an_unknown_class_replaces_a_known_one_and_is_neither_raised_nor_lowered(known):
    story = Story(ports="釧路")
    story.hears(off_kushiro(3, known, 3))
    assert story.hears(off_kushiro(9, "大津波特別警報", 10)) == ["issued tsunami 100"]
    assert story.text.startswith("🚨 大津波特別警報 replaces the ")
    assert "in JMA's own words" in story.text
    assert story.hears(off_kushiro(20, known, 3)) == ["issued tsunami 100"]
    assert "replaces the tsunami alert" in story.text


JAPAN_SEA = [OnCoast(code, WARNING, 3) for code in ("240", "340", "341")]


def test_a_ship_well_offshore_gets_the_nearest_coast_first_and_no_order_to_evacuate():
    story = Story(position="38.9N 137.6E")
    story.hears(bulletin(3, *JAPAN_SEA))
    assert story.text.startswith("🚨 TSUNAMI WARNING: 3 coasts, the nearest Sadogashima Island\n")
    assert "Sadogashima Island; Niigata Prefecture, Except Sadogashima Island; Yamagata Prefecture" in story.text
    assert "for the coasts of your sea area" in story.text
    assert "advice is for people on the shore" in story.text
    assert "high ground" not in story.text


@pytest.mark.parametrize("waters", [{"position": "37.98N 139.05E"}, {"position": "38.9N 137.6E", "ports": "新潟"}])
def test_a_chat_that_may_be_read_near_the_shore_gets_jmas_advice(waters):
    story = Story(**waters)
    story.hears(bulletin(3, *JAPAN_SEA))
    assert "to high ground" in story.text


def test_no_port_is_taken_to_be_well_offshore():
    assert [port.id for port in PORTS.values() if is_well_offshore(port.position)] == []


def test_no_damage_is_said_only_once_the_chats_last_coast_is_lifted():
    story = Story(ports=["釧路", "釜石"])
    story.hears(bulletin(3, OnCoast(KUSHIRO, WARNING), OnCoast(IWATE, WARNING)))
    assert story.hears(bulletin(30, OnCoast(KUSHIRO, WARNING), OnCoast(IWATE, SLIGHT))) == ["lifted tsunami 210"]
    assert "no damage" not in story.text + story.asks("now")
    story.hears(bulletin(60, OnCoast(KUSHIRO, SLIGHT), OnCoast(IWATE, SLIGHT)))
    assert "no damage" in story.text


def test_information_stands_in_for_a_missed_warning_but_never_lifts_one():
    story = Story(ports="釧路")
    story.hears(off_kushiro(3, ADVISORY))
    assert story.hears(off_kushiro(9, WARNING, observed=0.3)) == ["raised tsunami 100"]
    assert story.hears(off_kushiro(12, SLIGHT, observed=0.3)) == []
    assert story.hears(bulletin(13, information=True, action="取消")) == []
    assert story.hears(off_kushiro(20, SLIGHT)) == ["lifted tsunami 100"]


def test_slight_change_shows_only_when_asked_and_only_for_its_day():
    story = Story(ports="釧路", coastal="off")
    assert story.hears(off_kushiro(3, SLIGHT), high_seas(at(0))) == []
    assert "slight sea-level change" in story.asks("now").lower()
    story.hears(at=at(25))
    assert "no marine warning" in story.asks("now")


def test_a_drill_is_not_told_and_a_cancellation_is_told_as_withdrawn():
    story = Story(ports="釧路")
    assert story.hears(off_kushiro(1, MAJOR, status="訓練")) == []
    story.hears(off_kushiro(3, WARNING), off_kushiro(4, WARNING, observed=0.2))
    assert story.hears(bulletin(5, action="取消")) == ["lifted tsunami 100"]
    assert "withdrawn by JMA" in story.text


def test_two_events_never_lift_each_others_warnings():
    story = Story(ports=["釧路", "釜石"])
    story.hears(off_kushiro(3, WARNING, event="A"))
    assert story.hears(bulletin(5, OnCoast(IWATE, ADVISORY), OnCoast(KUSHIRO, SLIGHT), event="B")) == [
        "issued tsunami 210"
    ]
    assert story.hears(bulletin(9, event="B", action="取消")) == ["lifted tsunami 210"]
    story.hears(off_kushiro(10, ADVISORY, event="C"))
    assert story.hears(off_kushiro(20, SLIGHT, event="A")) == ["lowered tsunami 100"]


@pytest.mark.parametrize("joined", ["A B", "B A"])
def test_an_event_stays_the_same_when_its_id_grows_or_its_office_changes(joined):
    story = Story(ports="釧路")
    story.hears(off_kushiro(3, WARNING, event="A"))
    assert story.hears(edited(off_kushiro(9, WARNING, event=joined), "気象庁本庁", "大阪管区気象台")) == []
    assert story.hears(off_kushiro(30, SLIGHT, event=joined)) == ["lifted tsunami 100"]


def test_an_unknown_class_or_coast_is_passed_on_in_jmas_words():
    story = Story(ports="釧路")
    assert len(story.hears(bulletin(3, OnCoast(KUSHIRO, "津波特別注意"), OnCoast("999", WARNING)))) == 2
    assert "津波特別注意" in story.text
    assert "架空沿岸" in story.text
    assert len(story.hears(off_kushiro(30, SLIGHT))) == 2


def test_turning_it_off_is_not_a_lifting():
    story = Story(ports="釧路")
    story.hears(off_kushiro(3, WARNING))
    assert story.edits(ports="釧路", tsunami="off") == ["unwatched tsunami 100"]


@needs_jma
@pytest.mark.parametrize(
    ("folder", "port", "verbs"),
    [
        ("2022-01-tonga", "釜石", "issued raised lowered lifted"),
        ("2022-01-tonga", "名瀬", "issued lowered lifted"),
        ("2022-01-tonga", "新潟", ""),
        ("2024-01-noto", "輪島", "issued revised lifted"),
        ("2024-01-noto", "酒田", "issued revised lifted"),
        ("2024-01-noto", "横浜", ""),
    ],
)
def test_real_events(folder, port, verbs):
    story = Story(ports=port)
    heard = [change.split()[0] for one in ashore(f"tsunami/{folder}/*") for change in story.hears(one)]
    assert heard == verbs.split()


@needs_jma
@pytest.mark.parametrize(("waters", "most"), [({"ports": "釜石"}, 8), ({"ports": "横浜"}, 4), ({"areas": "all"}, 10)])
def test_march_2011_floods_nobody(waters, most):
    story, messages = Story(**waters), []
    for one in ashore("tsunami/samples/*_201103*"):
        story.hears(one)
        messages += story.told
    assert 2 <= len(messages) <= most
    assert "lifted" in messages[-1].planned.text
    assert not any(JAPANESE.search(one.planned.text) for one in messages)
