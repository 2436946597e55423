"""The filler that keywords are scored against: a free loop over every legal syllable.

A keyword's path is filler, keyword, filler. The two filler parts depend only on where the keyword
starts and ends, so they are worked out once for a recording.
"""

from dataclasses import dataclass

import numpy as np
from numba import njit
from numpy.typing import NDArray

from spotter.syllables import BLANK, FINAL_OF, INITIAL_OF

IMPOSSIBLE = -1e9


@dataclass(frozen=True)
class Fillers:
    """Log scores, scaled so that a keyword's whole path scores 0 if the free loop does no better."""

    before: NDArray[np.float32]
    """(frames + 1,) the best filler for the frames before each one."""
    after: NDArray[np.float32]
    """(frames + 1,) the best filler from each frame to the end."""


def free_syllables(scores: NDArray[np.float32]) -> Fillers:
    """`scores` is (frames, UNITS), in logs."""
    before = _loop(scores, INITIAL_OF, FINAL_OF)
    after = _loop(scores[::-1].copy(), FINAL_OF, INITIAL_OF)[::-1]
    return Fillers(before - (before + after).max(), after.copy())


def silence_only(scores: NDArray[np.float32], free: Fillers) -> Fillers:
    """Fillers for a keyword that must be all that was said, on the same scale as `free`."""
    blanks = np.concatenate([[0], np.cumsum(scores[:, BLANK])]).astype(np.float32)
    return Fillers(blanks + free.before[0], blanks[-1] - blanks)


@njit(cache=True)
def _loop(scores: NDArray[np.float32], firsts: NDArray[np.int16], seconds: NDArray[np.int16]) -> NDArray[np.float32]:
    """Viterbi over syllables `firsts[i]`, `seconds[i]`: the best score of each prefix that ends between two.

    The recording may open in the middle of a syllable.
    """
    frames, units = scores.shape
    closed = np.zeros(frames + 1, np.float32)
    in_first = np.full(units, IMPOSSIBLE, np.float32)
    after_first = np.full(units, IMPOSSIBLE, np.float32)
    in_second = np.full(units, IMPOSSIBLE, np.float32)
    low, high = firsts.min(), firsts.max() + 1
    silent = np.float32(0)
    for t in range(frames):
        row = scores[t]
        for unit in range(seconds.min(), seconds.max() + 1):
            in_second[unit] = max(in_second[unit], silent)
        for first, second in zip(firsts, seconds):  # noqa: B905 (numba has no strict zip)
            in_second[second] = max(in_second[second], after_first[first])
        in_second += row
        for unit in range(low, high):
            in_first[unit] = max(in_first[unit], closed[t]) + row[unit]
            after_first[unit] = max(after_first[unit] + row[BLANK], in_first[unit])
        closed[t + 1] = max(closed[t] + row[BLANK], in_second.max())
        silent += row[BLANK]
    return closed
