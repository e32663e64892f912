"""The board's work is shared."""

import asyncio

from bot.views import office as office_views
from tests.support.board import Board
from tests.support.fleet import OPS, ship
from tests.support.weather import START, office


def counted(monkeypatch):
    """The names of the ships whose views are worked out from now on."""
    names, fleet_view = [], office_views.fleet_view

    def counting(ships, *rest):
        names.extend(one.name for one in ships)
        return fleet_view(ships, *rest)

    monkeypatch.setattr(office_views, "fleet_view", counting)
    return names


async def test_many_pages_share_one_working_out_and_a_confirmation_redoes_only_its_ship(monkeypatch):
    worked_out = counted(monkeypatch)
    async with Board(OPS, ship("Aoba", 1), ship("Kaede", 2)).served(office(START, "storm")) as board:
        await asyncio.gather(*(board.get("parts") for _ in range(20)))
        assert worked_out == ["Aoba", "Kaede"]
        board.confirms("Kaede")
        await board.hears(minutes=0)
        assert b"Confirmed 05:36" in (await board.get("parts")).body
    assert worked_out == ["Aoba", "Kaede", "Kaede"]
