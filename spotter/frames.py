"""A recording's scores for each frame, in the form that search and alignment read."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spotter.acoustic.network import Posteriors
from spotter.alignment import Alignments, align
from spotter.confusions import Confusions
from spotter.fillers import Fillers, free_syllables, silence_only
from spotter.syllables import FIRST_FINAL, TONES, Codes


@dataclass(frozen=True)
class FrameScores:
    units: NDArray[np.float32]
    """(frames, UNITS) log ratios to each frame's best unit."""
    tone_mass: NDArray[np.float32]
    """(frames, TONES) the probability of a FINAL with each tone."""
    fillers: Fillers

    def align_anywhere(self, codes: Codes) -> Alignments:
        return align(self.units, self.fillers, codes)

    def align_whole(self, codes: Codes) -> Alignments:
        """Each reading as all that was said."""
        return align(self.units, silence_only(self.units, self.fillers), codes)

    def heard_tones(self, alignments: Alignments) -> NDArray[np.float32]:
        """(readings, syllables, TONES) probabilities; even where the network heard no FINAL in the syllable."""
        running = np.vstack([np.zeros(TONES), np.cumsum(self.tone_mass, axis=0, dtype=float)])
        mass = running[alignments.frames[..., 2]] - running[alignments.frames[..., 0]] + 1e-4
        return np.asarray(mass / mass.sum(axis=-1, keepdims=True), np.float32)


def frame_scores(posteriors: Posteriors, confusions: Confusions | None = None) -> FrameScores:
    """Softened by `confusions`, unless those are yet to be learnt."""
    units = confusions.softened(posteriors.units) if confusions else np.log(posteriors.units + 1e-12)
    units -= units.max(axis=1, keepdims=True)
    tone_mass = posteriors.tones * posteriors.units[:, FIRST_FINAL:].sum(axis=1, keepdims=True)
    return FrameScores(units, tone_mass, free_syllables(units))
