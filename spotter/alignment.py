"""Viterbi alignment of readings with a recording's unit scores, between fillers."""

from dataclasses import dataclass

import numpy as np
from numba import njit
from numpy.typing import NDArray

from spotter.fillers import IMPOSSIBLE, Fillers
from spotter.syllables import BLANK, FINAL_OF, INITIAL_OF, NO_SYLLABLE, TONES, Codes

_STATES = 4
"""A syllable's CTC states: its INITIAL, blanks, its FINAL, blanks."""


@dataclass(frozen=True)
class Alignments:
    codes: Codes
    fit: NDArray[np.float32]
    """(readings,) the log ratio to the free syllable loop; IMPOSSIBLE if the recording is too short."""
    frames: NDArray[np.int16]
    """(readings, syllables, 3): each INITIAL's first frame, the FINAL's first frame, and the frame after its last."""
    costs: NDArray[np.float32]
    """(readings, syllables, 2): the log scores of the INITIAL's frames and of the FINAL's."""

    @property
    def lengths(self) -> NDArray[np.intp]:
        return np.asarray((self.codes != NO_SYLLABLE).sum(axis=1))

    def select(self, rows: NDArray[np.intp]) -> "Alignments":
        return Alignments(self.codes[rows], self.fit[rows], self.frames[rows], self.costs[rows])


def align(scores: NDArray[np.float32], fillers: Fillers, codes: Codes) -> Alignments:
    """Each reading's best place. `scores` is (frames, UNITS), in logs."""
    fit = np.full(len(codes), IMPOSSIBLE, np.float32)
    frames = np.zeros((*codes.shape, 3), np.int16)
    costs = np.zeros((*codes.shape, 2), np.float32)
    _align_all(scores, fillers.before, fillers.after, codes, fit, frames, costs)
    return Alignments(codes, fit, frames, costs)


@njit(cache=True)
def _align_all(
    scores: NDArray[np.float32],
    before: NDArray[np.float32],
    after: NDArray[np.float32],
    codes: Codes,
    fit: NDArray[np.float32],
    frames: NDArray[np.int16],
    costs: NDArray[np.float32],
) -> None:
    steps = np.empty((len(scores), _STATES * codes.shape[1]), np.int8)
    for row in range(len(codes)):
        units = _state_units(codes[row])
        fit[row], end = _viterbi(scores, before, after, units, steps)
        state = len(units) - 1
        for t in range(end - 1, -1, -1):
            syllable, part = divmod(state, _STATES)
            if units[state] != BLANK:
                frames[row, syllable, part // 2] = t
                costs[row, syllable, part // 2] += scores[t, units[state]]
            if part == 2:
                frames[row, syllable, 2] = max(frames[row, syllable, 2], t + 1)
            state -= steps[t, state]
            if state < 0:
                break


@njit(cache=True)
def _state_units(reading: NDArray[np.int16]) -> NDArray[np.int16]:
    length = (reading != NO_SYLLABLE).sum()
    units = np.full(_STATES * length - 1, BLANK, np.int16)
    for index in range(length):
        units[_STATES * index] = INITIAL_OF[reading[index] // TONES]
        units[_STATES * index + 2] = FINAL_OF[reading[index] // TONES]
    return units


@njit(cache=True)
def _viterbi(
    scores: NDArray[np.float32],
    before: NDArray[np.float32],
    after: NDArray[np.float32],
    units: NDArray[np.int16],
    steps: NDArray[np.int8],
) -> tuple[float, int]:
    """The best score and the frame after the path's end; `steps` gets how many states each move advanced."""
    path = np.full(len(units), IMPOSSIBLE, np.float32)
    best, end = IMPOSSIBLE, 0
    for t in range(len(scores)):
        for state in range(len(units) - 1, -1, -1):
            score, step = path[state], 0
            entering = path[state - 1] if state else before[t]
            if entering > score:
                score, step = entering, 1
            if state and state % 2 == 0 and path[state - 2] > score:
                score, step = path[state - 2], 2
            path[state] = score + scores[t, units[state]]
            steps[t, state] = step
        if path[-1] + after[t + 1] > max(best, IMPOSSIBLE / 2):
            best, end = path[-1] + after[t + 1], t + 1
    return best, end
