"""The sections for unknown data, a lost record and the bot's own troubles."""

from collections.abc import Sequence

from bot.messages.grouping import news_in
from bot.messages.message import Section
from bot.messages.phrasebook import Phrasebook
from bot.messages.sections.warnings import CAUTION, NEUTRAL
from bot.rules.changes import Change, Unknown, Verb
from bot.rules.recap import LostRecord
from bot.rules.troubles import Trouble
from bot.sea.bulletin import Product
from bot.sea.words import phrase

_MOST_TROUBLES_LISTED = 8
_LONGEST_TROUBLE = 1500  # characters. A broken file's trouble may list dozens of mistakes.


def unknown_section(book: Phrasebook, unknown: Unknown, changes: Sequence[Change] = ()) -> Section:
    changes = tuple(changes)
    if changes and changes[0].verb is Verb.LIFTED:
        since = book.say("unknown_notice.over_since", since=unknown.since)
        return Section(f"{NEUTRAL} {book.say('unknown_notice.over')}", (since,), changes)
    lines = (book.say(f"unknown_cause.{unknown.cause}", since=unknown.since), book.say("unknown_notice.advice"))
    return Section(f"{CAUTION} {book.say('unknown_notice.title')}", lines, changes)


def unknown_line(book: Phrasebook, products: Sequence[Product]) -> str:
    return book.say("overview.unknown", products=tuple(phrase(f"unknown.{product}") for product in products))


def lost_record_section(book: Phrasebook, lost: LostRecord, changes: Sequence[Change]) -> Section:
    lines = [book.say("recap.settings", slash=book.slash)] if lost.settings else []
    if not lost.watches_nothing:
        lines.append(book.say("recap.follows"))
    elif lost.settings:
        lines = [book.say("recap.watches_nothing", slash=book.slash)]
    return Section(f"{CAUTION} {book.say('recap.title')}", tuple(lines), tuple(changes))


def trouble_section(book: Phrasebook, first: Trouble, changes: Sequence[Change]) -> Section:
    troubles = news_in(changes, Trouble)
    key, icon = ("trouble.over", NEUTRAL) if changes[0].verb is Verb.LIFTED else ("trouble.title", "🛠")
    lines = [
        book.say("bullet", what=book.words(trouble.description)[:_LONGEST_TROUBLE])
        for trouble in troubles[:_MOST_TROUBLES_LISTED]
        if trouble.about or trouble.detail
    ]
    if len(troubles) > _MOST_TROUBLES_LISTED:
        lines.append(book.say("trouble.more", more=len(troubles) - _MOST_TROUBLES_LISTED))
    return Section(f"{icon} {book.say(key, what=first.kind)}", tuple(lines), tuple(changes))
