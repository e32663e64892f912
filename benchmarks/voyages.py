"""How long 1,000 ships on voyages take to be planned again for a typhoon bulletin, in CPU time.

.venv/bin/python -m benchmarks.voyages

The ships sail 100 routes between ports from Kyushu to Kanto, each at its own time and speed, and half have reported a
position. The bulletins are JMA's for typhoon SHANSHAN as it nears Kyushu. A time runs from taking the bulletin to
having every message written and stored. The aim is 2 s.
"""

import random
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

from benchmarks.speed import spread
from bot.channels.channel import Receipt
from bot.engine.engine import Engine
from bot.jma.reader import Arrival, read_bulletin
from bot.replay.replay import Replay
from bot.sea.geography.atlas import Atlas
from bot.sea.geography.gazetteer import PORTS
from bot.ships.positions import ReportedPosition, Source
from bot.subscriptions.choices import Choices
from bot.subscriptions.places import unique_name
from tests.support.stories import SHARED, real, subscriptions

SHIPS, ROUTES, BULLETINS = 1000, 100, 5


def fleet(start: datetime, offices: int, *, timed: bool) -> list[dict[str, object]]:
    dice = random.Random(1)
    ports = [port for port in PORTS.values() if port.position.lat < 35.5]
    pairs = (dice.sample(ports, 2) for _ in range(100 * ROUTES))
    routes = [
        [unique_name(one), unique_name(other)] for one, other in pairs if one.position.miles_to(other.position) > 300
    ]
    entries: list[dict[str, object]] = [{"name": f"Office {n}", "slack": f"#office{n}"} for n in range(offices)]
    for number in range(SHIPS):
        ship: dict[str, object] = {"name": f"Ship {number}", "telegram": number + 1, "route": routes[number % ROUTES]}
        if timed:
            depart = start + timedelta(minutes=dice.randrange(-10 * 60, 36 * 60))
            ship |= {"depart": depart.isoformat(timespec="minutes"), "speed": f"{dice.uniform(10, 22):.1f} kt"}
        entries.append(ship | ({"office": f"Office {number % offices}"} if offices else {}))
    return entries


def report_positions(replay: Replay, now: datetime) -> None:
    for chat in list(replay.directory.chats.values())[::2]:
        sailing = None if chat.interests.ships else chat.interests.watches[0].sailing
        if sailing:
            at = sailing.route.position_at(sailing.mile or 0)
            replay.engine.choose(chat.address, Choices(), ReportedPosition(at, now, Source.LIVE))


def timed_round(engine: Engine, now: datetime, cause: Callable[[], None]) -> tuple[float, int]:
    """The seconds to plan all that follows from a cause, and the chats that got a message. Delivery is not timed."""
    start = time.process_time()
    cause()
    engine.tick(now)
    changed = engine.plan(now)
    engine.save(now)
    seconds, told = time.process_time() - start, len(changed)
    while changed or engine.behind:
        for queued in (queued for key in changed for queued in engine.waiting(key)):
            engine.delivered(queued, Receipt(), now)
        changed = engine.plan(now)
    return seconds, told


def measure(name: str, arrivals: list[Arrival], atlas: Atlas, offices: int, *, timed: bool = True) -> None:
    start = arrivals[0].bulletin.issue.sent
    replay = Replay(subscriptions(*fleet(start, offices, timed=timed)), atlas)
    replay.poll((), start)
    report_positions(replay, start)
    engine, moves, rounds = replay.engine, [], []
    for arrival in arrivals:
        now = arrival.bulletin.issue.sent
        moves.append(timed_round(engine, now, lambda: None)[0])
        rounds.append(timed_round(engine, now, partial(engine.take, [arrival], now)))
    print(f"{name}: a bulletin,", spread((seconds for seconds, _ in rounds), "s"), "; told", [n for _, n in rounds])
    print(f"{name}: moving the ships along,", spread(moves, "s"))


def main() -> None:
    atlas = Atlas.from_geojson((SHARED / "areas/outlines.geojson").read_bytes())
    files = ((path.name, path.read_bytes()) for path in real("typhoon/TC2412/*.xml"))
    each = (Arrival(name, xml, read_bulletin(xml), misdated=False) for name, xml in files)
    nearing = (
        one for one in each if one.bulletin.issue.sent.day >= 27 and getattr(one.bulletin.content, "forecast", ())
    )
    arrivals = sorted(nearing, key=lambda one: one.bulletin.issue.sent)[:BULLETINS]
    measure("With departures", arrivals, atlas, offices=0)
    measure("With 25 offices", arrivals, atlas, offices=25)
    measure("With one office", arrivals, atlas, offices=1)
    measure("Standing watches", arrivals, atlas, offices=0, timed=False)


if __name__ == "__main__":
    main()
