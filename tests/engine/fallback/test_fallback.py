"""A chat whose main way fails, or whose crew does not answer."""

from dataclasses import replace
from datetime import timedelta

import pytest

from bot.catalogue.text import text
from bot.channels.channel import Receipt, SendError
from bot.channels.incoming import Request
from bot.channels.registry import address_in
from bot.chat.confirmations import ConfirmationDesk
from bot.chat.conversation import Conversation
from bot.demo.ashore import OnCoast, tsunami
from bot.engine.fleet.crews import stored_crews
from bot.replay.replay import ReplayedMessage
from bot.sea.geography.gazetteer import COASTS
from bot.subscriptions.choices import Choices
from bot.subscriptions.subscription import LARGE_FLEET
from tests.support.fleet import OFF_KUSHIRO, OPS, Fleet, ship
from tests.support.stories import subscriptions
from tests.support.weather import arrival, at, office

MAIN, SPARE, OFFICE = "telegram:1", "telegram:900", "slack:#ops"
AOBA = ship("Aoba", 1, fallback={"telegram": 900})
ALONE = {"name": "Aoba", "telegram": 1, "areas": [1030, 1120], "fallback": {"telegram": 900}}
REFUSED, NO_ANSWER, HANGS = SendError("refused"), SendError("timed out", maybe_delivered=True), "hangs"


class Ways(Fleet):
    """Each address in `down` fails with its error, or hangs. `got` has what arrived at each in the last step."""

    def __init__(self, *entries):
        super().__init__(*entries)
        self.down, self.got, self.now, self.buttons = {}, {}, at(0), {}

    def hears(self, *bulletins, at=None):
        self.now = now = at or max([self.now, *(one.time for one in bulletins)])
        engine, tried, self.got, self.told = self.engine, set(), {}, []
        engine.take([arrival(one) for one in bulletins], now)
        engine.tick(now)
        for _ in range(20):
            engine.plan(now)
            waiting = [one for key in list(engine.chats_waiting) for one in engine.waiting(key) if one not in tried]
            if not waiting and not engine.behind:
                return engine.save(now)
            tried.update(waiting)
            for queued in waiting:
                self._send(queued, replace(engine.chat(queued.chat).address, fallback_of="").key)
        raise AssertionError("planning never ends")

    def _send(self, queued, place):
        self.engine.sending(queued)
        if (error := self.down.get(place)) is None:
            self.told.append(ReplayedMessage(self.now, self.engine.chat(queued.chat), queued.planned))
            self.engine.delivered(queued, Receipt(), self.now)
            self.got[place] = f"{self.got.get(place, '')}{queued.planned.text}\n"
            commands = (button.command for row in queued.planned.message.buttons for button in row)
            self.buttons.setdefault(place, []).extend(one for one in commands if one.startswith("ok"))
        elif error is not HANGS:
            self.engine.failed(queued, error, self.now)

    def jma(self, *kinds, code="1030"):
        self.hears(office(self.now + timedelta(minutes=1), *kinds, code=code))

    def warns_of_a_tsunami(self, codes=("100",)):
        self.hears(tsunami(self.now, *(OnCoast(code, "津波警報", 3) for code in codes), quake=at(0)))

    def confirms(self, place, command=None):
        """Presses the newest button at this address, or types the command."""
        desk = ConfirmationDesk(self.engine, self.directory, lambda _: None)
        request = Request(address_in(place), command or self.buttons[place][-1], sender="the mate")
        request = desk.for_the_chat_meant(request)
        entries = self.directory.entries(request.address.key)
        talk = Conversation(request, entries, Choices(), "Test", self.engine.situation, None, self.now)
        answer = desk.respond(talk).message.text
        self.hears()
        return answer

    def uses(self, *entries):
        self.engine.use_subscriptions(subscriptions(*entries))
        self.hears()


def fallen_back(*entries, down=REFUSED):
    """A storm warning that the main way has failed to deliver for ten minutes."""
    story = Ways(*entries)
    story.down[MAIN] = down
    story.jma("storm", "fog")
    story.waits(10)
    return story


@pytest.mark.parametrize("down", [REFUSED, NO_ANSWER, HANGS])
def test_a_grave_alert_goes_to_the_fallback_when_its_time_is_up_and_not_before(down):
    story = Ways(ALONE)
    story.down[MAIN] = down
    story.jma("storm", "fog")
    story.waits(9.9)
    assert story.got == {}
    assert story.engine.next_due == at(0) + timedelta(minutes=11)
    story.waits(0.1)
    assert story.got[SPARE].startswith("[Aoba] 🔴 STORM WARNING")
    assert "This alert is for Aoba. It comes here because delivery by Telegram has failed" in story.got[SPARE]
    assert "FOG WARNING" not in story.got[SPARE]


