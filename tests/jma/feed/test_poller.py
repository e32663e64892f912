"""What the poller downloads, with the network and the clock faked."""

from datetime import timedelta

import pytest

from bot.demo.ashore import coastal, in_town
from bot.demo.invented import Invented, Stage, feed, typhoon
from bot.engine.staleness import UnknownFinder
from bot.errors import FetchError
from bot.jma.feed.budget import DAILY_CEILING
from bot.sea.picture import Picture
from tests.support import memory_jma
from tests.support.memory_jma import SITE, STALE
from tests.support.weather import arrival, at, edited, high_seas, office

FULL, HOURLY = [Stage(0, 25, 130, 70), Stage(24, 28, 130, 70, circle=60)], [Stage(0, 25.2, 130, 70)]


class Jma(memory_jma.Jma):
    def unknowns(self):
        picture = Picture().with_(arrival(high_seas(self.now)).bulletin)
        return [unknown.cause for unknown, _, _ in UnknownFinder().findings(self.bookmark, picture, STALE, self.now)]


async def test_a_cold_start_downloads_only_the_newest_of_each_series_and_nothing_twice():
    newest = [office(at(90), "gale", code="3010"), office(at(99), "storm")]
    jma = Jma(office(at(10), "fog"), office(at(20), "fog", code="3010"), *newest)
    assert await jma.poll() == [one.name for one in newest]
    jma.restart()
    assert await jma.poll() == await jma.poll(after=timedelta(hours=2)) == []
    assert set(jma.downloads.values()) == {1}


async def test_a_drill_does_not_hide_the_real_bulletin_before_it():
    real = office(at(90), "storm")
    assert real.name in await Jma(office(at(80), "fog"), real, office(at(99), status="訓練")).poll()


async def test_a_cold_start_goes_back_only_to_each_cyclones_last_forecast():
    lives = [typhoon(at(hour), HOURLY if hour % 3 else FULL) for hour in range(99)]
    ended = [typhoon(at(hour), HOURLY, slot=61, event="TC2", remark="台風消滅（温帯低気圧化）") for hour in (1, 2)]
    assert await Jma(*lives, *ended).poll() == [one.name for one in (ended[1], *lives[96:])]


async def test_the_ending_of_a_slots_last_cyclone_is_found_after_a_gap():
    jma = Jma(typhoon(at(99), FULL))
    await jma.poll()
    ending = typhoon(at(110), HOURLY, remark="台風消滅（温帯低気圧化）")
    jma.long += [ending, typhoon(at(120), FULL, event="TC2"), typhoon(at(123), FULL, event="TC2")]
    assert ending.name in await jma.poll(live={"TC9901"}, after=timedelta(hours=24))


async def test_the_long_feed_is_read_after_a_failure_and_hourly():
    jma = Jma()
    await jma.poll()
    jma.long.append(missed := office(at(100), "storm"))
    assert await jma.poll() == []
    jma.failing = {"other.xml"}
    await jma.poll()
    jma.failing = set()
    assert await jma.poll() == [missed.name]
    jma.long.append(office(at(100.1)))
    assert [len(await jma.poll(after=timedelta(minutes=5))) for _ in range(12)] == [0] * 11 + [1]


async def test_a_failed_download_is_tried_again_holds_up_no_other_and_becomes_unknown():
    bad, good = office(at(99), "storm"), office(at(99), "gale", code="3010")
    jma = Jma(bad, good)
    jma.failing = {bad.name}
    assert await jma.poll() == [good.name]
    assert jma.unknowns() == []
    await jma.poll(after=STALE)
    assert jma.unknowns() == ["unreadable"]
    jma.failing = set()
    jma.restart()
    assert await jma.poll() == [bad.name]
    assert jma.unknowns() == []


async def test_a_whole_bulletin_that_cannot_be_read_is_fetched_once_and_is_unknown_until_its_successor():
    bad = edited(office(at(99), "storm"), "Item>", "Nothing>")
    jma = Jma(bad)
    for _ in range(5):
        await jma.poll(after=STALE / 3)
    assert (jma.downloads[bad.name], jma.unknowns()) == (1, ["unreadable"])
    jma.issue(office(at(101), "gale"))
    await jma.poll()
    assert jma.unknowns() == []


@pytest.mark.parametrize("body", [b" ", b"<html>Maintenance</html>", feed([(SITE, at(0))])[:-20], feed([])])
async def test_a_marine_feed_that_is_broken_or_empty_is_a_failure(body):
    jma = Jma()
    jma.bodies["other.xml"] = body
    await jma.poll(after=STALE)
    assert jma.unknowns() == ["unreachable"]


async def test_a_link_to_another_site_is_not_followed():
    jma = Jma()
    jma.bodies["other.xml"] = feed([("http://127.0.0.1:9/x_0_VPCU51_016000.xml", at(99))])
    await jma.poll()
    assert set(jma.downloads) == {f"{name}{form}.xml" for name in ("other", "extra", "eqvol") for form in ("", "_l")}
    assert "leads away" in str(next(iter(jma.bookmark.wanted.values())).problem)


async def test_neither_a_misdated_nor_a_late_bulletin_hides_a_newer_one():
    jma = Jma(office(at(90), "fog"))
    await jma.poll()
    jma.issue(office(at(99_999), "gale"))
    await jma.poll()
    newer, late = office(at(99), "storm"), Invented("VPCU51_016000", at(99.5), office(at(95)).xml)
    jma.issue(newer, late)
    assert await jma.poll() == [newer.name, late.name]


