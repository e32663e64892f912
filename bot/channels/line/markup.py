"""A message as LINE's message objects: its text, and a card for its buttons."""

import re
from itertools import chain

from bot.channels.markup import cut_to_units, utf16_units
from bot.messages.message import Button, Message

MessageObject = dict[str, object]

_LONGEST_TEXT = 5000  # These lengths are in UTF-16 code units.
_LONGEST_LABEL = 20
_LONGEST_ECHO = 300
_LONGEST_PREVIEW = 400
_MOST_QUICK_REPLIES = 13
_READING = re.compile("（[ぁ-ゖー]+）")


def fits_line(message: Message) -> bool:
    return utf16_units(message.text) <= _LONGEST_TEXT


def message_objects(message: Message, *, with_buttons: bool) -> list[MessageObject]:
    """Returns the objects for one message. Its text has the type "text", since in "textV2" LINE interprets braces.

    A quick reply is small, but vanishes at the chat's next message. So it serves for the buttons that only offer
    details, and for sharing a location, which no other kind of button can do. The rest go on a card, which stays.
    """
    objects: list[MessageObject] = [{"type": "text", "text": message.text}]
    if not with_buttons:
        return objects
    quick = [one for one in chain(*message.buttons) if one.optional or one.shares_location][:_MOST_QUICK_REPLIES]
    if rows := [kept for row in message.buttons if (kept := [one for one in row if one not in quick])]:
        objects.append(_card(rows, headline=message.text.partition("\n")[0]))
    if quick:  # LINE shows only those of the last object.
        objects[-1]["quickReply"] = {"items": [{"type": "action", "action": _action(one)} for one in quick]}
    return objects


def _card(rows: list[list[Button]], headline: str) -> MessageObject:
    """Returns a card of buttons. Its `altText` is the headline, since a lock screen shows the last object's."""
    boxes = [{"type": "box", "layout": "horizontal", "spacing": "sm", "contents": [*map(_tile, row)]} for row in rows]
    body = {"type": "box", "layout": "vertical", "spacing": "sm", "paddingAll": "md", "contents": boxes}
    return {"type": "flex", "altText": _cut(headline, _LONGEST_PREVIEW), "contents": {"type": "bubble", "body": body}}


def _tile(button: Button) -> MessageObject:
    """A box that can be pressed. Unlike LINE's own button, it wraps a long label instead of cutting it."""
    return {
        "type": "box",
        "layout": "vertical",
        "backgroundColor": "#E8EEF4",
        "cornerRadius": "md",
        "paddingAll": "lg",
        "action": _action(button),
        "contents": [{"type": "text", "text": button.label, "align": "center", "wrap": True}],
    }


def _action(button: Button) -> MessageObject:
    label = button.label
    if utf16_units(label) > _LONGEST_LABEL:
        label = _cut(_READING.sub("", label), _LONGEST_LABEL)
    if button.shares_location:
        return {"type": "location", "label": label}
    echo = _cut(button.label, _LONGEST_ECHO)  # It appears in the chat as if the reader had typed it.
    return {"type": "postback", "label": label, "data": button.command, "displayText": echo}


def _cut(words: str, most: int) -> str:
    return words if utf16_units(words) <= most else cut_to_units(words, most - 1) + "…"
