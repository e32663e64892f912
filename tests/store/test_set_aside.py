"""A stored record that cannot be decoded costs only itself, on either database."""

import json
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from bot.channels.telegram import TELEGRAM
from bot.engine.pictures import stored_bookmark
from bot.replay.replay import Replay
from bot.sea.geography.atlas import Atlas
from bot.sea.geography.position import Position
from bot.ships.positions import ReportedPosition
from bot.store import opening
from bot.store.outlines import known_atlas
from bot.store.records import Handover
from bot.store.store import Store
from bot.subscriptions.address import Address
from bot.subscriptions.choices import Choices
from bot.subscriptions.settings.table import LANGUAGE
from bot.subscriptions.subscription import Language
from tests.messages.easy_japanese import faults
from tests.support.states import execute
from tests.support.stories import subscriptions
from tests.support.weather import arrival, at, office

LOST = "has lost part of its record"
INVITED = Address(TELEGRAM, "3")
CHOSEN = Choices(member=True).with_value(LANGUAGE, Language.EN)
OFF_ABASHIRI = ReportedPosition(Position.at(44.3, 144.5), at(0))
ONES = "WHERE chat = 'telegram:1'"


@contextmanager
def started(state, language="en"):
    ships = ({"telegram": number, "areas": [1030], "language": language} for number in (1, 2))
    file = subscriptions(*ships, {"name": "Ops", "telegram": 9}, notify_operator="Ops", join="invite")
    with closing(Store(opening.to_add_to(state))) as store:
        known_atlas("http://127.0.0.1:9/outlines", store)
        bot = Replay(file, Atlas(), store)
        stored_bookmark(store, at(0))
        yield bot


def told(bot, *bulletins):
    """By Telegram chat."""
    sent = bot.poll([arrival(one) for one in bulletins], max([at(0), *(one.time for one in bulletins)]))
    return {int(one.chat.address.target): one.planned.text for one in sent}


def kept(state):
    return [json.loads(value) for (value,) in execute(state, "SELECT value FROM facts WHERE name LIKE 'set aside %'")]


@pytest.fixture
def in_a_storm(state):
    with started(state) as bot:
        bot.engine.choose(INVITED, CHOSEN, OFF_ABASHIRI)
        assert told(bot, office(at(0), "storm")).keys() == {1, 2, 3}
    return state


def outbox_row(created=None, memos="[]"):
    return f"INSERT INTO outbox VALUES ('telegram:1', 0, 'n', '{created or at(0)}', 1, 't', '[]', '{memos}')"


@pytest.mark.parametrize(
    "harm",
    [
        f"UPDATE told SET beliefs = 'garbled' {ONES}",
        f"""UPDATE told SET beliefs = '[{{"hazard": "garbled"}}]' {ONES}""",
        f"UPDATE told SET topic = 'garbled' {ONES}",
        f"UPDATE contacts SET contact = 'garbled' {ONES}",
        "INSERT INTO choices VALUES ('telegram:1', 'garbled')",
        """INSERT INTO choices VALUES ('telegram:1', '{"bays": ["garbled"]}')""",
        "INSERT INTO positions VALUES ('telegram:1', '', 'garbled')",
        "INSERT INTO facts VALUES ('backlog telegram:1', 'garbled')",
        outbox_row(memos="garbled"),
        outbox_row(created="garbled"),
    ],
)
def test_a_chats_record_is_kept_and_that_chat_and_the_operator_are_told_once(in_a_storm, harm):
    execute(in_a_storm, harm)
    with started(in_a_storm) as bot:
        texts = told(bot)
    assert texts.keys() == {1, 9}
    assert LOST in texts[1]
    assert "In force: storm warning" in texts[1]
    assert "was set aside" in texts[9]
    assert "telegram:1" in texts[9]
    (record,) = kept(in_a_storm)
    assert "garbled" in str(record["row"])
    with started(in_a_storm) as bot:
        assert told(bot) == {}
        assert "lifted" in told(bot, office(at(1)))[1]


