"""Routes through ports and positions, and the lines by sea between them."""

import random
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from math import asinh, radians, tan

import pytest
import shapely

from bot.errors import RouteError
from bot.sea.geography.coast import near_land, shores
from bot.sea.geography.gazetteer import FOREIGN_PORTS, PORTS, WATERS
from bot.sea.geography.position import Position
from bot.ships.routes.joining import route_through
from bot.ships.routes.route import Waypoint
from tests.ships.routes.samples import points_of, typed

KM = 1.852
# Published distances in km, by where each was read. Most are second-hand, from travel and trade sites.
PUBLISHED = {
    # drfc-ob.com/wp/archives/146272, which follows the Japan Long Course Ferry Service Association's pamphlet
    "舞鶴 小樽": 1061,
    "新潟 小樽": 692,
    "敦賀 苫小牧東": 948,
    "敦賀 新潟 秋田 苫小牧東": 1074,
    # feedman.me/posts/2vCw7, an article of 19 July 2025 on Taiheiyo Ferry
    "名古屋 仙台港 苫小牧": 1330,
    "仙台港 苫小牧": 560,
    "大洗 苫小牧": 754,
    "八戸 苫小牧": 242,
    # hokkaidofan.com/ferry
    "青森 函館": 113,
    "大間 函館": 40,
    # blog.goo.ne.jp/yaa-yori/d/20111015
    "新潟 両津": 67,
    "小木 直江津": 78,
    # pewfuczusanomiyago.net/?p=733761
    "岡山 土庄": 23.5,
    "高松 土庄": 22,
    "高松 宇野": 21,  # also tabi-mag.jp/shikokukisen
    "横須賀 新門司": 976,  # kankokeizai.com, 東京九州フェリー、横須賀―新門司間就航日は7月1日
    "大阪 新門司": 458,  # tabicocolo.com/article/1850-meimontaiyoferi.html
    "東京 父島": 1000,  # tanakaiku.sakura.ne.jp/japan/kantou/tokyo/ogasawara/ship/ship.html
    "東京 徳島 新門司": 1151,  # blogs.makusta.com/kaishin, 〈新門司港〉門司紀行その5
    "鹿児島 名瀬 亀徳 和泊 与論 本部 那覇": 735,  # japancruiseclub.com/topic/category/report
    "Misaki Ehime 佐賀関": 31,  # greenfield-club.jp/wordpress/901
}
# The operators' figures as a model recalls them. No source was found, so they prove nothing, and only guard the Inland
# Sea's long runs and a foreign port against a change for the worse.
RECALLED = {
    "神戸 大分": 411,
    "大阪 志布志": 583,
    "広島 呉 松山": 66,
    "八幡浜 別府": 89,
    "下関 釜山": 228,
    "和歌山 徳島": 61,
}


def mercator(east, lat):
    return radians(east), asinh(tan(radians(lat)))


@cache
def land():
    return shapely.STRtree([shapely.Polygon([mercator(*corner) for corner in shore]) for shore in shores()])


@pytest.mark.parametrize(("stops", "km"), (PUBLISHED | RECALLED).items())
def test_an_assumed_line_is_within_a_tenth_of_the_ferrys_distance(stops, km):
    assert typed(stops).miles == pytest.approx(km / KM, rel=0.1)


def test_a_ship_on_a_line_is_found_at_its_own_mile_in_harbour_too():
    route = typed("高松 宇野")
    for mile in (0, 0.5, 5, route.miles - 0.5, route.miles):
        assert route.progress_of(route.position_at(mile), mile - 1, mile + 1) == pytest.approx((mile, 0), abs=0.05)


@pytest.mark.parametrize(
    ("stops", "straits"),
    [
        ("Kobe Hakata", ["akashi-strait", "bisan-seto", "kanmon-strait"]),
        ("Yokohama Busan", ["uraga-channel", "hoyo-strait", "kanmon-strait"]),
        ("Takamatsu Tokushima", ["naruto-strait"]),
        ("Tokyo 鳴門海峡 Hakata", ["naruto-strait", "bisan-seto", "kanmon-strait"]),
    ],
)
def test_a_line_passes_the_straits_that_ships_do(stops, straits):
    route = typed(stops)
    passed = [route.progress_of(WATERS[strait].position) for strait in straits]
    assert max(one.off for one in passed) < 4
    assert passed == sorted(passed)


