"""A chat's second destination, to which its grave alerts go when they do not get through to the first.

The bot treats it as a chat of its own, with its own record of what it was told. So one address that is the fallback of
ten ships is ten chats, and an eleventh if it is also a subscription.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import timedelta

from bot.subscriptions.address import Address, Platform
from bot.subscriptions.settings.merge import merged
from bot.subscriptions.settings.table import CHARTS, FALLBACK, FALLBACK_AFTER, LANGUAGE, TIMEZONE
from bot.subscriptions.settings.values import Settings
from bot.subscriptions.subscription import Subscription, Watch

NAME_ENDING = " (fallback)"  # It follows the subscription's name in the log and in the operator's reports.


def fallback_entry(entries: Sequence[Subscription]) -> Subscription | None:
    """Makes an entry for the fallback of the chat with these entries. It has no waters, as it uses that chat's."""
    given = [entry.settings for entry in entries]
    address = merged(FALLBACK, given)
    if address is None:
        return None
    settings = Settings.of([(LANGUAGE, merged(LANGUAGE, given)), (TIMEZONE, merged(TIMEZONE, given)), (CHARTS, False)])
    address = replace(address, fallback_of=entries[0].address.key)
    return Subscription(entries[0].name + NAME_ENDING, address, Watch(), settings)


def fallback_after(entries: Sequence[Subscription]) -> timedelta:
    return merged(FALLBACK_AFTER, [entry.settings for entry in entries])


def addresses_of(entry: Subscription) -> Iterator[Address]:
    yield entry.address
    if fallback := entry.settings[FALLBACK]:
        yield fallback


def platforms_of(entries: Iterable[Subscription]) -> set[Platform]:
    return {address.platform for entry in entries for address in addresses_of(entry)}
