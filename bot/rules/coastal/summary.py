"""When JMA's national summary of coastal warnings is needed, and how long it and what it says can be trusted.

The summary is a starting point. From its time on, the feed shows every change, as an office's own bulletin.
"""

from collections.abc import Collection
from datetime import datetime, timedelta

from bot.sea.bulletin import Issue, Product
from bot.sea.coastal import CoastalProduct, source
from bot.sea.geography.gazetteer import TOWNS
from bot.sea.picture import Picture

_RENEWED_AFTER = timedelta(days=5)  # A coastal bulletin is trusted for a week, which leaves two days for retries.
_SOURCES = frozenset(source(town.office, product) for town in TOWNS.values() for product in CoastalProduct)


def needs_summary(picture: Picture, needed: Collection[str], now: datetime) -> bool:
    """Whether any of the `needed` coastal series lacks a statement that will be trusted for a while yet."""

    def lasts(issue: Issue | None) -> bool:
        return issue is not None and issue not in picture.unknown_issues and now - issue.sent < _RENEWED_AFTER

    if lasts(picture.newest(Product.COASTAL_SUMMARY)):
        return False
    own = filter(lasts, (bulletin.issue for bulletin in picture.newest_of_each(Product.COASTAL)))
    covered = {source(office, CoastalProduct(issue.event)) for issue in own for office in issue.waters}
    return bool(_SOURCES.intersection(needed) - covered)


def has_trusted_summary(picture: Picture) -> bool:
    issue = picture.newest(Product.COASTAL_SUMMARY)
    return issue is not None and issue not in picture.unknown_issues


def is_from_summary(issue: Issue) -> bool:
    return issue.product is Product.COASTAL_SUMMARY


def may_be_replaced(issue: Issue, picture: Picture) -> bool:
    """Whether a bulletin that we missed may have replaced the statement that has this issue."""
    return not has_trusted_summary(picture) if is_from_summary(issue) else issue in picture.unknown_issues
