"""A clock that is a year ahead, and is believed, as when the bot starts with it."""

from datetime import timedelta

import pytest

from bot.demo.ashore import OnCoast, tsunami
from bot.demo.invented import Stage, typhoon
from bot.replay.replay import Replay
from bot.rules.troubles import TroubleKind
from bot.sea.geography.atlas import Atlas
from bot.store import opening
from bot.store.records import Invitation
from bot.store.store import Store
from tests.support.fleet import OPS, Fleet, ship
from tests.support.watch import Watch
from tests.support.weather import at, high_seas, office

YEAR = timedelta(days=365)
TRACK = [Stage(0, 28, 130, 80, storm=70, gale=240), Stage(24, 31, 130, 85, storm=130, circle=45)]


@pytest.fixture
def fleet(state):
    fleet = Fleet(OPS, ship("Aoba", 1, briefing="12:00"), {"name": "Kaede", "telegram": 2, "areas": [5220]})
    fleet._start(Replay(fleet.directory.subscriptions, Atlas(), Store(opening.to_add_to(state))))
    yield fleet
    fleet.store.close()


def test_nothing_is_deleted_on_the_clocks_word_alone(fleet):
    fleet.store.invitations.add("token", at(48), Invitation())
    fleet.troubles.report(TroubleKind.UNKNOWN_WORDS, "words", "file", at(0))
    quake = tsunami(at(0), OnCoast("800", "津波警報", 3), quake=at(-0.1))
    fleet.hears(office(at(0), "storm"), typhoon(at(0), TRACK), quake)
    log, slots = list(fleet.store.log.entries()), set(fleet.engine.situation.picture.slots)

    fleet.hears(office(at(0.01), "gale", code="5220"), at=at(0) + YEAR)
    fleet.restarts()
    fleet.hears(at=at(0.02))
    assert list(fleet.store.log.entries())[: len(log)] == log
    assert set(fleet.engine.situation.picture.slots) > slots
    assert [trouble.about for trouble in fleet.troubles.current] == ["words"]
    assert fleet.store.invitations.redeem("token", fleet.now)
    fleet.waits(1)
    fleet.says("Aoba", "ok")
    assert any(one.edited and "Aoba: confirmed" in one.planned.text for one in fleet.told)


@pytest.mark.parametrize("restarts", [False, True])
def test_reminders_and_briefings_come_in_time_once_the_clock_is_right(fleet, restarts):
    fleet.hears(office(at(0), "storm"), at=at(7) + YEAR)  # 12:35 next year
    assert "Briefing" in fleet.to("Aoba")
    if restarts:
        fleet.restarts()
    fleet.hears(at=at(0.1))
    assert fleet.told == []
    fleet.waits(60)
    assert "reminder 1 of 3" in fleet.to("Aoba")
    assert "No confirmation from Aoba" in fleet.to("Ops")
    fleet.hears(at=at(7))
    assert "Briefing" in fleet.to("Aoba")


def test_a_row_dated_next_year_keeps_no_old_row_in_the_log(fleet):
    fleet.hears(office(at(0), "gale", code="5220"), at=at(0) + YEAR)
    dated_next_year = list(fleet.store.log.entries())
    fleet.hears(office(at(1), code="5220"), at=at(1))
    fleet.hears(high_seas(at(100 * 24)), at=at(100 * 24))
    assert list(fleet.store.log.entries()) == dated_next_year


def test_a_clock_that_is_behind_redates_nothing(fleet):
    fleet.hears(office(at(0), "storm"))
    told = list(fleet.store.told())
    fleet.hears(at=at(0) - YEAR)
    fleet.hears(at=at(0.01))
    assert (list(fleet.store.told()), fleet.told) == (told, [])


def test_the_operator_still_hears_of_troubles():
    fleet = Fleet({"name": "Ops", "telegram": 9, "areas": [1030]})
    fleet.troubles.report(TroubleKind.FAULT, "first", "", at(0) + YEAR)
    fleet.hears(at=at(0) + YEAR)
    fleet.troubles.report(TroubleKind.FAULT, "second", "", at(0))
    fleet.hears(at=at(0))
    assert [(one.about, one.since) for one in fleet.troubles.published] == [("first", at(0)), ("second", at(0))]


async def a_year_ahead_for_one_poll():
    watch = Watch(high_seas(at(99)), office(at(99), "storm"), typhoon(at(99), TRACK), areas=1030)
    await watch.polls()
    await watch.polls(YEAR)
    watch.jma.now -= YEAR
    return watch


async def test_the_poller_downloads_nothing_again_and_goes_on_reading_the_long_feed():
    watch = await a_year_ahead_for_one_poll()
    watch.jma.issue(high_seas(at(100)))
    await watch.polls()
    assert "out of date" not in watch.asks("now")
    assert "In force: storm warning" in watch.asks("now")
    watch.jma.long.append(office(at(100.05)))  # The short feed misses it.
    assert "lifted storm 1030" in [change for _ in range(14) for change in await watch.polls(timedelta(minutes=5))]
    assert {count for name, count in watch.jma.downloads.items() if "_0_" in name} == {1}


async def test_an_outage_that_follows_is_noticed():
    watch = await a_year_ahead_for_one_poll()
    watch.jma.failing = {"other.xml", "extra.xml", "eqvol.xml"}
    await watch.polls()
    await watch.polls(timedelta(minutes=21))
    assert "has not been able to reach JMA" in watch.asks("now")


def test_what_grew_old_while_the_bot_was_stopped_is_dropped_as_soon_as_jma_agrees(fleet):
    fleet.hears(typhoon(at(0), TRACK))
    fleet.restarts()
    fleet.hears(at=at(200))
    fleet.hears(high_seas(at(200)), at=at(200.01))
    assert "nothing from JMA for days" in fleet.to("Kaede")
