"""`run`: starts the bot, with its log on standard error."""

import asyncio
import logging
from pathlib import Path

from bot.catalogue.text import in_language, terminal_language, words_of
from bot.channels.registry import LIBRARIES
from bot.cli.inputs import environment_for, subscriptions_in
from bot.cli.output import LOCAL_TIME
from bot.redaction import RedactingFormatter
from bot.service import process, reloading
from bot.service.tokens import platforms_in_use, require_tokens


def run(file: Path, *, once: bool, dry: bool) -> None:
    loaded = reloading.signature(file)  # It is taken first, so that a save of the file during the start is not missed.
    subscriptions, environment = subscriptions_in(file, finds_lines=once), environment_for(file)
    if not dry:
        require_tokens(environment, platforms_in_use(environment, subscriptions))
    start_logging()
    asyncio.run(process.run(environment, subscriptions, loaded, once=once, dry=dry))


class _Formatter(RedactingFormatter):
    """Writes our own log lines in the language of the command line."""

    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(message)s", datefmt=LOCAL_TIME)
        self.language = terminal_language.get()  # A worker thread that logs does not inherit it.

    def formatMessage(self, record: logging.LogRecord) -> str:  # noqa: N802
        if not isinstance(record.msg, str):
            record.message = in_language(words_of(record.msg), self.language)
        return super().formatMessage(record)


def start_logging() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter())
    logging.basicConfig(handlers=[handler], level=logging.WARNING)
    logging.captureWarnings(True)
    logging.getLogger("bot").setLevel(logging.INFO)
    for library in LIBRARIES:  # They log tracebacks, and whole messages, for errors that we report in one line.
        logging.getLogger(library).setLevel(logging.CRITICAL + 1)
