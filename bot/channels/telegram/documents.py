"""Downloads a file that is sent to the bot."""

from dataclasses import dataclass
from functools import partial
from urllib.parse import quote

import aiohttp
from telegram import Bot, Document

from bot.channels.files import attachment_for, download
from bot.channels.incoming import Attachment
from bot.channels.telegram.api import translated_errors


@dataclass(frozen=True)
class Documents:
    bot: Bot
    session: aiohttp.ClientSession

    def attachment(self, document: Document, *, is_for_the_bot: bool) -> Attachment | None:
        read = partial(self._read, document.file_id)
        return attachment_for(document.file_name or "", document.file_size or 0, read, is_for_the_bot=is_for_the_bot)

    async def _read(self, file_id: str, most: int) -> bytes:
        with translated_errors():
            path = quote((await self.bot.do_api_request("getFile", {"file_id": file_id}))["file_path"])
        # Methods are under HOST/botTOKEN, and files under HOST/file/botTOKEN.
        host, _, token = self.bot.base_url.rpartition("/bot")
        return await download(self.session, f"{host}/file/bot{token}/{path}", most)