def seeded_pairs():
    """No port comes twice. Most go to a near port, since harbours are the hard part and long searches are slow."""
    chance, left = random.Random(7), [*PORTS.values(), *FOREIGN_PORTS.values()]
    while len(left) > 1:
        port = left.pop(chance.randrange(len(left)))
        left.sort(key=lambda other: other.position.miles_to(port.position))
        yield port, left.pop(chance.randrange(min(len(left), 999 if chance.random() < 0.15 else 6)))


def test_no_line_crosses_land_once_it_has_left_the_quay():
    for ends in seeded_pairs():
        route = route_through([Waypoint(port.position, place=port.id) for port in ends])
        for leg in route.legs:
            line = shapely.LineString([mercator(at.east, at.lat) for at in (leg.start, leg.end)])
            if len(land().query(line, "intersects")):
                (port,) = [port for port in ends if port.position in (leg.start, leg.end)]
                most = 7 if port.id in ("bangkok", "ho-chi-minh") else 2.5  # Those two are up rivers.
                assert leg.start.miles_to(leg.end) < most, port.id


def test_a_bay_whose_mouth_is_in_line_with_the_port_is_not_shut():
    assert 55 < typed("Onomichi Sakate").miles < 70  # They are 56 miles apart.


def test_the_way_back_is_the_same_line():
    assert points_of(typed("Hakata Kobe")) == points_of(typed("Kobe Hakata"))[::-1]


def test_lines_can_be_sought_from_several_threads_at_once():
    voyages = ["Otaru Rumoi", "Kure Yanai", "Toba Irago", "Naha Hirara"]
    with ThreadPoolExecutor(4) as pool:
        routes = list(pool.map(typed, voyages))
    assert [route.waypoints[-1].port.name.en for route in routes] == ["Rumoi", "Yanai", "Irago", "Hirara"]


def test_a_line_between_ports_is_assumed_even_where_it_is_straight():
    route = typed("Hachinohe Tomakomai")
    assert route.assumed == ((0, route.miles),)


@pytest.mark.parametrize("stops", ["30N 135E 25N 135E", "Kushiro 42N 145E", "30N 170E 30N 170W", "36N 6W 45N 10W"])
def test_a_leg_that_the_user_gave_is_kept_as_it_is(stops):
    route = typed(stops)
    assert (len(route.waypoints), route.assumed) == (2, ())


def test_a_leg_that_would_cross_land_goes_round_and_only_that_leg_is_assumed():
    route = typed("38N 138E 38N 142E 38N 145E")
    (assumed,) = route.assumed
    assert route.progress_of(Position(41.5, 140.7)).off < 15  # the Tsugaru Strait
    assert route.position_at(assumed.leaves) == Position(38, 142)


@pytest.mark.parametrize(
    ("stops", "cause"),
    [
        ("Tokyo 36.2N 138E", "36.2N 138E is on land"),
        ("Naha Naha", "in different places"),
        ("Kobe 30N 114W", "No way by sea"),
        ("Naha Naze " * 51, "more than 100 ports"),
    ],
)
def test_a_list_that_is_no_voyage_is_refused_with_its_cause(stops, cause):
    with pytest.raises(RouteError, match=cause):
        typed(stops)


def test_a_foreign_port_is_on_a_coast_and_is_no_port_with_coastal_warnings():
    assert FOREIGN_PORTS.keys().isdisjoint({*PORTS, *WATERS})
    assert [port.id for port in FOREIGN_PORTS.values() if not near_land(port.position, 0.15)] == []
    yokohama, *_, busan = typed("Yokohama Busan").waypoints
    assert (yokohama.port, busan.port, busan.called.en) == (PORTS["yokohama"], None, "Busan")
