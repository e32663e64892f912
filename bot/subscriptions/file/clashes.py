"""Finds destinations that are each valid, but contradict one another."""

from collections.abc import Sequence

from bot.catalogue.text import text
from bot.subscriptions.address import Address
from bot.subscriptions.file.fields import Fields
from bot.subscriptions.settings.table import FALLBACK
from bot.subscriptions.subscription import Subscription


def note_clashes(read: Sequence[tuple[Subscription, Fields]]) -> None:
    """Complains if an address has two sets of options, or a chat two fallbacks, since the first would silently win."""
    addresses: dict[str, tuple[Address, str]] = {}
    fallbacks: dict[str, tuple[Address, str]] = {}
    for entry, fields in read:
        fallback = entry.settings[FALLBACK]
        for key, address in ((entry.address.platform.name, entry.address), (FALLBACK.key, fallback)):
            if address:
                first, name = addresses.setdefault(address.key, (address, entry.name))
                if option := _option_that_differs(first, address):
                    fields.complain(key, text("file.options_differ", key=option, name=name))
        if fallback:
            first, name = fallbacks.setdefault(entry.address.key, (fallback, entry.name))
            if fallback.key == entry.address.key:
                fields.complain(FALLBACK.key, text("fallback.own_address"))
            elif fallback.key != first.key:
                fields.complain(FALLBACK.key, text("fallback.one_for_a_chat", name=name))


def _option_that_differs(one: Address, other: Address) -> str | None:
    """Returns an option on which they differ. One that only one of them gives counts only if it limits it to ASCII."""
    ours, theirs = dict(one.options), dict(other.options)
    is_alike = one.platform.is_telex(one) == other.platform.is_telex(other)
    compared = ours.keys() & theirs.keys() if is_alike else ours.keys() | theirs.keys()
    return min((key for key in compared if ours.get(key) != theirs.get(key)), default=None)
