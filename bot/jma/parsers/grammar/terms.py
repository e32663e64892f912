"""JMA's fixed vocabulary, and the phrases that several of its products share."""

import re
from collections.abc import Iterable

from bot.catalogue.text import text
from bot.errors import BulletinError
from bot.jma.parsers.grammar.document import Node, attribute, number, text_at
from bot.sea.geography.areas import AREAS, SeaArea, expand
from bot.sea.geography.position import Position
from bot.sea.measures import Compass, Measure, Unit, alike
from bot.sea.outlook import Icing
from bot.sea.warnings import Hazard, Kind
from bot.sea.words import Name, Phrase, phrase, verbatim

_CARDINALS = str.maketrans("NESW", "北東南西")
COMPASS = {point.translate(_CARDINALS): point for point in Compass}
ICING = {"弱い": Icing.LIGHT, "並": Icing.MODERATE, "並み": Icing.MODERATE, "強い": Icing.SEVERE}

_UNITS = {
    "ノット": Unit.KNOTS,
    "m/s": Unit.METRES_A_SECOND,
    "km/h": Unit.KM_AN_HOUR,
    "海里": Unit.MILES,
    "km": Unit.KM,
    "m": Unit.METRES,
    "hPa": Unit.HECTOPASCALS,
    "度": Unit.CELSIUS,
}

_WARNINGS = {
    "10": ("海上着氷警報", Kind.ICING),
    "11": ("海上濃霧警報", Kind.FOG),
    "12": ("海上うねり警報", Kind.SWELL),
    "20": ("海上風警報", Kind.WIND),
    "21": ("海上強風警報", Kind.GALE),
    "22": ("海上暴風警報", Kind.STORM),
    "23": ("海上台風警報", Kind.TYPHOON),
}
_KINDS = dict(_WARNINGS.values())
_NO_WARNING = ("海上警報解除", "海上警報なし")

_TERMS = {
    "突風に注意": "gusts",
    "高波に注意": "high_waves",
    "うねりを伴う": "with_swell",
    "やや高いうねりを伴う": "with_moderate_swell",
    "高いうねりを伴う": "with_heavy_swell",
    "所々濃い霧のため見通しが悪くなっている": "dense_fog",
    "所々濃い霧のため見通しが悪くなる見込み": "dense_fog_expected",
    "予報なし": "no_forecast_ice",
    "不明": "unknown",
    "不定": "variable",
    "静穏": "calm",
    "正確": "position_good",
    "ほぼ正確": "position_fair",
    "不確実": "position_poor",
    "付近": "position_near",
    "中心付近": "near_centre",
    "中心付近を除く": "away_from_centre",
    "発達中": "developing",
    "発達した": "developed",
    "発生予想": "expected_to_form",
    "その後の見通し": "extended_outlook",
    "その後の進路の見通し": "extended_outlook",
    "大型": "large",
    "超大型": "very_large",
    "強い": "strong",
    "非常に強い": "very_strong",
    "猛烈な": "violent",
    "低": "low",
    "低気圧": "low",
    "別の低": "another_low",
    "別の低気圧": "another_low",
    "高": "high",
    "高気圧": "high",
    "低圧部": "low_pressure_area",
    "熱低": "depression",
    "熱帯低気圧": "depression",
    "熱帯低気圧(TD)": "depression",
    "台風": "tropical_cyclone",
    "台風(TS)": "tropical_storm",
    "台風(STS)": "severe_tropical_storm",
    "台風(TY)": "typhoon",
    "ハリケーン(Hurricane)": "hurricane",
    "ハリケーン": "hurricane",
    "発達した熱帯低気圧(TropicalStorm)": "foreign_tropical_storm",
    "発達した熱帯低気圧": "foreign_tropical_storm",
    "温低": "extratropical_low",
    "温帯低気圧": "extratropical_low",
    "温帯低気圧(LOW)": "extratropical_low",
    "温暖前線": "warm_front",
    "寒冷前線": "cold_front",
    "閉塞前線": "occluded_front",
    "停滞前線": "stationary_front",
    "前線": "front",
    "台風発生": "formed",
    "台風発生(域外から入る)": "entered",
    "台風発生予想": "expected_to_develop",
    "温帯低気圧化しつつある": "becoming_extratropical",
    "発表間隔変更(毎時から3時間毎)": "now_three_hourly",
    "発表間隔変更(3時間毎から毎時)": "now_hourly",
    "警報は6時間毎に更新します。": "six_hourly",
    "周辺海域警戒": "volcano_waters",
    "沿岸部に噴火の影響が及ぶおそれ": "volcano_coast",
    "周辺海域に噴火の影響が及ぶおそれ": "volcano_may_affect",
    "周辺海域へ噴火の影響の及ぶおそれ": "volcano_may_affect",
    "周辺海域へ噴火の影響の及ぶおそれなし": "volcano_no_effect",
    "噴火による影響が及ぶおそれ": "volcano_may_affect",
    "噴火警報解除": "volcano_lifted",
    "活火山であることに留意": "volcano_active",
    "活火山であることに留意(海底火山)": "volcano_active",
}


