"""The section for a coastal warning, over the ports that have it."""

from collections.abc import Iterable, Iterator, Sequence

from bot.messages.grouping import grouped, news_in
from bot.messages.message import Section
from bot.messages.phrasebook import Phrasebook
from bot.messages.sections.warnings import CAUTION, NEUTRAL, OWN_TITLE, has_ended
from bot.messages.wording.coastal import part_of_town, revision_phrases
from bot.messages.wording.places import briefly, in_full, left_out_of_title
from bot.rules.changes import Change, Verb
from bot.rules.coastal.news import CoastalNews
from bot.rules.coastal.revisions import RevisionKind
from bot.rules.coastal.towns import class_name, key_of
from bot.rules.coastal.unlisted import UnlistedTowns
from bot.sea.bulletin import Issue
from bot.sea.coastal import (
    CoastalSummary,
    CoastalWarning,
    CoastalWarnings,
    Figure,
    Phenomenon,
    Quantity,
    Spell,
    TownWarnings,
)
from bot.sea.geography.gazetteer import TOWNS
from bot.sea.words import Name, Phrase, phrase

ICON = "⚓"  # not a coloured circle, since those stand for the classes of marine warning

_MOST_ALSO = 4  # how many changes are listed besides the one in the title; the rows have every figure
# Only `show` prints these. An alert leaves them out, because a port acts on the period of danger and the peak.
_LEFT_TO_SHOW = (Quantity.TIDE, Quantity.RUN_UP)


def coastal_section(book: Phrasebook, news: CoastalNews, changes: Sequence[Change]) -> Section:
    first, places = changes[0], [change.place for change in changes]
    each = news_in(changes, CoastalNews)
    key = _title_key(news, first)
    revised = revision_phrases(each) if key in ("revised", "eased", "corrected") else []
    change = revised.pop(0) if key in ("revised", "eased") else None
    title = book.line(f"coastal_title.{key}", what=news.called, was=news.was, where=briefly(places), change=change)
    lines = [*map(book.sentence, left_out_of_title(places))]
    if has_ended(first):
        if key in ("unknown", "unwatched"):
            lines.append(book.say(f"coastal.{key}"))
        return Section(f"{CAUTION if key == 'unknown' else NEUTRAL} {title}", tuple(lines), tuple(changes))
    towns = sorted((town for one in each for town in one.towns), key=lambda town: -town[1].level.rank)
    if any(warning.phenomenon is Phenomenon.OTHER for _, warning in towns):
        lines.append(book.say("coastal.unknown_class"))
    if news.phenomenon is not Phenomenon.OTHER:
        lines.append(book.say(f"explain.{news.phenomenon}"))
    if revised:
        also = book.words(revised[:_MOST_ALSO], "terms")
        lines.append(book.line("coastal.also" if change else "sentence", what=also))
    lines += _rows(book, towns, whole=False)
    lines += _towns_without_rows(book, each, lifted=key not in ("revised", "eased"))
    if news.was and key != "replaced":
        lines.append(book.say("coastal.was", was=news.was))
    return Section(f"{ICON} {title}", tuple(filter(None, lines)), tuple(changes))


def _title_key(news: CoastalNews, change: Change) -> str:
    if change.reason in OWN_TITLE:
        return str(change.reason)
    if change.verb is Verb.ISSUED and news.was:
        return "replaced"
    if change.verb is Verb.REVISED and news.revisions[0].kind.eases:
        return "eased"  # its title says that the warning stands, so that it cannot be taken for an all-clear
    return str(change.verb)


def _towns_without_rows(book: Phrasebook, each: Sequence[CoastalNews], *, lifted: bool) -> Iterator[str]:
    """Names the towns whose warning was lifted, and those that the bulletin leaves out.

    `lifted` is false if the title or the line beneath it has already named the lifted ones.
    """
    revisions = (revision for news in each for revision in news.revisions if lifted)
    if ended := [one.town for one in revisions if one.kind is RevisionKind.LIFTED]:
        yield book.say("coastal.lifted_in", towns=_names(ended))
    if left_out := [town for news in each for town in news.left_out]:
        yield book.say("coastal.left_out", towns=_names(left_out))


