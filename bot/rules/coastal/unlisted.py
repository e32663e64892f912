"""A port's town that JMA's bulletin does not list, as happens when a town is merged or gets a new code."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime

from bot.rules.changes import GRAVITY_OF_ENDING, GRAVITY_OF_LIMIT, Change, News, Verb
from bot.rules.coastal.sources import PRODUCTS_FOR, TownStatement, port_as_place, sources_for, town_statements, wants
from bot.rules.rule import Rule
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import Memos, NoticeMemo, Subject, Topic
from bot.sea.bulletin import Bulletin
from bot.sea.coastal import CoastalWarnings, same_town
from bot.sea.geography.gazetteer import PORTS, TOWNS
from bot.sea.words import Name
from bot.subscriptions.settings.table import COASTAL
from bot.subscriptions.subscription import Chat, Coastal


@dataclass(frozen=True)
class UnlistedTowns(News):
    towns: tuple[Name, ...]  # empty once all are listed again


def changes(scope: Scope, situation: Situation, heard: Memos[NoticeMemo], now: datetime) -> Iterator[Change]:
    """Tells a port once that a bulletin leaves out its town, and again when the town is back.

    The first is told only if the bulletin has a warning for a town that we do not know, which may be the port's under a
    new name.
    """
    for port, setting in scope.ports.items():
        subject, place = Subject(Topic.UNLISTED_TOWN, port), port_as_place(port)
        unlisted = list(_unlisted(port, setting, situation))
        if subject in heard and sources_for(port, setting) and not unlisted:
            yield Change(Verb.LIFTED, subject, UnlistedTowns(()), None, GRAVITY_OF_ENDING, place=place)
        elif subject not in heard and any(said.elsewhere and wants(setting, said.elsewhere) for _, said in unlisted):
            news = UnlistedTowns(tuple(dict.fromkeys(TOWNS[town].name for town, _ in unlisted)))
            yield Change(Verb.ISSUED, subject, news, NoticeMemo(now), GRAVITY_OF_LIMIT, place=place)
    for subject in heard:
        if scope.ports.get(subject.place, Coastal.OFF) is Coastal.OFF:
            yield Change.forgotten(subject)


def lacks_a_town(scope: Scope, situation: Situation) -> bool:
    """Whether a bulletin leaves out one of the chat's towns, which is then unknown and not clear."""
    return any(any(_unlisted(port, setting, situation)) for port, setting in scope.ports.items())


def _unlisted(port: str, setting: Coastal, situation: Situation) -> Iterator[tuple[str, TownStatement]]:
    """Yields each of a port's towns that a bulletin leaves out, with that bulletin's statement."""
    for town in PORTS[port].towns:
        for product in PRODUCTS_FOR[setting]:
            if (said := town_statements(situation).get((town, product))) and said.warnings is None:
                yield town, said


def towns_to_report(bulletin: Bulletin, chats: Iterable[Chat]) -> list[str]:
    """Returns, for the operator, the towns of watched ports whose codes this bulletin should list and does not."""
    if not isinstance(bulletin.content, CoastalWarnings):
        return []
    listed = [town.code for town in bulletin.content.towns]
    expected = (code for code, town in TOWNS.items() if town.office in bulletin.issue.waters)
    missing = {code for code in expected if not any(same_town(code, other) for other in listed)}
    if not missing:
        return []
    watches = (one for chat in chats for one in chat.interests.watches if one.settings[COASTAL] is not Coastal.OFF)
    watched = {town for watch in watches for port in watch.all_ports for town in PORTS[port].towns}
    return [f"{TOWNS[code].name.ja} {TOWNS[code].name.en} ({code})" for code in sorted(missing & watched)]


RULE = Rule(Topic.UNLISTED_TOWN, NoticeMemo, changes)
