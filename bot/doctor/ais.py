"""Checks that each source in UMIWATCH_AIS gives AIS."""

import asyncio
import errno
from contextlib import aclosing, suppress

from bot.catalogue.text import text
from bot.environment import AisSource
from bot.findings import Report
from bot.net.nmea import open_source, received
from bot.ships.ais.sentences import SentenceFinder

LISTEN_SECONDS = 12  # A ship under way reports at least every ten seconds.


async def check_source(source: AisSource, report: Report) -> None:
    """Listens until the first AIS sentence, from any ship.

    It does not wait for the file's own ships, since one may not report for minutes. `fleet` shows which are heard.
    """
    report.doing("ais", source=source, seconds=LISTEN_SECONDS)
    finder, has_data = SentenceFinder(), False
    try:
        with await open_source(source) as link, suppress(TimeoutError):
            async with asyncio.timeout(LISTEN_SECONDS), aclosing(received(link, None)) as stream:
                async for data in stream:
                    if any(finder.find(data)):
                        report.ok("ais.heard", source=source)
                        return
                    has_data = True
            if not has_data:
                report.fail("ais.unreachable", "mend_ais", source=source, problem=text("ais.hung_up"))
                return
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            report.warn("ais.in_use", "ais_in_use", source=source)
        else:
            problem = text("ais.no_answer") if isinstance(error, TimeoutError) else error
            report.fail("ais.unreachable", "mend_ais", source=source, problem=problem)
        return
    report.warn("ais.not_ais" if has_data else "ais.silent", "send_ais", source=source, seconds=LISTEN_SECONDS)
