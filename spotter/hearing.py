"""All that is worked out from a recording before any keyword is considered."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spotter.acoustic.model import Posteriors
from spotter.calibration import Calibration
from spotter.features import Samples
from spotter.frames import FrameScores, frame_scores
from spotter.lattice import HeardSyllable, Lattice, build_lattice
from spotter.pitch import PitchTrack, track_pitch
from spotter.prosody import ToneModels, prosodic_frames
from spotter.search import FuzzyLattice, fuzzy_lattice


@dataclass(frozen=True)
class Hearing:
    samples: Samples
    scores: FrameScores
    lattice: Lattice
    fuzzy: FuzzyLattice
    best_path: list[HeardSyllable]
    doubt: float
    """How unsure the network was: minus the log probability of its best units, for each syllable heard."""
    pitch: PitchTrack
    prosody: NDArray[np.float64]
    calibration: Calibration
    tone_models: ToneModels

    @property
    def syllables(self) -> tuple[str, ...]:
        """The best string of any syllables at all."""
        return tuple(heard.syllable for heard in self.best_path)


def analyse(samples: Samples, posteriors: Posteriors, calibration: Calibration, tone_models: ToneModels) -> Hearing:
    scores = frame_scores(posteriors, calibration.confusions)
    lattice = build_lattice(scores)
    best_path = lattice.best_path()
    pitch = track_pitch(samples)
    return Hearing(
        samples,
        scores,
        lattice,
        fuzzy_lattice(lattice, calibration.confusions.edit_costs),
        best_path,
        float(-np.log(posteriors.units.max(axis=1)).sum() / max(len(best_path), 1)),
        pitch,
        prosodic_frames(pitch),
        calibration,
        tone_models,
    )
