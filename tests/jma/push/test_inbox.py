"""From DMDATA's frames to bulletins."""

import asyncio
import gzip
import io
import json
import threading
import tracemalloc
import zipfile
from base64 import b64encode

import pytest

from bot.demo.ashore import OnCoast, coastal, in_town, tsunami
from bot.errors import GarbledError
from bot.jma.products import ROWS, row_of
from bot.jma.push import inbox
from bot.jma.push.frames import read_frame
from bot.jma.push.plans import TYPES
from bot.sea.bulletin import Product
from tests.support.fake_dmdata import frame_of
from tests.support.weather import at, high_seas, office

WARNING = tsunami(at(1), OnCoast("800", "津波警報", 3), quake=at(0.9))


class Desk:
    def __init__(self):
        self.batches, self.dropped, self.needed, self.now = [], [], set(), at(2)
        self.inbox = inbox.Inbox(
            self.batches.append,
            lambda code, cause: self.dropped.append(f"{code}: {cause}"),
            lambda: self.needed,
            lambda: self.now,
        )

    def put(self, bulletin, **changes):
        self.inbox.put(read_frame(json.dumps(frame_of(bulletin, **changes))))

    async def next_batch(self):
        reading, before = asyncio.create_task(self.inbox.keep_reading_ordinary()), len(self.batches)
        async with asyncio.timeout(20):
            while len(self.batches) == before:  # noqa: ASYNC110
                await asyncio.sleep(0.005)
        reading.cancel()
        return [one.data for one in self.batches[-1]]


@pytest.fixture
def desk(monkeypatch):
    monkeypatch.setattr(inbox, "GATHER_SECONDS", 0)
    return Desk()


def zipped(data, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", method) as archive:
        archive.writestr("bulletin.xml", data)
    return {"compression": "zip", "body": b64encode(buffer.getvalue()).decode()}


def gzipped(data):
    return {"body": b64encode(gzip.compress(data, 1)).decode()}


def test_one_socket_can_ask_for_every_product_but_the_probabilities_and_the_coastal_summary():
    assert len(TYPES) <= 30
    assert {row for row in ROWS if row not in map(row_of, TYPES)} == {row_of("VPTA50"), row_of("VPWS50")}
    assert row_of("VPTA50").product is Product.STORM_PROBABILITIES


@pytest.mark.parametrize(
    "form", [{}, zipped(WARNING.xml), {"compression": None, "encoding": "utf-8", "body": WARNING.xml.decode()}]
)
def test_a_tsunami_warning_is_handed_on_at_once_in_any_of_dmdatas_forms(desk, form):
    desk.put(WARNING, **form)
    assert [one.data for batch in desk.batches for one in batch] == [WARNING.xml]


@pytest.mark.parametrize(
    ("form", "cause"),
    [
        ({"body": "not base64 é"}, "cannot be unpacked"),
        ({"body": frame_of(WARNING)["body"][:200]}, "cannot be unpacked"),
        ({"compression": "zip"}, "cannot be unpacked"),
        ({"compression": "brotli"}, "does not read: brotli"),
        ({"format": "json"}, "does not read: json"),
        (zipped(WARNING.xml, zipfile.ZIP_BZIP2), "does not read: zip"),
        (gzipped(b"<html/>"), "html"),
    ],
)
def test_a_broken_body_is_dropped_and_reported(desk, form, cause):
    desk.put(WARNING, **form)
    [report] = desk.dropped
    assert report.startswith("VTSE41: ")
    assert cause in report
    assert desk.batches == []


@pytest.mark.parametrize("pack", [gzipped, zipped])
def test_a_bomb_is_dropped_without_being_unpacked(desk, pack):
    bomb = pack(b" " * 40 * 2**20)
    tracemalloc.start()
    try:
        desk.put(WARNING, **bomb)
        assert tracemalloc.get_traced_memory()[1] < 12 * 2**20
    finally:
        tracemalloc.stop()
    assert desk.dropped == ["VTSE41: it is larger than 2 MiB"]


@pytest.mark.parametrize(
    "data", ["", "[]", '{"type": 1}', '{"type": "data"}', '{"type":"x","y":' + "[" * 10**5, b"\xff"]
)
def test_what_is_not_a_frame_is_refused(data):
    with pytest.raises(GarbledError):
        read_frame(data)


def test_a_drill_stays_out_even_if_its_frame_does_not_say_that_it_is_one(desk):
    drill = tsunami(at(1), OnCoast("800", "津波警報", 3), quake=at(0.9), status="訓練")
    desk.put(drill, head={"type": "VTSE41", "test": False})
    desk.put(WARNING, head={"type": "VTSE41", "test": True})
    assert (desk.batches, desk.dropped) == ([], [])


async def test_other_bulletins_come_together_after_a_tsunami_and_are_not_parsed_on_the_loop(desk, monkeypatch):
    on_the_loop, read = [], inbox.read_bulletin

    def noting_the_thread(data):
        if threading.current_thread() is threading.main_thread():
            on_the_loop.append(data)
        return read(data)

    monkeypatch.setattr(inbox, "read_bulletin", noting_the_thread)
    editions = high_seas(at(1), code=52), high_seas(at(1))
    for bulletin in (*editions, WARNING):
        desk.put(bulletin)
    assert await desk.next_batch() == [one.xml for one in editions]
    assert [desk.batches[0][0].data] == on_the_loop == [WARNING.xml]


async def test_a_coastal_bulletin_is_taken_only_if_a_port_needs_it(desk):
    desk.needed = {"471000/wind"}
    wind, waves = (coastal(at(1), name, {"4720100": [in_town(f"{name}警報")]}) for name in ("暴風", "波浪"))
    for bulletin in (waves, wind):
        desk.put(bulletin)
    assert await desk.next_batch() == [wind.xml]


async def test_a_series_with_a_bulletin_from_the_future_is_left_to_the_feed_for_a_while(desk):
    other, later = office(at(2), "gale", code="6010"), office(at(3), "storm")
    for bulletin in (office(at(9000)), office(at(2), "storm"), other):
        desk.put(bulletin)
    assert await desk.next_batch() == [other.xml]
    desk.now = at(3)
    desk.put(later)
    assert await desk.next_batch() == [later.xml]
