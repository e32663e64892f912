"""What stands at a port: for each phenomenon, the warning of each of its towns."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from bot.rules.coastal.news import CoastalMemo, CoastalNews
from bot.rules.coastal.sources import town_statements
from bot.rules.coastal.towns import class_name, key_of, town_memo
from bot.rules.situation import Situation
from bot.rules.told import Subject, Topic
from bot.sea.bulletin import Issue
from bot.sea.coastal import CoastalClass, CoastalProduct, CoastalWarning, Phenomenon
from bot.sea.geography.gazetteer import PORTS

_PHENOMENON_OF = {
    CoastalProduct.SURGE: Phenomenon.SURGE,
    CoastalProduct.WIND: Phenomenon.WIND,
    CoastalProduct.WAVES: Phenomenon.WAVES,
}

_Followed = frozenset[tuple[str, frozenset[str]]]  # the tag of each subject that a chat was told of, with its towns


class InTown(NamedTuple):
    town: str
    warning: CoastalWarning
    issue: Issue


@dataclass(frozen=True)
class Standing:
    """The warnings of one phenomenon that are in force in the towns of one port."""

    product: CoastalProduct
    warnings: tuple[InTown, ...]  # the gravest first

    @property
    def level(self) -> CoastalClass:
        return self.warnings[0].warning.level

    @cached_property
    def issue(self) -> Issue:
        return max((one.issue for one in self.warnings), key=lambda issue: issue.sent)

    @cached_property
    def memo(self) -> CoastalMemo:
        first = self.warnings[0].warning
        towns: dict[str, list[CoastalWarning]] = {}
        for one in self.warnings:
            towns.setdefault(one.town, []).append(one.warning)
        return CoastalMemo(
            phenomenon=first.phenomenon,
            product=self.product,
            level=first.level,
            called=key_of(first.called),
            sent=self.issue.sent,
            towns=frozenset(towns),
            by_town=tuple(town_memo(code, its) for code, its in towns.items()),
        )

    @cached_property
    def news(self) -> CoastalNews:
        towns = tuple((one.town, one.warning) for one in self.warnings)
        return CoastalNews(self.memo.phenomenon, self.level, class_name(self.memo.called), towns)

    def without_advisories(self, except_in: Collection[str] = ()) -> "Standing":
        """Leaves out the advisories, except in these towns. If only advisories are in force, they are all kept."""
        advisory = CoastalClass.ADVISORY
        kept = tuple(one for one in self.warnings if one.warning.level is not advisory or one.town in except_in)
        return self if self.level is advisory or kept == self.warnings else replace(self, warnings=kept)


def standing_at(
    port: str, product: CoastalProduct, situation: Situation, heard: Iterable[tuple[Subject, CoastalMemo]]
) -> Mapping[Subject, Standing]:
    """Returns the warnings of one product that are in force at a port, by subject.

    `heard` is what the chat was told of this port. It is used only to decide which subject an unknown class belongs to.
    """
    followed = frozenset(
        (subject.tag, memo.towns)
        for subject, memo in heard
        if memo.product is product and (product is CoastalProduct.OTHER or memo.phenomenon is Phenomenon.OTHER)
    )

    def work_out() -> dict[Subject, Standing]:
        found: dict[Subject, list[InTown]] = {}
        for town in PORTS[port].towns:
            if (said := town_statements(situation).get((town, product))) and said.warnings:
                for warning in said.warnings:
                    subject = Subject(Topic.COASTAL, port, _tag(warning, town, said.warnings, product, followed))
                    found.setdefault(subject, []).append(InTown(town, warning, said.issue))
        return {subject: Standing(product, tuple(sorted(its, key=_gravest_first))) for subject, its in found.items()}

    return situation.once(("coastal", port, product, followed), work_out)


def _gravest_first(one: InTown) -> tuple[int, bool]:
    """A sort key. An unknown class may be graver than its name suggests, so it goes before known ones of its level."""
    return -one.warning.level.rank, one.warning.phenomenon is not Phenomenon.OTHER


def _tag(
    warning: CoastalWarning,
    town: str,
    all_there: Sequence[CoastalWarning],
    product: CoastalProduct,
    followed: _Followed,
) -> str:
    """Returns the tag of the subject that a warning belongs to.

    An unknown class takes over the subject of the known class that it replaces, so that the known one is not told as
    lifted. In the wind bulletin, for example, it counts as the town's wind warning unless a known class as grave is in
    force too. In the bulletin of other advisories, it takes over from fog or icing that the chat was told of and that
    the town no longer has. Otherwise it is a subject of its own, under JMA's name for it.
    """
    if warning.phenomenon is not Phenomenon.OTHER:
        return warning.phenomenon
    name = key_of(warning.called)
    if any(tag == name for tag, _ in followed):
        return name
    known = [one for one in all_there if one.phenomenon is not Phenomenon.OTHER]
    if product in _PHENOMENON_OF:
        return name if any(one.level.rank >= warning.level.rank for one in known) else _PHENOMENON_OF[product]
    gone = {Phenomenon.FOG, Phenomenon.ICING} - {one.phenomenon for one in known}
    return min((tag for tag, towns in followed if tag in gone and town in towns), default=name)
