"""What a chat chose for itself, and the `Chat` that this makes with its entries in the file.

A chat can add to what the file gives it, but can never take any of that away.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Any, TypeVar

from bot.names import harmless
from bot.sea.geography.gazetteer import WATERS
from bot.ships.positions import NO_POSITION, NONE_TRACKED, ReportedPosition, Tracked, newest
from bot.subscriptions.address import Address
from bot.subscriptions.settings.merge import for_added_waters, merged, merged_for
from bot.subscriptions.settings.setting import Holder, Setting
from bot.subscriptions.settings.table import CHARTS, LANGUAGE, TIMEZONE
from bot.subscriptions.settings.values import DEFAULTS, Settings
from bot.subscriptions.subscription import Chat, Interests, Language, Reporting, Subscription, Watch, names_for

if TYPE_CHECKING:
    from bot.ships.voyages import Voyage
else:
    Voyage = Any  # The store looks up this module's types, and must not load routes for a chat that has none.

T = TypeVar("T")

_CHARTS_ON = DEFAULTS.with_value(CHARTS, True)
_FOR_A_TELEX = DEFAULTS.with_value(CHARTS, False).with_value(LANGUAGE, Language.EN)


@dataclass(frozen=True)
class Choices:
    member: bool = False  # It joined by invitation or while joining was open, and not through the file.
    title: str = ""
    areas: frozenset[str] = frozenset()
    ports: tuple[str, ...] = ()
    bays: tuple[str, ...] = ()  # It chose some of its areas by these names.
    settings: Settings = DEFAULTS
    ship: str = ""  # This and the office come from its invitation.
    office: str = ""
    office_chat: str = ""  # The key of the office's chat, which finds the office again if it is renamed.
    voyage: Voyage | None = None  # The last one set in the chat. It stays here after it has arrived.

    def __post_init__(self) -> None:
        """Removes control characters from the names, which an earlier release may have stored as they came in."""
        for name in ("title", "ship", "office"):
            object.__setattr__(self, name, harmless(getattr(self, name)))

    def with_value(self, setting: Setting[T], value: T | None) -> "Choices":
        return replace(self, settings=self.settings.with_value(setting, setting.as_choice(value)))


def combined(first: Choices, second: Choices) -> Choices:
    """Merges what one chat chose under two ids. It keeps the waters of both, and where settings clash, the second's."""
    stated = {one.name: value for one in fields(Choices) if (value := getattr(second, one.name)) != one.default}
    return replace(
        replace(first, **stated),
        settings=first.settings | second.settings,
        areas=first.areas | second.areas,
        ports=tuple(dict.fromkeys(first.ports + second.ports)),
        bays=tuple(dict.fromkeys(first.bays + second.bays)),
    )


def file_settings(entries: Sequence[Subscription]) -> tuple[Settings, ...]:
    """Returns the settings of the entries that have waters, or that will have once their ship reports its position."""
    return tuple(one.watch.settings for one in entries if one.watch.has_waters or one.reporting or one.watch.mmsi)


def are_several_ships(entries: Sequence[Subscription]) -> bool:
    """Whether a chat's entries are for several ships or positions, so that a position sent there could be any one's."""
    positions = {entry.watch.position for entry in entries} - {None}
    ships = {entry.watch.mmsi or entry.watch.position for entry in entries} - {None}
    with_offices, voyages = [one for one in entries if one.reporting], [one for one in entries if one.watch.voyage]
    return any(len(each) > 1 for each in (positions, ships, with_offices, voyages))


def own_report(entries: Sequence[Subscription], reported: ReportedPosition, tracked: Tracked) -> ReportedPosition:
    """Returns the chat's own position: the one that it sent, or its ship's from AIS if that is newer."""
    by_ais = [tracked.get(entry.watch.mmsi, NO_POSITION) for entry in entries if entry.watch.mmsi]
    if not by_ais or not by_ais[0].position or are_several_ships(entries):
        return reported
    return replace(newest(reported, by_ais[0]), refused=reported.refused)


