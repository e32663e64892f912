"""With a thousand chats, planning them all takes seconds, and sending goes on meanwhile. Here each slice plans one."""

from bot.channels.channel import Receipt
from bot.demo.ashore import OnCoast, tsunami
from tests.support.stories import Story
from tests.support.weather import arrival, at, office

PORT = "telegram:9"


def a_port_among_others():
    others = ({"telegram": n, "areas": [6010], "tsunami": False} for n in range(1, 9))
    story = Story(*others, {"telegram": 9, "ports": ["那覇"]})
    story.hears(at=at(0))
    return story


def comes(story, bulletin):
    story.now = bulletin.time
    story.engine.take([arrival(bulletin)], story.now)


def a_tsunami(hours):
    return tsunami(at(hours), OnCoast("800", "津波警報", 3), quake=at(hours))


def test_a_tsunami_that_waited_for_a_send_is_planned_next_and_not_last():
    story = a_port_among_others()
    comes(story, office(at(1), "gale", code="6010"))
    story.engine.plan(story.now)
    (gale,) = story.engine.waiting(PORT)
    story.engine.sending(gale)
    comes(story, a_tsunami(2))
    story.engine.plan(story.now, lambda: True)
    story.engine.delivered(gale, Receipt(), story.now)
    assert story.engine.plan(story.now, lambda: True) == [PORT]
    assert "Tsunami" in story.engine.waiting(PORT)[0].planned.text.title()


def test_a_waiting_gale_warning_does_not_leave_just_ahead_of_a_tsunami():
    story = a_port_among_others()
    comes(story, office(at(1), "gale", code="6010"))
    story.engine.plan(story.now)
    comes(story, a_tsunami(2))
    assert story.engine.holds_back(*story.engine.waiting(PORT))
    assert not story.engine.holds_back(*story.engine.waiting("telegram:1"))
    story.engine.plan(story.now)
    assert not story.engine.holds_back(*story.engine.waiting(PORT))


def test_a_waiting_lifting_is_not_sent_once_the_warning_is_back():
    story = a_port_among_others()
    story.hears(office(at(1), "storm", code="6010"))
    comes(story, office(at(2), code="6010"))
    story.engine.plan(story.now)
    assert not story.engine.holds_back(*story.engine.waiting(PORT))
    comes(story, office(at(3), "storm", code="6010"))
    story.engine.plan(story.now, lambda: True)
    assert story.engine.holds_back(*story.engine.waiting(PORT))
    story.engine.plan(story.now)
    assert story.engine.waiting(PORT) == ()
