"""Sets, shows and ends a chat's voyage. An office's command for a ship is answered as if the ship had sent it."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from bot.catalogue.text import Text
from bot.channels.presses import fits_a_button
from bot.chat.conversation import Conversation, Reply
from bot.chat.place_names import buttons_for
from bot.chat.voyages.orders import Order
from bot.chat.voyages.stops import names_in
from bot.chat.voyages.times import Timing, split_timing
from bot.errors import InputError
from bot.messages.charts import chart_of_route
from bot.messages.legs import plan_sections
from bot.messages.message import Button, Section
from bot.messages.voyages import destination_of, plan_line
from bot.ships.voyages import Sailing, Voyage, sailing_of
from bot.subscriptions.address import Platform
from bot.subscriptions.offices import is_shared
from bot.subscriptions.places import AmbiguousError, ports_called, unique_name
from bot.subscriptions.typed import is_off, plain
from bot.views.place import place_view

_OFFERED_KNOTS = (10, 12, 15, 18, 20, 25)
_NO_ROUTE_AT_ALL = ("route_refused.not_a_route", "route_refused.no_headings", "route_refused.workbook")


def voyage(talk: Conversation, ship: str = "", platform: Platform | None = None) -> Reply:
    """An office gives the ship's name, which then begins each command that is suggested, and its own platform."""
    if platform:  # What the answer says of files and invitations must be true where it is read.
        talk = replace(talk, request=replace(talk.request, address=replace(talk.request.address, platform=platform)))
    request, order, command = talk.request, talk.voyage_order, f"voyage {ship}".strip()
    if not request.argument and not request.attachment:
        return shown(talk, command)
    if is_shared(talk.chat) and talk.chat.interests.reporting:
        return talk.aside(talk.say("voyage.shared_chat"))
    if is_off(request.argument):
        return _end(talk)
    if isinstance(order, InputError):
        return _refuse(talk, order, command)
    if order is None:  # The router reads an order only for an admin.
        return Reply(None) if may_be_unrelated(talk) else talk.aside(talk.say("chat.admins_only"))
    return _set(talk, order, command)


def shown(talk: Conversation, command: str = "voyage", title: str = "voyage.title", *notes: str) -> Reply:
    """Reads the plan back, with its chart. Without a plan, it says how to give one."""
    view = place_view(talk.scope, talk.situation, talk.now)
    if not view.voyages:
        return talk.aside(talk.say("voyage.none"), *_where_it_lies(talk, command), *_how(talk, command))
    reply = talk.report([(one, None) for one in plan_sections(talk.book, view, title)], *notes)
    routes = tuple(dict.fromkeys(one.sailing.route for one in view.voyages if not one.sailing.voyage.awaits_line))
    if not routes:
        return reply
    return replace(reply, charts=(replace(chart_of_route(routes[0], talk.book.language), routes=routes),))


def _how(talk: Conversation, command: str) -> Iterator[str]:
    yield talk.say("voyage.how", command=command)
    yield talk.say(talk.request.address.platform.how_to_send_a_route)


def own_sailing(talk: Conversation) -> Sailing | None:
    return next((watch.sailing for watch in talk.chat.interests.watches if watch.sailing and not watch.label), None)


def _own_berth(talk: Conversation) -> Sailing | None:
    return next((watch.berth for watch in talk.chat.interests.watches if watch.berth and not watch.label), None)


def _where_it_lies(talk: Conversation, command: str = "voyage") -> Iterator[str]:
    if berth := _own_berth(talk):
        yield talk.say("voyage.berth", place=destination_of(berth))
        if berth.voyage.from_chat:
            yield talk.say("voyage.how_to_leave", command=command)


def _set(talk: Conversation, order: Order, command: str) -> Reply:
    """A route is watched from the moment that it is given. Until it has a departure and a speed, all of it is."""
    timing, sailing = order.timing, own_sailing(talk)
    before = sailing.voyage if sailing else talk.choices.voyage  # One that has arrived can be sailed again.
    if order.route:
        new = Voyage(order.route, from_chat=True)
    elif before is None:
        return talk.aside(talk.say("voyage.no_route_yet"), *_how(talk, command))
    elif before.has_no_line:
        return talk.aside(talk.say("voyage_event.no_line"), *_how(talk, command))
    elif before.awaits_line:
        return talk.aside(talk.say("voyage.try_again"))
    else:
        new = replace(before, from_chat=True)
    usual_knots = before.knots if before and timing.has_departure else new.knots  # It is the same ship as last time.
    new = replace(new, knots=timing.knots or usual_knots)
    if timing.has_departure and new.knots:
        new = replace(new, depart=timing.depart, every_day=timing.every_day, timezone=timing.timezone)
    planned = sailing_of(new, None, talk.now)
    if planned.has_ended and timing.other_day and timing.other_day > talk.now:  # A short crossing is over by now.
        return _set(talk, replace(order, timing=replace(timing, depart=timing.other_day, other_day=None)), command)
    if planned.has_ended and planned.timetable:
        why = talk.say("voyage.already_arrived", departs=new.depart, arrives=planned.timetable.arrives)
        return talk.aside(why, _what_stays(talk))
    notes = [talk.book.words(note) for note in order.notes]
    if any(entry.watch.voyage for entry in talk.entries):
        notes.append(talk.say("voyage.replaces_the_files", command=command))
    talk = talk.choosing(replace(talk.choices, voyage=new))
    if talk.request.address.platform.must_be_added_to_chats and not (talk.entries or talk.choices.office):
        notes.append(talk.say("chat.invite_the_bot"))
    question, buttons = _what_is_missing(talk, timing, new, command)
    reply = shown(talk, command, "voyage.set", *notes)
    assert reply.message is not None
    sections = (*reply.message.sections, *([Section("", (question,))] if question else []))
    rows = tuple(tuple(buttons[at : at + 3]) for at in range(0, len(buttons), 3))
    return talk.saved(replace(reply, message=replace(reply.message, sections=sections, buttons=rows)))


