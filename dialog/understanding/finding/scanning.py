"""Every place on the syllable lattice at which each of many readings fits.

The spotter gives a keyword's best place only, but a turn may have 的 three times, and two names. The lattice is the
fuzzy one that names are searched on, so the model's confusions and accents are forgiven alike.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from spotter.hearing import Hearing
from spotter.kernels import kernel
from spotter.keywords import Reading
from spotter.syllables import NO_SYLLABLE, TONES, encode_all
from spotter.tones import THIRD_AT_END, THIRD_BEFORE_THIRD, tones_in_context
from spotter.trellis import IMPOSSIBLE

_STRICTNESS = 1.6
"""The fuzzy lattice is made to lose no name, and so is too forgiving for a verdict. Its scores are scaled by this."""
_TONE_WEIGHT = 0.45
"""Short words lose their tones in running speech, far more than names do."""
_WORST_FIT_A_SYLLABLE, _WORST_FIT_SLACK = -2.0, -1.8
"""On the lattice's own scale."""
_MOST_HITS = 4000


class Scanner:
    def __init__(self, readings: Sequence[Reading]) -> None:
        codes = encode_all(readings)
        self._lengths = (codes != NO_SYLLABLE).sum(axis=1)
        self._bases = codes // TONES
        self._tones = tones_in_context(codes)

    def scan(self, hearing: Hearing) -> Iterator[tuple[int, int, int, float]]:
        """A reading's index, its first and last node, and its fit: a log ratio to the lattice's best path."""
        fuzzy, lattice = hearing.fuzzy, hearing.lattice
        before, after = _best_paths(np.ascontiguousarray(lattice.scores[..., 0]), lattice.silences)
        starts = np.arange(len(before))
        ends = np.minimum(starts + np.arange(1, fuzzy.bases.shape[1] + 1)[:, None], len(before) - 1)
        # A reading is not worth matching if its syllables fit too badly even when each may go where it likes.
        ceilings = np.maximum((fuzzy.bases + before + after[ends]).max(axis=(1, 2)), fuzzy.deletion)
        floors = (_WORST_FIT_SLACK + _WORST_FIT_A_SYLLABLE * self._lengths).astype(np.float32)
        hopes = np.where(self._bases == NO_SYLLABLE, 0, ceilings[self._bases]).sum(axis=1)
        rows = np.flatnonzero(hopes > floors)
        tones = (_TONE_WEIGHT * fuzzy.tones).astype(np.float32)
        # The next word is as likely as not to turn a last third tone into a second.
        tones[THIRD_AT_END] = np.maximum(tones[THIRD_AT_END], tones[THIRD_BEFORE_THIRD])
        fits, firsts = _match(
            self._bases[rows], self._tones[rows], fuzzy.bases, tones, fuzzy.skips, np.float32(fuzzy.deletion), before
        )
        fits += after
        leeway = fits - floors[rows, None]
        found, lasts = np.nonzero(leeway > 0)
        kept = np.argsort(-leeway[found, lasts], kind="stable")[:_MOST_HITS]
        found, lasts = found[kept], lasts[kept]
        columns = rows[found], firsts[found, lasts], lasts, _STRICTNESS * np.minimum(fits[found, lasts], 0)
        return zip(*(column.tolist() for column in columns), strict=True)


def _best_paths(
    arcs: NDArray[np.float32], silences: NDArray[np.float32]
) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """The best score up to each node and from it, on a scale that gives the best path 0. `arcs` is (reach, nodes)."""
    count = arcs.shape[1]
    steps = [(node, node + 1, score) for node, score in enumerate(silences.tolist())]
    for reach, scores in enumerate(arcs.tolist(), 1):
        steps += [(node, node + reach, score) for node, score in enumerate(scores[: max(count - reach, 0)])]
    steps.sort()
    before, after = [0.0] + [IMPOSSIBLE] * (count - 1), [IMPOSSIBLE] * (count - 1) + [0.0]
    for start, end, score in steps:
        before[end] = max(before[end], before[start] + score)
    for start, end, score in reversed(steps):
        after[start] = max(after[start], after[end] + score)
    return np.array(before, np.float32), np.array(after, np.float32) - np.float32(before[-1])


@kernel()
def _match(
    bases: NDArray[np.int16],
    tones: NDArray[np.int16],
    base_scores: NDArray[np.float32],
    tone_scores: NDArray[np.float32],
    skips: NDArray[np.float32],
    deletion: np.float32,
    before: NDArray[np.float32],
) -> tuple[NDArray[np.float32], NDArray[np.int32]]:
    """(readings, nodes): the best score of a path that ends with the reading at that node, and where it began."""
    nodes = len(before)
    scores = np.empty((len(bases), nodes), np.float32)
    firsts = np.empty((len(bases), nodes), np.int32)
    for row in range(len(bases)):
        score, first = scores[row], firsts[row]
        for node in range(nodes):
            score[node], first[node] = before[node], node
        for depth in range(bases.shape[1]):
            base, tone = bases[row, depth], tones[row, depth]
            if base == NO_SYLLABLE:
                break
            for node in range(1, nodes if depth else 0):
                if score[node - 1] + skips[node - 1] > score[node]:
                    score[node], first[node] = score[node - 1] + skips[node - 1], first[node - 1]
            for node in range(nodes - 1, -1, -1):
                score[node] += deletion
                for reach in range(min(base_scores.shape[1], node)):
                    start = node - reach - 1
                    arriving = score[start] + base_scores[base, reach, start] + tone_scores[tone, reach, start]
                    if arriving > score[node]:
                        score[node], first[node] = arriving, first[start]
    return scores, firsts
