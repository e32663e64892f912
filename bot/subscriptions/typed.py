"""Values as people type them, in the file or in a chat. Each reader raises InputError with the cause."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from datetime import time, timedelta
from difflib import get_close_matches
from functools import cache
from typing import TypeVar
from unicodedata import normalize
from zoneinfo import available_timezones

from bot.catalogue.text import Words, joined, language_codes, text
from bot.errors import InputError
from bot.sea.measures import Unit, convert
from bot.sea.outlook import Element
from bot.sea.warnings import WIND_LADDER, Kind
from bot.subscriptions.lookup import UnknownNameError, folded, kind_like, kinds_called
from bot.subscriptions.subscription import ALL_KINDS, DEFAULT_TIMEZONE, Coastal, Language, Limit, QuietHours

T = TypeVar("T")

OFF = ("off", "no", "false", "none", "n", "なし", "無し", "いいえ", "おふ")
ON = ("on", "yes", "true", "y", "あり", "有り", "はい", "おん")

_LANGUAGE_NAMES = {  # Any language can also be given by its code.
    Language.JA: ("jp", "jajp", "japanese", "日本語"),
    Language.JA_EASY: ("easy", "やさしい日本語", "やさしいにほんご"),
    Language.EN: ("enus", "engb", "english", "英語"),
}
_UNITS = {
    Unit.KNOTS: ("kt", "kts", "kn", "knot", "knots", "のっと"),
    Unit.METRES_A_SECOND: ("ms", "mps", "msec", "m秒", "めーとる毎秒"),
    Unit.MILES: ("nm", "nmi", "海里", "かいり", "mile", "miles", "まいる"),
    Unit.KM: ("km", "きろ", "きろめーとる"),
    Unit.METRES: ("m", "metre", "metres", "meter", "meters", "めーとる"),
}
_TIME_UNITS = {
    timedelta(seconds=1): ("s", "sec", "secs", "second", "seconds", "秒"),
    timedelta(minutes=1): ("m", "min", "mins", "minute", "minutes", "分"),
    timedelta(hours=1): ("h", "hr", "hrs", "hour", "hours", "時間"),
}
_COASTAL_NAMES = {
    Coastal.OFF: OFF,
    Coastal.WARNINGS: (*ON, "warnings", "warning", "警報"),
    Coastal.ADVISORIES: ("advisories", "advisory", "注意報"),
}
LIMITED = {
    Element.WIND: ("wind", "winds", "風", "風速"),
    Element.WAVES: ("waves", "wave", "波", "波高"),
    Element.VISIBILITY: ("visibility", "視程", "視界"),
}
_LIMIT_UNITS = {
    Element.WIND: (Unit.METRES_A_SECOND, Unit.KNOTS),
    Element.WAVES: (Unit.METRES,),
    Element.VISIBILITY: (Unit.KM, Unit.MILES, Unit.METRES),
}
FASTEST_KT = 100
_PLAIN_MARKS = str.maketrans("º˚′’‘″”“−–—‐", "°°'''\"\"\"----")


def plain(words: str) -> str:
    """Returns the words in half-width characters, with one kind of dash and one kind of quote."""
    return normalize("NFKC", words.translate(_PLAIN_MARKS)).strip()


def is_off(words: str) -> bool:
    return folded(words) in OFF


def _meaning(words: str, names: Mapping[T, Collection[str]]) -> T | None:
    """Returns the thing that has these words among its names, which must be written as `folded` gives them."""
    return next((thing for thing, its_names in names.items() if folded(words) in its_names), None)


def read_switch(words: str) -> bool:
    if folded(words) not in ON + OFF:
        raise InputError(text("typed.not_a_switch", words=words))
    return folded(words) in ON


def read_language(words: str) -> Language:
    for language in Language:
        if folded(words) in (folded(language), *_LANGUAGE_NAMES.get(language, ())):
            return language
    raise InputError(text("typed.not_a_language", words=words, codes=language_codes()))


def read_coastal(words: str) -> Coastal:
    if level := _meaning(words, _COASTAL_NAMES):
        return level
    raise InputError(text("typed.not_coastal", words=words[:60]))


def read_kinds(words: str) -> frozenset[Kind]:
    kinds = kinds_called(words)
    if kinds is None:
        raise UnknownNameError(words, _no_such_warning)
    return kinds


def _no_such_warning(words: str) -> Words:
    hint = text("typed.use_warnings", kinds=", ".join(sorted(ALL_KINDS)))
    if near := kind_like(words):
        hint = text("typed.did_you_mean", near=near)
    return text("typed.unknown_warning", words=words[:60], hint=hint)


def read_wind_class(words: str) -> Kind:
    if folded(words) in ON:
        return Kind.STORM
    kinds = kinds_called(words) or frozenset()
    lowest = next((kind for kind in WIND_LADDER if kind in kinds), None)
    if lowest is None:
        raise InputError(text("typed.not_a_wind_class", words=words[:60]))
    return lowest


def read_updates(words: str) -> bool:
    if folded(words) not in ("changes", "all"):
        raise InputError(text("typed.not_updates", words=words[:60]))
    return folded(words) == "all"


def read_mention(words: str) -> str:
    """Returns Slack's markup for those who are named."""
    marks = []
    for who in re.split(r"[\s,]+", plain(words)):
        bare = re.sub(r"^<?[@!]?(subteam\^)?|>$", "", who)
        if bare.lower() in ("here", "channel", "everyone"):
            marks.append(f"<!{bare.lower()}>")
        elif re.fullmatch("[UWS][A-Z0-9]*[0-9][A-Z0-9]*", bare):
            marks.append(f"<!subteam^{bare}>" if bare.startswith("S") else f"<@{bare}>")
        else:
            raise InputError(text("typed.not_a_mention"))
    return " ".join(marks)


