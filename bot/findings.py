"""What one of `doctor`'s checks found. Its words are on the catalogue's page `doctor`, to which each channel adds."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum

from bot.catalogue.text import Words, redacted, say, text, words_of


class Result(StrEnum):
    OK = "ok"
    WARNING = "warning"  # Alerts get through all the same, or the check could not be made.
    FAILED = "failed"


@dataclass(frozen=True)
class Finding:
    result: Result
    key: str  # The key of its sentence. The part before the first dot names the check.
    values: Mapping[str, object]
    remedy_key: str | None = None

    @property
    def check(self) -> str:
        return self.key.partition(".")[0]

    @property
    def words(self) -> Words:
        return text(f"doctor.{self.key}", **self._blanks)

    @property
    def remedy(self) -> Words | None:
        return text(f"doctor.remedy.{self.remedy_key}", **self._blanks) if self.remedy_key else None

    @property
    def _blanks(self) -> dict[str, Words]:
        """The values for the sentence's blanks, with any secret taken out.

        The sentence itself is not redacted, because an example in it such as http://USER:PASSWORD@HOST must stay.
        """
        return {name: redacted(words_of(value)) for name, value in self.values.items()}


@dataclass
class Report:
    """Passes each finding on as soon as it is made, and says what is being waited for."""

    found: Callable[[Finding], None]
    progress: Callable[[str], None]

    def ok(self, key: str, /, **values: object) -> None:
        self.found(Finding(Result.OK, key, values))

    def warn(self, key: str, remedy: str, /, **values: object) -> None:
        self.found(Finding(Result.WARNING, key, values, remedy))

    def fail(self, key: str, remedy: str, /, **values: object) -> None:
        self.found(Finding(Result.FAILED, key, values, remedy))

    def doing(self, key: str, /, **values: object) -> None:
        self.progress(say(f"doctor.progress.{key}", **values))
