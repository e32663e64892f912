"""An unreadable regional bulletin may be one that its office sent for another."""

import pytest

from tests.engine.test_evidence import Watch
from tests.support.weather import at, high_seas, office


@pytest.mark.parametrize(("issued", "unknown"), [(94, True), (99, False)])
async def test_it_leaves_a_region_unknown_if_its_reissue_is_missing(issued, unknown):
    tokyos = office(at(100), "gale", code="3010")
    watch = Watch(high_seas(at(99)), office(at(issued), "gale", code="2010"), tokyos, areas=2010)
    watch.jma.failing = {tokyos.name}
    await watch.polls()
    assert ("Not known: regional warnings" in watch.asks("now")) == unknown
