"""The types that a setting can have, each with its ways to be read and written."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import time, timedelta
from functools import partial
from itertools import chain
from typing import Any, Generic, NoReturn, TypeVar, cast

from bot.catalogue.text import Text, joined, text
from bot.errors import InputError
from bot.names import harmless
from bot.sea.measures import Amount, Unit
from bot.sea.warnings import WIND_LADDER, Kind
from bot.sea.words import phrase
from bot.subscriptions import typed
from bot.subscriptions.address import Address
from bot.subscriptions.file.destinations import read_inner_destination
from bot.subscriptions.file.fields import Fields, suggestion
from bot.subscriptions.lookup import folded
from bot.subscriptions.subscription import Coastal, Language, Limit, QuietHours, most_of
from bot.subscriptions.typed import is_off

T = TypeVar("T")

BESIDE_THE_LADDER = (Kind.FOG, Kind.ICING, Kind.SWELL, Kind.VOLCANO)
_MOST_BRIEFINGS = 8
_HOUR = timedelta(hours=1)
_WORDS_OR_SWITCH = {"type": ["string", "boolean"]}  # To an editor's YAML, an unquoted `off` is a boolean.
_WORDS_OR_NUMBER = {"type": ["string", "integer"]}


@dataclass(frozen=True)
class ValueType(Generic[T]):
    """How one type of value is read, written, shown and merged.

    Values must be hashable. One that is false, such as None, 0 or (), is shown as "off". A chat that chooses None has
    chosen nothing. So if a chat may turn off a setting that is on by default, its "off" must be some other false value,
    as 0 is for a distance.
    """

    stored: Any  # The type that msgspec decodes a chat's stored choice as.
    schema: Mapping[str, object]
    read: Callable[[str], T]  # From what someone typed. It raises InputError.
    written: Callable[[T], object] = str  # For `export` and the schema, in a form that the file accepts.
    shown: Callable[[T], object] | None = None  # For /settings, in a form that a phrasebook takes. Else as written.
    described: Callable[[T], object] | None = None  # For `check`. Else as written.
    total: Callable[[Sequence[Any]], T] = max  # Several values as one, for `Merge.MOST` and `Merge.ALL`.
    is_list: bool = False  # The file may give several values, and means their total.

    # These take the place of `read` where it is not enough. `from_chat` is also given the chat's last choice.
    from_file: Callable[[Fields, str], T] | None = None
    from_chat: Callable[[str, T], T | None] | None = None

    # This says whether the file's value holds something that the chat's words would remove. Without it, that is found
    # by comparing the chat's value with the total of the two.
    outlasts: Callable[[T, str], bool] | None = None


def distance(when_on: float) -> ValueType[float]:
    """Returns the type of a distance in nautical miles. "off" is 0, and "on" is `when_on`."""
    return ValueType(
        float,
        _WORDS_OR_SWITCH,
        lambda words: 0.0 if is_off(words) else when_on if folded(words) in typed.ON else typed.read_miles(words),
        written=lambda miles: f"{miles:g} NM" if miles else "off",
        shown=lambda miles: Amount(Unit.MILES, max(1, round(miles)), max(1, round(miles))),
        described=round,
    )


def or_off(kind: ValueType[T]) -> ValueType[T | None]:
    """Returns the same type, with None for off."""
    return replace(
        cast(ValueType[Any], kind),
        schema={**kind.schema, **_WORDS_OR_SWITCH},
        read=lambda words: None if is_off(words) else kind.read(words),
        written=lambda value: "off" if value is None else kind.written(value),
    )


def _pieces(words: str) -> list[str]:
    """Returns the items of a list that was typed in a chat."""
    return [] if is_off(words) else re.split(r"[\s,、，]+", words.strip(" ,、，"))


def _fewest_kinds(kinds: frozenset[Kind]) -> list[Kind]:
    """Returns the kinds to list. Of the classes of wind only the lowest is given, since it implies those above it."""
    return [kind for kind in WIND_LADDER if kind in kinds][:1] + [kind for kind in BESIDE_THE_LADDER if kind in kinds]


def _kinds_from_chat(words: str, _: frozenset[Kind]) -> frozenset[Kind]:
    return frozenset().union(*map(typed.read_kinds, _pieces(re.sub("(?i)near gale", "wind", words))))


def _times_from_chat(words: str, _: tuple[time, ...]) -> tuple[time, ...]:
    times = tuple(sorted(set(map(typed.read_time, _pieces(words)))))
    if len(times) > _MOST_BRIEFINGS:
        raise InputError(words)
    return times


def _limits_from_file(fields: Fields, key: str) -> tuple[Limit, ...]:
    inner, limits = fields.group(key, text("file.limits_take_keys")), []
    if inner is None:
        return ()
    for name in inner.values:
        if element := typed.limited_element(name):
            limits.append(inner.one(name, partial(typed.read_limit, element)))
        else:
            inner.complain_of_name(name, name, _no_such_limit)
    return tuple(filter(None, limits))


def _no_such_limit(name: str) -> Text:
    return text("file.unknown_limit", key=name[:40], hint=suggestion(name, typed.LIMITED))


def _limits_from_chat(words: str, before: tuple[Limit, ...]) -> tuple[Limit, ...]:
    """The words "wind 12 m/s" and "wind off" change one limit and keep the others. "off" removes them all."""
    name, _, figure = words.partition(" ")
    element = typed.limited_element(name)
    if element is None and not is_off(words):
        raise InputError(words)
    kept = tuple(limit for limit in before if not _is_meant(limit, words))
    return (*kept, typed.read_limit(element, figure)) if element and not is_off(figure) else kept


def _is_meant(limit: Limit, words: str) -> bool:
    return typed.limited_element(words.partition(" ")[0]) in (None, limit.element)


def _takes_keys(_: str) -> NoReturn:
    raise InputError(text("fallback.takes_keys"))


SWITCH = ValueType(
    bool,
    _WORDS_OR_SWITCH,
    typed.read_switch,
    written=lambda on: "on" if on else "off",
    shown=lambda _: phrase("settings.on"),
)
NAME = ValueType[str | None](str, _WORDS_OR_NUMBER, harmless)
DURATION = ValueType(
    timedelta,
    {"type": "string"},
    typed.read_duration,
    written=lambda span: f"{span / timedelta(minutes=1):g} min",
)
AGE = replace(
    DURATION,
    read=partial(typed.read_duration, most_hours=30 * 24),
    written=lambda span: DURATION.written(span) if span % _HOUR else f"{span // _HOUR} h",
)
DESTINATION = ValueType[Address | None](
    None,
    {"allOf": [{"$ref": "#/definitions/destination"}]},
    _takes_keys,
    from_file=read_inner_destination,
)
MMSI = ValueType[int | None](int, _WORDS_OR_NUMBER, typed.read_mmsi, written="{:09}".format)
LANGUAGE = ValueType(Language, {"enum": list(Language)}, typed.read_language)
HOURS = ValueType(QuietHours, _WORDS_OR_SWITCH, typed.read_quiet_hours)
UPDATES = ValueType(bool, {"enum": ["changes", "all"]}, typed.read_updates, lambda every: "all" if every else "changes")
WIND_CLASS = ValueType(Kind, _WORDS_OR_SWITCH, typed.read_wind_class)
MENTION = ValueType(
    str,
    {"type": "string", "examples": ["@here"]},
    typed.read_mention,
    written=lambda marks: re.sub(r"<[!@](?:subteam\^)?(\w+)>", r"@\1", marks),
)
TIMEZONE = ValueType(
    str,
    _WORDS_OR_NUMBER,
    typed.read_any_timezone,
    written=typed.timezone_as_typed,
    from_chat=lambda words, _: None if is_off(words) else typed.read_timezone(words),
)
COASTAL = ValueType(
    Coastal,
    {"enum": [*Coastal, False]},
    typed.read_coastal,
    shown=lambda level: phrase("settings.off" if level is Coastal.OFF else f"settings.coastal_{level}"),
    described=lambda level: text(f"check.coastal.{level}"),
    total=most_of,
)
KINDS = ValueType[frozenset[Kind]](
    frozenset[Kind],
    {"type": ["string", "array"], "items": {"type": "string"}, "examples": [["gale", "fog"], "all"]},
    lambda words: frozenset() if is_off(words) else typed.read_kinds(words),
    written=lambda kinds: [*map(str, _fewest_kinds(kinds))] or "none",
    shown=lambda kinds: [phrase("chat.and_worse", kind=k) if k in WIND_LADDER else k for k in _fewest_kinds(kinds)],
    described=lambda kinds: joined(text("common.comma"), (text(f"check.kind.{k}") for k in _fewest_kinds(kinds))),
    total=lambda each: frozenset().union(*each),
    is_list=True,
    from_chat=_kinds_from_chat,
)
TIMES = ValueType[tuple[time, ...]](
    tuple[time, ...],
    {"type": ["string", "integer", "array"], "items": _WORDS_OR_NUMBER},
    lambda words: () if is_off(words) else (typed.read_time(words),),
    written=lambda times: [f"{at:%H:%M}" for at in times],
    described=lambda times: joined(text("common.comma"), (f"{at:%H:%M}" for at in times)),
    total=lambda each: tuple(sorted(set(chain(*each)))),
    is_list=True,
    from_chat=_times_from_chat,
)
_WITH_A_UNIT = {"type": "string", "pattern": r"[^0-9.\s]\s*$"}
LIMITS = ValueType[tuple[Limit, ...]](
    tuple[Limit, ...],
    {"type": "object", "additionalProperties": False, "properties": dict.fromkeys(typed.LIMITED, _WITH_A_UNIT)},
    lambda words: _limits_from_chat(words, ()),
    written=lambda limits: {str(limit.element): str(limit) for limit in limits},
    shown=lambda limits: [phrase("step.figure", element=one.element, value=one) for one in dict.fromkeys(limits)],
    described=lambda limits: joined(
        text("common.comma"), (joined(" ", (text(f"check.element.{one.element}"), one)) for one in limits)
    ),
    total=lambda each: tuple(chain(*each)),
    from_file=_limits_from_file,
    from_chat=_limits_from_chat,
    outlasts=lambda limits, words: any(_is_meant(limit, words) for limit in limits),
)
