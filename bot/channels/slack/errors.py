"""Slack's refusals and silences, as SendErrors."""

from collections.abc import Mapping
from typing import Any

from bot.catalogue.text import Words, text
from bot.channels.channel import Extra, SendError
from bot.net.http import described, never_left, retry_after

_TEMPORARY = ("ratelimited", "rate_limited", "service_unavailable", "team_added_to_org", "org_login_required")
_MAYBE_DELIVERED = ("fatal_error", "internal_error", "request_timeout")
_BAD_MARKUP = ("invalid_blocks", "invalid_blocks_format", "msg_blocks_too_long", "no_text", "invalid_payload")
_BAD_THREAD = (
    "cannot_reply_to_message",
    "restricted_action_thread_locked",
    "restricted_action_non_threadable_channel",
    "thread_not_found",
    "invalid_thread_ts",
)
_DROPS = dict.fromkeys(_BAD_MARKUP, Extra.MARKUP) | dict.fromkeys(_BAD_THREAD, Extra.THREAD)
_BAD_TOKEN = ("invalid_auth", "not_authed", "token_revoked", "token_expired", "account_inactive", "missing_scope")
_ADVICE = dict.fromkeys(("not_in_channel", "channel_not_found"), "slack.check_the_channel")
_ADVICE |= dict.fromkeys(_BAD_TOKEN, "slack.check_the_token")


def no_answer(error: Exception) -> SendError:
    return SendError(text("slack.no_answer", cause=described(error)), maybe_delivered=not never_left(error))


def refusal(status: int, name: str, headers: Mapping[str, Any]) -> SendError:
    problem: Words = f"Slack: {name or f'HTTP {status}'}"
    if name in _ADVICE:
        problem = text("slack.refused", code=name, hint=text(_ADVICE[name]))
    if status == 429 or name in _TEMPORARY:
        return SendError(problem, wait=retry_after(headers))
    if name in _MAYBE_DELIVERED or status == 504 or (status == 200 and not name):
        return SendError(problem, maybe_delivered=True)
    if status >= 500:
        return SendError(problem, server_error=True)
    return SendError(problem, lasting=True, bad_token=name in _BAD_TOKEN, drop=_DROPS.get(name))
