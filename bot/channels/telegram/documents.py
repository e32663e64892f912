"""A file that is sent to the bot, which may be a route. It is downloaded only if the router asks for it."""

from dataclasses import dataclass
from functools import partial
from urllib.parse import quote

import aiohttp
from telegram import Bot, Document

from bot.catalogue.text import text
from bot.channels.channel import SendError
from bot.channels.incoming import Attachment
from bot.channels.telegram.api import translated_errors
from bot.net.http import described, read_at_most

_ROUTE_FILES = (".rtz", ".rtzp", ".gpx", ".kml", ".kmz")
_TIMEOUT = aiohttp.ClientTimeout(total=30, connect=5)


@dataclass(frozen=True)
class Documents:
    bot: Bot
    session: aiohttp.ClientSession

    def attachment(self, document: Document, *, is_for_the_bot: bool) -> Attachment | None:
        """Returns the file as an attachment, or None if it is a group's own and is not named like a route file."""
        name = (document.file_name or "").lower()
        is_meant = is_for_the_bot or name.endswith(_ROUTE_FILES)
        if not is_meant and not name.endswith(".csv"):
            return None
        return Attachment(document.file_size or 0, partial(self._read, document.file_id), may_be_unrelated=not is_meant)

    async def _read(self, file_id: str, most: int) -> bytes:
        with translated_errors():
            path = quote((await self.bot.do_api_request("getFile", {"file_id": file_id}))["file_path"])
        # Methods are under HOST/botTOKEN, and files under HOST/file/botTOKEN.
        host, _, token = self.bot.base_url.rpartition("/bot")
        url = f"{host}/file/bot{token}/{path}"
        try:
            async with self.session.get(url, timeout=_TIMEOUT, allow_redirects=False) as answer:
                if answer.status != 200:
                    raise SendError(f"HTTP {answer.status}")
                return await read_at_most(answer, most)
        except (aiohttp.ClientError, OSError) as error:
            raise SendError(text("telegram.no_answer", cause=described(error))) from None
