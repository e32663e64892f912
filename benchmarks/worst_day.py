"""A tsunami on the worst day. Linux only.

.venv/bin/python -m benchmarks.worst_day [--postgres] [--runs N] [CASE...]

A typhoon is over 1,000 ships of one office. A third of them are on voyages and followed by AIS, a tenth also watch a
port with coastal warnings. Another 200 chats want no tsunami warnings, and keep Telegram's queue over 900. Twenty
boards are open, and the office and one ship each send five commands a second.
"""

import asyncio
import random
import re
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime, timedelta
from itertools import count, cycle
from pathlib import Path
from tempfile import TemporaryDirectory

import aiohttp

from benchmarks.speed import Entry, issue, main, metric, peak_mib, runs, servers, settle, spread
from bot.demo.ashore import OnCoast, coastal, in_town, tsunami
from bot.demo.invented import Invented, Stage, typhoon
from bot.jma.parsers.grammar.document import JST
from bot.sea.geography.atlas import Atlas
from bot.sea.geography.gazetteer import COASTS
from bot.sea.geography.position import Position
from tests.support import fake_line
from tests.support.ais import Receiver, sentence
from tests.support.fake_dmdata import FakeDmdata
from tests.support.fake_mail import FakeMail
from tests.support.fake_receiver import FakeReceiver
from tests.support.fake_slack import APP_TOKEN, channel_id
from tests.support.harbour import Harbour
from tests.support.loopback import Loopback
from tests.support.stories import SHARED
from tests.support.weather import item, office

SHIPS, ROUTES, BOARDS, FIRST_MMSI, KNOTS = 1000, 10, 20, 431000000, 20
OUTLINES = SHARED / "areas/outlines.geojson"
_AREAS = (("4010", "4020", "4030"), ("5210", "5220", "5230"), ("6010", "6020", "6030"))  # by JMA's office
_TSUNAMI = re.compile("津波|tsunami", re.IGNORECASE)


def places_at_sea(number: int) -> list[Position]:
    """They lie south of Shikoku and Kyushu, each in waters that have a tsunami coast. Voyages share a few."""
    atlas, dice = Atlas.from_geojson(OUTLINES.read_bytes()), random.Random(1)
    anywhere = (Position(round(dice.uniform(26, 31.2), 3), round(dice.uniform(131.4, 135), 3)) for _ in count())
    near_a_coast = (one for one in anywhere if atlas.coasts_at(one) and atlas.coasts_at(one.moved(0, 20)))
    places = [next(near_a_coast) for _ in range(number)]
    return [places[index % (3 * ROUTES)] if index % 3 == 2 else place for index, place in enumerate(places)]


