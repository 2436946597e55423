"""An endless stream of augmented training batches."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import soxr
from numpy.typing import NDArray

from spotter.features import FLOOR, FRAME, FRAME_SECONDS, HOPS_PER_FRAME, SAMPLE_RATE, Samples, Seconds, frame_count
from spotter.syllables import PARTS, encode, with_third_tone_sandhi
from spotter.training.augment import Augmenter
from spotter.training.corpus import Corpus, Utterance
from spotter.training.digit_strings import DigitStrings

# Words and syllables come from three voices in all, so each counts for less than a sentence.
_KIND_WEIGHTS = {"word": 0.15, "syllable": 0.12}
_SPEAKER_FLATTENING = 0.3
_DRAWN_AT_ONCE = 1500
_DIGITS_SHARE = 0.12
_NASAL_FINALS = ("en", "eng", "in", "ing", "un", "vn", "ong")
_HUM_SHARE = 0.15
"""Of the recordings that end in one of those."""
_SHORTEST_HUMMED: Seconds = 0.28
_LENGTHS = np.unique(np.geomspace(16, 750, 48).round())
"""Examples are padded to one of a few numbers of frames, because the CPU kernels are compiled anew for each shape."""


@dataclass(frozen=True)
class Batch:
    features: NDArray[np.float32]
    """(examples, hops, BANDS)"""
    syllables: list[list[int]]
    clean: Sequence[Samples]
    """The same speech before the room and the line, for a teacher to hear."""


_Example = tuple[Samples, Sequence[str]]


class Batches:
    """Whole recordings and, where the labels are aligned, pieces cut at syllable boundaries.

    A name gets no help from the words around it. Short pieces, and sentences spliced from
    pieces, keep the network from leaning on such help or learning the sentences by heart.
    """

    def __init__(self, corpus: Corpus, seconds: Seconds, random: np.random.Generator) -> None:
        self._seconds = seconds
        self._random = random
        self._utterances = corpus.training
        self._samples = [corpus.samples(utterance) for utterance in corpus.training]
        self._aligned: dict[str, list[int]] = {}
        for index, utterance in enumerate(corpus.training):
            if utterance.boundaries and utterance.kind not in _KIND_WEIGHTS:
                self._aligned.setdefault(utterance.speaker, []).append(index)
        self._digits = DigitStrings(corpus.training, self._samples)
        self._weights = _sampling_weights(corpus.training)
        self._augmenter = Augmenter(corpus.noises(), [self._samples[index] for index in self._draw()], random)

    def __iter__(self) -> Iterator[Batch]:
        waiting: dict[int, list[_Example]] = {}
        while True:
            for example in (example for index in self._draw() for example in self._examples(index)):
                samples, syllables = self._augmenter.retimed(*example)
                frames = int(_LENGTHS[np.searchsorted(_LENGTHS, frame_count(len(samples)))])
                waiting.setdefault(frames, []).append((samples, syllables))
                if len(waiting[frames]) * frames * FRAME_SECONDS >= self._seconds:
                    clean, labels = zip(*waiting.pop(frames), strict=True)
                    features = stacked([self._augmenter.degraded(one) for one in clean], frames * HOPS_PER_FRAME)
                    yield Batch(features, [[encode(syllable) for syllable in one] for one in labels], clean)

    def _draw(self) -> list[int]:
        return list(self._random.choice(len(self._weights), _DRAWN_AT_ONCE, p=self._weights))

    def _examples(self, index: int) -> list[_Example]:
        utterance, draw = self._utterances[index], self._random.random()
        if not utterance.boundaries:
            return [(self._samples[index], with_third_tone_sandhi(utterance.syllables))]
        if self._digits and self._random.random() < _DIGITS_SHARE:
            return [self._digits.draw(self._random)]
        if _ends_in_nasal(utterance) and self._random.random() < _HUM_SHARE:
            return [self._hum(index)]
        if utterance.kind in _KIND_WEIGHTS or draw < 0.25:
            return [(self._pronounced(index), utterance.syllables)]
        if draw < 0.6:
            return [self._piece(index, 2, 4, 0.05) for _ in range(3)]
        if draw < 0.78:
            return [self._piece(index, 5, 12, 0.05)]
        sources = [index, *self._random.choice(self._aligned[utterance.speaker], 3)]
        pieces = [self._piece(source, 2, 5, 0.0) for source in sources]
        return [(np.concatenate([p[0] for p in pieces]), [s for p in pieces for s in p[1]])]

    def _pronounced(self, index: int) -> Samples:
        utterance = self._utterances[index]
        return self._augmenter.pronounced(self._samples[index], utterance.syllables, utterance.boundaries)

    def _hum(self, index: int) -> _Example:
        """The corpus has no 嗯, which callers say for yes; the nasal end of a last syllable stands in for it."""
        utterance = self._utterances[index]
        start, end = (int(time * SAMPLE_RATE) for time in utterance.boundaries[-2:])
        tail = self._samples[index][start + int(self._random.uniform(0.45, 0.6) * (end - start)) : end]
        slower = soxr.resample(tail, 1, self._random.uniform(1, 1.15), "LQ")
        return slower * np.minimum(1, np.arange(len(slower), dtype=np.float32) / FRAME), [
            "en" + utterance.syllables[-1][-1]
        ]

    def _piece(self, index: int, fewest: int, most: int, slack: Seconds) -> _Example:
        utterance, random = self._utterances[index], self._random
        count = min(int(random.integers(fewest, most + 1)), len(utterance.syllables))
        first = random.integers(len(utterance.syllables) - count + 1)
        start = max(0.0, utterance.boundaries[first] - random.uniform(-0.3, 1) * slack)
        end = utterance.boundaries[first + count] + random.uniform(-0.6, 1) * slack
        samples = self._pronounced(index)[int(start * SAMPLE_RATE) : int(end * SAMPLE_RATE)]
        return samples, utterance.syllables[first : first + count]


def stacked(features: Sequence[NDArray[np.float32]], hops: int) -> NDArray[np.float32]:
    """(examples, hops, BANDS), each padded with silence."""
    return np.stack([np.pad(one, ((0, hops - len(one)), (0, 0)), constant_values=FLOOR) for one in features])


def _ends_in_nasal(utterance: Utterance) -> bool:
    unhurried = utterance.boundaries[-1] - utterance.boundaries[-2] > _SHORTEST_HUMMED
    return unhurried and PARTS[utterance.syllables[-1][:-1]][1] in _NASAL_FINALS


def _sampling_weights(utterances: Sequence[Utterance]) -> NDArray[np.float64]:
    """Favour the speakers who said little: new voices teach more than new sentences."""
    counts = Counter(u.speaker for u in utterances)
    sentences = np.array([u.kind not in _KIND_WEIGHTS for u in utterances])
    weights = np.array([_KIND_WEIGHTS.get(u.kind, counts[u.speaker] ** -_SPEAKER_FLATTENING) for u in utterances])
    if sentences.any():
        weights[sentences] /= weights[sentences].mean()
    return np.asarray(weights / weights.sum())
