"""Viterbi through many chains of states at once. `scores` is always (steps, columns), in logs."""

import numpy as np
from numpy.typing import NDArray

from spotter.kernels import kernel
from spotter.syllables import BLANK
from spotter.topology import Chains

IMPOSSIBLE = -1e9
_EXIT_BEAM = 8.0


@kernel()
def sweep(
    scores: NDArray[np.float32], chains: Chains, entering: NDArray[np.float32], rest: bool
) -> NDArray[np.float32]:
    """One more word. From the score of entering at each step, (steps + 1, words) of having left before each.

    With `rest`, silence may follow the word.
    """
    path, skips = _start(chains)
    leaving = np.full((len(scores) + 1, chains.shape[1]), IMPOSSIBLE, np.float32)
    for t in range(len(scores)):
        path[0] = entering[t]
        _step(path, scores[t], chains, skips)
        silence = scores[t, BLANK] if rest else np.float32(IMPOSSIBLE)
        for word in range(chains.shape[1]):
            leaving[t + 1, word] = max(path[-1, word], leaving[t, word] + silence)
    return leaving


@kernel()
def loop(
    scores: NDArray[np.float32], chains: Chains, follows: NDArray[np.float32], midway: int
) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """Any number of words: the best score of each prefix of the steps, and of those on which a word just ended.

    `follows` is (words, words), the log chance of the second after the first, or (1, 1) if it is the
    same for all. A recording may open in the middle of a word, at state `midway`.
    """
    words = chains.shape[1]
    path, skips = _start(chains)
    resting = np.full(words, IMPOSSIBLE, np.float32)
    closed = np.zeros(len(scores) + 1, np.float32)
    ended = np.full(len(scores) + 1, IMPOSSIBLE, np.float32)
    silent, usual = np.float32(0), np.float32(np.log(np.exp(follows).mean()))
    for t in range(len(scores)):
        if len(follows) == 1:
            path[0] = closed[t] + usual
        else:
            path[0] = silent + usual
            for earlier in np.flatnonzero(resting > closed[t] - _EXIT_BEAM):
                for word in range(words):
                    path[0, word] = max(path[0, word], resting[earlier] + follows[earlier, word])
        for word in range(words if midway else 0):
            path[midway, word] = max(path[midway, word], silent + usual)
        _step(path, scores[t], chains, skips)
        silent += scores[t, BLANK]
        for word in range(words):
            resting[word] = max(resting[word] + scores[t, BLANK], path[-1, word])
        ended[t + 1] = path[-1].max()
        closed[t + 1] = max(closed[t] + scores[t, BLANK], ended[t + 1])
    return closed, ended


@kernel()
def _start(chains: Chains) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """An empty path, whose row 0 is the way in and row s + 1 is state s; and the cost of skipping into each state."""
    skips = np.full(chains.shape, IMPOSSIBLE, np.float32)
    for state in range(2, len(chains)):
        for word in range(chains.shape[1]):
            if chains[state - 1, word] in (np.int16(BLANK), chains[state - 2, word]):
                skips[state, word] = 0
    return np.full((len(chains) + 1, chains.shape[1]), IMPOSSIBLE, np.float32), skips


@kernel(fastmath=True)
def _step(path: NDArray[np.float32], row: NDArray[np.float32], chains: Chains, skips: NDArray[np.float32]) -> None:
    for state in range(len(chains) - 1, -1, -1):
        here, before, earlier = path[state + 1], path[state], path[max(state - 1, 0)]
        for word in range(len(here)):
            here[word] = max(here[word], before[word], earlier[word] + skips[state, word])
        for word in range(len(here)):
            here[word] += row[np.uint16(chains[state, word])]
