"""Prosodic verification (Wu, Chen and Hung, section 4.2): does each FINAL's pitch fit its tone?

Each tone in context has a left-to-right HMM over the frames of the FINAL, and a Gaussian over the
Legendre coefficients of its pitch and energy contours. Each tone has an anti-model of the same
form, trained on the other four.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spotter.alignment import Alignments
from spotter.kernels import kernel
from spotter.pitch import PitchTrack
from spotter.segmentation import final_spans
from spotter.syllables import NO_SYLLABLE, TONES, Codes
from spotter.tones import spoken_tones

STATES = 4
UNKNOWN = TONES
"""The context beyond a keyword's first and last syllable."""
_ORDERS = 4
CONTOUR_SIZE = 2 * _ORDERS + 1
_FADED_BELS = 1.8
_LARGEST_RATIO = 4.0
"""Pitch tracks slip by an octave now and then, so no one syllable may count for more than this."""


@dataclass(frozen=True)
class ToneModels:
    """The first TONES models are the anti-models. A Gaussian is a mean and the Cholesky factor of its precision."""

    contexts: NDArray[np.intp]
    """(TONES + 1, TONES, TONES + 1): the model for [tone before, tone, tone after]; thin contexts share one."""
    log_transitions: NDArray[np.float64]
    """(models, STATES, STATES)"""
    state_means: NDArray[np.float64]
    """(models, STATES, frame features)"""
    state_factors: NDArray[np.float64]
    contour_means: NDArray[np.float64]
    """(models, CONTOUR_SIZE)"""
    contour_factors: NDArray[np.float64]

    def verify(self, frames: NDArray[np.float64], alignments: Alignments) -> NDArray[np.float64]:
        """(readings, syllables, 2): log ratios to the anti-model, of the HMM (per frame) and of the contour."""
        spoken = alignments.codes != NO_SYLLABLE
        before, tones, after = (context[spoken] for context in tone_contexts(alignments.codes))
        models = np.column_stack([self.contexts[before, tones, after], tones])
        likelihoods = _likelihoods(
            frames,
            voiced_spans(frames, final_spans(alignments, len(frames))[spoken]),
            models,
            self.log_transitions,
            self.state_means,
            self.state_factors,
            self.contour_means,
            self.contour_factors,
        )
        ratios = np.zeros((*spoken.shape, 2))
        ratios[spoken] = (likelihoods[:, 0] - likelihoods[:, 1]).clip(-_LARGEST_RATIO, _LARGEST_RATIO)
        return ratios


def tone_contexts(codes: Codes) -> tuple[NDArray[np.int16], NDArray[np.int16], NDArray[np.int16]]:
    """For each syllable, the spoken tones before it, of it and after it."""
    tones = np.full((len(codes), codes.shape[1] + 2), UNKNOWN, np.int16)
    tones[:, 1:-1] = np.where(codes == NO_SYLLABLE, UNKNOWN, spoken_tones(codes))
    return tones[:, :-2], tones[:, 1:-1], tones[:, 2:]


def prosodic_frames(track: PitchTrack) -> NDArray[np.float64]:
    """(hops, 4): octaves above the speaker's mean pitch, their slope, energy and voicing."""
    octaves = np.log2(track.hertz, dtype=float)
    octaves -= np.average(octaves, weights=track.voicing**2 * np.clip(1 + track.energy / 3, 0, 1) + 1e-6)
    octaves = octaves.clip(-0.8, 0.8)
    slope = np.convolve(np.diff(octaves, prepend=octaves[0]).clip(-0.06, 0.06), [1, 2, 3, 2, 1], "same")
    return np.column_stack([octaves, slope, track.energy, track.voicing])


@kernel()
def voiced_spans(frames: NDArray[np.float64], spans: NDArray[np.intp]) -> NDArray[np.intp]:
    """End each of the (start, end) spans where its energy fades, but leave a frame for each HMM state."""
    trimmed = np.empty_like(spans)
    for index, (start, end) in enumerate(spans):
        start = min(start, len(frames) - STATES)
        peak = start + frames[start : min(start + 3 * STATES, max(end, start + 1)), 2].argmax()
        stop = max(peak, start + STATES)
        while stop < end and frames[stop, 2] > frames[peak, 2] - _FADED_BELS:
            stop += 1
        trimmed[index, 0], trimmed[index, 1] = start, stop
    return trimmed


