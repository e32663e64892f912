from datetime import timedelta

import pytest

from bot.jma.feed.bookmark import Bookmark
from bot.rules.troubles import TroubleKind
from tests.support.stories import Story, subscriptions
from tests.support.weather import at, edited, forecast, high_seas, office


def test_a_limit_is_told_once_again_if_materially_worse_and_when_back_within():
    story = Story(areas=1030, limits={"waves": "2.5 m"})
    heard = [story.hears(forecast(at(n), waves=waves)) for n, waves in enumerate((2.5, 3, 3.5, 4, 3, None, 2))]
    assert heard == [[], ["issued limit 1030"], [], ["raised limit 1030"], [], [], ["lifted limit 1030"]]
    assert "warning" not in story.text.lower()


@pytest.mark.parametrize(
    ("limits", "element", "figures", "told"),
    [
        ({"waves": "2 m"}, "waves", (6, 2.5, 6), [0, 2]),
        ({"waves": "2 m"}, "waves", (4, 3, 4, 3, 4), [0]),
        ({"waves": "2 m"}, "waves", (6, 5, 4, 5), [0, 3]),
        ({"wind": "20 kt"}, "knots", (45, 25, 45), [0, 2]),
        ({"visibility": "3 NM"}, "miles", (0.5, 2, 0.5), [0, 2]),
    ],
)
def test_a_forecast_that_falls_well_back_and_rises_again_is_told_but_not_one_that_wavers(
    limits, element, figures, told
):
    story = Story(areas=1030, limits=limits)
    assert [day for day, n in enumerate(figures) if story.hears(forecast(at(24 * day), **{element: n}))] == told


@pytest.mark.parametrize(
    ("limits", "weather", "passes"),
    [
        ({"wind": "13 m/s"}, {"knots": 25}, False),  # JMA's own figure is 13 m/s
        ({"wind": "12.9 m/s"}, {"knots": 25}, True),  # though 25 kt is 12.86
        ({"wind": "55 kt"}, {"knots": 60}, True),  # both are 30 m/s
        ({"visibility": "1 km"}, {"miles": 0.5}, False),
        ({"visibility": "1500 m"}, {"miles": 0.5}, True),
        ({"visibility": "1 NM"}, {"miles": 0.5}, True),
    ],
)
def test_a_limit_is_compared_with_jmas_figure_in_its_own_unit(limits, weather, passes):
    assert bool(Story(areas=1030, limits=limits).hears(forecast(at(0), **weather))) is passes


def test_a_visibility_with_no_floor_passes_any_limit():
    foggy = edited(forecast(at(0), miles=0.3), 'type="視程"', 'type="視程" condition="以下"')
    assert Story(areas=1030, limits={"visibility": "300 m"}).hears(foggy) == ["issued limit 1030"]


def test_notice_of_a_delay_leaves_the_last_forecast_standing():
    story = Story(areas=1030, limits={"waves": "2 m"})
    story.hears(forecast(at(0), waves=4))
    assert story.hears(edited(forecast(at(12), action="遅延"), "Item>", "Nothing>")) == []
    assert story.hears(forecast(at(13), action="遅延")) == ["lifted limit 1030"]


def test_a_briefing_comes_once_at_the_chats_local_time_with_every_warning_and_the_forecast():
    story = Story(areas=1030, warnings="storm", briefing="06:30", timezone="Asia/Manila")
    story.hears(office(at(0), "fog"), forecast(at(0)))
    due = at(1) + timedelta(minutes=55)
    story.hears(at=due - timedelta(seconds=1))
    assert story.text == ""
    story.hears(at=due)
    assert story.text.startswith("📋 Briefing: Sea off Abashiri\nIn force: fog warning")
    assert "Waves: 2 m" in story.text
    story.engine.use_subscriptions(story.directory.subscriptions)
    story.hears(at=due + timedelta(minutes=1))
    assert story.text == ""
    story.hears(at=due + timedelta(days=1))
    assert "Briefing" in story.text


def test_a_warning_past_its_validity_is_told_as_unknown_once_and_only_to_its_own_chats():
    story = Story({"areas": 1030}, {"areas": 3010})

    def review(hours, *bulletins):
        story.hears(high_seas(at(hours)), *bulletins)
        story.engine.review(Bookmark(at(0)), timedelta(hours=1), at(hours))
        story.hears()
        return [(one.chat.name, one.planned.text.splitlines()[0]) for one in story.told]

    assert review(0, office(at(0), "gale")) == review(20) == []
    assert review(22) == [("chat 1", "⚠️ Warnings here may be out of date")]
    assert "Still in force: gale warning" in story.text
    assert review(30) == []
    assert review(31, office(at(31), "gale")) == [("chat 1", "⚪ JMA's updates are arriving again")]


@pytest.mark.parametrize(
    ("polls", "heard"),  # a poll a minute, in which the Marine feed fails, the Typhoon feed, Both, or neither
    [
        (".TBBBBBBBBB....", "⚠⚪"),
        (".MBBBBBBBBBT...", "⚠⚪"),
        (".TTBBBBBBBBTT..", "⚠⚪"),
        (".BBBBBBBBBBM...", "⚠⚪"),
        (".TTTTTTTTTT....", "⚠⚪"),
        (".TTTTTTTTTTBTT.", "⚠⚪"),
        (".BBBBBBBBBBTTT.", "⚠⚠⚪"),
    ],
)
def test_an_outage_is_told_once_though_it_begins_and_ends_between_two_feeds(polls, heard):
    story, bookmark, marks = Story(areas=1030, typhoons="300 NM"), Bookmark(at(0)), ""
    bookmark.feed("other_l.xml").read_at = at(0)
    for minute, failing in enumerate(polls):
        now = at(0) + timedelta(minutes=minute)
        for feed, down in (
            (bookmark.feed("other.xml"), failing in "MB"),
            (bookmark.feed("extra.xml"), failing in "TB"),
        ):
            feed.problem, feed.read_at = ("HTTP 503", feed.read_at) if down else ("", now)
        story.engine.review(bookmark, timedelta(minutes=5), now)
        story.hears(at=now)
        marks += story.text[:1]
    assert marks == heard


def test_the_operator_hears_of_every_trouble_without_a_flood():
    story = Story(areas=1030)
    story.engine.use_subscriptions(subscriptions({"name": "ops"}, notify_operator="ops"))
    messages = []
    for second in range(600):
        now = at(0) + timedelta(seconds=second)
        if second < 100:
            story.troubles.report(TroubleKind.DELIVERY, f"ship {second}", "blocked", now)
        story.hears(at=now)
        messages += story.told
    assert len(messages) == 7
    assert sum(len(one.planned.changes) for one in messages) == 100
    assert "and 86 more" in messages[-1].planned.text
