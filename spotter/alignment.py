"""Viterbi alignment of readings with a recording's scores, between fillers."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from spotter.fillers import Fillers
from spotter.kernels import kernel
from spotter.syllables import BLANK, NO_SYLLABLE, TONES, Codes
from spotter.topology import Chains, Topology
from spotter.trellis import IMPOSSIBLE


@dataclass(frozen=True)
class Alignments:
    codes: Codes
    fit: NDArray[np.float32]
    """(readings,) the log ratio to the fillers alone; IMPOSSIBLE if the recording is too short."""
    steps: NDArray[np.int16]
    """(readings, syllables, 2, 2): for the INITIAL and the FINAL, the first step and the step after the last."""
    costs: NDArray[np.float32]
    """(readings, syllables, 2): the log scores of those steps."""
    steps_per_frame: int

    @property
    def lengths(self) -> NDArray[np.intp]:
        return np.asarray((self.codes != NO_SYLLABLE).sum(axis=1))

    def select(self, rows: NDArray[np.intp]) -> Self:
        return replace(self, codes=self.codes[rows], fit=self.fit[rows], steps=self.steps[rows], costs=self.costs[rows])


def align(scores: NDArray[np.float32], topology: Topology, fillers: Fillers, codes: Codes) -> Alignments:
    """Each reading's best place. `scores` is (steps, columns), in logs."""
    fit = np.empty(len(codes), np.float32)
    steps = np.zeros((*codes.shape, 2, 2), np.int16)
    costs = np.zeros((*codes.shape, 2), np.float32)
    chains = topology.syllables
    _align_all(scores, chains, topology.initial_states, fillers.before, fillers.after, codes, fit, steps, costs)
    fit += topology.entry * (codes != NO_SYLLABLE).sum(axis=1)
    return Alignments(codes, np.maximum(fit, IMPOSSIBLE), steps, costs, topology.steps_per_frame)


@kernel()
def _align_all(
    scores: NDArray[np.float32],
    chains: Chains,
    initial_states: int,
    before: NDArray[np.float32],
    after: NDArray[np.float32],
    codes: Codes,
    fit: NDArray[np.float32],
    steps: NDArray[np.int16],
    costs: NDArray[np.float32],
) -> None:
    for row in range(len(codes)):
        columns = spell(chains, codes[row])
        fit[row], start, states = best_states(scores, before, after, columns)
        for t, state in enumerate(states, start):
            if columns[state] != BLANK:
                syllable, within = divmod(state, len(chains) + 1)
                span = steps[row, syllable, int(within >= initial_states)]
                span[0], span[1] = span[0] if span[1] else t, t + 1
                costs[row, syllable, int(within >= initial_states)] += scores[t, columns[state]]


@kernel()
def spell(chains: Chains, reading: NDArray[np.int16]) -> NDArray[np.int16]:
    """The score columns of a reading's states, with a BLANK between its syllables."""
    length, stride = (reading != NO_SYLLABLE).sum(), len(chains) + 1
    columns = np.full(stride * length - 1, BLANK, np.int16)
    for index in range(length):
        columns[stride * index : stride * index + len(chains)] = chains[:, reading[index] // TONES]
    return columns


@kernel()
def best_states(
    scores: NDArray[np.float32], before: NDArray[np.float32], after: NDArray[np.float32], columns: NDArray[np.int16]
) -> tuple[float, int, NDArray[np.intp]]:
    """The best path's score, its first step, and its state at each step from there. BLANKs may be skipped."""
    path = np.full(len(columns), IMPOSSIBLE, np.float32)
    moves = np.empty((len(scores), len(columns)), np.int8)
    best, end = IMPOSSIBLE, 0
    for t in range(len(scores)):
        for state in range(len(columns) - 1, -1, -1):
            score, move = path[state], 0
            entering = path[state - 1] if state else before[t]
            if entering > score:
                score, move = entering, 1
            if state > 1 and columns[state - 1] == BLANK and path[state - 2] > score:
                score, move = path[state - 2], 2
            path[state] = score + scores[t, columns[state]]
            moves[t, state] = move
        if path[-1] + after[t + 1] > max(best, IMPOSSIBLE / 2):
            best, end = path[-1] + after[t + 1], t + 1
    states = np.empty(end, np.intp)
    start, state = end, len(columns) - 1
    while start and state >= 0:
        start -= 1
        states[start] = state
        state -= moves[start, state]
    return best, start, states[start:]
