"""Reads the terse prose of a synopsis (気象要因), such as 発達中の低 988 北緯46度 東経148度 東南東 20ノット(35キロ)."""

import re

from bot.jma.parsers.grammar.deadlines import Calendar
from bot.jma.parsers.grammar.document import Node, text_at
from bot.jma.parsers.grammar.places import name_of
from bot.jma.parsers.grammar.scanner import Grammar
from bot.jma.parsers.grammar.terms import COMPASS, forecast_circle, motion, system, term
from bot.sea.geography.areas import AREAS
from bot.sea.geography.position import Position
from bot.sea.measures import Measure, Unit
from bot.sea.systems import CycloneName
from bot.sea.warnings import Statement
from bot.sea.words import Phrase, phrase

Match = re.Match[str]

# JMA breaks lines anywhere, so all white space is removed before these patterns are tried.
_N = r"[0-9]{1,4}(?:\.[0-9]{1,2})?"
_AT = rf"[北南]緯{_N}度(?:{_N}分)?[東西]経{_N}度(?:{_N}分)?"
_SIDE = "(?:" + "|".join(sorted(COMPASS, key=len, reverse=True)) + ")"
_WIND = rf"{_N}(?:ノット)?(?:\({_N}メートル\))?(?:から{_N}ノット(?:\({_N}(?:から{_N})?メートル\))?)?"
_FAR = rf"{_N}海里(?:\({_N}キロ\))?"
_MANNER = "(?P<manner>ゆっくり|ほとんど停滞|停滞(?!前線))"
_MOTION = rf"(?:(?P<to>{_SIDE})?(?:(?P<speed>{_N}ノット(?:\({_N}キロ\))?)|{_MANNER}))?"
_CYCLONE = r"台風第?(?P<number>[0-9]{4})号?\(?(?P<name>[ァ-ヺー・]{1,20})?\)?"
_NATURE = "(?P<nature>別の低気圧|別の低|低圧部|低気圧|高気圧|熱帯低気圧|温帯低気圧|熱低|温低|台風|低|高)"
_CENTRE = rf"(?:(?P<pressure>[0-9]{{3,4}})(?:hPa|ヘクトパスカル)?)?(?P<at>{_AT})(?P<near>付近)?{_MOTION}"
_DEADLINE = "(?P<when>今後[0-9]{1,2}時間以内[には]|[0-9]{1,2}日[0-9]{1,2}時までに)?"
_AREA = "|".join(sorted({area.name.ja for area in AREAS.values()}, key=len, reverse=True))
_STOCK = {
    "気圧の傾きが急になっている": "steep",
    "気圧の傾きが急になる見込み": "steep_expected",
    "気圧の傾きが次第に急になる見込み": "steep_expected",
    "気圧の傾きが急になりつつある": "steep_expected",
    "気圧の傾きが緩やかになっている": "slack",
    "冬型の気圧配置となっている": "winter",
    "冬型の気圧配置になっている": "winter",
    "強い寒気が流れ込んでいる": "cold_air",
    "所々濃霧が発生している": "fog",
    "所々で濃霧が発生している": "fog",
    "所々濃霧が発生する見込み": "fog_expected",
    "所々で濃霧が発生する見込み": "fog_expected",
}

_grammar: Grammar[Calendar] = Grammar()


def synopsis(body: Node, calendar: Calendar) -> tuple[Statement, ...]:
    texts = dict.fromkeys(text_at(node).replace(" ", "") for node in body.iter("Synopsis"))
    return tuple(statement for prose in texts for statement in _grammar.statements(prose, calendar))


def _positions(words: str) -> tuple[Position, ...]:
    pattern = rf"([北南])緯({_N})度(?:({_N})分)?([東西])経({_N})度(?:({_N})分)?"
    return tuple(
        Position.at(
            (float(lat) + float(lat_minutes or 0) / 60) * (1 if north == "北" else -1),
            (float(lon) + float(lon_minutes or 0) / 60) * (1 if east == "東" else -1),
        )
        for north, lat, lat_minutes, east, lon, lon_minutes in re.findall(pattern, words)
    )


def _measure(words: str, nautical: Unit, metric: Unit) -> Measure:
    """Reads figures such as 20ノット(35キロ), in which those in brackets are metric."""
    bracketed = "".join(re.findall(r"\(.*?\)", words))
    bare = re.sub(r"\(.*?\)", "", words)
    return Measure.of(
        *((float(figure), nautical) for figure in re.findall(_N, bare)),
        *((float(figure), metric) for figure in re.findall(_N, bracketed)),
    )


def _wind(words: str) -> Measure:
    return _measure(words, Unit.KNOTS, Unit.METRES_A_SECOND)


def _far(words: str) -> Measure:
    return _measure(words, Unit.MILES, Unit.KM)


def _cyclone_name(found: Match) -> CycloneName:
    return CycloneName(found["number"], found["name"] or "")


def _centre(what: Phrase, found: Match) -> Phrase:
    speed = _measure(found["speed"], Unit.KNOTS, Unit.KM_AN_HOUR) if found["speed"] else None
    where = _positions(found["at"])[0]
    moving = motion(COMPASS.get(found["to"]), speed, found["manner"] or "")
    return system(what, found["pressure"], phrase("place.about", at=where) if found["near"] else where, moving)


def _timed(said: Phrase, found: Match, calendar: Calendar) -> Phrase:
    return phrase("synopsis.timed", when=calendar.when(found["when"])[0], what=said) if found["when"] else said


