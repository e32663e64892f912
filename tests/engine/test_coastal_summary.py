"""JMA's national summary fills in what the offices' own bulletins leave unknown, and nothing else."""

import re
from datetime import timedelta

import pytest

from bot.demo.ashore import coastal, coastal_summary, in_town
from bot.demo.invented import Invented
from bot.errors import BulletinError
from bot.jma.reader import LARGEST_BULLETIN, read_bulletin
from bot.messages.phrasebook import phrasebook
from bot.messages.whole import whole_bulletin
from bot.sea.geography.gazetteer import TOWNS
from bot.subscriptions.subscription import Language
from tests.support.stories import ashore, needs_jma
from tests.support.watch import Watch
from tests.support.weather import at, edited, high_seas

NAHA, URASOE = "4720100", "4720800"
NOW, LONG_AGO = at(100), at(100) - timedelta(days=9)
MINUTE, DAY = timedelta(minutes=1), timedelta(days=1)
WAVES = in_town("波浪警報", 6)
ISSUED, LIFTED = ["issued coastal_waves naha"], ["lifted coastal_waves naha"]
NONE, UNKNOWN = "JMA has no marine warning in force", "Not known: coastal warnings"


def summary(*kinds, time=NOW, issued=LONG_AGO, **more):
    return coastal_summary(time, {NAHA: kinds}, issued=issued, **more)


def own(time, *kinds, product="波浪"):
    return coastal(time, product, {NAHA: kinds, URASOE: ()})


def start(*listed, **entry):
    watch = Watch(high_seas(at(99)), **entry or {"ports": "那覇"})
    watch.jma.issue(*listed)
    return watch


def summaries_downloaded(watch):
    return sum(count for name, count in watch.jma.downloads.items() if "VPWS50" in name)


async def runs_for(watch, days, *kinds, issued=LONG_AGO, summaries=True):
    """Returns all that is told while the feeds list only their week, and each day's summary has these warnings."""
    told = []
    for _ in range(days):
        now = watch.jma.now + DAY
        watch.jma.short = []
        watch.jma.long = [one for one in watch.jma.long if now - one.time < 7 * DAY]
        watch.jma.issue(high_seas(now), *[summary(*kinds, time=now, issued=issued)] * summaries)
        told += await watch.polls(DAY)
    return told


# What it fills in


async def test_a_calm_port_is_known_at_a_first_start():
    watch = start(summary(in_town("雷注意報")))
    assert await watch.polls() == []
    assert NONE in watch.asks("now")
    assert "Not known" not in watch.asks("now")


async def test_a_wave_warning_older_than_the_feed_is_told_with_its_own_time_though_the_office_has_issued_for_wind():
    watch = start(own(at(90), product="暴風"), summary(WAVES))
    assert await watch.polls() == ISSUED
    assert "waves 6 m" in watch.text
    assert "31 Dec 09:35" in watch.text


@pytest.mark.parametrize(
    ("name", "what"),
    [
        ("レベル３高潮警報", "surge"),
        ("暴風雪警報", "coastal_wind"),
        ("濃霧注意報", "coastal_fog"),
        ("暴風危険警報", "other"),
    ],
)
async def test_each_class_is_lifted_only_by_its_own_product(name, what):
    watch = start(summary(in_town(name)), ports="那覇", coastal="advisories")
    assert await watch.polls() == [f"issued {what} naha"]
    watch.jma.issue(own(NOW + MINUTE))
    assert await watch.polls(MINUTE) == []
    watch.jma.issue(*(own(NOW + MINUTE, product=product) for product in ("高潮", "暴風", "その他注意報")))
    assert await watch.polls() == [f"lifted {what} naha"]


async def test_the_office_brings_figures_that_the_summary_lacked():
    watch = start(summary(in_town("波浪警報")))
    assert await watch.polls() == ISSUED
    assert " m" not in watch.text
    watch.jma.issue(own(NOW + MINUTE, WAVES))
    assert await watch.polls(MINUTE) == ["revised coastal_waves naha"]


async def test_a_warning_unchanged_for_three_weeks_stays_in_force_and_is_told_once():
    watch = start(own(at(99), WAVES), summary(WAVES, issued=at(99)), ports="那覇", updates="all")
    assert await watch.polls() == ISSUED
    assert await runs_for(watch, 21, WAVES, issued=at(99)) == []
    assert "waves 6 m" in watch.asks("now")
    assert summaries_downloaded(watch) == 5


async def test_a_lifting_is_not_undone_when_its_bulletin_grows_old():
    watch = start(summary(WAVES), own(NOW - MINUTE))
    assert await watch.polls() == await runs_for(watch, 16, summaries=False) == []
    assert NONE in watch.asks("now")


@pytest.mark.parametrize(("kinds", "told"), [((), LIFTED), ((WAVES,), [])])
async def test_after_an_outage_longer_than_the_feed_it_says_whether_a_warning_still_stands(kinds, told):
    watch = start(own(at(99), WAVES), summary(WAVES, issued=at(99)))
    await watch.polls()
    assert await watch.comes_back(10, summary(*kinds, time=NOW + 10 * DAY, issued=at(99))) == told
    assert "Not known" not in watch.asks("now")


