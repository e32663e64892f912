import csv
import io
import re
import shlex
import struct
import subprocess
import sys
import zipfile
from datetime import datetime, time
from pathlib import Path
from unicodedata import normalize

import openpyxl
import pytest
import yaml

from bot.channels.registry import PLATFORMS
from bot.importer import writing
from bot.importer.columns import column_for
from bot.subscriptions.file.entries import entry_keys
from bot.subscriptions.file.reader import read_subscriptions
from tests.support.harbour import ROOT
from tests.support.stories import JAPANESE

ENGLISH = ["Ship name", "Port", "Telegram ID", "Language", "Office", "Wind (m/s)"]
IN_JAPANESE = ["船　名", "港", "テレグラム", "言語", "事務所", "風速（ｍ／ｓ）"]
SHIPS = [
    ["さくら丸", "鹿児島、那覇", -1001234567890, "日本語", "Ops room", 13],
    ["Ocean Star", "Kobe", 431000001, "English", "Ops room", 12.5],
]
EXPECTED = [
    {"name": "Ops room", "console": True},
    {"name": "さくら丸", "telegram": -1001234567890, "ports": ["鹿児島", "那覇"], "language": "日本語"}
    | {"limits": {"wind": "13 m/s"}, "office": "Ops room"},
    {"name": "Ocean Star", "telegram": 431000001, "ports": ["Kobe"], "language": "English"}
    | {"limits": {"wind": "12.5 m/s"}, "office": "Ops room"},
]


def as_csv(*rows, separator=",", encoding="utf-8"):
    written = io.StringIO()
    csv.writer(written, delimiter=separator).writerows(rows)
    return written.getvalue().encode(encoding)


def as_xlsx(*rows, merged=(), before=None):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    if before:
        book.create_sheet("Cover", 0).append(before)
    book.save(saved)
    return saved.getvalue()


def with_sheet(workbook, edit):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as new:
        for name in sorted(old.namelist(), key=lambda name: "sheet1" in name):
            new.writestr(name, edit(old.read(name)) if "sheet1" in name else old.read(name))
    return packed.getvalue()


def with_ids(first, second):
    return [[*row[:2], chat, *row[3:]] for row, chat in zip(SHIPS, (first, second), strict=True)]


@pytest.fixture
def imported(umiwatch):
    """Runs `import` on these bytes. Whatever it prints is put through `check`."""

    def run(data, *options):
        Path("ships").write_bytes(data)
        ran = umiwatch("import", "ships", *options)
        assert (ran.status == 0) == bool(ran.out)
        if ran.out:
            Path("subscriptions.yaml").write_text(ran.out, encoding="utf-8")
            checked = umiwatch("check")
            assert checked.status == 0, checked.err
            ran.entries = yaml.safe_load(ran.out)["subscriptions"]
        return ran

    return run