@pytest.mark.parametrize(("kind", "minutes_down"), [("storm", 0), ("storm", 9), ("gale", 60)])
def test_an_alert_that_arrives_in_time_or_is_not_grave_never_does_and_nor_does_its_lifting(kind, minutes_down):
    story = Ways(ALONE)
    story.down = {MAIN: REFUSED} if minutes_down else {}
    story.jma(kind)
    story.waits(minutes_down)
    story.down.clear()
    for step in (story.hears, lambda: story.waits(60), story.jma):
        assert SPARE not in story.got
        step()
    assert list(story.got) == [MAIN]
    assert not list(story.store.told())


def test_it_hears_how_that_warning_changes_and_ends_even_once_the_main_way_is_back_and_nothing_else():
    story = fallen_back(ALONE)
    story.down.clear()
    story.hears()
    assert list(story.got) == [MAIN]
    story.jma("typhoon", "fog")
    assert "TYPHOON WARNING" in story.got[SPARE]
    story.jma("storm", code="1120")
    assert list(story.got) == [MAIN]
    story.jma(code="1120")
    assert list(story.got) == [MAIN]
    story.jma("gale", "fog")
    assert "lowered to gale" in story.got[SPARE]
    story.jma()
    assert "Gale warning lifted" in story.got[SPARE]
    assert "It follows an alert that came here" in story.got[SPARE]
    assert "og warning lifted" not in story.got[SPARE]
    story.jma("storm")
    assert list(story.got) == [MAIN]


def test_a_lifting_there_leads_with_a_storm_that_stands_elsewhere():
    story = fallen_back(ALONE)
    story.down.clear()
    story.jma("storm", code="1120")
    story.jma()
    assert "STILL IN FORCE" in story.got[SPARE].splitlines()[0]


@pytest.mark.parametrize(("down", "may_know"), [(REFUSED, False), (NO_ANSWER, True)])
def test_it_hears_a_lifting_only_if_it_may_have_had_the_warning(down, may_know):
    story = Ways(ALONE)
    story.down = {MAIN: REFUSED, SPARE: down}
    story.jma("storm")
    story.waits(10)
    del story.down[SPARE]
    story.jma()
    assert ("lifted" in story.got.get(SPARE, "")) == may_know


def test_a_warning_that_returns_is_told_there_though_the_main_chat_missed_its_lifting_and_has_no_news():
    story = Ways(ALONE)
    story.jma("storm")
    story.down[MAIN] = REFUSED
    story.jma("typhoon")
    story.waits(10)
    story.jma()
    assert "lifted" in story.got[SPARE]
    story.restarts()
    story.jma("storm")
    assert "STORM WARNING" in story.got[SPARE]


@pytest.mark.parametrize(("down", "seconds"), [(REFUSED, 0), (NO_ANSWER, 0), (HANGS, 5)])
def test_a_tsunami_goes_at_the_first_failure_and_does_not_wait_for_a_send_that_hangs(down, seconds):
    story = Ways(ALONE | {"position": OFF_KUSHIRO})
    story.down[MAIN] = down
    story.warns_of_a_tsunami()
    if seconds:
        assert story.got == {}
        story.waits(seconds / 60)
    assert "TSUNAMI WARNING" in story.got[SPARE]


def test_a_tsunami_that_arrives_stays_on_the_main_way_until_it_bounces():
    story = Ways(ALONE | {"position": OFF_KUSHIRO})
    story.warns_of_a_tsunami()
    story.waits(1)
    assert story.got == {}
    story.engine.bounced(MAIN, "550 no such user", story.now)
    story.hears()
    assert "TSUNAMI WARNING" in story.got[SPARE]


def test_the_wait_and_what_was_told_outlast_restarts():
    story = Ways(OPS, AOBA)
    story.down[MAIN] = REFUSED
    story.jma("storm")
    for minutes, arrives in ((6, False), (4, True), (1, False)):
        story.restarts()
        story.waits(minutes)
        assert (SPARE in story.got) == arrives
    assert [(one.platform, one.state) for one in stored_crews(story.store)[MAIN].ways] == [
        ("telegram", "undelivered"),
        ("telegram", "sent"),
    ]
    story.restarts()
    assert "Confirmed by" in story.confirms(SPARE)
    assert stored_crews(story.store)[MAIN].confirmed_at


