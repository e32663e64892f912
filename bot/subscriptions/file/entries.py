"""Reads one subscription of the file: its name, its destination, its waters and its settings."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from bot.catalogue.text import Words, text
from bot.errors import InputError
from bot.names import harmless
from bot.sea.geography.areas import AREAS
from bot.sea.geography.gazetteer import coasts_on
from bot.sea.warnings import Kind
from bot.subscriptions.address import Platform
from bot.subscriptions.file import RouteSources
from bot.subscriptions.file.destinations import destination_keys, read_destination
from bot.subscriptions.file.fields import Fields
from bot.subscriptions.file.waters import WATERS_KEYS, read_waters
from bot.subscriptions.settings.merge import merged_for
from bot.subscriptions.settings.setting import Holder, Merge, Setting
from bot.subscriptions.settings.table import (
    BRIEFING,
    COASTAL,
    CONFIRM,
    CONFIRM_WITHIN,
    LIMITS,
    MMSI,
    NEARBY,
    OFFICE,
    SETTINGS,
    TIMEZONE,
    TSUNAMI,
    TYPHOONS,
    WARNINGS,
)
from bot.subscriptions.settings.values import Settings
from bot.subscriptions.subscription import Coastal, Reporting, Subscription

T = TypeVar("T")

LONGEST_NAME = 200
VOYAGE_KEYS = ("route", "depart", "speed")


def entry_keys(platforms: Sequence[Platform]) -> tuple[str, ...]:
    return ("name", *destination_keys(platforms), *WATERS_KEYS, *VOYAGE_KEYS, *(setting.key for setting in SETTINGS))


def read_name(words: str) -> str:
    if len(words) > LONGEST_NAME:
        raise InputError(text("file.name_too_long", most=LONGEST_NAME))
    if not harmless(words).strip():
        raise InputError(text("file.name_unseen"))
    return harmless(words)


def read_entry(fields: Fields, routes: RouteSources) -> Subscription | None:
    fields.allow_only(entry_keys(fields.platforms))
    if "name" not in fields:
        fields.complain(None, text("file.no_name"))
    name = fields.one("name", read_name)
    address = read_destination(fields, fields.one("name", str))
    notes: list[Words] = []
    settings = _read_settings(fields)
    if "ports" not in fields and "route" not in fields:
        unused = (one for one in SETTINGS if one.only_for_ports and one in settings)
        notes += (text("file.only_for_ports", key=one.key) for one in unused)
    watch = replace(read_waters(fields, notes), settings=merged_for(Holder.WATCH, (settings,)), mmsi=settings[MMSI])
    if any(key in fields for key in VOYAGE_KEYS):
        from bot.subscriptions.file.voyages import read_voyage

        watch = replace(watch, voyage=read_voyage(fields, settings[TIMEZONE], routes, notes))
    if not name or not address:
        return None
    office = settings[OFFICE]
    reporting = Reporting(name, office, settings[CONFIRM], settings[CONFIRM_WITHIN]) if office else None
    return Subscription(name, address, watch, settings, reporting, tuple(notes))


def _read_settings(fields: Fields) -> Settings:
    stated = Settings.of((setting, _read_setting(setting, fields)) for setting in SETTINGS if setting.key in fields)
    return Settings.of((setting, setting.implied(stated)) for setting in SETTINGS if setting.implied) | stated


def _read_setting(setting: Setting[T], fields: Fields) -> T | None:
    """Reads one setting. After a mistake it returns None or the default, so that reading can go on."""
    key, kind = setting.key, setting.type
    if kind.from_file:
        value: T | None = kind.from_file(fields, key)
    elif kind.is_list:
        value = kind.total(fields.many(key, kind.read))
    else:
        value = fields.one(key, kind.read)
    if value and setting.needs and setting.needs not in fields:
        fields.complain(key, text(f"setting.needs.{setting.needs}", key=key))
    return setting.default if value is None and setting.merge is not Merge.FIRST else value


def why_nothing_matches(entry: Subscription) -> Words | None:
    """Returns the advice for an entry that could never be sent anything, or None if it could."""
    watch, its = entry.watch, entry.watch.settings
    if entry.reporting or watch.mmsi:  # The ship's crew, its office or AIS will give its position.
        return None
    if its[NEARBY] and watch.position:
        return None
    if not watch.has_waters:
        return text("file.give_waters")
    if (
        its[TYPHOONS]
        or its[LIMITS]
        or entry.settings[BRIEFING]
        or ((watch.ports or watch.voyage) and its[COASTAL] is not Coastal.OFF)
    ):
        return None
    if its[TSUNAMI] and (watch.ports or watch.position or watch.voyage or any(map(coasts_on, watch.areas))):
        return None
    if not its[WARNINGS]:
        return text("file.give_warnings")
    only_seas = not (watch.position or watch.ports or watch.voyage) and all(AREAS[code].is_sea for code in watch.areas)
    if only_seas and its[WARNINGS] <= {Kind.SWELL, Kind.VOLCANO}:
        return text("file.regional_only")
    return None
