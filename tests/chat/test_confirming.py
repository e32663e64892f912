"""A confirmation confirms only what had reached the crew before it was given."""

from datetime import timedelta

import pytest

from bot.channels.channel import Receipt, SendError
from bot.channels.telegram import TELEGRAM
from bot.subscriptions.address import Address
from tests.chat.routed import Routed
from tests.support.fleet import ship
from tests.support.weather import arrival, at, high_seas, office

AOBA, OPS = Address(TELEGRAM, "1"), Address(TELEGRAM, "2")
MINUTE = timedelta(minutes=1)


@pytest.fixture
def story():
    story = Routed(ship("Aoba", 1), {"name": "Ops", "telegram": 2})
    story.hears(high_seas(at(0)), office(at(0), "storm"))
    return story


def confirmed(story):
    story.engine.save(story.now)
    return [entry.changes[0]["what"] for entry in story.store.log.entries() if entry.outcome == "confirmed"]


def raise_leaves(story, time):
    """A typhoon warning is on its way to the ship."""
    story.now = time
    story.engine.take([arrival(office(time, "typhoon"))], time)
    story.engine.plan(time)
    (queued,) = story.engine.waiting(AOBA.key)
    story.engine.sending(queued)
    return queued


@pytest.mark.parametrize("minutes_later", [0, 16])  # by then it has been reminded
def test_an_ok_fetched_after_a_newer_alert_confirms_only_the_earlier_one(story, minutes_later):
    story.hears(office(at(1), "typhoon"))
    story.hears(at=at(1) + minutes_later * MINUTE)
    story.restarts()
    assert "confirms only the earlier one" in story.sends(AOBA, "ok", sent_at=at(0) + MINUTE)
    assert "does not confirm" in story.sends(AOBA, "ok", sent_at=at(0) + 2 * MINUTE)
    assert "NOT CONFIRMED" in story.sends(OPS, "fleet")
    assert confirmed(story) == ["storm"]
    assert "Confirmed by" in story.sends(AOBA, "ok", sent_at=story.now)
    assert confirmed(story) == ["storm", "typhoon"]


def test_an_ok_fetched_after_a_reminder_confirms_its_alert(story):
    story.hears(at=at(0) + 16 * MINUTE)
    assert "reminder 1 of 3" in story.text
    assert "Confirmed by" in story.sends(AOBA, "ok", sent_at=at(0) + MINUTE)


@pytest.mark.parametrize("fetched", ["while it is sent", "after it arrives"])
def test_a_crew_that_confirmed_one_alert_has_the_full_time_for_the_next(story, fetched):
    queued = raise_leaves(story, at(0) + 10 * MINUTE)
    if fetched == "after it arrives":
        story.engine.delivered(queued, Receipt(), story.now)
    story.sends(AOBA, "ok", sent_at=at(0) + 9 * MINUTE)
    if fetched == "while it is sent":
        story.engine.delivered(queued, Receipt(), story.now)
    story.hears(at=at(0) + 24 * MINUTE)
    assert "No confirmation" not in story.text
    story.hears(at=at(0) + 25 * MINUTE)
    assert "No confirmation from Aoba" in story.text


@pytest.mark.parametrize(("typed", "confirms"), [(-61, False), (-59, True)])
def test_the_order_is_by_the_platforms_clock_though_ours_is_an_hour_ahead(story, typed, confirms):
    story.engine.delivered(raise_leaves(story, at(3)), Receipt(dated=at(2)), at(3))
    assert ("Confirmed by" in story.sends(AOBA, "ok", sent_at=at(3) + typed * MINUTE)) == confirms


def test_a_second_ok_does_not_confirm_an_alert_that_may_not_have_arrived(story):
    story.sends(AOBA, "ok")
    story.engine.failed(raise_leaves(story, at(1)), SendError("timed out", maybe_delivered=True), at(1))
    assert "does not confirm" in story.sends(AOBA, "ok")
    assert confirmed(story) == ["storm"]


def test_an_older_buttons_command_does_not_confirm_a_newer_alert_when_it_is_typed(story):
    ((button, *_), *_) = story.told[0].planned.message.buttons
    story.hears(office(at(1), "typhoon"))
    assert "older alert" in story.sends(AOBA, button.command)
