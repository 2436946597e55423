"""All that is worked out from a recording before any keyword is considered."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import soxr
from numpy.typing import NDArray

from spotter.acoustic.model import AcousticModel, Posteriors
from spotter.calibration import Calibration
from spotter.features import SAMPLE_RATE, Samples
from spotter.frames import FrameScores, frame_scores
from spotter.lattice import HeardSyllable, Lattice, build_lattice
from spotter.pitch import PitchTrack, track_pitch
from spotter.prosody import ToneModels, prosodic_frames
from spotter.search import FuzzyLattice, fuzzy_lattice

_SLOWER = 0.94
"""Not less, or the longest recording would outlast the 30 s that Whisper has positions for."""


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
    again: Callable[[], "Hearing"] | None
    """The same speech played a little slower, which the model mishears in other ways. Worked out at the first call."""

    @property
    def syllables(self) -> tuple[str, ...]:
        """The best string of any syllables at all."""
        return tuple(heard.syllable for heard in self.best_path)

    @cached_property
    def unit_scores(self) -> NDArray[np.float32]:
        """(steps, UNITS) log probabilities, with the model's confusions and accents forgiven."""
        return self.calibration.confusions.softened(self.scores.posteriors.units)


def listen_again(
    model: AcousticModel, samples: Samples, calibration: Calibration, tone_models: ToneModels
) -> Callable[[], Hearing]:
    @cache
    def again() -> Hearing:
        slower = soxr.resample(samples, SAMPLE_RATE * _SLOWER, SAMPLE_RATE)
        return analyse(slower, model.posteriors(slower), calibration, tone_models)

    return again


def analyse(
    samples: Samples,
    posteriors: Posteriors,
    calibration: Calibration,
    tone_models: ToneModels,
    again: Callable[[], Hearing] | None = None,
) -> Hearing:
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
        again,
    )
