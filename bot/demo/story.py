"""The stories that `demo` plays.

They are a winter storm, a typhoon, a tsunami, two ships with their office, and a ferry's voyage into a gale.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta

from bot.catalogue.text import Text, text
from bot.demo.ashore import OnCoast, coastal, in_town, tsunami
from bot.demo.invented import Invented, Stage, icing, regional, typhoon, warning, wind
from bot.jma.parsers.grammar.document import JST
from bot.sea.geography.gazetteer import PORTS

SUBSCRIPTIONS = """
operator: Demo Shipping
subscriptions:
  - name: 第八北星丸
    console: true
    language: ja
    areas: [網走沖]
    warnings: [海上強風警報, 海上着氷警報]
    quiet_hours: 22:00-05:00
  - name: Port office
    console: true
    language: en
    areas: [Sea off Abashiri, Soya Kaikyo]
    position: 31°35'N 130°34'E
    warnings: [storm]
  - name: 釧路事務所
    console: true
    language: ja
    ports: [釧路]
"""
FLEET = """
operator: Demo Shipping
subscriptions:
  - {name: Fleet desk, slack: "#fleet", language: en, mention: "@here"}
  - {name: Aoba Maru, telegram: 1, language: en, position: 44.3N 144.6E, office: Fleet desk}
  - {name: 第三かえで丸, telegram: 2, language: ja, position: 44.5N 144.3E, office: Fleet desk}
"""
VOYAGE = """
operator: Demo Shipping
subscriptions:
  - name: Ferry Sakura
    console: true
    language: en
    route: [鹿児島, 那覇]
    depart: 2028-02-10 18:00
    speed: 20 kt
"""


@dataclass(frozen=True)
class Scene:
    caption: Text
    bulletin: Invented  # the newest bulletin at the time of the scene
    later: timedelta = timedelta(0)
    confirms: str = ""  # the ship whose button is pressed

    @property
    def time(self) -> datetime:
        return self.bulletin.time + self.later


def _january(day: int, hour: int, minute: int = 0) -> datetime:
    return datetime(2027, 1, day, hour, minute, tzinfo=JST)


def september(day: int, hour: int) -> datetime:
    return datetime(2027, 9, day, hour, 45, tzinfo=JST)


def scenes() -> list[Scene]:
    low = "発達中の低 {} 北緯{}度 東経{}度 北東 20ノット(35キロ)".format
    gale = warning("海上強風警報", "1030", wind("北西", "次第に強まる"), wind("", 40, _january(6, 3)))
    storm = warning("海上暴風警報", "1030", wind("北西", 40), wind("北", 55, _january(6, 9)), remark="突風に注意")
    blowing = warning("海上暴風警報", "1030", wind("北", 55), remark="突風に注意")
    easing = warning("海上強風警報", "1030", wind("北西", 40), wind("", "次第に弱まる", _january(7, 9)))
    ice = warning("海上着氷警報", "1030", icing("並"), icing("強い", _january(6, 21)))
    far = (
        Stage(0, 22.0, 134.5, 55, storm=30, gale=150),
        Stage(24, 24.3, 132.6, 70, storm=110, circle=50),
        Stage(48, 27.0, 131.0, 85, storm=160, circle=80),
    )
    near = (
        Stage(0, 27.2, 130.8, 85, storm=70, gale=210),
        Stage(24, 30.6, 130.0, 85, storm=130, circle=45),
        Stage(48, 34.2, 133.0, 55, storm=130, circle=90),
    )
    here = (Stage(0, 30.9, 130.1, 80, storm=70, gale=210), Stage(24, 34.4, 133.4, 50, storm=90, circle=50))
    ending = "台風消滅（温帯低気圧化）"
    quake = datetime(2027, 11, 5, 3, 10, tzinfo=JST)
    coming = OnCoast("100", "津波警報", 3, quake + timedelta(minutes=20))
    seen = OnCoast("100", "津波警報", 3, "第１波の到達を確認", observed=1.4)
    slight = OnCoast("100", "津波予報（若干の海面変動）")
    kushiro = PORTS["kushiro"].towns
    return [
        Scene(text("demo.gale"), regional(_january(5, 11, 35), gale, synopsis=low(992, 41, 143))),
        Scene(text("demo.reissued"), regional(_january(5, 17, 35), gale, synopsis=low(988, 42, 145))),
        Scene(text("demo.storm"), regional(_january(5, 23, 35), storm, synopsis=low(972, 44, 147))),
        Scene(text("demo.icing"), regional(_january(6, 11, 35), blowing, ice, synopsis=low(964, 46, 150))),
        Scene(text("demo.lowered"), regional(_january(6, 23, 35), easing, ice, synopsis=low(968, 48, 154))),
        Scene(text("demo.waves"), coastal(_january(7, 4), "波浪", dict.fromkeys(kushiro, (in_town("波浪警報", 6),)))),
        Scene(text("demo.waves_lifted"), coastal(_january(7, 10), "波浪", dict.fromkeys(kushiro, ()))),
        Scene(text("demo.all_lifted"), regional(_january(7, 11, 35), warning("海上警報解除", "1000"))),
        Scene(text("demo.typhoon"), typhoon(september(10, 9), far)),
        Scene(text("demo.typhoon_nears"), typhoon(september(12, 9), near)),
        Scene(text("demo.typhoon_arrives"), typhoon(september(13, 9), here)),
        Scene(text("demo.typhoon_ends"), typhoon(september(14, 21), [Stage(0, 38.0, 139.0, 0)], remark=ending)),
        Scene(text("demo.tsunami"), tsunami(quake + timedelta(minutes=3), coming, quake=quake)),
        Scene(
            text("demo.tsunami_observed"), tsunami(quake + timedelta(minutes=28), seen, quake=quake, information=True)
        ),
        Scene(text("demo.tsunami_lifted"), tsunami(quake + timedelta(hours=7), slight, quake=quake)),
    ]


def fleet_scenes() -> list[Scene]:
    storm = regional(datetime(2027, 12, 8, 11, 35, tzinfo=JST), warning("海上暴風警報", "1030", wind("北", 55)))
    return [
        Scene(text("demo.fleet"), storm),
        Scene(text("demo.confirmed"), storm, timedelta(minutes=2), confirms="Aoba Maru"),
        Scene(text("demo.silence"), storm, timedelta(minutes=15)),
        Scene(text("demo.confirmed_late"), storm, timedelta(minutes=21), confirms="第三かえで丸"),
    ]


def voyage_scenes() -> list[Scene]:
    gale = warning("海上強風警報", "5230", wind("北西", 35))
    first, *later = (
        regional(datetime(2028, 2, day, hour, 35, tzinfo=JST), gale) for day, hour in ((10, 11), (10, 23), (11, 11))
    )
    return [
        Scene(text("demo.voyage"), first),
        Scene(text("demo.voyage_enters"), later[0]),
        Scene(text("demo.voyage_passes"), later[1]),
        Scene(text("demo.voyage_arrives"), later[1], timedelta(hours=2)),
    ]
