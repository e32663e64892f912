"""`demo`, `diff` and `replay`: the commands that run bulletins through the rules, and send nothing."""

import asyncio
import logging
import sys
from pathlib import Path

from bot.catalogue.text import Words, joined, say, text
from bot.channels.console import print_message
from bot.cli.bulletins import bulletin_in
from bot.cli.inputs import atlas_for, environment_for, read_file, subscriptions_in
from bot.cli.output import asked_language, local, operators_language, print_json
from bot.demo.play import play
from bot.engine.planned import summaries
from bot.errors import InputError, OtherProductError
from bot.jma.reader import LARGEST_BULLETIN, Arrival
from bot.messages.document import message_document, utc
from bot.messages.phrasebook import phrasebook
from bot.replay.comparison import compare
from bot.replay.replay import Replay, ReplayedMessage
from bot.subscriptions.subscription import Language


def demo() -> None:
    async def tell() -> None:
        print(say("demo.introduction"), end="\n\n")
        async for scene, messages in play(asked_language()):
            time = f"{scene.time:%Y-%m-%d %H:%M} JST"
            print(f"━━ {time}  {say('demo.caption', caption=scene.caption)}\n")
            for replayed in messages:
                print_message(replayed.planned.message, _to(replayed))
            if not messages:
                print(say("demo.no_change"), end="\n\n")

    asyncio.run(tell())


def demo_on_a_board() -> None:
    from bot.demo.board import serve

    language = asked_language() or operators_language()
    listen = environment_for(Path("subscriptions.yaml")).listen
    asyncio.run(serve(language, listen, lambda line: print(line, flush=True)))


def diff(old: Path, new: Path, *, as_json: bool) -> None:
    book = phrasebook(asked_language() or Language.JA)
    before, after = (bulletin_in(path, read_file(path, LARGEST_BULLETIN)) for path in (old, new))
    message, changes = compare(before, after, book)
    if after.issue.sent < before.issue.sent:
        print(say("replay.older", file=new), file=sys.stderr)
    if before.issue.drill or after.issue.drill:
        print(say("replay.drill"), file=sys.stderr)
    if as_json:
        text = message.text if message else ""
        print_json({"time": utc(after.issue.sent), "language": book.language, "text": text, "changes": changes})
    elif message:
        print_message(message)
    else:
        print(book.say("show.no_change"))


def replay(file: Path, paths: list[Path], *, as_json: bool) -> None:
    logging.basicConfig(format="%(message)s", level=logging.WARNING)
    replayer = Replay(subscriptions_in(file), atlas_for(environment_for(file)))
    arrivals, unread = _read_all(paths)
    count = 0
    for replayed in replayer.replay(arrivals):
        count += 1
        if as_json:
            chat, planned = replayed.chat, replayed.planned
            changes, silent = summaries(planned.changes), replayed.silent
            print_json(message_document(replayed.time, chat.name, chat.language, planned.text, changes, silent=silent))
        else:
            print_message(replayed.planned.message, f"{local(replayed.time)}  {_to(replayed)}")
    if not as_json:
        print(say("replay.summary", bulletins=len(arrivals), messages=count))
    if unread:
        raise InputError(joined("\n", unread))


def _to(replayed: ReplayedMessage) -> str:
    if replayed.edited:
        return say("replay.edited", name=replayed.chat.name)
    return say("replay.silent", name=replayed.chat.name) if replayed.silent else replayed.chat.name


def _read_all(paths: list[Path]) -> tuple[list[Arrival], list[Words]]:
    """Returns the bulletins in these files and folders, and the error for each file that could not be read.

    In a folder, a file of a product that the bot does not read is passed over.
    """
    arrivals: list[Arrival] = []
    unread: list[Words] = []
    for given in paths:
        found = sorted(one for one in given.rglob("*") if one.suffix.lower() == ".xml") if given.is_dir() else [given]
        if not found:
            unread.append(text("replay.no_files", folder=given))
        for path in found:
            try:
                data = read_file(path, LARGEST_BULLETIN)
                arrivals.append(Arrival(path.name, data, bulletin_in(path, data), misdated=False))
            except InputError as error:
                if path == given or not isinstance(error, OtherProductError):
                    unread.append(error.words)
    return arrivals, unread
