"""Spotting trials made from the held-out speakers' sentences, for calibration.

A stretch of two to four syllables stands in for a name. It is heard alone or in its sentence, and
is listed or not. The rest of each list is made of the syllables of such stretches, so
that nothing but the sound tells the right keyword from the wrong ones.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spotter import channel
from spotter.features import SAMPLE_RATE, Samples, Seconds
from spotter.keywords import Reading, Target
from spotter.syllables import PARTS, TONES, decode, encode
from spotter.training.corpus import Corpus, Utterance
from spotter.vocabulary import Vocabulary

SIZES = (40, 300, 1275, 5000, 25000)
LISTED_SHARE = 0.7
_LIKE_SOUNDING = 0.1
"""The share of near names whose changed syllable keeps its INITIAL or FINAL, beyond those that do by chance."""
_SHORTENED = 0.04
"""The share of three-syllable names for which the near name is the first two."""
_LENGTHS = {2: 0.2, 3: 0.65, 4: 0.15}
_CUTS_A_SENTENCE = 3
_LONGEST_SYLLABLE: Seconds = 0.6
_RARITY = 0.6
"""Names are made of rarer syllables than running speech is; this is the tilt toward them."""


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
        sentences = corpus.sentences()
        self._noises = corpus.noises()
        speech = [corpus.samples(u) for u in sentences[:: 1 + len(sentences) // 60]]
        self._babble, self._talk = channel.babble(speech, 6, 60, random), channel.monologue(speech)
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

    def lists(
        self, trials: Sequence[Trial], size: int, tone_rivals: float
    ) -> Iterator[tuple[int, Vocabulary, int | None]]:
        """Each trial's index, with a vocabulary of about `size` and the right target in it, if there is one.

        Real names are made of few syllables, so an unlisted one has listed neighbours. To match that,
        half of the lists are made of the syllables of their own trials' names.
        `tone_rivals` is the share of listed names that also get a rival differing in one tone.
        """
        random = self._random
        for group in self._groups(len(trials), size):
            said = [trials[index].name for index in group]
            names = [name for name in said if random.random() < LISTED_SHARE]
            names += [self._with_other_tone(name) for name in names if random.random() < tone_rivals]
            names += self._recombined(said if random.random() < 0.5 else self._names, size - len(names), set(said))
            numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
            vocabulary = Vocabulary([Target((name,)) for name in numbers])
            for index in group:
                whole, name = trials[index].said, trials[index].name
                stretches = {whole[at : at + length] for length in _LENGTHS for at in range(len(whole))}
                # A trial has no one right answer if another listed name is in it too.
                if not any(stretch in numbers for stretch in stretches - {name}):
                    yield index, vocabulary, numbers.get(name)

    def near_lists(self, trials: Sequence[Trial], size: int) -> Iterator[tuple[int, Vocabulary, int, bool]]:
        """As `lists`, but every trial has a target, and for half of them, marked True, it is only a near name."""
        for group in self._groups(len(trials), size):
            said = [trials[index].name for index in group]
            listed = {name: self.near(name) if self._random.random() < 0.5 else name for name in said}
            names = [*listed.values(), *self._recombined(self._names, size - len(listed), set(said))]
            numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
            vocabulary = Vocabulary([Target((name,)) for name in numbers])
            for index, name in zip(group, said, strict=True):
                if listed[name] == name or name not in numbers:
                    yield index, vocabulary, numbers[listed[name]], listed[name] != name

    def near(self, name: Reading, place: int | None = None) -> Reading:
        """The name with another syllable in one place, by default any."""
        random = self._random
        if place is None and len(name) == 3 and random.random() < _SHORTENED:
            return name[:2]
        at = int(random.integers(len(name))) if place is None else place
        sources = (self._names[index] for index in random.integers(len(self._names), size=40))
        others = [other for source in sources if (other := source[min(at, len(source) - 1)]) != name[at]]
        if random.random() < _LIKE_SOUNDING:
            others.sort(key=lambda other: set(PARTS[other[:-1]]).isdisjoint(PARTS[name[at][:-1]]))
        return (*name[:at], others[0], *name[at + 1 :]) if others else self._with_other_tone(name)

    def _groups(self, count: int, size: int) -> Iterator[list[int]]:
        """The trials that share a list."""
        order, step = self._random.permutation(count).tolist(), min(size // 2, round(2 * size**0.5))
        return (order[first : first + step] for first in range(0, count, step))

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

    def _recombined(self, names: Sequence[Reading], count: int, avoided: set[Reading]) -> list[Reading]:
        """New names, with each syllable taken from another of `names`."""
        lengths = self._random.choice(list(_LENGTHS), max(count, 0), p=list(_LENGTHS.values())).tolist()
        sources = self._random.integers(len(names), size=(len(lengths), max(_LENGTHS))).tolist()
        made = (
            tuple(names[source][min(at, len(names[source]) - 1)] for at, source in enumerate(row[:length]))
            for row, length in zip(sources, lengths, strict=True)
        )
        return [name for name in made if name not in avoided]

    def _with_other_tone(self, name: Reading) -> Reading:
        at = int(self._random.integers(len(name)))
        base, tone = divmod(encode(name[at]), TONES)
        return (*name[:at], decode(base * TONES + (tone + int(self._random.integers(1, 4))) % 4), *name[at + 1 :])

    def _over_line(self, samples: Samples) -> Samples:
        random, draw = self._random, self._random.random()
        if draw < 0.15:
            samples = channel.with_noise(samples, self._babble, random.uniform(8, 20), random)
        elif draw < 0.25 and self._noises:
            samples = channel.with_noise(samples, self._noises[random.integers(len(self._noises))], 15, random)
        elif draw < 0.4:
            samples = channel.with_talker(samples, self._talk, random.uniform(8, 20), random)
        samples = channel.band_limited(samples, *channel.TELEPHONE_BAND)
        samples = channel.through_codec(
            samples / (2 * np.abs(samples).max() + 1e-8), "GSM610" if draw > 0.95 else "ULAW"
        )
        return channel.with_packet_loss(samples, 0.05, random) if 0.9 < draw < 0.95 else samples
