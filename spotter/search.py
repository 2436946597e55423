"""Fuzzy search of a keyword tree on the syllable lattice (after Wu, Chen and Hung, section 3.1).

A keyword may start and end at any node. Its syllable may be one that the arc lists or a neighbour
of one, it may be missing from the lattice, and the lattice may hold syllables that were never said.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spotter.alignment import Alignments
from spotter.confusions import EditCosts
from spotter.kernels import kernel
from spotter.lattice import Lattice
from spotter.syllables import NO_SYLLABLE, TONES, Codes
from spotter.tones import tone_scores, tones_in_context
from spotter.trellis import IMPOSSIBLE

SYLLABLE_BONUS = 6.0
"""About the surprisal of a syllable. Without it, a short keyword would beat a long one by risking less."""
_TONE_ROWS = 8


@dataclass(frozen=True)
class FuzzyLattice:
    """A log score for every syllable on every arc, and for the two other kinds of error."""

    bases: NDArray[np.float32]
    """(BASES, reach, nodes)"""
    tones: NDArray[np.float32]
    """(tones in context, reach, nodes)"""
    skips: NDArray[np.float32]
    """(nodes - 1,) passing from a node to the next within a keyword."""
    deletion: float


def fuzzy_lattice(lattice: Lattice, costs: EditCosts) -> FuzzyLattice:
    return FuzzyLattice(
        _with_neighbours(lattice.bases, lattice.scores, costs.substitution),
        np.ascontiguousarray(tone_scores(lattice.tones).transpose(2, 0, 1)),
        np.maximum(lattice.silences, lattice.scores[0, :-1, 0] + costs.insertion).astype(np.float32),
        costs.deletion,
    )


def viterbi_scores(alignments: Alignments) -> NDArray[np.float64]:
    """Aligned readings on the same scale as the search's scores."""
    return np.asarray(alignments.fit + SYLLABLE_BONUS * alignments.lengths)


class KeywordTree:
    """Readings that begin alike share their first branches, and the work of matching them.

    The tree is the readings in sorted order, each with how many syllables it shares with the one before.
    """

    def __init__(self, codes: Codes) -> None:
        labels = np.where(codes == NO_SYLLABLE, codes, codes // TONES * _TONE_ROWS + tones_in_context(codes))
        self._order = np.lexsort(labels.T[::-1])
        self._labels = np.ascontiguousarray(labels[self._order], np.int16)
        same = (self._labels == np.roll(self._labels, 1, axis=0)) & (self._labels != NO_SYLLABLE)
        self._shared = same.cumprod(axis=1).sum(axis=1).astype(np.int16)
        self._shared[:1] = 0
        self._bonuses = SYLLABLE_BONUS * (self._labels != NO_SYLLABLE).sum(axis=1).astype(np.float32)

    def search(self, lattice: FuzzyLattice, most: int) -> tuple[NDArray[np.intp], NDArray[np.float32]]:
        """The rows of the `most` best readings, best first, and their scores. Pruning never changes the result."""
        scores = _walk(
            self._labels,
            self._shared,
            self._bonuses,
            lattice.bases,
            lattice.tones,
            lattice.skips,
            lattice.deletion,
            most,
        )
        found = np.flatnonzero(scores > IMPOSSIBLE / 2)
        found = found[np.argsort(-scores[found], kind="stable")[:most]]
        return self._order[found], scores[found]


@kernel()
def _with_neighbours(
    listed: NDArray[np.intp], scores: NDArray[np.float32], substitution: NDArray[np.float32]
) -> NDArray[np.float32]:
    reaches, nodes, depth = listed.shape
    table = np.full((reaches, nodes, len(substitution)), IMPOSSIBLE, np.float32)
    for reach in range(reaches):
        for node in range(nodes):
            arc = table[reach, node]
            for rank in range(depth):
                score, neighbours = scores[reach, node, rank], substitution[listed[reach, node, rank]]
                for base in range(len(arc)):
                    arc[base] = max(arc[base], score + neighbours[base])
    return np.ascontiguousarray(table.transpose(2, 0, 1))


@kernel(fastmath=True)
def _walk(
    labels: NDArray[np.int16],
    shared: NDArray[np.int16],
    bonuses: NDArray[np.float32],
    bases: NDArray[np.float32],
    tones: NDArray[np.float32],
    skips: NDArray[np.float32],
    deletion: float,
    most: int,
) -> NDArray[np.float32]:
    """Depth-first, leaving a branch when even a perfect remainder could not reach the `most` best."""
    width, nodes = labels.shape[1], bases.shape[2]
    # reached[d, n]: the best score of the current branch's first d syllables, ending at node n.
    reached = np.zeros((width + 1, nodes), np.float32)
    peaks = np.zeros(width + 1, np.float32)
    ceilings = np.array([bases[base].max() for base in range(len(bases))])
    leaders = np.full(most, IMPOSSIBLE / 2, np.float32)
    weakest = 0
    scores = np.full(len(labels), IMPOSSIBLE, np.float32)
    depth = 0
    for row in range(len(labels)):
        depth = min(depth, shared[row])
        while True:
            hope, length = peaks[depth] + bonuses[row], depth
            while length < width and labels[row, length] != NO_SYLLABLE:
                hope += max(ceilings[labels[row, length] // _TONE_ROWS], deletion)
                length += 1
            if hope <= leaders[weakest]:
                break
            if depth == length:
                scores[row] = leaders[weakest] = hope
                weakest = int(leaders.argmin())
                break
            base, tone = divmod(labels[row, depth], _TONE_ROWS)
            peaks[depth + 1] = _extend(reached, depth, bases, base, tones, tone, skips, np.float32(deletion))
            depth += 1
    return scores


@kernel(fastmath=True, inline="always")
def _extend(
    reached: NDArray[np.float32],
    depth: int,
    bases: NDArray[np.float32],
    base: int,
    tones: NDArray[np.float32],
    tone: int,
    skips: NDArray[np.float32],
    deletion: np.float32,
) -> np.float32:
    """Fill `reached[depth + 1]` by one more syllable, and give its best score."""
    peak = score = reached[depth + 1, 0] = reached[depth, 0] + deletion
    for node in range(1, reached.shape[1]):
        arriving = reached[depth, node] + deletion
        for reach in range(min(bases.shape[1], node)):
            start = node - reach - 1
            arriving = max(arriving, reached[depth, start] + bases[base, reach, start] + tones[tone, reach, start])
        score = reached[depth + 1, node] = max(arriving, score + skips[node - 1])
        peak = max(peak, score)
    return np.float32(peak)
