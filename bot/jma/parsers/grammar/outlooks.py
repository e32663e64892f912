"""The Base and Becoming steps that warnings, forecasts and observations are all made of."""

import re
from collections.abc import Iterator
from dataclasses import replace

from bot.catalogue.text import text
from bot.errors import BulletinError
from bot.jma.parsers.grammar.deadlines import Calendar
from bot.jma.parsers.grammar.document import Node, all_text, attribute, text_at
from bot.jma.parsers.grammar.places import sub_area
from bot.jma.parsers.grammar.terms import COMPASS, ICING, measure, term, terms
from bot.jma.parsers.grammar.weather import weather
from bot.sea.measures import Unit
from bot.sea.outlook import Bound, Element, Outlook, Step, Trend
from bot.sea.words import Phrase, phrase, verbatim

_ELEMENTS = {
    "風": Element.WIND,
    "天気": Element.WEATHER,
    "濃霧": Element.VISIBILITY,
    "視程": Element.VISIBILITY,
    "波": Element.WAVES,
    "うねり": Element.SWELL,
    "着氷": Element.ICING,
    "流氷": Element.SEA_ICE,
    "海氷": Element.SEA_ICE,
    "気圧": Element.PRESSURE,
    "気温": Element.TEMPERATURE,
}
# For each weather element: the XML tag that holds its figures, and the kind of unit that they must be in.
_FIGURES = {
    Element.WIND: ("WindSpeed", Unit.KNOTS),
    Element.VISIBILITY: ("Visibility", Unit.MILES),
    Element.WAVES: ("WaveHeight", Unit.METRES),
    Element.SWELL: ("WaveHeight", Unit.METRES),
    Element.PRESSURE: ("Pressure", Unit.HECTOPASCALS),
    Element.TEMPERATURE: ("Temperature", Unit.CELSIUS),
}
_TRENDS = {
    "次第に強まる": Trend.WORSENING,
    "次第に悪くなる": Trend.WORSENING,
    "次第に高くなる": Trend.WORSENING,
    "次第に弱まる": Trend.EASING,
    "次第に良くなる": Trend.EASING,
    "次第に収まる": Trend.EASING,
}
_BOUNDS = {"以下": Bound.OR_LESS, "以上": Bound.OR_MORE}
# A figure in prose, perhaps again in another unit, and its bound: 0.5海里(1キロ)以下.
_WORDED_FIGURE = re.compile(
    r"([0-9]+(?:\.[0-9]+)?) ?(?:海里|ノット|キロメートル|キロ|メートル) ?(?:\([^()]*\))? ?(以下|以上)?"
)
_SEA_ICE = {"あり": "present", "なし": "none", "発生": "forming", "消滅": "clearing"}
_NOT_VALUES = ("TimeModifier", "Local", "Becoming", "Sentence", "Remark", "AreaName")


def outlooks(prop: Node, calendar: Calendar) -> Iterator[Outlook]:
    """Yields a Property's outlook for each of its sub-areas. An outlook that we cannot read keeps JMA's sentence."""
    element = _ELEMENTS.get(text_at(prop, "Type"), Element.WEATHER)
    parts = [part for part in prop if str(part.tag).endswith("Part")]
    for scope in [scope for part in parts for scope in part.findall("SubArea") or [part]] or [prop]:
        where = sub_area(text_at(scope, "AreaName"))
        try:
            steps = _steps(scope, element, calendar) if text_at(prop, "Type") in _ELEMENTS else ()
        except BulletinError:
            steps = ()
        if steps:
            yield Outlook(element, steps, where, terms(*map(text_at, scope.findall("Remark"))))
        else:
            yield Outlook(element, (), where, (verbatim(text_at(scope, "Sentence") or all_text(scope)),))


def reading(prop: Node) -> Outlook:
    """An observation of one element."""
    element = _ELEMENTS.get(text_at(prop, "Type"), Element.WEATHER)
    try:
        return Outlook(element, (step([value for part in prop for value in part], element),))
    except BulletinError:
        return Outlook(element, (), remarks=(verbatim(all_text(prop)),))


