"""/decision keeps a person's words with the weather as it stood."""

from datetime import timedelta

import pytest

from bot.channels.channel import SendError
from bot.channels.telegram import TELEGRAM
from bot.jma.feed.bookmark import Bookmark
from bot.subscriptions.address import Address
from bot.subscriptions.choices import Choices
from bot.subscriptions.subscription import Language
from tests.chat.record.desk import AOBA, ENTRIES, KAEDE, OFFICE, OPS, Desk
from tests.messages import easy_japanese
from tests.support.fleet import ship
from tests.support.stories import needs_jma, real, subscriptions
from tests.support.weather import Invented, arrival, at, forecast, office

GALE, WAVES = office(at(1), "gale"), forecast(at(2), waves=3)


@pytest.fixture
def desk():
    desk = Desk()
    desk.hears(GALE, WAVES)
    return desk


def test_a_decision_is_kept_whole_with_the_weather_and_jmas_times_and_is_read_back(desk):
    words = "欠航　波高3m予報のため  <b>" + "長い理由。" * 300 + "以上"
    answer = desk.types(AOBA, f"decision　{words}", admin=False)
    (entry,) = desk.logged("decision")
    assert (entry.name, entry.chat, entry.by, entry.text, entry.time) == ("Aoba", AOBA.key, "Sato", words, at(2))
    assert entry.bulletins == (GALE.name, WAVES.name)
    for said in ("GALE WARNING", "Issued 5 Jan 06:35 JST", "Issued 5 Jan 07:35 JST", "limit 2.5 m: 3 m", "44°18′N"):
        assert said in entry.weather
    assert words in answer
    assert answer.endswith(entry.weather)
    (told,) = desk.to(OPS)
    assert all(part in told for part in ("Aoba", words, "Sato", "gale warning"))
    assert desk.to(KAEDE) == []


def test_later_weather_and_a_correction_leave_a_record_as_it_was(desk):
    desk.types(AOBA, "decision stay")
    before = desk.logged("decision")
    desk.hears(office(at(3)))
    desk.types(AOBA, "decision correction: leave at noon")
    first, second = desk.logged("decision")
    assert ([first], "GALE" in second.weather) == (before, False)


def test_an_office_records_for_the_ship_that_it_names_and_that_crew_is_told(desk):
    desk.types(OPS, "decision kaede maru leaves at 10")
    (entry,) = desk.logged("decision")
    assert (entry.name, entry.chat, entry.text) == ("Kaede Maru", KAEDE.key, "leaves at 10")
    assert "written in the chat of Ops" in entry.weather
    assert "42°30′N" in entry.weather
    assert "GALE" not in entry.weather
    assert ("Written by Sato (Ops)" in desk.to(KAEDE)[0], desk.to(AOBA), desk.to(OPS)) == (True, [], [])


@pytest.mark.parametrize(
    ("chat", "words", "hint"),
    [
        (AOBA, "decision", "followed by"),
        (OPS, "decision Aoba", "the ship's name"),
        (OPS, "decision all stay in", "the ship's name"),
        (OPS, "decision Aobe stays", "Did you mean Aoba?"),
    ],
)
def test_with_no_words_or_no_ship_nothing_is_recorded_and_the_answer_says_so(desk, chat, words, hint):
    answer = desk.types(chat, words)
    assert (answer.startswith("Nothing has been recorded"), hint in answer, desk.logged("decision")) == (True, True, [])


def test_in_a_shared_chat_the_ship_must_be_named():
    desk = Desk(ship("Aoba", 1), ship("Kaede", 1, "35N 141E"), OFFICE)
    assert "Nothing has been recorded" in desk.types(AOBA, "decision stay")
    desk.types(AOBA, "decision Kaede stay")
    assert [(one.name, "Abashiri" in one.weather) for one in desk.logged("decision")] == [("Kaede", False)]


def test_a_port_records_for_itself_and_a_passer_by_cannot_record():
    desk = Desk(ship("Aoba", 1), OFFICE | {"areas": [3020]})
    desk.engine.use_subscriptions(subscriptions(ship("Aoba", 1), OFFICE | {"areas": [3020]}, join="open"))
    desk.types(OPS, "decision berth closed")
    desk.types(Address(TELEGRAM, "9"), "subscribe 3020", language=Language.EN)
    assert "Nothing has been recorded" in desk.types(Address(TELEGRAM, "9"), "decision stay")
    assert [(one.name, "Abashiri" in one.weather) for one in desk.logged("decision")] == [("Ops", False)]


