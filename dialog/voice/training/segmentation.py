"""Where each state of each syllable lies, by Viterbi training of Gaussian HMMs from a flat start.

The spotter's aligner places syllables to 40 ms. A voice needs the burst, the aspiration and the
glide inside each one to 10 ms, and these models give that in seconds.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numba
import numpy as np
import scipy.fft
import scipy.ndimage
from numpy.typing import NDArray

from dialog.voice import vocoder
from dialog.voice.tokens import COMMA, STATES, STOP, Durations, Tokens, tokenise, unit_states
from dialog.voice.training.recordings import Recording
from spotter.syllables import BLANK, UNITS

_CEPSTRA = 14
_ROUNDS = 8
_PAUSE_COST = 25.0
_QUIET_LEVEL, _QUIET_STEPS, _QUIET_BONUS = -6.5, 11, 20.0
"""The middle of a long quiet stretch is pushed toward a pause, or the closures of stops would learn to swallow it."""
_POOLED_STEPS = 30.0
"""A speaker's own mean of a state counts as much as everyone's once it has this many steps."""
_VARIANCE_FLOOR = 0.05
_WORST_SHARE = 0.04
"""Each speaker's worst-fitting recordings are mostly misread or mislabelled, and are left out."""
_MODELS = UNITS * STATES


@dataclass(frozen=True)
class Example:
    speaker: str
    tokens: Tokens
    durations: Durations
    parameters: vocoder.Parameters


class _Chain:
    """One recording's states in a row, with a pause that may be skipped between every two syllables."""

    def __init__(self, recording: Recording) -> None:
        self.recording = recording
        self.spoken = [STOP, *[item for syllable in recording.syllables for item in (syllable, COMMA)][:-1], STOP]
        tokens = tokenise(self.spoken)
        self.models = np.where(tokens[:, :1] == BLANK, 0, unit_states(tokens)).ravel()
        self.features = _features(recording.parameters)
        self.optional = np.array([item == COMMA for item in self.spoken])
        certain = np.flatnonzero(~self.optional.repeat(STATES))
        quiet = vocoder.level(recording.parameters) < _QUIET_LEVEL
        self.quiet = scipy.ndimage.binary_erosion(quiet, np.ones(_QUIET_STEPS), border_value=1)
        speech = certain[STATES:-STATES]
        share = np.cumsum(~self.quiet) / (np.sum(~self.quiet) + 1)
        self.path = np.where(self.quiet, 0, speech[(share * len(speech)).astype(int)])
        self.fit = 0.0

    def realign(self, weights: NDArray[np.float32], constants: NDArray[np.float32]) -> None:
        scores = np.hstack([self.features, self.features**2]) @ weights[self.models].T + constants[self.models]
        scores += _QUIET_BONUS * np.outer(self.quiet, self.models == 0)
        self.path = best_path(scores, self.optional, _PAUSE_COST)
        self.fit = float((scores[np.arange(len(scores)), self.path] - scores.max(axis=1)).mean())

    def example(self) -> Example:
        durations = np.bincount(self.path, minlength=len(self.models)).reshape(-1, STATES)
        used = np.flatnonzero(durations.any(axis=1))
        tokens = tokenise([self.spoken[index] for index in used])
        return Example(self.recording.speaker, tokens, durations[used], self.recording.parameters)


def segment(speakers: Sequence[Sequence[Recording]]) -> list[Example]:
    """Align each speaker's recordings, and give those that fit their labels."""
    groups = [[_Chain(r) for r in own if len(r.parameters) >= STATES * (len(r.syllables) + 2)] for own in speakers]
    groups = [chains for chains in groups if chains]
    for chains in groups:
        everything = np.concatenate([chain.features for chain in chains])
        mean, deviation = everything.mean(axis=0), everything.std(axis=0) + 1e-3
        for chain in chains:
            chain.features = (chain.features - mean) / deviation
    for _ in range(_ROUNDS):
        moments = [_moments(chains) for chains in groups]
        pooled = np.sum(moments, axis=0)
        for chains, own in zip(groups, moments, strict=True):
            gaussians = _gaussians(own + _POOLED_STEPS * pooled / pooled[:, :1])
            for chain in chains:
                chain.realign(*gaussians)
    return [
        chain.example()
        for chains in groups
        for chain in sorted(chains, key=lambda chain: chain.fit)[int(_WORST_SHARE * len(chains)) :]
    ]


def _features(parameters: vocoder.Parameters) -> NDArray[np.float32]:
    """Cepstra and their first two derivatives."""
    cepstra = scipy.fft.dct(parameters[:, vocoder.ENVELOPE], norm="ortho")[:, :_CEPSTRA]
    slopes = np.gradient(cepstra, axis=0)
    return np.hstack([cepstra, slopes, np.gradient(slopes, axis=0)], dtype=np.float32)


def _moments(chains: Sequence[_Chain]) -> NDArray[np.float64]:
    """For each model: its count of steps, their sum and their sum of squares, after one step of a unit Gaussian."""
    features = np.concatenate([chain.features for chain in chains])
    models = np.concatenate([chain.models[chain.path] for chain in chains])
    sums = [np.bincount(models, column, _MODELS) for column in features.T]
    squares = [np.bincount(models, column**2, _MODELS) + 1 for column in features.T]
    return np.column_stack([np.bincount(models, minlength=_MODELS) + 1, *sums, *squares])


def _gaussians(moments: NDArray[np.float64]) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """Log densities, as weights on the features and their squares, and a constant."""
    mean, square = np.hsplit(moments[:, 1:] / moments[:, :1], 2)
    variance = np.maximum(square - mean**2, _VARIANCE_FLOOR)
    constants = -0.5 * (mean**2 / variance + np.log(variance)).sum(axis=1)
    return np.hstack([mean / variance, -0.5 / variance]).astype(np.float32), constants.astype(np.float32)


@numba.njit(cache=True)
def best_path(scores: NDArray[np.float32], optional: NDArray[np.bool_], cost: float) -> NDArray[np.int64]:
    """The state at each step, given scores (steps, tokens × STATES). An `optional` token is skipped or paid for."""
    steps, states = scores.shape
    best = np.full(states, -np.inf)
    best[0] = scores[0, 0]
    moves = np.zeros((steps, states), np.int8)
    for step in range(1, steps):
        for state in range(states - 1, 0, -1):
            token, enters = state // STATES, state % STATES == 0
            advanced = best[state - 1] - (cost if enters and optional[token] else 0.0)
            if advanced > best[state]:
                best[state], moves[step, state] = advanced, 1
            if enters and optional[token - 1] and best[state - 1 - STATES] > best[state]:
                best[state], moves[step, state] = best[state - 1 - STATES], 1 + STATES
            best[state] += scores[step, state]
        best[0] += scores[step, 0]
    path = np.empty(steps, np.int64)
    state = states - 1
    for step in range(steps - 1, -1, -1):
        path[step] = state
        state -= moves[step, state]
    return path