def one_office(places: list[Position], now: datetime) -> list[Entry]:
    entries: list[Entry] = [{"name": "Ops", "slack": "#ops", "ports": ["那覇"]}]
    for number, place in enumerate(places, start=1):
        ship: Entry = {"name": f"Ship {number}", "telegram": number, "office": "Ops"}
        ship["language"] = ("ja", "en", "ja-easy")[number // 3 % 3]
        if number % 3:
            ship["position"] = str(place)
        else:
            ship |= {"route": [str(place), "32.0N 134.5E", "33.0N 137.0E"], "mmsi": FIRST_MMSI + number}
            ship |= {"depart": now.isoformat(timespec="minutes"), "speed": f"{KNOTS} kt"}
        entries.append(ship | ({"ports": ["那覇"]} if number % 10 == 1 else {}))
    return entries


def the_weather(time: datetime, number: int) -> list[Invented]:
    """The typhoon, and its regional and coastal warnings. Each set differs from the last, so that it is news."""
    east = 131 + number % 2
    ahead = [
        Stage(hours, 27 + hours / 7, east + hours / 9, 80, 90 + hours, circle=30 + hours)
        for hours in (3, 6, 9, 12, 18, 24, 48, 72, 96, 120)
    ]
    kind = ("storm", "typhoon")[number % 2]
    return [
        typhoon(time, [Stage(0, 27, east, 85, storm=80, gale=300), *ahead]),
        *(office(time, *(item(kind, code) for code in codes), code=codes[0]) for codes in _AREAS),
        coastal(time, "暴風", {"4720100": [in_town("暴風警報", 25 + 10 * (number % 2))], "4720800": ()}),
    ]


def on_every_coast(time: datetime, quake: datetime, height: float | None) -> Invented:
    """A tsunami warning, or with no height its lifting. A higher wave is also said to arrive sooner."""
    kind = "津波警報" if height else "津波なし"
    arrivals = (height and quake + timedelta(hours=8, minutes=number - 5 * height) for number in count())
    return tsunami(time, *(OnCoast(code, kind, height, next(arrivals)) for code in COASTS), quake=quake)


async def keep_a_board_open(link: str, after: float) -> None:
    """It asks as the page's script does."""
    await asyncio.sleep(after)
    async with aiohttp.ClientSession(auto_decompress=False, raise_for_status=True) as session:
        tag = ""
        while True:
            async with session.get(link + "parts", headers={"If-None-Match": tag}) as answer:
                tag = answer.headers["ETag"]
                await answer.read()
            await asyncio.sleep(1.5)


async def flood(harbour: Harbour) -> None:
    """It waits for no answer, since most commands get none."""
    office = {"command": "/umiwatch", "channel_id": channel_id("#ops"), "channel_name": "ops", "user_id": "U1"}
    for number, command in enumerate(cycle(("fleet", "now", "typhoon", "forecast", "map"))):
        typed = office | {"text": command, "response_url": f"{harbour.slack.url}/actions/{number}"}
        await harbour.slack.sockets[-1].send_json(
            {"type": "slash_commands", "envelope_id": str(number), "payload": typed}
        )
        harbour.telegram.say(SHIPS - 2, f"/{command}")
        await asyncio.sleep(0.2)


async def report_by_ais(receiver: Receiver, places: list[Position]) -> None:
    """Each ship on a voyage reports every ten seconds."""
    began, numbers = time.monotonic(), range(3, len(places) + 1, 3)
    for second in count():
        miles = KNOTS * (time.monotonic() - began) / 3600
        moved = {n: places[n - 1].moved(0, miles + n % 10 / 10 * (second >= 10)) for n in numbers[second % 10 :: 10]}
        receiver.send(*(sentence(FIRST_MMSI + n, place.lat, place.lon) for n, place in moved.items()))
        await asyncio.sleep(1)


@contextmanager
def the_worst_day(*others: Entry, **variables: str) -> Iterator[Harbour]:
    """Yields a bot in fair weather, with all else going on."""
    with servers(limited=False) as harbour, Receiver() as receiver, ExitStack() as stack:
        places = places_at_sea(SHIPS)
        ashore = ({"telegram": 5000 + number, "areas": [6020], "tsunami": False} for number in range(200))
        harbour.subscribe(*one_office(places, datetime.now(UTC)), *ashore, *others)
        harbour.env |= {"UMIWATCH_OUTLINES": str(OUTLINES), "UMIWATCH_AIS": receiver.url, "SLACK_APP_TOKEN": APP_TOKEN}
        harbour.env |= {"UMIWATCH_POLL_SECONDS": "0.3", **variables}
        harbour.listen()
        harbour.start()
        harbour.until(lambda: receiver.clients and harbour.slack.sockets)
        link = harbour.command("board", "Ops").stdout.strip()
        harbour.telegram.per_second, harbour.telegram.latency = 30, 0.1
        work = [report_by_ais(receiver, places), flood(harbour)]
        work += [keep_a_board_open(link, number / BOARDS * 1.5) for number in range(BOARDS)]
        going_on = [asyncio.run_coroutine_threadsafe(one, harbour.jma.loopback.loop) for one in work]
        for one in going_on:
            stack.callback(one.cancel)
        time.sleep(3)
        yield harbour
        for one in going_on:
            if one.done():
                one.result()  # Without it the day was not the worst, so its error ends the benchmark.


def lags(harbour: Harbour) -> dict[float, float]:
    found = re.findall(r'^umiwatch_loop_lag_seconds_bucket{le="(.+)"} (\S+)', harbour.get("/metrics")[1], re.MULTILINE)
    return {float(bound): float(times) for bound, times in found}


def stalls_since(before: dict[float, float], harbour: Harbour) -> str:
    within = {bound: times - before[bound] for bound, times in lags(harbour).items()}
    total = max(within.values())
    longest = min(bound for bound, times in within.items() if times == total)
    return (
        f"the loop's longest lag: under {longest * 1000:.0f} ms; {total - within[0.05]:.0f} of {total:.0f} over 50 ms"
    )


def until_900_are_queued(harbour: Harbour) -> None:
    """On a slow machine the queue drains as it fills, so it waits for at most eight seconds."""
    latest = time.monotonic() + 8
    while metric(harbour, "outbox_messages") < 900 and time.monotonic() < latest:
        time.sleep(0.2)


def tells_of(warning: Invented, text: str) -> bool:
    """It goes by the headline, and by the line that gives the issue time, as any of the three languages writes it.

    The rest of a message has arrival times, which an earlier warning may share with this one's issue time.
    """
    issued = warning.time.astimezone(JST)
    hours = f"0?{issued.hour}|{issued.hour % 12}"
    minutes = rf"\D{{1,6}}0?{issued.minute}" if issued.minute else "(:00|時)"  # Japanese leaves out 0 minutes.
    headline, *lines = text.splitlines()
    issue_lines = "\n".join(line for line in lines if "発表" in line or line.startswith("Issued"))
    return bool(_TSUNAMI.search(headline) and re.search(rf"(?<!\d)({hours}){minutes}(?!\d)", issue_lines))


def tsunamis(harbour: Harbour, bring: Callable[[Invented], float], times: int = 20) -> Iterator[str]:
    """Each comes at a random moment while the bot plans for new weather, and for the lifting of the last.

    Each is higher and sooner than the last. So it is news even to a chat that the lifting has not reached, and goes
    before the last one's messages, which would otherwise rightly go first until they were replaced.
    """
    dice, start, before = random.Random(1), datetime.now(UTC).replace(microsecond=0), lags(harbour)
    to_a_ship, to_the_office, queued = [], [], []
    for number in range(runs(times)):
        issued, quake = start - timedelta(minutes=50 - 2 * number), start - timedelta(minutes=55)
        *weather, last = the_weather(issued - timedelta(minutes=105), number)
        harbour.jma.publish(*weather)
        issue(harbour, last)
        until_900_are_queued(harbour)
        time.sleep(dice.uniform(0, 1.5))
        queued.append(metric(harbour, "outbox_messages"))
        warning, sent, posts = on_every_coast(issued, quake, 3 + number), harbour.telegram.sent, harbour.slack.to
        seen, seen_by_office = len(sent), len(posts("#ops"))
        began = bring(warning)
        first = harbour.until(lambda: [one for one in sent[seen:] if tells_of(warning, one.text)])  # noqa: B023
        if first[0].at < began:
            raise AssertionError(f"An earlier message was taken for this warning: {first[0].text}")
        to_a_ship.append((first[0].at - began) * 1000)
        first = harbour.until(lambda: [one for one in posts("#ops")[seen_by_office:] if tells_of(warning, one.text)])  # noqa: B023
        to_the_office.append(first[0].at - began)
        bring(on_every_coast(issued + timedelta(minutes=1), quake, None))
    yield f"first send: {spread(to_a_ship, 'ms', 0)}, with at least {min(queued):.0f} messages queued"
    yield f"the office's own message: {spread(to_the_office, 's')}"
    yield stalls_since(before, harbour)
    yield f"peak memory: {peak_mib(harbour.process.pid):.0f} MiB; {len(harbour.telegram.refusals)} refusals"


def by_download() -> Iterator[str]:
    """From a tsunami warning's download to its first send"""
    with the_worst_day() as harbour:
        yield from tsunamis(harbour, lambda bulletin: issue(harbour, bulletin))


def by_frame() -> Iterator[str]:
    """From a tsunami warning's frame from DMDATA to its first send"""

    def push(bulletin: Invented) -> float:
        dmdata.push(bulletin)
        return float(dmdata.pushed_at[bulletin.name])

    with Loopback(dmdata := FakeDmdata()), the_worst_day(**dmdata.env) as harbour:
        dmdata.connected()
        yield from tsunamis(harbour, push)


def last_send() -> Iterator[str]:
    """From its download until all 1,000 ships have it. Telegram's limit allows that in 33.3 s"""
    with the_worst_day() as harbour:
        now, before, sent = datetime.now(UTC).replace(microsecond=0), lags(harbour), harbour.telegram.sent
        harbour.jma.publish(*the_weather(now - timedelta(minutes=105), 0))
        until_900_are_queued(harbour)
        warning = on_every_coast(now - timedelta(minutes=1), now - timedelta(minutes=4), 3)
        began, told, seen = issue(harbour, warning), dict[int, float](), 0
        while len(told) < SHIPS:
            time.sleep(0.5)
            fresh = harbour.until(lambda seen=seen: sent[seen:])
            seen += len(fresh)
            told = {one.chat: one.at for one in reversed(fresh) if tells_of(warning, one.text)} | told
        seconds = max(told.values()) - began
        others = sum(began < one.at <= began + seconds for one in sent) - SHIPS
        yield f"{seconds:.1f} s, {seconds / (SHIPS / 30):.3f} times the limit; {others} other sends took a turn"
        yield stalls_since(before, harbour)
        yield f"peak memory: {peak_mib(harbour.process.pid):.0f} MiB; {len(harbour.telegram.refusals)} refusals"


def everything_on() -> Iterator[str]:
    """Peak memory after two tsunamis, with DMDATA, mail, LINE and a webhook in use too"""
    line, dmdata, receiver = fake_line.FakeLine(), FakeDmdata(), FakeReceiver()
    with Loopback(line, dmdata, receiver), TemporaryDirectory() as folder, FakeMail(Path(folder)) as mail:
        variables = {"UMIWATCH_LINE_URL": line.url, "LINE_CHANNEL_TOKEN": fake_line.TOKEN, **dmdata.env, **mail.env}
        webhook = {"webhook": f"{receiver.url}/hooks/1", "webhook_secret": receiver.secret}
        ways = {"email": "master@example.com"}, {"line": "U" + "0" * 32}, webhook
        with the_worst_day(*({**way, "ports": ["那覇"]} for way in ways), **variables) as harbour:
            *_, memory = tsunamis(harbour, lambda bulletin: issue(harbour, bulletin), 2)
            harbour.until(lambda: harbour.slack.uploads)
            yield memory


def typhoon_over(ships: int) -> tuple[float, int]:
    with servers(limited=False) as harbour:
        now = datetime.now(UTC).replace(microsecond=0)
        entries = one_office(places_at_sea(ships), now)
        for entry in entries:
            entry.pop("mmsi", None)
        harbour.subscribe(*({**one, "charts": "off"} for one in entries))
        harbour.env |= {"UMIWATCH_OUTLINES": str(OUTLINES), "UMIWATCH_TELEGRAM_RATE": "1000000"}
        harbour.listen()
        harbour.start(wait=False)
        harbour.until(lambda: harbour.jma.requests["other.xml"] > 1, 120)
        settle(harbour)
        seen = before = len(harbour.telegram.sent)
        posts = len(harbour.slack.to("#ops"))
        began = issue(harbour, the_weather(now - timedelta(minutes=5), 0)[0])
        harbour.until(lambda: harbour.slack.to("#ops")[posts:], 300)
        while len(harbour.telegram.sent) > seen:  # until nothing has been sent for two seconds
            seen = len(harbour.telegram.sent)
            time.sleep(2)
        last = max(harbour.telegram.sent[-1].at, harbour.slack.to("#ops")[posts].at)
        return float(last - began), seen - before


def ten_times() -> Iterator[str]:
    """From a typhoon's download until the office and its ships have heard, with no limit, boards or AIS"""
    (few, told_few), (many, told_many) = typhoon_over(SHIPS), typhoon_over(10 * SHIPS)
    yield f"1,000 ships, {told_few:,} messages: {few:.1f} s; 10,000 ships, {told_many:,} messages: {many:.1f} s"
    yield f"ratio: {many / few:.1f} times"


if __name__ == "__main__":
    main(by_download, by_frame, last_send, everything_on, ten_times)
