"""Whom a caller means by 王主任, 姓郭的, 資工系 or 成績單, with no full name said."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from data.directory import Term
from dialog.meaning import Guess
from dialog.party import Party
from dialog.understanding.forms import is_deputy
from dialog.understanding.mentions import Entity, Mention, Utterance
from dialog.understanding.roster import Roster
from dialog.unit import Unit

DESCRIBING = (Entity.SURNAME, Entity.GIVEN, Entity.SPELLING, Entity.TITLE, Entity.DEPARTMENT, Entity.DUTY)
"""The most telling first."""
_PERSONAL = (Entity.SURNAME, Entity.GIVEN, Entity.SPELLING)
_SOMETHING_ELSE = {Entity.SURNAME: -4.0, Entity.GIVEN: -4.0, Entity.TITLE: -4.5, Entity.DUTY: -3.0}
_SOMETHING_ELSE_OTHERWISE = -5.5
"""The fit at which a word is as likely to be some other. A surname hangs on one syllable, so it gets little room."""
_NOT_LISTED = 0.05
"""The odds that a caller describes someone who is not there."""
_WORTH_ASKING, _POOR_FIT_A_SYLLABLE = 0.6, -2.5
"""Words that fit worse, as through an accent, still get up to this confidence, so the caller is asked."""
_AS_GOOD, _NEAR = 0.2, 0.004
"""The odds, against the word that was heard best, of a rival that is as good, and of one that is worth a question."""
_MOST_RIVALS, _MOST_WORDS = 4, 4


@dataclass(frozen=True, slots=True)
class Scope:
    """What earlier turns, or what this turn corrects, say about who is wanted."""

    pool: frozenset[Party] = frozenset()
    unit: Unit | None = None
    excluded: frozenset[Party] = frozenset()
    """Those whom the caller has just turned down."""


class _Reading(NamedTuple):
    """One way to take a description, each word as itself or as a rival."""

    words: Sequence[Mention]
    odds: float
    parties: set[Party]


def identify(roster: Roster, said: Sequence[Mention], utterance: Utterance, scope: Scope) -> list[Guess]:
    """Each word may have been one of its rivals, as 黃 for 王, and whoever fits them all has their joint odds."""
    words = _telling(roster, said, scope)
    if not words:
        return []
    loosened = not _fitting_all(roster, words)
    if loosened:
        words = _loosened(roster, words)
    readings = list(_readings(roster, words, utterance))
    as_heard = readings[0].odds
    likely = [reading for reading in readings if reading.odds >= as_heard * _NEAR]
    circle = next((c for c in _circles(scope, words) if any(reading.parties & c for reading in likely)), None)
    groups = _groups(roster, readings, circle, scope)
    close = all(reading.odds < as_heard * _AS_GOOD for reading in groups)
    total = sum(reading.odds for reading in groups)
    other = as_heard * (sum(math.exp(_something_else(word) - word.fit) for word in words) + _NOT_LISTED * close)
    poor_fit = as_heard * _NEAR if close else math.exp(_POOR_FIT_A_SYLLABLE * sum(len(word.reading) for word in words))
    scale = max(1 / (total + other), _WORTH_ASKING / (total + poor_fit))
    doubtful = loosened or close or (bool(scope.pool) and circle is not scope.pool)
    return [
        Guess(
            roster.in_order(r.parties),
            r.odds * scale,
            doubtful or _is_guesswork(roster, r.words),
            close,
            _duty(r.words),
        )
        for r in groups
    ]


def _groups(
    roster: Roster, readings: Sequence[_Reading], circle: frozenset[Party] | None, scope: Scope
) -> list[_Reading]:
    """Whom each reading comes down to, the likeliest first. Where that is many, those who sound alike are with them."""
    groups: list[_Reading] = []
    for reading in sorted(readings, key=lambda reading: -reading.odds):
        found = reading.parties & circle if circle else reading.parties
        if found and circle is not scope.pool:
            found = _foremost(roster, found, reading.words)
        found = found - scope.excluded if reading.words[0].symbol in _PERSONAL else found
        if not found or any(found == group.parties for group in groups):
            continue
        if groups and len(groups[0].parties) > 1 and reading.odds >= groups[0].odds * _AS_GOOD:
            groups[0] = _Reading(groups[0].words, groups[0].odds + reading.odds, groups[0].parties | found)
        else:
            groups.append(reading._replace(parties=found))
    return groups


def _readings(roster: Roster, words: Sequence[Mention], utterance: Utterance) -> Iterator[_Reading]:
    """The words as the parse has them come first."""
    rivals = [
        [word, *(r for r in utterance.rivals(word) if r.reading != word.reading)][:_MOST_RIVALS] for word in words
    ]
    for taken in product(*rivals):
        fit = sum(word.fit + min(0, rival.gain - word.gain) for word, rival in zip(words, taken, strict=True))
        yield _Reading(taken, math.exp(fit), _fitting_all(roster, taken))


def narrowed(roster: Roster, parties: Sequence[Party], words: Sequence[Mention]) -> tuple[Party, ...]:
    """Those whom all the words fit."""
    fits = _fitting_all(roster, words) if words else parties
    return tuple(party for party in parties if party in fits)


def named_unit(roster: Roster, said: Sequence[Mention]) -> Unit | None:
    """The narrowest that is mentioned, if it is only one."""
    words = [word for word in said if word.symbol == Entity.DEPARTMENT]
    fits = _fitting_all(roster, words) if words else set()
    units = {unit for word in words for unit in roster.units[word.reading] if unit.members <= fits}
    return units.pop() if len(units) == 1 else None


def _telling(roster: Roster, said: Sequence[Mention], scope: Scope) -> list[Mention]:
    words = sorted((word for word in said if word.symbol in DESCRIBING), key=lambda word: DESCRIBING.index(word.symbol))
    words = list({(word.symbol, word.reading): word for word in words}.values())
    others = [word for word in words if word.symbol != Entity.DUTY]
    # Whoever names an office and then says why wants that office.
    unit = named_unit(roster, others)
    duties_matter = not others or (unit and not unit.offices) or _is_tied(others, words)
    return (words if duties_matter or scope.pool else others)[:_MOST_WORDS]


def _is_tied(others: Sequence[Mention], words: Sequence[Mention]) -> bool:
    """註冊組負責成績單的: no more than a verb lies between."""
    return any(0 <= duty.start - others[-1].stop <= 3 for duty in words if duty.symbol == Entity.DUTY)


def _loosened(roster: Roster, words: Sequence[Mention]) -> list[Mention]:
    """Callers get titles wrong, and mention more than one department. A name stands, though nobody fits it."""
    for symbol in Entity.DUTY, Entity.TITLE:
        rest = [word for word in words if word.symbol != symbol]
        if rest and _fitting_all(roster, rest) and (symbol is Entity.DUTY or rest[0].symbol in _PERSONAL):
            return rest
    departments = [word for word in words if word.symbol == Entity.DEPARTMENT]
    for kept in sorted(departments, key=lambda word: (word.reading in roster.guessed, -word.start)):
        rest = [word for word in words if word.symbol != Entity.DUTY and (word is kept or word not in departments)]
        if _fitting_all(roster, rest):
            return rest
    return list(words)


def _circles(scope: Scope, words: Sequence[Mention]) -> list[frozenset[Party]]:
    """Where to look first. A department that was said earlier gives way to one that is said now."""
    earlier = scope.unit and all(word.symbol != Entity.DEPARTMENT for word in words)
    return [scope.pool, *([scope.unit.members] if scope.unit and earlier else [])]


def _fitting_all(roster: Roster, words: Sequence[Mention]) -> set[Party]:
    first, *others = sorted((roster.fitting(word.symbol, word.reading) for word in words), key=len)
    return set(first).intersection(*others) if first else set()


def _foremost(roster: Roster, parties: set[Party], words: Sequence[Mention]) -> set[Party]:
    """A department alone means its office, and a role alone its holder rather than a deputy or a lower unit's."""
    symbols = {word.symbol for word in words}
    if not symbols.isdisjoint((*_PERSONAL, Entity.DUTY)):
        return parties
    units = [unit for word in words if word.symbol == Entity.DEPARTMENT for unit in roster.units[word.reading]]
    if Entity.TITLE not in symbols and (offices := parties.intersection(p for unit in units for p in unit.offices)):
        return offices
    parties = {party for party in parties if any(party in unit.staff for unit in units)} or parties
    if Entity.TITLE in symbols:
        return {party for party in parties if not (party.entry.title and is_deputy(party.entry.title))} or parties
    return parties


def _is_guesswork(roster: Roster, words: Sequence[Mention]) -> bool:
    """Duties and abbreviations that the list does not give are always confirmed."""
    guessed = any(word.symbol == Entity.DEPARTMENT and word.reading in roster.guessed for word in words)
    return guessed or _duty(words) is not None


def _duty(words: Sequence[Mention]) -> Term | None:
    return next((Term(word.text, (word.reading,)) for word in words if word.symbol == Entity.DUTY), None)


def _something_else(word: Mention) -> float:
    return _SOMETHING_ELSE.get(Entity(word.symbol), _SOMETHING_ELSE_OTHERWISE)
