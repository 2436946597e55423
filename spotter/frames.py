"""A recording's scores for each step, in the form that search and alignment read."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spotter.acoustic.model import Posteriors
from spotter.alignment import Alignments, align
from spotter.confusions import Confusions
from spotter.fillers import Fillers, free_syllables, silence_only
from spotter.syllables import FIRST_FINAL, TONES, Codes
from spotter.topology import Topology


@dataclass(frozen=True)
class FrameScores:
    posteriors: Posteriors
    ratios: NDArray[np.float32]
    """(steps, columns) log ratios to each step's best column."""
    levels: NDArray[np.float32]
    """(steps,) that best column's own log score."""
    tone_totals: NDArray[np.float64]
    """(steps + 1, TONES) running sums of the probability of a FINAL with each tone."""
    fillers: Fillers

    @property
    def topology(self) -> Topology:
        return self.posteriors.topology

    def align_anywhere(self, codes: Codes) -> Alignments:
        return align(self.ratios, self.topology, self.fillers, codes)

    def align_whole(self, codes: Codes) -> Alignments:
        """Each reading as all that was said."""
        return align(self.ratios, self.topology, silence_only(self.ratios, self.fillers), codes)

    def tones_between(self, starts: NDArray[np.integer], ends: NDArray[np.integer]) -> NDArray[np.float32]:
        """(..., TONES) probabilities for stretches of steps; all alike where the model heard no FINAL."""
        mass = self.tone_totals[ends] - self.tone_totals[starts] + 1e-4
        return np.asarray(mass / mass.sum(axis=-1, keepdims=True), np.float32)

    def heard_tones(self, alignments: Alignments) -> NDArray[np.float32]:
        """(readings, syllables, TONES) probabilities."""
        return self.tones_between(alignments.steps[..., 0, 0], alignments.steps[..., 1, 1])


def frame_scores(posteriors: Posteriors, confusions: Confusions | None = None) -> FrameScores:
    scores = posteriors.scores(confusions)
    levels = scores.max(axis=1)
    ratios = scores - levels[:, None]
    tone_mass = posteriors.tones * posteriors.units[:, FIRST_FINAL:].sum(axis=1, keepdims=True)
    tone_totals = np.vstack([np.zeros(TONES), np.cumsum(tone_mass, axis=0, dtype=float)])
    return FrameScores(posteriors, ratios, levels, tone_totals, free_syllables(ratios, posteriors.topology))
