"""Tsunami and coastal bulletins that the feeds lose, or that cannot be read."""

from datetime import timedelta

from bot.cli import status
from bot.demo.ashore import OnCoast, calm_in_port, coastal, in_town, tsunami
from bot.demo.invented import feed
from bot.messages.phrasebook import phrasebook
from bot.subscriptions.subscription import Language
from bot.views.everywhere import everywhere_view
from tests.engine.test_evidence import Watch
from tests.support.weather import at, high_seas

WARNING, ADVISORY, SLIGHT = "津波警報", "津波注意報", "津波予報（若干の海面変動）"
MINUTE = timedelta(minutes=1)


async def at_kushiro():
    watch = Watch(high_seas(at(99)), calm_in_port(at(99), "kushiro"), ports="釧路")
    await watch.polls()
    return watch


def issues(watch, kind, *, event, readable=True, information=False):
    bulletin = tsunami(
        watch.jma.now + MINUTE, OnCoast("100", kind), quake=at(100), event=event, information=information
    )
    watch.jma.issue(bulletin)
    if not readable:
        watch.jma.failing.add(bulletin.name)
    return watch.polls(2 * MINUTE)


async def hours_pass(watch, hours):
    watch.jma.issue(high_seas(watch.jma.now + timedelta(hours=hours)))
    return await watch.polls(timedelta(hours=hours))


async def test_one_events_bulletin_does_not_make_up_for_anothers_that_is_unread():
    watch = await at_kushiro()
    await issues(watch, ADVISORY, event="A")
    await issues(watch, WARNING, event="A", readable=False)
    await issues(watch, ADVISORY, event="B")
    assert "Not known: tsunami warnings" in watch.asks("now")
    await issues(watch, ADVISORY, event="A")
    assert "Not known" not in watch.asks("now")


async def test_an_event_whose_lifting_was_lost_hides_neither_the_next_nor_its_end():
    watch = await at_kushiro()
    await issues(watch, WARNING, event="A")
    await issues(watch, SLIGHT, event="A", readable=False)
    assert "unwatched tsunami 100" in await hours_pass(watch, 7)
    assert "Not known whether the tsunami warning still stands" in watch.text
    assert "issued tsunami 100" in await issues(watch, ADVISORY, event="B")
    assert await issues(watch, SLIGHT, event="B") == ["lifted tsunami 100"]


async def test_status_says_that_such_an_event_is_unknown_and_not_that_nothing_is_in_force(capsys):
    watch = await at_kushiro()
    await issues(watch, WARNING, event="A")
    await issues(watch, SLIGHT, event="A", readable=False)
    await hours_pass(watch, 7)
    status._print_in_force(everywhere_view(watch.engine.situation, watch.jma.now), phrasebook(Language.EN, "UTC"))
    heading, *lines = capsys.readouterr().out.splitlines()
    assert heading == "In force: unknown"
    assert [line.lower().startswith("not known whether still in force: tsunami warning") for line in lines] == [True]


async def test_what_is_left_of_such_an_event_does_not_make_a_partial_lifting_say_no_damage():
    watch = Watch(high_seas(at(99)), ports=["釧路", "釜石"])
    await watch.polls()
    await issues(watch, WARNING, event="A")
    await issues(watch, SLIGHT, event="A", readable=False)
    await hours_pass(watch, 7)
    for kushiro in (ADVISORY, SLIGHT):
        coasts = OnCoast("100", kushiro), OnCoast("210", ADVISORY)
        watch.jma.issue(tsunami(watch.jma.now + MINUTE, *coasts, quake=at(100), event="B"))
        await watch.polls(2 * MINUTE)
    assert "Tsunami advisory lifted: Kushiro" in watch.text
    assert "no damage" not in watch.text


async def test_an_event_that_is_still_reported_on_outlasts_a_lost_bulletin():
    watch = await at_kushiro()
    await issues(watch, WARNING, event="A")
    await issues(watch, SLIGHT, event="B", readable=False)
    await issues(watch, WARNING, event="A", information=True)
    assert "unwatched tsunami 100" not in await hours_pass(watch, 7)
    assert "In force: tsunami warning" in watch.asks("now")


async def test_a_new_advisory_is_told_to_a_chat_that_last_heard_of_a_warning_weeks_ago():
    watch = await at_kushiro()
    await issues(watch, WARNING, event="A")
    later = tsunami(watch.jma.now + timedelta(days=9), OnCoast("100", ADVISORY), quake=at(100), event="B")
    assert "issued tsunami 100" in await watch.comes_back(9, later)


async def test_a_coastal_warning_issued_while_the_feed_was_empty_is_found_when_the_long_feed_has_it():
    watch = await at_kushiro()
    warning = coastal(watch.jma.now, "暴風", {"0120601": [in_town("暴風警報", 25)]})
    watch.jma.bodies["extra.xml"] = feed(())
    for _ in range(14):
        await watch.polls(5 * MINUTE)
    del watch.jma.bodies["extra.xml"]
    await watch.polls()
    watch.jma.long.append(warning)  # the long feed lags
    heard = [one for _ in range(13) for one in await watch.polls(5 * MINUTE)]
    assert heard == ["issued coastal_wind kushiro"]
