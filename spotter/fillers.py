"""The fillers that keywords are scored against: by default, a free loop over every legal syllable.

A keyword's path is filler, keyword, filler. The two filler parts depend only on where the keyword
starts and ends, so they are worked out once for a recording.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spotter.syllables import BLANK
from spotter.topology import Chains, Topology
from spotter.trellis import loop


@dataclass(frozen=True)
class Fillers:
    """Log scores, (steps + 1,), scaled so that a keyword's whole path scores 0 if the loop does no better."""

    before: NDArray[np.float32]
    """The best filler for the steps before each one."""
    after: NDArray[np.float32]
    """The best filler from each step to the end."""
    onsets: NDArray[np.float32]
    """The best path of the loop alone on which a word starts at each step."""


def looped(scores: NDArray[np.float32], words: Chains, follows: NDArray[np.float32], parts: tuple[int, int]) -> Fillers:
    """Any string of `words`, as `trellis.loop` has them.

    A cut recording may hold only a word's first or last states, whose numbers are `parts`.
    """
    first, last = (len(words) - part for part in parts)
    before, _ = loop(scores, words, follows, last)
    after, starting = loop(scores[::-1].copy(), words[::-1].copy(), follows.T.copy(), first)
    before -= (before + after[::-1]).max()
    return Fillers(before, after[::-1].copy(), before + starting[::-1])


def free_syllables(scores: NDArray[np.float32], topology: Topology) -> Fillers:
    entry = np.full((1, 1), topology.entry, np.float32)
    return looped(scores, topology.syllables, entry, topology.parts)


def silence_only(scores: NDArray[np.float32], free: Fillers) -> Fillers:
    """Fillers for a keyword that must be all that was said, on the same scale as `free`."""
    blanks = silence(scores)
    return Fillers(blanks + free.before[0], blanks[-1] - blanks, free.onsets)


def silence(scores: NDArray[np.float32]) -> NDArray[np.float32]:
    """(steps + 1,) the score of nothing being said before each step."""
    return np.concatenate([[0], np.cumsum(scores[:, BLANK])]).astype(np.float32)
