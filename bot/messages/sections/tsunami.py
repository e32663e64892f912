"""The section for one class of tsunami warning, with a row for each coast. Its advice is JMA's, and it adds none."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime

from bot.messages.message import Section
from bot.messages.phrasebook import Phrasebook
from bot.messages.sections.warnings import CAUTION, NEUTRAL, OWN_TITLE, has_ended
from bot.messages.wording.places import MOST_IN_A_TITLE, briefly, listed
from bot.rules.changes import Change, Where
from bot.rules.tsunami.news import TsunamiNews
from bot.sea.bulletin import Issue
from bot.sea.geography.areas import KnownArea
from bot.sea.tsunami import CoastForecast, Comment, Earthquake, Reading, StationForecast, Tsunami, TsunamiClass
from bot.sea.words import Phrase, phrase

ICON = "🚨"

_MOST_COASTS_IN_A_TITLE = 2
_EVACUATE = "tsunami_comment.evacuate"
_LIKE_2011 = "tsunami_comment.like_2011"
_CAUTIONS = ("tsunami_comment.slight_possible", "tsunami_comment.goes_on", "tsunami_comment.goes_on_take_care")
_FOR_ALL = ("tsunami_comment.nankai", "verbatim")


def tsunami_section(book: Phrasebook, news: TsunamiNews, changes: Sequence[Change]) -> Section:
    changes = sorted(changes, key=lambda change: _news(change).miles or 0)
    first, places = changes[0], [change.place for change in changes]
    key = str(first.reason if first.reason in OWN_TITLE else "replaced" if news.replaces else first.verb)
    was = phrase(f"tsunami_class.{news.was or news.level}")
    title = book.line(f"tsunami_title.{key}", what=news.label, where=_in_title(places, news), why=news.why, was=was)
    if has_ended(first):
        icon, lines = CAUTION if key == "unknown" else NEUTRAL, _after_the_end(book, key, news, changes)
    elif news.level.is_alert:
        icon, lines = ICON, _in_force(book, news, changes)
    else:
        icon, lines = NEUTRAL, iter([_all_of(book, places), _no_damage(book, news)])
    whose = [book.say("tsunami.offshore_ship")] if news.offshore and icon == ICON else []
    background = "\n".join((*whose, *(_earthquake(book, quake) for quake in news.earthquakes)))
    return Section(f"{icon} {title}", tuple(filter(None, lines)), tuple(changes), background=background)


def _news(change: Change) -> TsunamiNews:
    assert isinstance(change.news, TsunamiNews)
    return change.news


def _fit_a_title(places: Sequence[Where]) -> bool:
    """Whether a title can name all these places. JMA's names for coasts are long, so fewer fit than of ports."""
    has_ports = any(isinstance(place, KnownArea) for place in places)
    return len(places) <= (MOST_IN_A_TITLE if has_ports else _MOST_COASTS_IN_A_TITLE)


def _in_title(places: Sequence[Where], news: TsunamiNews) -> Phrase:
    if _fit_a_title(places) or isinstance(places[0], KnownArea):
        return briefly(places)
    return phrase("tsunami.coasts" if news.miles is None else "tsunami.nearest", count=len(places), first=places[0])


def _all_of(book: Phrasebook, places: Sequence[Where]) -> str:
    """Returns the line that lists all the places, or an empty string if the title names them all."""
    return "" if _fit_a_title(places) else book.line("place.listed", places=listed(places))


def _in_force(book: Phrasebook, news: TsunamiNews, changes: Sequence[Change]) -> Iterator[str]:
    """Yields the lines of an alert. A ship well offshore is not told to evacuate, but whom JMA's advice is for."""
    if news.level is TsunamiClass.OTHER:
        yield book.say("explain.other")
    if news.level is not TsunamiClass.ADVISORY:
        yield from _comments(book, news.comments, (_LIKE_2011,) if news.offshore else (_EVACUATE, _LIKE_2011))
    yield from _rows(book, changes)
    yield from _station_lines(book, changes)
    if any(_news(change).readings for change in changes):
        yield _fixed(book, "may_grow", news.comments)
    if news.level is not TsunamiClass.OTHER:
        yield book.say(f"tsunami_ashore.{news.level}") if news.offshore else _fixed(book, news.level, news.comments)
    yield from _comments(book, news.comments, _FOR_ALL)


def _rows(book: Phrasebook, changes: Sequence[Change]) -> Iterator[str]:
    """Yields the expected and observed waves. Coasts with the same figures share a row."""
    rows: dict[tuple[object, ...], list[Where]] = {}
    for change in changes:
        news = _news(change)
        if news.forecast:
            each = (_of_one_earthquake(time, forecast) for time, forecast in news.by_earthquake)
            rows.setdefault((_expected(news.forecast), *map(_reading, news.readings), *each), []).append(change.place)
    for said, places in rows.items():
        if len(rows) == 1 and _fit_a_title(places):
            yield from map(book.sentence, said)
        else:
            what = book.words(said) or phrase("term.unknown")
            yield book.say("bullet", what=book.say("labelled", label=listed(places), what=what))


