import numpy as np
import pytest

from spotter.papers.rank_scoring import RankScoring, favour_long, mean_ranks
from spotter.syllables import BASES, encode_all
from spotter.vocabulary import Vocabulary
from tests.spotter.scripted import hear, target

SLOTS = np.array(
    [[BASES.index(base) for base in slot.split()] for slot in ("a o e", "wan wang yang", "ming min mi", "fa ha hua")]
)


def test_a_worked_example():
    readings = ["wang2 ming2", "wang2 ming2 hua2", "wang2 hua2", "hua2 a1"]
    ranks, starts = mean_ranks(SLOTS, encode_all([reading.split() for reading in readings]))
    assert ranks.tolist() == [(2 + 1) / 2, (2 + 1 + 3) / 3, np.inf, np.inf]
    assert starts[:2].tolist() == [1, 1]


@pytest.mark.parametrize(("margin", "start", "winner"), [(0.4, 1, 0), (0.5, 1, 1), (2.0, 3, 0)])
def test_a_longer_word_wins_if_it_overlaps_and_is_close(margin, start, winner):
    assert favour_long(np.array([1.5, 2.0]), np.array([1, start]), np.array([2, 3]), margin) == winner


def test_rejection():
    vocabulary = Vocabulary([target("wang2 ming2")])
    assert not RankScoring().order(hear("zhao3 wang2 ming2"), vocabulary).rejected
    assert RankScoring(worst_accepted=1.0).order(hear("zhao3 wang2 ming2"), vocabulary).rejected
    assert RankScoring().order(hear("tian1 qi4 hao3"), vocabulary).rejected
