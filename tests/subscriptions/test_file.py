"""The subscriptions file, as offices really write it."""

import random
from datetime import datetime, time, timedelta
from difflib import SequenceMatcher
from zoneinfo import ZoneInfo

import pytest

from bot.channels.registry import PLATFORMS
from bot.errors import InputError
from bot.sea.geography.position import Position
from bot.subscriptions.coordinates import read_position
from bot.subscriptions.file import FileError
from bot.subscriptions.file.reader import read_subscriptions
from bot.subscriptions.settings.table import BRIEFING, LANGUAGE, LIMITS, QUIET_HOURS, TIMEZONE, TYPHOONS, WARNINGS

CLEAN = """\
operator: 北星海運（株）
subscriptions:
  - name: 第８北星丸
    telegram: -100123
    areas: [網走沖, 宗谷海峡]
    warnings: [storm, icing]
    limits: {wind: 13 m/s, waves: 2.5 m}
    briefing: ["06:30"]
    quiet_hours: "22:00-05:00"
    typhoons: "off"
    charts: "off"
    mention: "@here"
"""


def read(text, encoding="utf-8", **variables):
    return read_subscriptions(text.encode(encoding), variables, PLATFORMS)


def mistakes(text):
    with pytest.raises(FileError) as error:
        read(text)
    return [f"{one.line}: {one.cause}" for one in error.value.mistakes]


def test_a_clean_file_and_the_users_own_words_are_kept_as_typed():
    file = read(CLEAN)
    (entry,) = file.entries
    assert (file.operator, entry.name, entry.address.key) == ("北星海運（株）", "第８北星丸", "telegram:-100123")
    assert (entry.watch.areas, entry.watch.settings[WARNINGS]) == ({"1030", "1040"}, {"storm", "typhoon", "icing"})
    assert [str(limit) for limit in entry.watch.settings[LIMITS]] == ["13 m/s", "2.5 m"]
    assert (entry.settings[BRIEFING], str(entry.settings[QUIET_HOURS])) == ((time(6, 30),), "22:00-05:00")
    assert not entry.watch.settings[TYPHOONS]


@pytest.mark.parametrize("encoding", ["cp932", "utf-16", "utf-16-be", "utf-16-le", "utf-8-sig"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_any_usual_encoding_and_line_ending(encoding, newline):
    assert read(CLEAN.replace("\n", newline), encoding) == read(CLEAN)


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("  ", "　"),
        (": ", "："),
        (": ", "：　"),
        ("-100123", "－１００１２３"),
        ("[網走沖, 宗谷海峡]", "網走沖、宗谷海峡"),
        ("[網走沖, 宗谷海峡]", "［網走沖、宗谷海峡］　# 北の海"),
        ("[網走沖, 宗谷海峡]", "[あばしりおき，SOYA KAIKYO,]"),
        ("[網走沖, 宗谷海峡]", "\n      - １０３０\n      - ソウヤカイキョウ"),
        ("[網走沖, 宗谷海峡]", "[網走沖、\n      宗谷海峡]"),
        ("[storm, icing]", "海上暴風警報、着氷"),
        ("[storm, icing]", "[Storm Warning, ICE ACCRETION]"),
        ("{wind: 13 m/s, waves: 2.5 m}", "｛風速：１３ｍ／ｓ、waves：２．５ｍ｝"),
        ("{wind: 13 m/s, waves: 2.5 m}", "\n      Wind: 13M/S\n      waves: 2.5m"),
        ('["06:30"]', "6:30"),
        ('["06:30"]', "０６：３０"),
        ('["06:30"]', "[0630]"),
        ('"22:00-05:00"', "22:00〜5:00"),
        ('"22:00-05:00"', "２２時～５時"),
        ('"off"', "no"),
        ('"off"', "OFF"),
        ('"@here"', "@here"),
        ('"@here"', "“@here”"),
        ("telegram", "Telegram"),
        ("  - name", "  －　ｎａｍｅ"),
        ("operator", "---\noperator"),
    ],
)
def test_these_mean_the_same_as_a_clean_file(clean, typed):
    text = CLEAN.replace(clean, typed)
    assert read(text.replace("－　", "－ ")) == read(CLEAN)


@pytest.mark.parametrize("name", ["no", "0110", "22:00", "1.10", "2026-13-01", "A、B：C"])
def test_a_name_stays_text(name):
    assert read(CLEAN.replace("第８北星丸", name)).entries[0].name == name