async def test_the_high_seas_bulletin_two_hours_late_is_unknown():
    jma = Jma(high_seas(at(99)))
    (arrived,) = await jma.poller.poll(())
    picture = Picture().with_(arrived.bulletin)
    assert UnknownFinder().findings(jma.bookmark, picture, STALE, at(106.9)) == []
    assert [
        (one.cause, one.product) for one, _, _ in UnknownFinder().findings(jma.bookmark, picture, STALE, at(107))
    ] == [("late", None)]


@pytest.mark.parametrize(("restarting", "share"), [(False, 0.05), (True, 0.1)])
async def test_a_day_of_feeds_changing_every_minute_takes_a_small_share_of_jmas_cap(restarting, share):
    sizes = {"other.xml": 15e3, "other_l.xml": 254e3, "extra.xml": 178e3, "extra_l.xml": 3.9e6}
    sizes |= {"eqvol.xml": 27e3, "eqvol_l.xml": 423e3}
    jma, hours = Jma(), 4
    for minute in range(hours * 60):
        jma.bodies = dict.fromkeys(sizes, feed([(f"{SITE}{minute}", at(0))]))
        for _ in range(3):
            if restarting:
                jma.restart()
            await jma.poll()
    a_day = sum(jma.downloads[name] * size for name, size in sizes.items()) * 24 / hours
    assert a_day < share * 10e9


async def test_downloads_stop_at_the_daily_ceiling_until_the_next_day():
    jma = Jma(office(at(99), "storm"))
    jma.bookmark.day, jma.bookmark.downloaded = jma.now.date(), DAILY_CEILING + 1
    assert (await jma.poll(), jma.downloads) == ([], {})
    assert len(await jma.poll(after=timedelta(days=1))) == 1


async def test_a_long_feed_that_keeps_breaking_off_cannot_use_up_what_the_warnings_need():
    class Breaking(Jma):
        async def __call__(self, url, largest, validators):
            if url.endswith("_l.xml"):
                raise FetchError("it broke off", received=30_000_000)
            return await super().__call__(url, largest, validators)

    jma = Breaking()
    for _ in range(200):
        await jma.poll()
    jma.issue(storm := office(at(101), "storm"))
    assert await jma.poll() == [storm.name]
    assert jma.bookmark.downloaded < DAILY_CEILING * 0.6


async def test_an_outage_stays_unknown_until_the_long_feed_has_filled_its_gap():
    jma = Jma()
    await jma.poll()
    jma.failing = {"other_l.xml"}
    await jma.poll(after=timedelta(hours=3))
    assert jma.unknowns() == ["unreachable"]
    jma.failing = set()
    await jma.poll()
    assert jma.unknowns() == []


async def test_a_misdated_bulletin_takes_its_place_by_the_feeds_order():
    lifting, future = office(at(90)), office(at(110), "storm")
    assert await Jma(future, lifting).poll() == [lifting.name, future.name]
    assert await Jma(lifting, future).poll() == [future.name, lifting.name]


@pytest.mark.parametrize("seconds_apart", [-40, 40, 4000])
async def test_a_stand_ins_bulletin_under_its_own_code_hides_neither_region(seconds_apart):
    own, other = office(at(98), "storm", code="3010"), office(at(98) + timedelta(seconds=seconds_apart), code="2020")
    standing_in = Invented(own.stream, other.time, other.xml)
    assert {own.name, standing_in.name} <= set(await Jma(own, standing_in).poll())


async def test_a_cyclones_ending_is_found_though_its_slot_was_reused_twice():
    jma = Jma(typhoon(at(99), FULL))
    await jma.poll()
    over = "台風消滅（温帯低気圧化）"
    ending = typhoon(at(110), HOURLY, remark=over)
    second = [typhoon(at(120), FULL, event="TC2"), typhoon(at(130), HOURLY, event="TC2", remark=over)]
    jma.long += [before := typhoon(at(105), FULL), ending, *second, typhoon(at(140), FULL, event="TC3")]
    assert ending.name in await jma.poll(live={"TC9901"}, after=timedelta(hours=48))
    assert not jma.downloads[before.name]


async def test_catching_up_finds_a_stand_ins_bulletin_behind_the_offices_own():
    jma = Jma(office(at(99), "gale", code="3010"))
    await jma.poll()
    own, other = office(at(108), "storm", code="3010"), office(at(102), "storm", code="2020")
    jma.issue(standing_in := Invented(own.stream, other.time, other.xml), own)
    assert await jma.poll(after=timedelta(hours=9)) == [standing_in.name, own.name]


def naha_wind(hours, **more):
    return coastal(at(hours), "暴風", {"4720100": [in_town("暴風警報")]}, **more)


async def test_a_coastal_bulletin_is_downloaded_only_once_a_port_needs_it_and_then_within_a_poll():
    old, wanted, drill = naha_wind(10), naha_wind(20), naha_wind(30, status="訓練")
    jma = Jma(old, wanted, drill, coastal(at(20), "暴風", {"1410011": ()}))
    assert await jma.poll() == []
    jma.restart()
    assert await jma.poll(needed={"471000/wind"}) == [wanted.name, drill.name]
    jma.issue(naha_wind(100))
    assert await jma.poll() == []


async def test_a_feed_is_read_again_when_a_release_looks_for_more_in_it():
    jma = Jma(wanted := naha_wind(20))
    await jma.poll()
    jma.bookmark.shelved.clear()
    for mark in jma.bookmark.feeds.values():
        mark.codes = ""
    jma.restart()
    assert await jma.poll(needed={"471000/wind"}) == [wanted.name]
