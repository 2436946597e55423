"""Whom a caller means by 王主任, 資工系 or 資工系主任, with no full name said."""

import math
from collections.abc import Sequence

from dialog.meaning import Guess
from dialog.party import Party
from dialog.understanding.forms import is_deputy
from dialog.understanding.parsing import SYLLABLE_GAIN, Word
from dialog.understanding.roster import Roster, is_office
from dialog.understanding.words import Kind

_DESCRIBING = (Kind.ADDRESS, Kind.DEPARTMENT, Kind.TITLE)
"""The most telling first."""
_SOMETHING_ELSE = {Kind.ADDRESS: -4.0, Kind.DEPARTMENT: -5.5, Kind.TITLE: -4.5}
"""The fit at which a word is as likely to be some other. An address hangs on one syllable, so it gets least room."""
_WORTH_ASKING, _POOR_FIT_A_SYLLABLE = 0.6, -2.5
"""A word that fits worse, as through an accent, still gets up to this confidence, so the caller is asked."""
_STRAY_DISCOUNT = 0.75


def describe(
    roster: Roster, said: Sequence[Word], heard: Sequence[Word], pool: Sequence[Party], strays: int
) -> list[Guess]:
    """`said` are the words of the best reading, and `heard` all that might have been said, their rivals among them."""
    telling = [word for kind in _DESCRIBING for word in said if word.kind is kind and fitting(roster, word)]
    if not telling:
        return []
    head, *others = telling
    # Rivals are 黃主任 for 王主任, or 資管系 for 資工系.
    rivals = [w for w in heard if w.kind is head.kind and w.match.overlaps(head.match) and fitting(roster, w)]
    readings = [(word, narrow(roster, fitting(roster, word), others)) for word in rivals]
    doubtful = not any(parties for word, parties in readings if word == head)
    if doubtful:
        readings.append((head, fitting(roster, head)))
    members = set(pool)
    if any(members.intersection(parties) for word, parties in readings if word == head):
        readings = [(word, tuple(party for party in parties if party in members)) for word, parties in readings]
    else:
        readings = [
            (word, _foremost(parties, telling, roster.called(word.match.reading))) for word, parties in readings
        ]
        doubtful |= bool(pool)
    odds: dict[tuple[Party, ...], float] = {}
    for word, parties in readings:
        if parties:
            unexplained = SYLLABLE_GAIN * max(0, len(head.match.reading) - len(word.match.reading))
            odds[parties] = max(odds.get(parties, 0), math.exp(word.match.fit - unexplained))
    total = sum(odds.values())
    sure = 1 / (total + math.exp(_SOMETHING_ELSE[head.kind]))
    plausible = _WORTH_ASKING / (total + math.exp(_POOR_FIT_A_SYLLABLE * len(head.match.reading)))
    scale = max(sure, plausible) * _STRAY_DISCOUNT**strays
    return [Guess(parties, share * scale, doubtful) for parties, share in odds.items()]


def fitting(roster: Roster, word: Word) -> tuple[Party, ...]:
    return roster.described.get((word.kind, word.match.reading), ())


def narrow(roster: Roster, parties: Sequence[Party], words: Sequence[Word]) -> tuple[Party, ...]:
    """Those whom all the words fit."""
    wanted = [set(fitting(roster, word)) for word in words]
    return tuple(party for party in parties if all(party in fits for fits in wanted))


def _foremost(parties: tuple[Party, ...], telling: Sequence[Word], so_named: Sequence[Party]) -> tuple[Party, ...]:
    """A department alone means its office, and a role alone its holder rather than a deputy."""
    kinds = {word.kind for word in telling}
    if Kind.ADDRESS in kinds:
        return parties
    if Kind.TITLE in kinds:
        return tuple(p for p in parties if not (p.entry.title and is_deputy(p.entry.title))) or parties
    return tuple(party for party in parties if party in so_named or is_office(party)) or parties