def test_anchors_share_settings_and_variables_are_read():
    text = """
operator: ${WHO}
defaults: &crew
  language: en
  areas: &north [1030]
subscriptions:
  - {<<: *crew, name: a, console: true}
  - <<: *crew
    name: b
    language: ja
    slack_webhook: ${HOOK}
"""
    file = read(text, WHO="Line: #1", HOOK="http://127.0.0.1/hook")
    assert file.operator == "Line: #1"
    assert [(one.settings[LANGUAGE], one.watch.areas) for one in file.entries] == [("en", {"1030"}), ("ja", {"1030"})]


def test_every_mistake_is_reported_in_one_pass_with_its_line():
    found = mistakes("""\
operator: x
notify_operator: Opps
subscriptions:
  - name: Ops
    slack: #ops
    area: 1030
    areas: [網走奥]
    warnings: strom
    warnings: fog
    limits: {wind: 13, wave: 2 kt}
    timezone: Asia/Tokio
    position: 139.65, 35.45
  - name: b
    slack_webhook: ${HOOK}
  - name: c
    console: true
  - name: c
    telegram: 1
    areas: 日本海
    language: fr
  - name: d
    console: true
    areas: 日本海
    warnings: swell
    tsunami: off
""")
    expected = [
        "2: notify_operator: no subscription is called 'Opps'; did you mean Ops?",
        '5: slack has no value; a # starts a comment, so write slack: "#channel"',
        "6: unknown key 'area'; did you mean areas?",
        "7: areas: no area is called '網走奥'; did you mean 網走沖",
        "8: warnings: no warning is called 'strom'; did you mean storm?",
        "9: warnings is repeated; it is also on line 8",
        "10: wave: '2 kt' is not in m",
        "10: wind: '13' has no unit; add m/s or kt",
        "11: timezone: 'Asia/Tokio' is not a time zone; did you mean Asia/Tokyo?",
        "12: position: '139.65, 35.45' has latitude and longitude swapped; did you mean 35.45N 139.65E?",
        "14: slack_webhook: ${HOOK} is not set",
        "15: 'c' could match nothing",
        "17: the name 'c' is also used on line 15",
        "20: language: 'fr' is not a language here",
        "21: 'd' could match nothing",
    ]
    assert [one[: len(start)] for one, start in zip(found, expected, strict=True)] == expected


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9}]\n" for n in range(1, 12))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "1: operator is missing"),
        ("operator: x\nsubscriptions:\n", "2: there are no subscriptions"),
        ("operator: x\nsubscriptions:\n\t- name: a", "3: this is indented with a tab"),
        ("operator: x\nsubscriptions:\n  - areas: [a\n    name: b", "3: this is not valid YAML"),
        ("operator: x\nsubscriptions: []\ndefaults: &unused {language: en}", "3: unknown key 'defaults'"),
        ("operator: x\x07", "1: this holds a control character"),
        ("a: &a [*a]", "1: *a has no &a before it"),
        (BOMB, "7: with its aliases expanded"),
        ("a: " + "[" * 100_000, "1: this is nested more than 20 deep"),
        ("#" * 5 * 2**20, "1: the file is larger than 4 MiB"),
    ],
    ids=lambda value: value[:20],
)
def test_a_file_that_cannot_be_used_is_refused_with_the_cause(text, cause):
    assert mistakes(text)[0].startswith(cause)


def test_a_damaged_file_gives_subscriptions_or_mistakes_and_nothing_else():
    dice, refused = random.Random(1), 0
    for _ in range(1500):
        cut = dice.randrange(len(CLEAN))
        try:
            read(
                CLEAN[:cut]
                + "".join(dice.choices("[]{}:-#&*!|>'\"\n 　、$0<%?", k=2))
                + CLEAN[cut + dice.choice([0, 3, 999]) :]
            )
        except FileError as error:
            refused += bool(error.mistakes)
    assert 500 < refused < 1500


@pytest.mark.parametrize(
    "typed",
    [
        "35.5N 139.75E",
        "35.5, 139.75",
        "35.5 139.75",
        "n35.5 e139.75",
        "139.75E 35.5N",
        "35°30'N 139°45'E",
        "35°30′00″N, 139°45′00″E",
        "35-30N 139-45E",
        "35 30.0 N 139 45.0 E",
        "北緯35度30分 東経139度45分",
        "北緯３５．５度、東経１３９．７５度",
    ],
)
def test_the_ways_to_write_a_position(typed):
    assert read_position(typed) == Position(35.5, 139.75)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("139.65N 35.45E", "swapped"),
        ("51.5N 0.1W", "outside JMA's waters"),
        ("-33.9, 151.2", "outside JMA's waters"),
        ("35-75N 139-00E", "minutes"),
        ("35N 36N", "one latitude and one longitude"),
        ("Yokohama", "not a position"),
    ],
)
def test_a_wrong_position_gets_its_cause(typed, cause):
    with pytest.raises(InputError, match=cause):
        read_position(typed)


