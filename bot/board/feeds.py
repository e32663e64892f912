"""fleet.json and fleet.geojson: the page's view, for an office's own tools. Their keys are public."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import msgspec

from bot.board.snapshot import Snapshot
from bot.board.source import Source
from bot.messages.document import utc
from bot.messages.fleet.fields import ship_fields
from bot.sea.geography.position import Position
from bot.slicing import pausable

Json = dict[str, object]


@dataclass(frozen=True)
class Feed:
    content_type: str
    write: Callable[[Snapshot, Source], bytes]


def _fleet(snapshot: Snapshot, source: Source) -> bytes:
    return msgspec.json.encode(_heading(snapshot, source) | {"ships": list(_ships(snapshot, source))})


def _features(snapshot: Snapshot, source: Source) -> bytes:
    """A ship with no position is still a feature, with a null geometry, so that no tool loses it."""
    features = []
    for view, ship in zip(snapshot.view.ships, _ships(snapshot, source), strict=True):
        geometry = _point(view.ship.position) if view.ship.position else None
        features.append({"type": "Feature", "geometry": geometry, "properties": ship})
    return msgspec.json.encode({"type": "FeatureCollection", **_heading(snapshot, source), "features": features})


def _point(position: Position) -> Json:
    return {"type": "Point", "coordinates": [position.lon, position.lat]}


def _heading(snapshot: Snapshot, source: Source) -> Json:
    return {
        "office": snapshot.view.office.name,
        "checked_jma_at": utc(source.checked_at()),
        "unknown": list(snapshot.view.unknown_products),
    }


def _ships(snapshot: Snapshot, source: Source) -> Iterator[Json]:
    now = source.now()
    return (
        ship_fields(one.row.view, now) | {"standing": one.row.standing} for one in pausable(snapshot.ships.values())
    )


FEEDS = {"fleet.json": Feed("application/json", _fleet), "fleet.geojson": Feed("application/geo+json", _features)}
