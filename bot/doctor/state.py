"""Checks the state, and the outlines that it keeps."""

import os
import shutil
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from bot.engine.directory import ChatDirectory
from bot.engine.engine import Engine
from bot.engine.troubles import Troubles
from bot.environment import Environment, PostgresUrl
from bot.errors import FetchError, InputError, StateError
from bot.findings import Report
from bot.jma.feed.bookmark import Bookmark
from bot.jma.feed.fetch import Fetch, Validators
from bot.net.diagnosis import cause_of, remedy_for
from bot.sea.geography.atlas import Atlas
from bot.service.health import Health
from bot.store.database import Database
from bot.store.inspection import inspected
from bot.store.outlines import LARGEST_OUTLINES, keep_atlas, known_atlas
from bot.store.store import Store
from bot.subscriptions.subscription import Subscriptions

_LEAST_FREE_MIB = 50


@dataclass(frozen=True)
class StateContents:
    """What the other checks need of the state."""

    directory: ChatDirectory
    outlines: bool | InputError  # Whether the outlines are already at hand, or the error from reading their file.


def check_state(environment: Environment, subscriptions: Subscriptions, report: Report) -> StateContents:
    """Checks the state, and returns what the other checks need of it. If it is unusable, they get an empty one."""
    state = environment.state
    try:
        with inspected(state) as store:
            health, contents = store.fact("health", Health), _contents(environment, subscriptions, store)
            _decode_the_rest(store, contents.directory)
            was_emptied = store.was_emptied()
    except StateError as error:
        report.fail("state.unusable", "mend_state" if isinstance(state, Path) else "mend_database", problem=error)
        with closing(Store(Database.scratch())) as empty:
            return _contents(environment, subscriptions, empty)
    for one in store.unreadable:
        report.warn("state.unreadable", "set_aside", name=one.name, problem=one.cause)
    is_writable = _check_disk(state, report) if isinstance(state, Path) else _check_server(state, report)
    if not is_writable or store.unreadable:
        return contents
    if was_emptied:
        report.warn("state.emptied", "restore_backup", state=state)
    elif health is None:
        report.ok("state.new", state=state)
    elif health.next_report_by is None or health.next_report_by < datetime.now(UTC):
        report.ok("state.at_rest", state=state)
    elif health.problems:
        for problem in health.problems:
            report.warn("state.unhealthy", "see_status", state=state, problem=problem)
    else:
        report.ok("state.running", state=state)
    return contents


def _contents(environment: Environment, subscriptions: Subscriptions, store: Store) -> StateContents:
    directory = ChatDirectory(store, subscriptions)
    try:
        _, lacks_outlines = known_atlas(environment.outlines, store)
    except InputError as error:
        return StateContents(directory, error)
    return StateContents(directory, not lacks_outlines)


def _decode_the_rest(store: Store, directory: ChatDirectory) -> None:
    """Reads the records as a starting bot does, so that any that it would set aside are found now."""
    Engine(store, directory, Troubles(store), Atlas())
    store.fact("bookmark", Bookmark)


def _check_disk(state: Path, report: Report) -> bool:
    folder = next(folder for folder in state.resolve().parents if folder.exists())
    for path in (folder, state):
        if path.exists() and not (os.access(path, os.W_OK) and folder.is_dir()):
            report.fail("state.read_only", "make_writable", path=path)
            return False
    free = shutil.disk_usage(folder).free // 2**20
    if free < _LEAST_FREE_MIB:
        report.fail("state.disk_full", "free_space", path=folder, free=free)
    return free >= _LEAST_FREE_MIB


def _check_server(url: PostgresUrl, report: Report) -> bool:
    from bot.store.postgres.database import PostgresDatabase  # psycopg is an optional extra

    try:
        with closing(PostgresDatabase(url, writes=False)) as database:
            if database.lacks_encryption():
                report.warn("state.unencrypted", "require_tls", state=url)
            database.check_writable()
    except StateError as error:
        report.fail("state.unusable", "let_it_write", problem=error)
        return False
    return True


async def check_outlines(source: str, contents: StateContents, fetch: Fetch, report: Report) -> None:
    if isinstance(contents.outlines, InputError):
        report.fail("outlines.unreadable", "mend_outlines", source=source, problem=contents.outlines)
        return
    if contents.outlines:
        report.ok("outlines.at_hand", source=source)
        return
    report.doing("outlines")
    try:
        download = await fetch(source, LARGEST_OUTLINES, Validators())
        with closing(Store(Database.scratch())) as nowhere:
            keep_atlas(source, download.body or b"", nowhere)
    except (FetchError, InputError) as error:
        report.fail("outlines.unreadable", remedy_for(error, "mend_outlines"), source=source, problem=cause_of(error))
    else:
        report.ok("outlines.downloaded", source=source)
