"""CSV, as bridges export it and spreadsheets save it."""

import pytest

from bot.errors import RouteError
from bot.ships.routes.files.reading import read_route
from tests.ships.routes.samples import TO_NAHA, points_of

PLAIN = "No,Name,Latitude,Longitude,Speed\n1,A,31.585,130.575,12.5\n2,B,31.05,130.55,20\n3,C,26.235,127.665,18\n"
BARE = "31.585,130.575\n31.05,130.55\n26.235,127.665\n"
MINUTES = "名称,緯度,経度\n鹿児島,31°35.1'N,130°34.5'E\n佐多,31°03.0'N,130°33.0'E\n那覇,26°14.1'N,127°39.9'E\n"
JRC_ROWS = """000,31,35.100,N,130,34.500,E,***,***,09:00,E,A
001,31,03.000,N,130,33.000,E,20.0,RL,09:00,E,B
002,26,14.100,N,127,39.900,E,20.0,GC,09:00,E,C
"""
JRC = "// ROUTE SHEET\n// NAHA,<Normal>,\n// WPT No.,LAT,,,LON,,,Speed[kn],Sail(RL/GC),Time Zone,,Name\n" + JRC_ROWS

SAME_LINE = {
    "plain": PLAIN,
    "semicolons and decimal commas": PLAIN.replace(",", ";").replace(".", ","),
    "Excel's Unicode text": PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "titles, blank rows and a total": "sep=,\nVoyage 12\n\n" + PLAIN.replace("\n2", "\n,,,,\n2") + "Total,,88,388,50\n",
    "a row for each leg": PLAIN.replace("\n2", "\n,,,,12\n2"),
    "headings again on each page": PLAIN.replace("\n3", "\nNo,Name,Latitude,Longitude,Speed\n3"),
    "an error in another column": PLAIN.replace("1,A", "#REF!,A"),
    "a remark under no heading": "Lat,Lon\n" + BARE.replace("130.55", "130.55,slow down"),
    "longitude first": "lng,lat\n130.575,31.585\n130.55,31.05\n127.665,26.235",
    "no headings": BARE,
    "no headings, with numbers and names": "1,A,31.585,130.575\n2,B,31.05,130.55\n3,C,26.235,127.665",
    "no headings, and longitude first": "130.575,31.585\n130.55,31.05\n127.665,26.235",
    "no headings, and decimal commas": BARE.replace(",", ";").replace(".", ","),
    "no headings, in minutes": JRC_ROWS,
    "Shift_JIS": MINUTES.encode("cp932"),
    "Western Windows": ("Name,Lat,Lon\n" + MINUTES.partition("\n")[2]).replace("'", "’").encode("cp1252", "replace"),
    "full-width": MINUTES.replace("31", "３１").replace("N", "Ｎ"),
    "JRC": JRC,
    "minutes with exponents": JRC.replace("34.500", "3.4500E+01").replace("03.000", "3e+00"),
    "headings on two rows": "緯度,,経度,\n度,分,度,分\n31,35.1,130,34.5\n31,3,130,33\n26,14.1,127,39.9",
    "a heading for each part": "Lat deg,Lat min,N/S,Lon deg,Lon min,E/W\n"
    "31,35.1,N,130,34.5,E\n31,3,N,130,33,E\n26,14.1,N,127,39.9,E",
    "every way to write an angle": "Lat,Lon\n3135.1N,13034.5E\nN31 03,E130-33.0\n北緯26度14分06秒,東経127度39分54秒",
    "both in one cell": 'WP,Position\nA,"31.585, 130.575"\nB,31-03.0N 130-33.0E\nC,N26 14.1 E127 39.9',
}


def read(table):
    return read_route(table if isinstance(table, bytes) else table.encode()).route


@pytest.mark.parametrize("table", SAME_LINE.values(), ids=SAME_LINE)
def test_the_same_line_is_read_however_it_was_saved(table):
    assert points_of(read(table)) == TO_NAHA


def test_a_route_sheet_gives_its_names_and_great_circles():
    assert [(one.name, one.great_circle) for one in read(JRC).waypoints] == [("A", False), ("B", False), ("C", True)]


def test_south_and_west_are_negative_in_their_minutes_too():
    table = "Lat,Lon\n0 30 S,179 30 W\n-0 45,-179 15\n-1.5,181"
    assert points_of(read(table)) == [(-0.5, -179.5), (-0.75, -179.25), (-1.5, -179)]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (PLAIN.replace("31.05", "N/A"), "Line 3 .* latitude N/A"),
        (PLAIN.replace("31.05,130.55", ","), "Line 3"),
        (PLAIN.replace("26.235", "nan"), "Line 4"),
        (PLAIN.replace("Latitude,Longitude", "Longitude,Latitude"), "Line 2 .* swapped"),
        (MINUTES.replace("03.0", "63.0"), "Line 3"),
        (BARE.replace("31.585", ""), "Line 1"),
        (BARE.replace("31.585", "#REF!"), "Line 1"),
        (JRC.replace("34.500", ""), "Line 4"),
        (JRC.replace("130,34.500", ",34.500"), "Line 4"),
        ("12.5,31.585,130.575\n20.5,31.05,130.55", "Head their columns"),
    ],
)
def test_a_waypoint_in_doubt_is_never_dropped_or_guessed(table, cause):
    with pytest.raises(RouteError, match=cause):
        read(table)
