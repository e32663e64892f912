"""/start, /subscribe, /unsubscribe, /language, /stop and its undo, and the buttons that lead a newcomer on."""

from dataclasses import replace

from bot.chat.conversation import Conversation, Reply
from bot.chat.place_names import Places, not_found, read_places
from bot.chat.undo import UNDO_MINUTES
from bot.errors import InputError
from bot.messages.answers import heading
from bot.messages.message import Button
from bot.messages.sections.forecasts import idle_limit_lines
from bot.sea.geography.areas import AREAS, EVERYWHERE, REGIONS, SEAS, gathered
from bot.sea.geography.gazetteer import PORTS, WATERS
from bot.sea.warnings import Kind
from bot.subscriptions.choices import file_settings
from bot.subscriptions.lookup import area_codes
from bot.subscriptions.places import unique_name
from bot.subscriptions.settings.merge import for_added_waters
from bot.subscriptions.settings.table import LANGUAGE, WARNINGS
from bot.subscriptions.subscription import ALL_KINDS, Language
from bot.subscriptions.typed import read_language
from bot.views.place import place_view

_PRESETS = {
    "all": ALL_KINDS,
    "most": ALL_KINDS - {Kind.WIND},
    "gale": Kind.GALE.and_worse,
    "storm": Kind.STORM.and_worse,
}
_HIGH_SEAS = "seas"


def start(talk: Conversation) -> Reply:
    return talk.answer(talk.say("chat.intro"), "", talk.say("chat.pick_language"), buttons=_languages(talk, "welcome"))


def language(talk: Conversation) -> Reply:
    """Sets the chat's language. As `welcome`, which is a newcomer's first button, it goes on to offer the regions."""
    try:
        talk = talk.choosing(talk.choices.with_value(LANGUAGE, read_language(talk.request.argument)))
    except InputError:
        return talk.answer(talk.say("chat.pick_language"), buttons=_languages(talk, "language"))
    if talk.request.command == "welcome":
        return talk.saved(_regions(talk, talk.say("chat.intro"), ""))
    return talk.saved(talk.answer(talk.say("labelled", label=talk.say("menu.language"), what=talk.book.language)))


def _languages(talk: Conversation, command: str) -> list[Button]:
    return [Button(talk.book.words(one), f"{command} {one}") for one in Language]


def _regions(talk: Conversation, *before: str) -> Reply:
    buttons = [Button(talk.book.words(AREAS[code]), f"region {code}") for code in REGIONS]
    buttons.append(Button(talk.say("chat.high_seas"), f"region {_HIGH_SEAS}"))
    buttons.append(Button(talk.say("button.send_position"), "position"))
    return talk.answer(*before, talk.say("chat.pick_region"), buttons=buttons)


def region(talk: Conversation) -> Reply:
    chosen = talk.request.argument
    codes = tuple(SEAS) if chosen == _HIGH_SEAS else REGIONS.get(chosen)
    if codes is None:
        return talk.aside(talk.say("chat.unknown"))
    buttons = [Button(talk.book.words(AREAS[code]), f"area {code}") for code in codes]
    if chosen in REGIONS and len(codes) > 1:
        buttons.append(Button(talk.say("chat.whole_region"), f"area {chosen}"))
    return talk.answer(talk.say("chat.pick_area"), buttons=buttons, per_row=2 if chosen == _HIGH_SEAS else 1)


def area(talk: Conversation) -> Reply:
    code = talk.request.argument
    if code not in AREAS:
        return talk.aside(talk.say("chat.unknown"))
    labels = {
        "all": talk.say("chat.all_warnings"),
        "most": talk.say("chat.gale_and_the_rest"),
        "gale": talk.book.line("chat.and_worse", kind=Kind.GALE),
        "storm": talk.book.line("chat.and_worse", kind=Kind.STORM),
    }
    buttons = [Button(label, f"add {code} {preset}") for preset, label in labels.items()]
    return talk.answer(talk.say("chat.pick_warnings", where=AREAS[code]), buttons=buttons)


def add(talk: Conversation) -> Reply:
    code, _, preset = talk.request.argument.partition(" ")
    codes = area_codes(code)
    if codes is None or preset not in _PRESETS:
        return talk.aside(talk.say("chat.unknown"))
    # A chat has one set of warnings, so adding an area must not narrow it for the waters it already has.
    now = for_added_waters(file_settings(talk.entries), talk.choices.settings)
    had = now[WARNINGS] if talk.chat.interests.watches else frozenset()
    choices = replace(talk.choices, areas=talk.choices.areas | codes)
    return _watching(talk.choosing(choices.with_value(WARNINGS, had | _PRESETS[preset])))


