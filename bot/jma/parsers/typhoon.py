"""台風解析・予報情報 (VPTW60 to 65, and the older 3-day and 5-day editions)."""

from bot.catalogue.text import text
from bot.errors import BulletinError
from bot.jma.parsers.grammar.deadlines import Calendar
from bot.jma.parsers.grammar.document import Node, attribute, instant, required, text_at
from bot.jma.parsers.grammar.fixes import cyclone_name, fix
from bot.jma.parsers.grammar.terms import terms
from bot.sea.systems import Cyclone, Ending, Fix

_ENDINGS = {
    "台風消滅(温帯低気圧化)": Ending.EXTRATROPICAL,
    "台風消滅(熱帯低気圧化)": Ending.WEAKENED,
    "台風消滅(域外へ出る)": Ending.LEFT,
    "台風発生の可能性が小さくなった": Ending.NOT_DEVELOPING,
}
_MOST_FIXES = 50


def read(report: Node, _: Calendar) -> Cyclone:
    body = required(report, "Body")
    infos = body.findall("MeteorologicalInfos/MeteorologicalInfo")
    if len(infos) > _MOST_FIXES:
        raise BulletinError(text("bulletin.too_many_positions", most=_MOST_FIXES))
    fixes: dict[str, list[Fix]] = {"実況": [], "推定": [], "予報": []}
    for info in infos:
        role = attribute(required(info, "DateTime"), "type")[:2]
        fixes[role if role in fixes else "予報"].append(fix(instant(info, "DateTime"), list(info.iter("Property"))))
    if not fixes["実況"]:
        raise BulletinError(text("bulletin.no_analysis"))
    naming = body.find(".//TyphoonNamePart")
    remark = text_at(naming, "Remark")
    ending = _ENDINGS.get(remark, Ending.OVER if remark.startswith("台風消滅") else None)
    return Cyclone(
        name=cyclone_name(naming),
        analysis=fixes["実況"][0],
        estimate=next(iter(fixes["推定"]), None),
        forecast=tuple(sorted(fixes["予報"], key=lambda ahead: ahead.time)),
        ending=ending,
        remarks=() if remark in _ENDINGS else terms(remark),
    )
