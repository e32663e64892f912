"""Which variables the channels in use still lack, and how to get them."""

from collections.abc import Iterable

from bot.catalogue.text import Text, joined, text
from bot.channels.driver import Driver
from bot.channels.registry import PLATFORMS, driver_of
from bot.environment import Environment
from bot.errors import InputError
from bot.subscriptions.address import Platform
from bot.subscriptions.fallbacks import platforms_of
from bot.subscriptions.subscription import Join, Subscriptions


def platforms_in_use(environment: Environment, subscriptions: Subscriptions) -> set[Platform]:
    """Returns the platforms that the file names or the bot listens on, or else those from which chats may join."""
    used = platforms_of(subscriptions.entries)
    used.update(platform for platform in PLATFORMS if platform.listens(environment))
    return used or set(joined_from(environment) if subscriptions.join is not Join.CLOSED else ())


def joined_from(environment: Environment) -> list[Driver]:
    """The platforms from which chats may join. If the bot listens on none yet, it assumes the first that allows it."""
    inviting = [one for one in PLATFORMS if one.takes_invitations]
    return [one for one in inviting if one.listens(environment)] or inviting[:1]


def unset_variables(environment: Environment, platforms: Iterable[Platform]) -> dict[str, str]:
    """Returns each variable that these platforms need and lack, with the catalogue's key for how to get it."""
    drivers = map(driver_of, sorted(set(platforms), key=str))
    return {name: driver.how_to_set_up for driver in drivers for name in driver.unset(environment)}


def missing_tokens(environment: Environment, platforms: Iterable[Platform]) -> list[Text]:
    env = environment.file.parent / ".env"
    missing = [
        text("channels.missing", name=name, hint=text(advice), file=env)
        for name, advice in unset_variables(environment, platforms).items()
    ]
    if missing and (misnamed := env.with_name(".env.txt")).exists():  # Notepad saves it under this name.
        missing.append(text("channels.misnamed", file=misnamed))
    return missing


def require_tokens(environment: Environment, platforms: Iterable[Platform]) -> None:
    if missing := missing_tokens(environment, platforms):
        raise InputError(joined("\n", missing))