@kernel()
def contour(final: NDArray[np.float64]) -> NDArray[np.float64]:
    """The pitch and the energy of a FINAL's frames in discrete Legendre polynomials up to cubic, and its log length."""
    count = len(final)
    position = np.linspace(-1, 1, count)
    coefficients = np.full(CONTOUR_SIZE, np.log(count))
    earlier, polynomial, earlier_norm = np.zeros(count), np.ones(count), 1.0
    for order in range(_ORDERS):
        norm = (polynomial**2).mean()
        coefficients[order] = (final[:, 0] * polynomial).mean() / np.sqrt(norm)
        coefficients[_ORDERS + order] = (final[:, 2] * polynomial).mean() / np.sqrt(norm)
        earlier, polynomial, earlier_norm = polynomial, position * polynomial - norm / earlier_norm * earlier, norm
    return coefficients


@kernel()
def _likelihoods(
    frames: NDArray[np.float64],
    spans: NDArray[np.intp],
    models: NDArray[np.intp],
    log_transitions: NDArray[np.float64],
    state_means: NDArray[np.float64],
    state_factors: NDArray[np.float64],
    contour_means: NDArray[np.float64],
    contour_factors: NDArray[np.float64],
) -> NDArray[np.float64]:
    """(spans, models for each, 2): the HMM's log likelihood a frame, and the contour's."""
    result = np.empty((len(spans), models.shape[1], 2))
    for index, (start, end) in enumerate(spans):
        # Rival readings mostly put their syllables in the same few places.
        twin = _first_alike(spans, models, index)
        if twin < index:
            result[index] = result[twin]
            continue
        final = frames[start:end]
        shape = contour(final)
        for column, model in enumerate(models[index]):
            path = viterbi(final, log_transitions[model], state_means[model], state_factors[model])
            result[index, column, 0] = path / len(final)
            distance = _distance(shape, contour_means[model], contour_factors[model])
            result[index, column, 1] = _log_scale(contour_factors[model]) - distance / 2
    return result


@kernel()
def _first_alike(spans: NDArray[np.intp], models: NDArray[np.intp], index: int) -> int:
    for other in range(index):
        same_place = spans[other, 0] == spans[index, 0] and spans[other, 1] == spans[index, 1]
        if same_place and models[other, 0] == models[index, 0] and models[other, 1] == models[index, 1]:
            return other
    return index


@kernel()
def viterbi(
    final: NDArray[np.float64],
    log_transitions: NDArray[np.float64],
    means: NDArray[np.float64],
    factors: NDArray[np.float64],
) -> float:
    """The log likelihood of the best path from the first state."""
    path = np.full(STATES, -np.inf)
    scales = np.empty(STATES)
    for state in range(STATES):
        scales[state] = _log_scale(factors[state])
    path[0] = scales[0] - _distance(final[0], means[0], factors[0]) / 2
    for frame in final[1:]:
        for state in range(STATES - 1, -1, -1):
            score = path[state] + log_transitions[state, state]
            if state:
                score = max(score, path[state - 1] + log_transitions[state - 1, state])
            path[state] = score + scales[state] - _distance(frame, means[state], factors[state]) / 2
    return float(path.max())


@kernel()
def _log_scale(factor: NDArray[np.float64]) -> float:
    """A Gaussian's log density at its mean."""
    determinant = 1.0
    for column in range(len(factor)):
        determinant *= factor[column, column]
    return float(np.log(determinant) - len(factor) * np.log(2 * np.pi) / 2)


@kernel()
def _distance(point: NDArray[np.float64], mean: NDArray[np.float64], factor: NDArray[np.float64]) -> float:
    distance = 0.0
    for column in range(len(point)):
        whitened = 0.0
        for row in range(column, len(point)):
            whitened += (point[row] - mean[row]) * factor[row, column]
        distance += whitened**2
    return distance
