"""The messages of a drill. Each says so in its first line, and none has a warning's name or colour there."""

from collections.abc import Collection, Iterator, Sequence
from datetime import timedelta

from bot.messages.fleet.lines import ships_briefly
from bot.messages.message import Button, Message, Section
from bot.messages.phrasebook import Phrasebook
from bot.messages.sections.warnings import summary
from bot.rules.changes import Change
from bot.rules.fleet.drills import Drill, Participant
from bot.sea.words import Phrase, phrase


def to_a_ship(book: Phrasebook, drill: Drill, in_force: Sequence[Change]) -> Message:
    """Writes a drill's request. It names what is really in force, so that "not a warning" is no all-clear.

    It asks the crew to press its button and never to type /ok, since that could confirm a real alert instead.
    """
    lines = [book.say("drill.request", office=drill.office, time=drill.started)]
    if in_force:
        cyclone = [phrase("grave.cyclone")] if any(one.news and not one.news.label for one in in_force) else []
        lines.append(book.say("drill.really_in_force", warnings=(*summary(in_force), *cyclone)))
    section = Section(book.say("drill.title_beside_warnings" if in_force else "drill.title"), tuple(lines))
    return Message((section,), buttons=((Button(book.say("drill.button"), f"ok {drill.token}"),),))


def announcement(book: Phrasebook, drill: Drill) -> Section:
    lines = [book.say("drill.result_by", time=drill.ends)]
    if excused := [ship for one in drill.participants.values() if one.is_excused for ship in one.ships]:
        lines.append(book.say("drill.left_out", ships=ships_briefly(excused)))
    return Section(book.say("drill.started", count=_counts(drill)["count"]), tuple(lines))


def progress(book: Phrasebook, drill: Drill, chats: Collection[str]) -> Section:
    """Tells the office that these chats have confirmed since it last heard."""
    rows = _rows(book, drill, [drill.participants[chat] for chat in chats])
    return Section(book.say("drill.late" if drill.is_closed else "drill.so_far", **_counts(drill)), tuple(rows))


def result(book: Phrasebook, drill: Drill, *, is_final: bool) -> Section:
    key = "drill.started_by" if drill.started_by else "drill.started_at"
    lines = (
        book.say(key, who=drill.started_by, time=drill.started),
        *_rows(book, drill, drill.participants.values()),
    )
    return Section(book.say("drill.result" if is_final else "drill.so_far", **_counts(drill)), lines)


def to_the_office(book: Phrasebook, section: Section, with_real_alerts: Sequence[str]) -> Message:
    """Adds the ships that have yet to confirm a real alert, so that a drill's "confirmed" is not taken for that."""
    if not with_real_alerts:
        return Message((section,))
    return Message((section, Section("", (book.say("drill.real_unconfirmed", ships=ships_briefly(with_real_alerts)),))))


def duration(taken: timedelta) -> Phrase:
    minutes, seconds = divmod(round(taken.total_seconds()), 60)
    return phrase("drill.minutes" if minutes else "drill.seconds", minutes=minutes, seconds=seconds)


def _counts(drill: Drill) -> dict[str, int]:
    everyone = drill.participants.values()
    return {
        "count": sum(len(one.ships) for one in everyone),
        "confirmed": sum(len(one.ships) for one in everyone if one.confirmed_at),
    }


def _rows(book: Phrasebook, drill: Drill, participants: Collection[Participant]) -> Iterator[str]:
    """Yields a row for each chat: first those that have not confirmed, and then the slowest."""
    for one in sorted(participants, key=lambda one: (not one.is_awaited, -_seconds(drill, one), one.ships)):
        yield book.say("bullet", what=phrase("labelled", label=one.ships, what=_outcome(drill, one)))


def _seconds(drill: Drill, one: Participant) -> float:
    taken = drill.time_taken(one)
    return float("inf") if taken is None else taken.total_seconds()


def _outcome(drill: Drill, one: Participant) -> Phrase:
    taken = drill.time_taken(one)
    if taken is not None:
        return phrase("drill.row_confirmed", taken=duration(taken), who=one.confirmed_by or "?")
    if one.is_excused:
        return phrase("drill.row_excused")
    return phrase("drill.row_silent" if one.delivered_at else "drill.row_undelivered")
