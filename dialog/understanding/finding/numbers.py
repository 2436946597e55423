"""Spoken extensions as mentions."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise

from dialog.understanding.digits import find_digits, spell
from dialog.understanding.finding.muting import muted
from dialog.understanding.finding.placing import node_places, places
from dialog.understanding.finding.scanning import Scanner
from dialog.understanding.mentions import Entity, Mention
from dialog.understanding.parsing import Word
from dialog.understanding.roster import Roster
from dialog.understanding.words import DIGITS, Kind
from spotter.hearing import Hearing
from spotter.matching import Match

_DIVIDING = frozenset(("negation", "wrong", "slip", "rather", "我的", "我這邊", "我這裡", "我們"))
"""With one of these in it, a turn may hold two numbers."""
_AROUND_A_NUMBER = _DIVIDING | {
    "lead_in",
    "polite",
    "transfer",
    "seek",
    "glue",
    "extension",
    "thanks",
    "courtesy",
    "i_am",
}
_BEFORE_A_NUMBER = frozenset(("transfer", "seek", "extension", "打"))
_ALWAYS_TRIED, _BESIDE = 6, 4
"""In syllables: a turn so short that it is decoded however it sounds, and how far from a cue digits are looked for."""
_SHORTEST_NUMBER, _MOST_STRETCHES = 3, 4
_CLEAR_FIT, _PERFECT_FIT = -3.0, -1.0
_SPIKES = 3
"""In frames. A match ends at the spike of its last FINAL."""


def find_numbers(
    hearing: Hearing, roster: Roster, words: Sequence[Mention], pauses: frozenset[int]
) -> Iterator[Mention]:
    """The best in the whole turn and, where it may hold a correction or the caller's own, in each stretch."""
    length = len(hearing.best_path)
    cues = [
        word for word in words if word.symbol in _AROUND_A_NUMBER and len(word.reading) > 1 and word.fit > _CLEAR_FIT
    ]
    if not _may_hold_a_number(hearing, words, cues) or (whole := _number(hearing, hearing, roster, cues)) is None:
        return
    yield whole
    dividers = [word for word in cues if word.symbol in _DIVIDING]
    if dividers and length >= 2 * _SHORTEST_NUMBER + 2:
        edges = sorted({0, length, *pauses, *(edge for word in dividers for edge in (word.start, word.stop))})
        stretches = [range(*pair) for pair in pairwise(edges) if pair[1] - pair[0] >= _SHORTEST_NUMBER]
        for stretch in stretches[-_MOST_STRETCHES:]:
            alone = muted(hearing, set(range(length)).difference(stretch))
            if number := _number(hearing, alone, roster, [word for word in cues if word.start in stretch]):
                yield number


def _may_hold_a_number(hearing: Hearing, words: Sequence[Mention], cues: Sequence[Mention]) -> bool:
    """The digit loop costs as much as the network, and a number counts only as most of a turn or beside a cue."""
    names = [word for word in words if word.symbol == Entity.NAME and _rules_out_digits(word, hearing)]
    known = {place for word in (*cues, *names) for place in range(word.start, word.stop)}
    rest = set(range(len(hearing.best_path))) - known
    if not known and len(rest) <= _ALWAYS_TRIED:
        return True
    place_of = node_places(hearing)
    digits = rest & {place_of[first] for _, first, _, _ in _digit_scanner().scan(hearing)}
    if len(digits) >= 2 and 2 * len(digits) >= len(rest):
        return True
    edges = [range(w.stop, w.stop + _BESIDE) for w in words if w.symbol in _BEFORE_A_NUMBER and w.fit > _CLEAR_FIT]
    edges += [range(word.start - _BESIDE, word.start) for word in cues if word.symbol == "extension"]
    return any(2 * len(digits.intersection(edge)) >= _BESIDE for edge in edges)


def _rules_out_digits(name: Mention, hearing: Hearing) -> bool:
    """A name of two syllables is found by chance in many a number, so it must be all that was said."""
    if len(name.reading) > 2:
        return name.fit > _CLEAR_FIT
    is_all = name.stop - name.start == len(name.reading) == len(hearing.best_path)
    return is_all and name.fit > _PERFECT_FIT and name.reading[0] not in DIGITS


@cache
def _digit_scanner() -> Scanner:
    return Scanner([(syllable,) for syllable in DIGITS])


def _number(hearing: Hearing, part: Hearing, roster: Roster, cues: Sequence[Mention]) -> Mention | None:
    """`part` is the hearing, or the same with some of it muted."""
    around = [Word(Kind.LEAD_IN, _match(hearing, cue), 0.0) for cue in cues]
    if (found := find_digits(part, roster.extensions, around)) is None:
        return None
    word, confidence = found
    match, span = word.match, places(hearing, word.match.frames)
    if not 0 < len(span) <= len(match.reading) + 1 or word.gain <= 0:
        return None
    number = spell(match.reading)
    return Mention(Entity.DIGITS, number, match.reading, span.start, span.stop, match.fit, word.gain, confidence)


def _match(hearing: Hearing, word: Mention) -> Match:
    first, last = hearing.best_path[word.start], hearing.best_path[word.stop - 1]
    return Match(0, word.reading, range(first.start, min(last.start + _SPIKES, last.end)), word.fit, word.gain, ())
