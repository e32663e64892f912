"""A fleet's chat, and one that watches everything."""

import re

from bot.demo.invented import warning, wind
from bot.sea.geography.areas import AREAS, REGIONS
from tests.support.stories import Story
from tests.support.weather import at, edited, forecast, high_seas, item, low, office


def hokkaido(hour, *kinds):
    """A kind for each of four areas, each with a wind of its own."""
    names = {"gale": ("海上強風警報", 35), "storm": ("海上暴風警報", 50)}
    items = [
        warning(names[kind][0], code, wind(side, 30), wind(side, names[kind][1], at(12)))
        for code, kind, side in zip(("1010", "1020", "1030", "1040"), kinds, "北東南西", strict=True)
    ]
    return office(at(hour), *items, item("fog"))


def test_each_warning_comes_once_the_gravest_first_with_a_row_for_each_place():
    story = Story(areas=1000)
    assert len(story.hears(hokkaido(0, "gale", "gale", "storm", "gale"))) == 5
    titles = [section.partition(":")[0] for section in story.text.split("\n\n")[:3]]
    assert titles == ["🔴 STORM WARNING", "🟠 GALE WARNING", "🌫️ FOG WARNING"]
    assert "• Sea off Abashiri: S 30 kt (15 m/s); S 50 kt (25 m/s) by 5 Jan 17:00 JST" in story.text
    assert story.text.count("•") == 5
    assert "S wind, max 30 kt" in story.asks("now 網走沖")


def test_a_row_says_what_happened_where_the_places_differ():
    story = Story(areas=1000)
    story.hears(office(at(0), item("gale", "1010"), item("typhoon", "1020")))
    story.hears(hokkaido(1, "storm", "storm", "storm", "storm"))
    notes = [line.rpartition(" (")[2] for line in story.text.splitlines()[1:5]]
    assert sorted(notes) == ["lowered from typhoon)", "new)", "new)", "raised from gale)"]


PORTS = ["Abashiri", "Mombetsu", "Wakkanai", "Otaru", "Yokohama", "Naha"]


def test_many_ports_are_told_by_name_with_one_line_for_those_that_have_nothing():
    story = Story(ports=PORTS, coastal="off")
    warned = (item("gale", "1030"), item("storm", "1040"), item("storm", "1050"))
    story.hears(office(at(0), *warned), high_seas(at(0)))
    assert [line for line in story.text.splitlines() if "WARNING" in line] == [
        "🔴 STORM WARNING: Wakkanai, Otaru",
        "🟠 GALE WARNING: Abashiri, Mombetsu",
    ]
    assert "• Abashiri, Mombetsu (Sea off Abashiri): NW 40 kt (20 m/s)" in story.text
    assert "No marine warning: Yokohama, Naha" in story.asks("now")


def test_a_fleet_is_told_by_ship_and_can_ask_about_one(outlines):
    ships = {"Aoba": "44.3N 144.5E", "Kaede": "44.5N 144.2E", "Momiji": "45N 165E", "Sakura": "35N 141E"}
    ships |= {"Tsubaki": "44N 166E", "Ume": "20N 150E"}
    story = Story(*({"name": name, "telegram": 1, "position": to} for name, to in ships.items()), atlas=outlines)
    story.hears(office(at(0), "gale"), high_seas(at(0), low("storm", 45, 165)))
    titles = [line for line in story.text.splitlines() if "WARNING" in line]
    assert titles == ["🔴 STORM WARNING: Momiji, Tsubaki", "🟠 GALE WARNING: Aoba, Kaede"]
    assert "• Aoba, Kaede (Sea off Abashiri): NW 40 kt (20 m/s)" in story.text
    assert "No marine warning: Sakura, Ume" in story.asks("now")
    assert "Low at 45°N 165°E" in story.asks("now momiji")


def test_no_place_is_said_to_have_nothing_while_a_product_is_unknown():
    story = Story(areas=[1000, 9050])
    story.hears(office(at(0), "gale"))
    assert "No marine warning" not in story.asks("now")
    story.hears(high_seas(at(0)))
    assert "No marine warning: Sea East of Sakhalin" in story.asks("now")


def regional_forecast(codes):
    """One bulletin for all these areas. The waves rise by a metre from each to the next."""
    first, *others = (forecast(at(0), code=code, waves=waves) for waves, code in enumerate(codes, start=1))
    items = "".join(re.search("<Item>.*</Item>", one.xml.decode(), re.DOTALL)[0] for one in others)
    return edited(first, "</Item></MeteorologicalInfo>", f"</Item>{items}</MeteorologicalInfo>")


def test_a_briefing_for_everywhere_has_each_regions_worst_forecast_in_a_row():
    story = Story(areas="all", briefing="06:00")
    story.hears(high_seas(at(0)), *map(regional_forecast, REGIONS.values()))
    story.hears(at=at(0.5))
    assert len(story.text.splitlines()) <= 24
    rows = [line for line in story.text.splitlines() if line.startswith("•")]
    for region, codes in REGIONS.items():
        assert [row for row in rows if AREAS[region].name.en in row and f"waves {len(codes)} m" in row]
    assert "Waves: 3 m" in story.asks("forecast 網走沖")


def test_a_port_does_not_stand_for_its_area_where_the_chat_watches_both():
    both, port = Story(areas=[6010], ports=["那覇"]), Story(ports=["那覇"])
    for story in (both, port):
        story.hears(office(at(0), "storm", code="6010"))
    assert "In force: storm warning (Naha, Southern Part of East China Sea)" in both.asks("now")
    assert "In force: storm warning (Naha)" in port.asks("now")
