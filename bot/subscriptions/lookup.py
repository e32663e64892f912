"""Finding an area or a warning from what someone typed, in any script, case or width."""

import re
from collections.abc import Callable
from difflib import SequenceMatcher, get_close_matches
from functools import cache, cached_property
from unicodedata import normalize

from bot.catalogue.text import Words
from bot.errors import InputError
from bot.sea.geography.areas import AREAS, EVERYWHERE, SeaArea, expand
from bot.sea.warnings import Kind
from bot.subscriptions.subscription import ALL_KINDS

_TO_HIRAGANA = {code: code - 0x60 for code in range(ord("ァ"), ord("ヶ") + 1)}
_NO_LETTER = re.compile(r"[\W_]")
_ALL = ("all", "すべて", "全て", "全部", "全海域")
_ALSO_KNOWN_AS = {
    "1040": ("Soya Strait", "La Perouse Strait"),
    "1140": ("Tsugaru Strait",),
    "4010": ("Seto Inland Sea", "Inland Sea"),
    "5000": ("Tsushima Strait",),
    "9010": ("Sea of Japan",),
    "9020": ("渤海", "Bohai Sea"),
    "9050": ("Okhotsk Sea",),
}
_KIND_WORDS = {
    Kind.WIND: ("wind", "near gale", "風", "かぜ"),
    Kind.GALE: ("gale", "強風", "きょうふう"),
    Kind.STORM: ("storm", "暴風", "ぼうふう"),
    Kind.TYPHOON: ("typhoon", "台風", "たいふう"),
    Kind.FOG: ("fog", "dense fog", "濃霧", "霧", "のうむ"),
    Kind.ICING: ("icing", "ice accretion", "着氷", "ちゃくひょう"),
    Kind.SWELL: ("swell", "うねり"),
    Kind.VOLCANO: ("volcano", "eruption", "火山", "噴火", "火山現象に関する"),
}


class UnknownNameError(InputError):
    """A name that nothing has.

    Its text suggests near misses. The search for those is slow, and a file may hold thousands of unknown names of which
    only the first are shown, so the text is not worked out until it is read.
    """

    def __init__(self, name: str, explain: Callable[[str], Words]) -> None:
        self.name, self._explain = name, explain

    @cached_property
    def words(self) -> Words:  # type: ignore[override]
        return self._explain(self.name)

    def __str__(self) -> str:
        return str(self.words)


def folded(words: str) -> str:
    """Returns words for comparing: in lower case and hiragana, at one width, with no spaces or punctuation."""
    return _NO_LETTER.sub("", normalize("NFKC", words).casefold().translate(_TO_HIRAGANA)).replace("および", "及び")


@cache
def _areas_by_word() -> dict[str, list[SeaArea]]:
    """Returns the areas by each of their names. Regional areas come first, so a name that a sea shares means those."""
    found: dict[str, list[SeaArea]] = {}
    for code, area in AREAS.items():
        words = (code, area.name.ja, area.name.reading, area.name.en, *_ALSO_KNOWN_AS.get(code, ()))
        for word in dict.fromkeys(map(folded, words)):
            found.setdefault(word, []).append(area)
    return found


def areas_called(words: str) -> list[SeaArea]:
    return _areas_by_word().get(folded(words), [])


def area_codes(words: str) -> frozenset[str] | None:
    """Returns the codes of the areas that a name means, with a region expanded, or None if no area has that name."""
    if folded(words) in _ALL:
        return EVERYWHERE
    found = areas_called(words)
    return frozenset(expand(found[0].code)) if found else None


def areas_containing(words: str) -> list[SeaArea]:
    wanted = folded(words)
    found = (area for word, areas in _areas_by_word().items() if wanted and wanted in word for area in areas)
    return list(dict.fromkeys(found))


def areas_like(words: str, most: int = 4) -> list[SeaArea]:
    """Returns the areas with a name like this one, the likeliest first."""
    wanted = folded(words)[:60]
    scores: dict[SeaArea, float] = {}
    matcher = SequenceMatcher(None, b=wanted)
    for word, areas in _areas_by_word().items():
        matcher.set_seq1(word)
        bonus = 0.5 if wanted and wanted in word else 0
        if matcher.quick_ratio() + bonus >= 0.6 and (score := matcher.ratio() + bonus) >= 0.6:
            scores[areas[0]] = max(score, scores.get(areas[0], 0))
    return sorted(scores, key=lambda area: -scores[area])[:most]


def _bare(words: str) -> str:
    return re.sub("^海上|(海上)?警報$|warnings?$", "", folded(words))


_KINDS = {_bare(word): kind for kind, words in _KIND_WORDS.items() for word in words}


def kinds_called(words: str) -> frozenset[Kind] | None:
    """Returns the kinds of warning that a name means, or None. A wind class means it and every worse one."""
    if folded(words) in _ALL:
        return ALL_KINDS
    kind = _KINDS.get(_bare(words))
    return kind.and_worse if kind else None


def kind_like(words: str) -> Kind | None:
    return next((_KINDS[word] for word in get_close_matches(_bare(words), _KINDS, n=1, cutoff=0.5)), None)
