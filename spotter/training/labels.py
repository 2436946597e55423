"""Corrects a corpus's pinyin to what was spoken, and finds its syllables' boundaries.

Dictionary pinyin has citation tones and guesses at polyphones. A partly trained model chooses
among the readings that are plausible for each syllable; it never invents one.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from spotter.acoustic.model import AcousticModel
from spotter.features import SAMPLE_RATE, Samples
from spotter.frames import FrameScores, frame_scores
from spotter.segmentation import syllable_boundaries
from spotter.syllables import TONES, encode, encode_all, is_syllable
from spotter.training.corpus import Corpus, Utterance
from spotter.trellis import IMPOSSIBLE

Alternatives = Callable[[Utterance], Sequence[Sequence[str]]]
"""For each syllable of an utterance, the other ways in which its character can be read."""

_CHANGE_MARGIN = 1.0
"""The log odds by which another reading must beat the given one."""
_SANDHI_MARGIN = -1.0
_MISREAD_FIT = -4.0
"""A sentence that fits worse than this, a syllable, is taken to have been misread."""


def corrected_labels(corpus: Corpus, model: AcousticModel, alternatives: Alternatives) -> Iterator[Utterance | None]:
    """One result for each utterance: None if it should be left out."""
    for utterance in (*corpus.training, *corpus.held_out):
        samples = corpus.samples(utterance)
        if utterance.kind == "syllable":
            yield replace(utterance, boundaries=(0.0, len(samples) / SAMPLE_RATE))
        else:
            yield _corrected(utterance, samples, model, alternatives(utterance))


def _corrected(
    utterance: Utterance, samples: Samples, model: AcousticModel, alternatives: Sequence[Sequence[str]]
) -> Utterance | None:
    scores = frame_scores(model.posteriors(samples))
    spoken = choose_readings(scores, utterance.syllables, alternatives)
    alignment = scores.align_whole(encode_all([spoken]))
    if alignment.fit[0] < (_MISREAD_FIT * len(spoken) if utterance.kind == "continuous" else IMPOSSIBLE / 2):
        return None
    return replace(utterance, syllables=spoken, boundaries=syllable_boundaries(alignment, samples))


def choose_readings(
    scores: FrameScores, given: Sequence[str], alternatives: Sequence[Sequence[str]]
) -> tuple[str, ...]:
    """Try each alternative by itself in the given sentence, and keep those that beat what they replace."""
    trials = [(index, syllable, 0.0) for index, syllable in enumerate(given)]
    for index, others in enumerate(alternatives):
        thirds = [s for s in (given[index], *others) if s.endswith("3")]
        if index + 1 < len(given) and given[index + 1].endswith("3"):
            trials += [(index, s[:-1] + "2", _SANDHI_MARGIN if s == given[index] else _CHANGE_MARGIN) for s in thirds]
        trials += [(index, other, _CHANGE_MARGIN) for other in others if is_syllable(other)]
    alignments = scores.align_whole(encode_all([(*given[:i], s, *given[i + 1 :]) for i, s, _ in trials]))
    tones = np.log(scores.heard_tones(alignments))
    spoken, best = list(given), [-np.inf] * len(given)
    for row, (index, syllable, margin) in enumerate(trials):
        score = alignments.fit[row] + tones[row, index, encode(syllable) % TONES] - margin
        if score > best[index]:
            spoken[index], best[index] = syllable, score
    return tuple(spoken)
