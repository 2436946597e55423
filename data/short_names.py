"""The one short name that is proposed for a department.

Callers can use any of `data.units.abbreviations`, and are then asked whether that is what they meant. A proposal
that the administrator accepts becomes an alias, which needs no such question.
"""

import re
from collections import Counter
from collections.abc import Sequence

from data.cards import DepartmentCard
from data.readings.folding import simplify
from data.units.abbreviations import abbreviations
from data.units.wording import subject_and_kind

_UNIT = re.compile(simplify(".+(學程|委員會|中心|[系所處組室部科課股局館院署隊])"))
_SETTLED = 0.1
_REGULAR = 0.5
_TWO_WORDS = 4
# Rooms, and the offices of one person, are not abbreviated by their initials.
_SAID_IN_FULL = re.compile(simplify("(會議|教|休息|閱覽|長|主任|經理)(辦公)?室$|(實驗室|醫院|館|站|廠|廳)$"))


def is_department(text: str) -> bool:
    return len(text) > 2 and _UNIT.fullmatch(simplify(text)) is not None


def propose_short_name(name: str) -> str | None:
    """Only one that custom has settled, or that follows the commonest pattern. It is in the name's own script."""
    key = simplify(name)
    subject, kind = subject_and_kind(key)
    if not kind or _SAID_IN_FULL.search(key):
        return None
    dearest = _REGULAR if (len(subject) == _TWO_WORDS and kind != "科") or kind in ("学系", "研究所") else _SETTLED
    return next((guess.text for guess in abbreviations(name) if guess.cost <= dearest), None)


def propose_short_names(departments: Sequence[DepartmentCard]) -> dict[str, str]:
    """For departments with no alias yet, leaving out any short name that could mean two of them."""
    proposed = {
        card.name: short for card in departments if not card.aliases and (short := propose_short_name(card.name))
    }
    claims = Counter([*proposed.values(), *(text for card in departments for text in (card.name, *card.aliases))])
    return {name: short for name, short in proposed.items() if claims[short] == 1}