def _steps(scope: Node, element: Element, calendar: Calendar) -> tuple[Step, ...]:
    steps, sentence = [], text_at(scope, "Sentence")
    for node in scope:
        if node.tag == "Base":
            steps.append(step(list(node), element, sentence))
        elif node.tag == "Becoming":
            steps.append(becoming(node, element, calendar, sentence))
        elif node.tag == "Local" and steps:  # the format puts Local inside a step, but some bulletins put it after
            steps[-1] = replace(steps[-1], locally=step(list(node), element, sentence))
    return tuple(steps)


def becoming(node: Node, element: Element, calendar: Calendar, sentence: str = "") -> Step:
    when, deadline = calendar.when(text_at(node, "TimeModifier"))
    return replace(step(list(node), element, sentence), when=when, deadline=deadline)


def step(nodes: list[Node], element: Element, sentence: str = "") -> Step:
    """Builds a step from the children of a Base, Becoming or Local element.

    `sentence` is JMA's prose for the step, which is searched for an "or less" or "or more" that the elements lack.
    """
    sentence = next((text_at(node) for node in nodes if node.tag == "Sentence"), sentence)
    values = [node for node in nodes if node.tag not in _NOT_VALUES]
    if not values:
        raise BulletinError(text("bulletin.step_without_value"))
    tag, unit = _FIGURES.get(element, ("", Unit.METRES))
    figures = measure((node for node in values if node.tag == tag), unit)
    conditions = list(dict.fromkeys(filter(None, (attribute(node, "condition") for node in values))))
    said = [(str(node.tag), text_at(node)) for node in values if node.tag != tag and text_at(node)]
    words = [word for its_tag, value in said for word in _words(its_tag, value)]
    words += [term(one) for one in conditions if one not in _TRENDS and one not in _BOUNDS]
    locally = None
    for local in (node for node in nodes if node.tag == "Local"):
        if element is Element.WEATHER:
            words += weather(text_at(local, "Sentence") or all_text(local))
        else:
            locally = step(list(local), element, sentence)
    bound = next((_BOUNDS[one] for one in conditions if one in _BOUNDS), None)
    if figures and figures.amounts[0].low < figures.amounts[0].high:
        bound = None
    elif figures and not bound:
        first = next(node for node in values if node.tag == tag and text_at(node))
        figure = text_at(first)
        bound = _worded_bound(figure, attribute(first, "description")) or _worded_bound(figure, sentence)
    return Step(
        directions=tuple(COMPASS[value] for its_tag, value in said if its_tag == "WindDirection" and value in COMPASS),
        measure=figures,
        bound=bound,
        trend=next((_TRENDS[one] for one in conditions if one in _TRENDS), None),
        icing=next((ICING[value] for its_tag, value in said if its_tag == "Icing" and value in ICING), None),
        words=tuple(words),
        locally=locally,
    )


def _worded_bound(figure: str, prose: str) -> Bound | None:
    """Returns the bound (以下 or 以上) that JMA's prose puts on a figure, since JMA may state it nowhere else.

    If the prose uses the same figure in more than one way, we cannot tell which applies, and return None.
    """
    bounds = {bound for number, bound in _WORDED_FIGURE.findall(prose) if float(number) == float(figure)}
    return _BOUNDS.get(bounds.pop()) if len(bounds) == 1 else None


def _words(tag: str, value: str) -> tuple[Phrase, ...]:
    """Returns phrases for an XML element's value, unless a field of `Step` already holds that value."""
    if (tag == "WindDirection" and value in COMPASS) or (tag == "Icing" and value in ICING):
        return ()
    if tag == "SeaIce" and value in _SEA_ICE:
        return (phrase(f"sea_ice.{_SEA_ICE[value]}"),)
    return weather(value) if tag == "Weather" else (verbatim(value),)
