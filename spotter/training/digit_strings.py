"""Strings of digits, joined from one speaker's sentences.

Read text has few of them, and they are unlike other speech: 一, 二 and 五 have no consonant to part
them from the digit before, and nothing in the language says which digit comes next.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spotter.features import SAMPLE_RATE, Samples, Seconds
from spotter.training.corpus import Utterance

_DIGITS = frozenset(["ling2", "yi1", "er4", "san1", "si4", "wu3", "wu2", "liu4", "qi1", "ba1", "jiu3", "jiu2"])
"""As spoken, so with the sandhi of 五 and 九. Their homophones serve as well."""
_SHORTEST: Seconds = 0.1
_LONGEST: Seconds = 0.45
_FEWEST_KINDS = 5
_LENGTHS = (3, 6)
_REPEAT, _RUN_ON = 0.12, 0.8
"""The chances of the same digit again, and of keeping a digit that followed in the sentence."""
_OVERLAP = SAMPLE_RATE // 40


@dataclass(frozen=True)
class _Digit:
    syllable: str
    sentence: Samples
    start: int
    end: int
    following: "_Digit | None"


class DigitStrings:
    def __init__(self, utterances: Sequence[Utterance], samples: Sequence[Samples]) -> None:
        said: dict[str, dict[str, list[_Digit]]] = {}
        for utterance, sentence in zip(utterances, samples, strict=True):
            for digit in _digits_in(utterance, sentence) if utterance.kind == "continuous" else ():
                said.setdefault(utterance.speaker, {}).setdefault(digit.syllable[:-1], []).append(digit)
        self._speakers = [list(kinds.values()) for kinds in said.values() if len(kinds) >= _FEWEST_KINDS]
        self._weights = np.sqrt([sum(map(len, kinds)) for kinds in self._speakers])

    def __bool__(self) -> bool:
        return bool(self._speakers)

    def draw(self, random: np.random.Generator) -> tuple[Samples, list[str]]:
        kinds = self._speakers[random.choice(len(self._speakers), p=self._weights / self._weights.sum())]
        length, kind = random.integers(*_LENGTHS, endpoint=True), kinds[random.integers(len(kinds))]
        joined = np.zeros(_OVERLAP, np.float32)
        syllables: list[str] = []
        while len(syllables) < length:
            kind = kind if random.random() < _REPEAT else kinds[random.integers(len(kinds))]
            first = last = kind[random.integers(len(kind))]
            syllables.append(first.syllable)
            while last.following and len(syllables) < length and random.random() < _RUN_ON:
                last = last.following
                syllables.append(last.syllable)
            joined = _cross_faded(joined, first.sentence[max(first.start - _OVERLAP // 2, 0) : last.end])
        return joined, syllables


def _digits_in(utterance: Utterance, sentence: Samples) -> list[_Digit]:
    digits, following = [], None
    spans = zip(utterance.syllables, utterance.boundaries, utterance.boundaries[1:], strict=False)
    for syllable, start, end in reversed(list(spans)):
        if syllable in _DIGITS and _SHORTEST < end - start < _LONGEST:
            following = _Digit(syllable, sentence, int(start * SAMPLE_RATE), int(end * SAMPLE_RATE), following)
            digits.append(following)
        else:
            following = None
    return digits


def _cross_faded(before: Samples, after: Samples) -> Samples:
    rise = np.linspace(0, 1, _OVERLAP, dtype=np.float32)
    return np.concatenate(
        [before[:-_OVERLAP], before[-_OVERLAP:] * (1 - rise) + after[:_OVERLAP] * rise, after[_OVERLAP:]]
    )
