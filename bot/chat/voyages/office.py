"""An office's /voyage. It must name the ship, since a route taken for the office's own would warn no crew."""

from dataclasses import replace

from bot.chat.conversation import Conversation, Reply
from bot.chat.voyages.answers import may_be_unrelated, own_sailing, shown, what_remains
from bot.messages.legs import in_a_roll
from bot.messages.message import Button, Message, Section
from bot.messages.voyages import ends_of


def without_a_ship(talk: Conversation) -> Reply:
    """Lists the ships' voyages, or asks which ship is meant."""
    request, example = talk.request, talk.ships[0].name
    if may_be_unrelated(talk):
        return Reply(None)
    if request.attachment:
        by_reply = request.address.platform.replies_to_files
        key = "voyage_office.which_ship_for_file" if by_reply else "voyage_office.which_ship_in_caption"
        return talk.aside(talk.say(key, ship=example))
    if request.argument:
        return talk.aside(talk.say("voyage_office.which_ship", ship=example))
    rows = [
        talk.say(
            "bullet", what=talk.say("labelled", label=watch.label or talk.chat.name, what=in_a_roll(watch.sailing))
        )
        for watch in talk.interests.watches
        if watch.sailing
    ]
    return talk.answer(
        talk.say("voyage_office.title", count=len(rows)), *rows, "", talk.say("voyage_office.how", ship=example)
    )


def notice_to_the_crew(aboard: Conversation, office: str) -> Message:
    """`aboard` has the ship's new choices. The chart is left to a button, since the ship may be on a slow link."""
    sailing = own_sailing(aboard)
    if sailing is None or not sailing.voyage.from_chat:
        lines = (aboard.say("voyage_event_note.cancelled"), *what_remains(aboard))
        return Message((Section(aboard.say("voyage_office.ended", office=office), lines),))
    read_back = shown(aboard).message
    assert read_back is not None
    first, *rest = read_back.sections
    first = replace(first, title=aboard.say("voyage_office.set", office=office, route=ends_of(sailing)))
    chart = Button(aboard.say("cyclone.chart"), "voyage", optional=True)
    has_button = aboard.request.address.platform.takes_charts and not aboard.request.address.platform.by_mail
    return Message((first, *rest), read_back.footer, ((chart,),) if has_button else ())
