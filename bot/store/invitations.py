"""The invitations that have not been used yet. Only a digest of each token is stored."""

from collections.abc import Mapping
from datetime import datetime
from hashlib import sha256

from bot.store.backend import Backend
from bot.store.encoding import stored_time
from bot.store.records import Invitation


class Invitations:
    def __init__(self, database: Backend) -> None:
        self._database = database
        self._redeemed: set[str] = set()  # Their rows can still be read until the next commit.

    def add(self, token: str, expires: datetime, invitation: Invitation) -> None:
        values = [_digest(token), stored_time(expires), invitation.ship, invitation.office]
        if self._database.version() > 3:  # A shared state stays in format 3 while an earlier release leads on it.
            values.append(invitation.office_chat)
        self._database.write(f"INSERT INTO invitations VALUES ({', '.join('?' * len(values))})", *values)

    def unused(self, now: datetime) -> list[Invitation]:
        return list(self._by_digest(now).values())

    def redeem(self, token: str, now: datetime) -> Invitation | None:
        digest = _digest(token)
        if invitation := self._by_digest(now).get(digest):
            self._redeemed.add(digest)
            self._database.write("DELETE FROM invitations WHERE sha256 = ?", digest)
        return invitation

    def note_office_chats(self, chats_by_name: Mapping[str, str]) -> None:
        """Updates each invitation's `office_chat`, by which it finds its office if that is later renamed."""
        for office, chat in list(self._database.read("SELECT DISTINCT office, office_chat FROM invitations")):
            if chats_by_name.get(office, chat) != chat:
                sql = "UPDATE invitations SET office_chat = ? WHERE office = ?"
                self._database.write(sql, chats_by_name[office], office)

    def prune(self, now: datetime) -> None:
        self._database.write("DELETE FROM invitations WHERE expires <= ?", stored_time(now))

    def _by_digest(self, now: datetime) -> dict[str, Invitation]:
        rows = self._database.read("SELECT * FROM invitations WHERE expires > ?", stored_time(now))
        # The columns are not named, since format 3 has one fewer.
        return {digest: Invitation(*rest) for digest, _, *rest in rows if digest not in self._redeemed}


def _digest(token: str) -> str:
    return sha256(token.encode()).hexdigest()
