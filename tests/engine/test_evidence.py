"""What the bot says it does not know, from the feeds to the chat."""

from datetime import timedelta

import pytest

from bot.demo.ashore import OnCoast, coastal, in_town, tsunami
from bot.demo.invented import Stage, feed, typhoon
from tests.support.memory_jma import STALE
from tests.support.watch import Watch
from tests.support.weather import at, edited, high_seas, low, office, over_sea, volcano

NONE = "JMA has no marine warning in force"
ICE = over_sea("海上着氷警報", "9050", "強い着氷となるおそれがある")


async def test_none_is_said_once_everything_has_been_read():
    watch = Watch(high_seas(at(99)), areas=1030)
    assert "Not known: regional warnings, high-seas warnings, tropical cyclones, tsunami" in watch.asks("now")
    await watch.polls()
    assert NONE in watch.asks("now")
    assert "no tropical cyclone" in watch.asks("typhoon")


@pytest.mark.parametrize(
    ("failing", "unknown"),
    [
        ("extra.xml", "tropical cyclones"),
        ("extra_l.xml", "tropical cyclones"),
        ("eqvol.xml", "tsunami warnings"),
        ("other_l.xml", "regional warnings, high-seas warnings"),
        (high_seas(at(99)).name, "high-seas warnings"),
        (office(at(99)).name, "regional warnings"),
    ],
)
async def test_what_is_unread_is_unknown_at_once_in_answers_and_briefings(failing, unknown):
    watch = Watch(high_seas(at(99)), office(at(99)), areas=1030, briefing="09:00")
    watch.jma.failing = {failing}
    await watch.polls()
    for text in (watch.text, watch.asks("now")):
        assert f"Not known: {unknown}." in text
        assert NONE not in text
    assert ("no tropical cyclone" in watch.asks("typhoon")) == (unknown != "tropical cyclones")


async def test_a_restart_after_hours_vouches_for_nothing_before_its_first_poll():
    watch = Watch(high_seas(at(99)), areas=1030)
    await watch.polls()
    watch.jma.now += timedelta(hours=2)
    watch.review()
    assert NONE not in watch.asks("now")


async def test_where_jma_issues_no_warnings_it_does_not_say_none():
    watch = Watch(high_seas(at(99)), position="50N 172W")
    await watch.polls()
    assert "JMA does not issue warnings for chat 1" in watch.asks("now")
    assert NONE not in watch.asks("now")


@pytest.mark.parametrize("waters", [{"position": "38N 143E"}, {"areas": 2020}])
async def test_a_high_seas_storm_over_a_regional_area_is_listed_and_told_only_if_the_region_is_unknown(
    waters, outlines
):
    watch = Watch(
        high_seas(at(99), low("storm", 38, 146)), office(at(99), "gale", code="2020"), atlas=outlines, **waters
    )
    assert await watch.polls() == ["issued gale 2020"]
    assert "In force: high-seas storm warning" in watch.asks("now")
    assert "HIGH-SEAS STORM WARNING" in watch.asks("now")
    watch.jma.issue(edited(office(at(100), "storm", code="2020"), "Item>", "Nothing>"))
    await watch.polls()
    assert await watch.polls(STALE) == (["issued storm"] if "position" in waters else [])
    watch.jma.issue(office(at(100.3), "storm", code="2020"))
    assert await watch.polls() == ["raised storm 2020"]
    assert watch.asks("now").count("STORM WARNING") == 1


@pytest.mark.parametrize(("unreadable", "is_unknown"), [(54, True), (52, False)])
async def test_the_older_high_seas_edition_does_not_make_up_for_the_one_with_icing(unreadable, is_unknown):
    editions = {54: high_seas(at(99), ICE), 52: high_seas(at(99), code=52)}
    editions[unreadable] = edited(editions[unreadable], "Item>", "Nothing>")
    watch = Watch(*editions.values(), areas=9050)
    await watch.polls()
    await watch.polls(STALE)
    assert ("cannot read" in watch.text) == is_unknown
    assert NONE not in watch.asks("now")


async def test_icing_is_unknown_when_only_the_older_edition_keeps_coming():
    watch = Watch(high_seas(at(99)), areas=9050)
    await watch.polls()
    watch.jma.issue(high_seas(at(105), code=52))
    await watch.polls(timedelta(hours=8))
    assert "overdue" in watch.text