def _names(towns: Iterable[str]) -> tuple[Name, ...]:
    return tuple(TOWNS[town].name for town in dict.fromkeys(towns))


def unlisted_section(book: Phrasebook, news: UnlistedTowns, changes: Sequence[Change]) -> Section:
    where = in_full(change.place for change in changes)
    if not news.towns:
        return Section(f"{NEUTRAL} {book.line('unlisted_town.over', where=where)}", (), tuple(changes))
    why = book.say("unlisted_town.why", towns=news.towns)
    return Section(f"{CAUTION} {book.line('unlisted_town.title', where=where)}", (why,), tuple(changes))


def _rows(book: Phrasebook, towns: Sequence[tuple[str, CoastalWarning]], *, whole: bool) -> Iterator[str]:
    """Yields a row for each part of a town that has its own terms. Parts with the same terms share a row."""
    rows: dict[tuple[Phrase, ...], dict[object, None]] = {}
    mixed = len({warning.called for _, warning in towns}) > 1
    for town, warning in towns:
        figures = [one for one in warning.figures if whole or one.quantity not in _LEFT_TO_SHOW]
        spells = [(spell.where, _spell(spell)) for spell in warning.spells]
        parts = grouped((*spells, *((figure.where, _figure(figure)) for figure in figures)))
        if warning.remarks or not parts:
            parts.setdefault(None, []).extend(warning.remarks)
        own_class = (class_name(key_of(warning.called)),) if mixed else ()
        for where, terms in parts.items():
            rows.setdefault((*own_class, *terms), {})[part_of_town(town, where)] = None
    for said, labels in rows.items():
        row = phrase("labelled", label=(*labels,), what=book.words(said, "terms")) if said else (*labels,)
        yield book.say("bullet", what=row)


def _figure(figure: Figure) -> Phrase:
    value: object = phrase("bound.or_less", value=figure.measure) if figure.or_less else figure.measure
    said = phrase(f"coastal_figure.{figure.quantity}", value=value)
    if figure.direction:
        said = phrase("coastal.directed", side=figure.direction, what=said)
    if figure.time:
        said = phrase("coastal.timed", time=figure.time, what=said)
    return said


def _spell(spell: Spell) -> Phrase:
    key = "coastal.spell" if spell.end else "coastal.spell_from"
    return phrase(key, level=spell.level, start=spell.start, end=spell.end)


def whole_coastal(book: Phrasebook, content: CoastalWarnings, _: Issue) -> Iterator[Section]:
    """Writes a whole coastal bulletin. Towns with no listed port are named in `ja`, and elsewhere only counted."""
    names = {town.code: town.name for town in content.towns}
    pairs = ((town.code, warning) for town in content.towns for warning in town.warnings)
    gravest_first = sorted(pairs, key=lambda pair: -pair[1].level.rank)
    by_name = grouped((warning.called, (code, warning)) for code, warning in gravest_first)
    for called, its in by_name.items():
        lines = list(_rows(book, [(code, one) for code, one in its if code in TOWNS], whole=True))
        if others := tuple(names[code] for code, _ in its if code not in TOWNS):
            lines.append(book.say("format.other_towns", names=others, count=len(others)))
        yield Section(f"{ICON} {book.sentence(called)}", tuple(lines))
    if not by_name:
        yield Section(f"{NEUTRAL} {book.say('coastal.none_in_bulletin')}")


def whole_summary(book: Phrasebook, content: CoastalSummary, issue: Issue) -> Iterator[Section]:
    """Writes what the national summary says of the ports' towns, and names those that it leaves unknown."""
    towns = (TownWarnings(town.code, town.name, tuple(one.warning for one in town.warnings)) for town in content.towns)
    known = {town.code for town in content.towns if not town.not_understood}
    unknown = [code for code in TOWNS if code not in known]
    if any(town.warnings for town in content.towns) or not unknown:
        yield from whole_coastal(book, CoastalWarnings(tuple(towns)), issue)
    if unknown:
        yield Section(f"{CAUTION} {book.say('coastal.not_in_summary', towns=_names(unknown))}")
