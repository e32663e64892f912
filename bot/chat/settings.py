"""/settings: a summary, and a page of buttons for each setting whose row in the table has one."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from bot.catalogue import crew_phrases
from bot.chat.conversation import Conversation, Reply
from bot.errors import InputError
from bot.messages.message import Button
from bot.messages.sections.forecasts import idle_limit_lines
from bot.sea.geography.areas import named
from bot.sea.geography.gazetteer import PORTS
from bot.sea.outlook import Element
from bot.sea.warnings import WIND_LADDER, Kind
from bot.subscriptions.choices import file_settings
from bot.subscriptions.lookup import folded
from bot.subscriptions.settings.merge import for_added_waters, merged
from bot.subscriptions.settings.setting import Holder, Merge, Setting
from bot.subscriptions.settings.table import LIMITS, SETTINGS, WARNINGS
from bot.subscriptions.settings.value_types import BESIDE_THE_LADDER
from bot.subscriptions.subscription import Watch
from bot.subscriptions.typed import is_off, limited_element
from bot.views.forecasts import idle_limits

T = TypeVar("T")

_PAGES = {setting: setting.page for setting in SETTINGS if setting.page}
_LIMITS = {
    Element.WIND: ("10 m/s", "13 m/s", "15 m/s"),
    Element.WAVES: ("1.5 m", "2.5 m", "4 m"),
    Element.VISIBILITY: ("0.5 km", "1 km", "2 km"),
}


def settings(talk: Conversation) -> Reply:
    name, _, words = talk.request.argument.partition(" ")
    setting = next(
        (one for one, page in _PAGES.items() if folded(name) in (folded(page.name), *page.other_names)), None
    )
    if limited_element(name):  # "/settings wind 12 m/s" is short for "/settings limits wind 12 m/s".
        setting, words = LIMITS, talk.request.argument if words else ""
    if setting is None:
        return _unreadable(talk, None) if name else _page(talk, None)
    if not words:
        return _page(talk, setting)
    kind = setting.type
    try:
        value = kind.from_chat(words, talk.choices.settings[setting]) if kind.from_chat else kind.read(words)
    except InputError:
        return _unreadable(talk, setting)
    notes = []
    if setting.merge is Merge.MOST and _is_less_than_the_file(talk, setting, value):
        # A chat cannot take away what the file gives. The lesser value would hold only in the waters that the chat
        # added, while the summary went on showing the file's, so it is not kept.
        value, notes = None, [talk.say("chat.from_the_file")]
    elif setting.merge is not Merge.MOST and _file_keeps_more(talk, setting, value, words):
        notes = [talk.say("settings.file_stays")]
    talk = talk.choosing(talk.choices.with_value(setting, value))
    return talk.saved(_page(talk, setting, *notes))


def _is_less_than_the_file(talk: Conversation, setting: Setting[T], value: T) -> bool:
    given = (entry.settings[setting] for entry in talk.entries if entry.watch.ports or not setting.only_for_ports)
    return setting.type.total([value, *given]) != value


def _file_keeps_more(talk: Conversation, setting: Setting[T], value: T, words: str) -> bool:
    """Whether the file goes on giving the chat something that it has just tried to remove."""
    given = file_settings(talk.entries) if setting.holder is Holder.WATCH else [one.settings for one in talk.entries]
    if not given or not (kept := merged(setting, given)):
        return False
    if setting.type.outlasts:
        return setting.type.outlasts(kept, words)
    if setting.merge is Merge.FIRST:
        return not value and not setting.default
    return setting.type.total([value, kept]) != value


def _unreadable(talk: Conversation, setting: Setting[Any] | None) -> Reply:
    return replace(_page(talk, setting, talk.say("settings.unreadable")), private=True)


def _page(talk: Conversation, setting: Setting[Any] | None, *notes: str) -> Reply:
    lines = [*notes, talk.say("settings.title"), *_summary(talk)]
    if setting is None:
        buttons = [Button(talk.say(f"settings.{page.name}"), f"settings {page.name}") for page in _PAGES.values()]
        return talk.answer(*lines, buttons=buttons, per_row=2)
    page = _PAGES[setting]
    if setting is WARNINGS:
        example, per_row, buttons = "warnings gale fog", 1, _warning_buttons(talk)
    elif setting is LIMITS:
        example, per_row, buttons = "wind 12 m/s", 4, _limit_buttons(talk)
    else:
        example, per_row = f"{page.name} {page.offers[1]}", 2
        buttons = [Button(_label(talk, setting, offer), f"settings {page.name} {offer}") for offer in page.offers]
    lines.append("")
    if (note := f"settings.{page.name}_note") in crew_phrases(talk.book.language):
        lines.append(talk.say(note))
    lines.append(talk.say("settings.how", example=f"{talk.request.slash}settings {example}"))
    return talk.answer(*lines, buttons=[*buttons, Button(talk.say("settings.back"), "settings")], per_row=per_row)


def _label(talk: Conversation, setting: Setting[Any], offer: str) -> str:
    return _in_words(talk, setting, setting.type.read(offer)) if setting.type.shown or is_off(offer) else offer


def _in_words(talk: Conversation, setting: Setting[T], value: T) -> str:
    return talk.book.words((setting.type.shown or setting.type.written)(value)) if value else talk.say("settings.off")


def _limit_buttons(talk: Conversation) -> list[Button]:
    buttons = []
    for element, values in _LIMITS.items():
        short = talk.book.sentence(element).partition("〈")[0]
        buttons += [Button(f"{short} {one}", f"settings {element} {one}") for one in values]
        buttons.append(Button(talk.say("settings.off"), f"settings {element} off"))
    return buttons


def _warning_buttons(talk: Conversation) -> list[Button]:
    """Returns a button for each kind of warning.

    Each carries the whole set that it leads to, so that an old button or a double tap does what its label says.
    """
    given = file_settings(talk.entries)
    now = for_added_waters(given, talk.choices.settings)[WARNINGS].union(*(one[WARNINGS] for one in given))
    lowest, others = next((kind for kind in WIND_LADDER if kind in now), None), now - set(WIND_LADDER)

    def button(label: str, ticked: bool, kinds: Iterable[Kind | None]) -> Button:
        value = ",".join(sorted(filter(None, kinds))) or "off"
        return Button(f"{'☑' if ticked else '☐'} {label}", f"settings warnings {value}")

    ladder = (
        button(talk.book.line("chat.and_worse", kind=kind), kind is lowest, {None if kind is lowest else kind, *others})
        for kind in WIND_LADDER
    )
    return [
        *ladder,
        *(button(talk.book.sentence(one), one in now, {lowest, *(others ^ {one})}) for one in BESIDE_THE_LADDER),
    ]


def _summary(talk: Conversation) -> list[str]:
    chat = talk.chat
    watches = chat.interests.watches
    waters: dict[str, object] = {
        "areas": named({code for watch in watches for code in watch.areas}),
        "ports": tuple(dict.fromkeys(PORTS[port].name for watch in watches for port in watch.ports)),
        "position": tuple(dict.fromkeys(watch.position for watch in watches if watch.position)),
    }
    if sailings := [one for watch in watches if (one := watch.sailing or watch.berth)]:
        from bot.messages.legs import in_a_roll
        from bot.messages.voyages import ends_of

        waters["voyage"] = tuple(in_a_roll(one) if one.has_ended else ends_of(one) for one in sailings)
    shown = {name: what for name, what in waters.items() if what}
    shown |= {page.name: _in_words(talk, one, _in_force(talk, one, watches)) for one, page in _PAGES.items()}
    lines = [talk.say("labelled", label=talk.say(f"settings.{name}"), what=what) for name, what in shown.items()]
    lines += idle_limit_lines(talk.composer.book, idle_limits(chat.interests.watches, talk.situation.atlas))
    return lines if chat.interests.watches else [talk.say("chat.no_waters"), *lines]


def _in_force(talk: Conversation, setting: Setting[T], watches: Sequence[Watch]) -> T:
    """Returns the setting's value for this chat. If it applies to none of its waters, it is the value for new ones."""
    if setting.holder is not Holder.WATCH:
        return merged(setting, [entry.settings for entry in talk.entries], talk.choices.settings)
    held = [watch.settings for watch in watches if watch.ports or not setting.only_for_ports]
    return merged(setting, held or [for_added_waters(file_settings(talk.entries), talk.choices.settings)])
