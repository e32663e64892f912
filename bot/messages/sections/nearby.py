"""The section for warnings near a ship. It has no colour, since a colour means a warning over the reader."""

from collections.abc import Sequence

from bot.messages.message import Section
from bot.messages.phrasebook import Phrasebook
from bot.messages.sections.warnings import NEUTRAL
from bot.messages.wording.places import briefly
from bot.rules.changes import Change
from bot.rules.nearby import NearbyNews
from bot.sea.measures import Amount, Unit
from bot.sea.warnings import Hazard
from bot.sea.words import Phrase, phrase


def nearby_section(book: Phrasebook, _: NearbyNews, changes: Sequence[Change]) -> Section:
    pairs = [(change.news, change.place) for change in changes if isinstance(change.news, NearbyNews)]
    pairs.sort(key=lambda pair: (-pair[0].kind.gravity, pair[0].miles))
    several, gravest = len({place for _, place in pairs}) > 1, Hazard(pairs[0][0].kind)
    lines = []
    for news, place in pairs:
        row = _row(news, with_offset=len(pairs) > 1)
        what = phrase("labelled", label=briefly([place]), what=row) if several else row
        lines.append(book.say("bullet", what=book.sentence(what)))
    if changes[0].eases:
        title = f"{NEUTRAL} {book.line('nearby.gone', hazard=gravest)}"
    else:
        title = f"🧭 {book.line('nearby.title', hazard=gravest, offset=_offset(pairs[0][0]))}"
    return Section(title, tuple(lines), tuple(changes))


def _offset(news: NearbyNews) -> Phrase:
    miles = max(5, round(news.miles / 5) * 5)
    return phrase("nearby.offset", side=news.side, distance=Amount(Unit.MILES, miles, miles))


def _row(news: NearbyNews, *, with_offset: bool) -> tuple[Phrase, ...]:
    row = [phrase("footer.warning_in", hazard=Hazard(news.kind), where=news.area or phrase("nearby.high_seas"))]
    if news.side and with_offset:
        row.append(_offset(news))
    if news.knots:
        peak = phrase("step.max", value=Amount(Unit.KNOTS, news.knots, news.knots))
        row.append(phrase("many.in_sub_area", what=peak, where=news.sub_area) if news.sub_area else peak)
    return tuple(row)
