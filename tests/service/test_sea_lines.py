"""How the lines by sea of the file's routes come into use after a start."""

import asyncio
import threading
from contextlib import closing

import pytest
import yaml

from bot.channels.registry import PLATFORMS
from bot.service import sea_lines
from bot.ships.routes import joining
from bot.store.database import Database
from bot.store.store import Store
from bot.subscriptions.file import lines
from bot.subscriptions.file.reader import load_subscriptions
from tests.support.stories import SHARED, Story, needs_jma
from tests.support.weather import minutes_ago, office

FERRY, INLAND = ["鹿児島", "那覇"], ["那覇", "36.2N 138E"]


@pytest.fixture
def starts(tmp_path, monkeypatch):
    """Reads a file of these routes as a new process does."""
    monkeypatch.setattr(sea_lines, "_HAND_OVER_EVERY_SECONDS", 0.01)

    def start(*routes):
        monkeypatch.setattr(lines, "_known", {})
        monkeypatch.setattr(lines, "_impossible", {})
        entries = [{"name": f"ship {n}", "telegram": n, "route": list(route)} for n, route in enumerate(routes, 1)]
        file = tmp_path / "subscriptions.yaml"
        file.write_text(yaml.safe_dump({"operator": "Test Line", "subscriptions": entries}))
        return load_subscriptions(file, {}, PLATFORMS, finds_lines=False)

    return start


def awaiting(subscriptions):
    return [entry.watch.voyage.awaits_line for entry in subscriptions.entries]


async def test_a_route_comes_into_use_while_the_next_is_still_being_found(starts, monkeypatch):
    may_go_on, used, search = threading.Event(), asyncio.Queue(), joining.route_through
    monkeypatch.setattr(
        joining, "route_through", lambda stops: (stops[0].place == "kagoshima" or may_go_on.wait(30)) and search(stops)
    )
    finding = asyncio.create_task(sea_lines.find_awaited(starts(FERRY, FERRY[::-1], FERRY), used.put_nowait))
    assert awaiting(await used.get()) == [False, True, False]
    may_go_on.set()
    await finding
    assert awaiting(used.get_nowait()) == [False, False, False]


async def test_a_line_is_found_once_and_the_state_keeps_only_those_in_use(starts):
    store, used = Story(areas="網走沖").store, []
    await sea_lines.find_awaited(starts(FERRY), used.append)
    sea_lines.with_stored_lines(used[-1], store)
    store.commit()
    assert sea_lines.with_stored_lines(starts(FERRY), store) == used[-1]
    sea_lines.with_stored_lines(starts(FERRY[::-1]), store)
    store.commit()
    assert awaiting(sea_lines.with_stored_lines(starts(FERRY), store)) == [True]


@needs_jma
def test_an_impossible_route_is_told_to_the_operator_and_its_ship_and_stops_no_other_chat(harbour):
    harbour.env["UMIWATCH_OUTLINES"] = str(SHARED / "areas/outlines.geojson")
    chats = [{"areas": "網走沖"}, {"route": INLAND}, {"route": FERRY}]
    entries = [{"telegram": number, "language": "en", **one} for number, one in enumerate(chats, 1)]
    harbour.subscribe(*entries, notify_operator="chat 1")
    harbour.start()
    trouble = harbour.told(1, "a route in the file cannot be sailed").text
    assert "chat 2: 36.2N 138E is on land, far from the sea" in trouble
    assert "old rules" not in trouble
    harbour.told(2, "The route has a mistake")
    harbour.jma.publish(office(minutes_ago(9), "storm", code="5230"))
    harbour.told(3, "Sea around Amami (on the route)")
    harbour.subscribe(*entries, {"telegram": 4, "language": "en", "areas": "5230"}, notify_operator="chat 1")
    harbour.told(4, "STORM WARNING")
    assert not any("recovered" in one.text for one in harbour.telegram.to(1))
    assert harbour.stop() == 0
    with closing(Store(Database.open(harbour.folder / "umiwatch.db", exclusive=True))) as store:
        assert len(store.fact("lines by sea", list[lines.Line])) == 1
    checked = harbour.command("check")
    assert checked.returncode == 2
    assert "on land, far from the sea" in checked.stderr
