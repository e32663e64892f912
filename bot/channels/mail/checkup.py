"""E-mail's part of `doctor`. It logs in to both servers, and neither sends a mail nor reads one."""

import ssl
from collections.abc import Sequence

from bot.channels.channel import SendError
from bot.channels.mail.imap import Mailbox
from bot.channels.mail.smtp import Relay
from bot.channels.mail.variables import Security, Server
from bot.findings import Report
from bot.net.errors import caused_by
from bot.subscriptions.subscription import Chat


async def check_smtp(relay: Relay, server: Server, chats: Sequence[Chat], report: Report) -> None:
    try:
        await relay.send(None, None)
    except SendError as error:
        report.fail("smtp.failed", _remedy(error), problem=error)
        return
    if server.security is Security.NONE:
        report.warn("smtp.unencrypted", "encrypt_mail", server=server)
    else:
        report.ok("smtp.ready", server=server)
    for chat in chats:
        try:
            await relay.send(chat.address.target, None)
        except SendError as error:
            remedy = "mail_address" if error.lasting else "try_later"
            report.fail("smtp.recipient_refused", remedy, name=chat.name, problem=error)
        else:
            report.ok("smtp.recipient", name=chat.name)


async def check_imap(mailbox: Mailbox, server: Server, report: Report) -> None:
    try:
        await mailbox.waiting(None)
    except SendError as error:
        report.fail("imap.failed", _remedy(error), problem=error)
    else:
        report.ok("imap.ready", server=server)
    finally:
        mailbox.close()


def _remedy(error: SendError) -> str:
    if caused_by(error, ssl.SSLCertVerificationError):
        return "certificate"
    return "mail_login" if error.bad_token else "mail_server"
