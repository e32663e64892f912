"""What a channel declares about itself. Every command loads this, so it must import no network library."""

from collections.abc import Callable, Iterable
from typing import Any

from bot.catalogue.text import text
from bot.environment import Environment, Variable, is_url
from bot.errors import InputError
from bot.messages.message import Message
from bot.redaction import keep_secret
from bot.subscriptions.address import Address, Platform
from bot.subscriptions.subscription import Subscription


class Driver(Platform):
    """A platform, with what the bot needs to run it. `Platform` has the traits that chats and the file depend on."""

    connector: str  # Its `Connector`, as "module:Class". That module is imported only if the channel is configured.
    libraries: tuple[str, ...] = ()  # The packages that only this channel imports. Their own logs are silenced.

    variables: tuple[Variable[Any], ...] = ()
    needs: tuple[Variable[Any], ...] = ()  # Those of its variables without which it cannot send.
    how_to_set_up = ""  # The catalogue's key for the advice that is given when one of those is not set.
    finding_if_unset = ("", "")  # What `doctor` reports then: a finding's key, and its remedy's.

    listens_with: Variable[Any] | None = None  # It listens for commands when this variable is set.
    route: str | None = None  # A path on UMIWATCH_LISTEN, if the platform posts its commands to the bot.
    # The catalogue's key for what /healthz says when the listener's token is refused, if that token also sends.
    if_token_refused: str | None = None
    allows_one_listener = False  # A lasting refusal to listen then means that another process is listening.
    marks_retries = False  # Its alerts are sent with an `Identity`.
    drops_repeats = False  # The receiver drops a second try of one identity, so no try is marked as a possible repeat.
    connects_on_first_use = False  # For one that needs no variable, only sends text, and has no rate limits.
    title = ""  # What people call it, such as "LINE", in `check`, in notices of its allowance and in fallbacks.

    def fits(self, message: Message) -> bool:
        """Whether the platform takes this in one piece. A message that does not fit is split."""
        return True

    def fits_for(self, address: Address) -> Callable[[Message], bool]:
        """Returns `fits`, unless this address has a limit of its own."""
        return self.fits

    def invitation_lines(self, username: str | None, token: str) -> Iterable[str]:
        """What `invite` prints. `username` is the bot's own, if the platform has told us of it."""
        return ()

    def set_up_notes(self, entry: Subscription, environment: Environment) -> Iterable[str]:
        """The lines that `check` prints about a subscription that will not work fully with these variables."""
        return ()

    def closing_notes(self, environment: Environment) -> Iterable[str]:
        """The lines that `check` prints once, at its end, if the platform is in use."""
        return ()

    def unset(self, environment: Environment) -> list[str]:
        """Returns the names of the variables that it needs and lacks. With none, the channel is configured."""
        return [variable.name for variable in self.needs if not environment.variables.get(variable.name)]

    def listens(self, environment: Environment) -> bool:
        return bool(self.listens_with and environment[self.listens_with])


def read_secret_url(words: str, complaint: str) -> str:
    """Reads a webhook's URL from the file, and keeps it out of all output. `complaint` is the key of the error."""
    if not is_url(words):
        raise InputError(text(complaint))
    keep_secret(words)
    return words
