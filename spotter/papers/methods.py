"""The papers' methods by name, each at its default settings."""

from collections.abc import Mapping

from spotter.papers.fuzzy_prosody import FuzzyProsody
from spotter.papers.lexical_fillers import LexicalFillers
from spotter.papers.method import Method
from spotter.papers.multi_phase import MultiPhase
from spotter.papers.rank_scoring import RankScoring
from spotter.papers.tree_trellis import TreeTrellis

METHODS: Mapping[str, Method] = {
    "fuzzy-prosody": FuzzyProsody(),
    "multi-phase": MultiPhase(),
    "tree-trellis": TreeTrellis(),
    "rank-scoring": RankScoring(),
    "lexical-fillers": LexicalFillers(),
}