FORMS = {
    "plain": lambda: as_csv(ENGLISH, *SHIPS),
    "Japanese headings in Shift_JIS": lambda: as_csv(IN_JAPANESE, *SHIPS, encoding="cp932"),
    "a BOM and semicolons": lambda: as_csv(ENGLISH, *SHIPS, separator=";", encoding="utf-8-sig"),
    "Excel's Unicode text": lambda: as_csv(ENGLISH, *SHIPS, separator="\t", encoding="utf-16"),
    "a stray NUL": lambda: as_csv(ENGLISH, *SHIPS).replace(b"\r\n", b"\0\r\n", 1),
    "NULs before Shift_JIS": lambda: b"\0" * 64 + as_csv(IN_JAPANESE, *SHIPS, encoding="cp932"),
    "a stated separator": lambda: b"sep=|\r\n" + as_csv(ENGLISH, *SHIPS, separator="|"),
    "titles and gaps": lambda: as_csv(["Name", "Fleet; 2027"], [], ENGLISH, SHIPS[0], [""] * 6, ENGLISH, SHIPS[1]),
    "a total": lambda: as_csv(ENGLISH, *SHIPS, ["合計 2隻", "", -1000803567889], ["※ 4月現在"]),
    "as accounts write them": lambda: as_csv(ENGLISH, *with_ids("(1,001,234,567,890)", "４３１０００００１")),
    "a Mac's accents": lambda: normalize("NFD", as_csv(IN_JAPANESE, *SHIPS).decode()).encode(),
    "floats": lambda: as_csv(ENGLISH, *with_ids("-1001234567890.0", "431000001,00")),
    "exponents": lambda: as_csv(ENGLISH, *with_ids("-1.00123456789E+12", "4.31000001e8")),
    "thousands": lambda: as_csv(ENGLISH, *with_ids("-1,001,234,567,890", "431 000 001")),
    "kept as text": lambda: as_csv(ENGLISH, *with_ids('="-1001234567890"', "'431000001")),
    "a ditto": lambda: as_csv(ENGLISH, SHIPS[0], [*SHIPS[1][:4], "〃", "12,5"]),
    "two rows of headings": lambda: as_csv(
        ["Ship", "Port", "Contact", "", "Office", "Limits"], ["", "", "Telegram", "Language", "", "Wind (m/s)"], *SHIPS
    ),
    "a workbook": lambda: as_xlsx(IN_JAPANESE, *with_ids(-1001234567890.0, 431000001.0), before=["Name", "Signed"]),
    "merged cells": lambda: as_xlsx(
        ["船舶一覧"],
        ENGLISH,
        [SHIPS[0][0], "鹿児島", *SHIPS[0][2:]],
        [None, "那覇"],
        SHIPS[1],
        merged=["A1:F1", "A3:A4", "E3:E5"],
    ),
    "a sheet that misstates its size": lambda: with_sheet(
        as_xlsx(ENGLISH, *SHIPS), lambda xml: xml.replace(b'ref="A1:F3"', b'ref="A1"')
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_the_list_gives_the_same_subscriptions(imported, form):
    assert imported(FORMS[form]()).entries == EXPECTED


def test_every_key_of_the_file_is_a_heading():
    assert [key for key in entry_keys(PLATFORMS) if column_for(key).key != key] == []


def test_times_switches_and_positions_are_read_as_excel_holds_them(imported):
    headings = ["Name", "船名 / Vessel", "Slack", "緯度", "経度", "briefing", "tsunami", "limits"]
    ran = imported(as_xlsx(headings, ["The master", "18", "#ops", 31.5, 130.25, time(6, 30), False, "waves 2 m"]))
    assert ran.entries == [
        {"name": "18", "slack": "#ops", "position": "31.5 130.25", "tsunami": "off"}
        | {"limits": {"waves": "2 m"}, "briefing": ["06:30"]}
    ]
    assert "Ignored column A, 'Name'" in ran.err


def test_mail_line_and_mmsi_are_read_through_their_own_rows(imported):
    chat = "U" + "0123456789abcdef" * 2
    rows = [
        ["船名", "MMSI番号", "メールアドレス", "email_style", "LINE ID", "Telegram"],
        ["A", "4.31000001E+08", "a@example.com", "ascii"],
        ["B", "431000002.0", "", "", chat],
        ["C", 431000003, "", "", "@an-id-from-the-app", 3],
        ["D", 431, "d@example.com"],
    ]
    ran = imported(as_csv(*rows))
    assert ran.entries == [
        {"name": "A", "email": "a@example.com", "email_style": "ascii", "mmsi": 431000001},
        {"name": "B", "line": chat, "mmsi": 431000002},
        {"name": "C", "telegram": 3, "mmsi": 431000003},
    ]
    assert "Row 4, 'C': line was not used" in ran.err
    assert "Left out row 5, 'D': mmsi" in ran.err


def test_a_route_is_read_as_offices_write_one(imported):
    Path("line.csv").write_text("lat,lon\n30,131\n29,131\n")
    rows = [
        ["船名", "航路", "出港時刻", "速力", "telegram", "港"],
        ["A", "神戸〜大阪航路", time(18), 20, 1],
        ["B", "Kobe - Osaka", datetime.fromisoformat("2027-08-26 18:00"), "12.5 kt", 2],
        ["C", "30-30N 131E → 29N 131E", None, None, 3],
        ["D", "line.csv", None, None, 4],
        ["E", None, None, 14, 5, "Kobe"],
        ["F", "Kobe - Atlantis", None, None, 6],
    ]
    ran = imported(as_xlsx(*rows))
    assert [[one.get(key) for key in ("route", "depart", "speed")] for one in ran.entries] == [
        [["神戸", "大阪"], "18:00", "20 kt"],
        [["Kobe", "Osaka"], "2027-08-26 18:00", "12.5 kt"],
        [["30-30N 131E", "29N 131E"], None, None],
        ["line.csv", None, None],
        [None, None, None],
    ]
    assert "Row 6, 'E': its speed was not used" in ran.err
    assert "Left out row 7, 'F': route" in ran.err


def test_each_ignored_column_and_unusable_row_is_named(imported):
    rows = [
        ["船名", "総トン数", "", "港", "telegram"],
        ["Good", 499, "x", "横浜", 1],
        ["Lost port", "", "", "Atlantis", 2],
        ["", "", "", "横浜", 3],
        ["Rounded", "", "", "横浜", "-1.00123E+12"],
        ["Good", "", "", "横浜", 5],
        ["Nowhere", "", "", "", 6],
        ["Broken", "", "", "横浜", "#REF!"],
        ["Shifted", "", "", "横浜", "神戸", 7],
    ]
    ran = imported(as_csv(*rows))
    assert ran.entries == [{"name": "Good", "telegram": 1, "ports": ["横浜"]}]
    for line, words in zip(
        ran.err.splitlines(),
        [
            "column B, '総トン数'",
            "column C, which has no heading",
            "row 3, 'Lost port': ports: no port is called 'Atlantis'",
            "row 4: it has no ship's name",
            "row 5, 'Rounded': telegram: -1.00123E+12 has lost its last digits",
            "row 6, 'Good': row 2 has the same name",
            "row 7, 'Nowhere': 'Nowhere' could match nothing",
            "row 8, 'Broken': telegram: it holds Excel's error #REF!",
            "row 9, 'Shifted': it has more cells than there are headings",
            "Rows left out: 7",
        ],
        strict=True,
    ):
        assert words in line
    assert ran.out.count("NOT IMPORTED") == 5
    assert all(map(JAPANESE.search, imported(as_csv(*rows), "--lang", "ja").err.splitlines()))


def test_more_mistakes_than_the_file_would_list_are_all_named(imported):
    ran = imported(as_csv(["name", "port", "telegram"], ["Good", "Kobe", 1], *([n, "Kobe", "x"] for n in range(60))))
    assert ran.err.count("Left out row") == 60


def test_an_office_keeps_its_own_row_and_one_that_is_unusable_gets_a_stand_in(imported):
    rows = [["name", "office", "slack"], ["A", "ops", "#a"], ["Ops", "", "#ops"], ["B", "Desk", "#b"]]
    ran = imported(as_csv(*rows, ["Desk", "", "not a channel"], ["C", "Ops", "#ops"]))
    assert [(one["name"], one.get("slack")) for one in ran.entries] == [
        ("Desk", None),
        ("A", "#a"),
        ("Ops", "#ops"),
        ("B", "#b"),
    ]
    assert "row 6, 'C': office: this is the ship's own chat" in ran.err


AWKWARD = [
    "さくら　丸",
    "O'Brien's $(touch owned) `id`; & Co",
    'a: b # c "d" \\ [e] {f} *g &h !i',
    "x ＃ y　#z “q” ：",
    "=SUM(A1)",
    "@here",
    "--help",
    "null ship",
    "0110",
    "1e3",
    "yes",
]


@pytest.mark.parametrize("write", [as_csv, as_xlsx])
def test_a_name_stays_text_in_the_file(imported, monkeypatch, write):
    monkeypatch.setenv("SECRET", "hunter2")
    names = [*AWKWARD, "${SECRET}", "two\nlines\u2028  telegram: 9"]
    ran = imported(write(["name", "port", "telegram"], *([name, "Kobe", n] for n, name in enumerate(names, start=1))))
    read = read_subscriptions(ran.out.encode(), {"SECRET": "hunter2"}, PLATFORMS)
    assert [one.name for one in read.entries] == [*AWKWARD, "$ {SECRET}", "two lines telegram: 9"]
    assert [one["name"] for one in ran.entries] == [one.name for one in read.entries]


def test_a_ship_with_no_chat_gets_a_command_that_works(imported, umiwatch):
    ran = imported(as_csv(["name", "port", "telegram"], *([name, "Kobe\nNaha", "未定"] for name in AWKWARD)))
    assert ran.entries == [{"name": "Office", "console": True}]
    assert "#     ports: [Kobe, Naha]" in ran.out
    commands = [line[2:] for line in ran.out.splitlines() if line.startswith("# umiwatch invite")]
    script = "\n".join(['umiwatch() { printf "%s\\n" "$3"; }', *commands])
    assert subprocess.run(["sh", "-c", script], capture_output=True, encoding="utf-8").stdout.splitlines() == AWKWARD
    for command in commands:
        assert "/start " in umiwatch(*shlex.split(command)[1:]).out


def test_on_windows_a_command_has_nothing_that_its_shells_act_on(monkeypatch):
    monkeypatch.setattr(writing, "_ON_WINDOWS", True)
    assert writing._for_a_shell("""O'Brien & "$x" %PATH%""") == '''"O'Brien & ＂＄x＂ ％PATH％"'''


def test_a_formula_gives_its_saved_result_and_one_without_is_not_taken_for_an_empty_cell(imported):
    book = as_xlsx(["name", "port", "telegram"], ["A", "Kobe", "=40+2"], ["B", "Kobe", "=1+1"])
    ran = imported(with_sheet(book, lambda xml: re.sub(rb"<f>40\+2</f><v ?/?>(</v>)?", b"<f>40+2</f><v>42</v>", xml)))
    assert [one["telegram"] for one in ran.entries] == [42]
    assert "row 3, 'B': telegram" in ran.err


def a_bomb(stated_size=None):
    packed = with_sheet(as_xlsx(ENGLISH), lambda xml: xml + b" " * 11_000_000)
    at = packed.rindex(b"PK\x01\x02") + 24  # where the directory gives the last part's size
    return packed[:at] + struct.pack("<I", stated_size) + packed[at + 4 :] if stated_size else packed


REFUSED = {
    "has a heading for the ships' names": lambda: b"",
    "No row of ships could be used": lambda: as_csv(ENGLISH),
    "larger than 5 MB": lambda: b"name\n" * 1_000_001,
    "more than 5,000 rows": lambda: b"name\n" * 5001,
    "row 2 is never closed": lambda: b'name,port\n"A,Kobe\nB,Kobe\n',
    "line 2 is not UTF-8": lambda: b"name\n\x81\x20\xff\n\n\n\n",
    "old .xls workbook": lambda: b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
    "larger than 10 MB": a_bomb,
    "it is damaged": lambda: a_bomb(stated_size=1000),
    "is damaged": lambda: as_xlsx(ENGLISH, *SHIPS)[:-100],
    "damaged": lambda: with_sheet(as_xlsx(ENGLISH, *SHIPS), lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_file_that_cannot_be_used_is_refused_with_its_cause(imported, cause):
    ran = imported(REFUSED[cause]())
    assert (ran.status, ran.out) == (2, "")
    assert cause in ran.err


def test_a_range_merged_to_the_end_of_the_sheet_costs_only_the_rows_that_exist(imported):
    merge = b'</sheetData><mergeCells><mergeCell ref="G2:XFD1048576"/></mergeCells>'
    assert (
        imported(with_sheet(as_xlsx(ENGLISH, *SHIPS), lambda xml: xml.replace(b"</sheetData>", merge))).entries
        == EXPECTED
    )


def test_openpyxl_is_not_loaded_for_a_csv_file():
    script = "import sys, bot.cli.import_ships as it; it.read_table(b'name\\nA'); sys.exit('openpyxl' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0


def test_a_second_destination_becomes_the_fallback(imported):
    ran = imported(as_csv(["Ship name", "Port", "Telegram ID", "Email"], ["Aoba", "Kobe", 431, "master@ship.example"]))
    assert ran.entries == [
        {"name": "Aoba", "telegram": 431, "ports": ["Kobe"], "fallback": {"email": "master@ship.example"}}
    ]
