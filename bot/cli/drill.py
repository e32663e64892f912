"""`drill`: asks the running bot, through the state, to start an office's drill."""

import time
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

from bot.catalogue.text import say, text
from bot.cli.inputs import environment_for, stored, subscriptions_in
from bot.cli.output import listed, local
from bot.engine.directory import ChatDirectory
from bot.engine.record.drills import new_token, stored_drills
from bot.environment import Environment
from bot.errors import InputError, UmiwatchError
from bot.names import harmless
from bot.rules.fleet.drills import Drill
from bot.service.health import Health
from bot.store import opening
from bot.store.records import DrillRequest
from bot.store.store import Store

_WAIT_SECONDS = 15
_LOOK_EVERY_SECONDS = 0.2


def drill(file: Path, name: str) -> None:
    subscriptions, environment, now = subscriptions_in(file), environment_for(file), datetime.now(UTC)
    with stored(environment) as store:
        chats = ChatDirectory(store, subscriptions).chats
        offices = {ship.reporting.office: key for key, chat in chats.items() for ship in chat.interests.ships}
        health, drills = store.fact("health", Health), stored_drills(store)
    office = offices.get(harmless(name.strip()))
    if office is None:
        hint = text("drill_command.offices", names=listed(offices)) if offices else text("fleet.no_offices")
        raise InputError(text("drill_command.no_such_office", name=name, hint=hint))
    if not (health and health.is_running(now)):
        raise UmiwatchError(text("drill_command.not_running"))
    if office in drills and drills[office].is_running(now):
        raise UmiwatchError(text("drill_command.already", time=local(drills[office].ends)))
    started = _ask(environment, DrillRequest(office, new_token(), now))
    if started is None:
        raise UmiwatchError(text("drill_command.no_answer", seconds=_WAIT_SECONDS))
    everyone = started.participants.values()
    if all(one.is_excused for one in everyone):
        print(say("drill_command.nobody"))
    else:
        print(say("drill_command.started", count=sum(len(one.ships) for one in everyone), time=local(started.ends)))
    if excused := [ship for one in everyone if one.is_excused for ship in one.ships]:
        print(say("drill_command.left_out", ships=listed(excused)))


def _ask(environment: Environment, request: DrillRequest) -> Drill | None:
    """Leaves the request in the state, and waits for the bot to start the drill.

    The request is then deleted in any case, so that a bot which starts later does not find it and wake the crews.
    """
    with closing(Store(opening.to_add_to(environment.state))) as store:
        store.save_fact(request.name, request)
        store.commit()
        try:
            give_up_at = time.monotonic() + _WAIT_SECONDS
            while time.monotonic() < give_up_at:
                time.sleep(_LOOK_EVERY_SECONDS)
                if (found := stored_drills(store).get(request.office)) and found.token == request.token:
                    return found
            return None
        finally:
            store.save_fact(request.name, None)
            store.commit()
