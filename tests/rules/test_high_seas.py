from tests.support.stories import Story
from tests.support.weather import at, edited, high_seas, low, office, over_sea

FOG = "所々濃い霧のため見通しが悪くなっている"


def test_a_low_that_only_moves_is_not_news_until_it_leaves():
    story = Story(position="45N 179W")
    assert story.hears(high_seas(at(0), low("gale", 45, 176))) == ["issued gale"]
    assert story.hears(high_seas(at(6), low("gale", 46, -178))) == []
    assert story.hears(high_seas(at(12), low("storm", 47, -176))) == ["raised storm"]
    assert story.hears(high_seas(at(18), low("storm", 52, -165))) == ["lifted storm"]
    assert "no longer covers your position" in story.text


def test_an_extra_issue_raises_but_never_lifts_or_lowers():
    story = Story(position="45N 165E")
    story.hears(high_seas(at(0), low("gale", 45, 165)))
    assert story.hears(high_seas(at(2), low("storm", 20, 140), code=53)) == []
    assert story.hears(high_seas(at(3), low("storm", 45, 166), code=53)) == ["raised storm"]
    assert story.text.count("Low at") == 1
    assert story.hears(high_seas(at(4), low("storm", 20, 140), code=53)) == []
    assert story.hears(high_seas(at(6))) == ["lifted storm"]


def test_the_two_routine_editions_notify_once():
    story = Story(areas="オホーツク海", updates="all")
    assert story.hears(high_seas(at(0), low("gale", 54, 148, 100), code=52)) == ["issued gale 9050"]
    assert story.hears(high_seas(at(0), low("gale", 54, 148, 100))) == []


def test_a_named_seas_warning_reaches_its_parts_and_ships_in_it_but_not_its_neighbours():
    story = Story(
        {"areas": 9014}, {"areas": 9010}, {"areas": 9012}, {"areas": 9050}, {"position": "47N 139.5E"}, {"areas": 1050}
    )
    heard = story.hears(high_seas(at(0), over_sea("海上濃霧警報", "9014", FOG)))
    assert heard == ["issued fog 9014", "issued fog 9010", "issued fog"]


def test_another_grade_of_icing_and_a_second_low_are_news():
    def bulletin(hours, grade, *lows):
        return high_seas(at(hours), over_sea("海上着氷警報", "9060", f"{grade}着氷となるおそれがある"), *lows)

    story = Story(areas="Bering Sea")
    story.hears(bulletin(0, "弱い", low("gale", 57, 175)))
    assert story.hears(bulletin(6, "強い", low("gale", 57, 177), low("gale", 55, 165))) == [
        "revised gale 9060",
        "revised icing 9060",
    ]
    assert "Severe ice accretion" in story.text


def test_a_ship_in_a_regional_area_is_left_to_the_regional_warnings(outlines):
    story = Story({"position": "35N 143E"}, {"position": "35N 149E"}, atlas=outlines)
    story.hears(high_seas(at(0), low("storm", 35, 146)))
    assert [one.chat.name for one in story.told] == ["chat 2"]


def test_sailing_out_of_a_warning_is_not_its_lifting():
    story = Story(position="45N 165E")
    story.hears(high_seas(at(0), low("storm", 45, 165)))
    story.hears(high_seas(at(6), low("storm", 45, 165)))
    assert story.edits(position="30N 165E") == ["unwatched storm"]


def test_a_warning_that_cannot_be_placed_goes_to_all_on_the_high_seas():
    story = Story(areas="Sulu Sea")
    assert story.hears(high_seas(at(0), low("storm", 45, 165).replace("+45+165/", "北の方"))) == ["issued storm 9250"]
    assert "北の方" in story.text


def test_a_ship_just_outside_an_area_gets_both_that_area_and_the_high_seas(outlines):
    story = Story(position="35N 147.3E", atlas=outlines)
    heard = story.hears(high_seas(at(0), low("storm", 35, 150)), office(at(0), "fog", code="3010"))
    assert heard == ["issued storm", "issued fog 3010"]


def test_sailing_from_a_storm_into_a_gale_is_not_jmas_lowering_and_a_later_lifting_is_one():
    story = Story(position="40N 160E")
    story.hears(high_seas(at(0), low("storm", 40, 160, 200), low("gale", 40, 168, 600)))
    assert story.edits(position="40N 166E") == ["lowered gale"]
    assert "lowered" not in story.text
    assert "no longer under the storm warning, which may still be in force" in story.text
    assert story.edits(position="40N 166.1E") == []
    assert story.hears(high_seas(at(6))) == ["lifted gale"]


def test_a_correction_is_measured_from_the_issue_it_corrects():
    def corrected(hours, lon):
        return edited(high_seas(at(hours), low("storm", 45, lon)), ">発表<", ">訂正<")

    story = Story(position="45N 165E")
    story.hears(high_seas(at(0), low("storm", 45, 165)))
    routine = high_seas(at(6), low("storm", 45, 166))
    assert story.hears(routine) == []
    same = edited(edited(routine, ">発表<", ">訂正<"), ":35:00Z", ":40:00Z")
    assert story.hears(same) == []
    assert story.hears(corrected(6.2, 167)) == ["revised storm"]


def test_winds_that_were_expected_in_24_hours_and_are_blowing_now_are_news():
    blowing = low("gale", 45, 165)
    expected = blowing.replace("<WindPart>", "<WindPart><Becoming><TimeModifier>今後２４時間以内に</TimeModifier>")
    story = Story(position="45N 165E")
    story.hears(high_seas(at(0), expected.replace("</WindPart>", "</Becoming></WindPart>")))
    assert story.hears(high_seas(at(6), blowing)) == ["revised gale"]
