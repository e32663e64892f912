"""Questions about one day, such as 明日の八戸 and "/forecast tomorrow"."""

import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from enum import StrEnum
from zoneinfo import ZoneInfo

from bot.sea.bulletin import Issued
from bot.sea.forecasts import AreaForecast


class Day(StrEnum):
    """A day that a question may name. `split_day` reads each value as that day, so a button can carry it."""

    TODAY = "today"
    TOMORROW = "tomorrow"
    AFTER_TOMORROW = "day after tomorrow"

    def date(self, now: datetime, timezone: str) -> date:
        return now.astimezone(ZoneInfo(timezone)).date() + timedelta(days=list(Day).index(self))


def _words(kanji: str, kana: str, english: str) -> re.Pattern[str]:
    """Returns the pattern for one day's names.

    A Japanese word counts only by itself or beside a particle, since 明日 also begins the name 明日香丸.
    """
    alone = rf"(?:^|の|(?<=[は\s]))(?:{kana})(?:[のは、]|(?!\w))"
    return re.compile(rf"の?(?:{kanji})(?:[のは、]|(?!\w))|{alone}|\b(?:for )?(?:{english})(?:['’]s)?\b", re.IGNORECASE)


_WORDS = {  # "day after tomorrow" must be tried before "tomorrow"
    Day.AFTER_TOMORROW: _words("明後日", "あさって|みょうごにち", "(?:the )?day after tomorrow"),
    Day.TOMORROW: _words("明日|明朝|明晩", "あした|あす", "tomorrow"),
    Day.TODAY: _words("今日|本日|今夜|今晩", "きょう|こんや", "today|tonight"),
}


def split_day(words: str) -> tuple[Day | None, str]:
    """Returns the day that the words name, and the rest of them."""
    for day, pattern in _WORDS.items():
        if pattern.search(words):
            return day, " ".join(pattern.sub(" ", words, count=1).split())
    return None, words


def forecasts_on(forecasts: Iterable[Issued[AreaForecast]], day: date, timezone: str) -> list[Issued[AreaForecast]]:
    """Returns the forecasts with only the periods that cover some of the day. An area with none is left out."""
    start = datetime.combine(day, time(), ZoneInfo(timezone))
    end = start + timedelta(days=1)
    found = []
    for said in forecasts:
        if periods := tuple(period for period in said.what.periods if period.start < end and period.end > start):
            found.append(replace(said, what=replace(said.what, periods=periods)))
    return found
