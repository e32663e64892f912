"""The bot's own troubles, which are news to the operator."""

from collections.abc import Hashable
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from bot.catalogue.text import Words, joined
from bot.rules.changes import Change, News


class TroubleKind(StrEnum):
    JMA = "jma"
    DELIVERY = "delivery"
    QUOTA = "quota"
    BOUNCE = "bounce"
    COMMANDS = "commands"
    FILE = "file"
    ROUTE = "route"
    DISK = "disk"
    SET_ASIDE = "set_aside"
    EMPTIED = "emptied"
    OUTLINES = "outlines"
    FAULT = "fault"
    UNKNOWN_WORDS = "unknown_words"
    UNLISTED_TOWN = "unlisted_town"
    MISDATED = "misdated"
    AIS = "ais"
    PUSH = "push"
    DROPPED_FRAME = "dropped_frame"
    TAKEOVER = "takeover"
    STANDBY = "standby"
    SUBSCRIPTIONS_DIFFER = "subscriptions_differ"

    @property
    def is_one_off(self) -> bool:
        """Whether this kind is a single event, so that there is no end of it to report."""
        return self in (
            TroubleKind.SET_ASIDE,
            TroubleKind.EMPTIED,
            TroubleKind.UNKNOWN_WORDS,
            TroubleKind.UNLISTED_TOWN,
            TroubleKind.MISDATED,
            TroubleKind.DROPPED_FRAME,
            TroubleKind.FAULT,
            TroubleKind.TAKEOVER,
        )


@dataclass(frozen=True)
class Trouble(News):
    """Something wrong with the bot itself, for the operator."""

    kind: TroubleKind
    about: str
    detail: str
    since: datetime
    words: Words = ""  # `about` and `detail` with their keys. A trouble that an earlier release stored has none.

    @property
    def description(self) -> Words:
        return self.words or joined(": ", (self.about, self.detail))

    def likeness(self, change: Change) -> Hashable:
        return change.verb, self.kind