def _what_is_missing(talk: Conversation, timing: Timing, new: Voyage, command: str) -> tuple[str, list[Button]]:
    """The question to ask, if any, and buttons that answer it. Each answer is a whole command, so nothing is held."""
    if new.depart or new.every_day is not None:
        return "", _other_day(talk, timing, new, command)
    if timing.has_departure:
        when = _written(talk, timing.depart) if timing.depart else f"daily {timing.every_day:%H:%M}"
        labels = {knots: talk.say("unit.knots", figure=knots) for knots in _OFFERED_KNOTS}
        buttons = [Button(label, f"{command} {when} {knots}kt", optional=True) for knots, label in labels.items()]
        return talk.say("voyage.ask_speed", command=command, when=when), list(filter(fits_a_button, buttons))
    if new.knots:
        buttons = [Button(talk.say("voyage.leaving_now"), f"{command} now", optional=True)]
        return talk.say("voyage.ask_departure", command=command), list(filter(fits_a_button, buttons))
    return talk.say("voyage.ask_both", command=command), []


def _other_day(talk: Conversation, timing: Timing, new: Voyage, command: str) -> list[Button]:
    if timing.other_day is None:
        return []
    words = f"{command} {_written(talk, timing.other_day)} {new.knots:g}kt"
    return list(filter(fits_a_button, [Button(talk.say("voyage.other_day", time=timing.other_day), words)]))


def _written(talk: Conversation, moment: datetime) -> str:
    return f"{talk.book.local(moment):%Y-%m-%d %H:%M}"


def _end(talk: Conversation) -> Reply:
    sailings = [one for watch in talk.chat.interests.watches if (one := watch.sailing or watch.berth)]
    if not any(one.voyage.from_chat for one in sailings):
        return talk.aside(talk.say("chat.from_the_file" if sailings else "voyage.none"))
    talk = talk.choosing(replace(talk.choices, voyage=None))
    return talk.saved(talk.answer(talk.say("voyage.ended"), *what_remains(talk)))


def what_remains(talk: Conversation) -> Iterator[str]:
    """Says what is watched once a voyage has been ended."""
    if sailing := own_sailing(talk):
        yield talk.say("voyage.back_to_the_files")
        yield plan_line(talk.book, sailing)
    elif not talk.chat.interests.watches:
        yield talk.say("voyage_event_note.nothing_watched")
    yield from _where_it_lies(talk)


def may_be_unrelated(talk: Conversation) -> bool:
    return talk.request.attachment is not None and talk.request.attachment.may_be_unrelated


def _refuse(talk: Conversation, error: InputError, command: str) -> Reply:
    if may_be_unrelated(talk) and isinstance(error.words, Text) and error.words.key in _NO_ROUTE_AT_ALL:
        return Reply(None)
    if isinstance(error, AmbiguousError):
        why = talk.say("chat.position_ambiguous", places=tuple(map(unique_name, error.choices)))
        return talk.aside(why, _what_stays(talk), buttons=filter(fits_a_button, _each_port(talk, error, command)))
    how = () if talk.request.attachment else (talk.say("voyage.how", command=command),)
    return talk.aside(talk.book.words(error.words), _what_stays(talk), *how)


def _what_stays(talk: Conversation) -> str:
    return talk.say("voyage.old_one_stays" if own_sailing(talk) else "voyage.none_set")


def _each_port(talk: Conversation, error: AmbiguousError, command: str) -> Iterator[Button]:
    """The same command again, for each of the ports that share a name in it."""
    words = plain(talk.request.whole_argument)
    if name := next((one for one in names_in(words) if ports_called(one) == error.choices), None):
        for port, button in zip(error.choices, buttons_for(talk, error.choices, command), strict=True):
            yield replace(button, command=f"{command} {words.replace(name, unique_name(port).replace(' ', ''), 1)}")


def as_plain_words(talk: Conversation, words: str) -> Reply | None:
    """Answers "18:00 20kt", sent as a reply to our question. Plain words change nothing, so a button is offered."""
    try:
        timing, rest = split_timing(words, talk.now, talk.chat.interests.timezone)
    except InputError:
        return None
    if names_in(rest) or not (timing.knots or (timing.has_departure and any(map(str.isdigit, words)))):
        return None
    buttons = filter(fits_a_button, [Button(talk.say("voyage.apply"), f"voyage {words}", optional=True)])
    return talk.aside(talk.say("plain.as_a_command", command=f"{talk.request.slash}voyage {words}"), buttons=buttons)
