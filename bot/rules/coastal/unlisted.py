"""A port's town that JMA's bulletin does not list, as happens when a town is merged or gets a new code."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime

from bot.rules.changes import GRAVITY_OF_ENDING, GRAVITY_OF_LIMIT, Change, News, Verb
from bot.rules.coastal.sources import last_words, port_as_place, products_for, wants
from bot.rules.rule import Rule
from bot.rules.scope import Scope
from bot.rules.situation import Situation
from bot.rules.told import NoticeMemo, Subject, Topic
from bot.sea.bulletin import Bulletin
from bot.sea.coastal import CoastalWarnings, same_town
from bot.sea.geography.gazetteer import PORTS, TOWNS
from bot.sea.words import Name
from bot.subscriptions.settings.table import COASTAL
from bot.subscriptions.subscription import Chat, Coastal


@dataclass(frozen=True)
class UnlistedTowns(News):
    towns: tuple[Name, ...]  # empty once all are listed again


def changes(scope: Scope, situation: Situation, heard: Mapping[Subject, NoticeMemo], now: datetime) -> Iterator[Change]:
    """Tells a port once that a bulletin leaves out its town, and again when the town is back.

    The first is told only if the bulletin has a warning for a town that we do not know, which may be the port's under a
    new name.
    """
    for port, setting in scope.ports.items():
        subject, place = Subject(Topic.UNLISTED_TOWN, port), port_as_place(port)
        words = [
            (town, last_words(situation).get((town, product)))
            for town in PORTS[port].towns
            for product in products_for(setting)
        ]
        unlisted = [(town, word) for town, word in words if word and word.warnings is None]
        if subject in heard and words and not unlisted:
            yield Change(Verb.LIFTED, subject, UnlistedTowns(()), None, GRAVITY_OF_ENDING, place=place)
        elif subject not in heard and any(word.elsewhere and wants(setting, word.elsewhere) for _, word in unlisted):
            news = UnlistedTowns(tuple(dict.fromkeys(TOWNS[town].name for town, _ in unlisted)))
            yield Change(Verb.ISSUED, subject, news, NoticeMemo(now), GRAVITY_OF_LIMIT, place=place)
    for subject in heard:
        if scope.ports.get(subject.place, Coastal.OFF) is Coastal.OFF:
            yield Change.forgotten(subject)


def towns_to_report(bulletin: Bulletin, chats: Iterable[Chat]) -> list[str]:
    """Returns, for the operator, the towns of watched ports whose codes this bulletin should list and does not."""
    if not isinstance(bulletin.content, CoastalWarnings):
        return []
    listed = [town.code for town in bulletin.content.towns]
    expected = (code for code, town in TOWNS.items() if town.office in bulletin.issue.waters)
    missing = {code for code in expected if not any(same_town(code, other) for other in listed)}
    if not missing:
        return []
    watches = (
        watch for chat in chats for watch in chat.interests.watches if watch.settings[COASTAL] is not Coastal.OFF
    )
    watched = {town for watch in watches for port in watch.all_ports for town in PORTS[port].towns}
    return [f"{TOWNS[code].name.ja} {TOWNS[code].name.en} ({code})" for code in sorted(missing & watched)]


RULE = Rule(Topic.UNLISTED_TOWN, NoticeMemo, changes)
