"""The picture, kept in step with the store."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, timedelta

from bot.jma.feed.bookmark import Bookmark
from bot.jma.products import PRODUCTS
from bot.jma.reader import Arrival, read_bulletin
from bot.sea.bulletin import Issue, Product
from bot.sea.picture import Picture, slot_of
from bot.store.records import StoredBulletin
from bot.store.set_aside import Table
from bot.store.store import Store

_KEPT_WHEN_SPENT = timedelta(days=7)


def stored_bookmark(store: Store, now: datetime) -> Bookmark:
    """Returns the poller's bookmark from the state. Call it after the picture has been loaded.

    If a bulletin was set aside, the bookmark must not go on saying that we have it, or its waters would pass for clear.
    The feeds are then read as at a first start, and until they are, what is in force is unknown.
    """
    bookmark = store.fact("bookmark", Bookmark) or Bookmark(now)
    if any(one.table is Table.BULLETINS for one in store.unreadable):
        bookmark.forget_downloads()
        store.save_fact("bookmark", bookmark)
    return bookmark


class PictureStore:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._received: dict[str, datetime] = {}
        self.picture = Picture()
        for stored in list(store.bulletins()):
            try:
                bulletin = read_bulletin(stored.xml)
            except Exception as error:  # Even a fault in a parser must not keep the bot from starting.
                store.set_aside(Table.BULLETINS, stored.slot, error)
                continue
            before, slot = self.picture, slot_of(bulletin)
            self.picture = before.with_(
                replace(bulletin, issue=replace(bulletin.issue, sent=stored.sent, file=stored.name))
            )
            if stored.slot != slot:  # an earlier release filed it elsewhere
                store.drop_bulletin(stored.slot)
            if self.picture is not before:
                self._received[slot] = stored.received
                if stored.slot != slot:
                    store.save_bulletin(replace(stored, slot=slot))

    @property
    def newest_sent(self) -> datetime | None:
        """The time of JMA's newest bulletin. Whatever our clock says, the true time is at least this late."""
        return max((bulletin.issue.sent for bulletin in self.picture.slots.values()), default=None)

    def clock_set_back(self, now: datetime) -> None:
        for slot, received in self._received.items():
            if received > now:
                self._received[slot] = now
                self._store.redate_bulletin(slot, now)

    def add(self, arrival: Arrival, now: datetime) -> bool:
        """Puts a bulletin into the picture and the store if it is newer, and returns whether the picture changed."""
        bulletin = self.picture.redated(arrival.bulletin, now) if arrival.misdated else arrival.bulletin
        bulletin = replace(bulletin, issue=replace(bulletin.issue, file=arrival.name))
        before, self.picture = self.picture, self.picture.with_(bulletin)
        if self.picture is before:
            return False
        slot = slot_of(bulletin)
        # If it seems misdated, the clock may be behind, and a wrong date of receipt would have it pruned as old.
        received = self._received[slot] = max(now, self.newest_sent or now) if arrival.misdated else now
        self._store.save_bulletin(StoredBulletin(slot, arrival.name, bulletin.issue.sent, received, arrival.data))
        return True

    def mark_unknown(self, horizons: Mapping[Product, datetime]) -> Picture:
        """Marks as unknown each bulletin that may have been replaced unseen, and returns the picture.

        Those are the ones received before their product's time in `horizons`. See `staleness.horizons`.
        """
        issues = ((self.picture.slots[slot].issue, received) for slot, received in self._received.items())
        # A tsunami is over within days, so its bulletin is judged by when JMA sent it, not by when we received it.
        dated = ((issue, issue.sent if PRODUCTS[issue.product].feed.urgent else at) for issue, at in issues)
        unknown_issues = frozenset(issue for issue, at in dated if at < horizons.get(issue.product, at))
        if unknown_issues != self.picture.unknown_issues:
            self.picture = replace(self.picture, unknown_issues=unknown_issues)
        return self.picture

    def prune(self, now: datetime) -> bool:
        """Drops series that JMA has stopped issuing, and superseded 臨時 issues. Returns whether it dropped any."""
        slots, routine = self.picture.slots, self.picture.routine_high_seas
        last_received: dict[str, datetime] = {}
        for slot, received in sorted(self._received.items(), key=lambda pair: pair[1]):
            last_received[slots[slot].issue.series] = received

        def is_spent(slot: str, issue: Issue) -> bool:
            if kept := PRODUCTS[issue.product].kept:
                return now - last_received[issue.series] >= kept
            superseded = issue.product is Product.HIGH_SEAS_EXTRA and routine is not None and routine.sent > issue.sent
            return superseded and now - self._received[slot] >= _KEPT_WHEN_SPENT

        spent = [slot for slot, bulletin in slots.items() if is_spent(slot, bulletin.issue)]
        for slot in spent:
            del self._received[slot]
            self._store.drop_bulletin(slot)
        if spent:
            self.picture = self.picture.without(spent)
        return bool(spent)
