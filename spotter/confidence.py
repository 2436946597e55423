"""Turns scores into probabilities, in two steps.

Given that someone listed was named, the scores share the probability out among the targets. Whether
anyone listed was named is a logistic model: its rivals are speech with no name in it, and a name
that is not listed but sounds like one that is.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from spotter.hearing import Hearing
from spotter.ranking import Hypothesis
from spotter.syllables import encode_all
from spotter.vocabulary import Vocabulary

CUES = ("bias", "odds", "fit", "worst_syllable", "syllables", "stray", "any_stray", "doubt", "doubt_and_fit", "size")
"""What the logistic model sees.

odds: all targets together, against no name and against an unlisted name as typical as the best one
fit, worst_syllable, syllables: of the best target's primary keyword
stray, any_stray: syllables heard that no keyword or carrier explains; each is a chance of a false match
doubt, doubt_and_fit: on a bad line a poor fit says less
size: the log of the number of targets
"""
_WORST_FIT = -15.0


def confidences(hearing: Hearing, vocabulary: Vocabulary, ranked: Sequence[Hypothesis]) -> NDArray[np.float64]:
    """For each hypothesis, the probability that it is what was asked for."""
    scores = np.array([hypothesis.score for hypothesis in ranked])
    listed = cues(hearing, vocabulary, ranked) @ hearing.calibration.listed_weights
    return np.asarray(np.exp(scores - np.logaddexp.reduce(scores) - np.logaddexp(0, -listed)))


def cues(hearing: Hearing, vocabulary: Vocabulary, ranked: Sequence[Hypothesis]) -> NDArray[np.float64]:
    best = ranked[0].primary
    typicality = vocabulary.typicality(encode_all([best.reading])[0], hearing.calibration.surprisals)
    odds = np.logaddexp.reduce([hypothesis.score for hypothesis in ranked]) - np.logaddexp(0, typicality) + np.log(2)
    stray, fit = stray_syllables(hearing, ranked[0]), max(best.fit, _WORST_FIT)
    doubt = min(hearing.doubt, 2.0)
    size = np.log(len(vocabulary.relations))
    return np.array(
        [
            1,
            odds,
            fit,
            max(best.worst_syllable, _WORST_FIT),
            len(best.reading),
            np.log1p(stray),
            stray > 0,
            doubt,
            doubt * fit,
            size,
        ]
    )


def stray_syllables(hearing: Hearing, hypothesis: Hypothesis) -> int:
    around = hypothesis.surroundings
    words = (hypothesis.primary, *around.secondaries, *around.carriers, *around.others)
    return max(0, len(hearing.best_path) - sum(len(word.reading) for word in words))
