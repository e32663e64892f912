"""What a memo stores depends on what JMA said, and not on what the code calls it."""

import sys
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC

from bot.demo.ashore import coastal, in_town
from bot.demo.invented import Stage, typhoon, warning, wind
from bot.jma.parsers.grammar.places import sub_area
from bot.jma.reader import read_bulletin
from bot.rules.checksums import checksum, stored_text
from bot.rules.released.checksums import released_checksum
from bot.sea.outlook import Step
from bot.sea.words import Name
from bot.store.encoding import as_json
from tests.support.fleet import OPS, Fleet, ship
from tests.support.weather import at, forecast, high_seas, low, office

STORM = (
    office(at(0), "storm"),
    office(at(0), warning("海上暴風警報", "4010", wind("北", 55), sub_area="紀伊水道"), code="4010"),
    forecast(at(0)),
    high_seas(at(0), low("storm", 45, 165, moving=("北東", 20))),
    typhoon(at(0), [Stage(0, 25.5, 128, 80, storm=70, gale=240), Stage(24, 27, 128, 85, storm=130, circle=45)]),
    coastal(at(0), "暴風", {"4720100": [in_town("暴風警報", 25, danger=(at(3), 6))]}),
)


@contextmanager
def every_type_renamed():
    modules = [module for name, module in sys.modules.items() if name.startswith(("bot.sea.", "bot.rules."))]
    found = (one for module in modules for one in vars(module).values() if isinstance(one, type))
    names = {one: one.__name__ for one in found if one.__module__.startswith(("bot.sea.", "bot.rules."))}
    try:
        for kind, name in names.items():
            kind.__name__ = kind.__qualname__ = f"Renamed{name}"
        yield
    finally:
        for kind, name in names.items():
            kind.__name__ = kind.__qualname__ = name


def memos_of_the_storm():
    everywhere = {"areas": [1030, 4010], "ports": ["那覇"], "position": "45N 166E", "limits": {"waves": "1 m"}}
    fleet = Fleet(OPS, ship("Aoba", 1), everywhere)
    fleet.hears(*STORM)
    return {(chat, subject): as_json(beliefs) for chat, subject, beliefs, _ in fleet.store.told()}


def test_renaming_every_type_changes_no_stored_memo():
    before = memos_of_the_storm()
    assert {subject.topic for _, subject in before} >= {
        "warning", "high_seas", "cyclone", "coastal", "limit", "confirmation"
    }  # fmt: skip
    with every_type_renamed():
        assert repr(Name("那覇")).startswith("RenamedName")
        assert memos_of_the_storm() == before


def test_renaming_every_type_changes_no_checksum_that_a_released_memo_is_compared_with():
    cyclone = read_bulletin(STORM[4].xml).content
    regional, on_the_high_seas = (read_bulletin(STORM[n].xml).content.warnings for n in (1, 3))
    things = cyclone, regional, on_the_high_seas, read_bulletin(STORM[5].xml).content.towns[0].warnings
    before = released_checksum(things)
    with every_type_renamed():
        assert released_checksum(things) == before


def test_a_new_field_changes_a_checksum_only_where_it_has_a_value():
    @dataclass(frozen=True)
    class GustyStep(Step):
        gusts: float | None = None

    step = GustyStep(deadline=at(6))
    assert checksum(step) == checksum(Step(deadline=at(6)))
    assert checksum(replace(step, gusts=60)) != checksum(step)


def test_the_same_value_written_another_way_has_the_same_checksum():
    assert checksum((45, at(0), Name("那覇"))) == checksum((45.0, at(0).astimezone(UTC), Name("那覇", "なは", "Naha")))


def test_a_sub_area_is_stored_under_jmas_name_for_it():
    assert stored_text(sub_area("紀伊水道")) == "place.all(places=[place.named(name=紀伊水道)])"
    assert stored_text(sub_area("紀伊水道を除く海域")) == "place.except(places=[place.named(name=紀伊水道)])"
