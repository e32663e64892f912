"""Telling one low from another. JMA gives them no identifier, so each is followed by its position and motion."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import groupby

from bot.rules.situation import Situation
from bot.rules.told import LowMemo
from bot.sea.bulletin import Issued
from bot.sea.high_seas import HighSeasWarning

# These set how far a low may be from where we expect it and still count as the same low.
_POSITION_ERROR_NM = 120
_STRAYS_KT = 20  # how fast it may drift from its stated motion
_FASTEST_KT = 45  # how fast it may move if no motion is stated
_FARTHEST_NM = 600


def lows_in(situation: Situation) -> dict[int, LowMemo]:
    """Returns the low of each warning that has one, by the warning's index in `Picture.high_seas`.

    If a 臨時 bulletin tells of a low again, both warnings get the memo of the newer.
    """
    return situation.once("lows", lambda: _lows_of(situation.picture.high_seas))


def _lows_of(warnings: Sequence[Issued[HighSeasWarning]]) -> dict[int, LowMemo]:
    found: dict[int, LowMemo] = {}
    tracked = [(index, said) for index, said in enumerate(warnings) if said.what.track]
    for _, of_one_issue in groupby(tracked, key=lambda pair: pair[1].issue):
        lows = {index: _memo(said.what) for index, said in of_one_issue}
        newer = _pairs(list(lows.values()), list(dict.fromkeys(found.values())))
        found |= {index: newer.get(low, low) for index, low in lows.items()}
    return found


def followed(told: tuple[LowMemo, ...], situation: Situation) -> tuple[LowMemo, ...]:
    """Returns where the lows that a chat was told of are now, each with the class that it was told.

    A low that matches none of the current ones has gone, and is left out.
    """

    def follow() -> tuple[LowMemo, ...]:
        current = list(dict.fromkeys(lows_in(situation).values()))
        return tuple(replace(now, kind=was.kind) for was, now in _pairs(told, current).items())

    return situation.once(("followed", told), follow) if told else ()


def _memo(warning: HighSeasWarning) -> LowMemo:
    fix = warning.track[0]
    heading, knots = fix.velocity or (None, None)
    return LowMemo(fix.centre, fix.time, warning.hazard.kind, heading, knots)


def _pairs(earlier: Sequence[LowMemo], later: Sequence[LowMemo]) -> Mapping[LowMemo, LowMemo]:
    """Matches each earlier low with at most one later low, taking the closest matches first."""
    fits = [(miles, old, new) for old in earlier for new in later if (miles := _misfit(old, new)) is not None]
    pairs: dict[LowMemo, LowMemo] = {}
    for _, old, new in sorted(fits, key=lambda fit: fit[0]):
        if old not in pairs and new not in pairs.values():
            pairs[old] = new
    return pairs


def _misfit(old: LowMemo, new: LowMemo) -> float | None:
    """The miles between where `old` should be and where `new` is; None if they cannot be one low."""
    hours = (new.time - old.time) / timedelta(hours=1)
    if old.heading is None or old.knots is None:
        expected, leeway = old.centre, _FASTEST_KT
    else:
        expected, leeway = old.centre.moved(old.heading, old.knots * hours), _STRAYS_KT
    miles = expected.miles_to(new.centre)
    return miles if miles <= min(_POSITION_ERROR_NM + leeway * abs(hours), _FARTHEST_NM) else None
