"""Ways to break the bot, one rule at a time. `broken_rules.py` applies each, and shows that the season notices.

A row replaces a piece of source that occurs exactly once under `bot/`. It names no file, so code may move freely. When
the piece itself is rewritten, `tests/season/test_breakages.py` names the row to repair.
"""

from pathlib import Path
from typing import NamedTuple

SOURCE = Path(__file__).parents[1] / "bot"


class Breakage(NamedTuple):
    rule: str  # its number among the rules of the design, or the feature that it belongs to
    effect: str
    old: str
    new: str


# fmt: off
BREAKAGES = [Breakage(*row) for row in (
    ("1", "a new icing warning is not told",
     "if now and subscribed and not now.is_unknown", "if now and subscribed and now.memo.hazard.kind != Kind.ICING"),
    ("2", "a 臨時 bulletin lifts what it omits",
     "self.current(HighSeas, Product.HIGH_SEAS))[-1:]", "self.current(HighSeas))[-1:]"),
    ("2", "a bulletin lifts warnings in other regions",
     "regions <= set(issue.waters)", "True"),
    ("3", "a drill enters the picture",
     "if bulletin.issue.drill or (held", "if (held"),
    ("3", "the older edition erases the icing that only the newer carries",
     "edition=_ERAS[era[1]] + int(era[2]) if era", "edition=9999 - _ERAS[era[1]] - int(era[2]) if era"),
    ("4", "a class does not include the worse ones",
     "WIND_LADDER[WIND_LADDER.index(self) :] if", "(self,) if"),
    ("4", "dropping below a chat's class is told as an ending",
     "following = _wants(wanted, Kind.TYPHOON if told.below else told.hazard.kind)", "following = False"),
    ("5", "a lifting is not told",
     "if lifted_by is None or lifted_by.sent <= told.sent:", "if True:"),
    ("5", "leaving an area is told as a lifting",
     "ended(Verb.UNWATCHED, Reason.LEFT, now.issue", "ended(Verb.LIFTED, None, now.issue"),
    ("6", "a routine reissue is told",
     "if all_updates and new.sent > told.sent:", "if new.sent > told.sent:"),
    ("6", "5 kt more wind is no news",
     "WIND_UP_KT = 5", "WIND_UP_KT = 15"),
    ("6", "another low is no news",
     "if _wants(wanted, low.kind) and was is None:", "if False:"),
    ("6", "巨大 ranks as zero",
     "HUGE = 100.0", "HUGE = 0.0"),
    ("6", "a second earthquake and its arrival are no news",
     "if why := next(what_is_new(told, current), None):",
     "if why := next((one for one in what_is_new(told, current) if one not in ('another', 'arrival')), None):"),
    ("7", "the gravest comes last",
     "    return list(groups.values())\n", "    return list(groups.values())[::-1]\n"),
    ("7", "each section is a message",
     "pieces = split(message, lambda part: ", "pieces = split(message, lambda part: len(part.sections) < 2 and "),
    ("8", "an unknown warning is dropped",
     "(kind in wanted or kind is Kind.OTHER)", "kind in wanted"),
    ("8", "the operator does not hear of unknown words",
     "for words in unknown_words(arrival.bulletin.content):", "for words in ():"),
    ("8", "an unknown class lifts the one that it replaces",
     "if change.verb not in (Verb.LIFTED, Verb.LOWERED) or change.reason is not None:", "if True:"),
    ("9", "JMA's figures are rounded",
     "figure = low if low == high else", "figure = round(low, -1) if low == high else"),
    ("9", "JMA's issue time is left out",
     '"footer.issued_credit" if len(times) == 1 else', '"footer.credit" if len(times) == 1 else'),
    ("10", '"none" needs no evidence',
     "for unknown in (*situation.current_unknowns, *situation.lasting_unknowns):", "for unknown in ():"),
    ("11", "an area's edge has no margin",
     "_BOUNDARY_MARGIN_NM = 5", "_BOUNDARY_MARGIN_NM = 0"),
    ("11", "a high-seas warning's edge has no margin",
     "_EDGE_MARGIN_NM if is_known and not place.is_area else 0", "0"),
    ("12", "a tsunami comes after a gale",
     "= sorted(changes, key=lambda one: -one.gravity)", "= sorted(changes, key=lambda one: -(one.gravity % 100))"),
    ("12", "a tsunami keeps quiet hours",
     "return not self.wakes if in_quiet", "return not (self.wakes and self.gravity < 110) if in_quiet"),
    ("13", "a partial lifting does not lead with what stands",
     "if gravest := _gravest([one for one in standing if _kind(one) == kind]):", "if gravest := []:"),
    ("13", '"no damage" is said while another coast is warned',
     '"" if news.partial else', '"" if False else'),
    ("13", "a warned ship is listed under a lifting",
     "other = _gravest_of_its_kind(about, under)", "other = None"),
    ("13", "a ship that has left is listed under the warning",
     "(ended if news.state in _OVER else subjects)", "subjects"),
    ("14", "a ship outside JMA's waters is clear",
     "        return PositionFault.OUTSIDE\n", "        return None\n"),
    ("14", "a ship whose position was refused is clear",
     "if watch.position_refused:\n        return", "if False:\n        return"),
    ("14", "a position never grows old",
     "return watch.position_at + within", "return watch.position_at + 1000 * within"),
    ("14", "an office is told of an old position again every hour",
     "if fault and subject not in told and",
     "if fault and (subject not in told or (fault == 'old' and (now - told[subject].at).seconds > 3600)) and"),
    ("14", "an office is not told of an old position",
     "if fault and subject not in told and", "if fault and fault != 'old' and subject not in told and"),
    ("15", "a time between two of JMA's is shown for the weather",
     "between = first.time, second.time", "between = first.time + (second.time - first.time) / 2, second.time"),
    ("15", "the ship is not moved along its plan to meet a cyclone",
     "return place.course.meets(self.situation.shape(key, draw), fixes[0].time, fixes[-1].time)",
     "return place.course.meets(self.situation.shape(key, draw), *[self.cyclone.analysis.time] * 2)"),
    ("15", "a voyage looks only 12 hours ahead",
     "timetable.mile_at(now + LOOKS_AHEAD + STEP)", "timetable.mile_at(now + LOOKS_AHEAD / 2)"),
    ("15", "what is astern is told as lifted",
     "reason=Reason.PASSED if place in self.astern else Reason.ARRIVED)", "verb=Verb.LIFTED, reason=None)"),
    ("15", "a ship that runs late is taken to keep its plan",
     "deviation = Deviation.LATE", "pass"),
    ("15", "a ship that has arrived hears nothing of its port",
     "if has_left or not sailing.route", "if True or not sailing.route"),
    ("16", "a late /ok confirms a newer alert",
     "if not token and given_at and not", "if False and not"),
    ("16", "an old button confirms a newer alert",
     "if one.token == token] if token else", "] if token else"),
    ("17", "a section that fails costs the whole message",
     "section = unwritten_section(self.book, group, error)", "raise"),
    ("17", "a rule that fails costs the whole message",
     "        return [*keeping, Change(", "        raise\n        return [*keeping, Change("),
    ("office", "a ship that sails into a warning gets no row",
     "for one in under if _is_new_to_it(one, told.get(one.subject))}", "for one in ()}"),
    ("office", "an overdue ship is not told of",
     "for since in (asked.waiting_since, asked.graver_since) if", "for since in () if"),
    ("office", "an overdue ship's graver alert is not told of",
     "for since in (asked.waiting_since, asked.graver_since) if", "for since in (asked.waiting_since,) if"),
    ("office", "its alert is not edited when a ship confirms",
     "self.office_alerts.follow(office, self.crew)", "pass"),
    ("office", "of many ships, one that enters a gale area waits for the gathered message",
     "if zone is Zone.GALE and key not in were_in_winds)", "if zone is Zone.GALE and not told)"),
    ("office", "of many ships, one is named only under 12 hours before storm winds",
     "one.by - memo.analysed <= CYCLONE_WITHIN)", "one.by - memo.analysed < CYCLONE_WITHIN / 4)"),
    ("office", "of many ships, one that comes within 48 hours of storm winds waits",
     "is_urgent = bool(summary.entered or summary.threatened)", "is_urgent = bool(summary.entered)"),
    ("roll", "it leaves out one of a ship's warnings",
     "_parts_of(self.waters.standing, ahead=False)", "_parts_of(self.waters.standing, ahead=False)[1:]"),
    ("roll", "it shows every ship as confirmed",
     'if view.confirmed else phrase("roll.unconfirmed")', 'if view.confirmed else "confirmed"'),
    ("limits", "a forecast that equals a limit passes it",
     "figure.high > limit.value", "figure.high >= limit.value"),
    ("limits", "a further rise is no news",
     "_steps_worse(element, figure, before) >= 1)", "False)"),
    ("nearby", "it reaches half as far",
     "if near.news.miles <= miles and", "if near.news.miles <= miles / 2 and"),
    ("nearby", "its edge has no margin",
     "_near(place.position, miles + _EDGE_MARGIN_NM,", "_near(place.position, miles,"),
)]
# fmt: on


def sources(folder: Path = SOURCE) -> dict[Path, str]:
    return {path: path.read_text(encoding="utf-8") for path in folder.rglob("*.py")}


def broken(breakage: Breakage, files: dict[Path, str]) -> tuple[Path, str]:
    """The file that it breaks, with its new text. Raises LookupError or SyntaxError if it no longer applies."""
    found = [path for path, text in files.items() for _ in range(text.count(breakage.old))]
    if len(found) != 1:
        raise LookupError(f"{breakage.old!r} is in the source {len(found)} times, and must be there once")
    text = files[found[0]].replace(breakage.old, breakage.new)
    compile(text, found[0], "exec")
    return found[0], text
