import io
import re
from dataclasses import replace
from datetime import UTC, datetime
from itertools import combinations, cycle
from pathlib import Path

import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageChops

from bot.demo.ashore import OnCoast, coastal, tsunami
from bot.demo.invented import Stage, typhoon
from bot.jma.reader import read_bulletin
from bot.messages.charts import Chart, Mark, Warned, can_be_drawn, chart_for, chart_of_bulletin, charts_of, warned_in
from bot.messages.charts.canvas import MAP, Canvas
from bot.messages.charts.colours import READER, VOLCANO, WINDS
from bot.messages.charts.drawing import draw, sheet_of
from bot.messages.charts.labels import Label, arranged
from bot.messages.charts.symbols import Hatch
from bot.sea.geography.areas import REGIONAL_AREAS
from bot.sea.geography.atlas import Atlas
from bot.sea.geography.gazetteer import COASTS, TOWNS
from bot.sea.geography.position import Position
from bot.sea.measures import Measure, Unit
from bot.sea.picture import Picture
from bot.sea.warnings import WIND_LADDER, Hazard, Kind
from bot.subscriptions.subscription import Interests, Language, Watch
from tests.support.stories import JAPANESE, Story, ashore, needs_jma, real
from tests.support.weather import at, edited, volcano

NEAR_KAGOSHIMA = [Stage(0, 28, 130, 95, 60, 200), Stage(24, 31, 130, 80, 150, circle=60)]


def opened(png):
    assert len(png) < 60_000
    return Image.open(io.BytesIO(png)).convert("RGB")


def map_of(chart):
    return opened(draw(chart, Atlas())).crop(MAP)


def colours_in(picture):
    return {colour for _, colour in picture.getcolors()}


def where(picture, colour):
    """The box round the pixels of a colour."""
    off = ImageChops.difference(picture, Image.new("RGB", picture.size, colour))
    return off.point(lambda level: 255 * bool(level)).convert("L").point(lambda level: 255 * (not level)).getbbox()


def lettered(sheet):
    return [one.words.replace("\n", " ") for one in sheet.placed]


def cyclone_chart(stages, **more):
    return replace(chart_of_bulletin(read_bulletin(typhoon(at(0), stages).xml)), **more)


def real_chart(pattern, **more):
    return replace(chart_of_bulletin(read_bulletin(real(pattern)[0].read_bytes())), **more)


def assert_readable(sheet):
    boxes = [shapely.box(*one.box) for one in sheet.placed]
    assert [pair for pair in combinations(boxes, 2) if shapely.intersection(*pair).area] == []
    assert all(shapely.box(*MAP).covers(box) for box in boxes)
    picture = opened(sheet.png())
    on_the_map, in_the_legend = picture.crop(MAP), picture.crop((0, MAP[3], *picture.size))
    keyed = {symbol.colour for symbol in sheet.legend.values() if not isinstance(symbol, Hatch)}
    assert keyed <= colours_in(on_the_map) & colours_in(in_the_legend)
    assert colours_in(on_the_map) & set(WINDS.values()) <= keyed


def test_a_typhoon_on_180_is_one_round_shape_with_the_reader_east_of_it():
    picture = map_of(cyclone_chart([Stage(0, 35, 179.9, 80, storm=100, gale=250)], marks=(Mark(Position(35, -173)),)))
    left, top, right, bottom = where(picture, WINDS[Kind.GALE])
    assert right - left == pytest.approx(bottom - top, rel=0.05)
    assert where(picture, READER)[0] > right


def test_fog_and_icing_can_be_told_apart_without_colour():
    def greys(*kinds):
        chart = Chart(at(0), "UTC", warned=tuple(Warned("2010", Hazard(kind)) for kind in kinds), focus=("2010",))
        counts = map_of(chart).crop((300, 160, 500, 560)).convert("L").histogram()
        return sum(counts[:60]), sum(counts[235:])

    (dark, light), (fog_dark, fog_light), (ice_dark, ice_light) = greys(), greys(Kind.FOG), greys(Kind.ICING)
    assert fog_light > light + 1000 > ice_light
    assert ice_dark > dark + 300 > fog_dark


