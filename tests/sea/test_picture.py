from datetime import timedelta
from itertools import permutations

from bot.demo.invented import Stage, typhoon
from bot.sea.picture import Picture
from tests.support.weather import arrival, at, edited, high_seas, low, office, over_sea

ICE = over_sea("海上着氷警報", "9050", "強い着氷となるおそれがある")


def picture_of(*bulletins):
    picture = Picture()
    for bulletin in bulletins:
        picture = picture.with_(arrival(bulletin).bulletin)
    return picture


def test_the_order_of_arrival_makes_no_difference():
    bulletins = [office(at(0), "storm"), office(at(6)), office(at(12), "fog"), office(at(18), "gale", status="訓練")]
    for order in permutations(bulletins):
        assert [one.warning.hazard.kind for one in picture_of(*order).warnings] == ["fog"]


def test_the_newer_edition_of_one_issue_stands_even_if_the_older_was_sent_later():
    older = edited(edited(office(at(0), "gale"), "（Ｈ２８）", ""), "20:35:00Z", "20:35:02Z")
    assert picture_of(office(at(0), "gale"), older).warnings[0].issue.edition == 2016


def test_the_older_high_seas_edition_cannot_erase_icing():
    picture = picture_of(high_seas(at(0), ICE, low("storm", 45, 160)), high_seas(at(6), low("gale", 45, 165), code=52))
    assert {said.what.hazard.kind for said in picture.high_seas} == {"icing", "gale"}
    assert picture_of(high_seas(at(0), ICE), high_seas(at(6))).high_seas == ()


def test_an_hourly_bulletin_keeps_the_forecast_points_still_ahead():
    full = typhoon(
        at(0), [Stage(0, 25, 130, 70), Stage(1, 25.1, 130, 70, circle=20), Stage(24, 28, 130, 70, circle=60)]
    )
    (said,) = picture_of(typhoon(at(2), [Stage(0, 25.3, 130, 75)]), full).cyclones.values()
    assert (said.what.analysis.wind.knots, [fix.centre.lat for fix in said.what.forecast]) == (75, [28])


def test_a_bulletin_dated_far_ahead_stands_but_does_not_block_its_series():
    before = picture_of(office(at(0), "gale"))
    picture = before.with_(before.redated(arrival(office(at(0) + timedelta(days=9999), "storm")).bulletin, at(1)))
    assert picture.warnings[0].warning.hazard.kind == "storm"
    assert picture.with_(arrival(office(at(0.5))).bulletin).warnings == ()
