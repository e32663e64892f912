"""The section that tells an office of a forecast beyond some of its ships' limits."""

from collections.abc import Sequence
from dataclasses import replace

from bot.messages.fleet.lines import ships_briefly
from bot.messages.grouping import news_in
from bot.messages.message import Section
from bot.messages.phrasebook import Phrasebook
from bot.messages.sections.limits import limit_section
from bot.messages.sections.warnings import NEUTRAL
from bot.messages.wording.places import MOST_IN_A_TITLE, briefly
from bot.rules.changes import Change, Verb
from bot.rules.fleet.ship_limits import ShipLimitNews
from bot.sea.outlook import Element


def ship_limit_section(book: Phrasebook, news: ShipLimitNews, changes: Sequence[Change]) -> Section:
    first, limit = changes[0], news.passed.limit
    ships = [one.ship for one in news_in(changes, ShipLimitNews)]
    key = {Verb.LIFTED: "within", Verb.UNWATCHED: "unwatched"}.get(first.verb, "above")
    if key == "above" and limit.element is Element.VISIBILITY:
        key = "below"
    named, where = ships_briefly(ships), briefly([first.place])
    title = book.line(f"ship_limit.{key}", ships=named, element=limit.element, limit=limit, where=where)
    section = limit_section(book, news.passed, [replace(first, news=news.passed)])
    names = [book.say("bullet", what=ship) for ship in ships] if len(ships) > MOST_IN_A_TITLE else []
    return Section(f"{NEUTRAL if first.eases else '📈'} {title}", (*section.lines, *names), tuple(changes))