@needs_jma
@pytest.mark.parametrize(
    ("language", "south", "north"),
    [
        (Language.JA, "関東海域南部 50kt (25m/s)", "関東海域北部 45kt (23m/s)"),
        (Language.JA_EASY, "かんとうかいいき なんぶ 50kt", "かんとうかいいき ほくぶ 45kt"),
        (Language.EN, "Southern Sea off Kanto 50 kt (25 m/s)", "Northern Sea off Kanto 45 kt (23 m/s)"),
    ],
)
def test_a_warned_area_has_its_name_and_its_wind_within_it(outlines, language, south, north):
    sheet = sheet_of(real_chart("*/13_08*", language=language), outlines)
    boxes = dict(zip(lettered(sheet), (shapely.box(*one.box) for one in sheet.placed), strict=True))
    assert sheet.canvas.visible(outlines.shape("3020")).contains(boxes[south].centroid)
    assert sheet.canvas.visible(outlines.shape("3010")).contains(boxes[north].centroid)


@pytest.mark.parametrize(
    ("language", "timezone", "expected"),
    [
        (Language.JA, "Asia/Tokyo", "28日21時"),
        (Language.JA_EASY, "Asia/Tokyo", "8/28 ごご9じ"),
        (Language.EN, "Asia/Kolkata", "28 Aug 17:30"),
    ],
)
def test_forecast_times_are_in_the_chats_language_and_zone(language, timezone, expected):
    cyclone = read_bulletin(typhoon(datetime(2024, 8, 27, 12, tzinfo=UTC), NEAR_KAGOSHIMA).xml).content
    assert expected in lettered(sheet_of(Chart(at(0), timezone, cyclones=(cyclone,), language=language), Atlas()))


@settings(max_examples=6)
@given(st.lists(st.tuples(st.floats(31, 33), st.floats(129, 132)), min_size=12, max_size=12))
def test_each_of_twelve_ships_is_named_however_they_crowd(positions):
    marks = tuple(Mark(Position(*position), f"第{n}北星丸") for n, position in enumerate(positions))
    sheet = sheet_of(cyclone_chart(NEAR_KAGOSHIMA, marks=marks), Atlas())
    assert {mark.name for mark in marks} <= set(lettered(sheet))
    assert_readable(sheet)


@pytest.mark.parametrize("spread", [0, 0.05])
def test_every_ship_of_a_large_fleet_is_in_the_frame_even_if_all_lie_in_one_port(spread):
    marks = tuple(Mark(Position(24 + n % 17 * 10 * spread, 128 + n * spread), f"{n}") for n in range(300))
    for chart in (cyclone_chart(NEAR_KAGOSHIMA, marks=marks), Chart(at(0), "UTC", marks=marks)):
        sheet = sheet_of(chart, Atlas())
        assert all(sheet.canvas.shows(sheet.at(mark.position)) for mark in marks)


@pytest.mark.parametrize("name", ["Ågot\nJ/y {0}", "北" * 500, "x" * 500, " ", "🚢 한국호"])
def test_any_name_stays_within_its_own_box(name):
    words = sheet_of(Chart(at(0), "UTC"), Atlas()).name(name) or "."
    blank, written = Canvas(shapely.box(170, 30, 171, 31)), Canvas(shapely.box(170, 30, 171, 31))
    (placed,) = arranged([Label((words,), (400, 400))], MAP, [], [])
    written.write([placed])
    ink = ImageChops.difference(opened(blank.png(MAP[3])), opened(written.png(MAP[3]))).getbbox()
    assert shapely.box(*placed.box).buffer(3).covers(shapely.box(*ink))


def test_charts_are_equal_only_if_they_name_the_same_ships():
    def chart(name):
        return chart_for(Interests((Watch(position=Position(35, 140), label=name),)), at(0))

    assert chart("あおば丸") == chart("あおば丸") != chart("かえで丸")


@needs_jma
def test_a_volcano_is_marked_and_named_where_its_bulletin_puts_it(outlines):
    bulletin = read_bulletin(real("volcano/46_01*")[0].read_bytes())
    alert = Chart(at(0), "UTC", warned=warned_in(Picture().with_(bulletin)), areas=("5220",))
    for chart in (chart_of_bulletin(bulletin), alert):
        sheet = sheet_of(chart, outlines)
        x, y = sheet.at(Position(31 + 34.63 / 60, 130 + 39.53 / 60))
        assert opened(sheet.png()).getpixel((round(x), round(y))) == VOLCANO
        (label,) = [one for one in sheet.placed if one.words == "桜島"]
        assert shapely.box(*label.box).distance(shapely.Point(x, y)) < 20


