import pytest
from pytest import approx  # noqa: PT013

from bot.sea.geography.areas import REGIONAL_AREAS
from bot.sea.geography.atlas import OPEN_SEA, Atlas
from bot.sea.geography.position import Position
from bot.sea.geography.shapes import disc
from bot.ships.routes.stretches import codes_of, shape_of, stretches_of
from tests.ships.routes.samples import drawn, typed


@pytest.mark.parametrize(
    ("stops", "areas"),
    [
        ("Kagoshima Naha", ("5220", "5230", "6010")),
        ("Naha Kagoshima", ("6010", "5230", "5220")),
        ("Kobe Hakata", ("4010", "5000")),
        ("Yokohama Busan", ("3010", "3210", "3220", "4020", "4010", "5000")),
        ("Oarai Tomakomai", ("3010", "2020", "1130")),
    ],
)
def test_a_ferrys_areas_come_in_order_and_leave_no_mile_out(outlines, stops, areas):
    route = typed(stops)
    stretches = stretches_of(route, outlines)
    assert codes_of(stretches.waters) == areas
    assert (stretches.open_sea, stretches.unwatched) == ((), ())
    for mile in (*range(round(route.miles)), route.miles):
        assert codes_of(stretches.areas, mile, mile)


def test_an_area_is_entered_at_jmas_line_or_up_to_a_mile_before(outlines):
    kagoshima, amami = stretches_of(drawn((30.5, 132), (29, 132)), outlines).areas  # They meet at 30°N.
    assert (kagoshima.code, amami.code) == ("5220", "5230")
    assert 28.9 <= amami.enters <= 30 <= kagoshima.leaves <= 31.1


def test_an_area_that_is_entered_twice_comes_twice(outlines):
    areas = stretches_of(drawn((30.5, 132), (29, 132), (30.5, 132)), outlines).areas
    assert [one.code for one in areas] == ["5220", "5230", "5220"]
    assert codes_of(areas, 40, 140) == ("5230",)


@pytest.mark.parametrize("stops", ["Tokyo Chichijima", "Maizuru Vladivostok", "Nagoya Manila", "Sasebo Kushiro"])
def test_wherever_a_ship_is_on_its_route_the_stretches_have_its_waters_there(outlines, stops):
    route = typed(stops)
    stretches = stretches_of(route, outlines)
    for mile in range(0, round(route.miles), 7):
        at = route.position_at(mile)
        holding = {code for code in REGIONAL_AREAS if outlines.holds(code, at)}
        assert holding <= set(codes_of(stretches.areas, mile, mile))
        if outlines.locate(at) == {OPEN_SEA}:
            assert any(span.enters <= mile <= span.leaves for span in stretches.open_sea)
            assert outlines.seas_at(at) <= set(codes_of(stretches.seas, mile, mile))
        assert set(outlines.coasts_at(at)) <= set(codes_of(stretches.coasts, mile - 15, mile + 15))


def test_both_areas_of_a_strait_are_a_routes_though_it_keeps_to_one_side(outlines):
    assert codes_of(stretches_of(typed("Ube Moji"), outlines).areas) == ("4010", "5000")


def test_rough_bounds_leave_out_no_area_that_the_outlines_find(outlines):
    route = typed("Yokohama Busan")
    rough = stretches_of(route, Atlas())
    assert set(codes_of(rough.areas)) > set(codes_of(stretches_of(route, outlines).areas))
    assert rough.open_sea == ((0, route.miles),)


def test_a_route_is_unwatched_from_180_until_it_comes_back():
    (span,) = stretches_of(drawn((0.5, 179), (0.5, -179), (0.5, 179)), Atlas()).unwatched
    assert span == approx((60, 180), abs=1.2)


def test_a_route_across_greenwich_is_not_drawn_through_japan():
    route = drawn((35, -1), (35, 1))
    assert stretches_of(route, Atlas()).waters == ()
    assert not shape_of(route).intersects(disc(Position(35, 140), 100))


def test_a_track_that_wanders_on_an_edge_has_few_spans_and_none_is_left_out():
    route = drawn(*((20, 179.9 if number % 2 else -179.9) for number in range(400)))
    unwatched = stretches_of(route, Atlas()).unwatched
    assert len(unwatched) <= 30
    outside = (mile for mile, waypoint in route.with_miles() if waypoint.position.lon < 0)
    assert all(any(one.enters <= mile <= one.leaves for one in unwatched) for mile in outside)
