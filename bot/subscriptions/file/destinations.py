"""The keys that say where to send, such as `telegram: -1001234567890` with its `topic`."""

from collections.abc import Sequence

from bot.catalogue.text import text
from bot.subscriptions.address import Address, Key, Platform
from bot.subscriptions.file.fields import Fields
from bot.subscriptions.typed import read_switch


def destination_keys(platforms: Sequence[Platform]) -> dict[str, Key]:
    keys = [platform.key for platform in platforms] + [key for platform in platforms for key in platform.other_keys]
    return {key.name: key for key in keys}


def read_destination(fields: Fields, name: str | None) -> Address | None:
    """Reads the one destination that a group of keys names. Returns None if there is a mistake in it.

    `name` is the subscription's, as it was written. It is the target on a platform that has none of its own.
    """
    given = [platform for platform in fields.platforms if _is_given(platform, fields)]
    if len(given) != 1:
        keys = ", ".join(map(str, fields.platforms))
        if given:
            fields.complain(None, text("file.two_destinations", one=given[0], other=given[1], keys=keys))
        else:
            fields.complain(None, text("file.no_destination", keys=keys))
        return None
    platform, options = given[0], {}
    for key in (key for owner in fields.platforms for key in owner.other_keys):
        if value := fields.one(key.name, key.read, key.if_empty):
            options[key.name] = value
            if key not in platform.other_keys:
                fields.complain(key.name, key.if_misplaced or text("file.misplaced", key=key.name, platform=platform))
    for key in platform.other_keys:
        if key.if_absent and key.name not in fields:
            fields.complain(platform.name, key.if_absent)
    if platform.has_no_target:
        target = name and platform.key.read(name)
    else:
        target = fields.one(platform.name, platform.key.read, platform.key.if_empty)
    return platform.address(target, options) if target else None


def read_inner_destination(fields: Fields, key: str) -> Address | None:
    """Reads the destination that is the value of a key, as in `fallback: {email: master@example.com}`."""
    inner = fields.group(key, text("file.in_key", subject=key, cause=text("fallback.takes_keys")))
    if inner is None:
        return None
    inner.allow_only(destination_keys(fields.platforms))
    return read_destination(inner, fields.one("name", str))


def _is_given(platform: Platform, fields: Fields) -> bool:
    switched_off = platform.has_no_target and fields.one(platform.name, read_switch) is False
    return platform.name in fields and not switched_off
