"""What a crew has typed in a mail: codes, and a position."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone

from bot.channels.mail.codes import CODE, DIVIDER
from bot.channels.mail.received import Received

_LONGEST_OWN_TEXT = 4000
_LONGEST_LINE = 1000
# After any of these comes an earlier mail, quoted without a mark on each line.
_START_OF_A_QUOTE = re.compile(
    rf"{re.escape(DIVIDER)}|^(-+ ?(original|forwarded) message|-+ ?(元の|転送)メッセージ|begin forwarded message)",
    re.IGNORECASE,
)
# A report may itself begin "FROM: MV …", so this starts a quote only if it has an address, or a date follows.
_QUOTED_SENDER = re.compile(r"\*?(from|差出人|送信者) ?:", re.IGNORECASE)
_QUOTED_DATE = re.compile(r"\*?(sent|送信日時) ?:", re.IGNORECASE)

_MEANT_TO_CONFIRM = re.compile(
    r"(ok|ack|confirm(ed)?|確認(しました)?|了解(しました|です)?)\W*([a-z0-9]{5,8})?", re.IGNORECASE
)
# A crew may copy our example with its label, and change only the figures. Left unchanged, it is no report.
_POS = re.compile(r"(?!\w+: ?POS 3420N 13950E)(?:(?:example|例|れい): ?)?POS(?:[ :]+|(?=\d))(.+)", re.IGNORECASE)
_UP_TO_THE_LONGITUDE = re.compile(r"\d.*?\d\W*[NS]\W*\d.*?\d\W*[EW]\b", re.IGNORECASE)

# JASREP and AMVER follow IMO's format. Only line C is where the ship is: G, I, K and L are ports and waypoints.
_IMO_HEADING = re.compile(r"^(JASREP|AMVER) ?/", re.IGNORECASE | re.MULTILINE)
_IMO_LINE = re.compile(r"(?:^|(?<=//)) *([BC]) ?/(.*?)(?=//|$)", re.IGNORECASE | re.MULTILINE)
_IMO_TIME = re.compile(r"(\d\d)(\d\d)(\d\d) ?(UTC|GMT|JST|Z|J|I)?(?: ?[A-Z]{3}(?: ?\d+)?)?")
_JAPAN = timezone(timedelta(hours=9))


@dataclass(frozen=True)
class PositionReport:
    position: str  # It is as the crew wrote it, and may prove unreadable.
    time: datetime


@dataclass(frozen=True)
class Reply:
    codes: frozenset[str]
    means_to_confirm: bool  # It reads as a confirmation, whether or not it has the right code.
    report: PositionReport | None


def reply_in(mail: Received) -> Reply:
    """Reads a reply. A code counts only in the crew's own lines, and not in a quotation or the subject."""
    lines = _own_lines(mail.text)
    return Reply(
        frozenset(code.upper() for line in lines for code in CODE.findall(line)),
        any(_MEANT_TO_CONFIRM.fullmatch(line) or (CODE.fullmatch(line) and not line.isdigit()) for line in lines),
        _imo_report(lines, mail) or _short_report(lines, mail),
    )


def _own_lines(text: str) -> list[str]:
    """Returns the lines that the crew typed, without anything quoted from an earlier mail."""
    lines = [line.strip() for line in text.splitlines()]
    lines = [line for line in lines if line and not line.startswith((">", "|"))]
    own: list[str] = []
    room = _LONGEST_OWN_TEXT
    for line, following in zip(lines, (*lines[1:], ""), strict=False):
        room -= len(line)
        is_a_quoted_header = _QUOTED_SENDER.match(line) and ("@" in line or _QUOTED_DATE.match(following))
        if room < 0 or is_a_quoted_header or _START_OF_A_QUOTE.search(line):
            break
        if len(line) <= _LONGEST_LINE:
            own.append(line)
    return own


def _short_report(lines: list[str], mail: Received) -> PositionReport | None:
    """Reads our own form, such as "POS 3420N 13950E". It may be in the subject, since none of ours starts with POS."""
    for line in (*lines, mail.subject):
        if found := _POS.fullmatch(line[:200]):
            position = _UP_TO_THE_LONGITUDE.match(found[1])  # A course or a code may follow it.
            words = position[0] if position else CODE.sub(lambda code: code[0] if code[0].isdigit() else "", found[1])
            return PositionReport(words.strip() or "?", mail.written)
    return None


def _imo_report(lines: list[str], mail: Received) -> PositionReport | None:
    text = "\n".join(lines)
    if not _IMO_HEADING.search(text):
        return None
    fields = {letter.upper(): words.strip().upper() for letter, words in reversed(_IMO_LINE.findall(text))}
    if "C" not in fields:
        return None
    time = _imo_time(fields.get("B", ""), mail.arrived) or mail.written
    return PositionReport(fields["C"].replace("/", " ") or "?", time)


def _imo_time(words: str, arrived: datetime) -> datetime | None:
    """Reads line B, such as "281330Z NOV", as the latest time with that day, hour and minute that has passed."""
    found = _IMO_TIME.fullmatch(words)
    if found is None:
        return None
    day, hour, minute = map(int, found.group(1, 2, 3))
    zone, times = _JAPAN if found[4] in ("J", "JST", "I") else UTC, []
    for step in (-1, 0, 1):
        year, month = divmod(arrived.year * 12 + arrived.month - 1 + step, 12)
        with suppress(ValueError):
            times.append(datetime(year, month + 1, day, hour, minute, tzinfo=zone).astimezone(UTC))
    # A time far ahead must be last month's. One that is a little ahead is a noon report sent early, or ship's time.
    possible = [time for time in times if time - arrived < timedelta(days=1)]
    return min(max(possible), arrived) if possible else None