@_grammar.rule(rf"{_CYCLONE}から[変か]わった(?P<quality>発達中の|発達した)?{_NATURE}{_CENTRE}", leads=True)
def _former_cyclone(found: Match, _: Calendar) -> Phrase:
    return _centre(phrase("system.former", what=_nature(found), name=_cyclone_name(found)), found)


@_grammar.rule(rf"(?:{_CYCLONE})?その後の(?:進路の)?見通し", leads=True)
def _outlook(found: Match, _: Calendar) -> Phrase:
    return phrase("synopsis.outlook", name=_cyclone_name(found)) if found["number"] else term("その後の見通し")


@_grammar.rule(rf"{_CYCLONE}{_CENTRE}", leads=True)
def _cyclone(found: Match, _: Calendar) -> Phrase:
    return _centre(phrase("system.cyclone", name=_cyclone_name(found)), found)


@_grammar.rule(rf"(?P<quality>発達中の|発達した)?{_NATURE}{_CENTRE}", leads=True)
def _low(found: Match, _: Calendar) -> Phrase:
    return _centre(_nature(found), found)


def _nature(found: Match) -> Phrase:
    nature = term(found["nature"])
    if not found["quality"]:
        return nature
    return phrase("system.qualified", qualities=(term(found["quality"].removesuffix("の")),), what=nature)


@_grammar.rule(rf"{_DEADLINE}(?:(?P<at>{_AT})(?:付近)?に)?(?:発達する)?{_NATURE}が発生する見込み", leads=True)
def _forming(found: Match, calendar: Calendar) -> Phrase:
    what = term(found["nature"])
    if found["at"]:
        return _timed(phrase("synopsis.forming_at", what=what, at=_positions(found["at"])[0]), found, calendar)
    return _timed(phrase("synopsis.forming", what=what), found, calendar)


@_grammar.rule(
    rf"(?P<nature>(?:温暖|寒冷|閉塞|停滞)?前線)が(?P<line>(?:{_AT}(?:から|を通って|を通り)?){{2,40}})に(?:のび|延び|伸び)(?:る|ている)",
    leads=True,
)
def _front(found: Match, _: Calendar) -> Phrase:
    return phrase("system.front", what=term(found["nature"]), line=_positions(found["line"]))


@_grammar.rule(
    rf"(?P<areas>(?:(?:{_AREA})(?:、|及び|および|と)?){{1,8}}では)?(?P<stock>{'|'.join(_STOCK)})", leads=True
)
def _stock(found: Match, _: Calendar) -> Phrase:
    said = phrase(f"synopsis.{_STOCK[found['stock']]}")
    if not found["areas"]:
        return said
    return phrase("synopsis.in_areas", areas=tuple(map(name_of, re.findall(_AREA, found["areas"]))), what=said)


@_grammar.rule("位置(正確|ほぼ正確|不確実)")
def _accuracy(found: Match, _: Calendar) -> Phrase:
    return term(found[1])


@_grammar.rule(
    rf"{_DEADLINE}(?:(?P<place>中心付近(?:を除く)?)の?)?最大(?P<gust>瞬間)?風速は?(?P<wind>{_WIND})(?:に達する見込み|の見込み)?"
)
def _max_wind(found: Match, calendar: Calendar) -> Phrase:
    said = phrase("system.gusts" if found["gust"] else "system.wind", wind=_wind(found["wind"]))
    if found["place"]:
        said = phrase("system.placed", what=said, place=term(found["place"]))
    return _timed(said, found, calendar)


@_grammar.rule(
    rf"{_DEADLINE}中心(?:の|から)?(?:(?P<side>{_SIDE})側|半径)?(?P<far>{_FAR})(?:以内)?"
    rf"(?:と(?:(?P<other_side>{_SIDE})側|その他)(?P<other_far>{_FAR}))?(?:以内)?(?:の風|では|で)(?P<wind>{_WIND})"
    r"(?P<or_more>以上)?(?:に達する見込み|の見込み)?"
)
def _wind_radii(found: Match, calendar: Calendar) -> Phrase:
    reach = [_reach(found["far"], found["side"], "radius.all_round")]
    if found["other_far"]:
        reach.append(_reach(found["other_far"], found["other_side"], "radius.elsewhere"))
    wind = _wind(found["wind"])
    strength = phrase("bound.or_more", value=wind) if found["or_more"] else wind
    return _timed(phrase("system.winds_within", wind=strength, reach=tuple(reach)), found, calendar)


def _reach(far: str, side: str | None, otherwise: str) -> Phrase:
    return phrase("radius.side", length=_far(far), side=COMPASS[side]) if side else phrase(otherwise, length=_far(far))


@_grammar.rule(
    rf"(?P<day>[0-9]{{1,2}})日(?P<hour>[0-9]{{1,2}})時予報円中心(?P<at>{_AT})半径(?P<far>{_FAR})(?:確率(?P<chance>[0-9]{{2}})%)?"
)
def _forecast_circle(found: Match, calendar: Calendar) -> Phrase:
    time = calendar.day_and_hour(int(found["day"]), int(found["hour"]))
    return forecast_circle(time, _positions(found["at"])[0], _far(found["far"]), found["chance"])


@_grammar.rule(rf"{_DEADLINE}{_NATURE}に(?:変わる|かわる|なる)(?:見込み)?")
def _becoming(found: Match, calendar: Calendar) -> Phrase:
    return _timed(phrase("synopsis.becoming", what=term(found["nature"])), found, calendar)


@_grammar.rule("温帯低気圧化しつつある")
def _transition(found: Match, _: Calendar) -> Phrase:
    return term(found[0])
