"""Weighs aligned readings against fillers: the phonetic and prosodic phases, fused by fitted weights.

The result is evidence: the log odds that a stretch of speech is this reading and not just any
syllables. It is equation 10 of Wu, Chen and Hung, with more terms and every weight fitted.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from spotter.alignment import Alignments
from spotter.evidence import PARTS as PARTS
from spotter.features import FRAME_SECONDS, Seconds
from spotter.hearing import Hearing
from spotter.kernels import kernel
from spotter.syllables import FINAL_OF, INITIAL_OF, NO_SYLLABLE, TONES
from spotter.tones import tone_scores, tones_in_context
from spotter.trellis import IMPOSSIBLE

_UNHURRIED: Seconds = 0.48


@dataclass(frozen=True)
class Verified:
    alignments: Alignments
    parts: NDArray[np.float64]
    """(readings, PARTS), before weighting."""
    evidence: NDArray[np.float64]
    """(readings,)"""

    @cached_property
    def fit(self) -> NDArray[np.float64]:
        """(readings,) the log ratio, tones included, to the best free string of syllables."""
        return np.asarray(self.parts[:, : PARTS.index("tones") + 1].sum(axis=1))

    def select(self, rows: NDArray[np.intp]) -> Self:
        return type(self)(self.alignments.select(rows), self.parts[rows], self.evidence[rows])


def verify(hearing: Hearing, alignments: Alignments) -> Verified:
    codes = alignments.codes
    spoken = codes != NO_SYLLABLE
    units = alignments.costs.sum(axis=1)
    tones = np.take_along_axis(
        tone_scores(hearing.scores.heard_tones(alignments)), tones_in_context(codes)[..., None], 2
    )[..., 0]
    columns = np.stack([INITIAL_OF[codes // TONES], FINAL_OF[codes // TONES]], axis=-1)
    peaks = _peaks(hearing.unit_scores, alignments.steps, columns)
    gaps = np.diff(alignments.steps[..., 0, 0], axis=1) * FRAME_SECONDS / alignments.steps_per_frame
    parts = np.column_stack(
        [
            units,
            alignments.fit - units.sum(axis=1),
            (tones * spoken).sum(axis=1),
            hearing.tone_models.verify(hearing.prosody, alignments).sum(axis=1),
            hearing.calibration.surprisal(codes),
            alignments.lengths,
            np.maximum(0, gaps - _UNHURRIED).sum(axis=1),
            peaks.sum(axis=(1, 2)) - units.sum(axis=1),
            hearing.calibration.base_surprisal(codes),
        ]
    )
    evidence = np.where(alignments.fit > IMPOSSIBLE, parts @ hearing.calibration.evidence_weights, IMPOSSIBLE)
    return Verified(alignments, parts, evidence)


def with_second_opinion(hearing: Hearing, second: Hearing, verified: Verified) -> Verified:
    """The mean of the evidence in two hearings of one recording."""
    parts = (verified.parts + verify(second, second.scores.align_anywhere(verified.alignments.codes)).parts) / 2
    return Verified(verified.alignments, parts, parts @ hearing.calibration.evidence_weights)


@kernel()
def _peaks(scores: NDArray[np.float32], steps: NDArray[np.int16], columns: NDArray[np.int16]) -> NDArray[np.float32]:
    """(readings, syllables, 2): the highest score of each unit on its own steps; 0 if it has none."""
    peaks = np.zeros(columns.shape, np.float32)
    for at in np.ndindex(columns.shape):
        start, stop = steps[at]
        if stop > start:
            peaks[at] = scores[start:stop, columns[at]].max()
    return peaks