def _station_lines(book: Phrasebook, changes: Sequence[Change]) -> Iterator[str]:
    for news in map(_news, changes):
        for station in news.stations:
            facts = list(_arrival(station.forecast)) if station.forecast else []
            if station.forecast and station.forecast.high_tide:
                facts.append(phrase("tsunami.high_tide", time=station.forecast.high_tide))
            # The coast's highest wave is on the line above, and may be this station's.
            if station.reading and station.reading not in news.readings:
                facts.append(_reading(station.reading, at_its_station=True))
            if facts:
                yield book.line("tsunami.nearest_station", station=station.name, what=facts)


def _of_one_earthquake(time: datetime, forecast: CoastForecast) -> Phrase:
    return phrase("tsunami.of_earthquake", time=time, what=(forecast.called, *_expected(forecast)))


def _after_the_end(book: Phrasebook, key: str, news: TsunamiNews, changes: Sequence[Change]) -> Iterator[str]:
    yield _all_of(book, [change.place for change in changes])
    if key in ("unknown", "unwatched"):
        yield book.say(f"tsunami.{key}")
    elif any(_news(change).forecast for change in changes):
        yield book.say("tsunami.now_slight")
        yield from list(_comments(book, news.comments, _CAUTIONS)) or [_no_damage(book, news)]


def _no_damage(book: Phrasebook, news: TsunamiNews) -> str:
    """Returns JMA's "no damage is expected", unless it could be misread as true of another coast with an alert."""
    return "" if news.partial else _fixed(book, "no_damage", news.comments)


def _comment(book: Phrasebook, comment: Comment) -> str:
    """Writes one of JMA's fixed comments: its own sentences in Japanese, and ours for them in other languages."""
    return book.say("format.fixed_comment", words=comment.words or comment.meaning, meaning=comment.meaning)


def _comments(book: Phrasebook, comments: Iterable[Comment], keys: Sequence[str]) -> Iterator[str]:
    return iter(dict.fromkeys(_comment(book, comment) for comment in comments if comment.meaning.key in keys))


def _fixed(book: Phrasebook, name: str, comments: Iterable[Comment]) -> str:
    """Returns a fixed comment that always goes with this news, from the catalogue if the bulletins lack it."""
    key = f"tsunami_comment.{name}"
    return next(_comments(book, comments, [key]), book.say(key))


def _expected(forecast: CoastForecast) -> tuple[Phrase, ...]:
    height = phrase("tsunami.expected", height=forecast.height.words) if forecast.height else None
    return tuple(filter(None, (height, *_arrival(forecast))))


def _arrival(forecast: CoastForecast | StationForecast) -> tuple[Phrase, ...]:
    time = phrase("tsunami.arrival", time=forecast.arrival) if forecast.arrival else None
    return tuple(filter(None, (forecast.state, time)))


def _reading(reading: Reading, *, at_its_station: bool = False) -> Phrase:
    """Describes an observed wave. `at_its_station` leaves out the station, for a line that has named it already."""
    value = tuple(filter(None, (reading.height.words if reading.height else None, *reading.notes)))
    if at_its_station:
        key = "tsunami.observed_here" if reading.time else "tsunami.reported_here"
        return phrase(key, value=value or phrase("term.unknown"), time=reading.time)
    if reading.station is None:
        return phrase("tsunami.estimated", value=value)
    if reading.time is None:
        return phrase("labelled", label=reading.station, what=value or phrase("term.unknown"))
    return phrase("tsunami.observed", station=reading.station, value=value, time=reading.time)


def _earthquake(book: Phrasebook, quake: Earthquake) -> str:
    return book.line("tsunami.earthquake", time=quake.time, where=quake.epicentre, magnitude=quake.magnitude)


def whole_tsunami(book: Phrasebook, content: Tsunami, _: Issue) -> Iterator[Section]:
    by_class: dict[tuple[TsunamiClass, Phrase], list[str]] = {}
    for forecast in sorted(content.forecasts, key=lambda one: -one.level.rank):
        lines = by_class.setdefault((forecast.level, forecast.called), [])
        expected = _expected(forecast)
        row = phrase("labelled", label=forecast.coast, what=expected) if expected else forecast.coast
        lines.append(book.say("bullet", what=row))
        for station in forecast.stations:
            tide = phrase("tsunami.high_tide", time=station.high_tide) if station.high_tide else ""
            lines.append("  " + book.say("labelled", label=station.station, what=(*_arrival(station), tide)))
    for (level, called), lines in by_class.items():
        yield Section(f"{ICON if level.is_alert else NEUTRAL} {book.sentence(called)}", tuple(lines))
    if content.readings:
        rows = (
            phrase("labelled", label=one.coast or phrase("tsunami.offshore"), what=_reading(one))
            for one in content.readings
        )
        yield Section(book.line("tsunami.observations"), tuple(book.say("bullet", what=row) for row in rows))
    comments = dict.fromkeys(_comment(book, comment) for comment in content.comments)
    if notes := (*(_earthquake(book, quake) for quake in content.earthquakes), *comments):
        yield Section("", notes)
