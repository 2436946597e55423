"""An endless stream of augmented training batches."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spotter.features import BANDS, FLOOR, HOPS_PER_FRAME, SAMPLE_RATE, Samples, Seconds
from spotter.syllables import encode, with_third_tone_sandhi
from spotter.training.augment import SPEEDS, Augmenter
from spotter.training.corpus import Corpus, Utterance

# Words and syllables come from three voices in all, so each counts for less than a sentence.
_KIND_WEIGHTS = {"word": 0.15, "syllable": 0.12}
_SPEAKER_FLATTENING = 0.3
_POOL = 1500
_FRAMES_STEP = 4
"""Batch lengths are multiples of this, because the CPU kernels are compiled once for each shape."""


@dataclass(frozen=True)
class Batch:
    features: NDArray[np.float32]
    """(examples, hops, BANDS)"""
    syllables: list[list[int]]


@dataclass(frozen=True)
class _Example:
    samples: Samples
    syllables: Sequence[str]
    speed: float

    @property
    def seconds(self) -> Seconds:
        return len(self.samples) / self.speed / SAMPLE_RATE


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
        self._weights = _sampling_weights(corpus.training)
        self._augmenter = Augmenter(corpus.noises(), self._samples_to_babble(), random)

    def __iter__(self) -> Iterator[Batch]:
        while True:
            drawn = self._random.choice(len(self._weights), _POOL, p=self._weights)
            pool = sorted((e for index in drawn for e in self._examples(index)), key=lambda e: e.seconds)
            groups: list[list[_Example]] = [[]]
            for example in pool:
                if groups[-1] and (len(groups[-1]) + 1) * example.seconds > self._seconds:
                    groups.append([])
                groups[-1].append(example)
            for index in self._random.permutation(len(groups)):
                yield self._batch(groups[index])

    def _samples_to_babble(self) -> list[Samples]:
        return [self._samples[i] for i in self._random.choice(len(self._weights), _POOL, p=self._weights)]

    def _examples(self, index: int) -> list[_Example]:
        utterance, draw = self._utterances[index], self._random.random()
        speed = self._random.uniform(*SPEEDS)
        if not utterance.boundaries:
            return [_Example(self._samples[index], with_third_tone_sandhi(utterance.syllables), speed)]
        if utterance.kind in _KIND_WEIGHTS or draw < 0.3:
            return [_Example(self._samples[index], utterance.syllables, speed)]
        if draw < 0.55:
            return [_Example(*self._piece(index, 2, 4, 0.05), speed) for _ in range(3)]
        if draw < 0.75:
            return [_Example(*self._piece(index, 5, 12, 0.05), speed)]
        sources = [index, *self._random.choice(self._aligned[utterance.speaker], 3)]
        pieces = [self._piece(source, 2, 5, 0.0) for source in sources]
        return [_Example(np.concatenate([p[0] for p in pieces]), [s for p in pieces for s in p[1]], speed)]

    def _piece(self, index: int, fewest: int, most: int, slack: Seconds) -> tuple[Samples, Sequence[str]]:
        utterance, random = self._utterances[index], self._random
        count = min(int(random.integers(fewest, most + 1)), len(utterance.syllables))
        first = random.integers(len(utterance.syllables) - count + 1)
        start = max(0.0, utterance.boundaries[first] - random.uniform(-0.3, 1) * slack)
        end = utterance.boundaries[first + count] + random.uniform(-0.6, 1) * slack
        samples = self._samples[index][int(start * SAMPLE_RATE) : int(end * SAMPLE_RATE)]
        return samples, utterance.syllables[first : first + count]

    def _batch(self, examples: list[_Example]) -> Batch:
        each = [self._augmenter.features(example.samples, example.speed) for example in examples]
        step = _FRAMES_STEP * HOPS_PER_FRAME
        features = np.full((len(each), -(-max(map(len, each)) // step) * step, BANDS), FLOOR, np.float32)
        for row, one in zip(features, each, strict=True):
            row[: len(one)] = one
        return Batch(features, [[encode(s) for s in self._augmenter.accented(e.syllables)] for e in examples])


def _sampling_weights(utterances: Sequence[Utterance]) -> NDArray[np.float64]:
    """Favour the speakers who said little: new voices teach more than new sentences."""
    counts = Counter(u.speaker for u in utterances)
    sentences = np.array([u.kind not in _KIND_WEIGHTS for u in utterances])
    weights = np.array([_KIND_WEIGHTS.get(u.kind, counts[u.speaker] ** -_SPEAKER_FLATTENING) for u in utterances])
    if sentences.any():
        weights[sentences] /= weights[sentences].mean()
    return np.asarray(weights / weights.sum())