def chat_of(
    address: Address,
    entries: Sequence[Subscription],
    choices: Choices,
    operator_entry: str | None,
    reported: ReportedPosition = NO_POSITION,
    tracked: Tracked = NONE_TRACKED,
) -> Chat:
    reported = own_report(entries, reported, tracked)
    given, chosen = tuple(entry.settings for entry in entries), choices.settings
    if address.platform.is_telex(address):
        given = (_FOR_A_TELEX, *given)
    by_platform = (_CHARTS_ON,) if address.platform.charts_by_default else ()
    return Chat(
        address=address,
        name=entries[0].name if entries else choices.title or address.key,
        interests=Interests(
            watches=_watches(entries, choices, reported, tracked) + _chosen_voyage(entries, choices),
            settings=merged_for(Holder.INTERESTS, given, chosen),
            timezone=merged(TIMEZONE, given, chosen),
            hears_troubles=any(entry.name == operator_entry for entry in entries),
            position_at=reported.time,
            reporting=_reporting(entries, choices),
        ),
        language=merged(LANGUAGE, given, chosen),
        settings=merged_for(Holder.CHAT, given + by_platform, chosen),
    )


def _reporting(entries: Sequence[Subscription], choices: Choices) -> tuple[Reporting, ...]:
    given = tuple(entry.reporting for entry in entries if entry.reporting)
    if choices.office and not given:
        return (Reporting(choices.ship or choices.title, choices.office),)
    return given


def _watches(
    entries: Sequence[Subscription], choices: Choices, reported: ReportedPosition, tracked: Tracked
) -> tuple[Watch, ...]:
    """Returns a watch for each entry that has waters, and one more for the waters that the chat added for itself."""
    fleet = are_several_ships(entries)
    given = [replace(entry.watch, label=entry.name) if fleet else entry.watch for entry in entries]
    given = [_moved(watch, tracked.get(watch.mmsi, NO_POSITION)) if watch.mmsi else watch for watch in given]
    given = [watch for watch in given if watch.has_waters or watch.mmsi]
    names = names_for(WATERS[bay] for bay in choices.bays)
    here = _moved(Watch(choices.areas, ports=choices.ports, names=names), reported)
    # A reported position replaces the file's, except in a chat that ships share, where it could be any ship's.
    if reported.position and not fleet:
        given = [_moved(watch, reported) if watch.position or watch.mmsi else watch for watch in given]
    watches = [_with_choices(watch, choices.settings) for watch in given]
    if here.areas or here.ports or (here.position and not any(watch.position == here.position for watch in given)):
        watches.append(replace(here, settings=for_added_waters(file_settings(entries), choices.settings)))
    if reported.refused:  # A labelled watch belongs to one of several ships, and a report never moves it.
        return tuple(watch if watch.label else replace(watch, position_refused=True) for watch in watches)
    return tuple(watches)


def _moved(watch: Watch, report: ReportedPosition) -> Watch:
    if report.position is None:
        return replace(watch, awaited_since=report.time) if watch.mmsi else watch
    return replace(
        watch,
        position=report.position,
        lingering=report.lingering,
        position_at=report.time,
        position_source=report.source,
        awaited_since=None,
    )


def _chosen_voyage(entries: Sequence[Subscription], choices: Choices) -> tuple[Watch, ...]:
    """Returns a watch for any voyage set in the chat. If it replaces the file's, it takes that one's settings."""
    if choices.voyage is None:
        return ()
    given = [entry.watch.settings for entry in entries if entry.watch.voyage]
    if len(given) == 1:
        return (_with_choices(Watch(voyage=choices.voyage, settings=given[0]), choices.settings),)
    return (Watch(voyage=choices.voyage, settings=for_added_waters(file_settings(entries), choices.settings)),)


def _with_choices(watch: Watch, chosen: Settings) -> Watch:
    """Returns one of the file's watches with the chat's own settings merged in, since those apply there too."""
    settings = merged_for(Holder.WATCH, (watch.settings,), chosen)
    return watch if settings == watch.settings else replace(watch, settings=settings)
