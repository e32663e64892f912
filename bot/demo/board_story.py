"""The story that `demo --board` plays: a typhoon and a tsunami, over a fleet that reports to one office."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta

from bot.catalogue.text import Text, text
from bot.demo.ashore import OnCoast, calm_in_port, coastal, in_town, tsunami
from bot.demo.invented import OFFICES, Invented, Stage, forecast, high_seas, regional, typhoon, warning, wind
from bot.demo.story import september
from bot.sea.geography.gazetteer import PORTS
from bot.subscriptions.subscription import Language

SILENT_SHIP = 2  # The ship at this place in the list never confirms.
_SHIPS = (
    ("あおば丸", "Aoba Maru", "position: 28.9N 129.2E"),
    ("かえで丸", "Kaede Maru", "position: 30.5N 131.7E"),
    ("すみれ丸", "Sumire Maru", "position: 31.2N 129.2E"),
    ("はまゆう", "Hamayu", "position: 32.4N 133.6E, limits: {waves: 3 m}"),
    ("つばき丸", "Tsubaki Maru", "position: 34.1N 129.9E"),
    ("みずき丸", "Mizuki Maru", "route: [横浜, 志布志], depart: 2027-09-11 05:00, speed: 8 kt"),
    ("けやき丸", "Keyaki Maru", "position: 35.2N 141.2E"),
    ("なでしこ", "Nadeshiko", "position: 37.0N 134.6E"),
    ("しらかば丸", "Shirakaba Maru", "position: 39.3N 138.9E"),
    ("第八北星丸", "Hokusei Maru 8", "position: 42.4N 144.6E"),
    ("はまなす丸", "Hamanasu Maru", "position: 39.6N 142.6E"),
    ("でいご丸", "Deigo Maru", "position: 25.3N 125.9E"),
)
_PORTS = ("kagoshima", "yokohama", "kushiro")
_WINDS = {30: "海上風警報", 40: "海上強風警報", 55: "海上暴風警報", 85: "海上台風警報"}


@dataclass(frozen=True)
class BoardScene:
    caption: Text
    time: datetime
    bulletins: tuple[Invented, ...] = ()
    crews_confirm: bool = False
    jma_is_down: bool = False


def subscriptions(language: Language) -> bytes:
    in_english = language is Language.EN
    office = "Operations room" if in_english else "運航管理室"
    entries = [f"name: {office}, slack: '#ops', ports: [{', '.join(_PORTS)}]"]
    for number, (ja, en, keys) in enumerate(_SHIPS, start=1):
        entries.append(f"name: {en if in_english else ja}, telegram: {number}, office: {office}, {keys}")
    listed = "".join(f"- {{{entry}, language: {language}}}\n" for entry in entries)
    return f"operator: Demo Shipping\nsubscriptions:\n{listed}".encode()


def _at_sea(time: datetime, winds: Mapping[str, int], fog: tuple[str, ...] = ()) -> tuple[Invented, ...]:
    """Writes every region's warnings, one forecast and the high-seas bulletin. `winds` has the knots for each area."""
    forecast_knots = winds.get("4020", 15)
    found = [high_seas(time), forecast(time, code="4020", knots=forecast_knots, waves=forecast_knots // 8)]
    for region, (office, suffix) in OFFICES.items():
        items = [warning(_WINDS[knots], code, wind("東", knots)) for code, knots in winds.items() if code[:2] == region]
        items += [warning("海上濃霧警報", code) for code in fog if code[:2] == region]
        found.append(regional(time, *items or [warning("海上警報解除", f"{region}00")], office=office, suffix=suffix))
    return tuple(found)


def board_scenes() -> list[BoardScene]:
    far = (
        Stage(0, 23.6, 133.4, 65, storm=40, gale=150),
        Stage(24, 26.6, 131.6, 85, storm=100, circle=45),
        Stage(48, 29.4, 131.6, 85, storm=125, circle=75),
    )
    near = (
        Stage(0, 28.2, 130.3, 85, storm=80, gale=200),
        Stage(24, 31.2, 130.6, 80, storm=115, circle=45),
        Stage(48, 34.4, 134.6, 55, storm=135, circle=85),
    )
    first, second, third, last = september(10, 5), september(11, 9), september(12, 9), september(14, 21)
    rising = {"6020": 55, "5230": 40, "4030": 40, "6010": 30, "6030": 30, "5220": 30}
    height = {
        "5230": 85,
        "5220": 55,
        "5130": 55,
        "6020": 40,
        "6010": 40,
        "4030": 40,
        "5210": 40,
        "4020": 40,
        "5120": 30,
    }
    towns, quake = (*PORTS["kagoshima"].towns, *PORTS["shibushi"].towns), third + timedelta(minutes=50)
    coasts = (
        OnCoast("100", "津波警報", 3, quake + timedelta(minutes=20)),
        OnCoast("101", "津波警報", 3, quake + timedelta(minutes=30)),
        *(OnCoast(code, "津波注意報", 1, quake + timedelta(minutes=40)) for code in ("102", "201", "210")),
    )
    waves = tsunami(quake + timedelta(minutes=3), *coasts, quake=quake)
    lifted = (
        *_at_sea(last, {}),
        typhoon(last, [Stage(0, 38.0, 141.0, 0)], remark="台風消滅（温帯低気圧化）"),
        coastal(last, "暴風", dict.fromkeys(towns, ())),
        tsunami(quake + timedelta(hours=7), *(OnCoast(one.code, "津波なし") for one in coasts), quake=quake),
    )
    quiet = [calm_in_port(first, port) for port in _PORTS]
    in_port = coastal(third, "暴風", dict.fromkeys(towns, (in_town("暴風警報", 30, direction="東"),)))
    return [
        BoardScene(text("demo.board.calm"), first, (*_at_sea(first, {}, fog=("1110", "1120")), *quiet)),
        BoardScene(text("demo.board.typhoon"), second, (*_at_sea(second, rising, fog=("1110",)), typhoon(second, far))),
        BoardScene(
            text("demo.board.warnings"), third, (*_at_sea(third, height, fog=("1110",)), typhoon(third, near), in_port)
        ),
        BoardScene(text("demo.board.confirmed"), third + timedelta(minutes=9), crews_confirm=True),
        BoardScene(text("demo.board.outage"), third + timedelta(minutes=35), jma_is_down=True),
        BoardScene(text("demo.board.tsunami"), waves.time, (waves,)),
        BoardScene(text("demo.board.lifted"), last, lifted),
    ]
