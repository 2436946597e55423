"""The `hmm` model: Gaussian-mixture HMMs of INITIALs and FINALs, as the papers have them.

An INITIAL has two states and a FINAL three, 20 ms a step. Each INITIAL has a context-independent
model, and one for each vowel that may follow it (right-context-dependent).
"""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from spotter.acoustic.cepstra import STEPS_PER_FRAME, cepstra, normalised, spliced
from spotter.acoustic.model import Posteriors
from spotter.confusions import Confusions
from spotter.features import MARGIN_FRAMES, Samples
from spotter.syllables import BLANK, FINAL_OF, INITIAL_OF, TONES, UNIT_NAMES, UNITS
from spotter.topology import Topology

HMM_FILE = "hmm.npz"
_INITIAL_STATES = 2
_FINAL_STATES = 3
_SCALE = 0.2
"""Neighbouring steps are far from independent; this brings log likelihoods to the networks' scale."""
_ENTRY = -1.5
_OUTSIDE = -30.0
"""The score of anything but silence in the margins."""


def _topology() -> Topology:
    columns: dict[tuple[int, str, int], int] = {(BLANK, "", 0): BLANK}

    def chain(initial: int, context: str, final: int) -> list[int]:
        states = [(initial, context, n) for n in range(_INITIAL_STATES)] + [
            (final, "", n) for n in range(_FINAL_STATES)
        ]
        return [columns.setdefault(state, len(columns)) for state in states]

    parts = list(zip(INITIAL_OF.tolist(), FINAL_OF.tolist(), strict=True))
    coarse = np.array([chain(initial, "", final) for initial, final in parts], np.int16).T.copy()
    fine = np.array([chain(initial, UNIT_NAMES[final][0], final) for initial, final in parts], np.int16).T.copy()
    unit_of = np.array([unit for unit, _, _ in columns], np.int16)
    return Topology(fine, coarse, unit_of, _INITIAL_STATES, _FINAL_STATES, STEPS_PER_FRAME, _ENTRY)


TOPOLOGY = _topology()
STATES = len(TOPOLOGY.unit_of)
ANTI_MODELS = slice(STATES, STATES + UNITS)
BACKGROUNDS = slice(ANTI_MODELS.stop, ANTI_MODELS.stop + 2)
_UNIT_SUMS = np.eye(UNITS, dtype=np.float32)[TOPOLOGY.unit_of]


@dataclass(frozen=True)
class Mixtures:
    """Diagonal Gaussian mixtures: the STATES, then the ANTI_MODELS, then the BACKGROUNDS."""

    feature_mean: NDArray[np.float32]
    feature_deviation: NDArray[np.float32]
    projection: NDArray[np.float32]
    """From `spliced` features to the directions that best tell the states apart."""
    log_weights: NDArray[np.float32]
    """(mixtures, components)"""
    means: NDArray[np.float32]
    """(mixtures, components, features)"""
    variances: NDArray[np.float32]

    def log_likelihoods(self, features: NDArray[np.float32], chosen: slice | NDArray[np.int16]) -> NDArray[np.float32]:
        """(steps, chosen mixtures)"""
        powers = np.column_stack([features**2, features, np.ones(len(features), np.float32)])
        components = powers @ self._coefficients[:, :, chosen]
        best = components.max(axis=0)
        components -= best
        return np.asarray(best + np.log(np.exp(components.clip(-30, None, out=components), out=components).sum(axis=0)))

    @cached_property
    def _coefficients(self) -> NDArray[np.float32]:
        """(components, 2 × features + 1, mixtures): a Gaussian's log is linear in x², x and 1."""
        constant = self.log_weights - (self.means**2 / self.variances + np.log(2 * np.pi * self.variances)).sum(-1) / 2
        terms = np.concatenate([-0.5 / self.variances, self.means / self.variances, constant[..., None]], axis=-1)
        return np.ascontiguousarray(terms.transpose(1, 2, 0), np.float32)


@dataclass(frozen=True)
class StatePosteriors(Posteriors):
    likelihoods: NDArray[np.float32]
    """(steps, mixtures), scaled logs."""
    topology: ClassVar[Topology] = TOPOLOGY

    def scores(self, confusions: Confusions | None) -> NDArray[np.float32]:
        """Gaussians are never so sure as to need softening."""
        return self.likelihoods[:, :STATES]

    def anti_scores(self) -> NDArray[np.float32]:
        return self.likelihoods[:, ANTI_MODELS]

    def background_scores(self) -> NDArray[np.float32]:
        return self.likelihoods[:, BACKGROUNDS]


class GaussianHmms:
    """They know nothing of tone, which is left to prosodic verification."""

    name = "hmm"

    def __init__(self, mixtures: Mixtures) -> None:
        self._mixtures = mixtures

    def posteriors(self, samples: Samples) -> StatePosteriors:
        mixtures = self._mixtures
        standard = normalised(*cepstra(samples), mixtures.feature_mean, mixtures.feature_deviation)
        features = spliced(standard) @ mixtures.projection
        margin = np.full((MARGIN_FRAMES * STEPS_PER_FRAME, len(mixtures.means)), _OUTSIDE, np.float32)
        margin[:, BLANK] = 0
        likelihoods = np.vstack([margin, _SCALE * mixtures.log_likelihoods(features, slice(None)), margin])
        states = likelihoods[:, :STATES]
        units = np.exp(np.maximum((states - states.max(axis=1, keepdims=True)) / _SCALE, -30)) @ _UNIT_SUMS
        tones = np.full((len(units), TONES), 1 / TONES, np.float32)
        return StatePosteriors(units / units.sum(axis=1, keepdims=True), tones, likelihoods)
