"""Spotting trials made from the held-out speakers' sentences, for calibration.

A stretch of two to four syllables stands in for a name. It is heard alone or in its sentence, and
is listed or not. The rest of each list is drawn in the same way from the training transcripts, so
that nothing but the sound tells the right keyword from the wrong ones.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spotter import channel
from spotter.features import SAMPLE_RATE, Samples, Seconds
from spotter.keywords import Reading, Target
from spotter.syllables import TONES, decode, encode
from spotter.training.corpus import Corpus, Utterance
from spotter.vocabulary import Vocabulary

SIZES = (40, 300, 1275, 5000, 25000)
LISTED_SHARE = 0.7
_LENGTHS = {2: 0.25, 3: 0.55, 4: 0.2}
_CUTS_A_SENTENCE = 3
_LONGEST_SYLLABLE: Seconds = 0.6
_RARITY = 0.6
"""Names are made of rarer syllables than running speech is; this is the tilt toward them."""
_SOUND_ALIKE_SHARE = 0.15
_TONE_RIVAL_SHARE = 0.05
_MOST_TRIALS_A_LIST = 600


@dataclass(frozen=True)
class Trial:
    samples: Samples
    said: Reading
    name: Reading


class Trials:
    def __init__(self, corpus: Corpus, surprisals: NDArray[np.float32], random: np.random.Generator) -> None:
        self._corpus = corpus
        self._surprisals = surprisals
        self._random = random
        sentences = [u for u in corpus.training if u.kind == "continuous"]
        self._noises = corpus.noises()
        self._babble = channel.babble(
            [corpus.samples(u) for u in sentences[:: 1 + len(sentences) // 60]], 6, 60, random
        )
        spans = ((u, self._name_in(u)) for u in sentences for _ in range(_CUTS_A_SENTENCE))
        self._names = [u.syllables[span] for u, span in spans if span]

    def recordings(self) -> Iterator[Trial]:
        """Each held-out sentence over a random line, whole and in cuts."""
        for utterance in self._corpus.held_out:
            samples = self._over_line(self._corpus.samples(utterance))
            if span := self._name_in(utterance):
                yield Trial(samples, utterance.syllables, utterance.syllables[span])
            for span in filter(None, (self._name_in(utterance) for _ in range(_CUTS_A_SENTENCE))):
                start, end = (int(utterance.boundaries[at] * SAMPLE_RATE) for at in (span.start, span.stop))
                yield Trial(samples[start:end], utterance.syllables[span], utterance.syllables[span])

    def lists(self, trials: Sequence[Trial], size: int) -> Iterator[tuple[int, Vocabulary, int | None]]:
        """Each trial's index, with a vocabulary of `size` and the right target in it, if there is one."""
        order = self._random.permutation(len(trials)).tolist()
        step = min(size // 2, _MOST_TRIALS_A_LIST)
        for group in (order[first : first + step] for first in range(0, len(order), step)):
            names = [trials[index].name for index in group if self._random.random() < LISTED_SHARE]
            names += [rival for index in group for rival in self._rivals(trials[index].name)]
            names += self._background(size - len(names))
            numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
            vocabulary = Vocabulary([Target((name,)) for name in numbers])
            for index in group:
                said, name = trials[index].said, trials[index].name
                stretches = {said[at : at + length] for length in _LENGTHS for at in range(len(said))}
                # A trial has no one right answer if another listed name is in it too.
                if not any(stretch in numbers for stretch in stretches - {name}):
                    yield index, vocabulary, numbers.get(name)

    def _name_in(self, utterance: Utterance) -> slice | None:
        length = int(self._random.choice(list(_LENGTHS), p=list(_LENGTHS.values())))
        if len(utterance.syllables) < length:
            return None
        codes = np.array([encode(syllable) for syllable in utterance.syllables])
        fluent = (np.diff(utterance.boundaries) < _LONGEST_SYLLABLE) & (codes % TONES != TONES - 1)
        window = np.lib.stride_tricks.sliding_window_view
        weights = np.exp(_RARITY * window(self._surprisals[codes], length).mean(axis=1, dtype=float))
        weights *= window(fluent, length).all(axis=1)
        if not weights.any():
            return None
        first = int(self._random.choice(len(weights), p=weights / weights.sum()))
        return slice(first, first + length)

    def _background(self, count: int) -> list[Reading]:
        """A third are real stretches; the others take each syllable from a different one, as given names do."""
        drawn = self._random.integers(len(self._names), size=(max(count, 0), max(_LENGTHS))).tolist()
        return [
            self._names[row[0]]
            if index % 3 == 0
            else tuple(self._names[n][at % 2] for at, n in enumerate(row[: len(self._names[row[-1]])]))
            for index, row in enumerate(drawn)
        ]

    def _rivals(self, name: Reading) -> Iterator[Reading]:
        """The near neighbours that a real directory has more of than chance would give."""
        random = self._random
        at = int(random.integers(len(name)))
        if random.random() < _SOUND_ALIKE_SHARE:
            yield (*name[:at], self._names[random.integers(len(self._names))][0], *name[at + 1 :])
        if random.random() < _TONE_RIVAL_SHARE:
            base, tone = divmod(encode(name[at]), TONES)
            yield (*name[:at], decode(base * TONES + (tone + int(random.integers(1, 4))) % 4), *name[at + 1 :])

    def _over_line(self, samples: Samples) -> Samples:
        random, draw = self._random, self._random.random()
        if draw < 0.1:
            samples = channel.with_noise(samples, self._babble, random.uniform(10, 20), random)
        elif draw < 0.2 and self._noises:
            samples = channel.with_noise(samples, self._noises[random.integers(len(self._noises))], 15, random)
        samples = channel.band_limited(samples, *channel.TELEPHONE_BAND)
        samples = channel.through_codec(
            samples / (2 * np.abs(samples).max() + 1e-8), "GSM610" if draw > 0.95 else "ULAW"
        )
        return channel.with_packet_loss(samples, 0.05, random) if 0.9 < draw < 0.95 else samples