@pytest.mark.parametrize("coordinate", ["", "<Coordinate>不明</Coordinate>", "<Coordinate>+9999+99999/</Coordinate>"])
def test_a_volcano_with_no_position_is_still_a_warning_on_its_area(coordinate):
    bulletin = read_bulletin(edited(volcano(at(0), "桜島", 506), "506</Code>", f"506</Code>{coordinate}").xml)
    assert "鹿児島海域 噴火警報" in lettered(sheet_of(chart_of_bulletin(bulletin), Atlas()))


@pytest.mark.parametrize("language", Language)
def test_on_the_worst_day_every_area_has_its_winds_figure(outlines, language):
    warned = []
    for n, code in enumerate(REGIONAL_AREAS):
        warned.append(Warned(code, Hazard(WIND_LADDER[n % 4]), Measure.of((30 + n, Unit.KNOTS))))
        warned += [Warned(code, Hazard(Kind.FOG)), Warned(code, Hazard(Kind.ICING))]
    sheet = sheet_of(Chart(at(0), "UTC", warned=tuple(warned), language=language), outlines)
    words = " ".join(lettered(sheet))
    assert [code for n, code in enumerate(REGIONAL_AREAS) if not re.search(rf"{30 + n}(?![\d°])", words)] == []
    assert_readable(sheet)


def test_real_bulletins_are_small_and_readable(outlines):
    paths = [*real("high-seas/*"), *real("typhoon/*/*")[::20], *real("volcano/*"), *real("regional-*/*")[::2]]
    for path, language in zip(paths, cycle(Language), strict=False):
        chart = replace(chart_of_bulletin(read_bulletin(path.read_bytes())), language=language)
        sheet = sheet_of(chart, outlines)
        assert_readable(sheet)
        assert language is not Language.EN or not JAPANESE.search("".join(lettered(sheet)))


def charts_after(story, bulletin):
    story.hears(bulletin)
    (chat,) = story.directory.chats.values()
    changes = [change for one in story.told for change in one.planned.charted]
    return list(charts_of(changes, chat.interests, story.engine.situation.picture))


def test_a_tsunami_alert_shows_the_port_its_coast_and_the_neighbours_in_jmas_colours():
    story = Story(ports="釜石")
    coasts = OnCoast("210", "大津波警報", 5), OnCoast("220", "津波警報", 3), OnCoast("201", "津波注意報", 1)
    (chart,) = charts_after(story, tsunami(at(0), *coasts, quake=at(0)))
    sheet = sheet_of(chart, Atlas())
    assert {"釜石港", "岩手県 5m", "宮城県 3m"} <= set(lettered(sheet))
    picture = opened(sheet.png()).crop(MAP)
    yellow, purple, red = (where(picture, colour)[1] for colour in ((250, 245, 0), (200, 0, 255), (255, 40, 0)))
    assert yellow < purple < red  # from the north: Aomori, Iwate, Miyagi
    assert charts_after(story, tsunami(at(1), OnCoast("210", "津波予報（若干の海面変動）"), quake=at(0))) == []


def test_what_would_be_an_empty_map_is_not_drawn(umiwatch):
    nowhere = tsunami(at(0), OnCoast("999", "津波警報", 3), quake=at(0))
    for bulletin in (nowhere, coastal(at(0), "暴風", {next(iter(TOWNS)): []})):
        Path("in.xml").write_bytes(bulletin.xml)
        ran = umiwatch("show", "in.xml", "--chart", "out.png")
        assert ran.status != 0
        assert "cannot be drawn" in ran.err
        assert not Path("out.png").exists()


@needs_jma
def test_real_tsunami_are_readable_and_no_label_hides_a_coast(outlines):
    bulletins = list(filter(can_be_drawn, (read_bulletin(one.xml) for one in ashore("tsunami/*/*VTSE41*"))))
    assert len(bulletins) > 5
    for bulletin, language in zip(bulletins[::2], cycle(Language), strict=False):
        chart = replace(chart_of_bulletin(bulletin), language=language)
        sheet = sheet_of(chart, outlines)
        assert_readable(sheet)
        lines = [[sheet.at(point) for point in line] for one in chart.coasts for line in COASTS[one.code].lines]
        names = [shapely.box(*one.box) for one in sheet.placed if one.leader]
        assert not shapely.MultiLineString(lines).intersects(shapely.union_all(names))