# The race with an office's own bulletin


@pytest.mark.parametrize("minutes", [-2, 0, 2])
@pytest.mark.parametrize("own_first", [True, False])
@pytest.mark.parametrize("summary_has_it", [True, False])
async def test_a_warning_issued_about_the_time_of_the_summary_is_told_once(minutes, own_first, summary_has_it):
    issued = NOW + minutes * MINUTE
    bulletin = own(issued, WAVES)
    bulletin = edited(bulletin, ":00Z</DateTime>", ":40Z</DateTime>")  # It is sent within its official minute.
    both = [bulletin, summary(*[WAVES] * summary_has_it, issued=issued)]
    watch, told = start(ports="那覇", updates="all"), []
    for one in both if own_first else reversed(both):
        watch.jma.issue(one)
        told += await watch.polls(3 * MINUTE)
    assert (told, summaries_downloaded(watch)) == (ISSUED, 1)
    assert "waves 6 m" in watch.asks("now")


@pytest.mark.parametrize("own_first", [True, False])
async def test_a_lifting_that_the_summary_has_not_caught_up_with_wins(own_first):
    both = [own(NOW - MINUTE), summary(WAVES)]
    watch, told = start(), []
    for one in both if own_first else reversed(both):
        watch.jma.issue(one)
        told += await watch.polls(3 * MINUTE)
    assert (told, summaries_downloaded(watch)) == ([] if own_first else ISSUED + LIFTED, 1)


async def test_an_older_bulletin_does_not_lift_a_warning_that_the_feed_has_yet_to_list():
    watch = start(summary(WAVES, issued=NOW - 30 * MINUTE))
    assert await watch.polls() == ISSUED
    watch.jma.issue(own(at(80)))
    assert await watch.polls() == []
    assert "waves 6 m" in watch.asks("now")


async def test_a_port_just_added_is_not_told_a_warning_from_an_old_summary_while_a_newer_bulletin_is_unread():
    watch = start(summary(WAVES), ports="横浜")
    await watch.polls()
    lifting = own(NOW + DAY)
    watch.jma.issue(lifting)
    await runs_for(watch, 2, summaries=False)
    watch.jma.failing.add(lifting.name)
    assert watch.edits(ports="那覇") == await watch.polls() == []
    assert UNKNOWN in watch.asks("now")


# Weak evidence

NOT_UNDERSTOOD = {
    "a missing town": lambda one: edited(one, f"那覇市</Name><Code>{NAHA}", "架空市</Name><Code>4799900"),
    "an unknown status": lambda one: edited(one, "<Status>発表</Status>", "<Status>保留</Status>"),
    "an unknown class": lambda one: edited(one, "波浪警報</Name><Code>07", "架空警報</Name><Code>99"),
    "no issue time": lambda one: edited(one, '"発表時刻">', '"発表時刻">?'),
}


@pytest.mark.parametrize("spoil", NOT_UNDERSTOOD.values(), ids=NOT_UNDERSTOOD)
async def test_what_is_missing_or_not_understood_lifts_nothing_and_stays_unknown(spoil):
    watch = start(own(at(99), WAVES))
    await watch.polls()
    told = await watch.comes_back(10, spoil(summary(WAVES, time=NOW + 10 * DAY)))
    assert (told, summaries_downloaded(watch)) == (["unwatched coastal_waves naha"], 1)
    assert UNKNOWN in watch.asks("now")
    assert "Not known from this summary: Naha City." in shown(spoil(summary(WAVES)))


async def test_the_operator_hears_of_a_class_that_is_not_understood():
    watch = start(summary(in_town("架空警報")))
    await watch.polls()
    assert [one.about for one in watch.troubles.current] == ["架空警報 (発表)"]


@pytest.mark.parametrize(("status", "told"), [("継続", ISSUED), ("特別警報から警報", ISSUED), ("解除", [])])
async def test_a_lowered_or_continued_warning_is_in_force_and_a_lifted_one_is_not(status, told):
    watch = start(summary(WAVES.replace("発表", status)))
    assert await watch.polls() == told
    assert "Not known" not in watch.asks("now")


@pytest.mark.parametrize(
    "bad",
    [
        Invented("VPWS50_010000", NOW, summary().xml[:-99]),
        summary(status="訓練"),
        summary(time=at(97)),
        Invented("VPWS50_010000", NOW, summary(time=at(50)).xml),
        edited(summary(), "<InfoType>発表", "<InfoType>取消"),
        edited(summary(), "（市町村等）", "（府県予報区等）"),
    ],
    ids=["cut short", "a drill", "old", "listed late", "withdrawn", "no towns"],
)
async def test_a_summary_that_cannot_be_used_leaves_the_port_unknown_until_the_next(bad, caplog):
    watch = start(bad)
    assert await watch.polls() == await watch.polls(5 * MINUTE) == []
    assert UNKNOWN in watch.asks("now")
    assert "summary of coastal warnings was not read" in caplog.text
    assert summaries_downloaded(watch) <= 1
    watch.jma.issue(summary(WAVES, time=NOW + 10 * MINUTE))
    assert await watch.polls(5 * MINUTE) == ISSUED