async def test_after_an_outage_longer_than_the_long_feed_an_old_warning_is_unknown_and_a_new_one_is_new():
    watch = Watch(high_seas(at(99)), office(at(99), "storm"), areas=1030)
    await watch.polls()
    assert await watch.comes_back(10) == ["unwatched storm 1030"]
    assert watch.text.startswith("⚠️ Not known whether the storm warning still stands: Sea off Abashiri")
    assert "Not known whether still in force: storm warning" in watch.asks("now")
    assert await watch.polls() == []
    watch.jma.issue(office(at(340), "storm"))
    assert await watch.polls() == ["issued storm 1030"]


async def test_a_storm_found_after_such_an_outage_is_not_taken_for_a_reissue():
    watch = Watch(high_seas(at(99)), office(at(99), "storm"), areas=1030)
    await watch.polls()
    assert await watch.comes_back(10, office(at(339), "storm")) == ["issued storm 1030"]


@pytest.mark.parametrize(("outages", "heard"), [((5, 5, 5), []), ((10,), ["unwatched volcano 5220"])])
async def test_a_volcanos_warning_outlasts_the_feed_unless_a_gap_could_hide_its_end(outages, heard):
    watch = Watch(high_seas(at(99)), volcano(at(99), "桜島", "506"), areas=5220)
    await watch.polls()
    assert [change for days in outages for change in await watch.comes_back(days)] == heard


async def test_empty_feeds_are_an_outage():
    watch = Watch(areas=1030)
    watch.jma.bodies = dict.fromkeys(("other.xml", "other_l.xml"), feed([]))
    await watch.polls()
    assert not watch.engine.situation.has_read_every_product
    await watch.polls(STALE)
    assert "may be out of date" in watch.text


async def test_every_alert_during_an_outage_repeats_what_is_unknown():
    watch = Watch(high_seas(at(99), low("storm", 45, 165)), position="45N 165E")
    await watch.polls()
    watch.jma.failing = {"other.xml"}
    await watch.polls(STALE)
    assert watch.sails_to(30, 165) == ["unwatched storm"]
    assert "may be out of date" in watch.text


def naha(hours, *kinds):
    return coastal(at(hours), "暴風", {"4720100": kinds, "4720800": ()})


def off_naha(hours, kind):
    return tsunami(at(hours), OnCoast("800", kind), quake=at(0))


async def test_a_first_start_knows_a_ports_warning_and_not_a_tsunami_long_lifted():
    old = off_naha(30, "津波警報"), off_naha(40, "津波なし")
    watch = Watch(high_seas(at(99)), naha(20, in_town("暴風警報")), *old, ports="那覇")
    watch.jma.failing = {old[1].name}
    assert await watch.polls() == ["issued coastal_wind naha"]


async def test_a_port_that_is_added_again_is_not_told_what_was_last_downloaded_for_it():
    watch = Watch(high_seas(at(99)), naha(99, in_town("暴風警報")), ports="那覇")
    await watch.polls()
    watch.edits(ports="横浜")
    watch.jma.issue(naha(100))
    await watch.polls()
    assert "Not known: coastal warnings" in watch.asks("now 那覇")
    assert watch.edits(ports="那覇") == await watch.polls() == []
    assert NONE in watch.asks("now")


@pytest.mark.parametrize(
    ("warning", "lifting", "newer"),
    [
        (off_naha(99, "津波警報"), off_naha(99.5, "津波なし"), off_naha(100, "津波警報")),
        (naha(99, in_town("暴風警報")), naha(99.5), naha(100, in_town("暴風警報"))),
    ],
    ids=["tsunami", "coastal"],
)
async def test_a_lifting_ashore_waits_behind_an_unread_bulletin_which_is_then_told_as_unknown(warning, lifting, newer):
    watch = Watch(high_seas(at(99)), warning, ports="那覇")
    await watch.polls()
    watch.jma.issue(lifting, newer)
    watch.jma.failing = {newer.name}
    assert await watch.polls() == await watch.polls(STALE) == []
    assert "cannot read" in watch.text


