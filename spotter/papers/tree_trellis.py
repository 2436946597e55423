"""Liu, Chiu and Chang: Design of Vocabulary-Independent Mandarin Keyword Spotters.

The search is the tree-trellis algorithm. A forward Viterbi pass under a loose grammar, any listed
syllable at each place, bounds what the start of a keyword can score. A* then grows keywords
backward from their last syllables, and they come out in exact order of score.
"""

import heapq
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from spotter.frames import FrameScores
from spotter.hearing import Hearing
from spotter.papers.filler_structures import Structure, structured_fillers
from spotter.papers.method import N_BEST, Ordering, best_targets
from spotter.syllables import NO_SYLLABLE, TONES, Codes
from spotter.topology import Chains
from spotter.trellis import IMPOSSIBLE, sweep
from spotter.vocabulary import Vocabulary


@dataclass(frozen=True)
class TreeTrellis:
    structure: Structure = "constrained"
    coarse_fillers: bool = True
    coarse_keywords: bool = False
    antitrust: float = 1.04

    def order(self, hearing: Hearing, vocabulary: Vocabulary) -> Ordering:
        fillers = structured_fillers(hearing.scores, self.structure, self.coarse_fillers, self.antitrust)
        topology = hearing.scores.topology
        chains = topology.coarse if self.coarse_keywords else topology.syllables
        rows, scores = n_best(replace(hearing.scores, fillers=fillers), chains, vocabulary.primaries.codes, N_BEST)
        return Ordering(best_targets(vocabulary.primaries, rows, scores))


@dataclass(frozen=True, order=True)
class _Branch:
    """Readings of one length that end alike."""

    cost: float
    """Minus the most that any of them can score."""
    left: int = field(compare=False)
    """How many of their syllables are not matched yet."""
    rows: NDArray[np.intp] = field(compare=False)
    suffix: NDArray[np.float32] = field(compare=False)
    """The best score of the matched syllables and the filler after them, by steps from the end."""
    bounds: list[NDArray[np.float32]] = field(compare=False)


def n_best(
    scores: FrameScores, chains: Chains, codes: Codes, most: int
) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """The rows of the `most` best readings and their `Alignments.fit`, best first."""
    bases, lengths = codes // TONES, (codes != NO_SYLLABLE).sum(axis=1)
    backward, reversed_chains = scores.ratios[::-1].copy(), chains[::-1].copy()
    open_branches = []
    for length in np.unique(lengths).tolist():
        rows = np.flatnonzero(lengths == length)
        suffix = scores.fillers.after[::-1] + np.float32(length * scores.topology.entry)
        open_branches.append(_Branch(-np.inf, length, rows, suffix, _bounds(scores, chains, bases[rows, :length])))
    found: list[tuple[int, float]] = []
    while open_branches and len(found) < most:
        branch = heapq.heappop(open_branches)
        if not branch.left:
            found += [(row, -branch.cost) for row in branch.rows.tolist()]
            continue
        place = branch.left - 1
        rows = branch.rows[np.argsort(bases[branch.rows, place], kind="stable")]
        choices, firsts = np.unique(bases[rows, place], return_index=True)
        suffixes = sweep(backward, np.ascontiguousarray(reversed_chains[:, choices]), branch.suffix, place > 0)
        hopes = (suffixes + branch.bounds[place][::-1, None]).max(axis=0).tolist()
        for hope, suffix, start, end in zip(hopes, suffixes.T.copy(), firsts, [*firsts[1:], len(rows)], strict=True):
            if hope > IMPOSSIBLE / 2:
                heapq.heappush(open_branches, _Branch(-hope, place, rows[start:end], suffix, branch.bounds))
    return np.array([row for row, _ in found[:most]], np.intp), np.array([score for _, score in found[:most]])


def _bounds(scores: FrameScores, chains: Chains, bases: NDArray[np.int16]) -> list[NDArray[np.float32]]:
    """For each place in a keyword, the best score of the filler and any listed syllables before it, by step."""
    bounds = [scores.fillers.before]
    for listed in bases.T[:-1]:
        bounds.append(
            sweep(scores.ratios, np.ascontiguousarray(chains[:, np.unique(listed)]), bounds[-1], True).max(axis=1)
        )
    return bounds
