"""`init` writes a first subscriptions file, and `check` prints what each subscription in a file will be told."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bot.catalogue import ENGLISH, operator_template, own_name
from bot.catalogue.text import Words, joined, say, shown, text
from bot.channels.registry import driver_of
from bot.cli.inputs import atlas_for, environment_for, subscriptions_in
from bot.cli.output import listed, operators_language, spelt
from bot.environment import Environment
from bot.errors import UmiwatchError
from bot.sea.geography.areas import AREAS, EVERYWHERE, SeaArea, gathered
from bot.sea.geography.gazetteer import COASTS, PORTS, TOWNS, coasts_on
from bot.sea.geography.position import Position
from bot.sea.words import Name
from bot.service.tokens import joined_from, missing_tokens, platforms_in_use
from bot.subscriptions.choices import Choices, chat_of
from bot.subscriptions.fallbacks import fallback_after, platforms_of
from bot.subscriptions.places import unique_name
from bot.subscriptions.settings.setting import Holder, Setting
from bot.subscriptions.settings.table import (
    CHARTS,
    FALLBACK,
    FALLBACK_AFTER,
    LIMITS,
    MENTION,
    POSITION_WITHIN,
    SETTINGS,
    TSUNAMI,
    TYPHOONS,
)
from bot.subscriptions.subscription import Chat, Language, Subscription, Watch
from bot.subscriptions.typed import timezone_as_typed

if TYPE_CHECKING:
    from bot.rules.changes import Where
    from bot.sea.geography.atlas import Atlas

# The ports' settings are printed under the ports. The waters' other settings come next, ending with the coasts.
_OF_PORTS = [one for one in SETTINGS if one.only_for_ports]
_OTHERS = [one for one in SETTINGS if not one.only_for_ports and one is not FALLBACK]
_OTHERS.sort(key=lambda one: (one.holder is not Holder.WATCH, one is TSUNAMI))


def init(file: Path) -> None:
    starter = "starter.ja.yaml" if operators_language() is Language.JA else "starter.yaml"
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("xb") as new:
            new.write(files(__package__).joinpath(starter).read_bytes())
    except FileExistsError:
        raise UmiwatchError(text("check.exists", file=file)) from None
    except OSError as error:
        raise UmiwatchError(text("check.unwritable", file=file, cause=error)) from None
    print(say("check.written", file=file))


def check(file: Path) -> None:
    subscriptions, environment = subscriptions_in(file), environment_for(file)
    atlas = cache(lambda: atlas_for(environment))
    sharing: dict[str, list[Subscription]] = {}
    for entry in subscriptions.entries:
        sharing.setdefault(entry.address.key, []).append(entry)
    chats = {
        key: chat_of(its[0].address, its, Choices(), subscriptions.notify_operator) for key, its in sharing.items()
    }
    for entry in subscriptions.entries:
        chat, watch = chats[entry.address.key], entry.watch
        lines = [
            *_waters(watch.areas),
            *_ports(watch),
            *_voyage(watch, chat, atlas),
            *(line for setting in _OF_PORTS for line in _setting(setting, entry, chat, atlas)),
            *(describe_position(watch.position, atlas()) if watch.position else ()),
            *(line for setting in _OTHERS for line in _setting(setting, entry, chat, atlas)),
            *_reporting(entry, subscriptions.entries),
            *_destination_notes(entry, environment),
            *_fallback(entry, sharing[chat.key], environment),
        ]
        if entry.name == subscriptions.notify_operator:
            lines.append(say("check.hears_troubles"))
        if entry.name != chat.name:
            lines.append(say("check.shares_a_chat", name=chat.name))
        lines += [say("check.note", hint=note) for note in entry.notes]
        language, where = _name_of(chat.language), entry.address.platform.described(entry.address)
        print(say("check.heading", name=entry.name, where=where, language=language))
        print("".join(f"  {line}\n" for line in lines))
    titles = joined(text("check.or"), (one.title for one in joined_from(environment)))
    joining = text(f"check.join.{subscriptions.join}", platforms=titles)
    print(say("check.editor", name=subscriptions.operator, hint=joining))
    for platform in map(driver_of, sorted(platforms_in_use(environment, subscriptions), key=str)):
        if platform.admits_every_chat and platform.listens(environment):
            print(say("check.join.always", platform=platform.title))
        for note in platform.closing_notes(environment):
            print(note)
    if not subscriptions.notify_operator:
        print(say("check.no_notify_operator"))
    for missing in missing_tokens(environment, platforms_of(subscriptions.entries)):
        print(say("check.before_run", problem=missing))
    if not environment.ais and any(entry.watch.mmsi for entry in subscriptions.entries):
        print(say("check.before_run", problem=joined(": ", ("UMIWATCH_AIS", text("ais.unset")))))
    print(say("check.valid", file=file.name, count=len(subscriptions.entries)))


def _name_of(language: Language) -> Words:
    """Returns a language's name for the operator, or its own name for itself if the catalogue has no other."""
    key = f"check.language.{language}"
    return text(key) if operator_template(ENGLISH, key) else own_name(language)


def describe_position(position: Position, atlas: "Atlas") -> Iterator[str]:
    waters = atlas.locate(position)
    regional = _named(waters & AREAS.keys())
    if waters <= AREAS.keys():
        yield say("check.position_inshore", position=position, areas=regional)
        return
    seas = say("check.high_seas", seas=_named(atlas.seas_at(position)) or say("check.no_named_sea"))
    if regional:
        yield say("check.position_near", position=position, areas=regional, seas=seas)
    else:
        yield say("check.position_offshore", position=position, seas=seas)
    if regional and not atlas.exact:
        yield say("check.rough_bounds")
    if not position.in_jma_waters:
        yield say("check.just_outside")


