"""The lattice of the Viterbi systems: one segmentation, and the N best syllables for each of its slots."""

from spotter.frames import FrameScores
from spotter.lattice import Lattice, lattice_over, viterbi_onsets


def slot_lattice(scores: FrameScores, depth: int) -> Lattice:
    return lattice_over(scores, viterbi_onsets(scores), 1, depth, scores.topology.syllables)
