"""From bytes to a bulletin: the envelope that all products share, and the choice of parser."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta

from lxml import etree

from bot.catalogue.text import text
from bot.errors import BulletinError, GarbledError, OtherProductError
from bot.jma.parsers.grammar.deadlines import Calendar
from bot.jma.parsers.grammar.document import Node, instant, parse_xml, text_at, tidy, without_namespaces
from bot.jma.products import LARGEST_BULLETIN as LARGEST_BULLETIN
from bot.jma.products import ROWS, Row
from bot.sea.bulletin import Action, Bulletin, Issue

MISDATED = timedelta(hours=1)  # a bulletin dated further than this ahead of our clock counts as misdated

_TITLE_WITHIN_BYTES = 512
_ACTIONS = {"訂正": Action.CORRECTION, "遅延": Action.DELAYED, "取消": Action.CANCELLATION}
_ERAS = {"H": 1988, "R": 2018}


@dataclass(frozen=True)
class Arrival:
    """A bulletin, and the file that it came in."""

    name: str
    data: bytes
    bulletin: Bulletin
    misdated: bool  # it is dated in the future


def read_bulletin(data: bytes) -> Bulletin:
    start = tidy(data[:_TITLE_WITHIN_BYTES].decode(errors="ignore"))
    large = next((row for row in ROWS if row.shrink and row.title in start), None)
    largest, shrink = (large.largest, large.shrink) if large else (LARGEST_BULLETIN, None)
    if len(data) > largest:
        raise BulletinError(text("feed.too_large", most=largest // 2**20))
    report = without_namespaces(parse_xml(data, shrink))
    if report.tag == "feed":
        raise OtherProductError(text("bulletin.is_a_feed"))
    if report.tag != "Report":
        raise GarbledError(text("bulletin.not_a_report", tag=report.tag))
    title = text_at(report, "Control/Title")
    row = next((row for row in ROWS if title.startswith(row.title)), None)
    if row is None:
        raise OtherProductError(text("bulletin.other_product", title=title) if title else text("bulletin.untitled"))
    issue = _issue(report, row, title)
    if issue.action is Action.CANCELLATION or (issue.action is Action.DELAYED and report.find("Body//Item") is None):
        content = None
    else:
        content = row.read(report, Calendar(issue.issued, _analysis_time(report, issue.issued)))
    return Bulletin(issue, content)


def shrunk(data: bytes, row: Row) -> bytes:
    """Returns a copy of a file without what its row's `shrink` drops, which is quicker to store and to read again."""
    return etree.tostring(parse_xml(data, row.shrink), encoding="utf-8")


def _issue(report: Node, row: Row, title: str) -> Issue:
    office, status = text_at(report, "Control/EditorialOffice"), text_at(report, "Control/Status")
    if not office:
        raise BulletinError(text("bulletin.no_office"))
    if status not in ("通常", "訓練", "試験"):
        raise BulletinError(text("bulletin.unknown_status", status=status))
    era = re.search(r"\(([HR])([0-9]{1,2})\)", title)
    return Issue(
        product=row.product,
        office=office,
        event=row.event or text_at(report, "Head/EventID"),
        edition=_ERAS[era[1]] + int(era[2]) if era else int("5日予報" in title),
        sent=instant(report, "Control/DateTime"),
        issued=instant(report, "Head/ReportDateTime"),
        valid_until=instant(report, "Head/ValidDateTime") if text_at(report, "Head/ValidDateTime") else None,
        action=_ACTIONS.get(text_at(report, "Head/InfoType"), Action.ISSUE),
        drill=status != "通常",
        waters=row.waters(report),
    )


def _analysis_time(report: Node, issued: datetime) -> datetime:
    path = "Body/MeteorologicalInfos[@type='気象要因']/MeteorologicalInfo/DateTime"
    analysed = instant(report, path) if text_at(report, path) else issued
    return analysed if timedelta(0) <= issued - analysed <= timedelta(hours=12) else issued
