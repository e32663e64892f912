"""What LINE posts to the bot's route: the check of its signature, and the events in it."""

import base64
import hmac
import json
import logging
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Annotated

import msgspec
from msgspec import Meta, Struct

from bot.catalogue.text import text
from bot.channels.incoming import PLAIN_WORDS, Request
from bot.channels.line import CHAT_ID, LINE, is_a_person
from bot.sea.geography.position import Position
from bot.subscriptions.address import Address

log = logging.getLogger(__name__)

_COMMAND = re.compile(r"\s*[/／](\w.*)", re.DOTALL)
_TITLES_OF_HERE = ("", "位置情報", "Location")  # Older apps put these on a location that has no name of its own.

_Id = Annotated[str, Meta(pattern=f"^{CHAT_ID}\\Z")]  # It goes into URLs and the state, so no other form is taken.


class _Source(Struct, rename="camel"):
    user_id: _Id | None = None  # In a group it is the sender, if LINE says who that is.
    group_id: _Id | None = None
    room_id: _Id | None = None


class Content(Struct, rename="camel"):
    type: str
    id: Annotated[str, Meta(max_length=100)] = ""
    text: str = ""
    quoted_message_id: str = ""
    file_name: str = ""
    file_size: int = 0
    title: str = ""
    latitude: Annotated[float, Meta(ge=-90, le=90)] | None = None
    longitude: Annotated[float, Meta(ge=-180, le=180)] | None = None


class _Postback(Struct):
    data: str


class _Delivery(Struct, rename="camel"):
    is_redelivery: bool


class Event(Struct, rename="camel"):
    """Fields and types of event that are not named here are passed over, since LINE adds them without notice."""

    type: str
    timestamp: Annotated[int, Meta(ge=0, le=10**14)]  # In milliseconds.
    mode: str
    webhook_event_id: Annotated[str, Meta(max_length=100)]
    delivery_context: _Delivery
    source: _Source = msgspec.field(default_factory=_Source)
    reply_token: str = ""
    message: Content | None = None
    postback: _Postback | None = None

    @property
    def chat(self) -> str:
        return self.source.group_id or self.source.room_id or self.source.user_id or ""


class _Callback(Struct):
    events: list[object]


def is_signed(body: bytes, signature: str, secret: str) -> bool:
    expected = base64.b64encode(hmac.digest(secret.encode(), body, "sha256"))
    return bool(secret) and hmac.compare_digest(expected, signature.encode(errors="replace"))


def events_in(body: bytes) -> list[Event] | None:
    """Returns the events that can be read, and logs the others. It returns None if the whole body is unreadable."""
    try:
        # msgspec's own parser would refuse the whole body over half an emoji in one person's text.
        return list(_readable(msgspec.convert(json.loads(body), _Callback).events))
    except (msgspec.ValidationError, ValueError, RecursionError):
        return None


def _readable(documents: list[object]) -> Iterator[Event]:
    failures, cause = 0, ""
    for document in documents:
        try:
            yield msgspec.convert(document, Event)
        except (msgspec.ValidationError, ValueError) as error:
            failures, cause = failures + 1, str(error)[:200]
    if failures:
        log.warning(text("line.unreadable_events", count=failures, cause=cause))


def request_in(event: Event) -> Request | None:
    """Returns the command in an event, or None if it has none, as with a sticker or a group's own talk."""
    private, content = is_a_person(event.chat), event.message
    words, location = "", None
    if event.type in ("follow", "join"):
        words = "start"
    elif event.type == "postback" and event.postback:
        words = event.postback.data or "?"
    elif event.type != "message" or content is None:
        return None
    elif content.type == "location" and content.latitude is not None and content.longitude is not None:
        if private or content.title in _TITLES_OF_HERE:  # A named place in a group is a shop or a meeting place.
            words, location = "position", Position.at(content.latitude, content.longitude)
    elif content.type == "file":
        words = "voyage"
    elif command := _COMMAND.match(content.text):
        words = command[1]
    elif private and content.text.strip():
        words = f"{PLAIN_WORDS} {content.text}"
    if not words:
        return None
    return Request(
        Address(LINE, event.chat),
        words,
        location=location,
        sent_at=datetime.fromtimestamp(event.timestamp / 1000, UTC),
        private=private,
        pressed=event.type == "postback",
        redelivered=event.delivery_context.is_redelivery,
    )
