"""Checks that DMDATA accepts the key, and that a socket opens with it."""

from contextlib import aclosing

import aiohttp

from bot.environment import Environment
from bot.findings import Report
from bot.jma.push.api import NO_CONTRACT, NOT_PERMITTED, SLOTS_FULL, WRONG_KEY, DmdataApi, PushError
from bot.jma.push.connection import frames_from
from bot.jma.push.plans import TSUNAMI_PLAN
from bot.net.diagnosis import remedy_for

_REMEDIES = {WRONG_KEY: "dmdata_key", NO_CONTRACT: "dmdata_contract", NOT_PERMITTED: "dmdata_permissions"}


async def check_dmdata(environment: Environment, session: aiohttp.ClientSession, report: Report) -> None:
    """Opens a socket and closes it again. It closes no other, so a running bot keeps its own."""
    api = DmdataApi(environment.dmdata_url, environment.dmdata_key, session)
    try:
        ticket = await api.ticket()
        async with api.socket(ticket) as socket, aclosing(frames_from(socket, lambda _: None)) as frames:
            await anext(frames)
    except PushError as error:
        if error.status == SLOTS_FULL:
            report.warn("dmdata.in_use", "dmdata_in_use")
        else:
            report.fail("dmdata.unusable", _REMEDIES.get(error.status) or remedy_for(error), problem=error)
        return
    report.ok("dmdata.connected", plans=", ".join(ticket.plans))
    if TSUNAMI_PLAN not in ticket.plans:
        report.warn("dmdata.no_tsunami", "dmdata_tsunami")