def read_duration(words: str, most_hours: int = 24) -> timedelta:
    found = re.fullmatch(r"([0-9]{1,5}(?:\.[0-9]+)?)\s*(\D+)", plain(words))
    unit = _meaning(found[2], _TIME_UNITS) if found else None
    if found is None or unit is None:
        raise InputError(text("typed.not_a_duration", words=words[:60]))
    if not timedelta(0) < (duration := float(found[1]) * unit) <= timedelta(hours=most_hours):
        raise InputError(text("typed.duration_out_of_range", words=words[:60], most=most_hours))
    return duration


def read_mmsi(words: str) -> int:
    digits = re.sub("[ -]", "", plain(words))
    if not re.fullmatch("[0-9]{9}", digits) or not int(digits):
        raise InputError(text("typed.not_an_mmsi", words=words[:60]))
    return int(digits)


def read_time(words: str) -> time:
    found = re.fullmatch(r"([0-9]{1,2})(?:[:時]([0-9]{2})分?(?::00)?|時)|([0-9]{2})([0-9]{2})", plain(words))
    if found:
        hour, minute = int(found[1] or found[3]), int(found[2] or found[4] or 0)
        if minute < 60 and hour * 60 + minute <= 24 * 60:
            return time(hour % 24, minute)
    raise InputError(text("typed.not_a_time", words=words))


def read_quiet_hours(words: str) -> QuietHours:
    ends = re.split(r"\s*(?:[-~〜ー]|から|to)\s*", plain(words).lower().removesuffix("まで"))
    if len(ends) != 2:
        raise InputError(text("typed.not_hours", words=words))
    hours = QuietHours(read_time(ends[0]), read_time(ends[1]))
    if hours.start == hours.end:
        raise InputError(text("typed.no_hours", words=words))
    return hours


