"""JMA's sea areas: 12 regions divided into 37 areas near Japan, and the named seas of the high-seas bulletin."""

from collections.abc import Iterable
from dataclasses import dataclass

from bot.sea.words import Name


@dataclass(frozen=True)
class SeaArea:
    code: str
    name: Name

    @property
    def is_sea(self) -> bool:
        """Whether this is a named sea of the high-seas bulletin, or a part of one, and not a regional area."""
        return self.code.startswith("9")


@dataclass(frozen=True)
class KnownArea(SeaArea):
    """An area or a coast, with the names of the ports or bays through which a chat subscribed to it."""

    known_as: tuple[Name, ...] = ()
    is_also_chosen: bool = False  # The chat subscribed to the area itself too, so those names cannot stand for it.


def _table(rows: str) -> dict[str, SeaArea]:
    cells = (row.split(maxsplit=3) for row in rows.strip().splitlines())
    return {code: SeaArea(code, Name(ja, reading, en)) for code, ja, reading, en in cells}


# A region's code ends in 00, and its areas share its first two digits. 5000 is a region and its only area.
_REGIONAL = _table("""
1000 日本海北部及びオホーツク海南部 にほんかいほくぶおよびおほーつくかいなんぶ \
Northern Part of Japan Sea and Southern Part of Okhotsk Sea
1010 サハリン東方海上 さはりんとうほうかいじょう Sea East of Sakhalin
1020 サハリン西方海上 さはりんせいほうかいじょう Sea West of Sakhalin
1030 網走沖 あばしりおき Sea off Abashiri
1040 宗谷海峡 そうやかいきょう Soya Kaikyo
1050 北海道西方海上 ほっかいどうせいほうかいじょう Sea West of Hokkaido
1100 北海道南方及び東方海上 ほっかいどうなんぽうおよびとうほうかいじょう Sea South and East of Hokkaido
1110 北海道東方海上 ほっかいどうとうほうかいじょう Sea East of Hokkaido
1120 釧路沖 くしろおき Sea off Kushiro
1130 日高沖 ひだかおき Sea off Hidaka
1140 津軽海峡 つがるかいきょう Tsugaru Kaikyo
1150 檜山津軽沖 ひやまつがるおき Sea off Hiyama and Tsugaru
2000 三陸沖 さんりくおき Sea off Sanriku
2010 三陸沖東部 さんりくおきとうぶ Eastern Sea off Sanriku
2020 三陸沖西部 さんりくおきせいぶ Western Sea off Sanriku
3000 関東海域 かんとうかいいき Sea off Kanto
3010 関東海域北部 かんとうかいいきほくぶ Northern Sea off Kanto
3020 関東海域南部 かんとうかいいきなんぶ Southern Sea off Kanto
3100 日本海中部 にほんかいちゅうぶ Central Part of Japan Sea
3110 沿海州南部沖 えんかいしゅうなんぶおき Sea off Southern Coast of Maritime Province
3120 秋田沖 あきたおき Sea off Akita
3130 佐渡沖 さどおき Sea off Sado
3140 能登沖 のとおき Sea off Noto
3200 東海海域 とうかいかいいき Sea off Tokai
3210 東海海域東部 とうかいかいいきとうぶ Eastern Sea off Tokai
3220 東海海域西部 とうかいかいいきせいぶ Western Sea off Tokai
3230 東海海域南部 とうかいかいいきなんぶ Southern Sea off Tokai
4000 四国沖及び瀬戸内海 しこくおきおよびせとないかい Sea off Shikoku and Setonaikai
4010 瀬戸内海 せとないかい Setonaikai
4020 四国沖北部 しこくおきほくぶ Northern Sea off Shikoku
4030 四国沖南部 しこくおきなんぶ Southern Sea off Shikoku
4100 日本海西部 にほんかいせいぶ Western Part of Japan Sea
4110 日本海北西部 にほんかいほくせいぶ Northwestern Part of Japan Sea
4120 山陰沖東部及び若狭湾付近 さんいんおきとうぶおよびわかさわんふきん Sea East of Oki Syoto and around Wakasa Wan
4130 山陰沖西部 さんいんおきせいぶ Sea West of Oki Syoto
5000 対馬海峡 つしまかいきょう Tsushima Kaikyo
5100 九州西方海上 きゅうしゅうせいほうかいじょう Sea West of Kyushu
5110 済州島西海上 ちぇじゅとうにしかいじょう Sea West of Cheju Island
5120 長崎西海上 ながさきにしかいじょう Sea West of Nagasaki
5130 女島南西海上 めしまなんせいかいじょう Sea Southwest of Meshima
5200 九州南方海上及び日向灘 きゅうしゅうなんぽうかいじょうおよびひゅうがなだ Sea South of Kyushu and Hyuga Nada
5210 日向灘 ひゅうがなだ Hyuga Nada
5220 鹿児島海域 かごしまかいいき Sea off Kagoshima
5230 奄美海域 あまみかいいき Sea around Amami
6000 沖縄海域 おきなわかいいき Sea around Okinawa
6010 東シナ海南部 ひがししなかいなんぶ Southern Part of East China Sea
6020 沖縄東方海上 おきなわとうほうかいじょう Sea East of Okinawa
6030 沖縄南方海上 おきなわなんぽうかいじょう Sea South of Okinawa
""")

