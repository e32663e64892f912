"""`invite` and `export`: the chats that subscribe for themselves."""

import secrets
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import yaml

from bot.catalogue.text import say, text
from bot.cli.inputs import environment_for, stored, subscriptions_in
from bot.cli.output import local
from bot.engine.directory import ChatDirectory
from bot.errors import InputError
from bot.names import LONGEST_SHIP_NAME, harmless
from bot.sea.geography.areas import AREAS, gathered
from bot.sea.geography.gazetteer import PORTS
from bot.service.tokens import joined_from
from bot.ships.positions import ReportedPosition
from bot.ships.progress import Progress
from bot.store import opening
from bot.store.records import Invitation
from bot.store.store import Store
from bot.subscriptions.address import Address
from bot.subscriptions.choices import Choices, chat_of
from bot.subscriptions.file.entries import why_nothing_matches
from bot.subscriptions.places import handle
from bot.subscriptions.settings.setting import Holder
from bot.subscriptions.settings.table import NEARBY, SETTINGS, TIMEZONE, TYPHOONS, WARNINGS
from bot.subscriptions.settings.values import Settings
from bot.subscriptions.subscription import Chat, Join, Subscription, Watch

INVITATION_LASTS = timedelta(days=7)


def invite(file: Path, ship: str, office: str) -> None:
    subscriptions = subscriptions_in(file)
    office, chats = harmless(office.strip()), {entry.name: entry.address.key for entry in subscriptions.entries}
    invitation = Invitation(" ".join(harmless(ship).split()), office, chats.get(office, ""))
    if bool(invitation.ship) != bool(invitation.office):
        raise InputError(text("invite.ship_and_office"))
    if subscriptions.join is Join.CLOSED or (subscriptions.join is Join.OPEN and not invitation.office):
        raise InputError(text("invite.needs_join", file=file.name))
    if invitation.office and not invitation.office_chat:
        raise InputError(text("invite.no_such_office", file=file.name, office=invitation.office))
    if len(invitation.ship) > LONGEST_SHIP_NAME:
        raise InputError(text("invite.name_too_long", most=LONGEST_SHIP_NAME))
    token, expires = secrets.token_hex(16), datetime.now(UTC) + INVITATION_LASTS
    environment = environment_for(file)
    with closing(Store(opening.to_add_to(environment.state))) as store:
        store.invitations.add(token, expires, invitation)
        store.commit()
        usernames = {platform: store.fact(f"{platform}_username", str) for platform in joined_from(environment)}
    for platform, username in usernames.items():
        for line in platform.invitation_lines(username, token):
            print(line)
    print(say("invite.or_send", token=token))
    print(say("invite.expires", time=local(expires)))


def export(file: Path) -> None:
    subscriptions = subscriptions_in(file)
    with stored(environment_for(file)) as store:
        directory = ChatDirectory(store, subscriptions)
    in_file = {entry.name: entry for entry in subscriptions.entries}
    entries: list[dict[str, object]] = []
    for key, choices in directory.choices.items():
        if key in directory.chats:
            given = directory.entries(key)
            office = in_file.get(choices.office)
            if office is None or office.address.key == key or any(entry.reporting for entry in given):
                choices = replace(choices, office="")  # its invitation has no effect, so the file must not name it
            entries += _entries(
                directory.chats[key].address, choices, directory.position(key), given, directory.voyages.progress(key)
            )
    named = {entry.get("office") for entry in entries}
    entries = [*(_office(one) for one in subscriptions.entries if one.name in named), *entries]
    document = {"operator": subscriptions.operator, "join": str(subscriptions.join), "subscriptions": entries}
    print(yaml.safe_dump(document, allow_unicode=True, sort_keys=False, width=1000), end="")


def _office(entry: Subscription) -> dict[str, object]:
    """Returns an entry with only an office's name and destination, so that an exported ship's `office` is valid."""
    return {"name": entry.name, **entry.address.platform.exported(entry.address)}


def _entries(
    address: Address,
    choices: Choices,
    position: ReportedPosition,
    given: list[Subscription],
    progress: tuple[Progress, ...],
) -> Iterator[dict[str, object]]:
    """Yields an entry for each of the chat's watches that differs from the file's, under a name that no other has."""
    # The directory's own `Chat` will not do, since an office's also has its ships' watches.
    chat = chat_of(address, given, choices, None, position)
    now = datetime.now(UTC)
    watches = _with_current_voyages(chat, progress, now)
    own = [one for one in watches if all(_as_written(one) != entry.watch for entry in given)]
    if any(one in choices.settings for one in SETTINGS if one.holder is not Holder.WATCH) or choices.office:
        own = own or list(watches[:1]) or [Watch()]
    for number, watch in enumerate(own, start=1):
        inside = watch.position if watch.position and watch.position.near_jma_waters else None
        watch = replace(watch, position=inside)
        office = choices.office if number == 1 else ""
        if not office and why_nothing_matches(Subscription("", address, watch, choices.settings)):
            continue
        # In the file, a title such as "${TELEGRAM_BOT_TOKEN}" would read the environment.
        title = " ".join((choices.ship or chat.name)[:150].replace("${", "$ {").split())
        entry: dict[str, object] = {
            "name": f"{title} [{address.key}{f' {number}' if number > 1 else ''}]",
            **address.platform.exported(address),
            "language": str(chat.language),
            "areas": [one.code if one.is_sea else one.name.ja for one in gathered(AREAS[code] for code in watch.areas)],
            "ports": [handle(PORTS[port]) for port in watch.ports],
            "position": str(inside or ""),
            **_voyage(watch, choices.settings[TIMEZONE], now),
            **_settings(watch, choices.settings),
            "office": office,
        }
        yield {key: value for key, value in entry.items() if value}


def _with_current_voyages(chat: Chat, progress: tuple[Progress, ...], now: datetime) -> tuple[Watch, ...]:
    """A voyage that has arrived is left out, and so is the file's while one from the chat takes its place."""
    if not any(watch.voyage and watch.voyage.from_chat for watch in chat.interests.watches):
        return chat.interests.watches
    from bot.subscriptions.sailings import at_sea

    watches = (replace(watch, berth=None) for watch in at_sea(chat, progress, now).chat.interests.watches)
    return tuple(watch for watch in watches if watch.has_waters or watch.mmsi)


def _voyage(watch: Watch, timezone: str, now: datetime) -> dict[str, object]:
    if watch.voyage is None:
        return {}
    from bot.cli.export_voyage import voyage_keys

    return voyage_keys(watch.voyage, timezone, now)


def _as_written(watch: Watch) -> Watch:
    """The watch without what only a report gives it, which the file cannot hold."""
    return replace(watch, position_refused=False, position_at=None, position_source=None, sailing=None)


def _settings(watch: Watch, chosen: Settings) -> dict[str, object]:
    """The watch's settings that differ from the defaults, and the chat's other choices, as the file writes them."""
    values = {one: watch.settings[one] for one in SETTINGS if one in watch.settings or one in (WARNINGS, TYPHOONS)}
    values |= {one: chosen[one] for one in SETTINGS if one in chosen and one.holder is not Holder.WATCH}
    return {
        setting.key: setting.type.written(value)
        for setting, value in values.items()
        if (watch.ports or watch.voyage or not setting.only_for_ports) and (watch.position or setting is not NEARBY)
    }
