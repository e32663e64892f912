"""The areas' outlines: from a file, or downloaded once and kept in the state."""

from dataclasses import dataclass
from pathlib import Path

from bot.catalogue.text import text
from bot.environment import is_url
from bot.errors import InputError
from bot.sea.geography.atlas import Atlas
from bot.store.set_aside import Table
from bot.store.store import Store

LARGEST_OUTLINES = 16 * 2**20


@dataclass(frozen=True)
class _StoredOutlines:
    source: str
    geojson: str


def known_atlas(source: str, store: Store) -> tuple[Atlas, bool]:
    """Returns the best atlas that needs no network, and whether the outlines are still to be downloaded."""
    kept = store.fact("outlines", _StoredOutlines)
    if not is_url(source):
        try:
            with Path(source.removeprefix("file://")).open("rb") as file:
                return keep_atlas(source, file.read(LARGEST_OUTLINES + 1), store), False
        except OSError as error:
            if kept is None:
                raise InputError(text("outlines.unreadable", source=source, cause=error)) from None
    if kept:
        try:
            return Atlas.from_geojson(kept.geojson.encode()), is_url(source) and kept.source != source
        except InputError as error:
            store.set_aside(Table.FACTS, "outlines", error)
    return Atlas(), is_url(source)


def keep_atlas(source: str, document: bytes, store: Store) -> Atlas:
    if len(document) > LARGEST_OUTLINES:
        raise InputError(text("outlines.too_large", most=LARGEST_OUTLINES // 2**20))
    geojson = document.decode("utf-8-sig", errors="replace")
    atlas = Atlas.from_geojson(geojson.encode())
    store.save_fact("outlines", _StoredOutlines(source, geojson))
    return atlas
