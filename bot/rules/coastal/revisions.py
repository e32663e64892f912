"""What has changed in one town since the chat was last told of it. Each side of the town is judged by itself."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from bot.rules.coastal.towns import Danger, Peak, SideMemo, TownMemo, class_name, is_known, note_words
from bot.rules.warnings.sub_areas import ONSET_EARLIER, SHIFT_DEGREES
from bot.sea.coastal import Quantity
from bot.sea.ladder import Ladder
from bot.sea.words import Name

# How far a figure must go up, and how far down, to be news: m/s of wind, and metres of the rest.
_NEWS_IN = {
    Quantity.WIND: (2, 5),  # JMA's steps of 5 and 10 kt
    Quantity.WAVES: (1, 2),
    Quantity.PEAK_TIDE: (0.2, 0.5),
    Quantity.PEAK_RUN_UP: (0.2, 0.5),
}
_TIME_THAT_MATTERS = ONSET_EARLIER


class RevisionKind(Ladder):
    """The kinds of revision, in order of priority for a message's first line: bad news, the unknown, then good news."""

    REPLACED = "replaced"
    RAISED = "raised"
    ADDED = "added"
    DANGER = "danger"
    HIGHER = "higher"
    FIRST_FIGURE = "first_figure"
    POORER_VISIBILITY = "poorer_visibility"
    EARLIER_ONSET = "earlier_onset"
    EARLIER_PEAK = "earlier_peak"
    LATER_PEAK = "later_peak"
    LONGER = "longer"
    NO_END = "no_end"
    SHIFT = "shift"
    NOTE = "note"
    UNKNOWN = "unknown"
    LOWERED = "lowered"
    LIFTED = "lifted"
    LOWER = "lower"

    @property
    def eases(self) -> bool:
        return self in (RevisionKind.LOWERED, RevisionKind.LIFTED, RevisionKind.LOWER)


@dataclass(frozen=True)
class Revision:
    """One thing that has changed in a town. `what`, `now` and `was` fill the blanks of the phrase for its kind."""

    kind: RevisionKind
    what: object = None
    now: object = None
    was: object = None
    town: str = ""
    side: Name | None = None


def revisions_of(told: TownMemo | None, new: TownMemo) -> Iterator[Revision]:
    for revision in _of_town(told, new):
        yield replace(revision, town=new.code)


def _of_town(told: TownMemo | None, new: TownMemo) -> Iterator[Revision]:
    if told is None or told.is_unknown:
        yield Revision(RevisionKind.ADDED, now=class_name(new.called))
    elif new.called != told.called:
        yield Revision(_change_of_class(told, new), now=class_name(new.called), was=class_name(told.called))
    else:
        for side in new.sides:
            for before in _last_told_of(side, told):
                yield from (replace(one, side=side.where) for one in _of_side(before, side))
        for note in sorted(new.notes - told.notes):
            yield Revision(RevisionKind.NOTE, now=note_words(note))


def _change_of_class(told: TownMemo, new: TownMemo) -> RevisionKind:
    """A class that we do not know has no sure place on the ladder, so it is never called higher or lower."""
    if new.level is told.level or not (is_known(told.called) and is_known(new.called)):
        return RevisionKind.REPLACED
    return RevisionKind.RAISED if new.level.rank > told.level.rank else RevisionKind.LOWERED


def _last_told_of(side: SideMemo, told: TownMemo) -> tuple[SideMemo, ...]:
    """Returns what the chat was last told that this side should be compared with.

    JMA may give a town whole in one bulletin and by its sides in the next, or the other way round.
    """
    by_name = {one.where.ja if one.where else None: one for one in told.sides}
    if same := by_name.get(side.where.ja if side.where else None) or by_name.get(None):
        return (same,)
    return told.sides if told.sides and side.where is None else (SideMemo(side.where),)


def _of_side(told: SideMemo, new: SideMemo) -> Iterator[Revision]:
    before = {peak.quantity: peak for peak in told.peaks}
    for peak in new.peaks:  # a figure that is no longer given is not a lower figure
        yield from _of_peak(before.get(peak.quantity), peak)
    for danger in new.dangers:
        yield from _of_danger([one for one in told.dangers if one.level >= danger.level], danger)
    for direction in sorted(new.directions):
        if direction.angle_to(told.directions) >= SHIFT_DEGREES:
            yield Revision(RevisionKind.SHIFT, now=direction, was=tuple(sorted(told.directions)))


def _of_peak(told: Peak | None, new: Peak) -> Iterator[Revision]:
    if new.quantity is Quantity.VISIBILITY and told and new.amount.high <= told.amount.high / 2:
        yield Revision(RevisionKind.POORER_VISIBILITY, new.quantity, new.amount, told.amount)
    if new.quantity not in _NEWS_IN:
        return
    if told is None:
        yield Revision(RevisionKind.FIRST_FIGURE, new.quantity, new.amount)
        return
    up, down = _NEWS_IN[new.quantity]
    rise = round(new.amount.high - told.amount.high, 2)
    if rise >= up or rise <= -down:
        yield Revision(RevisionKind.HIGHER if rise > 0 else RevisionKind.LOWER, new.quantity, new.amount, told.amount)
    if told.time and new.time and abs(new.time - told.time) >= _TIME_THAT_MATTERS:
        kind = RevisionKind.EARLIER_PEAK if new.time < told.time else RevisionKind.LATER_PEAK
        yield Revision(kind, new.quantity, new.time, told.time)


def _of_danger(told: list[Danger], new: Danger) -> Iterator[Revision]:
    """Yields what is new in a period of danger. `told` holds the periods told of this alert level or a higher one."""
    if not told:
        yield Revision(RevisionKind.DANGER, now=new.start)
        return
    if min(one.start for one in told) - new.start >= _TIME_THAT_MATTERS:
        yield Revision(RevisionKind.EARLIER_ONSET, now=new.start)
    ends = [one.end for one in told if one.end]
    if len(ends) < len(told):  # the chat was promised no end
        return
    if new.end is None:
        yield Revision(RevisionKind.NO_END)
    elif new.end - max(ends) >= _TIME_THAT_MATTERS:
        yield Revision(RevisionKind.LONGER, now=new.end)
