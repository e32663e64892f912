"""`board`: prints an office's link, or revokes it."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from bot.catalogue.text import say, text
from bot.cli.inputs import environment_for, subscriptions_in
from bot.environment import Environment
from bot.errors import InputError, StateError
from bot.names import harmless
from bot.service.addresses import url_of
from bot.store import boards, opening
from bot.store.boards import BoardLink
from bot.subscriptions.file.fields import suggestion
from bot.subscriptions.offices import office_known_as
from bot.subscriptions.subscription import Subscription


def board(file: Path, name: str, *, revoke: bool) -> None:
    """Only the link goes to standard output, so that a script can take it."""
    entries, environment, name = subscriptions_in(file).entries, environment_for(file), harmless(name.strip())
    office = next((entry for entry in entries if entry.name == name), None)
    with closing(opening.to_add_to(environment.state)) as database:
        stored = boards.board_links(database)
        own = [one for one in stored if office and office_known_as(one.office, one.office_chat, entries) is office]
        # A link is also revoked by the name it was made with, in case its office returns to the file.
        to_revoke = [one for one in stored if one in own or one.office == name] if revoke else []
        if office is None and not to_revoke:
            hint = suggestion(name, [entry.name for entry in entries[:20]])
            raise InputError(text("board.no_such_office", file=file.name, office=name, hint=hint))
        if revoke or office is None:
            for link in to_revoke:
                boards.drop_board_link(database, link)
            database.commit()
            print(say("board.link_revoked" if to_revoke else "board.no_link", office=name))
            return
        if database.version() < boards.FIRST_FORMAT:
            raise StateError(text("board.old_format"))
        link = replace(own[0] if own else BoardLink.new("", ""), office=name, office_chat=office.address.key)
        boards.save_board_link(database, link)
        database.commit()
    print(link.under(environment.public_url or url_of(*environment.listen or ("127.0.0.1", 8080))))
    print(*_notes(name, entries, environment), sep="\n", file=sys.stderr)


def _notes(office: str, entries: Sequence[Subscription], environment: Environment) -> Iterator[str]:
    yield say("board.is_secret", office=office)
    if environment.listen is None:
        yield say("board.needs_listen")
    elif environment.public_url is None:
        yield say("board.no_public_url")
    if not any(entry.reporting and entry.reporting.office == office for entry in entries):
        yield say("board.no_ships_yet", office=office)