def term(words: str) -> Phrase:
    key = _TERMS.get(words.replace(" ", ""))
    return phrase(f"term.{key}") if key else verbatim(words)


def terms(*sentences: str) -> tuple[Phrase, ...]:
    """Returns a term for each sentence. A sentence that is only known terms with spaces between gives one for each."""
    found: list[Phrase] = []
    for sentence in filter(None, sentences):
        whole, pieces = term(sentence), [term(piece) for piece in sentence.split()]
        found += pieces if whole.key == "verbatim" and all(one.key != "verbatim" for one in pieces) else [whole]
    return tuple(found)


def optional_term(words: str) -> Phrase | None:
    return term(words) if words else None


def compass(words: str) -> Compass:
    if words not in COMPASS:
        raise BulletinError(text("bulletin.not_a_compass_point", words=words))
    return COMPASS[words]


def measure(nodes: Iterable[Node], like: Unit) -> Measure | None:
    """Reads the figures in these elements, or returns None if all are empty.

    Each unit must measure the same thing as `like`, so knots accept m/s but not metres.
    """
    figures = []
    for node in filter(text_at, nodes):
        its_name = attribute(node, "unit")
        unit = _UNITS.get(its_name)
        if unit is None or not alike(unit, like):
            raise BulletinError(text("bulletin.unknown_unit", tag=node.tag, line=node.sourceline, unit=its_name))
        figures.append((number(text_at(node)), unit))
    return Measure.of(*figures) if figures else None


def hazard(kind: Node) -> Hazard | None:
    """Returns the hazard that a Kind element names, or None for an all-clear.

    The name is trusted over the code, because JMA's own examples pair some names with the wrong code.
    """
    code = text_at(kind, "Code")
    name = text_at(kind, "Name") or (_WARNINGS[code][0] if code in _WARNINGS else code)
    if not name:
        raise BulletinError(text("bulletin.unnamed_warning", line=kind.sourceline))
    if name in (*_NO_WARNING, "00"):
        return None
    return Hazard(_KINDS[name]) if name in _KINDS else Hazard(Kind.OTHER, Name(name))


def sea_areas(area: Node) -> tuple[SeaArea, ...]:
    """The areas that an Area element means: a region is expanded, and an unknown area keeps JMA's name."""
    code, name = text_at(area, "Code"), text_at(area, "Name")
    code = code or next((known.code for known in AREAS.values() if known.name.ja == name), name)
    if not code:
        raise BulletinError(text("bulletin.unnamed_area", line=area.sourceline))
    if code in AREAS:
        return tuple(AREAS[each] for each in expand(code))
    return (SeaArea(re.sub(r"\W", "", code), Name(name or code)),)


def motion(heading: Compass | None, speed: Measure | None, manner: str) -> Phrase | None:
    if speed:
        return phrase("motion.moving", to=heading, speed=speed) if heading else phrase("motion.speed", speed=speed)
    if manner == "ゆっくり":
        return phrase("motion.slowly_to", to=heading) if heading else phrase("motion.slowly")
    if manner:
        key = {"ほとんど停滞": "motion.almost_stationary", "停滞": "motion.stationary"}.get(manner)
        return phrase(key) if key else term(manner)
    return phrase("motion.heading", to=heading) if heading else None


def system(what: Phrase, pressure: str | None, where: object, moving: Phrase | None) -> Phrase:
    """Returns the phrase that describes a low, a high or a cyclone in one line."""
    more = (Measure.of((float(pressure), Unit.HECTOPASCALS)) if pressure else None, moving)
    return phrase("system.line", what=what, where=where, more=tuple(filter(None, more)))


def forecast_circle(time: object, centre: Position, radius: Measure, chance: str | None) -> Phrase:
    """Returns the phrase for a forecast position. `chance` is the circle's probability in percent, if JMA gives it."""
    circle = phrase("system.circle", radius=radius)
    if chance:
        circle = phrase("system.likely_circle", radius=radius, chance=int(chance))
    return phrase("system.forecast", time=time, where=centre, circle=circle)
