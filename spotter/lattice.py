"""The syllable lattice (Wu, Chen and Hung, section 3.1).

A node is a step where a syllable may begin. An arc joins a node to one of the next few, and lists
the syllables that best explain the steps between, so rival segmentations all stay in.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from spotter.fillers import silence
from spotter.frames import FrameScores
from spotter.kernels import kernel
from spotter.syllables import TONES, decode
from spotter.topology import Chains
from spotter.trellis import IMPOSSIBLE, sweep

REACH = 3
"""An arc ends at most this many nodes on."""
DEPTH = 12
_ONSET_BEAM = 4.6
_TIE = 1e-3


@dataclass(frozen=True)
class HeardSyllable:
    syllable: str
    start: int
    end: int
    """Frames. The pause after a syllable belongs to it."""


@dataclass(frozen=True)
class Lattice:
    """Arc `[r, n]` runs from node `n` to node `n + r + 1`. Scores are logs."""

    nodes: NDArray[np.intp]
    """(nodes,) steps; the last is the end of the recording."""
    bases: NDArray[np.intp]
    """(reach, nodes, depth) indices into BASES, best first."""
    scores: NDArray[np.float32]
    """(reach, nodes, depth); IMPOSSIBLE where there is no such arc."""
    tones: NDArray[np.float32]
    """(reach, nodes, TONES) probabilities."""
    silences: NDArray[np.float32]
    """(nodes - 1,) the score of no syllable at all between a node and the next."""
    steps_per_frame: int

    def best_path(self) -> list[HeardSyllable]:
        best = [0.0] + [-np.inf] * (len(self.nodes) - 1)
        arrivals: list[tuple[int, int | None]] = [(0, None)] * len(best)
        for node in range(len(best) - 1):
            arcs = [(reach + 1, reach, score) for reach, score in enumerate(self.scores[:, node, 0].tolist())]
            for length, reach, score in [(1, None, float(self.silences[node])), *arcs[: len(best) - 1 - node]]:
                # On a tie the later start wins, so that a syllable does not swallow the pause before it.
                if best[node] + score > best[node + length] - (0 if reach is None else _TIE):
                    best[node + length], arrivals[node + length] = best[node] + score, (node, reach)
        frames = (self.nodes // self.steps_per_frame).tolist()
        path, end = [], len(best) - 1
        while end:
            start, arc = arrivals[end]
            if arc is not None:
                code = self.bases[arc, start, 0] * TONES + self.tones[arc, start].argmax()
                path.append(HeardSyllable(decode(code), frames[start], frames[end]))
            end = start
        return path[::-1]


def build_lattice(scores: FrameScores) -> Lattice:
    return lattice_over(scores, likely_onsets(scores), REACH, DEPTH, scores.topology.syllables)


def lattice_over(scores: FrameScores, nodes: NDArray[np.intp], reach: int, depth: int, chains: Chains) -> Lattice:
    """The `depth` best syllables for each stretch of up to `reach` gaps between `nodes`."""
    every = _arc_scores(scores.ratios, chains, silence(scores.ratios), nodes, reach) + np.float32(scores.topology.entry)
    kept = np.argpartition(-every, depth - 1, axis=-1)[..., :depth]
    kept = np.take_along_axis(kept, np.argsort(-np.take_along_axis(every, kept, -1), axis=-1), -1)
    ends = nodes[np.minimum(np.arange(len(nodes)) + np.arange(1, reach + 1)[:, None], len(nodes) - 1)]
    return Lattice(
        nodes,
        kept,
        np.take_along_axis(every, kept, -1),
        scores.tones_between(nodes, ends),
        np.diff(silence(scores.ratios)[nodes]),
        scores.topology.steps_per_frame,
    )


def viterbi_onsets(scores: FrameScores) -> NDArray[np.intp]:
    """Where the free syllable loop's best path starts each syllable, and both ends of the recording."""
    return np.union1d(np.flatnonzero(_peaks(scores.fillers.onsets) > -_TIE), [0, len(scores.ratios)])


def likely_onsets(scores: FrameScores) -> NDArray[np.intp]:
    """The Viterbi onsets and, between each two, as many close contenders as an arc can step over."""
    peaks, sure = _peaks(scores.fillers.onsets), viterbi_onsets(scores).tolist()
    contenders = np.flatnonzero(peaks > -_ONSET_BEAM)
    contenders = contenders[np.argsort(-peaks[contenders])].tolist()
    extra = ([step for step in contenders if start < step < end][: REACH - 1] for start, end in pairwise(sure))
    return np.array(sorted(sum(extra, sure)), np.intp)


def _peaks(onsets: NDArray[np.float32]) -> NDArray[np.float32]:
    """The scores that are local maxima, and IMPOSSIBLE elsewhere."""
    padded = np.concatenate([[IMPOSSIBLE], onsets, [IMPOSSIBLE]])
    return np.where((onsets > padded[:-2]) & (onsets >= padded[2:]), onsets, np.float32(IMPOSSIBLE))


@kernel()
def _arc_scores(
    scores: NDArray[np.float32], chains: Chains, silent: NDArray[np.float32], nodes: NDArray[np.intp], reach: int
) -> NDArray[np.float32]:
    """(reach, nodes, BASES): the best path of silence, the syllable and silence along each arc."""
    arcs = np.full((reach, len(nodes), chains.shape[1]), IMPOSSIBLE, np.float32)
    for node in range(len(nodes) - 1):
        start, ends = nodes[node], nodes[node + 1 : node + 1 + reach]
        leaving = sweep(scores[start : ends[-1]], chains, silent[start:] - silent[start], True)
        for index, end in enumerate(ends):
            arcs[index, node] = leaving[end - start]
    return arcs
