"""`doctor`'s checks of the token, the month's allowance, the chats and the webhook."""

from bot.channels.channel import SendError
from bot.channels.connector import Checkup
from bot.channels.line import is_a_person, missing_for_commands, webhook_url
from bot.channels.line.api import LineApi, NotFoundError, path_of
from bot.channels.line.quota import RESERVE_AT_PERCENT, WARN_AT_PERCENT, read_usage
from bot.environment import Environment
from bot.findings import Report
from bot.net.diagnosis import remedy_for
from bot.net.http import SEND_SECONDS
from bot.subscriptions.subscription import Chat


async def check_line(api: LineApi, environment: Environment, checkup: Checkup) -> None:
    report = checkup.report
    report.doing("line", count=len(checkup.chats))
    try:
        account = await api.get("info")
        report.ok("line.token", name=account.get("displayName"), id=account.get("basicId"))
        await _check_quota(api, report)
        for chat in checkup.chats:
            await _check_chat(api, chat, checkup)
        if missing := missing_for_commands(environment):
            report.warn("line.push_only", "line_public", missing=", ".join(missing))
        else:
            await _check_webhook(api, webhook_url(environment), report)
    except SendError as error:
        if error.bad_token:
            report.fail("line.bad_token", "line_token")
        else:
            report.fail("line.unreachable", remedy_for(error), problem=error)


async def _check_quota(api: LineApi, report: Report) -> None:
    usage = await read_usage(api, SEND_SECONDS)
    if usage.limit is None:
        report.ok("line.no_quota", used=usage.used)
    elif usage.reaches(RESERVE_AT_PERCENT):
        report.fail("line.quota_reserved", "line_plan", used=usage.used, limit=usage.limit)
    elif usage.reaches(WARN_AT_PERCENT):
        report.warn("line.quota", "line_plan", used=usage.used, limit=usage.limit)
    else:
        report.ok("line.quota", used=usage.used, limit=usage.limit)


async def _check_chat(api: LineApi, chat: Chat, checkup: Checkup) -> None:
    report, target = checkup.report, chat.address.target
    complain = report.fail if checkup.is_in_the_file(chat) else report.warn
    try:
        if is_a_person(target):
            await api.get(path_of(target))
            report.ok("line.friend", name=chat.name)
        else:
            members = await api.get(f"{path_of(target)}/members/count")
            report.ok("line.in_group", name=chat.name, count=members.get("count"))
    except SendError as error:
        if error.bad_token or not error.lasting:
            raise
        complain("line.no_friend" if is_a_person(target) else "line.outside", "line_add", name=chat.name)


async def _check_webhook(api: LineApi, url: str | None, report: Report) -> None:
    """Checks the webhook's URL, and runs LINE's own test. That posts no events, so a running bot only answers it."""
    try:
        setting = await api.get("channel/webhook/endpoint")
    except NotFoundError:
        setting = {}
    if setting.get("endpoint") != url or not setting.get("active"):
        report.fail("line.webhook_unset", "line_webhook", url=url)
        return
    result = await api.post("channel/webhook/test", {})
    if result.get("success"):
        report.ok("line.webhook", url=url)
    elif result.get("statusCode") == 401:
        report.fail("line.bad_secret", "line_secret")
    else:
        problem = f"{result.get('reason')}, {result.get('detail')}"
        report.warn("line.webhook_unanswered", "line_forward", url=url, problem=problem)
