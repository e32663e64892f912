"""For `doctor`: whether a host answers, and what to do about a connection that fails."""

import aiohttp
from yarl import URL

from bot.catalogue.text import Words
from bot.findings import Report
from bot.net.errors import caused_by
from bot.net.http import described

_CONNECTION_FAILURES = (aiohttp.ClientError, TimeoutError)


def cause_of(error: BaseException) -> Words:
    return described(caused_by(error, *_CONNECTION_FAILURES) or error)


def remedy_for(error: BaseException | None, otherwise: str = "try_later") -> str:
    """Returns the key of the advice that `doctor` gives for an error, or `otherwise` if no connection failed."""
    match caused_by(error, *_CONNECTION_FAILURES):
        case None:
            return otherwise
        case aiohttp.ClientHttpProxyError(status=407):
            return "proxy_login"
        case aiohttp.ClientHttpProxyError():
            return "proxy_forbids"
        case aiohttp.ClientProxyConnectionError():
            return "proxy_address"
        case aiohttp.ClientConnectorCertificateError():
            return "certificate"
        case _:
            return "connection"


async def check_host(url: str, key: str, session: aiohttp.ClientSession, report: Report, **values: object) -> bool:
    """Returns whether a URL's host answers at all, and reports a failure if it does not.

    It asks for the site's front page, because a request to the URL itself, such as a webhook's, could set something
    off.
    """
    site = URL(url).origin()
    try:
        async with session.get(site, allow_redirects=False):
            return True
    except (aiohttp.ClientError, OSError) as error:
        report.fail(key, remedy_for(error, "connection"), host=site.host, problem=described(error), **values)
        return False
