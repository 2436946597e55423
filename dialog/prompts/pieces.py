"""Text cut into the pieces that are synthesised, cached and played one by one."""

import re
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from data.directory import Locale
from data.readings import read_text
from dialog.errors import DialogError
from dialog.targets import term_keyword
from dialog.voice.phrase import Phrase
from spotter.features import Seconds

JOIN: Seconds = 0.04
"""The pause between pieces of one clause."""
_COMMA: Seconds = 0.2
_STOP: Seconds = 0.36
DIGIT_GAP: Seconds = 0.16
_CLAUSE = re.compile(r"([^，,、；;：:。.！!？?…\n]*)([，,、；;：:。.！!？?…\n]*)")
_STOPS = frozenset("。.！!？?\n")
_LONGEST_CLAUSE = 40
_MOST_DIGITS_A_BREATH = 5
_DIGIT_NAMES = dict(zip("0123456789*#+", "零一二三四五六七八九星井加", strict=True))


@dataclass(frozen=True, slots=True)
class Piece:
    phrase: Phrase | None
    pause: Seconds
    """The silence after it."""
    recording: Path | None = None
    """Played instead of the phrase, if it can be read."""


def text_pieces(text: str, locale: Locale) -> list[Piece]:
    """A piece for each clause. Punctuation at the very start gives a piece that is only a pause."""
    pieces = []
    for clause, marks in _CLAUSE.findall(text):
        final = not _STOPS.isdisjoint(marks)
        pause = _STOP if final else _COMMA if marks else JOIN
        if not any(character.isalnum() for character in clause):
            pieces += [Piece(None, pause)] * bool(marks)
            continue
        # Unpunctuated text is cut so that no piece takes long. Spelt-out syllables have spaces, and stay whole.
        size = len(clause) if clause.isascii() and " " in clause else _LONGEST_CLAUSE
        *leading, last = (clause[start : start + size] for start in range(0, len(clause), size))
        pieces += [Piece(_phrase(part, locale, False), JOIN) for part in leading]
        pieces.append(Piece(_phrase(last, locale, final), pause))
    return pieces


def number_pieces(number: str, locale: Locale) -> list[Piece]:
    """Digit by digit, in even groups: the voice says a digit among others far more clearly than one alone."""
    groups = -(-len(number) // _MOST_DIGITS_A_BREATH)
    ends = [len(number) * group // groups for group in range(1, groups + 1)]
    return [
        Piece(digits_phrase(number[start:end], locale, final=end == len(number)), DIGIT_GAP)
        for start, end in pairwise([0, *ends])
    ]


def digits_phrase(digits: str, locale: Locale, final: bool = False) -> Phrase:
    """On the mainland 1 is read 幺, which cannot be taken for 7."""
    names = _DIGIT_NAMES | {"1": "幺" if locale == "zh-CN" else "一"}
    text = "".join(names[digit] for digit in digits)
    return Phrase(text, tuple(_phrase(name, locale, final).syllables[0] for name in text), final, careful=True)


def _phrase(text: str, locale: Locale, final: bool) -> Phrase:
    readings = term_keyword(read_text(text.strip(), locale))
    if not readings:
        raise DialogError(f"cannot pronounce {text!r}; write that clause in other characters or in pinyin")
    return Phrase(text, readings[0], final)