@cache
def _zones_by_word() -> dict[str, str]:
    zones = sorted(zone for zone in available_timezones() if "/" in zone and not zone.startswith("Etc/"))
    by_city = {folded(zone.rpartition("/")[2]): zone for zone in zones}
    home = dict.fromkeys(("jst", "japan", "日本", "日本時間", "東京"), DEFAULT_TIMEZONE)
    return by_city | {folded(zone): zone for zone in zones} | home | {"utc": "UTC", "gmt": "UTC"}


def read_timezone(words: str) -> str:
    """Reads an IANA name or its city, or whole hours from UTC, as a ship's clocks are set."""
    if found := re.fullmatch(r"(?:UTC|GMT)? ?([+-]) ?([0-9]{1,2})(?::?00)?", plain(words).upper()):
        hours = int(found[1] + found[2])
        if -12 <= hours <= 14:
            return f"Etc/GMT{-hours:+}" if hours else "UTC"  # IANA's sign is the opposite of everyone else's
    elif zone := _zones_by_word().get(folded(words)):
        return zone
    raise InputError(text("typed.not_a_timezone", words=words[:60]))


@cache
def _zones() -> dict[str, str]:
    return {zone.lower(): zone for zone in available_timezones() - {"localtime"}}


def read_any_timezone(words: str) -> str:
    """Reads the file's time zone, which may be any IANA name, even Etc/GMT+8, or whatever a chat may type."""
    typed = plain(words).lower()
    if typed in ("jst", DEFAULT_TIMEZONE.lower()):
        return DEFAULT_TIMEZONE
    if typed in _zones():
        return _zones()[typed]
    with suppress(InputError):
        return read_timezone(words)
    raise UnknownNameError(words, _no_such_timezone)


def _no_such_timezone(words: str) -> Words:
    hint = text("typed.timezone_forms")
    # No name is suggested for an offset, since IANA's Etc/GMT+5 is five hours behind UTC.
    if not re.search("[0-9]", plain(words)) and (close := get_close_matches(plain(words).lower()[:60], _zones(), n=1)):
        hint = text("typed.did_you_mean", near=_zones()[close[0]])
    return text("typed.unknown_timezone", words=words[:60], hint=hint)


def timezone_as_typed(zone: str) -> str:
    found = re.fullmatch("Etc/GMT([+-][0-9]+)", zone)
    return f"UTC{-int(found[1]):+}" if found else zone


def _quantity(words: str, units: tuple[Unit, ...]) -> tuple[float, Unit]:
    found = re.fullmatch(r"([0-9]{1,5}(?:,[0-9]{3})?(?:\.[0-9]+)?)\s*(\D*)", plain(words))
    choices = joined(text("common.or"), units)
    if found is None:
        raise InputError(text("typed.not_a_quantity", words=words, choices=choices))
    if not found[2]:
        raise InputError(text("typed.no_unit", words=words, choices=choices))
    unit = next((unit for unit in units if folded(found[2]) in _UNITS[unit]), None)
    if unit is None:
        raise InputError(text("typed.wrong_unit", words=words, choices=choices))
    value = float(found[1].replace(",", ""))
    if value == 0:
        raise InputError(text("typed.zero", words=words))
    return value, unit


def limited_element(words: str) -> Element | None:
    return _meaning(words, LIMITED)


def read_limit(element: Element, words: str) -> Limit:
    limit = Limit(element, *_quantity(words, _LIMIT_UNITS[element]))
    if element is Element.VISIBILITY and convert(limit.value, limit.unit, Unit.METRES) < 50:
        raise InputError(text("typed.metres_for_miles", words=words))
    return limit


def read_knots(words: str) -> float:
    knots, _ = _quantity(words, (Unit.KNOTS,))
    if not 1 <= knots <= FASTEST_KT:
        raise InputError(text("voyage_keys.too_fast", words=words[:60], most=FASTEST_KT))
    return knots


def read_miles(words: str) -> float:
    value, unit = _quantity(words, (Unit.MILES, Unit.KM))
    if (miles := convert(value, unit, Unit.MILES)) > 1500:
        raise InputError(text("typed.too_far", words=words))
    return miles
