"""The route file in a message that someone has chosen the app's shortcut on.

An app has that shortcut, and the scope `files:read`, only if its owner has added them.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import aiohttp
from yarl import URL

from bot.catalogue.text import text
from bot.channels.files import ROUTE_FILES, FileWithheldError, download
from bot.channels.incoming import Attachment
from bot.errors import RouteError


@dataclass(frozen=True)
class SlackFiles:
    session: aiohttp.ClientSession
    api_url: str
    token: str

    def attachment_in(self, message: Mapping[str, Any]) -> Attachment:
        """Of several files, it is the first that is named as a route is."""
        files = message.get("files") or [{}]
        file = next((one for one in files if (one.get("name") or "").lower().endswith(ROUTE_FILES)), files[0])
        url = file.get("url_private_download") or file.get("url_private") or ""
        return Attachment(file.get("size") or 0, partial(self._read, url))

    async def _read(self, url: str, most: int) -> bytes:
        if not is_slacks_own(url, self.api_url):
            raise RouteError(text("voyage_refused.no_file_in_message"))
        try:
            return await download(self.session, url, most, self.token)
        except FileWithheldError:
            raise RouteError(text("voyage_refused.file_withheld")) from None


def is_slacks_own(url: str, api_url: str) -> bool:
    """Whether the token may go there. A file that is only linked, as from Google Drive, has its own host's address."""
    try:
        file, api = URL(url), URL(api_url)
        return (file.scheme, file.port) == (api.scheme, api.port) and file.host in (api.host, f"files.{api.host}")
    except ValueError:
        return False
