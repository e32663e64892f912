"""Whether memory stays level through a month of storms, on a simulated clock. Linux only.

.venv/bin/python -m benchmarks.month [DAYS]

One office has 60 ships, of which a third sail every day and all are followed by AIS. Every six hours there is a
typhoon bulletin with regional and coastal warnings, and every third day a tsunami. Each time, a chart is drawn and the
board is made again. The state is on disk. There is no network, so the channels' own memory is not measured.
"""

import asyncio
import os
import sys
import tempfile
from datetime import timedelta
from pathlib import Path

from benchmarks.worst_day import FIRST_MMSI, OUTLINES, on_every_coast, one_office, places_at_sea, the_weather
from bot.board.snapshot import SnapshotCache
from bot.messages.charts import chart_of_bulletin
from bot.messages.charts.drawing import draw
from bot.replay.replay import Replay
from bot.sea.geography.atlas import Atlas
from bot.service.board_source import BoardSource
from bot.ships.positions import Fix
from bot.store.database import Database
from bot.store.store import Store
from tests.support.stories import subscriptions
from tests.support.weather import arrival, at

SHIPS, STEPS_A_DAY = 60, 4


def resident_mib() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20


async def no_log(_: str) -> None:
    return None


async def live_through(days: int, state: Path) -> None:
    places, atlas, now = places_at_sea(SHIPS), Atlas.from_geojson(OUTLINES.read_bytes()), at(0)
    office, *ships = one_office(places, now)
    for number, ship in enumerate(ships, start=1):
        ship |= {"mmsi": FIRST_MMSI + number} | ({"depart": "18:00"} if "depart" in ship else {})
    replay = Replay(subscriptions(office, *ships), atlas, Store(Database.open(state, exclusive=True)))
    source = BoardSource(replay.directory, replay.engine, lambda: now, lambda: now, timedelta(minutes=10), no_log)
    snapshots, messages = SnapshotCache("Ops"), 0
    for step in range(days * STEPS_A_DAY + 1):
        now = at(step * 24 / STEPS_A_DAY)
        moved = (place.moved(37 * step % 360, 5 + step % 11) for place in places)
        replay.engine.take_fixes(Fix(FIRST_MMSI + number, place, now) for number, place in enumerate(moved, start=1))
        bulletins = the_weather(now, step)
        if (since_a_quake := step % (3 * STEPS_A_DAY)) < 2:
            quake = at((step - since_a_quake) * 24 / STEPS_A_DAY)
            bulletins.append(on_every_coast(now, quake, None if since_a_quake else 3))
        arrivals = list(map(arrival, bulletins))
        messages += len(replay.poll(arrivals, now))
        draw(chart_of_bulletin(arrivals[0].bulletin), atlas)
        await snapshots.current(source)
        if step % (5 * STEPS_A_DAY) == 0 or step == days * STEPS_A_DAY:
            print(f"day {step // STEPS_A_DAY}: {resident_mib():.1f} MiB, after {messages:,} messages", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        asyncio.run(live_through(int(sys.argv[1]) if sys.argv[1:] else 30, Path(folder) / "state.db"))