@pytest.mark.parametrize(
    ("unknown", "said"),
    [("JMA unread", "Not known: regional"), ("no position", "no position or waters"), ("old position", "too old")],
)
def test_what_was_unknown_is_recorded_as_unknown_and_never_as_no_warning(unknown, said):
    desk = Desk({"name": "Aoba", "telegram": 1, "office": "Ops"}, OFFICE)
    if unknown != "no position":
        desk.types(AOBA, "position 44.3N 144.5E")
    if unknown == "JMA unread":
        desk.engine.review(Bookmark(at(0)), timedelta(minutes=20), desk.now)
    desk.waits(hours=13 if unknown == "old position" else 0)
    desk.types(AOBA, "decision go")
    (entry,) = desk.logged("decision")
    assert "no marine warning" not in entry.weather
    assert said in entry.weather


def test_nobody_is_told_of_a_decision_until_it_is_saved(desk):
    desk.disk_is_full(True)
    answer = desk.types(AOBA, "decision stay")
    assert ("NOT RECORDED" in answer, "Decision recorded" in answer, desk.to(OPS)) == (True, False, [])
    desk.hears(office(at(3), "storm"))
    assert [text[0] for text in desk.to(OPS)] == ["🔴"]
    desk.disk_is_full(False)
    desk.engine.save(desk.now)
    desk.hears()
    assert ([text[0] for text in desk.to(OPS)], len(desk.logged("decision"))) == (["📝"], 1)


def test_the_office_is_told_after_a_failure_and_a_restart_once_and_behind_any_alert(desk):
    desk.sends(AOBA, "decision stay")
    desk.engine.tick(desk.now)
    desk.engine.plan(desk.now)
    desk.engine.failed(desk.engine.waiting(OPS.key)[0], SendError("down"), desk.now)
    desk.restarts()
    desk.hears(office(at(3), "storm"))
    assert [text[0] for text in desk.to(OPS)] == ["🔴", "📝"]
    desk.restarts()
    assert (desk.hears(), desk.told) == ([], [])


def test_a_command_that_comes_again_after_a_restart_is_recorded_once_and_a_late_one_says_so(desk):
    desk.types(AOBA, "decision stay", sent_at=at(0))
    desk.restarts()
    desk.waits(minutes=1)
    assert "already been recorded" in desk.types(AOBA, "decision stay", sent_at=at(0))
    (entry,) = desk.logged("decision")
    assert ("sent earlier, at 5 Jan 05:35 JST" in entry.weather, desk.told) == (True, [])


def test_stop_deletes_a_ships_messages_and_says_that_its_decisions_stay(desk):
    desk.engine.use_subscriptions(subscriptions(OFFICE, join="invite"))
    desk.engine.choose(AOBA, Choices(member=True, ship="Aoba", office="Ops"))
    desk.types(AOBA, "position 44.3N 144.5E", language=Language.EN)
    desk.types(AOBA, "decision stay")
    desk.restarts()
    assert "Decisions are not deleted" in desk.types(AOBA, "stop")
    assert [one.outcome for one in desk.store.log.entries() if one.chat == AOBA.key] == ["decision"]
    assert "Decisions" not in desk.types(OPS, "stop")


@pytest.mark.parametrize("language", ["ja", "ja-easy"])
def test_a_crew_reads_its_own_language_and_the_record_is_in_its_offices(language):
    desk = Desk(ENTRIES[0] | {"language": language}, OFFICE)
    desk.hears(GALE, WAVES)
    answer = desk.types(AOBA, "decision stay")
    assert ("海上強風警報" in answer, "GALE WARNING" in desk.logged("decision")[0].weather) == (True, True)
    if language == "ja-easy":
        assert [one for one in easy_japanese.faults(answer) if not one.startswith("coordinates")] == []


@needs_jma
def test_a_real_typhoon_is_recorded_with_its_figures_and_its_file():
    desk = Desk(ship("Aoba", 1, "31-35N 130-34E"), OFFICE)
    paths = real("typhoon/TC2412/*")[:72]
    bulletins = [Invented(path.name, at(0), path.read_bytes()) for path in paths[-4:]]
    sent = arrival(bulletins[-1]).bulletin.issue.sent
    desk.hears(*bulletins, at=sent)
    desk.types(AOBA, "decision stay")
    (entry,) = desk.logged("decision")
    assert all(said in entry.weather for said in ("SHANSHAN", "935 hPa", "28 Aug 00:45 JST"))
    assert bulletins[-1].name in entry.bulletins
