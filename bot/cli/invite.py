"""`invite`: makes an invitation, with which one chat can join."""

import secrets
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path

from bot.catalogue.text import say, text
from bot.cli.inputs import environment_for, subscriptions_in
from bot.cli.output import local
from bot.errors import InputError
from bot.names import LONGEST_SHIP_NAME, harmless
from bot.service.tokens import joined_from
from bot.store import opening
from bot.store.records import Invitation
from bot.store.store import Store
from bot.subscriptions.subscription import Join

INVITATION_LASTS = timedelta(days=7)


def invite(file: Path, ship: str, office: str) -> None:
    subscriptions = subscriptions_in(file)
    office, chats = harmless(office.strip()), {entry.name: entry.address.key for entry in subscriptions.entries}
    invitation = Invitation(" ".join(harmless(ship).split()), office, chats.get(office, ""))
    if bool(invitation.ship) != bool(invitation.office):
        raise InputError(text("invite.ship_and_office"))
    if subscriptions.join is Join.CLOSED or (subscriptions.join is Join.OPEN and not invitation.office):
        raise InputError(text("invite.needs_join", file=file.name))
    if invitation.office and not invitation.office_chat:
        raise InputError(text("invite.no_such_office", file=file.name, office=invitation.office))
    if len(invitation.ship) > LONGEST_SHIP_NAME:
        raise InputError(text("invite.name_too_long", most=LONGEST_SHIP_NAME))
    token, expires = secrets.token_hex(16), datetime.now(UTC) + INVITATION_LASTS
    environment = environment_for(file)
    with closing(Store(opening.to_add_to(environment.state))) as store:
        store.invitations.add(token, expires, invitation)
        store.commit()
        usernames = {platform: store.fact(f"{platform}_username", str) for platform in joined_from(environment)}
    for platform, username in usernames.items():
        for line in platform.invitation_lines(username, token):
            print(line)
    print(say("invite.or_send", token=token))
    print(say("invite.expires", time=local(expires)))
