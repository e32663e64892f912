"""津波警報・注意報・予報, 津波情報 and 沖合の津波観測に関する情報, which share one format."""

import re
from collections.abc import Iterator
from datetime import datetime

from bot.catalogue.text import text
from bot.errors import BulletinError
from bot.jma.parsers.grammar.deadlines import Calendar
from bot.jma.parsers.grammar.document import Node, attribute, instant, required, text_at, tidy
from bot.sea.geography.areas import SeaArea
from bot.sea.geography.gazetteer import COASTS, names_in
from bot.sea.tsunami import CoastForecast, Comment, Earthquake, Height, Reading, StationForecast, Tsunami, TsunamiClass
from bot.sea.words import Name, Phrase, phrase, verbatim

_CLASSES = {
    TsunamiClass.MAJOR: ("52", "53"),
    TsunamiClass.WARNING: ("51",),
    TsunamiClass.ADVISORY: ("62",),
    TsunamiClass.SLIGHT: ("71", "72", "73"),
    TsunamiClass.NONE: ("00", "50", "60"),
}
_STATES = {
    "ただちに津波来襲と予測": "imminent",
    "津波到達中と推測": "arriving",
    "既に津波到達と推測": "arriving",
    "早いところでは既に津波到達と推定": "arriving",
    "第1波の到達を確認": "arrived",
    "微弱": "faint",
    "観測中": "observing",
    "推定中": "estimating",
    "欠測": "no_data",
    "上昇中": "rising",
    "巨大": "huge",
    "高い": "high",
}
_BOUNDS = {"": "metres", "超": "over", "以上": "or_more", "未満": "under"}
_COMMENTS = {
    "slight_possible": ("0101",),
    "no_damage": ("0102", "0124"),
    "goes_on": ("0103",),
    "goes_on_take_care": ("0104", "0105"),
    "none_in_force": ("0107",),
    "high_tide": ("0109", "0110"),
    "higher_elsewhere": ("0111", "0132"),
    "may_grow": ("0112",),
    "may_have_arrived": ("0113",),
    "hours_to_peak": ("0114",),
    "higher_on_the_coast": ("0115",),
    "major": ("0121",),
    "warning": ("0122",),
    "advisory": ("0123",),
    "earliest_arrival": ("0131",),
    "like_2011": ("0141",),
    "seen_offshore": ("0142", "0143", "0144", "0145", "0146", "0147", "0148"),
    "evacuate": ("0149",),
    "nankai": ("0150",),
}


def read(report: Node, _: Calendar) -> Tsunami:
    body = required(report, "Body")
    forecasts = tuple(map(_forecast, body.findall("Tsunami/Forecast/Item")))
    readings = tuple(_readings(body))
    if not forecasts and (not readings or text_at(report, "Control/Title").startswith("津波警報")):
        raise BulletinError(text("bulletin.no_coast"))  # a bulletin that lists no coast must not be read as a lifting
    return Tsunami(forecasts, readings, tuple(_earthquakes(body)), tuple(_comments(body)))


def _forecast(item: Node) -> CoastForecast:
    kind = required(item, "Category/Kind")
    level = next((level for level, codes in _CLASSES.items() if text_at(kind, "Code") in codes), TsunamiClass.OTHER)
    coast = _coast(required(item, "Area"))
    if coast is None:
        raise BulletinError(text("bulletin.unnamed_coast", line=item.sourceline))
    return CoastForecast(
        coast=coast,
        level=level,
        called=verbatim(text_at(kind, "Name")) if level is TsunamiClass.OTHER else phrase(f"tsunami_class.{level}"),
        height=_height(item.find("MaxHeight/TsunamiHeight")),
        arrival=_time(item, "FirstHeight/ArrivalTime"),
        state=_state(text_at(item, "FirstHeight/Condition")),
        stations=tuple(
            StationForecast(
                _station(text_at(one, "Name")),
                _time(one, "FirstHeight/ArrivalTime"),
                _state(text_at(one, "FirstHeight/Condition")),
                _time(one, "HighTideDateTime"),
            )
            for one in item.findall("Station")
        ),
    )