@pytest.mark.parametrize("place", [MAIN, SPARE])
def test_an_unconfirmed_alert_goes_there_too_and_a_confirmation_by_either_way_stops_all_reminders(place):
    story = Ways(OPS, AOBA)
    story.jma("storm")
    story.waits(10)
    assert "because it was sent by Telegram and nobody has confirmed it" in story.got[SPARE]
    assert "Sent by the fallback: Aoba\n• Aoba: Telegram not confirmed → Telegram sent (" in story.got[OFFICE]
    story.waits(15)
    assert all("reminder 1 of 3" in story.got[one] for one in (MAIN, SPARE))
    assert "Confirmed by the mate. Ops can see it" in story.confirms(place)
    assert "Now confirmed: Aoba" in story.got[OFFICE]
    story.waits(120)
    assert story.got == {}
    ways = "Telegram confirmed → Telegram sent" if place == MAIN else "Telegram sent → Telegram confirmed"
    assert ways in story.says("Ops", "fleet")
    assert "already" in story.confirms(MAIN if place == SPARE else SPARE)


def test_an_alert_that_is_confirmed_in_time_never_goes_there():
    story = Ways(OPS, AOBA)
    story.jma("storm")
    story.waits(9)
    story.confirms(MAIN)
    story.waits(60)
    assert story.got == {}
    assert "→" not in story.says("Ops", "fleet")


def test_a_crew_that_confirmed_by_the_fallback_is_not_asked_again_when_the_main_way_is_back():
    story = fallen_back(OPS, AOBA)
    assert "Telegram not delivered → Telegram sent" in story.got[OFFICE]
    story.confirms(SPARE)
    story.jma("storm", "fog")  # A routine reissue, which gives the main chat's request another token.
    roll = story.says("Ops", "fleet")
    assert "Not confirmed: 0" in roll
    assert "NOT DELIVERED" not in roll
    story.down.clear()
    story.hears()
    assert "STORM WARNING" in story.got[MAIN]
    assert story.buttons[MAIN] == []
    story.waits(60)
    assert story.got == {}


def test_a_confirmation_there_counts_though_nobody_knows_which_alerts_the_main_chat_has_had():
    story = fallen_back(OPS, AOBA | {"areas": [1120]}, down=NO_ANSWER)
    story.jma("typhoon", code="1120")
    story.confirms(SPARE)
    assert story.engine.crew(MAIN).confirmed_at
    waiting = story.engine.waiting(MAIN)
    story.waits(1)
    assert story.engine.waiting(MAIN) == waiting  # A new plan would be sent at once, with no pause between tries.


def test_the_office_hears_of_a_crew_that_only_the_fallback_reached_and_that_is_silent():
    story = fallen_back(OPS, AOBA)
    story.waits(15)
    assert "No confirmation from Aoba" in story.got[OFFICE]


def test_a_confirmation_there_does_not_confirm_a_graver_alert_that_has_not_arrived_there():
    story = fallen_back(OPS, AOBA)
    story.down = {SPARE: REFUSED}
    story.jma("typhoon")
    story.confirms(SPARE)
    assert story.engine.crew(MAIN).confirmed_at is None
    story.down.clear()
    story.hears()
    story.confirms(SPARE)
    assert story.engine.crew(MAIN).confirmed_at


def test_a_confirmation_from_before_a_warning_was_lowered_and_raised_again_does_not_count():
    story = Ways(OPS, AOBA)
    story.jma("typhoon")
    story.waits(10)
    story.confirms(SPARE)
    story.down[SPARE] = REFUSED
    story.jma("storm")
    story.jma("typhoon")
    story.down.clear()
    story.waits(10)
    assert story.engine.crew(MAIN).confirmed_at is None
    assert "Please confirm: typhoon warning" in story.got[SPARE]


def test_the_office_hears_when_the_fallback_fails_too():
    story = Ways(OPS | {"language": "ja"}, AOBA)
    story.down = dict.fromkeys((MAIN, SPARE), SendError(text("line.blocked"), lasting=True))
    story.jma("storm")
    assert "ブロック" in story.got[OFFICE]
    story.waits(10)
    assert "予備の連絡先にも届けられません：Aoba\n・Aoba：Telegram 未着 → Telegram 未着" in story.got[OFFICE]
    story.restarts()
    story.waits(1)
    assert story.got == {}


def test_at_an_address_that_ships_share_each_button_confirms_its_own_ship_and_the_address_keeps_its_own_news():
    master = {"name": "Master", "telegram": 900, "areas": [1030]}
    story = Ways(OPS, AOBA, ship("Kaede", 2, fallback={"telegram": 900}), master)
    story.jma("storm")
    assert story.got[SPARE].startswith("🔴 STORM WARNING")
    story.waits(10)
    assert [one.planned.text[:7] for one in story.told if "STORM" in one.planned.text] == ["[Aoba] ", "[Kaede]"]
    assert "more than one ship" in story.confirms(SPARE, "ok")
    assert story.confirms(SPARE).startswith("[Kaede] ☑️ Confirmed")
    assert [bool(story.engine.crew(key).confirmed_at) for key in (MAIN, "telegram:2")] == [False, True]
    assert story.confirms(SPARE, "ok").startswith("[Aoba] ☑️ Confirmed")