def subscribe(talk: Conversation) -> Reply:
    words = talk.request.argument
    if not words:
        return _regions(talk)
    try:
        named = Places(talk.choices.areas, talk.choices.bays, talk.choices.ports) | read_places(words)
    except InputError as error:
        return not_found(talk, error, "subscribe")
    return _watching(talk.choosing(replace(talk.choices, areas=named.areas, bays=named.bays, ports=named.ports)))


def unsubscribe(talk: Conversation) -> Reply:
    words, own = talk.request.argument, talk.choices
    if not words:
        return _removals(talk)
    given_areas = frozenset().union(*(entry.watch.areas for entry in talk.entries))
    given_ports = tuple(port for entry in talk.entries for port in entry.watch.ports)
    try:
        named = read_places(words)
    except InputError as error:
        return not_found(talk, error, "unsubscribe")
    if named.areas == EVERYWHERE:
        named = Places(own.areas | given_areas, ports=own.ports + given_ports)
    kept = [talk.say("chat.from_the_file")] if named.areas & given_areas or {*named.ports} & {*given_ports} else []
    areas, ports = own.areas - named.areas, tuple(port for port in own.ports if port not in named.ports)
    if (areas, ports) == (own.areas, own.ports):
        return talk.aside(*kept or [talk.say("chat.not_subscribed")])
    bays = tuple(bay for bay in own.bays if bay not in named.bays)
    if named.bays:  # An area stays if another of the chat's bays lies in it.
        areas = areas.union(*(WATERS[bay].areas for bay in bays))
    bays = tuple(bay for bay in bays if areas.intersection(WATERS[bay].areas))
    return _watching(talk.choosing(replace(own, areas=areas, bays=bays, ports=ports)), *kept)


def _removals(talk: Conversation) -> Reply:
    own, words = talk.choices, talk.book.words
    if not own.areas and not own.ports:
        return talk.aside(talk.say("chat.from_the_file" if talk.entries else "chat.not_subscribed"))
    buttons = [Button(words(PORTS[port].name), f"unsubscribe {unique_name(PORTS[port])}") for port in own.ports]
    buttons += [Button(words(one), f"unsubscribe {one.code}") for one in gathered(AREAS[code] for code in own.areas)]
    most = talk.request.address.platform.most_listed_buttons
    buttons = [*buttons[:most], Button(talk.say("chat.everything"), "unsubscribe all")]
    return talk.answer(talk.say("chat.pick_removal"), buttons=buttons)


def stop(talk: Conversation) -> Reply:
    keys = ("chat.stopped_own",) if talk.entries else ("chat.stopped", "chat.to_come_back")
    lines, buttons = list(map(talk.say, keys)), []
    if talk.stopped or talk.has_own_records:
        lines.append(talk.say("undo.offer", minutes=UNDO_MINUTES))
        buttons.append(Button(talk.say("button.undo"), "undo"))
    return replace(talk.answer(*lines, buttons=buttons), forget=True)


def undo(talk: Conversation) -> Reply:
    if talk.stopped is None:
        return talk.aside(talk.say("undo.nothing", minutes=UNDO_MINUTES))
    # A live location may have gone on moving since the stop, and is then the newer position.
    position = talk.position if talk.position.position else talk.stopped.position
    talk = replace(talk, choices=talk.stopped.choices, position=position)
    return _watching(talk, talk.say("undo.done"))


def _watching(talk: Conversation, *notes: str) -> Reply:
    """Saves the choices, and says in a line what is in force. The details follow as an ordinary alert."""
    if not talk.chat.interests.watches:
        return talk.saved(talk.answer(talk.say("chat.no_waters")))
    if talk.request.address.platform.must_be_added_to_chats and not talk.entries:
        notes += (talk.say("chat.invite_the_bot"),)
    view = place_view(talk.scope, talk.situation, talk.now)
    notes += tuple(idle_limit_lines(talk.composer.book, view.idle_limits))
    return talk.saved(talk.report(heading(talk.composer.book, view, "overview.watching"), *notes))
