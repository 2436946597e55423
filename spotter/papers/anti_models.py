"""Phonetic verification against anti-models (Wu, Chen and Hung, equations 5 to 7)."""

import numpy as np
from numpy.typing import NDArray

from spotter.alignment import Alignments
from spotter.frames import FrameScores
from spotter.syllables import FINAL_OF, INITIAL_OF, NO_SYLLABLE, TONES
from spotter.trellis import IMPOSSIBLE

_RELIABILITY = np.array([0.75, 1.0])
"""Of an INITIAL and of a FINAL."""


def anti_model_ratios(scores: FrameScores, alignments: Alignments) -> NDArray[np.float64]:
    """(readings,) the weighted mean over units of their log ratio a step to their anti-models."""
    anti = scores.posteriors.anti_scores() - scores.levels[:, None]
    totals = np.vstack([np.zeros(anti.shape[1]), np.cumsum(anti, axis=0, dtype=float)])
    bases = alignments.codes // TONES
    units = np.stack([INITIAL_OF[bases], FINAL_OF[bases]], axis=-1)
    starts, ends = alignments.steps[..., 0], alignments.steps[..., 1]
    ratios = (alignments.costs - totals[ends, units] + totals[starts, units]) / np.maximum(ends - starts, 1)
    means = (ratios @ _RELIABILITY * (alignments.codes != NO_SYLLABLE)).sum(axis=1) / (2 * alignments.lengths)
    return np.where(alignments.fit > IMPOSSIBLE, means, IMPOSSIBLE)
