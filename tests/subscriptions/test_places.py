"""Ports, bays and straits by name."""

import pytest

from bot.errors import InputError
from bot.sea.geography.areas import AREAS
from bot.sea.geography.gazetteer import PORTS, WATERS
from bot.subscriptions.places import place_called, port_called, unique_name
from tests.support.stories import Story, subscriptions
from tests.support.weather import at, office


def watch(**entry):
    return subscriptions(entry).entries[0].watch


@pytest.mark.parametrize(
    "typed",
    [
        "神戸",
        "神戸港",
        "こうべ",
        "こうべこう",
        "コウベ",
        "ｺｳﾍﾞ",
        "KOBE",
        "Kōbe",
        "Kobe Port",
        "port of kobe",
        "JPUKB",
        "jp ukb",
    ],
)
def test_a_port_is_found_however_it_is_typed(typed):
    assert watch(ports=typed).ports == ("kobe",)


def test_every_place_can_be_named_beyond_doubt():
    assert [port.id for port in PORTS.values() if port_called(unique_name(port)) is not port] == []
    assert [one.id for one in (*PORTS.values(), *WATERS.values()) if place_called(unique_name(one)) is not one] == []


def test_the_names_work_as_areas_and_as_a_position():
    assert watch(areas=["東京湾", "Korea Strait", "釧路港"]).areas == {"3010", "5000", "1120"}
    assert str(watch(position="鹿児島").position) == "31.59N 130.57E"


def test_a_sea_areas_name_keeps_its_meaning():
    names = (words for area in AREAS.values() for words in (area.name.ja, area.name.reading, area.name.en))
    assert [words for words in names if place_called(words)] == []


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ({"ports": "三崎"}, r"several places.*Misaki Kanagawa.*Misaki Ehime"),
        ({"ports": "宮古港"}, r"several places.*宮古港.*平良港"),
        ({"ports": "Sendai"}, r"several places"),
        ({"ports": "Yokohma"}, r"did you mean 横浜港 \(Yokohama\)"),
        ({"ports": "東京湾"}, "not a port; it goes under areas"),
        ({"areas": "Tokyo Bey"}, "東京湾"),
        ({"position": "Kagosima"}, "did you mean 鹿児島港"),
        ({"ports": "横浜", "coastal": "all of it"}, "warnings, advisories and off"),
    ],
)
def test_a_doubtful_name_gets_the_choices(entry, cause):
    with pytest.raises(InputError, match=cause):
        subscriptions(entry)


def test_a_chat_asks_about_them_and_subscribes_to_several_at_once():
    story = Story(telegram=1, areas=1030)
    story.hears(office(at(0), "storm", code="3010"), office(at(0), "fog", code="4010"))
    assert "STORM WARNING" in story.asks("now tokyo bay")
    assert "Which one?" in story.asks("subscribe 三崎")
    story.asks("subscribe Osaka Bay 横浜")
    assert story.hears() == ["issued storm 3010", "issued fog 4010"]
    story.asks("unsubscribe yokohama port")
    assert story.hears() == ["unwatched storm 3010"]
