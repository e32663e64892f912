"""Every setting. The order of the rows is their order in /settings, `check` and `export`."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from bot.sea.warnings import WIND_LADDER, Kind
from bot.subscriptions.settings import value_types as types
from bot.subscriptions.settings.setting import Holder, Merge, Page, Setting
from bot.subscriptions.settings.values import Settings
from bot.subscriptions.subscription import (
    ALL_KINDS,
    DEFAULT_CONFIRM_WITHIN,
    DEFAULT_NEARBY_MILES,
    DEFAULT_TIMEZONE,
    Coastal,
    Language,
)


def _warnings_in_added_waters(given: Sequence[Settings], chosen: Settings) -> frozenset[Kind]:
    """Returns the warnings for waters that a chat added: its own choice, or else the file's, or else all of them."""
    if WARNINGS in chosen:
        return chosen[WARNINGS]
    return WARNINGS.type.total([entry[WARNINGS] for entry in given]) or ALL_KINDS


def _typhoons_implied(settings: Settings) -> float:
    """Returns the default distance for cyclones, which is off for a chat that wants no warning of wind."""
    return 0.0 if settings[WARNINGS].isdisjoint(WIND_LADDER) else TYPHOONS.default


def _typhoons_in_added_waters(given: Sequence[Settings], chosen: Settings) -> float:
    """A chat that chose its own warnings gets the distance that those imply, and not the file's."""
    if TYPHOONS in chosen:
        return chosen[TYPHOONS]
    return given[0][TYPHOONS] if given and WARNINGS not in chosen else _typhoons_implied(chosen)


# fmt: off
LANGUAGE = Setting(
    "language", types.LANGUAGE, Language.JA, Holder.ENTRY, Merge.FIRST,
    "The language of its messages.",
)
WARNINGS: Setting[frozenset[Kind]] = Setting(
    "warnings", types.KINDS, ALL_KINDS, Holder.WATCH, Merge.ALL,
    "wind, gale, storm, typhoon (each means it or worse), fog, icing, swell, volcano, or JMA's names; all or none.",
    Page("warnings", ("warning", "警報")),
    stored_as="kinds", in_added_waters=_warnings_in_added_waters,
)
TYPHOONS: Setting[float] = Setting(
    "typhoons", types.distance(when_on=300.0), 300.0, Holder.WATCH, Merge.MOST,
    "How near JMA's track must come, or off. It is off by default if no class of wind is subscribed.",
    Page("typhoons", ("typhoon", "cyclones", "台風"), ("100 NM", "300 NM", "500 NM", "off")),
    stored_as="typhoon_miles", implied=_typhoons_implied, in_added_waters=_typhoons_in_added_waters,
)
TSUNAMI = Setting(
    "tsunami", types.SWITCH, True, Holder.WATCH, Merge.MOST,
    "Tsunami warnings and advisories for its coasts.",
    Page("tsunami", ("津波",), ("off", "on")),
)
COASTAL = Setting(
    "coastal", types.COASTAL, Coastal.WARNINGS, Holder.WATCH, Merge.MOST,
    "Which warnings of a port's towns.",
    Page("coastal", ("沿岸",), ("warnings", "advisories", "off")),
    only_for_ports=True,
)
NEARBY = Setting(
    "nearby", types.distance(when_on=DEFAULT_NEARBY_MILES), 0.0, Holder.WATCH, Merge.MOST,
    "Also tell of gale or worse this near its position.",
    Page("nearby", ("周辺", "近く"), ("30 NM", "60 NM", "120 NM", "off")),
)
LIMITS = Setting(
    "limits", types.LIMITS, (), Holder.WATCH, Merge.ALL,
    "Your own limits for JMA's forecast, each with its unit: wind in m/s or kt, waves in m, visibility in km, m or NM.",
    Page("limits", ("limit", "通知基準", "設定値")),
)
BRIEFING = Setting(
    "briefing", types.TIMES, (), Holder.INTERESTS, Merge.ALL,
    "Local times for the warnings in force and the forecast.",
    Page("briefing", ("定時",), ("06:30", "12:00", "18:30", "off")),
    stored_as="briefings",
)
QUIET_HOURS = Setting(
    "quiet_hours", types.or_off(types.HOURS), None, Holder.CHAT, Merge.FIRST,
    "Messages arrive without sound, but are never withheld. Storm and worse always sound.",
    Page("quiet", ("quiethours", "消音"), ("21:00-04:00", "22:00-05:00", "23:00-06:00", "off")),
)
TIMEZONE = Setting(
    "timezone", types.TIMEZONE, DEFAULT_TIMEZONE, Holder.ENTRY, Merge.FIRST,
    "An IANA name, or whole hours from UTC, such as UTC+8 or +09:00.",
    Page("timezone", ("tz", "たいむぞーん", "時刻"), ("JST", "UTC+8", "UTC+7", "UTC+10", "UTC+11", "UTC")),
)
UPDATES = Setting(
    "updates", types.UPDATES, False, Holder.INTERESTS, Merge.MOST,
    "all also sends routine reissues.",
)
CHARTS = Setting(
    "charts", types.SWITCH, False, Holder.CHAT, Merge.FIRST,
    "Whether alerts come with a chart. It is on by default for Slack.",
)
MENTION = Setting(
    "mention", types.or_off(types.MENTION), None, Holder.CHAT, Merge.FIRST,
    "Whom Slack pings for storm and worse: @here, @channel, a member ID or a group ID.",
)
MMSI = Setting(
    "mmsi", types.MMSI, None, Holder.ENTRY, Merge.FIRST,
    "The ship's MMSI. Its position then comes from UMIWATCH_AIS.",
)
POSITION_WITHIN = Setting(
    "position_within", types.or_off(types.AGE), timedelta(hours=12), Holder.WATCH, Merge.FIRST,
    "How old a reported position may be before the ship is unknown, in min or h; or off. The file's has no age.",
)
OFFICE = Setting(
    "office", types.NAME, None, Holder.ENTRY, Merge.FIRST,
    "The name of the subscription that hears what this ship is told, and whether it confirmed.",
)
CONFIRM = Setting(
    "confirm", types.or_off(types.WIND_CLASS), Kind.STORM, Holder.ENTRY, Merge.FIRST,
    "With an office: the class of wind from which the crew confirms an alert, or off.",
    needs="office",
)
CONFIRM_WITHIN = Setting(
    "confirm_within", types.DURATION, DEFAULT_CONFIRM_WITHIN, Holder.ENTRY, Merge.FIRST,
    "How long the crew has to confirm, in s, min or h.",
    needs="office",
)
FALLBACK = Setting(
    "fallback", types.DESTINATION, None, Holder.ENTRY, Merge.FIRST,
    "A second destination, for a grave alert that has not been delivered or confirmed in time.",
)
FALLBACK_AFTER = Setting(
    "fallback_after", types.DURATION, timedelta(minutes=10), Holder.ENTRY, Merge.FIRST,
    "How long a grave alert waits for that, in s, min or h. A tsunami alert goes at the first failure.",
    needs="fallback",
)
# fmt: on

SETTINGS: tuple[Setting[Any], ...] = tuple(row for row in globals().values() if isinstance(row, Setting))
CHOSEN_IN_CHATS = tuple(row for row in SETTINGS if row.page or row is LANGUAGE)  # The language has its own command.
