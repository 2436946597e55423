"""A multi-phase approach for fast spotting of large-vocabulary Chinese keywords using prosodic knowledge.

Boundaries from prosody, an asynchronous lattice from coarse models, backward fuzzy matching, and
rescoring of the best with fine models and anti-models.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from spotter.features import HOPS_PER_FRAME
from spotter.frames import FrameScores
from spotter.hearing import Hearing
from spotter.kernels import kernel
from spotter.lattice import lattice_over
from spotter.papers.anti_models import anti_model_ratios
from spotter.papers.boundaries import Boundaries, Kind, even_boundaries, prosodic_boundaries
from spotter.papers.method import Ordering, best_targets
from spotter.search import viterbi_scores
from spotter.syllables import BASES, BLANK, FIRST_FINAL, NO_SYLLABLE, TONES, Codes
from spotter.trellis import IMPOSSIBLE
from spotter.vocabulary import Vocabulary

_DEPTH = 25
_REACH = 5
_EVEN_SPACING_HOPS = 4
_EVEN_REACH = 12
_SHORTEST_HOPS = 10
_UNLISTED_MARGIN = 2.0
"""A syllable that an arc does not list scores this far below the last one that it does."""
_RESCORED = 100
_RELAXATION_HOPS = 12


@dataclass(frozen=True)
class MultiPhase:
    prosodic: bool = True
    background: bool = True
    rescoring: bool = True

    def order(self, hearing: Hearing, vocabulary: Vocabulary) -> Ordering:
        scores, codes = hearing.scores, vocabulary.primaries.codes
        hops_a_step = HOPS_PER_FRAME // scores.topology.steps_per_frame
        if self.prosodic:
            boundaries, reach = prosodic_boundaries(hearing.samples), _REACH
        else:
            boundaries, reach = even_boundaries(len(scores.ratios) * hops_a_step, _EVEN_SPACING_HOPS), _EVEN_REACH
        arcs = _arcs(self._normalised(scores), boundaries, hops_a_step, reach)
        matched, spans = match_backward(arcs, boundaries.hops, boundaries.kinds == Kind.PHRASE, codes)
        if not self.rescoring:
            return Ordering(best_targets(vocabulary.primaries, np.arange(len(codes)), matched))
        rows = np.argsort(-matched, kind="stable")[: min(_RESCORED, (matched > IMPOSSIBLE).sum())]
        relaxed = (spans[rows] + (-_RELAXATION_HOPS, _RELAXATION_HOPS)) // hops_a_step
        rescored = [_rescore(scores, codes[row : row + 1], *span) for row, span in zip(rows, relaxed, strict=True)]
        return Ordering(best_targets(vocabulary.primaries, rows, np.array(rescored)))

    def _normalised(self, scores: FrameScores) -> FrameScores:
        """Each state against the background model of its kind or the noise model, whichever is the likelier."""
        raw = scores.ratios + scores.levels[:, None]
        if not self.background:
            return replace(scores, ratios=raw)
        backgrounds = np.maximum(scores.posteriors.background_scores(), raw[:, [BLANK]])
        kinds = np.digitize(scores.topology.unit_of, (1, FIRST_FINAL))
        return replace(scores, ratios=raw - np.column_stack([backgrounds.max(axis=1), backgrounds]).take(kinds, axis=1))


def _arcs(scores: FrameScores, boundaries: Boundaries, hops_a_step: int, reach: int) -> NDArray[np.float32]:
    """(BASES, reach, nodes): every syllable's score on each arc that is long enough and crosses no hard boundary."""
    lattice = lattice_over(scores, boundaries.hops // hops_a_step, reach, _DEPTH, scores.topology.coarse)
    arcs = np.repeat(lattice.scores[..., -1:] - _UNLISTED_MARGIN, len(BASES), axis=-1)
    np.put_along_axis(arcs, lattice.bases, lattice.scores, axis=-1)
    nodes = np.arange(len(boundaries.hops))
    ends = np.minimum(nodes + np.arange(1, reach + 1)[:, None], nodes[-1])
    hard_up_to = np.cumsum(boundaries.kinds >= Kind.HARD)
    arcs[(hard_up_to[ends - 1] > hard_up_to) | (boundaries.hops[ends] - boundaries.hops < _SHORTEST_HOPS)] = IMPOSSIBLE
    return np.ascontiguousarray(arcs.transpose(2, 0, 1))


@kernel()
def match_backward(
    arcs: NDArray[np.float32], hops: NDArray[np.intp], phrases: NDArray[np.bool_], codes: Codes
) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
    """Match back from each node. Gives each reading's best score a hop, and the hops where that starts and ends."""
    reach = arcs.shape[1]
    best, spans = np.full(len(codes), IMPOSSIBLE), np.zeros((len(codes), 2), np.intp)
    # paths[back]: the best score so far from `back` nodes before the end.
    paths = np.empty(reach * codes.shape[1] + 1, np.float32)
    for row in range(len(codes)):
        length = (codes[row] != NO_SYLLABLE).sum()
        for end in range(length, len(hops)):
            paths[:] = IMPOSSIBLE
            paths[0] = 0
            for done in range(length):
                scores = arcs[codes[row, length - 1 - done] // TONES]
                for back in range(min(reach * done, end - 1), done - 1, -1):
                    so_far, paths[back] = paths[back], IMPOSSIBLE
                    if so_far > IMPOSSIBLE / 2 and not (done and phrases[end - back]):
                        for extra in range(1, min(reach, end - back) + 1):
                            paths[back + extra] = max(
                                paths[back + extra], so_far + scores[extra - 1, end - back - extra]
                            )
                if done < length - 1:
                    paths[end : end + 1] = IMPOSSIBLE
            for back in range(length, min(reach * length, end) + 1):
                score = paths[back] / (hops[end] - hops[end - back])
                if paths[back] > IMPOSSIBLE / 2 and score > best[row]:
                    best[row], spans[row, 0], spans[row, 1] = score, hops[end - back], hops[end]
    return best, spans


def _rescore(scores: FrameScores, reading: Codes, start: int, end: int) -> float:
    """With the finest models, anywhere between two steps."""
    steps = np.arange(len(scores.fillers.before))
    barred = np.where((steps < start) | (steps > end), np.float32(IMPOSSIBLE), np.float32(0))
    fillers = replace(scores.fillers, before=scores.fillers.before + barred, after=scores.fillers.after + barred)
    alignment = replace(scores, fillers=fillers).align_anywhere(reading)
    return float(viterbi_scores(alignment)[0] + alignment.lengths[0] * anti_model_ratios(scores, alignment)[0])
