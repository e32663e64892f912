"""A chat is told when what it changed could not be written."""

from datetime import UTC, datetime, timedelta

import pytest

from bot.channels.telegram import TELEGRAM
from bot.store.records import Invitation
from bot.subscriptions.address import Address
from bot.subscriptions.subscription import Language
from tests.chat.routed import Routed
from tests.support.fleet import ship
from tests.support.stories import subscriptions
from tests.support.weather import at, high_seas, office

AOBA, OPS, NEWCOMER = (Address(TELEGRAM, number) for number in "123")
ENTRIES = (ship("Aoba", 1), {"name": "Ops", "telegram": 2})


@pytest.fixture
def story():
    story = Routed(*ENTRIES)
    story.engine.use_subscriptions(subscriptions(*ENTRIES, join="invite"))
    story.store.invitations.add("token", datetime.max.replace(tzinfo=UTC), Invitation())
    story.hears(high_seas(at(0)), office(at(0), "storm"))
    return story


def read_only(story, setting):
    list(story.store._read(f"PRAGMA query_only = {setting}"))
    story.now += timedelta(seconds=5)


@pytest.mark.parametrize(
    ("chat", "words"),
    [
        *((AOBA, one) for one in ("position 35N 141E", "subscribe 3020", "settings waves 2 m", "language en", "stop")),
        (OPS, "position Aoba 35N 141E"),
        (NEWCOMER, "start token"),
    ],
)
@pytest.mark.parametrize("broken", ["on", "off"])
def test_the_answer_to_a_change_begins_by_saying_if_it_is_not_saved(story, chat, words, broken):
    read_only(story, broken)
    story.sends(chat, words, language=Language.EN)
    assert story.replies[-1].text.startswith("⚠️ This change is NOT SAVED") == (broken == "on")


def test_a_question_is_answered_as_usual(story):
    read_only(story, "on")
    story.sends(AOBA, "subscribe 3020")
    assert "SAVED" not in story.sends(AOBA, "now") + story.sends(AOBA, "settings")


def test_a_crew_is_not_thanked_for_a_confirmation_that_could_not_be_written(story):
    read_only(story, "on")
    assert story.sends(AOBA, "ok").startswith("⚠️ Your confirmation is NOT SAVED")
    read_only(story, "off")
    story.hears()
    assert story.sends(AOBA, "ok") == "This was already confirmed."
