"""The section for a marine warning, over all the places that share it, and the icons that other sections use too."""

from collections.abc import Iterable, Iterator, Sequence

from bot.messages.grouping import grouped
from bot.messages.message import Section
from bot.messages.phrasebook import Phrasebook
from bot.messages.wording.outlooks import sentences, warning_clauses, warning_lines
from bot.messages.wording.places import briefly, left_out_of_title, own_names, place_of
from bot.messages.wording.systems import high_seas_lines
from bot.messages.wording.worst import steps_of
from bot.rules.changes import Change, Reason, Verb, WarningNews, Where
from bot.rules.scope import ROUTE
from bot.rules.told import Topic
from bot.sea.geography.areas import SeaArea
from bot.sea.high_seas import HighSeasWarning
from bot.sea.outlook import Element
from bot.sea.warnings import Kind
from bot.sea.words import Phrase, phrase

ICONS = {
    Kind.TYPHOON: "🟣",
    Kind.STORM: "🔴",
    Kind.GALE: "🟠",
    Kind.WIND: "🟡",
    Kind.FOG: "🌫️",
    Kind.ICING: "🧊",
    Kind.SWELL: "🌊",
    Kind.VOLCANO: "🌋",
    Kind.OTHER: "⚠️",
}
CAUTION = "⚠️"
NEUTRAL = "⚪"  # never green, since the end of a warning does not mean that it is safe to sail
# A change with one of these reasons takes its title from the reason, and not from its verb.
OWN_TITLE = (Reason.WITHDRAWN, Reason.CORRECTED, Reason.ROUTINE, Reason.UNKNOWN, Reason.STANDING, Reason.REPLACED)


def warning_section(book: Phrasebook, news: WarningNews, changes: Sequence[Change]) -> Section:
    first, places = changes[0], [place_of(change) for change in changes]
    lines = [*map(book.sentence, left_out_of_title(places)), why_unwatched(book, first)]
    if not has_ended(first):
        lines.append(book.say(f"explain.{news.hazard.kind}"))
        lines += _terms(book, news, places)
        if news.was and first.reason is Reason.LEFT:
            is_a_route = first.subject.place.partition(":")[0] == ROUTE
            key = "voyage_passed.lesser_left" if is_a_route else "warning.left"
            lines.append(book.say(key, was=news.was, where=first.place))
    cause = book.line("warning.cause", cause=news.cause) if news.cause else ""
    hazard = called(first) if first.reason is Reason.STANDING else news.hazard
    return Section(
        warning_title(book, news, changes, hazard, places), tuple(filter(None, lines)), tuple(changes), cause
    )


def has_ended(change: Change) -> bool:
    return change.verb in (Verb.LIFTED, Verb.UNWATCHED)


def title_key(change: Change) -> str:
    """Returns which title a change gets, as the last part of a key in the catalogue, such as "lifted"."""
    if change.reason in OWN_TITLE:
        return str(change.reason)
    if change.verb is Verb.LIFTED and change.subject.topic is Topic.HIGH_SEAS:
        return "moved_off"  # the warning has left this place, but the low may go on elsewhere
    if change.verb is Verb.LOWERED and change.reason is Reason.LEFT:
        return "standing"  # the ship has moved under a lesser warning, and JMA has lowered nothing
    return str(change.verb)


def warning_title(
    book: Phrasebook, news: WarningNews, changes: Sequence[Change], hazard: object, places: Sequence[Where]
) -> str:
    """Writes the title for changes that share one title key. If they are revisions, it lists all their reasons."""
    change, revisions = changes[0], tuple(dict.fromkeys(one.reason for one in changes))
    key, was = title_key(change), news.was or news.hazard
    said = book.line(
        f"warning.{key}",
        hazard=hazard,
        kind=news.hazard.kind,
        was=was,
        was_kind=was.kind,
        where=briefly(places),
        revision=revisions,
        successor=news.replaced_by,
    )
    if has_ended(change):
        return f"{CAUTION if key in ('unknown', 'replaced') else NEUTRAL} {said}"
    return f"{ICONS[news.hazard.kind]} {said}"


def why_unwatched(book: Phrasebook, change: Change) -> str:
    """Returns the line that says that a warning no longer followed has not been lifted, or "" for any other change."""
    if change.verb is not Verb.UNWATCHED or change.reason is Reason.REPLACED:
        return ""
    return book.say("warning.unknown_why" if change.reason is Reason.UNKNOWN else "warning.unwatched_why")


def needs_high_seas_label(change: Change) -> bool:
    """Whether this is a high-seas warning over a place that could also have a regional one of the same name."""
    on_a_named_sea = isinstance(change.place, SeaArea) and change.place.is_sea
    return change.subject.topic is Topic.HIGH_SEAS and not on_a_named_sea


def called(change: Change) -> object:
    """Returns the name of a change's warning in a list of what is in force, or None if it is not a warning."""
    label = change.news.label if change.news else None
    return phrase("high_seas.hazard", hazard=label) if label and needs_high_seas_label(change) else label


def summary(in_force: Iterable[Change]) -> tuple[Phrase, ...]:
    """Returns a phrase for each warning with its places, the gravest first."""
    by_gravity = sorted(in_force, key=lambda one: -one.gravity)
    places = grouped((label, place_of(change)) for change in by_gravity if (label := called(change)))
    return tuple(
        phrase("footer.warning_in", hazard=hazard, where=briefly(own_names(its))) for hazard, its in places.items()
    )


def _terms(book: Phrasebook, news: WarningNews, places: Sequence[Where]) -> Iterator[str]:
    yield from warning_lines(book, news.parts, news.hazard.kind)
    yield from (sentences(book, (remark,)) for remark in news.remarks)
    for source in news.sources:
        if len(news.sources) > 1 or (source.sea and [source.sea] != places):
            yield book.line(
                "high_seas.source_sea" if source.sea else "high_seas.source", hazard=source.hazard, sea=source.sea
            )
        yield from _plainly(book, source) if book.plain else high_seas_lines(book, source, whole=False)


def _plainly(book: Phrasebook, warning: HighSeasWarning) -> Iterator[str]:
    """Yields a high-seas warning's winds, ice and remarks for easy Japanese, without the position of its low."""
    yield from (sentences(book, warning_clauses(step, Element.WIND), step.when) for step in steps_of(warning))
    yield from (sentences(book, (remark,)) for remark in warning.remarks)
