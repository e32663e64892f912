"""Runs the checks in order. One that fails stops only those that depend on it."""

from pathlib import Path

import aiohttp

from bot.channels.connector import Checkup, connect
from bot.channels.driver import Driver
from bot.channels.registry import PLATFORMS, VARIABLES
from bot.doctor.connections import check_network
from bot.doctor.jma import check_jma
from bot.doctor.state import check_outlines, check_state
from bot.engine.directory import ChatDirectory
from bot.environment import Environment, read_variables
from bot.errors import InputError
from bot.findings import Report
from bot.jma.feed.download import Downloader
from bot.net.diagnosis import check_host
from bot.net.http import new_session
from bot.service.tokens import joined_from
from bot.subscriptions.file.reader import load_subscriptions
from bot.subscriptions.subscription import Join, Subscriptions


async def examine(file: Path, save_in: Path | None, report: Report) -> None:
    try:
        variables = read_variables(file)
        environment = Environment.read(file, variables, VARIABLES)
    except InputError as error:
        report.fail("variables.wrong", "mend_variable", problem=error)
        return
    try:
        subscriptions = load_subscriptions(file, variables, PLATFORMS)
        report.ok("file.valid", file=file, count=len(subscriptions.entries))
    except InputError as error:
        report.fail("file.invalid", "mend_file", problem=error)
        subscriptions = Subscriptions(operator="", entries=())
    contents = check_state(environment, subscriptions, report)
    network = check_network(file, report)
    if network is None:
        return
    async with new_session(network) as session:
        await check_jma(environment.jma_url, contents.directory.needed_on_demand, session, save_in, report)
        if environment.dmdata_key:
            from bot.doctor.dmdata import check_dmdata

            await check_dmdata(environment, session, report)
        await check_outlines(environment.outlines, contents, Downloader(session), report)
        for platform in PLATFORMS:
            await _check_channel(platform, environment, contents.directory, session, report)
        await _check_ais(environment, contents.directory, report)
        # Only the host is tried. Fetching the URL would tell the watchdog that a dead bot is alive.
        url = environment.heartbeat_url
        if url and await check_host(url, "heartbeat.unreachable", session, report):
            report.ok("heartbeat.reachable")


async def _check_ais(environment: Environment, directory: ChatDirectory, report: Report) -> None:
    if not environment.ais:
        if directory.tracked.entries:
            report.fail("ais.unset", "set_ais")
        return
    from bot.doctor.ais import check_source

    if not directory.tracked.entries:
        report.warn("ais.unused", "add_mmsi")
    for source in environment.ais:
        await check_source(source, report)


async def _check_channel(
    platform: Driver, environment: Environment, directory: ChatDirectory, session: aiohttp.ClientSession, report: Report
) -> None:
    chats = [chat for chat in directory.chats.values() if chat.address.platform is platform]
    others_may_join = platform in joined_from(environment) and directory.subscriptions.join is not Join.CLOSED
    unset, listens = platform.unset(environment), platform.listens(environment)
    if unset and (chats or others_may_join or listens):
        report.fail(*platform.finding_if_unset)
    if listens or not unset:
        checkup = Checkup(
            report, chats, directory.destination, lambda chat: bool(directory.entries(chat.key)), others_may_join
        )
        await connect(platform, environment, session).examine(checkup)
