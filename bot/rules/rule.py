"""What a rule for one kind of content consists of."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from bot.rules.changes import Change, Unknown
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import Memo, Subject, Topic
from bot.sea.bulletin import Product

Heard = Mapping[Topic, Mapping[Subject, Any]]
Changes = Callable[[Scope, Situation, Mapping[Subject, Any], datetime], Iterable[Change]]
FollowUp = Callable[[Scope, Situation, Heard, list[Change], datetime], list[Change]]
Concerns = Callable[[Unknown, Scope, Situation], bool]


@dataclass(frozen=True)
class Rule:
    topic: Topic
    memo: type[Memo]  # what is stored of what a chat was told
    # It compares the picture with those memos, and with no memos gives all that is in force. A rule needs none if it
    # has only a `follow_up`, or if other code writes its memos.
    changes: Changes = lambda *_: ()
    # The products that it reads. Each has a function that says whether an unknown of that product concerns a chat.
    reads: Mapping[Product, Concerns] = field(default_factory=dict)
    is_warning: bool = False  # its news is listed under "still in force", and rules out an answer of "none"
    follow_up: FollowUp | None = None  # it is given what all the rules found, and returns that with its own changes