SEAS = _table("""
9010 日本海 にほんかい Japan Sea
9020 ボッ海 ぼっかい Bohai
9030 黄海 こうかい Yellow Sea
9040 東シナ海 ひがししなかい East China Sea
9050 オホーツク海 おほーつくかい Sea of Okhotsk
9060 ベーリング海 べーりんぐかい Bering Sea
9070 南シナ海 みなみしなかい South China Sea
9080 日本の東 にっぽんのひがし Sea East of Japan
9090 日本のはるか東 にっぽんのはるかひがし Sea Far East of Japan
9100 日本の南 にっぽんのみなみ Sea South of Japan
9110 対馬近海 つしまきんかい Sea around Tsushima
9120 沖縄の南 おきなわのみなみ Sea South of Okinawa
9130 台湾海峡 たいわんかいきょう Taiwan Strait
9140 バシー海峡 ばしーかいきょう Bashi Channel
9150 トンキン湾 とんきんわん Gulf of Tonkin
9160 千島近海 ちしまきんかい Sea around Kurils
9170 千島の東 ちしまのひがし Sea East of Kurils
9180 間宮海峡 まみやかいきょう Tartar Strait
9190 アリューシャン近海 ありゅーしゃんきんかい Sea around Aleutians
9200 アリューシャンの南 ありゅーしゃんのみなみ Sea South of Aleutians
9210 カムチャツカの東 かむちゃつかのひがし Sea East of Kamchatka
9220 フィリピンの東 ふぃりぴんのひがし Sea East of Philippines
9230 ミンダナオ島の東 みんだなおとうのひがし Sea East of Mindanao
9240 セレベス海 せれべすかい Celebes Sea
9250 スル海 するかい Sulu Sea
9260 マーシャル諸島 まーしゃるしょとう Marshalls
9270 トラック諸島 とらっくしょとう Truks
9280 ミッドウェー諸島 みっどうぇーしょとう Midways
9290 ウェーク島 うぇーくとう Wake
9300 マリアナ諸島 まりあなしょとう Marianas
9310 カロリン諸島 かろりんしょとう Carolines
9320 南鳥島 みなみとりしま Minamitorishima
9330 小笠原諸島 おがさわらしょとう Ogasawara Islands
""")

# Nine seas have parts. The last digit of the code says which.
SEA_PARTS = {
    "1": Name("東部", "とうぶ", "Eastern"),
    "2": Name("南部", "なんぶ", "Southern"),
    "3": Name("西部", "せいぶ", "Western"),
    "4": Name("北部", "ほくぶ", "Northern"),
    "5": Name("中部", "ちゅうぶ", "Central"),
}


def part_name(whole: Name, part: Name) -> Name:
    return Name(whole.ja + part.ja, whole.reading + part.reading, f"{part.en} Part of {whole.en}")


_PARTS_OF_SEAS = {
    code[:3] + digit: SeaArea(code[:3] + digit, part_name(SEAS[code].name, part))
    for code in ("9010", "9020", "9030", "9040", "9050", "9060", "9070", "9240", "9250")
    for digit, part in SEA_PARTS.items()
}

AREAS = _REGIONAL | SEAS | _PARTS_OF_SEAS
REGIONS = {
    region: tuple(code for code in _REGIONAL if code[:2] == region[:2] and code != region) or (region,)
    for region in _REGIONAL
    if region.endswith("00")
}
REGIONAL_AREAS = tuple(code for codes in REGIONS.values() for code in codes)
EVERYWHERE = frozenset((*REGIONAL_AREAS, *SEAS))


def expand(code: str) -> tuple[str, ...]:
    """Returns the codes of a region's areas. Any other code is returned alone."""
    return REGIONS.get(code, (code,))


def region_of(code: str) -> str:
    return code[:2] + "00"


def whole_sea(code: str) -> str:
    """Returns the code of the named sea that a part belongs to: 9010 (Japan Sea) for 9014 (its northern part)."""
    return code[:3] + "0"


def gathered(areas: Iterable[SeaArea]) -> tuple[SeaArea, ...]:
    """Sorts areas into JMA's order, and replaces a complete set of a region's areas by the region.

    A `KnownArea` is never replaced, because the names of its ports would be lost.
    """
    by_code = {area.code: area for area in areas}
    for region, codes in REGIONS.items():
        if all(code in by_code and not isinstance(by_code[code], KnownArea) for code in codes):
            by_code = {code: area for code, area in by_code.items() if code not in codes} | {region: AREAS[region]}
    return tuple(by_code[code] for code in sorted(by_code))


def named(codes: Iterable[str]) -> tuple[Name, ...]:
    """Returns the names of these areas, with a region's name in place of a complete set of its areas."""
    return tuple(area.name for area in gathered(AREAS[code] for code in codes))
