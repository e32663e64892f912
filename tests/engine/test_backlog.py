"""What outlasts a plan: how long a chat has waited, what it may already have, and what it was told under another id."""

from datetime import timedelta

import pytest

from bot.channels.channel import Receipt, SendError
from bot.channels.slack import SLACK
from bot.channels.telegram import TELEGRAM
from bot.delivery.failures import FailureReporter
from bot.engine.planned import marked, planned_parts
from bot.messages.message import Message, Section
from bot.messages.phrasebook import phrasebook
from bot.store.database import Database
from bot.store.store import Store
from bot.subscriptions.address import Address
from bot.subscriptions.subscription import Language
from tests.support.stories import engine_on, subscriptions
from tests.support.weather import arrival, at, office


class Bot:
    def __init__(self, **chat):
        self.store, self.chat = Store(Database.scratch()), chat or {"telegram": 1}
        self.engine, self.directory, self.troubles = engine_on(self.store, self.file)

    @property
    def file(self):
        return subscriptions({"name": "Test Maru", "areas": [1030], **self.chat})

    @property
    def waiting(self):
        return [queued for key in self.engine.chats_waiting for queued in self.engine.waiting(key)]

    def reads(self, hours, *kinds):
        self.engine.take([arrival(office(at(hours), *kinds))], at(hours))
        self.engine.plan(at(hours))

    def restarts(self, hours):
        self.store.commit()
        self.engine, self.directory, self.troubles = engine_on(self.store, self.file)
        self.engine.plan(at(hours))

    def reloads(self, hours):
        self.engine.use_subscriptions(self.file)
        self.engine.plan(at(hours))

    def reported(self, hours):
        FailureReporter(self.engine, timedelta(hours=1)).report_held(at(hours))
        return [trouble.about for trouble in self.troubles.current]


def test_a_message_that_never_had_its_turn_is_reported_though_its_plan_was_replaced():
    bot = Bot()
    bot.reads(0, "gale")
    bot.reads(0.9, "storm")
    assert bot.reported(0.95) == []
    assert bot.reported(1) == ["Test Maru (telegram:1)"]


def test_a_wait_outlasts_restarts_and_ends_with_delivery():
    bot = Bot()
    bot.reads(0, "gale")
    bot.restarts(0.4)
    bot.restarts(0.8)
    assert bot.engine.waiting_since("telegram:1") == at(0)
    bot.engine.delivered(bot.waiting[0], Receipt(), at(0.8))
    bot.reads(0.9, "storm")
    bot.restarts(1)
    assert bot.reported(1.5) == []


@pytest.mark.parametrize("news", [("storm",), ("gale", "fog"), ()], ids=["raised", "issued", "lifted"])
@pytest.mark.parametrize("in_flight", [True, False])
def test_a_repeat_is_known_after_a_kill_and_new_news_is_not_one(news, in_flight):
    bot = Bot()
    bot.reads(0, "gale")
    bot.engine.delivered(bot.waiting[0], Receipt(), at(0))
    bot.reads(1, *news)
    bot.engine.sending(bot.waiting[0])
    if not in_flight:
        bot.engine.failed(bot.waiting[0], SendError("no answer", maybe_delivered=True), at(1))
    bot.restarts(1.1)
    assert bot.waiting[0].unknown_sends == 1
    bot.reads(2, "typhoon")
    assert bot.waiting[0].unknown_sends == 0


@pytest.mark.parametrize("platform", [TELEGRAM, SLACK])
@pytest.mark.parametrize("language", Language)
def test_the_longest_message_still_fits_with_its_mark_under_its_headline(platform, language):
    mark = phrasebook(language).say("delivery.possible_repeat")
    for length in range(2800, 4100, 20):
        for planned in planned_parts(Message((Section("STORM", ("x" * length,)),), ("JMA",)), Address(platform, "1")):
            repeat = marked(planned.message, mark)
            assert platform.fits(repeat)
            assert repeat.text.splitlines()[:2] == ["STORM", mark]


@pytest.mark.parametrize(("platform", "old", "new"), [("telegram", "-4", "-1004"), ("slack", "#ops", "C0123")])
@pytest.mark.parametrize("change", [Bot.reloads, Bot.restarts])
def test_a_chats_new_id_in_the_file_sends_nothing_again(platform, old, new, change):
    bot = Bot(**{platform: old})
    bot.reads(0, "gale")
    bot.engine.delivered(bot.waiting[0], Receipt(), at(0))
    bot.directory.remember(bot.directory.chats[f"{platform}:{old}"], new)
    bot.chat = {platform: new}
    change(bot, 1)
    assert bot.waiting == []
    bot.restarts(2)
    bot.reads(3)
    assert [(one.chat, "Gale warning lifted" in one.planned.text) for one in bot.waiting] == [
        (f"{platform}:{new}", True)
    ]


def test_a_send_in_flight_to_the_old_id_counts_for_the_new():
    bot = Bot(telegram=-4)
    bot.reads(0, "gale")
    bot.directory.remember(bot.directory.chats["telegram:-4"], "-1004")
    bot.engine.sending(queued := bot.waiting[0])
    bot.chat = {"telegram": -1004}
    bot.reloads(0)
    assert bot.waiting == [queued]
    bot.engine.delivered(queued, Receipt(), at(0))
    bot.engine.plan(at(0))
    assert bot.waiting == []


def tried(bot, hours):
    """The identity of a try whose outcome is never learnt."""
    (queued,) = bot.waiting
    bot.engine.sending(queued)
    bot.engine.identify(queued, at(hours))
    bot.engine.failed(queued, SendError("no answer", maybe_delivered=True), at(hours))
    return queued.identity


def test_every_try_of_an_alert_has_the_identity_of_the_first_even_after_a_restart():
    bot = Bot()
    bot.reads(0, "gale")
    first = tried(bot, 0.1)
    assert first.first_tried == at(0.1)
    assert tried(bot, 0.2) == first
    bot.restarts(0.3)
    assert tried(bot, 0.4) == first


def test_a_warning_that_returns_after_its_lifting_cannot_pass_for_a_repeat():
    bot, ids = Bot(), set()
    for hours, kinds in enumerate([("gale",), (), ("gale",)]):
        bot.reads(hours, *kinds)
        ids.add(tried(bot, hours).id)
    assert len(ids) == 3
