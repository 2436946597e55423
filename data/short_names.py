"""Guesses at what a department is called for short.

Short names follow custom more than rule (資訊工程學系 is 資工系, but 電機工程學系 is 電機系),
so these are only proposed, and take effect when the administrator accepts them.
"""

import re
from collections import Counter
from collections.abc import Sequence

from data.cards import DepartmentCard
from data.readings.folding import simplify

_UNIT = re.compile(
    simplify("(?P<subject>.+?)(?P<unit>學位學程|研究所|辦公室|委員會|學系|學院|中心|[系所處組室部科課股局館院])")
)
_SHORT_UNITS = {"学系": slice(1, None), "研究所": slice(2, None), "学位学程": slice(2, None)}
_CONJUNCTIONS = re.compile("[暨与及和、]")
# Words that custom shortens to their second character.
_KNOWN_BY_SECOND = frozenset(simplify("事務 語文 業務").split())
# Subjects that are known by one word: 電機工程學系 is 電機系.
_STANDING_ALONE = frozenset(simplify("電機 機械 土木 材料 電子 光電 水利 資源 測量 建築 護理 園藝 航太").split())
_CUSTOMARY = {"计算机与网路": (0, 4), "计算机与网络": (0, 4), "课外活动": (0, 1), "国际事务": (0, 1)}


def is_department(text: str) -> bool:
    return len(text) > 2 and _UNIT.fullmatch(simplify(text)) is not None


def propose_short_name(name: str) -> str | None:
    """Always a subsequence of the full name, and so in its own script."""
    match = _UNIT.fullmatch(simplify(name))
    if match is None or not all("㐀" <= character <= "鿿" or character == "、" for character in name):
        return None
    subject = match["subject"]
    unit = name[len(subject) :][_SHORT_UNITS.get(match["unit"], slice(None))]
    if len(subject) == 1 and match["unit"] == "学系":
        return None  # The 學 of 數學系 is the subject's.
    places = _telling_characters(subject)
    short = "".join(name[place] for place in places) + unit
    return short if short != name else None


def _telling_characters(subject: str) -> Sequence[int]:
    if len(subject) == 3 and subject[2] in "文科":
        return (0, 2)  # 中國文學系 and 生命科學系 share the 學 with 學系.
    if len(subject) <= 3:
        return range(2 if subject.endswith("学") and len(subject) == 3 else len(subject))
    if customary := next((places for start, places in _CUSTOMARY.items() if subject.startswith(start)), None):
        return customary
    if subject[:2] in _STANDING_ALONE:
        return (0, 1)
    second = 3 if _CONJUNCTIONS.match(subject[2]) else 2
    return (0, second + (subject[second : second + 2] in _KNOWN_BY_SECOND))


def propose_short_names(departments: Sequence[DepartmentCard]) -> dict[str, str]:
    """For departments with no alias yet, leaving out any short name that could mean two of them."""
    proposed = {
        card.name: short for card in departments if not card.aliases and (short := propose_short_name(card.name))
    }
    claims = Counter([*proposed.values(), *(text for card in departments for text in (card.name, *card.aliases))])
    return {name: short for name, short in proposed.items() if claims[short] == 1}