@pytest.mark.parametrize(
    "warning", [off_naha(99, "津波警報"), naha(99, in_town("暴風警報"))], ids=["tsunami", "coastal"]
)
async def test_a_warning_ashore_from_before_a_long_outage_is_unknown(warning):
    watch = Watch(high_seas(at(99)), warning, ports="那覇")
    await watch.polls()
    assert [change.split()[0] for change in await watch.comes_back(10)] == ["unwatched"]
    assert "Not known whether still in force" in watch.asks("now")


@pytest.mark.parametrize(
    ("name", "unknown"),
    [("other.xml", "regional warnings"), ("extra.xml", "tropical cyclones"), ("eqvol.xml", "tsunami warnings")],
)
async def test_a_copy_that_jmas_cache_goes_on_serving_is_no_evidence(name, unknown):
    watch = Watch(high_seas(at(99)), areas=1030)
    await watch.polls()
    watch.jma.expired_at[name], told = watch.now, ""
    for _ in range(6):  # 20 minutes, and the two polls that one feed must fail alone
        await watch.polls(timedelta(minutes=6))
        told += watch.text
    assert told.count("Warnings here may be out of date") == 1
    assert f"Not known: {unknown}" in watch.asks("now")
    assert [trouble.about for trouble in watch.troubles.current if "stale copy" in trouble.detail] == [name]

    watch.jma.expired_at.clear()
    for _ in range(3):
        await watch.polls(timedelta(minutes=6))
        told += watch.text
    assert told.count("arriving again") == 1
    assert NONE in watch.asks("now")


@pytest.mark.parametrize(("kind", "is_unknown"), [("storm", True), ("gale", False)])
async def test_another_offices_unreadable_bulletin_may_be_the_three_hourly_reissue_of_a_storm(kind, is_unknown):
    watch = Watch(high_seas(at(99)), office(at(99), kind), areas="網走沖")
    await watch.polls()
    unreadable = office(at(102), code="4010")
    watch.jma.issue(unreadable)
    watch.jma.failing.add(unreadable.name)
    await watch.polls(at(102) - watch.jma.now)
    told = watch.text
    await watch.polls(timedelta(minutes=30))
    assert ("Warnings here may be out of date" in told + watch.text) == is_unknown


async def test_bulletins_from_another_source_do_not_hide_that_the_feed_has_stopped():
    watch = Watch(high_seas(at(99)), areas=1030)
    await watch.polls()
    watch.hears(high_seas(at(105)), office(at(105.5)))
    await watch.polls(timedelta(hours=8))
    assert "may be out of date" in watch.text
    assert "Not known: regional warnings" in watch.asks("now")


async def test_a_cyclones_unreadable_last_bulletin_stays_unknown_only_for_those_who_were_told_of_the_cyclone():
    def cyclone(hour):
        return typhoon(at(hour), [Stage(0, 26, 128, 80, storm=60, gale=200), Stage(24, 28, 128, 80, 120, circle=50)])

    near, far = (Watch(high_seas(at(99)), cyclone(99), position=place) for place in ("26N 129E", "45N 150E"))
    for watch in (near, far):
        await watch.polls()
        watch.jma.issue(edited(cyclone(100), "MeteorologicalInfo>", "Nothing>"))
        await watch.polls()
        await watch.polls(STALE)
        assert "cannot read" in watch.text
        for hour in range(105, 130, 6):
            watch.jma.issue(high_seas(at(hour)))
            await watch.polls(at(hour) - watch.jma.now)
    assert "updates are arriving again" in far.text
    assert NONE in far.asks("now")
    assert "Not known: tropical cyclones" in near.asks("now")
    assert "is in its storm area" in near.asks("now")


async def test_a_ship_just_beyond_its_distance_still_follows_a_cyclone_and_hears_that_it_is_overdue():
    watch = Watch(high_seas(at(99)), typhoon(at(99), [Stage(0, 25.2, 130, 70, gale=100)]), position="30N 130E")
    assert await watch.polls() == ["issued cyclone"]
    watch.sails_to(30.6, 130)
    assert await watch.polls() == []
    watch.jma.issue(high_seas(at(105)))
    await watch.polls(timedelta(hours=9))
    assert "overdue" in watch.text
