"""`send-test`: sends a marked test to one subscription and to its fallback, without going through the running bot."""

import asyncio
import time
from datetime import UTC, datetime
from pathlib import Path

from bot.catalogue.text import joined, say, text
from bot.channels.channel import SendError, SendOptions
from bot.channels.connector import connect
from bot.channels.registry import driver_of
from bot.cli.inputs import environment_for, stored, subscriptions_in
from bot.cli.run import start_logging
from bot.engine.channel_state import StoredChannelState
from bot.engine.directory import ChatDirectory
from bot.engine.troubles import Troubles
from bot.environment import Environment
from bot.errors import InputError, UmiwatchError
from bot.messages.compose import Composer
from bot.messages.message import Section
from bot.messages.phrasebook import phrasebook
from bot.net.http import Network, new_session
from bot.service.tokens import require_tokens
from bot.store.store import Store
from bot.subscriptions.file.fields import suggestion
from bot.subscriptions.lookup import folded
from bot.subscriptions.subscription import Subscription

_RETRIES = 2
_LONGEST_WAIT_SECONDS = 10  # Someone is watching the terminal.


def send_test(file: Path, name: str) -> None:
    subscriptions, environment = subscriptions_in(file), environment_for(file)
    entries = sorted(subscriptions.entries, key=lambda entry: entry.name != name)  # An exact match comes first.
    entry = next((entry for entry in entries if folded(entry.name) == folded(name)), None)
    if entry is None:
        hint = suggestion(name, [one.name for one in entries[:20]])
        raise InputError(text("cli.no_subscription", name=name, hint=hint))
    start_logging()
    failures = []
    with stored(environment) as store:
        directory = ChatDirectory(store, subscriptions)
        ways = [entry, *directory.entries(directory.fallbacks.get(entry.address.key, ""))]
        require_tokens(environment, (way.address.platform for way in ways))
        for way in ways:  # The fallback is tried even if the main way fails, since that is when it is needed.
            try:
                _send_test(environment, way, directory, store)
            except UmiwatchError as error:
                failures.append(error)
            else:
                print(say("mail.test_accepted" if way.address.platform.by_mail else "cli.test_sent", name=way.name))
    if failures:
        raise failures[0] if len(failures) == 1 else UmiwatchError(joined("\n", failures))


def _send_test(environment: Environment, entry: Subscription, directory: ChatDirectory, store: Store) -> None:
    book = phrasebook(directory.chats[entry.address.key].language)
    main = directory.chats.get(entry.address.fallback_of)
    body = book.say("fallback.test", name=main.name) if main else book.say("test.body", name=entry.name)
    message = Composer(book, directory.subscriptions.operator).message(
        [(Section(book.say("test.title"), (body,)), None)]
    )
    options = SendOptions(language=book.language, essential=True)

    async def send() -> None:
        async with new_session(Network.for_file(environment.file)) as session:
            driver = driver_of(entry.address.platform)
            state = StoredChannelState(store, directory, Troubles(store), lambda: datetime.now(UTC))
            channel = connect(driver, environment, session, lambda _: entry.name, state).channel()
            await channel.send(directory.destination(entry.address), message, options)

    for retries_left in range(_RETRIES, -1, -1):
        try:
            asyncio.run(send())
            break
        except SendError as error:  # a wait is usual when the running bot has just written to the same chat
            if error.wait is None or error.wait > _LONGEST_WAIT_SECONDS or not retries_left:
                cause = text("cli.test_moved", cause=error, chat=error.moved_to) if error.moved_to else error
                raise UmiwatchError(text("cli.test_failed", name=entry.name, cause=cause)) from None
            time.sleep(error.wait)