def test_an_offices_fallback_gets_the_warning_with_its_ships_and_who_has_not_confirmed():
    story = Ways(OPS | {"fallback": {"telegram": 900}}, ship("Aoba", 1), ship("Kaede", 2, OFF_KUSHIRO))
    story.down[OFFICE] = REFUSED
    story.jma("gale", code="1120")
    story.jma("storm")
    story.waits(10)
    assert story.got[SPARE].startswith("[Ops] 🔴 STORM WARNING")
    assert "Aoba: not confirmed" in story.got[SPARE]
    assert "Kaede" not in story.got[SPARE]
    story.waits(5)
    assert "No confirmation from Aoba" in story.got[SPARE]
    story.confirms(MAIN)
    assert "Now confirmed: Aoba" in story.got[SPARE]
    story.jma()
    assert "Storm warning lifted" in story.got[SPARE]


@pytest.mark.parametrize("while_stopped", [False, True])
def test_a_fallback_that_is_taken_out_of_the_file_is_told_so_and_hears_no_lifting(while_stopped):
    story = fallen_back(OPS, AOBA)
    without = OPS, ship("Aoba", 1)
    if while_stopped:
        story.directory.subscriptions = subscriptions(*without)
        story.restarts()
    story.uses(*without)
    assert story.got[SPARE].startswith("[Aoba] ")
    assert "No longer watched" in story.got[SPARE]
    assert story.engine.crew(MAIN).ways == ()
    story.jma()
    assert SPARE not in story.got


def test_every_part_of_a_long_alert_says_whose_it_is():
    by_telex = {"email": "master@ship.example", "email_style": "ascii"}
    story = Ways(ALONE | {"areas": "all", "language": "ja", "fallback": by_telex})
    story.down[MAIN] = REFUSED
    story.warns_of_a_tsunami(COASTS)
    assert len(story.told) > 1
    assert all(one.planned.text.startswith("[Aoba] ") and "is for Aoba" in one.planned.text for one in story.told)


def test_a_fault_in_the_fallback_does_not_hold_up_the_main_way(monkeypatch):
    monkeypatch.setattr("bot.engine.fallback.planning.reviewed", None)
    story = Ways(ALONE)
    story.jma("storm")
    assert "STORM WARNING" in story.got[MAIN]
    assert [one.kind for one in story.troubles.current] == ["fault"]


def test_the_fallback_of_a_large_office_gets_a_tsunami_at_once_and_a_storm_in_its_time():
    ships = (ship(f"Ship {n}", n, OFF_KUSHIRO) for n in range(1, LARGE_FLEET + 2))
    story = Ways(OPS | {"fallback": {"telegram": 900}}, *ships)
    story.down[OFFICE] = REFUSED
    story.jma("storm", code="1120")
    story.waits(10)
    assert story.got[SPARE].startswith("[Ops] 🔴 STORM WARNING")
    story.warns_of_a_tsunami()
    assert story.got[SPARE].startswith("[Ops] 🚨 TSUNAMI WARNING")


def test_a_tsunami_does_not_wait_for_the_draft_of_a_large_offices_fallback():
    ships = (ship(f"Ship {n}", n, OFF_KUSHIRO) for n in range(1, LARGE_FLEET + 2))
    story = Ways(OPS | {"fallback": {"telegram": 900}}, *ships)
    story.down[OFFICE] = REFUSED
    story.jma("storm", code="1120")
    engine, story.now = story.engine, story.now + timedelta(minutes=10)
    engine.tick(story.now)
    while not engine.crew(OFFICE).fallback.cause:
        engine.plan(story.now, lambda: True)
    assert not engine.waiting(story.directory.fallbacks[OFFICE])  # Its draft has only begun.
    engine.take([arrival(tsunami(story.now, OnCoast("100", "津波警報", 3), quake=at(0)))], story.now)
    first_planned = [key for _ in range(3) for key in engine.plan(story.now, lambda: True)]
    assert any("TSUNAMI" in one.planned.text for key in first_planned for one in engine.waiting(key))
    story.hears()
    assert "TSUNAMI WARNING" in story.got[SPARE]
    assert "STORM WARNING" in story.got[SPARE]
