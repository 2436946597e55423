"""The syllable lattice (Wu, Chen and Hung, section 3.1).

A node is a frame where a syllable may begin. An arc joins a node to one of the next few, and lists
the syllables that best explain the frames between, so rival segmentations all stay in.
"""

from dataclasses import dataclass

import numpy as np
from numba import njit
from numpy.typing import NDArray

from spotter.fillers import IMPOSSIBLE
from spotter.syllables import BLANK, FINAL_OF, FIRST_FINAL, INITIAL_OF, TONES, decode

REACH = 3
"""An arc ends at most this many nodes on."""
DEPTH = 12
_FAINTEST_ONSET = 0.01


@dataclass(frozen=True)
class HeardSyllable:
    syllable: str
    start: int
    end: int
    """Frames. The pause after a syllable belongs to it."""


@dataclass(frozen=True)
class Lattice:
    """Arc `[r, n]` runs from node `n` to node `n + r + 1`. Scores are logs, 0 at best."""

    nodes: NDArray[np.intp]
    """(nodes,) frames; the last is the end of the recording."""
    bases: NDArray[np.intp]
    """(REACH, nodes, DEPTH) indices into BASES, best first."""
    scores: NDArray[np.float32]
    """(REACH, nodes, DEPTH); IMPOSSIBLE where there is no such arc."""
    tones: NDArray[np.float32]
    """(REACH, nodes, TONES) probabilities."""
    silences: NDArray[np.float32]
    """(nodes - 1,) the score of no syllable at all between a node and the next."""

    def best_path(self) -> list[HeardSyllable]:
        best = [0.0] + [-np.inf] * (len(self.nodes) - 1)
        arrivals: list[tuple[int, int | None]] = [(0, None)] * len(best)
        for node in range(len(best) - 1):
            arcs = [(reach + 1, reach, score) for reach, score in enumerate(self.scores[:, node, 0].tolist())]
            for length, reach, score in [(1, None, float(self.silences[node])), *arcs[: len(best) - 1 - node]]:
                # On a tie the later start wins, so that a syllable does not swallow the pause before it.
                if best[node] + score > best[node + length] - (0 if reach is None else 1e-4):
                    best[node + length], arrivals[node + length] = best[node] + score, (node, reach)
        path, end = [], len(best) - 1
        while end:
            start, arc = arrivals[end]
            if arc is not None:
                code = self.bases[arc, start, 0] * TONES + self.tones[arc, start].argmax()
                path.append(HeardSyllable(decode(code), int(self.nodes[start]), int(self.nodes[end])))
            end = start
        return path[::-1]


def build_lattice(scores: NDArray[np.float32], tone_mass: NDArray[np.float32]) -> Lattice:
    """`scores` is (frames, UNITS) in logs, each frame's best at 0; `tone_mass` is (frames, TONES)."""
    nodes = _onsets(scores)
    every = _arc_scores(scores, nodes)
    kept = np.argpartition(-every, DEPTH, axis=-1)[..., :DEPTH]
    kept = np.take_along_axis(kept, np.argsort(-np.take_along_axis(every, kept, -1), axis=-1), -1)
    running = np.vstack([np.zeros(TONES), np.cumsum(tone_mass + 1e-6, axis=0, dtype=float)])[nodes]
    ends = np.minimum(np.arange(len(nodes)) + np.arange(1, REACH + 1)[:, None], len(nodes) - 1)
    mass = running[ends] - running + 1e-9
    tones = (mass / mass.sum(axis=-1, keepdims=True)).astype(np.float32)
    return Lattice(
        nodes, kept, np.take_along_axis(every, kept, -1), tones, np.add.reduceat(scores[:, BLANK], nodes[:-1])
    )


def _onsets(scores: NDArray[np.float32]) -> NDArray[np.intp]:
    """The frames where the INITIALs' probability starts to rise, or a FINAL comes with no INITIAL before it."""
    initial = np.exp(scores[:, 1:FIRST_FINAL]).sum(axis=1)
    rising = (initial > _FAINTEST_ONSET) & (np.diff(initial, prepend=0) > 0)
    onset = rising & ~np.roll(rising, 1)
    best = scores.argmax(axis=1)
    voiced = np.flatnonzero(best != BLANK)
    for earlier, frame in zip([None, *voiced], voiced, strict=False):
        orphan = earlier is None or (
            best[earlier] >= FIRST_FINAL and (best[earlier] != best[frame] or frame > earlier + 1)
        )
        if best[frame] >= FIRST_FINAL and orphan and not onset[0 if earlier is None else earlier : frame].any():
            onset[max(frame - 1, 0)] = True
    return np.union1d(np.flatnonzero(onset), [0, len(scores)])


@njit(cache=True)
def _arc_scores(scores: NDArray[np.float32], nodes: NDArray[np.intp]) -> NDArray[np.float32]:
    """(REACH, nodes, BASES): the best path of blanks, INITIAL, blanks, FINAL, blanks along each arc."""
    bases = len(INITIAL_OF)
    arcs = np.full((REACH, len(nodes), bases), IMPOSSIBLE, np.float32)
    for start in range(len(nodes) - 1):
        silent = np.float32(0)
        in_initial, after_initial = np.full((2, FIRST_FINAL), IMPOSSIBLE, np.float32)
        in_final, after_final = np.full((2, bases), IMPOSSIBLE, np.float32)
        for reach in range(min(REACH, len(nodes) - 1 - start)):
            for row in scores[nodes[start + reach] : nodes[start + reach + 1]]:
                for base in range(bases):
                    in_final[base] = max(in_final[base], after_initial[INITIAL_OF[base]]) + row[FINAL_OF[base]]
                    after_final[base] = max(after_final[base] + row[BLANK], in_final[base])
                for unit in range(1, FIRST_FINAL):
                    in_initial[unit] = max(in_initial[unit], silent) + row[unit]
                    after_initial[unit] = max(after_initial[unit] + row[BLANK], in_initial[unit])
                silent += row[BLANK]
            arcs[reach, start] = after_final
    return arcs