def test_a_chat_whose_memo_is_lost_learns_that_the_warning_has_since_ended(in_a_storm):
    execute(in_a_storm, f"UPDATE told SET beliefs = '[]' {ONES}")
    with started(in_a_storm) as bot:
        bot.engine.tick(at(1))
        bot.engine.save(at(1))  # and it is killed before it can send anything
    with started(in_a_storm) as bot:
        text = told(bot, office(at(1)))[1]
    assert LOST in text
    assert "storm" not in text.lower()


@pytest.mark.parametrize(
    "harm",
    [
        *(f"INSERT INTO facts VALUES ('{name}', '{{')" for name in ("troubles", "bookmark")),
        "INSERT INTO office_alerts VALUES (1, '{')",
        """INSERT INTO facts VALUES ('outlines', '{"source": "", "geojson": "garbled"}')""",
        "UPDATE bulletins SET sent = 'garbled'",
        "UPDATE bulletins SET xml_zlib = 'garbled'",
        "INSERT INTO choices VALUES ('garbled', '{')",
    ],
)
def test_a_record_of_no_chat_is_kept_and_only_the_operator_is_told(in_a_storm, harm):
    execute(in_a_storm, harm)
    with started(in_a_storm) as bot:
        texts = told(bot)
    assert (texts.keys(), "was set aside" in texts[9], len(kept(in_a_storm))) == ({9}, True, 1)


def test_one_damaged_setting_costs_a_ship_none_of_the_others(in_a_storm):
    execute(in_a_storm, """UPDATE choices SET choices = replace(choices, '"member":', '"nearby":"far","member":')""")
    with started(in_a_storm) as bot:
        assert "Check them with /settings" in told(bot)[3]
    with started(in_a_storm) as bot:
        assert bot.directory.choices == {INVITED.key: CHOSEN}
        bot.engine.choose(INVITED, None)  # /stop
        bot.engine.save(at(0))
    assert kept(in_a_storm) == []


def test_stop_erases_a_damaged_record_of_a_voyages_progress_since_it_holds_a_position(in_a_storm):
    execute(in_a_storm, f"""INSERT INTO facts VALUES ('progress {INVITED.key}', '[{{"position": [44.3, 144.5]')""")
    with started(in_a_storm) as bot:
        told(bot)
    assert len(kept(in_a_storm)) == 1
    with started(in_a_storm) as bot:
        bot.engine.choose(INVITED, None)  # /stop
        bot.engine.save(at(0))
    assert kept(in_a_storm) == []


def test_a_ship_keeps_its_position_when_only_the_time_of_it_is_damaged(in_a_storm):
    execute(in_a_storm, """UPDATE positions SET report = replace(report, '"time":"', '"time":"x')""")
    with started(in_a_storm) as bot:
        assert "In force: storm warning" in told(bot)[3]
    with started(in_a_storm) as bot:
        assert bot.directory.positions == {INVITED.key: ReportedPosition(OFF_ABASHIRI.position)}


@pytest.mark.parametrize(("has_contact", "words"), [(True, "gets no alerts"), (False, "警報は届きません")])
def test_a_ship_that_has_lost_all_its_settings_is_told_that_no_alerts_will_come(in_a_storm, has_contact, words):
    execute(in_a_storm, "UPDATE choices SET choices = '{'")
    if not has_contact:
        execute(in_a_storm, "DELETE FROM contacts")
    with started(in_a_storm) as bot:
        text = told(bot)[3]
    assert words in text
    assert "lifted" not in text


def test_a_byte_that_is_not_utf8_spoils_only_its_row(tmp_path):
    with started(path := Path(tmp_path, "state")) as bot:
        told(bot, office(at(0), "storm"))
    execute(path, f"UPDATE told SET beliefs = CAST(x'5bff5d' AS TEXT) {ONES}")
    with started(path, "ja-easy") as bot:
        texts = told(bot)
    assert texts.keys() == {1, 9}
    assert list(faults(texts[1])) == []


def test_a_handover_that_cannot_be_read_is_kept_and_hands_over_nothing(state):
    with started(state) as bot:
        assert bot.store.take_handover("handover 1", "garbled") == Handover()
        assert "handover 1" in told(bot)[9]
    assert kept(state)[0]["row"] == ["handover 1", "garbled"]
