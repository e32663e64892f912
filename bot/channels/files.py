"""A file that is sent to a chat, which may be a route. It is downloaded only if the router asks for it."""

from collections.abc import Awaitable, Callable

import aiohttp

from bot.channels.channel import SendError
from bot.channels.incoming import Attachment
from bot.net.http import described, read_at_most

ROUTE_FILES = (".rtz", ".rtzp", ".gpx", ".kml", ".kmz")
_TIMEOUT = aiohttp.ClientTimeout(total=30, connect=5)


class FileWithheldError(SendError):
    """The platform answered with a refusal, a redirect or a page to sign in on, so another try would not help."""


def attachment_for(
    name: str, size: int, read: Callable[[int], Awaitable[bytes]], *, is_for_the_bot: bool
) -> Attachment | None:
    """A group's own files are none of the bot's business, so there it goes by the file's name."""
    is_meant = is_for_the_bot or name.lower().endswith(ROUTE_FILES)
    if not is_meant and not name.lower().endswith(".csv"):
        return None
    return Attachment(size, read, may_be_unrelated=not is_meant)


async def download(session: aiohttp.ClientSession, url: str, most: int, token: str = "") -> bytes:
    """Reads no more than `most` bytes, or raises SendError. A redirect is refused, since it would take the token."""
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    try:
        async with session.get(url, headers=headers, timeout=_TIMEOUT, allow_redirects=False) as answer:
            if answer.status == 429 or answer.status >= 500:
                raise SendError(f"HTTP {answer.status}")
            if answer.status != 200 or answer.content_type == "text/html":
                raise FileWithheldError(f"HTTP {answer.status}, {answer.content_type}")
            return await read_at_most(answer, most)
    except (aiohttp.ClientError, OSError) as error:
        raise SendError(described(error)) from None