UNKNOWN_NAMES = {
    "ports": "ports: Yokohoma{n}",
    "areas": "areas: Sea off Abasiri {n}",
    "position": "position: Yokohoma {letters}",
    "office": "office: ship {n}x",
    "key": "areas: 1030, langage{n}: en",
    "limit": "areas: 1030, limits: {{wimd{n}: 13 m/s}}",
    "warnings": "areas: 1030, warnings: strom{n}",
    "timezone": "areas: 1030, timezone: Asia/Tokio{letters}",
}


@pytest.mark.parametrize("wrong", UNKNOWN_NAMES.values(), ids=UNKNOWN_NAMES)
def test_near_misses_are_sought_only_for_the_mistakes_that_are_shown(wrong, monkeypatch):
    comparisons = 0
    compare_with = SequenceMatcher.set_seq1

    def counted(matcher, word):
        nonlocal comparisons
        comparisons += 1
        compare_with(matcher, word)

    def refused(count):
        """How many names were compared, and the error's last line."""
        before = comparisons
        keys = (wrong.format(n=n, letters="".join(chr(ord("a") + int(d)) for d in str(n))) for n in range(count))
        entries = "".join(f"- {{name: ship {n}, console: true, {its}}}\n" for n, its in enumerate(keys))
        with pytest.raises(FileError) as error:
            read(f"operator: x\nsubscriptions:\n{entries}")
        assert "did you mean" in str(error.value.mistakes[0].cause)
        return comparisons - before, str(error.value).splitlines()[-1]

    monkeypatch.setattr(SequenceMatcher, "set_seq1", counted)
    work, _ = refused(50)
    assert work > 0
    assert refused(300) == (work, "… and 250 more")


@pytest.mark.parametrize(
    ("typed", "hours"),
    [("UTC+8", 8), ("+09:00", 9), ("GMT-5", -5), ("ＵＴＣ＋１０", 10), ("+0800", 8), ("UTC+0", 0), ("Etc/GMT-8", 8)],
)
def test_a_time_zone_may_be_hours_from_utc(typed, hours):
    (entry,) = read(f"{CLEAN}    timezone: {typed}\n").entries
    assert datetime(2027, 1, 1, tzinfo=ZoneInfo(entry.settings[TIMEZONE])).utcoffset() == timedelta(hours=hours)


@pytest.mark.parametrize("typed", ["UTC+15", "GMT+5:30"])
def test_an_offset_that_cannot_be_used_is_refused_with_the_forms_that_can(typed):
    (found,) = mistakes(f"{CLEAN}    timezone: {typed}\n")
    assert found.endswith("write a name such as Asia/Manila, or whole hours such as UTC+8")


@pytest.mark.parametrize(
    "ship",
    [
        "name: Alpha, telegram: 2, office: Ops, ports: Yokohoma",
        "name: Alpha, telegram: two, office: ops",
        "telegram: 2, office: Ops",
        "name: Alpha, telegram: 2, office: Opps",
        "name: Alpha, telegram: 2, office: '${UNSET}'",
        "name: Alpha, telegram: 2, ofice: Ops",
    ],
)
def test_an_office_is_not_blamed_for_a_mistake_in_its_ships_entry(ship):
    found = mistakes(f"operator: x\nsubscriptions:\n- {{name: Ops, telegram: 1}}\n- {{{ship}}}\n")
    assert [one.partition(":")[0] for one in found] == ["4"]


def test_the_operators_chat_is_not_blamed_when_its_name_is_misspelt():
    found = mistakes("operator: x\nnotify_operator: Opps\nsubscriptions:\n- {name: Ops, telegram: 1}\n")
    assert found == ["2: notify_operator: no subscription is called 'Opps'; did you mean Ops?"]


def test_an_entry_that_is_nobodys_office_is_still_refused_beside_a_ships_mistake():
    entries = "- {name: Ops, telegram: 1}\n- {name: Idle, telegram: 3}\n- {name: Alpha, telegram: two, office: Ops}\n"
    assert mistakes(f"operator: x\nsubscriptions:\n{entries}")[0].startswith("4: 'Idle' could match nothing")