def _named(codes: frozenset[str]) -> str:
    return listed(f"{spelt(one.name)} ({one.code})" for one in gathered(AREAS[code] for code in codes))


def _waters(codes: frozenset[str]) -> Iterator[str]:
    if codes >= EVERYWHERE:
        yield say("check.all_areas")
    elif codes:
        yield say("check.areas", areas=_named(codes))
    if any(AREAS[code].is_sea for code in codes):
        yield say("check.named_seas")


def _voyage(watch: Watch, chat: Chat, atlas: Callable[[], "Atlas"]) -> Iterator[str]:
    if watch.voyage:
        from bot.cli.check_voyage import voyage_lines

        yield from voyage_lines(watch.voyage, chat.interests.timezone, atlas())


def _ports(watch: Watch) -> Iterator[str]:
    for port in (PORTS[one] for one in watch.ports):
        name, areas = f"{port.name.ja} {unique_name(port)}", _named(frozenset(port.areas))
        towns = listed(spelt(TOWNS[town].name) for town in port.towns)
        yield say("check.port", name=name, areas=areas, towns=towns)


def _setting(setting: Setting[Any], entry: Subscription, chat: Chat, atlas: Callable[[], "Atlas"]) -> Iterator[str]:
    """Yields a setting's lines. Most have one phrase, and a few depend on the waters or the platform."""
    watch, platform = entry.watch, entry.address.platform
    value = (chat.settings if setting.holder is Holder.CHAT else entry.settings)[setting]
    if setting is POSITION_WITHIN:
        applies = bool(watch.mmsi) or setting in entry.settings
    else:
        applies = setting.holder is not Holder.WATCH or watch.has_waters or bool(watch.mmsi and setting is not TSUNAMI)
    if not applies or (setting.only_for_ports and not (watch.ports or watch.voyage)):
        return
    key = f"setting.{'on' if value else 'off'}.{setting.key}"
    if setting is TSUNAMI and value:
        if watch.voyage:
            yield say("voyage_keys.coasts")
        if not watch.voyage or watch.areas or watch.ports or watch.position:
            yield _coasts(watch, atlas)
    elif setting is TYPHOONS and value and watch.voyage and watch.voyage.depart:
        yield say("voyage_keys.typhoons", miles=f"{value:g}")
    elif setting is MENTION and value and not platform.takes_mentions:
        yield say("check.mention_unused")
    elif operator_template(ENGLISH, key) and (setting is not CHARTS or platform.takes_charts):
        described = (setting.type.described or setting.type.written)(value) if value else ""
        yield say(key, value=described, zone=timezone_as_typed(chat.interests.timezone))
    if setting is LIMITS and value:
        yield from _idle_limits(watch, atlas)


def _coasts(watch: Watch, atlas: Callable[[], "Atlas"]) -> str:
    codes = [code for area in sorted(watch.areas) for code in coasts_on(area)]
    codes += [code for port in watch.ports for code in PORTS[port].coasts]
    if watch.position:
        codes += atlas().coasts_at(watch.position)
    names = [spelt(COASTS[code].name) for code in sorted(set(codes))]
    if len(names) == len(COASTS):
        return say("check.all_coasts")
    return say("check.coasts", coasts=listed(names)) if names else say("check.no_coasts")


def _idle_limits(watch: Watch, atlas: Callable[[], "Atlas"]) -> Iterator[str]:
    # This loads shapely, which is slow, so a file without limits does without it.
    from bot.views.forecasts import idle_limits

    idle = idle_limits([watch], atlas())
    for element in dict.fromkeys(one.element for one in idle):
        places = listed(_spelt_place(one.place) for one in idle if one.element is element)
        yield say("check.idle_limit", element=text(f"check.element.{element}"), places=places)


def _spelt_place(place: "Where") -> str:
    if not isinstance(place, SeaArea | Name):
        return say("check.its_position")
    return spelt(place.name if isinstance(place, SeaArea) else place)


def _destination_notes(entry: Subscription, environment: Environment) -> Iterator[str]:
    yield from map(shown, entry.address.platform.notes(entry.address))
    yield from driver_of(entry.address.platform).set_up_notes(entry, environment)


def _fallback(entry: Subscription, sharing: Sequence[Subscription], environment: Environment) -> Iterator[str]:
    address = entry.settings[FALLBACK]
    if address is None:
        return
    platform, confirms = address.platform, bool(entry.reporting and entry.reporting.confirm)
    yield say("setting.on.fallback", value=platform.described(address))
    after = FALLBACK_AFTER.type.written(fallback_after(sharing))
    yield say("fallback.unconfirmed" if confirms else "fallback.undelivered", after=after)
    yield from (f"  {note}" for note in _destination_notes(replace(entry, address=address), environment))
    if confirms and not platform.hears_commands:
        yield say("fallback.cannot_confirm")
    if platform is entry.address.platform:
        yield say("fallback.same_platform")


def _reporting(entry: Subscription, entries: Sequence[Subscription]) -> Iterator[str]:
    if reporting := entry.reporting:
        if reporting.confirm:
            minutes = f"{round(reporting.within.total_seconds() / 60, 2):g}"
            yield say("check.confirms", kind=text(f"check.kind.{reporting.confirm}"), minutes=minutes)
        else:
            yield say("check.confirms_nothing")
        if reporting.confirm and not entry.address.platform.hears_commands:
            yield say("check.cannot_confirm")
    if ships := [one.name for one in entries if one.reporting and one.reporting.office == entry.name]:
        yield say("check.office_of", ships=listed(ships))