def _readings(body: Node) -> Iterator[Reading]:
    for item in body.findall("Tsunami/Observation/Item"):
        for station in item.findall("Station"):
            yield _reading(station, _coast(item.find("Area")), _station(text_at(station, "Name")))
    for item in body.findall("Tsunami/Estimation/Item"):
        yield _reading(item, _coast(item.find("Area")), None)


def _reading(node: Node, coast: SeaArea | None, station: Name | None) -> Reading:
    height = node.find("MaxHeight/TsunamiHeight")
    conditions = (*text_at(node, "MaxHeight/Condition").split(), attribute(height, "condition"))
    notes = (_state(words) for words in conditions if words not in ("重要", "不明"))
    return Reading(coast, station, _height(height), _time(node, "MaxHeight/DateTime"), tuple(filter(None, notes)))


def _coast(area: Node | None) -> SeaArea | None:
    code, name = text_at(area, "Code"), text_at(area, "Name")
    known = COASTS.get(code) or next((coast for coast in COASTS.values() if coast.name.ja == name), None)
    if known:
        return SeaArea(known.code, known.name)
    return SeaArea(code or name, Name(name or code)) if code or name else None


def _station(words: str) -> Name:
    """Returns a station's name. A seabed gauge is named by a place and a distance, as in 岩手沖90kmA."""
    stations = names_in("stations")
    if (gauge := re.fullmatch(r"(.+?)([0-9]+)km([A-Z]?)", words)) and (stem := stations.get(gauge[1])):
        return Name(words, stem.reading, f"{stem.en} {gauge[2]} km {gauge[3]}".strip())
    return stations.get(words, Name(words))


def _time(node: Node, path: str) -> datetime | None:
    """Reads a time, or returns None if it cannot, since a bad time must not lose the warning."""
    try:
        return instant(node, path)
    except BulletinError:
        return None


def _state(words: str) -> Phrase | None:
    if not words:
        return None
    return phrase(f"tsunami_state.{_STATES[words]}") if words in _STATES else verbatim(words)


def _height(node: Node | None) -> Height | None:
    """Reads a height from its description, which alone has the bound or the word: 3m, 10m超, 0.2m未満 or 巨大."""
    words = attribute(node, "description")
    if not words and re.fullmatch(r"[0-9.]+", text_at(node)):
        words = f"{text_at(node)}m"
    if found := re.fullmatch(r"([0-9]{1,2}(?:\.[0-9]{1,2})?) ?m(超|以上|未満|)", words):
        said = phrase(f"tsunami_height.{_BOUNDS[found[2]]}", metres=found[1])
        return Height(said, float(found[1]), over=found[2] == "超")
    state = _state(words)
    return Height(state, None) if state else None


def _earthquakes(body: Node) -> Iterator[Earthquake]:
    for quake in body.findall("Earthquake"):
        if time := _time(quake, "OriginTime"):
            where, size = text_at(quake, "Hypocenter/Area/Name"), text_at(quake, "Magnitude")
            if re.fullmatch(r"[0-9]\.[0-9]", size):
                magnitude = phrase("tsunami.magnitude", value=size)
            elif "巨大" in attribute(quake.find("Magnitude"), "description"):
                magnitude = phrase("tsunami.magnitude_over_8")
            else:
                magnitude = phrase("tsunami.magnitude_unknown")
            yield Earthquake(time, names_in("epicentres").get(where, Name(where)), magnitude)


def _comments(body: Node) -> Iterator[Comment]:
    """Yields JMA's fixed comments. Their text has a paragraph for each code, separated by a blank line."""
    codes = text_at(body, "Comments/WarningComment/Code").split()
    whole = (body.findtext("Comments/WarningComment/Text") or "").strip()
    paragraphs = [_sentences(paragraph) for paragraph in re.split(r"\s\u3000\s|\n\s*\n", whole)]
    aligned = len(paragraphs) == len(codes)
    for place, code in enumerate(codes):
        words = paragraphs[place] if aligned else ""
        key = next((key for key, its_codes in _COMMENTS.items() if code in its_codes), None)
        yield Comment(code, words, phrase(f"tsunami_comment.{key}") if key else verbatim(words or tidy(whole)))


def _sentences(paragraph: str) -> str:
    return re.sub("^<.*?>", "", tidy(paragraph)).replace(" ", "")