async def test_a_warning_becomes_unknown_after_a_week_in_which_no_summary_could_be_read():
    watch = start(summary(WAVES))
    await watch.polls()
    assert await runs_for(watch, 8, summaries=False) == ["unwatched coastal_waves naha"]
    assert NONE not in watch.asks("now")


# Downloads


@pytest.mark.parametrize("entry", [{"areas": 6010}, {"ports": "那覇", "coastal": "off"}])
async def test_it_is_not_looked_for_until_a_port_needs_it(entry):
    watch = start(summary(WAVES), **entry)
    await watch.polls()
    assert "regular.xml" not in watch.jma.downloads
    watch.edits(ports="那覇")
    assert await watch.polls() == ISSUED


async def test_it_is_not_looked_for_while_the_office_has_issued_every_product_lately():
    watch = start(summary(), *(own(at(99), product=product) for product in ("高潮", "暴風", "波浪")))
    await watch.polls()
    assert "regular.xml" not in watch.jma.downloads


async def test_a_restart_downloads_and_tells_nothing_again():
    watch = start(summary(WAVES))
    await watch.polls()
    watch.restarts()
    watch.jma.restart()
    watch.jma.issue(summary(WAVES, time=at(101)))
    assert await watch.polls(60 * MINUTE) == []
    assert watch.jma.downloads["regular.xml"] == 1
    assert "waves 6 m" in watch.asks("now")


async def test_a_day_of_large_unreadable_summaries_and_restarts_takes_about_1_percent_of_jmas_cap():
    jma, junk = start().jma, b"x" * 5_000_000
    for _ in range(24 * 6):
        jma.now += 10 * MINUTE
        jma.short = jma.long = [Invented("VPWS50_010000", jma.now, junk)]
        jma.restart()
        await jma.poller.summary.read()
    assert 50e6 < sum(len(junk) * count for name, count in jma.downloads.items() if "VPWS50" in name) < 100e6


async def test_it_may_be_larger_than_other_bulletins_and_only_the_ports_towns_are_stored():
    inland = f"<Item>{in_town('濃霧注意報', 100)}<Area><Name>長野市</Name><Code>2020111</Code></Area></Item>"
    large = edited(summary(WAVES), "</Warning>", inland * 9000 + "</Warning>")
    assert len(large.xml) > LARGEST_BULLETIN
    watch = start(large)
    assert await watch.polls() == ISSUED
    [stored] = (one.xml for one in watch.store.bulletins() if one.name == large.name)
    assert len(stored) < len(large.xml) / 10
    with pytest.raises(BulletinError, match="16 MiB"):
        read_bulletin(large.xml + b" " * 16 * 2**20)


@needs_jma
def test_jmas_own_warnings_read_the_same_in_a_summary_so_that_changing_to_it_is_no_news():
    compared = 0
    for bulletin in ashore("coastal/*/*VPWW[56][1789]*.xml"):
        xml = re.sub("（Ｒ０６）（[^）]*）", "（Ｒ０６）（集約通報）", bulletin.xml.decode())
        xml = re.sub("(?<!通常)</Status>", f"</Status><DateTime>{NOW.isoformat()}</DateTime>", xml)
        summed_up = {town.code: town for town in read_bulletin(xml.encode()).content.towns}
        original = read_bulletin(bulletin.xml)
        for town in (town for town in original.content.towns if town.code in TOWNS):
            found = [(one.product, one.warning) for one in summed_up[town.code].warnings]
            assert found == [(original.issue.event, warning) for warning in town.warnings]
            assert not summed_up[town.code].not_understood
            compared += len(found)
    assert compared > 10


def shown(bulletin):
    return whole_bulletin(phrasebook(Language.EN), read_bulletin(bulletin.xml)).text


def test_show_gives_the_ports_towns():
    assert "Naha City: waves 6 m" in shown(summary(WAVES))
    assert "nothing in force" in shown(summary())


async def test_the_operator_hears_when_no_summary_could_be_read_for_two_hours_and_when_one_is():
    watch = start()
    await watch.polls()
    await watch.polls(60 * MINUTE)
    assert not [one for one in watch.troubles.current if one.about == "VPWS50"]
    await watch.polls(61 * MINUTE)
    (trouble,) = [one for one in watch.troubles.current if one.about == "VPWS50"]
    assert "a port's warning from over a week ago may be missed" in trouble.detail
    watch.jma.issue(summary(time=watch.jma.now + 59 * MINUTE))
    await watch.polls(60 * MINUTE)
    assert not [one for one in watch.troubles.current if one.about == "VPWS50"]
