"""`status`: how healthy the bot is, and what is in force."""

from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from bot.catalogue.text import joined, say, text
from bot.cli.inputs import environment_for, stored
from bot.cli.output import listed, local, operators_language, print_json
from bot.engine.staleness import stored_situation
from bot.messages.document import utc
from bot.messages.phrasebook import Phrasebook, phrasebook
from bot.messages.wording.systems import title_of
from bot.names import harmless_lines
from bot.rules.troubles import Trouble
from bot.sea.bulletin import Issue
from bot.sea.geography.areas import SeaArea
from bot.sea.geography.atlas import Atlas
from bot.service.health import Health
from bot.store.records import Role
from bot.subscriptions.subscription import Language
from bot.views.everywhere import EverywhereView, everywhere_view
from bot.views.verdict import Verdict


class _InForce(NamedTuple):
    what: str | None
    area: str | None
    issued: datetime
    text: str


def status(file: Path, *, as_json: bool) -> None:
    environment, now = environment_for(file), datetime.now(UTC)
    with stored(environment) as store:
        health, processes = store.fact("health", Health), store.processes()
        troubles, waiting = store.fact("troubles", list[Trouble]) or [], store.waiting()
        view = everywhere_view(stored_situation(store, Atlas(), environment.stale, now), now)
    running = bool(health and health.is_running(now))
    if processes is not None:
        running = running and any(one.role is Role.LEADER for one in processes)
    problems = [*(health.problems if health else ()), *([] if running else [text("status.not_running")])]
    checked_at = health.checked_jma_at if health else None
    delays = health.delays if health else ()
    if as_json:
        in_force = _in_force(view, phrasebook(Language.EN))
        print_json(
            {
                "healthy": not problems,
                "running": running,
                "processes": [{"name": one.name, "role": one.role} for one in processes or ()],
                "problems": list(map(str, problems)),
                "jma_checked": utc(checked_at),
                "delays": list(map(asdict, delays)),
                "waiting": waiting,
                "in_force": [{**one._asdict(), "issued": utc(one.issued)} for one in in_force],
                "troubles": [
                    {"kind": one.kind, "about": one.about, "detail": one.detail, "since": utc(one.since)}
                    for one in troubles
                ],
            }
        )
        return
    book = phrasebook(operators_language())
    causes = joined(text("status.between"), problems)
    print(say("status.unhealthy", problems=causes) if problems else say("status.healthy"))
    print(say("status.state", state=environment.state))
    print(say("status.last_answered", time=local(checked_at) if checked_at else text("status.never")))
    for delay in delays:
        figures = {"last": delay.last_seconds, "median": delay.median_seconds, "count": delay.bulletins}
        print(say("status.delay", source=text(f"status.source_{delay.source}"), **figures))
    print(say("status.waiting", count=waiting))
    if processes is not None:
        for role, key in ((Role.LEADER, "status.leader"), (Role.STANDBY, "status.standby")):
            names = listed(one.name for one in processes if one.role is role)
            print(harmless_lines(say(key, names=names or text("common.none"))))
    for one in troubles:
        kind = one.kind if book.language is Language.EN else book.words(one.kind)
        print(harmless_lines(say("status.trouble", kind=kind, time=local(one.since), what=one.description)))
    print()
    _print_in_force(view, book)


def _print_in_force(view: EverywhereView, book: Phrasebook) -> None:
    in_force = _in_force(view, book)
    print(say("status.unknown") if view.verdict is Verdict.UNKNOWN else say("status.in_force", count=len(in_force)))
    for one in in_force:
        print(harmless_lines("  " + say("status.issued", what=one.text, time=local(one.issued))))
    lost: list[tuple[object, object, Issue]] = [
        *((one.news.label, one.place, one.issue) for one in view.unknown_tsunami if one.news and one.issue),
        *((one.warning.hazard, one.warning.area, one.issue) for one in view.unknown_warnings),
    ]
    for label, place, issue in lost:
        what = book.say("labelled", label=label, what=place)
        print(harmless_lines(say("status.unknown_warning", what=what, time=local(issue.issued))))


def _in_force(view: EverywhereView, book: Phrasebook) -> list[_InForce]:
    found = []
    for change in view.ashore:
        if change.news and change.issue and isinstance(change.place, SeaArea):
            line = book.line("labelled", label=change.news.label, what=change.place)
            found.append(_InForce(change.news.what, change.place.code, change.issue.issued, line))
    for one in view.regional:
        line = book.line("labelled", label=one.warning.hazard, what=one.warning.area)
        found.append(_InForce(one.warning.hazard.kind, one.warning.area.code, one.issue.issued, line))
    for said in view.high_seas:
        warning = said.what
        at = warning.sea or (
            warning.track[0].centre if warning.track else book.say("high_seas.polygon", corners=warning.polygon)
        )
        line = book.say("show.high_seas_in_force", warning=book.say("labelled", label=warning.hazard, what=at))
        area = warning.sea.code if warning.sea else None
        found.append(_InForce(warning.hazard.kind, area, said.issue.issued, line))
    for live in view.cyclones:
        line = book.line("labelled", label=title_of(live.what.name, live.what.analysis), what=live.what.analysis.centre)
        found.append(_InForce("cyclone", None, live.issue.issued, line))
    return found
