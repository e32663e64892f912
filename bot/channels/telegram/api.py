"""python-telegram-bot over aiohttp, and its errors in our terms."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from functools import lru_cache
from typing import Any
from urllib.parse import quote_plus

import aiohttp
import msgspec
from telegram import Bot, error
from telegram.request import BaseRequest, RequestData

from bot.catalogue.text import Words, from_library, joined, text
from bot.channels.channel import Extra, SendError
from bot.net.http import SEND_SECONDS, described, never_left

_DEAD = re.compile(r"chat not found|rights|peer_id_invalid|forbidden|deactivated|chat_restricted|user not found")
_FORM = {"Content-Type": "application/x-www-form-urlencoded"}
_quoted = lru_cache(maxsize=32)(quote_plus)  # a thousand chats get the same text, and quoting Japanese is slow


# The library's own methods build objects from every answer. That slows a burst of sends, and lets one update that it
# cannot parse block all the others. So sendMessage and getUpdates go through `do_api_request`, and this silences its
# advice to use those methods.
warnings.filterwarnings("ignore", "Please use 'Bot\\.")


class _ServerError(error.NetworkError):
    pass


class _GatewayError(error.TimedOut):
    pass


@lru_cache(maxsize=8)
def _timeout(seconds: float) -> aiohttp.ClientTimeout:
    return aiohttp.ClientTimeout(total=seconds, connect=5)


class _AiohttpRequest(BaseRequest):
    """Makes the library's requests with aiohttp, which is several times faster than its httpx with many in flight."""

    def __init__(self, session: aiohttp.ClientSession) -> None:
        self._session = session

    @property
    def read_timeout(self) -> float:
        return SEND_SECONDS

    async def initialize(self) -> None:
        """The session's owner opens it."""

    async def shutdown(self) -> None:
        """The session's owner closes it."""

    @staticmethod
    def parse_json_payload(payload: bytes) -> Any:
        try:
            return msgspec.json.decode(payload)
        except ValueError:  # The library's own parser is slower, but mends bad UTF-8 and words the error.
            return BaseRequest.parse_json_payload(payload)

    async def do_request(
        self,
        url: str,
        method: str,
        request_data: RequestData | None = None,
        read_timeout: Any = None,
        write_timeout: Any = None,
        connect_timeout: Any = None,
        pool_timeout: Any = None,
    ) -> tuple[int, bytes]:
        fields = request_data.json_parameters if request_data else {}
        body: aiohttp.FormData | bytes
        if request_data and request_data.contains_files:
            body, headers = aiohttp.FormData(fields), None
            for name, (filename, content, kind) in request_data.multipart_data.items():
                body.add_field(name, content, filename=filename, content_type=kind)
        else:
            body, headers = "&".join(f"{name}={_quoted(value)}" for name, value in fields.items()).encode(), _FORM
        seconds = read_timeout if isinstance(read_timeout, int | float) else SEND_SECONDS
        try:
            async with self._session.request(
                method, url, data=body, headers=headers, timeout=_timeout(seconds), allow_redirects=False
            ) as answer:
                if answer.status == 504:
                    raise _GatewayError
                if answer.status >= 500:
                    raise _ServerError(f"HTTP {answer.status}")
                return answer.status, await answer.read()
        except (aiohttp.ClientError, OSError) as failure:
            raise (error.NetworkError if never_left(failure) else error.TimedOut)(repr(failure)) from failure


def new_bot(token: str, base_url: str, session: aiohttp.ClientSession) -> Bot:
    """The bot is not initialised, since that needs Telegram to be reachable, and nothing we call requires it."""
    request = _AiohttpRequest(session)
    return Bot(token, base_url=base_url, request=request, get_updates_request=request)


@contextmanager
def translated_errors() -> Iterator[None]:
    try:
        yield
    except error.RetryAfter as refusal:
        with warnings.catch_warnings(action="ignore"):  # the library is changing this from seconds to a timedelta
            wait = refusal.retry_after
        seconds = wait.total_seconds() if isinstance(wait, timedelta) else wait
        raise SendError(text("telegram.slow_down"), wait=seconds) from None
    except error.ChatMigrated as refusal:
        raise SendError(text("telegram.moved"), moved_to=str(refusal.new_chat_id)) from None
    except error.InvalidToken:
        problem = text("telegram.bad_token")
        raise SendError(problem, lasting=True, bad_token=True) from None
    except (error.Forbidden, error.Conflict) as refusal:
        raise SendError(_refused(refusal), lasting=True) from None
    except error.BadRequest as refusal:  # BadRequest is a kind of NetworkError, so it must be caught first.
        raise SendError(_refused(refusal), lasting=True, drop=_culprit(refusal.message.lower())) from None
    except error.NetworkError as failure:
        raise SendError(
            text("telegram.no_answer", cause=_why(failure)),
            maybe_delivered=isinstance(failure, error.TimedOut),
            server_error=isinstance(failure, _ServerError),
        ) from None
    except (error.TelegramError, LookupError, TypeError, ValueError, AttributeError) as failure:
        raise SendError(text("telegram.nonsense", cause=failure), maybe_delivered=True) from None


def _refused(refusal: error.TelegramError) -> Words:
    """Returns a refusal in words. Telegram has one code for many, so its description is the key for translating it."""
    return joined(": ", ("Telegram", from_library(refusal.message, f"telegram.{refusal.message}")))


def _why(failure: error.NetworkError) -> Words:
    """The library's errors hold only English, so the words are taken from what caused them."""
    if isinstance(failure, _GatewayError):
        return text("telegram.gateway")
    return (
        described(failure.__cause__)
        if isinstance(failure.__cause__, aiohttp.ClientError | OSError)
        else failure.message
    )


def _culprit(description: str) -> Extra | None:
    """What to leave out of a refused message, going by Telegram's reason. None if the chat itself is closed to us."""
    if _DEAD.search(description):
        return None
    if re.search("thread|topic", description):
        return Extra.TOPIC
    return Extra.THREAD if re.search(r"repl(y|ied)(?!.markup)|edit|modified", description) else Extra.MARKUP
